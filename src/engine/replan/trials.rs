//! Solves the problem with each task held more or less firmly, and keeps the best plan.

use std::time::{Duration, Instant};

use super::baseline::Baseline;
use super::pins::{Pin, View};
use crate::engine::explain::hard_constraints;
use crate::engine::tie_breaks::{make_room, time_unit};
use crate::engine::{Outcome, Solver, Status};
use crate::error::Error;
use crate::model::{ConstraintId, Decimal, Goal, Plan, Tally};
use crate::search::{Progress, Query, Stats};

const LEAST_MICROSECONDS_A_PIN: u64 = 1000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Grip {
    /// As in the baseline.
    Held,
    /// As in the best plan so far.
    Still,
    /// As in the baseline, but another start only costs a little.
    Timed,
    /// Another start costs a little, and all else is free.
    Free,
    Loose,
}

/// How long one solve may take. With no time limit on the query, only the work counts.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    pub work: Option<u64>,
    /// Of the time limit.
    pub share: f64,
}

pub(super) struct Best {
    pub plan: Plan,
    /// By pin.
    pub has_moved: Vec<bool>,
    pub count: usize,
}

pub(super) struct Trials<'a> {
    pub solver: &'a mut Solver,
    pub started: Instant,
    pub pins: Vec<Pin>,
    pub best: Option<Best>,
    /// No plan costs less, and none that costs as little as the best has fewer changes.
    pub least_cost: Decimal,
    pub is_cheapest: bool,
    pub least_count: usize,
    pub stats: Stats,
    tick: Decimal,
}

/// What one solve showed.
pub(super) enum Finding {
    /// A plan that costs no more than the best did.
    Enough,
    /// It is proved that there is none.
    Short,
    Unknown,
}

impl<'a> Trials<'a> {
    pub fn new(solver: &'a mut Solver, pins: Vec<Pin>, started: Instant) -> Self {
        let (tick, (best, least_cost, is_cheapest, least_count, stats)) =
            (time_unit(&solver.problem), Default::default());
        Self { solver, started, pins, best, least_cost, is_cheapest, least_count, stats, tick }
    }

    pub fn is_proved(&self) -> bool {
        self.is_cheapest && self.best.as_ref().is_none_or(|best| best.count <= self.least_count)
    }

    pub fn is_over(&self) -> bool {
        self.is_proved() || self.solver.is_out_of_time(self.started)
    }

    /// How much of the time limit has passed.
    pub fn progress(&self) -> Option<f64> {
        self.solver.options.timeout.map(|limit| self.started.elapsed().div_duration_f64(limit))
    }

    pub fn has_moved(&self, place: usize) -> bool {
        self.best.as_ref().is_some_and(|best| best.has_moved[place])
    }

    pub fn cost(&self) -> Option<Tally> {
        self.best.as_ref().map(|best| best.plan.tally())
    }

    /// Takes a plan as the best unless it is worse.
    pub fn offer(&mut self, plan: Plan) {
        let view = View::of(&plan, &self.solver.problem);
        let has_moved: Vec<bool> = self.pins.iter().map(|pin| pin.has_moved(&view)).collect();
        let count = has_moved.iter().filter(|has| **has).count();
        let (new, old) =
            ((plan.tally(), count), self.best.as_ref().map(|best| (best.plan.tally(), best.count)));
        self.stats.first_cost.get_or_insert(plan.cost);
        self.stats.first_solution_seconds.get_or_insert_with(|| self.started.elapsed().as_secs_f64());
        if let Some(callback) = self.solver.callback.as_mut().filter(|_| old.is_none_or(|old| new < old)) {
            callback(&self.solver.problem, Progress::Plan(&plan));
        }
        if old.is_none_or(|old| new <= old) {
            self.is_cheapest |= plan.tally() == Tally::default();
            self.best = Some(Best { plan, has_moved, count });
        }
    }

    /// Looks for a cheaper plan, whatever it changes. One that is not proved the cheapest is returned, and not taken.
    pub fn solve_plainly(&mut self, effort: Effort) -> Result<Option<Plan>, Error> {
        let (start, patience) = (self.best.as_ref().map(|best| best.plan.clone()), self.patience(effort));
        let (problem, mut engine) = self.solver.engine(false);
        (engine.start, engine.options.work_limit) = (start, engine.options.work_limit.or(effort.work));
        engine.hurry(patience);
        let outcome = engine.run(&Query::new(problem, Goal::Cost))?;
        self.count(&outcome);
        self.least_cost = self.least_cost.max(outcome.lower_bound);
        if !matches!(outcome.status, Status::Optimal | Status::Infeasible) && self.best.is_some() {
            return Ok(outcome.plan);
        }
        outcome.plan.into_iter().for_each(|plan| self.offer(plan));
        self.is_cheapest |= matches!(outcome.status, Status::Optimal | Status::Infeasible);
        Ok(None)
    }

    fn patience(&self, effort: Effort) -> Option<Duration> {
        let limit = self.solver.options.timeout?;
        // On a large problem, a small share would not even set a solve up.
        let least = Duration::from_micros(LEAST_MICROSECONDS_A_PIN * self.pins.len() as u64);
        Some(limit.mul_f64(effort.share).max(least).min(limit.saturating_sub(self.started.elapsed())))
    }

    fn count(&mut self, Outcome { stats, .. }: &Outcome) {
        self.stats.orders += stats.orders;
        self.stats.evaluations += stats.evaluations;
        self.stats.bounding_constraints += stats.bounding_constraints;
        self.stats.decisions += stats.decisions;
        self.stats.conflicts += stats.conflicts;
    }

    /// A fork in which the pins are held, with the constraints of the starts that may be given up.
    fn gripped(&self, grips: &[Grip]) -> Result<(Solver, Vec<(ConstraintId, usize)>), Error> {
        let (mut variant, mut soft, problem) =
            (self.solver.variant(self.started), Vec::new(), &self.solver.problem);
        let best = self.best.as_ref().filter(|_| grips.contains(&Grip::Still));
        let present = best.map(|best| Pin::all(&Baseline::of(&best.plan, problem), problem));
        for (place, &grip) in grips.iter().enumerate() {
            let pin = &present.as_ref().filter(|_| grip == Grip::Still).unwrap_or(&self.pins)[place];
            if pin.is_known && grip != Grip::Loose {
                let start = variant.hold_start(pin)?;
                soft.extend(start.filter(|_| matches!(grip, Grip::Timed | Grip::Free)).zip(Some(place)));
                if grip != Grip::Free {
                    variant.hold_decisions(pin, self.tick)?;
                }
            }
        }
        Ok((variant, soft))
    }

    /// Whether it is proved that a pin cannot stay at any cost. That leaves all soft constraints out, so it is quick.
    pub fn must_move(&self, place: usize, effort: Effort) -> Result<bool, Error> {
        let mut grips = vec![Grip::Loose; self.pins.len()];
        grips[place] = Grip::Held;
        let (mut variant, _) = self.gripped(&grips)?;
        let (problem, mut engine) = variant.engine(false);
        engine.options.work_limit = engine.options.work_limit.or(effort.work);
        engine.hurry(self.patience(effort));
        Ok(engine.run(&Query::only(problem, hard_constraints(problem, None)))?.status == Status::Infeasible)
    }

    /// Looks for the best plan under these grips, by pin. If no start is soft, and `is_asking`, it stops once it
    /// knows whether any is as cheap as the best so far.
    pub fn solve(&mut self, grips: &[Grip], is_asking: bool, effort: Effort) -> Result<Finding, Error> {
        if self.is_over() {
            return Ok(Finding::Unknown);
        }
        let ((mut variant, soft), budget) = (self.gripped(grips)?, self.cost());
        if !soft.is_empty() {
            let Some(step) = make_room(&mut variant.problem, soft.len()) else { return Ok(Finding::Unknown) };
            soft.iter().for_each(|&(id, _)| variant.problem.constraint_mut(id).weight = Some(step));
        }
        let (problem, mut engine) = variant.engine(false);
        let query = Query::new(problem, Goal::Cost);
        engine.start = self.best.as_ref().map(|Best { plan, .. }| {
            let (mut plan, moved) = (plan.clone(), |pin: &Pin| {
                plan.has(pin.span.start) && pin.start != Some(plan.time(pin.span.start))
            });
            plan.relaxed
                .extend(soft.iter().filter(|(_, place)| moved(&self.pins[*place])).map(|(id, _)| *id));
            query.priced(plan)
        });
        engine.budget = budget.filter(|_| is_asking && soft.is_empty());
        engine.options.work_limit = engine.options.work_limit.or(effort.work);
        engine.hurry(self.patience(effort));
        let mut outcome = match engine.run(&query) {
            Err(Error::Limit(_)) if !soft.is_empty() => return Ok(Finding::Unknown),
            outcome => outcome?,
        };
        self.count(&outcome);
        let is_exact = matches!(outcome.status, Status::Optimal | Status::Infeasible);
        let is_short = is_exact || budget.is_some_and(|budget| outcome.lower_bound > budget.rounded());
        let otherwise = if is_short && soft.is_empty() { Finding::Short } else { Finding::Unknown };
        let Some(mut plan) = outcome.plan.take() else { return Ok(otherwise) };
        let own = plan.relaxed.partition_point(|id| id.index() < self.solver.problem.all_constraints().len());
        let moved_starts = plan.relaxed.split_off(own).len();
        let plan = Query::new(&self.solver.problem, Goal::Cost).priced(plan);
        if budget.is_some_and(|budget| plan.tally() > budget) {
            return Ok(otherwise);
        }
        // Each plan of the least cost moves at least as many starts as the best of the fork does.
        if is_exact && self.is_cheapest && grips.iter().all(|grip| *grip == Grip::Free) {
            self.least_count = self.least_count.max(moved_starts);
        }
        self.offer(plan);
        Ok(Finding::Enough)
    }
}
