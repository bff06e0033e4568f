//! A session on standard input, output and error, for the command line and the REPL.

pub(crate) mod input;
mod interrupt;
pub(crate) mod output;
mod progress;

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;
use std::time::Instant;

use self::interrupt::Interrupts;
use self::progress::Watcher;
use crate::engine::Solver;
use crate::lang::{Diagnostic, ScriptError};
use crate::model::{Goal, Plan, Problem};
use crate::report::{self, Answer, diagnostics};
use crate::session::front::{Front, Query, USUAL_COLUMNS};
use crate::session::{Ending, Report};
use crate::theory::Remark;

pub(crate) fn status(ending: Ending) -> ExitCode {
    if ending == Ending::Interrupted { ExitCode::from(interrupt::STATUS) } else { ExitCode::SUCCESS }
}

type PlanHook = Box<dyn FnMut(&Solver, Option<&Plan>)>;

pub(crate) struct Console {
    pub clock_start: Option<Instant>,
    pub on_plan: Option<PlanHook>,
    pub interrupts: Interrupts,
    /// Whether an answer has been printed that the next must be set apart from.
    pub needs_gap: bool,
    is_json: bool,
    watcher: Watcher,
}

impl Console {
    /// A session that `outlives_interrupts` is never ended by Ctrl-C.
    pub fn new(solver: &Solver, is_json: bool, outlives_interrupts: bool) -> Self {
        Self {
            clock_start: None,
            on_plan: None,
            interrupts: Interrupts::install(solver.canceller(), outlives_interrupts),
            needs_gap: false,
            is_json,
            watcher: Watcher::new(
                output::look(&io::stderr()).columns.filter(|_| !output::is_dumb_terminal()),
            ),
        }
    }

    /// Shows errors that do not end the session. A program that drives it gets a line for them too.
    pub fn complain(&mut self, errors: ScriptError, solver: &Solver) {
        if self.is_json {
            _ = self.say(Report { answer: Answer::Errors(&errors), solver });
        }
        output::fail(errors);
    }
}

impl Front for Console {
    fn say(&mut self, Report { answer, solver }: Report<'_>) -> Result<(), Diagnostic> {
        let mut stdout = output::stdout();
        let written = if self.is_json {
            report::write_json(&mut stdout, answer, solver)
        } else {
            let gap = if std::mem::replace(&mut self.needs_gap, true) { "\n" } else { "" };
            write!(stdout, "{gap}{}", report::text(answer, solver, output::look(&io::stdout())))
        };
        written.and_then(|()| stdout.flush()).map_err(output::unwritable_output)
    }

    fn warn(&mut self, warning: &str) {
        output::warn(warning);
    }

    fn warn_of_problem(&mut self, warnings: &[Remark], problem: &Problem) {
        output::note(&diagnostics::warnings(warnings, problem, output::look(&io::stderr())));
    }

    fn begin_command(&mut self) {
        self.interrupts.shield();
    }

    fn end_command(&mut self, _: &Solver) -> bool {
        self.interrupts.expose();
        self.interrupts.take()
    }

    fn clock_start(&mut self) -> Option<Instant> {
        self.clock_start.take()
    }

    fn watch(&mut self, solver: &mut Solver, goal: Option<Goal>, query: Query<'_>) {
        self.watcher.watch(solver, goal, query);
    }

    fn take_plan(&mut self, solver: &Solver, plan: Option<&Plan>) {
        self.on_plan.iter_mut().for_each(|hook| hook(solver, plan));
    }

    fn columns(&self) -> usize {
        output::look(&io::stdout()).columns.unwrap_or(USUAL_COLUMNS)
    }

    fn write_file(&mut self, path: &Path, text: &str) -> Result<(), Diagnostic> {
        output::write_file(path, text)
    }
}
