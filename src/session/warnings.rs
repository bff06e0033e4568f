//! Warnings, each shown once. They wait for a query, since a later link may still mend a flow.

use rustc_hash::FxHashSet;

use super::front::Front;
use crate::engine::Solver;
use crate::error::Error;

#[derive(Clone, Debug, Default)]
pub(super) struct Warnings {
    /// The problem's warnings when it was last looked at, by constraint names and message.
    known: FxHashSet<(Vec<String>, String)>,
    texts: Vec<String>,
    /// Those of imported files, which wait for a result to be listed in.
    imported: Vec<String>,
    is_current: bool,
}

impl Warnings {
    pub fn expire(&mut self) {
        self.is_current = false;
    }

    /// All that the problem had at the last query, shown before or not, after those of files imported since.
    pub fn take_texts(&mut self) -> Vec<String> {
        self.imported.drain(..).chain(self.texts.iter().cloned()).collect()
    }

    pub fn show_imported(&mut self, warnings: Vec<String>, front: &mut dyn Front) {
        warnings.iter().for_each(|warning| front.warn(warning));
        self.imported.extend(warnings);
    }

    pub fn show_new(&mut self, solver: &mut Solver, front: &mut dyn Front) -> Result<(), Error> {
        if std::mem::replace(&mut self.is_current, true) {
            return Ok(());
        }
        let mut warnings = solver.warnings()?;
        self.texts = warnings.iter().map(|warning| warning.message.clone()).collect();
        let (shown, problem) = (std::mem::take(&mut self.known), solver.problem());
        warnings.retain(|warning| {
            let names = warning.constraints.iter().map(|&id| problem.constraint(id).name().to_owned());
            let key = (names.collect(), warning.message.clone());
            let was_shown = shown.contains(&key);
            self.known.insert(key) && !was_shown
        });
        if !warnings.is_empty() {
            front.warn_of_problem(&warnings, problem);
        }
        Ok(())
    }
}
