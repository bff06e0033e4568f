//! Reading a script through the library.

use super::diagnostic::{Diagnostic, ScriptError};
use super::{Inputs, Purpose, decode, prepare};
use crate::engine::Solver;
use crate::model::Source;

impl Solver {
    /// Applies the declarations, constraints and scopes of a `.gco` script. On an error, nothing changes.
    ///
    /// Commands are checked but not run, and `include` and tables from files are refused, so no file is touched.
    ///
    /// ```
    /// let mut solver = gcdo::Solver::new();
    /// solver.load("task bake duration=40min; lunch: soft 2 time bake.end <= 30min")?;
    /// assert_eq!(solver.solve(gcdo::Goal::Cost)?.cost(), Some(2.into()));
    ///
    /// let error = solver.load("prec bake.start < bake.edn").unwrap_err();
    /// assert_eq!(error.position(), Some((1, 19)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn load(&mut self, text: &str) -> Result<(), ScriptError> {
        self.load_with(text, &Inputs::default())
    }

    /// As [`load`](Self::load), with rows for the script's tables and values for its variables.
    pub fn load_with(&mut self, text: &str, inputs: &Inputs) -> Result<(), ScriptError> {
        let source = Source::new("<script>", decode(text.into()).map_err(Diagnostic::new)?);
        let mut script = prepare(self, source, inputs, Purpose::Embed)?;
        let warnings = std::mem::take(&mut script.warnings);
        script.apply(self).map_err(|error| Diagnostic::new(error.to_string()))?;
        self.keep_warnings(warnings);
        Ok(())
    }
}
