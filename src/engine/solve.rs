//! Runs one query: recalls what is known, searches, verifies, and remembers.

use std::time::{Duration, Instant};

use super::memory::Memory;
use super::milp::{self, Verdict};
use super::registry::Registry;
use super::searching::SIDE_JOB_POLLS;
use super::solver::Callback;
use super::{Outcome, Solver, Status, verify};
use crate::error::Error;
use crate::model::{Goal, Plan, Problem, Tally};
use crate::search::{
    Canceller, Ending, Monitor, Observer, Options, Panel, Progress, Query, Search, contradiction, tidied,
};
use crate::theories::temporal::{Schedule, required_schedule};

/// One part in so many of the time limit is kept for tidying the plan.
const TIDYING_SHARE: u32 = 40;

/// The solver without its problem, which queries borrow.
pub(super) struct Engine<'a> {
    pub registry: &'a mut Registry,
    pub memory: &'a mut Memory,
    pub options: Options,
    canceller: &'a Canceller,
    callback: Option<&'a mut Callback>,
    pub started: Instant,
    /// Whether queries are about the problem itself, and not a variant that an explanation needs.
    pub is_plain: bool,
    /// A query stops once it knows whether some plan costs no more than this.
    pub budget: Option<Tally>,
    /// The first incumbent of the next query, if it is a plan for that.
    pub start: Option<Plan>,
}

impl Solver {
    /// Answers `check` or `minimize`. Past the time limit or a cancellation, it returns the best plan
    /// so far and a true lower bound.
    pub fn solve(&mut self, goal: Goal) -> Result<Outcome, Error> {
        self.vet_goal(goal)?;
        if goal == Goal::Changes {
            return self.replan();
        } else if let Some(outcome) = self.solve_compactly(goal) {
            return outcome;
        }
        let (problem, mut engine) = self.engine(true);
        engine.run(&Query::new(problem, goal))
    }

    /// The best plan to compare another with: the last one, unless some is cheaper. It takes a third of the
    /// time limit at most.
    pub(super) fn best_plan(&mut self) -> Result<Outcome, Error> {
        let (problem, mut engine) = self.engine(false);
        engine.start = engine.memory.whole_plan.as_deref().cloned();
        engine.hurry(engine.options.timeout.map(|limit| limit / 3));
        engine.run(&Query::new(problem, Goal::Cost))
    }

    /// Variants always run on the learning search, since the others take none.
    pub(super) fn engine(&mut self, is_plain: bool) -> (&Problem, Engine<'_>) {
        let search = if is_plain { self.options.search } else { Search::Learning };
        let engine = Engine {
            registry: &mut self.registry,
            memory: &mut self.memory,
            options: Options { search, ..self.options.clone() },
            canceller: &self.canceller,
            callback: self.callback.as_mut().filter(|_| is_plain),
            started: Instant::now(),
            is_plain,
            budget: None,
            start: None,
        };
        (&self.problem, engine)
    }
}

impl Engine<'_> {
    /// Whether the time limit has passed, or the query is cancelled.
    pub fn alarm(&self) -> impl Fn() -> bool + use<> {
        let (canceller, started, limit) = (self.canceller.clone(), self.started, self.options.timeout);
        move || canceller.is_due(started, limit)
    }

    /// Shortens the time limit, if there is one.
    pub fn hurry(&mut self, patience: Option<Duration>) {
        self.options.timeout = self.options.timeout.map(|limit| limit.min(patience.unwrap_or(limit)));
    }

    pub fn run(&mut self, query: &Query<'_>) -> Result<Outcome, Error> {
        let problem = query.problem;
        vet_query(query, self.options.search)?;
        let mut panel = Panel::new(self.registry.take(problem)?);
        panel.gather_requirements(query)?;
        let mut callback = self.callback.take();
        let mut reporter = match &mut callback {
            Some(callback) => {
                let mut verifiers = self.registry.catalogue.build_all(problem)?;
                Some(move |progress: Progress<'_>| match progress {
                    Progress::Plan(plan) if verify::ensure(query, &mut verifiers, plan).is_err() => {}
                    _ => callback(problem, progress),
                })
            }
            None => None,
        };
        let observer = reporter.as_mut().map(|reporter| reporter as Observer<'_>);
        let tidies = self.is_plain && matches!(self.options.search, Search::Auto | Search::Learning);
        let spared = u32::from(tidies && !query.goal.has_time());
        let timeout = self.options.timeout.map(|limit| limit - limit / TIDYING_SHARE * spared);
        let options = Options { timeout, ..self.options.clone() };
        let mut monitor = Monitor::new(&options, query.goal, self.canceller, self.started, observer);
        monitor.budget = self.budget;
        let start = self.start.take().filter(|plan| verify::ensure(query, &mut panel.theories, plan).is_ok());
        start.into_iter().for_each(|plan| monitor.offer(plan));
        let verdict = match self.options.search {
            Search::Milp => milp::run(query, &mut panel, &monitor, self.canceller)?,
            _ => Verdict::Unsettled,
        };
        let (ending, lesson) = match verdict {
            Verdict::Exact(ending) => (ending, None),
            Verdict::OptimalInFloatingPoint => (Ending::Exhausted, None),
            Verdict::Unsettled => self.search(query, &mut panel, &monitor)?,
        };
        if ending == Ending::Exhausted {
            monitor.settle_objective();
        }
        let objective_bound = monitor.objective_bound();
        let (mut plan, lower_bound, mut stats) = monitor.finish()?;
        if let Some(rough) = plan.take_if(|_| tidies) {
            let observer = reporter.as_mut().map(|reporter| reporter as Observer<'_>);
            plan = Some(self.tidy(query, &mut panel, rough, observer)?);
            stats.seconds = self.started.elapsed().as_secs_f64();
        }
        let plan = plan.map(|plan| hastened(query, &panel, plan));
        let objective_bound = objective_bound
            .filter(|_| plan.as_ref().is_some_and(|plan| plan.objective(query.goal).is_some()));
        let rests_on_floating_point = verdict == Verdict::OptimalInFloatingPoint;
        if self.is_plain && !rests_on_floating_point {
            // Clauses may rest on lazy requirements, for which a later query's horizon has no room.
            self.memory.lessons.remember(query, lesson.filter(|_| !panel.needs_times()), lower_bound);
        }
        if let Some(plan) = &plan {
            verify::ensure(query, &mut panel.theories, plan)?;
            if let Some(what) = contradiction(plan, query.goal, lower_bound, objective_bound) {
                return Err(Error::Contradiction(what));
            }
            if self.is_plain {
                self.memory.remember_plan(plan);
            }
        }
        // A cost that a theory worked out for a variant need not hold for the problem.
        panel.learned.retain(|(_, bound)| self.is_plain || bound.least_cost().is_none());
        self.memory.remember_bounds(panel.learned, &self.registry.catalogue, problem);
        self.registry.put_back(panel.theories);
        let status = match Status::of(ending, plan.is_some()) {
            Status::Optimal if query.goal == Goal::Check => Status::Feasible,
            status => status,
        };
        let lower_bound = lower_bound.rounded();
        Ok(Outcome {
            goal: query.goal,
            status,
            plan,
            lower_bound,
            objective_bound,
            rests_on_floating_point,
            changes: None,
            stats,
        })
    }

    /// The plan without needless waits, within the whole time limit.
    fn tidy(
        &self,
        query: &Query<'_>,
        panel: &mut Panel,
        rough: Plan,
        observer: Option<Observer<'_>>,
    ) -> Result<Plan, Error> {
        let monitor = Monitor::new(&self.options, query.goal, self.canceller, self.started, None);
        let rank = |plan: &Plan| (plan.tally(), plan.objective(query.goal));
        let (before, neat) = (rank(&rough), tidied(query, panel, &monitor, rough)?);
        if let Some(observer) = observer.filter(|_| rank(&neat) != before) {
            observer(Progress::Plan(&neat));
        }
        Ok(neat)
    }
}

fn vet_query(query: &Query<'_>, search: Search) -> Result<(), Error> {
    let problem = query.problem;
    let optional = problem.tasks().filter(|(_, task)| problem.optional_task(task.span.start).is_some());
    if let Some(task) = optional.map(|(id, _)| id).find(|&id| problem.holder(id).is_none()) {
        let name = problem.task_name(task);
        return Err(Error::Invalid(format!("task `{name}` is optional, and no constraint holds it yet")));
    }
    let name = match search {
        Search::Tree => "tree",
        Search::Plain => "plain",
        Search::Cdito => "cdito",
        Search::Milp => "milp",
        _ => return Ok(()),
    };
    query.advanced_construct().map_or(Ok(()), |construct| {
        Err(Error::Unsupported(format!(
            "the {name} search cannot take {construct}: use `auto` or `learning`"
        )))
    })
}

/// The plan with each event as early as its order allows: the search may have delayed some for no reason.
fn hastened(query: &Query<'_>, panel: &Panel, plan: Plan) -> Plan {
    if query.rewards_waiting() || panel.needs_times() {
        return plan;
    }
    let polls = std::cell::Cell::new(0);
    let stop = || polls.replace(polls.get() + query.event_count() as u64) > 20 * SIDE_JOB_POLLS;
    let kept = query.binding(query.in_force(&plan.relaxed, &plan.choices, &plan.chosen));
    match required_schedule(&query.candidate(&plan.order, &kept, &stop), &panel.requirements) {
        Schedule::Times(times) if times.iter().zip(&plan.times).all(|(new, old)| new <= old) => {
            query.priced(Plan { times, ..plan })
        }
        _ => plan,
    }
}
