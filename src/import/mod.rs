//! The field's file formats, as `.gco` text.
//!
//! A header's counts only bound loops that consume the text, so memory follows the file's real size.

mod detect;
mod job_shop;
mod patterson;
mod progen;
mod project;
mod psplib;
mod reader;

use std::ops::Range;

/// A foreign file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Format {
    /// Job shop in OR-Library or JSPLIB form (.jsp)
    #[value(name = "jsp", aliases = ["jobshop", "jsplib"])]
    JobShop,
    /// Job shop in Taillard's Times and Machines form
    Taillard,
    /// PSPLIB single-mode project (.sm)
    #[value(name = "sm", alias = "psplib")]
    Psplib,
    /// Patterson project (.rcp)
    #[value(name = "rcp", alias = "patterson")]
    Patterson,
    /// ProGen/max project with time lags (.sch)
    #[value(name = "sch", alias = "progen")]
    ProgenMax,
}

/// Why a file cannot be imported, and where.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub(crate) struct ImportError {
    pub bytes: Range<usize>,
    pub message: String,
}

/// A script that states the file's problem and minimises its makespan. Lines of `text` end in `\n`.
pub(crate) fn to_gco(format: Format, text: &str) -> Result<String, ImportError> {
    Ok(match format {
        Format::JobShop => job_shop::read_pairs(text)?.to_string(),
        Format::Taillard => {
            let shops: Vec<String> = job_shop::read_tables(text)?.iter().map(ToString::to_string).collect();
            shops.join("\nreset\n\n")
        }
        Format::Psplib => psplib::read(text)?.to_string(),
        Format::Patterson => patterson::read(text)?.to_string(),
        Format::ProgenMax => progen::read(text)?.to_string(),
    })
}

/// Why an imported task of no length has no `use`, which in `.gco` would hold the resource for an instant.
const NO_LENGTH: &str = "# takes no time, so it holds nothing";
