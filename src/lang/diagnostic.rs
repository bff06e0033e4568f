//! What is wrong with a script, as data.

use std::fmt;

use super::names::brief;
use crate::model::Origin;

/// How many errors are kept. The others are only counted.
const MOST_KEPT: usize = 50;
/// How many errors are counted before reading stops.
pub(super) const MOST_COUNTED: usize = 100_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Diagnostic {
    pub message: String,
    pub origin: Option<Origin>,
    /// The mend.
    pub help: Option<String>,
    /// The first declaration of what is declared twice.
    pub earlier: Option<Origin>,
    pub circumstances: Option<Box<Circumstances>>,
}

/// The data with which a statement went wrong.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Circumstances {
    /// Each loop's variable with its value, the outermost first.
    pub bindings: Vec<(String, String)>,
    pub cell: Option<CellPlace>,
    /// How many other cells of the column, or else other bindings, have an error there too.
    pub others: usize,
    pub are_others_cells: bool,
}

/// The cell of a table that an error comes from.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct CellPlace {
    /// The file, with its sheet if it has any.
    pub source: String,
    /// As a spreadsheet numbers it. Rows that a program gave count from 1, and a value given by itself has 0.
    pub row: usize,
    /// As a spreadsheet calls it: `A`, `B` and so on.
    pub column: String,
    /// The column's heading.
    pub heading: String,
    /// What the cell holds.
    pub text: String,
}

impl fmt::Display for CellPlace {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { source, row, column, heading, .. } = self;
        match row {
            0 => formatter.write_str(source),
            _ => write!(formatter, "{source}, row {row}, column {column} ({})", brief(heading, 60)),
        }
    }
}

impl Circumstances {
    /// Short phrases, each to stand by itself.
    pub fn notes(&self) -> impl Iterator<Item = String> {
        let others = |is_wanted: bool, noun: &str| match self.others {
            0 => String::new(),
            _ if !is_wanted => String::new(),
            others => format!(", and {others} more {noun}{}", if others == 1 { "" } else { "s" }),
        };
        let cell =
            self.cell.as_ref().map(|cell| format!("in {cell}{}", others(self.are_others_cells, "cell")));
        let pairs = self.bindings.iter().map(|(name, value)| format!("{name} = {value}")).collect::<Vec<_>>();
        let bindings = format!("for {}{}", pairs.join(", "), others(!self.are_others_cells, "binding"));
        cell.into_iter().chain((!pairs.is_empty()).then_some(bindings))
    }
}

impl Diagnostic {
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), origin: None, help: None, earlier: None, circumstances: None }
    }

    pub fn at(origin: Origin, message: impl Into<String>) -> Self {
        Self { origin: Some(origin), ..Self::new(message) }
    }

    pub fn with_help(self, help: impl Into<Option<String>>) -> Self {
        Self { help: help.into(), ..self }
    }

    pub fn notes(&self) -> impl Iterator<Item = String> {
        self.circumstances.iter().flat_map(|circumstances| circumstances.notes())
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(origin) = &self.origin {
            let (line, column) = origin.line_and_column();
            write!(formatter, "{}:{line}:{column}: ", origin.source.title())?;
        }
        formatter.write_str(&self.message)?;
        self.notes().try_for_each(|note| write!(formatter, "; {note}"))?;
        self.help.iter().try_for_each(|help| write!(formatter, " ({help})"))
    }
}

/// One of a script's errors.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Mistake {
    /// What is wrong.
    pub message: String,
    /// How to mend it.
    pub help: Option<String>,
    /// The name of the script or file. The fields from here on are `None` if the error has no place.
    pub source: Option<String>,
    /// Counted from 1.
    pub line: Option<usize>,
    /// In characters, counted from 1.
    pub column: Option<usize>,
    /// The text of that line.
    pub text: Option<String>,
    /// In a loop: each variable with the value at which the error first came, the outermost first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub bindings: Vec<(String, String)>,
    /// The cell that it comes from.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cell: Option<CellPlace>,
    /// For how many other cells or bindings it came too.
    #[serde(skip_serializing_if = "is_zero")]
    pub repeats: usize,
}

fn is_zero(count: &usize) -> bool {
    *count == 0
}

/// The errors of a script. It displays one a line, each with its place.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct ScriptError {
    pub(crate) diagnostics: Vec<Diagnostic>,
    /// How many there are beyond those.
    pub(crate) omitted: usize,
}

impl ScriptError {
    /// The line and column of the first error, counted from 1.
    pub fn position(&self) -> Option<(usize, usize)> {
        Some(self.diagnostics.first()?.origin.as_ref()?.line_and_column())
    }

    /// The errors in their order, up to the first 50.
    pub fn mistakes(&self) -> impl Iterator<Item = Mistake> + Clone {
        self.diagnostics.iter().map(|Diagnostic { message, origin, help, circumstances, .. }| {
            let (line, column) = origin.as_ref().map(Origin::line_and_column).unzip();
            let (source, text) = origin
                .as_ref()
                .map(|origin| (origin.source.title().to_owned(), origin.line().to_owned()))
                .unzip();
            let Circumstances { bindings, cell, others: repeats, .. } =
                circumstances.as_deref().cloned().unwrap_or_default();
            Mistake {
                message: message.clone(),
                help: help.clone(),
                source,
                line,
                column,
                text,
                bindings,
                cell,
                repeats,
            }
        })
    }

    /// How many errors there are.
    pub fn count(&self) -> usize {
        self.diagnostics.len() + self.omitted
    }

    pub(super) fn push(&mut self, diagnostic: Diagnostic) {
        if self.has_room() {
            self.diagnostics.push(diagnostic);
        } else {
            self.omitted += 1;
        }
    }

    /// Whether the next error will be shown, and so is worth a search for its mend.
    pub(super) fn has_room(&self) -> bool {
        self.diagnostics.len() < MOST_KEPT
    }

    pub(super) fn is_hopeless(&self) -> bool {
        self.count() >= MOST_COUNTED
    }

    /// The closing line, if some errors are not listed.
    pub(crate) fn remainder(&self) -> Option<String> {
        let at_least = if self.is_hopeless() { "at least " } else { "" };
        (self.omitted > 0).then(|| format!("and {at_least}{} more", self.omitted))
    }
}

impl From<Diagnostic> for ScriptError {
    fn from(diagnostic: Diagnostic) -> Self {
        Self { diagnostics: vec![diagnostic], omitted: 0 }
    }
}

impl fmt::Display for ScriptError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines = self.diagnostics.iter().map(Diagnostic::to_string).chain(self.remainder());
        formatter.write_str(&lines.collect::<Vec<_>>().join("\n"))
    }
}

/// The derived form would print the whole script once for each error.
impl fmt::Debug for ScriptError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "ScriptError({self})")
    }
}

impl std::error::Error for ScriptError {}
