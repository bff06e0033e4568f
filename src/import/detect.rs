//! Tells a file's format from its extension, or else from its first lines.
//!
//! Each sign that is looked for is one that no valid script has.

use std::path::Path;

use super::reader::Reader;
use super::{Format, MAX_BYTES, shop};

/// Titles and comments aside, every format shows itself well within this many.
const LINES_TO_SNIFF: usize = 200;

impl Format {
    /// The format of a file; `None` for a `.gco` script.
    pub(crate) fn detect(path: &Path, text: &str) -> Option<Self> {
        match &*extension(path) {
            "gco" => None,
            other => Self::of_extension(other, text)
                .or_else(|| sniff_network(text))
                .or_else(|| sniff_numbers(text)),
        }
    }

    /// A warning, if only the text showed this format, and it reads as a job shop too.
    pub(crate) fn doubt(self, path: &Path, text: &str) -> Option<String> {
        let is_doubtful = matches!(self, Self::FlexibleShop | Self::Patterson)
            && Self::of_extension(&extension(path), text).is_none()
            && Self::JobShop.can_read(text);
        is_doubtful
            .then(|| format!("this is read as {}; if it is a job shop, use `--format jsp`", self.noun()))
    }

    fn of_extension(extension: &str, text: &str) -> Option<Self> {
        match extension {
            "jsp" | "jss" if has_heading(text, &TAILLARD_HEADINGS) => Some(Self::Taillard),
            "jsp" | "jss" => Some(Self::JobShop),
            "fjs" | "fjsp" => Some(Self::FlexibleShop),
            "sm" | "mm" => Some(Self::Psplib),
            "rcp" => Some(Self::Patterson),
            "sch" => Some(Self::ProgenMax),
            "ionrc" => Some(Self::Ion),
            "gml" => Some(Self::Gml),
            _ => None,
        }
    }
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

const TAILLARD_HEADINGS: [&str; 3] = ["times", "nbofjobs", "processingtimes"];

fn first_lines(mut reader: Reader<'_>) -> impl Iterator<Item = Reader<'_>> {
    std::iter::from_fn(move || {
        let line = reader.peek().map(|_| reader.clone());
        reader.skip_line();
        line
    })
    .take(LINES_TO_SNIFF)
}

pub(super) fn has_heading(text: &str, headings: &[&str]) -> bool {
    first_lines(Reader::new(text)).any(|line| headings.iter().any(|heading| line.is_at(heading)))
}

/// Whether it opens with the first key of a JSON object. In a script, no label follows a brace.
pub(super) fn is_json(text: &str) -> bool {
    let after_key = || text.trim_start().strip_prefix('{')?.trim_start().strip_prefix('"')?.split_once('"');
    after_key().is_some_and(|(_, rest)| rest.trim_start().starts_with(':'))
}

pub(super) fn sniff_network(text: &str) -> Option<Format> {
    if is_json(text) {
        return text.contains("\"contacts\"").then_some(Format::Hdtn);
    }
    first_lines(Reader::of_words(text)).find_map(|line| {
        let mut words = line.line().map(|word| word.text);
        let [first, second, third] = [(); 3].map(|()| words.next().unwrap_or_default());
        let is = |word: &str, expected: &str| word.eq_ignore_ascii_case(expected);
        let mut next = line.clone();
        next.skip_line();
        if is(first, "a") && (is(second, "contact") || is(second, "range")) && third.contains(['+', '/']) {
            Some(Format::Ion)
        } else if line.is_at("graph[") || is(first, "graph") && second.is_empty() && next.is_at("[") {
            Some(Format::Gml)
        } else if line.is_at("\"contacts\":[") || line.is_at("{\"contacts\":[") {
            Some(Format::Hdtn)
        } else {
            (is(first, "nodes") && next.is_at("labelxy")).then_some(Format::Repetita)
        }
    })
}

fn sniff_numbers(text: &str) -> Option<Format> {
    let mut header = first_lines(Reader::new(text)).find(Reader::is_at_row)?;
    let width = header.line().count();
    header.skip_line();
    Some(if has_heading(text, &["precedencerelations", "jobs(incl"]) {
        Format::Psplib
    } else if has_heading(text, &["nbofjobs"])
        || TAILLARD_HEADINGS.iter().any(|heading| header.is_at(heading))
    {
        Format::Taillard
    } else if width >= 4 && header.line().next().is_some_and(|word| word.text == "0") && text.contains('[') {
        Format::ProgenMax
    } else if width == 3 {
        Format::FlexibleShop
    } else if text.len() > MAX_BYTES || shop::job_shop::is_classic(Reader::new(text)) {
        Format::JobShop
    } else {
        // These count their own numbers, so they seldom fit by chance, where any pairs make a job shop.
        let candidates = [Format::Patterson, Format::FlexibleShop];
        candidates.into_iter().find(|format| format.can_read(text)).unwrap_or(Format::JobShop)
    })
}
