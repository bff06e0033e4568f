//! Runs scripts on one solver and prints their answers, for `solve` and the REPL alike.

use std::cell::Cell;
use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use rustc_hash::FxHashSet;

use super::interrupt::Interrupts;
use super::output;
use super::progress::Watcher;
use crate::chart;
use crate::engine::Solver;
use crate::error::Error;
use crate::lang::{self, Command, Diagnostic, Purpose, ScriptError, Step, View};
use crate::model::{Goal, Mark, Plan, Problem, Source};
use crate::report::{self, Answer, diagnostics, help};
use crate::search::Stats;

/// How a script ended, if not in an error.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Flow {
    Finished,
    Interrupted,
    Quit,
}

type PlanHook = Box<dyn FnMut(&Problem, Option<&Plan>)>;

pub(crate) struct Session {
    pub solver: Solver,
    /// When the next query's time limit starts, if that is before the query does.
    pub clock_start: Option<Instant>,
    /// Called after each `check` or `minimize`, while its problem still stands.
    pub on_plan: Option<PlanHook>,
    is_json: bool,
    is_interactive: bool,
    has_printed: Cell<bool>,
    interrupts: Arc<Interrupts>,
    watcher: Watcher,
    /// The last plan, or why there is none.
    plan: Result<Plan, &'static str>,
    stats: Option<Stats>,
    /// The warnings already given, by constraint and message, and the problem that had them.
    warned: (FxHashSet<(Vec<String>, String)>, Option<Mark>),
}

impl Session {
    pub fn new(solver: Solver, is_json: bool, is_interactive: bool) -> Self {
        Self {
            interrupts: Arc::new(Interrupts::install(solver.canceller(), is_interactive)),
            solver,
            clock_start: None,
            on_plan: None,
            is_json,
            is_interactive,
            has_printed: Cell::new(false),
            watcher: Watcher::new(
                output::look(&io::stderr()).columns.filter(|_| !output::is_dumb_terminal()),
            ),
            plan: Err("there is no plan yet"),
            stats: None,
            warned: Default::default(),
        }
    }

    /// Whether a `check` or `minimize` has run.
    pub fn has_solved(&self) -> bool {
        self.stats.is_some()
    }

    /// Checks a whole source, and then runs it.
    pub fn run(&mut self, source: Arc<Source>) -> Result<Flow, ScriptError> {
        self.interrupts.take();
        let script = lang::prepare(&mut self.solver, source, Purpose::Run)?;
        if script.has_changed_problem {
            self.forget_plan();
        }
        for step in script.steps {
            let flow = match step {
                Step::Change(change) => {
                    let before = self.solver.problem().mark();
                    change.apply(&mut self.solver).map_err(refusal)?;
                    if self.solver.problem().mark() != before {
                        self.forget_plan();
                    }
                    Flow::Finished
                }
                Step::Command(command, origin) => {
                    self.execute(command).map_err(|error| Diagnostic { origin: Some(origin), ..error })?
                }
            };
            if flow != Flow::Finished {
                return Ok(flow);
            }
        }
        Ok(Flow::Finished)
    }

    fn forget_plan(&mut self) {
        self.warned.1 = None;
        if self.has_solved() {
            self.plan = Err("the problem has changed since the last query");
        }
    }

    pub fn execute(&mut self, command: Command) -> Result<Flow, Diagnostic> {
        let interrupts = Arc::clone(&self.interrupts);
        match command {
            Command::Solve(goal) => interrupts.shield(|| self.solve(goal)),
            Command::Explain => interrupts.shield(|| {
                let explanation = self.query(None, Solver::explain)?;
                self.print(Answer::Explanation(&explanation))
            }),
            Command::Why(constraint) => interrupts.shield(|| {
                let why = self.query(None, |solver| solver.why(constraint))?;
                self.print(Answer::Why(constraint, &why))
            }),
            Command::Alternatives(count) => interrupts.shield(|| {
                let alternatives = self.query(None, |solver| solver.alternatives(count))?;
                self.print(Answer::Alternatives(&alternatives, count))
            }),
            Command::Show(view) => self.show(view),
            Command::Set(setting) => {
                setting.apply(self.solver.options_mut());
                Ok(())
            }
            Command::Save(path) => output::write_file(&path, lang::write::problem(&self.solver)),
            Command::Chart(path) => self.chart(&path),
            Command::Help(topic) => {
                self.print(Answer::Text("help", &help::text(topic.as_deref(), &self.solver)))
            }
            Command::Quit => return Ok(Flow::Quit),
        }?;
        Ok(if interrupts.take() { Flow::Interrupted } else { Flow::Finished })
    }

    fn solve(&mut self, goal: Goal) -> Result<(), Diagnostic> {
        let outcome = self.query(Some(goal), |solver| solver.solve(goal))?;
        self.print(Answer::Outcome(&outcome))?;
        if let Some(hook) = &mut self.on_plan {
            hook(self.solver.problem(), outcome.plan.as_ref());
        }
        self.plan = outcome.plan.ok_or("the last query found no plan");
        self.stats = Some(outcome.stats);
        Ok(())
    }

    fn query<T>(
        &mut self,
        goal: Option<Goal>,
        ask: impl FnOnce(&mut Solver) -> Result<T, Error>,
    ) -> Result<T, Diagnostic> {
        let started = self.clock_start.take().unwrap_or_else(Instant::now);
        self.warn()?;
        let limit = self.solver.options().timeout;
        self.solver.options_mut().timeout = limit.map(|limit| limit.saturating_sub(started.elapsed()));
        let answer = self.watcher.watch(&mut self.solver, goal, ask);
        self.solver.options_mut().timeout = limit;
        answer.map_err(refusal)
    }

    /// Shows each warning once. They wait for a query, since a later link may still mend a flow.
    fn warn(&mut self) -> Result<(), Diagnostic> {
        let mark = Some(self.solver.problem().mark());
        if self.warned.1 == mark {
            return Ok(());
        }
        let mut warnings = self.solver.warnings().map_err(refusal)?;
        let (given, _) = std::mem::replace(&mut self.warned, (FxHashSet::default(), mark));
        let problem = self.solver.problem();
        warnings.retain(|warning| {
            let names = warning.constraints.iter().map(|&id| problem.constraint(id).name().to_owned());
            let key = (names.collect(), warning.message.clone());
            !given.contains(&key) & self.warned.0.insert(key)
        });
        if !warnings.is_empty() {
            output::note(&diagnostics::warnings(&warnings, problem, output::look(&io::stderr())));
        }
        Ok(())
    }

    /// Lacking a plan is a verdict, not bad input, so it does not end a script.
    fn with_plan(&self, action: impl FnOnce(&Plan) -> Result<(), Diagnostic>) -> Result<(), Diagnostic> {
        match &self.plan {
            Ok(plan) => action(plan),
            Err(cause) => {
                self.print(Answer::Text("note", &format!("{cause}; `minimize` or `check` looks for a plan")))
            }
        }
    }

    fn show(&self, view: View) -> Result<(), Diagnostic> {
        match view {
            View::Problem => self.print(Answer::Text("problem", &lang::write::problem(&self.solver))),
            View::Plan => self.with_plan(|plan| self.print(Answer::Plan(plan))),
            View::Schedule => self.with_plan(|plan| self.print(Answer::Schedule(plan))),
            View::Routes => self.with_plan(|plan| self.print(Answer::Routes(plan))),
            View::Chart => self.with_plan(|plan| {
                let columns = output::look(&io::stdout()).columns.unwrap_or(80);
                self.print(Answer::Text("chart", &chart::terminal(self.solver.problem(), plan, columns)))
            }),
            View::Learned => self.print(Answer::Learned),
            View::Stats => self.print(
                self.stats.as_ref().map_or(Answer::Text("note", "no query has run yet"), Answer::Stats),
            ),
            View::Settings => self.print(Answer::Settings),
        }
    }

    fn chart(&self, path: &Path) -> Result<(), Diagnostic> {
        if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gco")) {
            return Err(Diagnostic::new("`chart` writes a picture, and will not put it in a .gco file"));
        }
        self.with_plan(|plan| output::write_file(path, chart::svg(self.solver.problem(), plan)))
    }

    /// Shows errors that do not end the session. A program that drives it gets a line for them too.
    pub fn complain(&self, errors: ScriptError) {
        if self.is_json {
            _ = self.print(Answer::Text("error", &errors.to_string()));
        }
        output::fail(errors);
    }

    fn print(&self, answer: Answer<'_>) -> Result<(), Diagnostic> {
        if self.is_json {
            let mut stdout = output::stdout();
            let written = report::write_json(&mut stdout, answer, &self.solver);
            return written.and_then(|()| stdout.flush()).map_err(output::unwritable_output);
        }
        let look = output::look(&io::stdout());
        let gap = if self.has_printed.replace(true) && !self.is_interactive { "\n" } else { "" };
        output::print(format!("{gap}{}", report::text(answer, &self.solver, look)))
    }
}

fn refusal(error: Error) -> Diagnostic {
    Diagnostic::new(error.to_string())
}
