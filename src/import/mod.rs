//! The field's file formats, as `.gco` text.
//!
//! A header's counts only bound loops that consume the text, so memory follows the file's real size.

mod detect;
mod guess;
mod modes;
mod network;
mod project;
mod reader;
mod shop;
#[cfg(test)]
mod tests;
mod warnings;
mod word;

use std::ops::Range;

pub(crate) use self::guess::mistaken_for_script;
use self::network::Network;
use self::project::Project;
use self::shop::Shop;
pub(crate) use self::warnings::Warnings;

/// A script is many times longer than the numbers it is made from, so these files have a lower limit.
const MAX_BYTES: usize = 16 << 20;

/// A foreign file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Format {
    /// Job shop in OR-Library or JSPLIB form (.jsp)
    #[value(name = "jsp", aliases = ["jobshop", "jsplib"])]
    JobShop,
    /// Job shop in Taillard's Times and Machines form
    Taillard,
    /// Flexible job shop (.fjs)
    #[value(name = "fjs", aliases = ["fjsp", "flexible"])]
    FlexibleShop,
    /// Open shop, as a table of times or in Taillard's form
    #[value(name = "openshop")]
    OpenShop,
    /// PSPLIB project, single-mode or multi-mode (.sm, .mm)
    #[value(name = "sm", aliases = ["mm", "psplib"])]
    Psplib,
    /// Patterson project (.rcp)
    #[value(name = "rcp", alias = "patterson")]
    Patterson,
    /// ProGen/max project with time lags (.sch)
    #[value(name = "sch", alias = "progen")]
    ProgenMax,
    /// ION contact plan (.ionrc)
    #[value(name = "ionrc", alias = "ion")]
    Ion,
    /// HDTN contact plan (.json)
    Hdtn,
    /// Topology Zoo network (.gml)
    Gml,
    /// REPETITA network (.graph)
    #[value(alias = "graph")]
    Repetita,
}

/// By the names that `--format` takes.
impl std::str::FromStr for Format {
    type Err = crate::Error;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        clap::ValueEnum::from_str(name, true).map_err(|_| {
            let known = <Self as clap::ValueEnum>::value_variants().iter();
            let names: Vec<String> = known
                .filter_map(|each| Some(clap::ValueEnum::to_possible_value(each)?.get_name().to_owned()))
                .collect();
            crate::Error::Invalid(format!("`{name}` is not a format; there are {}", names.join(", ")))
        })
    }
}

/// How a file is to be read.
#[derive(Clone, Debug, Default, PartialEq, Eq, clap::Args)]
#[command(about = None, long_about = None)]
pub(crate) struct Reading {
    /// The file's format, where its name and text do not show it
    #[arg(long, value_enum, ignore_case = true, requires = "file")]
    pub format: Option<Format>,
    /// Of a file that holds several problems, only the one with this name or number
    #[arg(long, value_name = "NAME", requires = "file")]
    pub instance: Option<String>,
    /// Whether it is included in a script that already has an `origin`.
    #[arg(skip)]
    pub is_under_origin: bool,
}

/// Why a file cannot be imported, and where.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub(crate) struct ImportError {
    /// `None` if the fault is the whole file's.
    pub bytes: Option<Range<usize>>,
    pub message: String,
    pub help: Option<String>,
}

impl ImportError {
    fn new(message: impl Into<String>) -> Self {
        Self { bytes: None, message: message.into(), help: None }
    }

    fn at(bytes: Range<usize>, message: impl Into<String>) -> Self {
        Self { bytes: Some(bytes), ..Self::new(message) }
    }
}

/// A file as a script.
#[derive(Debug, Default)]
pub(crate) struct Imported {
    pub script: String,
    /// If the file holds several problems: where each starts in the script, and its name.
    pub instances: Vec<(usize, String)>,
    pub warnings: Warnings,
}

/// The script of a file, or of the instance that `reading` picks. Lines of `text` end in `\n`.
///
/// A shop or a project minimises its makespan. A network is only links.
pub(crate) fn to_gco(format: Format, text: &str, reading: &Reading) -> Result<Imported, ImportError> {
    if text.len() > MAX_BYTES {
        return Err(ImportError::new(format!("an imported file may have at most {} MiB", MAX_BYTES >> 20)));
    }
    let mut warnings = Warnings::default();
    let content = read(format, text, &mut warnings)
        .map_err(|error| ImportError { help: guess::what_it_seems(text, Some(format)), ..error })?;
    let script = match content {
        Content::Shops(shops) => return shop::collection::to_gco(shops, reading.instance.as_deref()),
        _ if reading.instance.is_some() => {
            return Err(ImportError::new("this format has no instances to pick from"));
        }
        Content::Project(project) => project.to_string(),
        Content::Network(mut network) => {
            network.is_under_origin = reading.is_under_origin;
            network.to_string()
        }
    };
    Ok(Imported { script, instances: Vec::new(), warnings })
}

impl Format {
    fn can_read(self, text: &str) -> bool {
        text.len() <= MAX_BYTES && read(self, text, &mut Warnings::default()).is_ok()
    }
}

enum Content {
    Shops(Vec<Shop>),
    Project(Project),
    Network(Network),
}

fn read(format: Format, text: &str, warnings: &mut Warnings) -> Result<Content, ImportError> {
    Ok(match format {
        Format::JobShop => Content::Shops(shop::collection::read(text, shop::job_shop::read)?),
        Format::Taillard => Content::Shops(shop::taillard::read_job_shops(text)?),
        Format::FlexibleShop => Content::Shops(shop::collection::read(text, shop::flexible::read)?),
        Format::OpenShop => Content::Shops(shop::open_shop::read_all(text)?),
        Format::Psplib => Content::Project(project::psplib::read(text)?),
        Format::Patterson => Content::Project(project::patterson::read(text)?),
        Format::ProgenMax => Content::Project(project::progen::read(text)?),
        Format::Ion => Content::Network(network::ion::read(text, warnings)?),
        Format::Hdtn => Content::Network(network::hdtn::read(text, warnings)?),
        Format::Gml => Content::Network(network::zoo::read(text, warnings)?),
        Format::Repetita => Content::Network(network::repetita::read(text, warnings)?),
    })
}
