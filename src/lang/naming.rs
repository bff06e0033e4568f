//! Names for constraints without a label: `line 12: prec a < b`, or in a loop `line 12, n = 3: prec a < b[3]`.
//! No two are the same.

use std::fmt::Write;
use std::hash::BuildHasher;
use std::path::Path;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::expand::Bindings;
use super::names::brief;
use super::source::{PROMPT, count_lines};
use super::token::{Token, scan_all};
use crate::model::{Problem, Source};

const MOST_CHARACTERS: usize = 100;

/// Names the constraints of one source, in their order.
pub(super) struct Namer {
    /// What follows the line number.
    place: String,
    /// Whether another source's constraints may have the same place.
    is_ambiguous: bool,
    line: usize,
    /// How far lines are counted: the start of the last constraint that was named.
    counted: usize,
    /// How many have been named on this line.
    on_line: usize,
    /// The line of each statement in a loop, by its start.
    lines: FxHashMap<usize, usize>,
    /// The hashes of the names in loops. A list may have an item twice.
    given: FxHashSet<u64>,
}

/// As `o = O17, n = 3`.
pub(super) fn loop_values(bindings: &Bindings) -> String {
    let mut text = String::new();
    for binding in bindings.of_loops() {
        text.extend([
            if text.is_empty() { "" } else { ", " },
            &binding.name,
            " = ",
            &binding.value.summary(),
        ]);
    }
    text
}

fn file_name(source: &Source) -> &str {
    Path::new(&source.name).file_name().and_then(|name| name.to_str()).unwrap_or(&source.name)
}

impl Namer {
    /// `includers` are the sources being read, which led to this one.
    pub fn new<'a>(
        source: &Source,
        includers: impl ExactSizeIterator<Item = &'a Source>,
        problem: &'a Problem,
    ) -> Self {
        let is_included = includers.len() > 0;
        let unlabelled = problem.all_constraints().filter(|(_, constraint)| !constraint.labelled);
        let mut others = unlabelled.filter_map(|(_, c)| Some(&*c.origin.as_ref()?.source)).chain(includers);
        let (place, is_ambiguous) = match source.as_piece() {
            Some((PROMPT, _)) => (format!(" of {PROMPT}"), false),
            Some(_) => (String::new(), false),
            None if is_included => {
                let name = file_name(source);
                let is_namesake = |other: &Source| other.name.ends_with(name);
                (format!(" of {}", brief(name, MOST_CHARACTERS)), others.any(is_namesake))
            }
            None => (String::new(), others.next().is_some()),
        };
        let (lines, given) = Default::default();
        Self { place, is_ambiguous, line: source.first_line(), counted: 0, on_line: 0, lines, given }
    }

    /// Counts on, or in a loop back, to this byte. Tells whether that is another line.
    fn move_to(&mut self, text: &str, start: usize) -> bool {
        let lines = count_lines(&text[self.counted.min(start)..self.counted.max(start)]);
        self.line = if start < self.counted { self.line - lines } else { self.line + lines };
        self.counted = start;
        lines > 0
    }

    /// For the statement at `start` of the text, which says `wording` under these bindings.
    pub fn name(
        &mut self,
        text: &str,
        start: usize,
        wording: &str,
        bindings: &Bindings,
        problem: &Problem,
    ) -> String {
        let values = loop_values(bindings);
        let mut name = String::with_capacity(16 + values.len() + wording.len().min(MOST_CHARACTERS));
        if values.is_empty() {
            self.on_line = if self.move_to(text, start) { 1 } else { self.on_line + 1 };
            _ = write!(name, "line {}", self.line);
            if self.on_line > 1 {
                _ = write!(name, ".{}", self.on_line);
            }
            name += &self.place;
        } else {
            if !self.lines.contains_key(&start) {
                self.on_line = if self.move_to(text, start) { 0 } else { self.on_line };
                self.lines.insert(start, self.line);
            }
            // The first `: ` of a name ends its place.
            _ = write!(name, "line {}{}, {}", self.lines[&start], self.place, values.replace(": ", ":"));
        }
        name.extend([": ", &*one_line(wording)]);
        let is_repeated = !values.is_empty() && !self.given.insert(FxBuildHasher.hash_one(&name));
        let mut needs_number = self.is_ambiguous || is_repeated;
        while needs_number || problem.find_constraint(&name).is_some() {
            _ = write!(name, " (constraint {})", problem.all_constraints().len() + 1);
            needs_number = false;
        }
        name
    }
}

/// Whether a label is the name that some constraint without one already goes by.
pub(super) fn is_taken(label: &str, problem: &Problem) -> bool {
    label.starts_with("line ")
        && label.contains(": ")
        && problem.all_constraints().any(|(_, constraint)| !constraint.labelled && constraint.name == label)
}

/// A statement without its comments, line ends and wide spaces, cut short if it is long.
pub(crate) fn one_line(statement: &str) -> std::borrow::Cow<'_, str> {
    let is_tidy = statement.len() <= MOST_CHARACTERS
        && statement.bytes().all(|byte| matches!(byte, b' '..=b'~'))
        && !statement.contains("  ");
    if is_tidy {
        return statement.into();
    }
    let (mut line, mut end) = (String::new(), 0);
    let mut tokens = scan_all(statement).peekable();
    while let Some((token, bytes)) = tokens.next().filter(|_| line.len() <= 4 * MOST_CHARACTERS) {
        if token != Token::LineEnd {
            line.extend([
                if bytes.start > end { " " } else { "" },
                &*brief(&statement[bytes.clone()], MOST_CHARACTERS),
            ]);
            end = bytes.end;
        } else if !line.ends_with(['{', ',', ';', '['])
            && !line.ends_with(" or")
            && matches!(tokens.peek(), Some((Token::Name, _)))
        {
            line.push(';');
        }
    }
    brief(&line, MOST_CHARACTERS).into_owned().into()
}
