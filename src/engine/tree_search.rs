//! A query on the tree: one search for the least cost, and a second for a time objective.

use super::evaluate::{CostEvaluator, optimal_relaxation, price};
use super::root_order::root_order;
use crate::error::Error;
use crate::model::{ConstraintId, Cost, Decimal, Goal, Order, Problem};
use crate::search::tree::{
    Evaluation, Evaluator, Greedy, Limits, Mission, Overbooking, Priced, Restarts, Tree,
};
use crate::search::{Addition, Ending, Monitor, Panel, Query, Search};
use crate::theory::{BoundingConstraint, Theory};

/// `budget` limits the iterations, and the polls within evaluations.
pub(super) fn run(
    query: &Query<'_>,
    panel: &mut Panel,
    monitor: &Monitor<'_>,
    known: &[BoundingConstraint],
    budget: u64,
) -> Result<Ending, Error> {
    let (stop, is_late) = (&monitor.with_patience(budget), &|| monitor.should_stop());
    let facts = panel.post(query, is_late)?;
    let counted = if monitor.options.adds(Addition::CapacityBounds) { &facts[..] } else { &[] };
    let overbooking = Overbooking::new(query, counted);
    let mut initial: Vec<BoundingConstraint> = known.to_vec();
    initial.extend(facts.iter().flat_map(|posted| posted.bounds.iter().cloned()));
    initial.extend(overbooking.bounds(query, is_late));
    monitor.count(|stats| stats.bounding_constraints += (initial.len() - known.len()) as u64);
    let uses_costs = monitor.options.search != Search::Cdito;
    let limits = Limits { monitor, steps: budget, stop };
    let greedy = &mut Greedy::new(query, &facts);
    if !monitor.cost_is_settled() {
        let incumbent = monitor.incumbent().map_or(Cost::INFINITE, |plan| plan.cost.into());
        let mission = Mission { incumbent, good_enough: Cost::ZERO, uses_costs, tied_with: None };
        let mut tree = Tree::new(initial.iter().map(|bound| price(query, bound.clone())), mission);
        let raise_lower_bound = |tree: &Tree| {
            monitor.raise_lower_bound(tree.global_estimate().finite().unwrap_or_default().into())
        };
        raise_lower_bound(&tree);
        tree.mission.good_enough = match query.goal {
            Goal::Check => query.softs().map(|(_, weight)| Cost::from(weight)).sum(),
            _ => monitor.lower_bound().rounded().into(),
        };
        let evaluator = &mut CostEvaluator { query, panel, monitor, stop };
        let root = match monitor.options.adds(Addition::TimedRoot) {
            true => root_order(query, stop),
            false => Order::as_declared(query.event_count()),
        };
        let ending = Restarts { tree: &mut tree, evaluator, greedy, limits }.search(root)?;
        raise_lower_bound(&tree);
        if ending == Ending::Stopped && !monitor.cost_is_settled() {
            return Ok(Ending::Stopped);
        } else if query.goal != Goal::Check {
            monitor.settle_cost();
        }
    }
    let Some(plan) = monitor.incumbent().filter(|plan| plan.objective(query.goal) > Some(Decimal::ZERO))
    else {
        return Ok(Ending::Exhausted);
    };
    initial.extend(panel.learned.iter().map(|(_, bound)| bound.clone()));
    let (incumbent, tied_with) = ((plan.cost + Decimal::EPSILON).into(), Some(plan.cost.into()));
    let mission = Mission { incumbent, good_enough: Cost::ZERO, uses_costs, tied_with };
    let mut tree = Tree::new(initial.into_iter().map(|bound| price(query, bound)), mission);
    let problem = query.problem.clone();
    let evaluator =
        &mut DeadlineEvaluator { query, problem, overbooking, counted_limit: None, panel, monitor, stop };
    let ending = Restarts { tree: &mut tree, evaluator, greedy, limits }.search(plan.order.clone());
    // What rests on the deadline must not outlive this query.
    panel.learned.retain(|(_, bound)| bound.constraints().iter().all(|id| id.index() < query.present.len()));
    ending
}

/// Prices orders under one more hard constraint: finish before the incumbent does. The deadline only
/// tightens, so whatever refuted an earlier order still does, and one search is enough.
struct DeadlineEvaluator<'a, 'm> {
    query: &'a Query<'a>,
    /// A copy, to hold the deadline.
    problem: Problem,
    overbooking: Overbooking,
    /// The last deadline that the capacities were held against.
    counted_limit: Option<Decimal>,
    panel: &'a mut Panel,
    monitor: &'a Monitor<'m>,
    stop: &'a dyn Fn() -> bool,
}

impl DeadlineEvaluator<'_, '_> {
    fn tighten(&mut self) -> Decimal {
        let goal = self.query.goal;
        let limit = self.monitor.incumbent().and_then(|plan| plan.objective(goal)).unwrap_or_default()
            - Decimal::EPSILON;
        let deadline = goal.deadline(limit);
        match ConstraintId::new(self.query.present.len()) {
            id if self.problem.is_live(id) => *self.problem.constraint_mut(id) = deadline,
            _ => _ = self.problem.push_constraint(deadline),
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
            let mut query = Query { problem: &self.problem, ..self.query.clone() };
            query.present.push(true);
            query.weights.push(None);
            if query.goal == Goal::Makespan && self.counted_limit.replace(limit) != Some(limit) {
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
