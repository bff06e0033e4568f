//! Runs commands and hands their answers to the front.

use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use super::Chart;
use super::front::Front;
use super::report::Report;
use super::warnings::Warnings;
use crate::engine::{Outcome, Solver};
use crate::error::Error;
use crate::lang::{self, Command, Diagnostic, View};
use crate::model::{Goal, Mark, Plan};
use crate::report::{Answer, help, sheet};
use crate::search::Stats;

/// How a script ended, if not in an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// It ran to its end.
    Finished,
    /// A query was cancelled, and the commands after it were skipped.
    Interrupted,
    /// It ran to a `quit`.
    Quit,
}

/// What the last queries leave for later commands.
#[derive(Clone, Debug)]
pub(super) struct Recent {
    /// The problem that the plan and the warnings are about.
    revision: (Mark, u64),
    pub warnings: Warnings,
    /// The last plan, or why there is none.
    pub plan: Result<Arc<Plan>, &'static str>,
    /// The last outcome without its plan, and its warnings, while the problem stands.
    verdict: Option<(Outcome, Vec<String>)>,
    pub stats: Option<Stats>,
}

impl Recent {
    pub fn new(solver: &Solver) -> Self {
        let plan = Err("there is no plan yet");
        Self { revision: solver.revision(), warnings: Warnings::default(), plan, verdict: None, stats: None }
    }

    /// Once the problem changes, the plan's ids may no longer mean anything.
    pub fn catch_up(&mut self, solver: &Solver) {
        if std::mem::replace(&mut self.revision, solver.revision()) != self.revision {
            self.warnings.expire();
            self.verdict = None;
            if self.stats.is_some() {
                self.plan = Err("the problem has changed since the last query");
            }
        }
    }

    fn outcome(&self) -> Option<(Outcome, Vec<String>)> {
        let (verdict, warnings) = self.verdict.clone()?;
        Some((Outcome { plan: self.plan.as_deref().ok().cloned(), ..verdict }, warnings))
    }
}

pub(super) struct Executor<'a> {
    pub recent: &'a mut Recent,
    pub front: &'a mut dyn Front,
    /// Which problem of an imported file the current command is about.
    pub instance: Option<String>,
}

impl Executor<'_> {
    pub fn execute(&mut self, command: Command, solver: &mut Solver) -> Result<Ending, Diagnostic> {
        let is_quit = matches!(command, Command::Quit);
        self.recent.catch_up(solver);
        self.front.begin_command();
        let result = self.answer(command, solver);
        let is_interrupted = self.front.end_command(solver);
        result?;
        Ok(match (is_quit, is_interrupted) {
            (true, _) => Ending::Quit,
            (_, true) => Ending::Interrupted,
            _ => Ending::Finished,
        })
    }

    fn answer(&mut self, command: Command, solver: &mut Solver) -> Result<(), Diagnostic> {
        match command {
            Command::Solve(goal) => self.solve(goal, solver),
            Command::Explain => {
                let explanation = self.query(solver, None, Solver::explain)?;
                self.say(Answer::Explanation(&explanation), solver)
            }
            Command::Why(constraint) => {
                let why = self.query(solver, None, |solver| solver.why(constraint))?;
                self.say(Answer::Why(constraint, &why), solver)
            }
            Command::WhyMakespan => self.with_plan(solver, |this, plan| {
                this.say(Answer::Chain(plan, &solver.last_chain(plan).map_err(refusal)?), solver)
            }),
            Command::Repair(kept) => {
                let found = self.query(solver, None, |solver| match kept {
                    Some(constraint) => solver.repair_for(constraint),
                    None => solver.repair(),
                })?;
                self.say(Answer::Repairs(&found, kept), solver)
            }
            Command::Alternatives(count) => {
                let alternatives = self.query(solver, None, |solver| solver.alternatives(count))?;
                self.say(Answer::Alternatives(&alternatives, count), solver)
            }
            Command::Show(view) => self.show(view, solver),
            Command::ShowTable(ref table) => self.say(Answer::Text("table", &sheet::text(table)), solver),
            Command::Set(setting) => {
                setting.apply(solver.options_mut());
                Ok(())
            }
            Command::Baseline(ref path) => {
                solver.adopt_baseline(crate::verification::baseline::read(&lang::read_file(path)?)?);
                Ok(())
            }
            Command::Save(ref path) => self.front.write_file(path, &lang::write::problem(solver)),
            Command::Chart(ref path) => self.chart(path, solver),
            Command::Report(ref path) => self.report(path, solver),
            Command::Help(ref topic) => {
                self.say(Answer::Text("help", &help::text(topic.as_deref(), solver)), solver)
            }
            Command::Quit => Ok(()),
        }
    }

    fn solve(&mut self, goal: Goal, solver: &mut Solver) -> Result<(), Diagnostic> {
        let (outcome, warnings) = self.outcome(goal, solver).map_err(refusal)?;
        self.say(Answer::Outcome(&outcome, &warnings), solver)?;
        self.front.take_outcome(solver, &outcome, &warnings)
    }

    /// With the texts of its warnings.
    pub fn outcome(&mut self, goal: Goal, solver: &mut Solver) -> Result<(Outcome, Vec<String>), Error> {
        let mut outcome = self.watched(solver, Some(goal), |solver| solver.solve(goal))?;
        self.recent.plan =
            outcome.plan.as_ref().map(|plan| solver.share(plan)).ok_or("the last query found no plan");
        self.recent.stats = Some(outcome.stats.clone());
        let (plan, warnings) = (outcome.plan.take(), self.recent.warnings.take_texts());
        self.recent.verdict = Some((outcome.clone(), warnings.clone()));
        Ok((Outcome { plan, ..outcome }, warnings))
    }

    fn query<T>(
        &mut self,
        solver: &mut Solver,
        goal: Option<Goal>,
        ask: impl FnOnce(&mut Solver) -> Result<T, Error>,
    ) -> Result<T, Diagnostic> {
        self.watched(solver, goal, ask).map_err(refusal)
    }

    pub fn watched<T>(
        &mut self,
        solver: &mut Solver,
        goal: Option<Goal>,
        ask: impl FnOnce(&mut Solver) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let started = self.front.clock_start().unwrap_or_else(Instant::now);
        self.recent.warnings.show_new(solver, self.front)?;
        let limit = solver.options().timeout;
        solver.options_mut().timeout = limit.map(|limit| limit.saturating_sub(started.elapsed()));
        let mut answer = None;
        self.front.watch(solver, goal, Box::new(|solver| answer = Some(ask(solver))));
        solver.options_mut().timeout = limit;
        answer.expect("a front runs the query that it watches")
    }

    /// Lacking a plan is a verdict, not bad input, so it does not end a script.
    fn with_plan(
        &mut self,
        solver: &Solver,
        action: impl FnOnce(&mut Self, &Plan) -> Result<(), Diagnostic>,
    ) -> Result<(), Diagnostic> {
        match self.recent.plan.clone() {
            Ok(plan) => action(self, &plan),
            Err(cause) => {
                self.say(Answer::Text("note", &format!("{cause}; `minimize` looks for a plan")), solver)
            }
        }
    }

    fn show(&mut self, view: View, solver: &Solver) -> Result<(), Diagnostic> {
        match view {
            View::Problem => self.say(Answer::Text("problem", &lang::write::problem(solver)), solver),
            View::Plan => self.with_plan(solver, |this, plan| this.say(Answer::Plan(plan), solver)),
            View::Schedule => self.with_plan(solver, |this, plan| this.say(Answer::Schedule(plan), solver)),
            View::Routes => self.with_plan(solver, |this, plan| this.say(Answer::Routes(plan), solver)),
            View::Chart => self.with_plan(solver, |this, plan| {
                let chart = Chart::new(solver, plan).with_view(this.front.chart_view(solver.problem())?);
                this.say(Answer::Text("chart", &chart.text(this.front.columns())), solver)
            }),
            View::Slack => self.with_plan(solver, |this, plan| {
                let goal = this.recent.verdict.as_ref().map_or(Goal::Cost, |(outcome, _)| outcome.goal);
                this.say(Answer::Slack(plan, &solver.slack(plan, goal).map_err(refusal)?), solver)
            }),
            View::Learned => self.say(Answer::Learned, solver),
            View::Stats => {
                let stats = self.recent.stats.clone();
                self.say(
                    stats.as_ref().map_or(Answer::Text("note", "no query has run yet"), Answer::Stats),
                    solver,
                )
            }
            View::Settings => self.say(Answer::Settings, solver),
        }
    }

    fn chart(&mut self, path: &Path, solver: &Solver) -> Result<(), Diagnostic> {
        if is_a_script(path) {
            return Err(Diagnostic::new("`chart` writes a picture, and will not put it in a .gco file"));
        }
        self.with_plan(solver, |this, plan| {
            let (last, view) = (this.recent.outcome(), this.front.chart_view(solver.problem())?);
            let chart = last.as_ref().and_then(|(outcome, _)| Chart::of_outcome(solver, outcome));
            this.front.write_file(path, &chart.unwrap_or(Chart::new(solver, plan)).with_view(view).svg())
        })
    }

    /// An answer without a plan has a report too.
    fn report(&mut self, path: &Path, solver: &mut Solver) -> Result<(), Diagnostic> {
        if is_a_script(path) {
            return Err(Diagnostic::new("`report` writes a web page, and will not put it in a .gco file"));
        }
        let Some((outcome, warnings)) = self.recent.outcome() else {
            return self.with_plan(solver, |_, _| Ok(()));
        };
        let title = path.file_stem().unwrap_or_default().to_string_lossy();
        self.front.write_file(path, &solver.html_report(&outcome, &title, &warnings).map_err(refusal)?)
    }

    fn say(&mut self, answer: Answer<'_>, solver: &Solver) -> Result<(), Diagnostic> {
        let answer = self.instance.as_deref().map_or(answer, |name| Answer::OfInstance(name, &answer));
        self.front.say(Report { answer, solver })
    }
}

fn is_a_script(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gco"))
}

pub(super) fn refusal(error: Error) -> Diagnostic {
    Diagnostic::new(error.to_string())
}
