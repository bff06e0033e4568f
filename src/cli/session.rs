//! Runs scripts on one solver, for `solve` and the REPL alike.

use std::sync::Arc;

use super::executor::{Executor, Flow, refusal};
use crate::engine::Solver;
use crate::lang::{self, Change, Diagnostic, Purpose, ScriptError, Step};
use crate::model::Source;

pub(crate) struct Session {
    pub solver: Solver,
    pub executor: Executor,
}

impl Session {
    /// Checks a whole source, and then runs it.
    ///
    /// If a command fails, as a `save` may, the source's changes are undone. The exception is a
    /// source that has by then removed what it did not add, with `reset` or a `pop` of an outer scope.
    pub fn run(&mut self, source: Arc<Source>) -> Result<Flow, ScriptError> {
        let Self { solver, executor } = self;
        let (mark, depth, options) = (solver.problem().mark(), solver.depth(), solver.options().clone());
        let result = solver.atomically(|solver| {
            let script = lang::prepare(solver, source, Purpose::Run)?;
            executor.warnings.show_imported(script.warnings);
            if solver.problem().mark() != mark {
                executor.forget_plan();
            }
            let mut can_undo = true;
            match run_steps(script.steps, solver, executor, depth, &mut can_undo) {
                Err(error) if can_undo => {
                    solver.pop(solver.depth() - depth).map_err(refusal)?;
                    *solver.options_mut() = options;
                    if solver.problem().mark() != mark {
                        executor.forget_plan();
                    }
                    Err(ScriptError::from(error))
                }
                result => Ok(result),
            }
        });
        Ok(result??)
    }
}

/// After Ctrl-C the remaining commands are skipped, but the problem still ends up as the script has it.
fn run_steps(
    steps: Vec<Step>,
    solver: &mut Solver,
    executor: &mut Executor,
    depth: usize,
    can_undo: &mut bool,
) -> Result<Flow, Diagnostic> {
    let mut flow = Flow::Finished;
    for step in steps {
        match step {
            Step::Change(change) => {
                let before = solver.problem().mark();
                *can_undo &= !matches!(change, Change::Reset);
                change.apply(solver).map_err(refusal)?;
                *can_undo &= solver.depth() >= depth;
                if solver.problem().mark() != before {
                    executor.forget_plan();
                }
            }
            Step::Command(command, origin) if flow == Flow::Finished => {
                executor.instance = origin.instance().map(str::to_owned);
                let result = executor.execute(command, solver);
                executor.instance = None;
                flow = result.map_err(|error| Diagnostic { origin: Some(origin), ..error })?;
            }
            Step::Command(..) => {}
        }
    }
    Ok(flow)
}
