//! What is wrong with a script, as data.

use std::fmt;

use crate::model::Origin;

/// How many errors are kept. The others are only counted.
const MOST_KEPT: usize = 50;
/// How many errors are counted before reading stops.
const MOST_COUNTED: usize = 100_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Diagnostic {
    pub message: String,
    pub origin: Option<Origin>,
    /// The mend.
    pub help: Option<String>,
    /// The first declaration of what is declared twice.
    pub earlier: Option<Origin>,
}

impl Diagnostic {
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), origin: None, help: None, earlier: None }
    }

    pub fn at(origin: Origin, message: impl Into<String>) -> Self {
        Self { origin: Some(origin), ..Self::new(message) }
    }

    pub fn with_help(self, help: impl Into<Option<String>>) -> Self {
        Self { help: help.into(), ..self }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(origin) = &self.origin {
            let (line, column) = origin.line_and_column();
            write!(formatter, "{}:{line}:{column}: ", origin.source.title())?;
        }
        formatter.write_str(&self.message)?;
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
        self.diagnostics.iter().map(|Diagnostic { message, origin, help, .. }| {
            let (line, column) = origin.as_ref().map(Origin::line_and_column).unzip();
            let (source, text) = origin
                .as_ref()
                .map(|origin| (origin.source.title().to_owned(), origin.line().to_owned()))
                .unzip();
            Mistake { message: message.clone(), help: help.clone(), source, line, column, text }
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
