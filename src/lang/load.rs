//! Reading a script through the library.

use super::diagnostic::{Diagnostic, ScriptError};
use super::{Purpose, decode, prepare};
use crate::engine::Solver;
use crate::model::Source;

impl Solver {
    /// Applies the declarations, constraints and scopes of a `.gco` script. On an error, nothing changes.
    ///
    /// Commands are checked but not run, and `include` is refused, so no file is touched.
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
        let source = Source::new("<script>", decode(text.into()).map_err(Diagnostic::new)?);
        let script = prepare(self, source, Purpose::Embed)?;
        script.apply(self).map_err(|error| Diagnostic::new(error.to_string()))?;
        Ok(())
    }
}
