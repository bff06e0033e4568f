//! Runs a script, step by step.

use std::sync::Arc;

use super::executor::{Ending, Executor, refusal};
use super::front::Front;
use super::{Script, Session};
use crate::engine::Solver;
use crate::lang::{self, Change, Diagnostic, Purpose, ScriptError, Step};

impl Session {
    /// Checks a whole source, and then runs it.
    ///
    /// If a command fails, as a `save` may, the source's changes are undone. The exception is a
    /// source that has by then removed what it did not add, with `reset` or a `pop` of an outer scope.
    pub(crate) fn run_for(&mut self, front: &mut dyn Front, script: &Script) -> Result<Ending, ScriptError> {
        let (solver, executor) = &mut self.executor(front);
        let (depth, options) = (solver.depth(), solver.options().clone());
        let result = solver.atomically(|solver| {
            let script = lang::prepare(solver, Arc::clone(&script.source), &script.inputs, Purpose::Run)?;
            executor.recent.warnings.show_imported(script.warnings, executor.front);
            let mut can_undo = true;
            match run_steps(script.steps, solver, executor, depth, &mut can_undo) {
                Err(error) if can_undo => {
                    solver.pop(solver.depth() - depth).map_err(refusal)?;
                    *solver.options_mut() = options;
                    Err(ScriptError::from(error))
                }
                result => Ok(result),
            }
        });
        executor.recent.catch_up(solver);
        Ok(result??)
    }
}

/// After Ctrl-C the remaining commands are skipped, but the problem still ends up as the script has it.
fn run_steps(
    steps: Vec<Step>,
    solver: &mut Solver,
    executor: &mut Executor<'_>,
    depth: usize,
    can_undo: &mut bool,
) -> Result<Ending, Diagnostic> {
    let mut ending = Ending::Finished;
    for step in steps {
        match step {
            Step::Change(change) => {
                *can_undo &= !matches!(change, Change::Reset);
                change.apply(solver).map_err(refusal)?;
                *can_undo &= solver.depth() >= depth;
            }
            Step::Command(command, origin) if ending == Ending::Finished => {
                executor.instance = origin.instance().map(str::to_owned);
                let result = executor.execute(command, solver);
                executor.instance = None;
                ending = result.map_err(|error| Diagnostic { origin: Some(origin), ..error })?;
            }
            Step::Command(..) => {}
        }
    }
    Ok(ending)
}
