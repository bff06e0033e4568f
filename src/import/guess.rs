//! Says what a refused file seems to be, and what to try.

use clap::ValueEnum;

use super::detect::{has_heading, is_json, sniff_network};
use super::reader::Reader;
use super::{Format, ImportError, shop};

impl Format {
    pub(super) fn noun(self) -> &'static str {
        match self {
            Self::JobShop => "a job shop",
            Self::Taillard => "a job shop in Taillard's form",
            Self::FlexibleShop => "a flexible job shop",
            Self::OpenShop => "an open shop",
            Self::Psplib => "a PSPLIB project",
            Self::Patterson => "a Patterson project",
            Self::ProgenMax => "a ProGen/max project",
            Self::Ion => "an ION contact plan",
            Self::Hdtn => "an HDTN contact plan",
            Self::Gml => "a GML network",
            Self::Repetita => "a REPETITA network",
        }
    }

    fn suggestion(self) -> String {
        let flag = self.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default();
        format!("the file seems to be {}: try `--format {flag}`", self.noun())
    }
}

/// Advice on a file that could not be read as `tried`.
pub(super) fn what_it_seems(text: &str, tried: Option<Format>) -> Option<String> {
    let mut others = Format::value_variants().iter().copied().filter(|&format| Some(format) != tried);
    let other = others
        .find(|format| format.can_read(text))
        .or(sniff_network(text).filter(|&seen| Some(seen) != tried));
    other
        .map(Format::suggestion)
        .or_else(|| unsupported(text).map(|kind| format!("the file seems to be {kind}")))
}

/// The error for a file that is about to be read as a script, if its first line shows that it is none.
pub(crate) fn mistaken_for_script(text: &str) -> Option<ImportError> {
    let start = Reader::of_words(text);
    let openings = ["<", "***", "+++", "nbofjobs,", "numberofjobs,", "graph["];
    let is_foreign = Reader::new(text).is_at_row()
        || is_json(text)
        || is_table(&start, "demands", "labelsrcdest")
        || is_table(&start, "nodes", "labelxy")
        || openings.iter().any(|opening| start.is_at(opening));
    let first = start.peek().filter(|_| is_foreign)?.start();
    let error = ImportError::at(first..text.ceil_char_boundary(first + 1), "this is not a .gco script");
    Some(ImportError { help: Some(what_it_seems(text, None)?), ..error })
}

fn is_table(start: &Reader<'_>, heading: &str, columns: &str) -> bool {
    let mut second_line = start.clone();
    second_line.skip_line();
    start.is_at(heading) && second_line.is_at(columns)
}

/// Files of the field that no importer reads.
fn unsupported(text: &str) -> Option<&'static str> {
    let (start, numbers) = (Reader::of_words(text), Reader::new(text));
    Some(if start.is_at("<?xml") || start.is_at("<graphml") {
        "XML, which no `--format` reads; a GraphML network can be saved as GML"
    } else if is_json(text) && !text.contains("\"contacts\"") {
        "JSON without a list of `contacts`, and HDTN's contact plans are the only JSON that is read"
    } else if is_table(&start, "demands", "labelsrcdest") {
        "REPETITA's demands, which have no times; include the .graph file, and write a `flow` for each demand"
    } else if has_heading(text, &["processingtimes"]) && shop::taillard::is_flow_shop(text) {
        "a permutation flow shop, which no `--format` reads"
    } else if is_tour(numbers.clone()) {
        "a tour with time windows, which no `--format` reads; write its travel times as `setup`"
    } else if numbers.is_at_row() && numbers.line().nth(6).is_some() {
        "a list of numbers without a header; a shop's first line gives the number of jobs and of machines"
    } else {
        return None;
    })
}

/// A number of places on a line of its own, the table of travel times, and a window for each place.
fn is_tour(mut reader: Reader<'_>) -> bool {
    let places = reader.count("").ok().filter(|&places| places > 1 && reader.peek_in_line().is_none());
    let numbers = std::iter::from_fn(|| reader.number("").ok()).count() as u64;
    places.is_some_and(|places| numbers == places as u64 * (places as u64 + 2))
}
