//! Scripts from text, from files and from other formats.

use std::path::Path;
use std::sync::Arc;

use crate::import::{Format, Reading};
use crate::lang::{self, Diagnostic, Inputs, ScriptError};
use crate::model::Source;

/// The text of a `.gco` script, with the name that its errors show. It is checked when it is loaded or run.
#[derive(Clone, Debug)]
pub struct Script {
    pub(crate) source: Arc<Source>,
    pub(crate) inputs: Inputs,
}

impl Script {
    pub(crate) fn of(source: Arc<Source>) -> Self {
        Self { source, inputs: Inputs::default() }
    }

    /// The script with these rows for its tables and values for its variables, in place of any given before.
    pub fn with(self, inputs: Inputs) -> Self {
        Self { inputs, ..self }
    }

    /// A script from text, in any encoding that a file may have.
    pub fn new(name: &str, text: impl Into<Vec<u8>>) -> Result<Self, ScriptError> {
        Ok(Self::of(Source::new(name, lang::decode(text.into()).map_err(Diagnostic::new)?)))
    }

    /// A file as `gcdo solve` reads it: a script, or a problem in any [`Format`] that its name or text shows.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, ScriptError> {
        Self::import(path, None, None)
    }

    /// As [`read`](Self::read), with the `--format` and the `--instance` of the command line.
    pub fn import(
        path: impl AsRef<Path>,
        format: Option<Format>,
        instance: Option<&str>,
    ) -> Result<Self, ScriptError> {
        Self::of(lang::read_file(path.as_ref())?).translated(format, instance)
    }

    /// Takes the text for a problem in another format, and turns it into `.gco`. With no format given or found,
    /// it stays as it is.
    pub fn translated(self, format: Option<Format>, instance: Option<&str>) -> Result<Self, ScriptError> {
        let reading = Reading { format, instance: instance.map(str::to_owned), ..Reading::default() };
        Ok(Self { source: lang::translate(self.source, &reading)?, ..self })
    }

    /// Its text.
    pub fn text(&self) -> &str {
        &self.source.text
    }
}
