//! Tells a file's format from its extension, or else from its first lines.

use std::path::Path;

use super::reader::Reader;
use super::{Format, MAX_BYTES, job_shop, patterson};

/// Titles and comments aside, every format has a line of numbers well within this many.
const LINES_TO_SNIFF: usize = 60;

impl Format {
    /// The format of a file; `None` for a `.gco` script.
    pub(crate) fn detect(path: &Path, text: &str) -> Option<Self> {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        match extension.as_str() {
            "gco" => None,
            "jsp" | "jss" if has_heading(text, &TAILLARD_HEADINGS) => Some(Self::Taillard),
            "jsp" | "jss" => Some(Self::JobShop),
            "sm" | "mm" => Some(Self::Psplib),
            "rcp" => Some(Self::Patterson),
            "sch" => Some(Self::ProgenMax),
            _ => sniff(text),
        }
    }
}

const TAILLARD_HEADINGS: [&str; 3] = ["times", "nbofjobs", "processingtimes"];

fn first_lines(text: &str) -> impl Iterator<Item = Reader<'_>> {
    let mut reader = Reader::new(text);
    std::iter::from_fn(move || {
        let line = reader.peek().map(|_| reader.clone());
        reader.skip_line();
        line
    })
    .take(LINES_TO_SNIFF)
}

fn has_heading(text: &str, headings: &[&str]) -> bool {
    first_lines(text).any(|line| headings.iter().any(|heading| line.is_at(heading)))
}

fn sniff(text: &str) -> Option<Format> {
    // No script has a line of several numbers and nothing else.
    let is_row = |line: &Reader<'_>| line.line().count() > 1 && line.line().all(|word| word.is_number());
    let mut header = first_lines(text).find(is_row)?;
    let width = header.line().count();
    header.skip_line();
    Some(if has_heading(text, &["precedencerelations", "jobs(incl"]) {
        Format::Psplib
    } else if has_heading(text, &TAILLARD_HEADINGS) {
        Format::Taillard
    } else if width >= 4 && header.line().next().is_some_and(|word| word.text == "0") && text.contains('[') {
        Format::ProgenMax
    } else if text.len() <= MAX_BYTES && job_shop::read_pairs(text).is_err() && patterson::read(text).is_ok()
    {
        Format::Patterson
    } else {
        Format::JobShop
    })
}
