//! `g` for a time objective.

use crate::engine::evaluate::{optimal_relaxation, price};
use crate::error::Error;
use crate::model::{ConstraintId, Cost, Decimal, Goal, Order, Problem};
use crate::search::tree::{Evaluation, Evaluator, Overbooking, Priced};
use crate::search::{Monitor, Panel, Query};
use crate::theory::Theory;

/// One more hard constraint: finish before the incumbent does. It only tightens, so whatever refuted an
/// earlier order still does, and one search is enough.
pub(super) struct Deadline {
    /// A copy, to hold it.
    pub problem: Problem,
    /// The last one that the capacities were held against.
    pub counted_limit: Option<Decimal>,
}

pub(super) struct DeadlineEvaluator<'a, 'm> {
    pub query: &'a Query<'a>,
    pub deadline: &'a mut Deadline,
    pub overbooking: &'a Overbooking,
    pub panel: &'a mut Panel,
    pub monitor: &'a Monitor<'m>,
    pub stop: &'a dyn Fn() -> bool,
}

impl DeadlineEvaluator<'_, '_> {
    fn tighten(&mut self) -> Decimal {
        let goal = self.query.goal;
        let limit = self.monitor.incumbent().and_then(|plan| plan.objective(goal)).unwrap_or_default()
            - Decimal::EPSILON;
        let deadline = goal.deadline(limit);
        match ConstraintId::new(self.query.present.len()) {
            id if self.deadline.problem.is_live(id) => *self.deadline.problem.constraint_mut(id) = deadline,
            _ => _ = self.deadline.problem.push_constraint(deadline),
        }
        limit
    }
}

impl Evaluator for DeadlineEvaluator<'_, '_> {
    fn evaluate(
        &mut self,
        order: &Order,
        manifested: &[&Priced],
        incumbent: Cost,
    ) -> Result<Option<Evaluation>, Error> {
        let mut bounds = Vec::new();
        loop {
            let limit = self.tighten();
            let mut query = Query { problem: &self.deadline.problem, ..self.query.clone() };
            query.present.push(true);
            query.weights.push(None);
            if query.goal == Goal::Makespan && self.deadline.counted_limit.replace(limit) != Some(limit) {
                let deadline = (ConstraintId::new(self.query.present.len()), limit);
                let overbooked = self.overbooking.within(deadline, &query, &|| self.monitor.should_stop());
                bounds.extend(overbooked.into_iter().map(|bound| price(&query, bound)));
            }
            let Some((evaluation, plan)) =
                optimal_relaxation(&query, self.panel, order, manifested, incumbent, self.stop)?
            else {
                return Ok(None);
            };
            bounds.extend(evaluation.bounds);
            match plan {
                Some(plan) => self.monitor.offer(plan),
                None => return Ok(Some(Evaluation { cost: evaluation.cost, bounds })),
            }
        }
    }

    fn theories(&mut self) -> &mut [Box<dyn Theory>] {
        &mut self.panel.theories
    }
}
