//! What the searches of one query share: the limits, the incumbent, the lower bound and the counts.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use super::tree::Iteration;
use super::{Canceller, Options};
use crate::error::Error;
use crate::model::{Decimal, Goal, Plan, Tally};

/// What a query did.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Stats {
    /// How long it ran.
    pub seconds: f64,
    /// When it had its first plan.
    pub first_solution_seconds: Option<f64>,
    /// The cost of that plan.
    pub first_cost: Option<Decimal>,
    /// The total orders that it looked at.
    pub orders: u64,
    /// The orders that it asked the theories about: the paper's calls to `g`.
    pub evaluations: u64,
    /// The bounding constraints that the theories stated.
    pub bounding_constraints: u64,
    /// The learning search's decisions.
    pub decisions: u64,
    /// The learning search's conflicts.
    pub conflicts: u64,
    /// The bounding constraints, routing verdicts among them, taken over from earlier queries.
    pub reused_bounding_constraints: u64,
    /// The learned clauses taken over from earlier queries.
    pub reused_clauses: u64,
    /// Whether the previous plan's order gave a first plan.
    pub reused_plan: bool,
}

/// News from a running query.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Progress<'a> {
    /// A verified plan that is better than all before it. The answer is the last one, or that one tidied.
    Plan(&'a Plan),
    /// No plan costs less than this.
    LowerBound(Decimal),
    /// No plan as cheap as the best so far has a better objective than this.
    ObjectiveBound(Decimal),
    /// One step of the tree search, if [`Options::trace`] is set.
    Iteration(&'a Iteration<'a>),
}

pub(crate) type Observer<'a> = &'a mut (dyn FnMut(Progress<'_>) + Send);

#[derive(Default)]
struct State {
    incumbent: Option<Arc<Plan>>,
    lower_bound: Tally,
    /// Signed, so that it is a lower bound.
    objective_bound: Option<Decimal>,
    stats: Stats,
    has_no_plan: bool,
    /// The first plan and bound that could not both be true.
    contradiction: Option<String>,
}

pub(crate) struct Monitor<'a> {
    pub options: &'a Options,
    /// The query stops once it has a plan that costs no more than this, or knows that there is none.
    pub budget: Option<Tally>,
    goal: Goal,
    started: Instant,
    canceller: &'a Canceller,
    polls: AtomicU64,
    stopped: Arc<AtomicBool>,
    state: Mutex<State>,
    observer: Option<Mutex<Observer<'a>>>,
}

impl<'a> Monitor<'a> {
    /// The time limit counts from `started`, so the solves of one explanation share it.
    pub fn new(
        options: &'a Options,
        goal: Goal,
        canceller: &'a Canceller,
        started: Instant,
        observer: Option<Observer<'a>>,
    ) -> Self {
        let (budget, polls, stopped, state) = Default::default();
        Self {
            options,
            budget,
            goal,
            started,
            canceller,
            polls,
            stopped,
            state,
            observer: observer.map(Mutex::new),
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether to give up. Once true, it stays true.
    pub fn should_stop(&self) -> bool {
        let stop = self.stopped.load(Relaxed)
            || self.canceller.is_cancelled()
            || self.options.work_limit.is_some_and(|limit| self.polls.fetch_add(1, Relaxed) >= limit)
            || self.remaining().is_some_and(|left| left.is_zero());
        if stop {
            self.stopped.store(true, Relaxed);
        }
        stop
    }

    /// The time limit and the canceller, for code that cannot borrow the monitor. Once it has fired,
    /// [`should_stop`](Self::should_stop) is true.
    pub fn alarm(&self) -> Box<dyn Fn() -> bool> {
        let (stopped, canceller) = (self.stopped.clone(), self.canceller.clone());
        let (started, limit) = (self.started, self.options.timeout);
        Box::new(move || {
            let is_due = canceller.is_due(started, limit);
            stopped.fetch_or(is_due, Relaxed) || is_due
        })
    }

    /// A stop signal that also fires once it has been asked `polls` times.
    pub fn with_patience(&self, polls: u64) -> impl Fn() -> bool {
        let asked = std::cell::Cell::new(0);
        move || asked.replace(asked.get() + 1) >= polls || self.should_stop()
    }

    /// How often it was asked whether to stop, under a work limit.
    #[cfg(test)]
    pub fn polls(&self) -> u64 {
        self.polls.load(Relaxed)
    }

    /// The time that is left, if there is a limit.
    pub fn remaining(&self) -> Option<std::time::Duration> {
        self.options.timeout.map(|limit| limit.saturating_sub(self.started.elapsed()))
    }

    pub fn incumbent(&self) -> Option<Arc<Plan>> {
        self.state().incumbent.clone()
    }

    pub fn lower_bound(&self) -> Tally {
        self.state().lower_bound
    }

    /// Whether the incumbent is known to have the least cost, or any plan will do.
    pub fn cost_is_settled(&self) -> bool {
        let state = self.state();
        state
            .incumbent
            .as_ref()
            .is_some_and(|plan| self.goal == Goal::Check || plan.tally() <= state.lower_bound)
    }

    /// Takes the plan as the incumbent if it is better.
    pub fn offer(&self, plan: impl Into<Arc<Plan>>) {
        let plan = plan.into();
        let rank = |plan: &Plan| (plan.tally(), self.signed_objective(plan));
        let mut state = self.state();
        if state.incumbent.as_deref().is_some_and(|incumbent| rank(incumbent) <= rank(&plan)) {
            return;
        }
        if !self.agrees(&mut state, &plan) {
            return;
        }
        state.stats.first_cost.get_or_insert(plan.cost);
        state.stats.first_solution_seconds.get_or_insert_with(|| self.started.elapsed().as_secs_f64());
        self.report(Progress::Plan(&plan));
        self.stopped.fetch_or(Some(plan.tally()) <= self.budget, Relaxed);
        state.incumbent = Some(plan);
    }

    /// Whether a plan is within the bounds. If not, something has lied, and the query ends with an error.
    fn agrees(&self, state: &mut State, plan: &Plan) -> bool {
        let found = contradiction(
            plan,
            self.goal,
            state.lower_bound,
            state.objective_bound.map(|each| self.goal.signed(each)),
        );
        state.contradiction = state
            .contradiction
            .take()
            .or(found)
            .or(state.has_no_plan.then(|| "a plan exists, and there was to be none".to_owned()));
        self.stopped.fetch_or(state.contradiction.is_some(), Relaxed);
        state.contradiction.is_none()
    }

    /// Whether the bounds still agree with the incumbent.
    fn vet_bounds(&self, state: &mut State) -> bool {
        state.incumbent.clone().is_none_or(|plan| self.agrees(state, &plan))
    }

    /// Records that there is no plan at all.
    pub fn rule_out_all_plans(&self) {
        let mut state = self.state();
        state.has_no_plan = true;
        self.vet_bounds(&mut state);
    }

    /// Records that no plan costs less than `bound`.
    pub fn raise_lower_bound(&self, bound: Tally) {
        let mut state = self.state();
        if bound > state.lower_bound {
            state.lower_bound = bound;
            if self.vet_bounds(&mut state) {
                self.report(Progress::LowerBound(bound.rounded()));
            }
            self.stopped.fetch_or(self.budget.is_some_and(|most| bound.rounded() > most.rounded()), Relaxed);
        }
    }

    /// As [`raise_lower_bound`](Self::raise_lower_bound), for a bound that holds only of the plans that are cheaper
    /// than the incumbent, and so may be above it.
    pub fn bound_cheaper_plans(&self, bound: Tally) {
        self.raise_lower_bound(self.incumbent().map_or(bound, |plan| bound.min(plan.tally())));
    }

    /// Records that no plan is cheaper than the incumbent.
    pub fn settle_cost(&self) {
        if let Some(plan) = self.incumbent() {
            self.raise_lower_bound(plan.tally());
        }
    }

    fn signed_objective(&self, plan: &Plan) -> Option<Decimal> {
        plan.objective(self.goal).map(|objective| self.goal.signed(objective))
    }

    /// Records that no plan of the least cost has a better objective than `bound`.
    pub fn tighten_objective_bound(&self, bound: Decimal) {
        let mut state = self.state();
        if Some(self.goal.signed(bound)) > state.objective_bound {
            state.objective_bound = Some(self.goal.signed(bound));
            if self.vet_bounds(&mut state) {
                self.report(Progress::ObjectiveBound(bound));
            }
        }
    }

    /// As [`tighten_objective_bound`](Self::tighten_objective_bound), for a bound that holds only of the plans that
    /// are better than the incumbent, whose cost is settled.
    pub fn bound_better_plans(&self, bound: Decimal) {
        let (bound, reached) =
            (self.goal.signed(bound), self.incumbent().and_then(|plan| self.signed_objective(&plan)));
        self.tighten_objective_bound(self.goal.signed(reached.map_or(bound, |reached| bound.min(reached))));
    }

    /// Records that no plan is better than the incumbent.
    pub fn settle_objective(&self) {
        if let Some(objective) = self.incumbent().and_then(|plan| plan.objective(self.goal)) {
            self.tighten_objective_bound(objective);
        }
    }

    pub fn objective_bound(&self) -> Option<Decimal> {
        let least = (!matches!(self.goal, Goal::Latest(_))).then_some(Decimal::ZERO);
        self.state().objective_bound.or(least).map(|bound| self.goal.signed(bound))
    }

    /// Whether the incumbent is known to have the least cost and the best objective.
    pub fn objective_is_settled(&self) -> bool {
        let reached = self.incumbent().and_then(|plan| plan.objective(self.goal));
        self.cost_is_settled() && reached.is_some() && reached == self.objective_bound()
    }

    pub fn count(&self, update: impl FnOnce(&mut Stats)) {
        update(&mut self.state().stats);
    }

    pub fn report(&self, progress: Progress<'_>) {
        if let Some(observer) = &self.observer {
            observer.lock().unwrap_or_else(PoisonError::into_inner)(progress);
        }
    }

    /// The incumbent, the lower bound and the counts.
    pub fn finish(&self) -> Result<(Option<Plan>, Tally, Stats), Error> {
        let State { incumbent, lower_bound, mut stats, contradiction, .. } =
            std::mem::take(&mut *self.state());
        stats.seconds = self.started.elapsed().as_secs_f64();
        contradiction.map_or(Ok((incumbent.map(Arc::unwrap_or_clone), lower_bound, stats)), |what| {
            Err(Error::Contradiction(what))
        })
    }
}

/// In words, how a plan beats a bound on the cost or on the objective.
pub(crate) fn contradiction(plan: &Plan, goal: Goal, least: Tally, best: Option<Decimal>) -> Option<String> {
    if plan.tally() < least {
        return Some(format!(
            "a plan costs {}, and none was to cost less than {}",
            plan.cost,
            least.rounded()
        ));
    }
    let (reached, best) = plan.objective(goal).zip(best).filter(|_| plan.tally() == least)?;
    (goal.signed(reached) < goal.signed(best))
        .then(|| format!("a plan reaches {reached}, and none was to do better than {best}"))
}
