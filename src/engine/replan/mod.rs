//! `minimize changes`: the least cost, and then the fewest tasks and lone events that differ from the baseline.
//!
//! Every step solves the problem with some of them held as they were, so the searches know nothing of changes.

mod baseline;
mod holding;
mod nearing;
mod pins;
mod proof;
mod suspects;
mod trials;

use std::time::Instant;

pub(crate) use self::baseline::{Baseline, Nodes};
use self::pins::Pin;
use self::trials::{Effort, Grip, Trials};
use super::{Outcome, Solver, Status};
use crate::error::Error;
use crate::model::{ConstraintId, Decimal, EventId, Goal, TaskId};

/// The work of one solve of a neighbourhood, and of one of the whole problem in the first round.
const SMALL_WORK: u64 = 300;
const LARGE_WORK: u64 = 5000;
/// So many neighbourhoods are solved in the first round.
const EXPLORATIONS: u64 = 20;
/// Where the least cost is hard to prove, this share of the time limit goes to one search for a cheap plan.
const COST_SHARE: f64 = 0.5;
/// Under a limit on work, which each solve has for itself, it gives up after so many rounds.
const LIMITED_ROUNDS: u32 = 2;
const MOST_ROUNDS: u32 = 40;

/// How a plan differs from the baseline.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Changes {
    /// The tasks and lone events that differ. Those that the baseline did not know of are not among them.
    pub moved: Vec<Moved>,
    /// No plan of the least cost moves fewer.
    pub lower_bound: usize,
    /// The time of the baseline's last event.
    pub earlier_makespan: Decimal,
}

/// A task or a lone event whose start, choice or route differs.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Moved {
    /// The task, unless it is a lone event.
    pub task: Option<TaskId>,
    /// The lone event, or the task's start.
    pub event: EventId,
    /// Where it was; `None` if it was left out.
    pub from: Option<Place>,
    /// Where it is; `None` if it is left out.
    pub to: Option<Place>,
    /// The constraints that now ask something else of it: given up, taken up, or with another alternative.
    pub constraints: Vec<ConstraintId>,
}

/// When and how a plan does a task.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Place {
    /// Its start.
    pub start: Decimal,
    /// The resources that it uses, without those that it does in every plan.
    pub uses: Vec<String>,
    /// The nodes of each path that its flows take.
    pub paths: Vec<Vec<String>>,
}

impl Solver {
    /// Puts a plan by names in the place of the last one.
    pub(crate) fn adopt_baseline(&mut self, baseline: Baseline) {
        self.memory.baseline = Some(baseline);
    }

    pub(super) fn replan(&mut self) -> Result<Outcome, Error> {
        let started = Instant::now();
        let last = || Some(Baseline::of(self.memory.whole_plan.as_ref()?, &self.problem));
        let Some(baseline) = self.memory.baseline.clone().or_else(last) else {
            return Ok(Outcome { goal: Goal::Changes, ..self.solve(Goal::Cost)? });
        };
        let (pins, times) = (Pin::all(&baseline, &self.problem), baseline.read(&self.problem).times);
        let polls = std::cell::Cell::new(0);
        let stop = || polls.replace(polls.get() + 1) > LARGE_WORK || self.is_out_of_time(started);
        let suspects = suspects::suspects(self, &pins, &times, &stop)?;
        let mut trials = Trials::new(self, pins, started);
        trials.run(&suspects)?;
        let status = match (&trials.best, trials.is_proved()) {
            (Some(_), true) => Status::Optimal,
            (Some(_), false) => Status::Feasible,
            (None, true) => Status::Infeasible,
            (None, false) => Status::Unknown,
        };
        let Trials { pins, best, least_cost, is_cheapest, least_count, mut stats, .. } = trials;
        let changes = best.as_ref().map(|best| {
            let now = Pin::all(&Baseline::of(&best.plan, &self.problem), &self.problem);
            let moved = (0..pins.len()).filter(|&place| best.has_moved[place]);
            let moved = moved.map(|place| pins[place].moved_to(&now[place], &self.problem)).collect();
            Changes { moved, lower_bound: least_count.min(best.count), earlier_makespan: baseline.makespan() }
        });
        let plan = best.map(|best| best.plan);
        if let Some(plan) = &plan {
            if let Some(violation) = self.verify(plan)?.into_iter().next() {
                return Err(Error::Unverified(violation.message));
            }
            self.memory.remember_plan(plan);
        }
        stats.seconds = started.elapsed().as_secs_f64();
        let lower_bound = plan.as_ref().filter(|_| is_cheapest).map_or(least_cost, |plan| plan.cost);
        let (goal, objective_bound, rests_on_floating_point) = (Goal::Changes, None, false);
        Ok(Outcome {
            goal,
            status,
            plan,
            lower_bound,
            objective_bound,
            rests_on_floating_point,
            changes,
            stats,
        })
    }
}

impl Trials<'_> {
    /// Rounds of each way to get on, with twice the work each time.
    fn run(&mut self, suspects: &[bool]) -> Result<(), Error> {
        let everything: Vec<usize> = (0..self.pins.len()).collect();
        let options = self.solver.options.clone();
        let small = Effort { work: Some(SMALL_WORK + everything.len() as u64), share: 0.02 };
        let (mut random, mut cores) = (fastrand::Rng::with_seed(options.seed), None);
        let free = vec![Grip::Free; everything.len()];
        self.mend(suspects, Effort { work: Some(LARGE_WORK), share: 0.05 })?;
        for round in 0..if options.work_limit.is_some() { LIMITED_ROUNDS } else { MOST_ROUNDS } {
            let large = Effort { work: Some(LARGE_WORK << round), share: 0.1 };
            if self.best.is_none() {
                self.solve(&free, false, large)?;
            }
            if self.best.is_none() {
                self.solve_plainly(Effort { work: None, share: 1.0 })?;
            } else if !self.is_cheapest {
                // A plan that is cheaper and not proved may have moved everything, so a nearer one gets its chance.
                let reserve = self.solve_plainly(large)?;
                if !self.is_cheapest && round == 0 && options.timeout.is_some() {
                    self.solve(&free, false, Effort { work: None, share: COST_SHARE })?;
                }
                reserve.into_iter().for_each(|plan| self.offer(plan));
            }
            if self.is_over() {
                break;
            } else if self.is_cheapest && cores.is_none() {
                cores = Some(self.first_cores(suspects, small, &self.after(0.3))?);
            }
            if self.is_cheapest || options.timeout.is_none() {
                self.solve(&free, false, large)?;
            }
            self.restore(&everything, small, &self.after(0.2))?;
            if let Some(cores) = &mut cores {
                let effort = Effort { work: small.work.map(|work| work << round), ..large };
                self.prove(cores, effort, &self.after(0.1))?;
            }
            let is_due = self.after(0.3);
            for _ in 0..EXPLORATIONS << round {
                if self.is_over() || is_due(self) {
                    break;
                }
                self.explore(&mut random, small)?;
            }
        }
        Ok(())
    }

    /// Says stop once this share of the time limit has passed from now.
    fn after(&self, share: f64) -> impl Fn(&Trials<'_>) -> bool + use<> {
        let end = self.progress().map(|progress| progress + share);
        move |trials| trials.progress() > end
    }
}
