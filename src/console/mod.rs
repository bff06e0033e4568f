//! A session on standard input, output and error, for the command line and the REPL.

mod chart_flags;
pub(crate) mod input;
mod interrupt;
pub(crate) mod output;
mod progress;

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;
use std::time::Instant;

pub(crate) use self::chart_flags::ChartFlags;
use self::interrupt::Interrupts;
use self::progress::Watcher;
use crate::chart::View;
use crate::engine::{Outcome, Solver};
use crate::lang::{Diagnostic, ScriptError};
use crate::model::{Goal, Problem};
use crate::report::{self, Answer, Look, diagnostics};
use crate::session::front::{Front, Query, USUAL_COLUMNS};
use crate::session::{Ending, Report};
use crate::theory::Remark;

pub(crate) fn status(ending: Ending) -> ExitCode {
    if ending == Ending::Interrupted { ExitCode::from(interrupt::STATUS) } else { ExitCode::SUCCESS }
}

/// It gets each outcome with its warnings.
type OutcomeHook = Box<dyn FnMut(&mut Solver, &Outcome, &[String]) -> Result<(), Diagnostic>>;

pub(crate) struct Console {
    pub clock_start: Option<Instant>,
    pub on_outcome: Option<OutcomeHook>,
    pub chart_flags: ChartFlags,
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
            on_outcome: None,
            chart_flags: ChartFlags::default(),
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
            // A range that cannot be read must not cost the answer. It is refused once that is printed.
            let look = Look {
                chart: self.chart_view(solver.problem()).unwrap_or_default(),
                ..output::look(&io::stdout())
            };
            write!(stdout, "{gap}{}", report::text(answer, solver, look))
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

    fn take_outcome(
        &mut self,
        solver: &mut Solver,
        outcome: &Outcome,
        warnings: &[String],
    ) -> Result<(), Diagnostic> {
        self.chart_view(solver.problem())?;
        self.on_outcome.iter_mut().try_for_each(|hook| hook(solver, outcome, warnings))
    }

    fn chart_view(&self, problem: &Problem) -> Result<View, Diagnostic> {
        self.chart_flags.view(problem)
    }

    fn columns(&self) -> usize {
        output::look(&io::stdout()).columns.unwrap_or(USUAL_COLUMNS)
    }

    fn write_file(&mut self, path: &Path, text: &str) -> Result<(), Diagnostic> {
        output::write_file(path, text)
    }
}
