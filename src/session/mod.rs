//! All that the `gcdo` program does, as values: files, commands, warnings and answers.
//!
//! The command line, the REPL and the Python package are thin users of this module.
//!
//! ```
//! use gcdo::session::{Script, Session};
//!
//! let script = Script::new("lunch", "task bake duration=40; early: soft 2 time bake.end <= 30; why early")?;
//! let mut lines = Vec::new();
//! Session::default().run(&script, |report| lines.push(report.to_json()))?;
//! assert!(lines[0].starts_with(r#"{"why":"early","conflict":["bake","early"]"#));
//! # Ok::<(), gcdo::ScriptError>(())
//! ```

mod chart;
pub(crate) mod destination;
mod executor;
mod formats;
pub(crate) mod front;
mod report;
mod script;
mod steps;
mod warnings;

use std::sync::Arc;

pub use self::chart::Chart;
pub use self::destination::write_file;
pub use self::executor::Ending;
use self::executor::{Executor, Recent, refusal};
use self::front::{Caller, Front};
pub use self::report::Report;
pub use self::script::Script;
pub use crate::chart::Rows;
use crate::engine::{Outcome, Solver};
use crate::error::Error;
pub use crate::import::Format;
use crate::lang::{self, Command, Diagnostic, Purpose, ScriptError};
use crate::model::Goal;
pub use crate::verification::Verification;

/// A solver that runs scripts. It remembers the last plan for `show` and `chart`, and gives each warning once.
///
/// A script can read and write files, with `include`, `save`, `chart` and `report`. For text that may not, there is
/// [`Solver::load`].
#[derive(Clone, Debug)]
pub struct Session {
    solver: Solver,
    recent: Recent,
    new_warnings: Vec<String>,
}

impl Default for Session {
    fn default() -> Self {
        Self::new(Solver::new())
    }
}

impl Session {
    /// A session on this solver, with its theories, settings and problem.
    pub fn new(solver: Solver) -> Self {
        Self { recent: Recent::new(&solver), solver, new_warnings: Vec::new() }
    }

    /// Its solver.
    pub fn solver(&self) -> &Solver {
        &self.solver
    }

    /// Its solver, to build on. For another solver, make another session.
    pub fn solver_mut(&mut self) -> &mut Solver {
        &mut self.solver
    }

    /// Ends the session.
    pub fn into_solver(self) -> Solver {
        self.solver
    }

    /// Applies a script, with all that it includes, and runs no command. Returns the goal of its last query,
    /// or else [`Goal::Cost`]. On an error, nothing changes.
    pub fn load(&mut self, script: &Script) -> Result<Goal, ScriptError> {
        self.for_caller(&mut |_| {}, |session, front| {
            let mut script = lang::prepare(
                &mut session.solver,
                Arc::clone(&script.source),
                &script.inputs,
                Purpose::Inspect,
            )?;
            session.recent.warnings.show_imported(std::mem::take(&mut script.warnings), front);
            Ok(script.apply(&mut session.solver).map_err(refusal)?)
        })
    }

    /// Checks a whole script and then runs it, with a call of `on_answer` for each answer. No `minimize` is implied.
    ///
    /// After an error the problem is as it was, unless a command failed after the script had removed what it did
    /// not add.
    pub fn run(
        &mut self,
        script: &Script,
        mut on_answer: impl FnMut(Report<'_>),
    ) -> Result<Ending, ScriptError> {
        self.for_caller(&mut on_answer, |session, front| session.run_for(front, script))
    }

    /// As [`Solver::solve`], and later commands know the plan. With the outcome come all warnings that bear on it,
    /// for [`Report::outcome`].
    pub fn solve(&mut self, goal: Goal) -> Result<(Outcome, Vec<String>), Error> {
        self.for_caller(&mut |_| {}, |session, front| {
            let (solver, mut executor) = session.executor(front);
            executor.outcome(goal, solver)
        })
    }

    /// Any other query, such as [`Solver::explain`], after a look for new warnings.
    pub fn ask<T>(&mut self, query: impl FnOnce(&mut Solver) -> Result<T, Error>) -> Result<T, Error> {
        self.for_caller(&mut |_| {}, |session, front| {
            let (solver, mut executor) = session.executor(front);
            executor.watched(solver, None, query)
        })
    }

    /// The warnings that are new since the last call. Those on the problem come with the next query.
    pub fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.new_warnings)
    }

    /// Whether a `check` or `minimize` has run.
    pub fn has_solved(&self) -> bool {
        self.recent.stats.is_some()
    }

    /// The `minimize` that a file without a query ends with.
    pub(crate) fn minimize_for(&mut self, front: &mut dyn Front) -> Result<Ending, Diagnostic> {
        let (solver, mut executor) = self.executor(front);
        executor.execute(Command::Solve(Goal::Cost), solver)
    }

    fn executor<'a>(&'a mut self, front: &'a mut dyn Front) -> (&'a mut Solver, Executor<'a>) {
        self.recent.catch_up(&self.solver);
        (&mut self.solver, Executor { recent: &mut self.recent, front, instance: None })
    }

    fn for_caller<T>(
        &mut self,
        on_answer: &mut dyn FnMut(Report<'_>),
        action: impl FnOnce(&mut Self, &mut dyn Front) -> T,
    ) -> T {
        let mut caller = Caller { on_answer, warnings: Vec::new() };
        let result = action(self, &mut caller);
        self.new_warnings.append(&mut caller.warnings);
        result
    }
}
