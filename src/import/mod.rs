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

/// A script is many times longer than the numbers it is made from, so these files have a lower limit.
const MAX_BYTES: usize = 16 << 20;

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
    if text.len() > MAX_BYTES {
        let message = format!("a job shop or project file may have at most {} MiB", MAX_BYTES >> 20);
        return Err(ImportError { bytes: 0..0, message });
    }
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

#[cfg(test)]
mod tests {
    use clap::ValueEnum;

    use super::*;

    const SAMPLES: [&str; 5] = [
        include_str!("../../tests/formats/files/shop.jsp"),
        include_str!("../../tests/formats/files/shop.txt"),
        include_str!("../../tests/formats/files/project.sm"),
        include_str!("../../tests/formats/files/project.rcp"),
        include_str!("../../tests/formats/files/lags.sch"),
    ];

    #[test]
    fn a_damaged_file_gives_an_error_within_it_or_a_script_that_loads() {
        let insertions =
            ["0", "1", "7", "-1", " ", "\n", "#", "[", "é", "−", ".5", "e14", "2499999", "Times", ""];
        let (mut random, mut loaded) = (fastrand::Rng::with_seed(7), 0);
        for round in 0..10_000 {
            let mut text = SAMPLES[round % SAMPLES.len()].to_owned();
            for _ in 0..random.usize(1..4) {
                let start = text.floor_char_boundary(random.usize(..text.len()));
                let end = text.floor_char_boundary(start + random.usize(..3));
                text.replace_range(start..end, random.choice(insertions).unwrap());
            }
            for &format in Format::value_variants() {
                match to_gco(format, &text) {
                    Ok(script) => {
                        assert_eq!(crate::Solver::new().load(&script), Ok(()), "{text}");
                        loaded += 1;
                    }
                    Err(error) => assert!(text.get(error.bytes).is_some(), "{text}"),
                }
            }
        }
        assert!(loaded > 1000, "{loaded}");
    }

    #[test]
    fn a_file_past_the_limit_is_refused_unread() {
        let text = "1 0\n1 2000000".to_owned() + &" 1".repeat(MAX_BYTES / 2);
        assert!(to_gco(Format::Patterson, &text).unwrap_err().message.contains("16 MiB"));
    }
}
