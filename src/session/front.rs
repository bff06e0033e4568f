//! Whoever a session works for: the console, or a program.

use std::path::Path;
use std::time::Instant;

use super::destination::{unwritable, write_file};
use super::report::Report;
use crate::chart::View;
use crate::engine::{Outcome, Solver};
use crate::lang::Diagnostic;
use crate::model::{Goal, Problem};
use crate::theory::Remark;

/// The width of a chart where no terminal tells its own.
pub(crate) const USUAL_COLUMNS: usize = 80;

pub(crate) type Query<'a> = Box<dyn FnOnce(&mut Solver) + 'a>;

pub(crate) trait Front {
    fn say(&mut self, report: Report<'_>) -> Result<(), Diagnostic>;

    fn warn(&mut self, warning: &str);

    fn warn_of_problem(&mut self, warnings: &[Remark], _: &Problem) {
        warnings.iter().for_each(|warning| self.warn(&warning.message));
    }

    fn begin_command(&mut self) {}

    /// Whether the command was interrupted.
    fn end_command(&mut self, solver: &Solver) -> bool {
        solver.canceller().is_cancelled()
    }

    /// When the next query's time limit starts, if that is before the query does.
    fn clock_start(&mut self) -> Option<Instant> {
        None
    }

    /// Runs a query. It has a goal if it is a `check` or `minimize`.
    fn watch(&mut self, solver: &mut Solver, _: Option<Goal>, query: Query<'_>) {
        query(solver);
    }

    /// Called after each `check` or `minimize`, while its problem still stands.
    fn take_outcome(&mut self, _: &mut Solver, _: &Outcome, _warnings: &[String]) -> Result<(), Diagnostic> {
        Ok(())
    }

    fn chart_view(&self, _: &Problem) -> Result<View, Diagnostic> {
        Ok(View::default())
    }

    fn columns(&self) -> usize {
        USUAL_COLUMNS
    }

    fn write_file(&mut self, path: &Path, text: &str) -> Result<(), Diagnostic> {
        write_file(path, text).map_err(|error| unwritable(path, error))
    }
}

/// A program: it gets each answer in a callback, and collects the warnings later.
pub(super) struct Caller<'a> {
    pub on_answer: &'a mut dyn FnMut(Report<'_>),
    pub warnings: Vec<String>,
}

impl Front for Caller<'_> {
    fn say(&mut self, report: Report<'_>) -> Result<(), Diagnostic> {
        (self.on_answer)(report);
        Ok(())
    }

    fn warn(&mut self, warning: &str) {
        self.warnings.push(warning.to_owned());
    }
}
