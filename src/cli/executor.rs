//! Runs commands and prints their answers.

use std::cell::Cell;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;
use std::rc::Rc;
use std::time::Instant;

use super::interrupt::{self, Interrupts};
use super::output;
use super::progress::Watcher;
use super::warnings::Warnings;
use crate::chart;
use crate::engine::Solver;
use crate::error::Error;
use crate::lang::{self, Command, Diagnostic, ScriptError, View};
use crate::model::{Goal, Plan, Problem};
use crate::report::{self, Answer, help};
use crate::search::Stats;

/// How a command or a script ended, if not in an error.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Flow {
    Finished,
    Interrupted,
    Quit,
}

impl Flow {
    pub fn status(self) -> ExitCode {
        if self == Self::Interrupted { ExitCode::from(interrupt::STATUS) } else { ExitCode::SUCCESS }
    }
}

type PlanHook = Box<dyn FnMut(&Problem, Option<&Plan>)>;

pub(crate) struct Executor {
    /// When the next query's time limit starts, if that is before the query does.
    pub clock_start: Option<Instant>,
    /// Called after each `check` or `minimize`, while its problem still stands.
    pub on_plan: Option<PlanHook>,
    /// Which problem of an imported file the current command is about.
    pub instance: Option<String>,
    pub interrupts: Rc<Interrupts>,
    is_json: bool,
    /// Whether an answer has been printed that the next must be set apart from.
    pub needs_gap: Cell<bool>,
    watcher: Watcher,
    pub(super) warnings: Warnings,
    /// The last plan, or why there is none.
    plan: Result<Plan, &'static str>,
    stats: Option<Stats>,
}

impl Executor {
    pub fn new(solver: &Solver, is_json: bool, is_interactive: bool) -> Self {
        Self {
            clock_start: None,
            on_plan: None,
            instance: None,
            interrupts: Rc::new(Interrupts::install(solver.canceller(), is_interactive)),
            is_json,
            needs_gap: Cell::new(false),
            watcher: Watcher::new(
                output::look(&io::stderr()).columns.filter(|_| !output::is_dumb_terminal()),
            ),
            warnings: Warnings::default(),
            plan: Err("there is no plan yet"),
            stats: None,
        }
    }

    /// Whether a `check` or `minimize` has run.
    pub fn has_solved(&self) -> bool {
        self.stats.is_some()
    }

    /// For when the problem changes: the plan's ids may no longer mean anything.
    pub fn forget_plan(&mut self) {
        self.warnings.expire();
        if self.has_solved() {
            self.plan = Err("the problem has changed since the last query");
        }
    }

    pub fn execute(&mut self, command: Command, solver: &mut Solver) -> Result<Flow, Diagnostic> {
        let interrupts = Rc::clone(&self.interrupts);
        interrupts.shield(|| match command {
            Command::Solve(goal) => self.solve(goal, solver),
            Command::Explain => {
                let explanation = self.query(solver, None, Solver::explain)?;
                self.print(Answer::Explanation(&explanation), solver)
            }
            Command::Why(constraint) => {
                let why = self.query(solver, None, |solver| solver.why(constraint))?;
                self.print(Answer::Why(constraint, &why), solver)
            }
            Command::Alternatives(count) => {
                let alternatives = self.query(solver, None, |solver| solver.alternatives(count))?;
                self.print(Answer::Alternatives(&alternatives, count), solver)
            }
            Command::Show(view) => self.show(view, solver),
            Command::Set(setting) => {
                setting.apply(solver.options_mut());
                Ok(())
            }
            Command::Save(ref path) => output::write_file(path, lang::write::problem(solver)),
            Command::Chart(ref path) => self.chart(path, solver),
            Command::Help(ref topic) => {
                self.print(Answer::Text("help", &help::text(topic.as_deref(), solver)), solver)
            }
            Command::Quit => Ok(()),
        })?;
        Ok(match command {
            Command::Quit => Flow::Quit,
            _ if interrupts.take() => Flow::Interrupted,
            _ => Flow::Finished,
        })
    }

    fn solve(&mut self, goal: Goal, solver: &mut Solver) -> Result<(), Diagnostic> {
        let outcome = self.query(solver, Some(goal), |solver| solver.solve(goal))?;
        let warnings = self.warnings.take_texts();
        self.print(Answer::Outcome(&outcome, &warnings), solver)?;
        if let Some(hook) = &mut self.on_plan {
            hook(solver.problem(), outcome.plan.as_ref());
        }
        self.plan = outcome.plan.ok_or("the last query found no plan");
        self.stats = Some(outcome.stats);
        Ok(())
    }

    fn query<T>(
        &mut self,
        solver: &mut Solver,
        goal: Option<Goal>,
        ask: impl FnOnce(&mut Solver) -> Result<T, Error>,
    ) -> Result<T, Diagnostic> {
        let started = self.clock_start.take().unwrap_or_else(Instant::now);
        self.warnings.show_new(solver).map_err(refusal)?;
        let limit = solver.options().timeout;
        solver.options_mut().timeout = limit.map(|limit| limit.saturating_sub(started.elapsed()));
        let answer = self.watcher.watch(solver, goal, ask);
        solver.options_mut().timeout = limit;
        answer.map_err(refusal)
    }

    /// Lacking a plan is a verdict, not bad input, so it does not end a script.
    fn with_plan(
        &self,
        solver: &Solver,
        action: impl FnOnce(&Plan) -> Result<(), Diagnostic>,
    ) -> Result<(), Diagnostic> {
        match &self.plan {
            Ok(plan) => action(plan),
            Err(cause) => {
                self.print(Answer::Text("note", &format!("{cause}; `minimize` looks for a plan")), solver)
            }
        }
    }

    fn show(&self, view: View, solver: &Solver) -> Result<(), Diagnostic> {
        let print = |answer: Answer<'_>| self.print(answer, solver);
        match view {
            View::Problem => print(Answer::Text("problem", &lang::write::problem(solver))),
            View::Plan => self.with_plan(solver, |plan| print(Answer::Plan(plan))),
            View::Schedule => self.with_plan(solver, |plan| print(Answer::Schedule(plan))),
            View::Routes => self.with_plan(solver, |plan| print(Answer::Routes(plan))),
            View::Chart => self.with_plan(solver, |plan| {
                let columns = output::look(&io::stdout()).columns.unwrap_or(output::USUAL_COLUMNS);
                print(Answer::Text("chart", &chart::terminal(solver.problem(), plan, columns)))
            }),
            View::Learned => print(Answer::Learned),
            View::Stats => {
                print(self.stats.as_ref().map_or(Answer::Text("note", "no query has run yet"), Answer::Stats))
            }
            View::Settings => print(Answer::Settings),
        }
    }

    fn chart(&self, path: &Path, solver: &Solver) -> Result<(), Diagnostic> {
        if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gco")) {
            return Err(Diagnostic::new("`chart` writes a picture, and will not put it in a .gco file"));
        }
        self.with_plan(solver, |plan| output::write_file(path, chart::svg(solver.problem(), plan)))
    }

    /// Shows errors that do not end the session. A program that drives it gets a line for them too.
    pub fn complain(&self, errors: ScriptError, solver: &Solver) {
        if self.is_json {
            _ = self.print(Answer::Text("error", &errors.to_string()), solver);
        }
        output::fail(errors);
    }

    fn print(&self, answer: Answer<'_>, solver: &Solver) -> Result<(), Diagnostic> {
        let answer = self.instance.as_deref().map_or(answer, |name| Answer::OfInstance(name, &answer));
        let mut stdout = output::stdout();
        let written = if self.is_json {
            report::write_json(&mut stdout, answer, solver)
        } else {
            let gap = if self.needs_gap.replace(true) { "\n" } else { "" };
            write!(stdout, "{gap}{}", report::text(answer, solver, output::look(&io::stdout())))
        };
        written.and_then(|()| stdout.flush()).map_err(output::unwritable_output)
    }
}

pub(super) fn refusal(error: Error) -> Diagnostic {
    Diagnostic::new(error.to_string())
}
