//! A query on the tree: one walk for the least cost, and a second for a time objective.

use super::evaluate::{CostEvaluator, optimal_relaxation, price};
use super::root_order::root_order;
use crate::error::Error;
use crate::model::{ConstraintId, Cost, Decimal, Goal, Order, Problem};
use crate::search::tree::{Evaluation, Evaluator, Mission, Priced, Tree};
use crate::search::{Ending, Monitor, Panel, Query, Search};
use crate::theory::BoundingConstraint;

/// `budget` limits the iterations, and the polls within evaluations.
pub(super) fn run(
    query: &Query<'_>,
    panel: &mut Panel,
    monitor: &Monitor<'_>,
    known: &[BoundingConstraint],
    budget: u64,
) -> Result<Ending, Error> {
    let stop = &monitor.with_patience(budget);
    let mut initial: Vec<BoundingConstraint> = known.to_vec();
    initial
        .extend(panel.post(query, &|| monitor.should_stop())?.into_iter().flat_map(|posted| posted.bounds));
    monitor.count(|stats| stats.bounding_constraints += (initial.len() - known.len()) as u64);
    let uses_costs = monitor.options.search != Search::Cdito;
    if !monitor.cost_is_settled() {
        let incumbent = monitor.incumbent().map_or(Cost::INFINITE, |plan| plan.cost.into());
        let good_enough = match query.goal {
            Goal::Check => query.softs().map(|(_, weight)| Cost::from(weight)).sum(),
            _ => monitor.lower_bound().rounded().into(),
        };
        let mission =
            Mission { incumbent, good_enough, uses_costs, iteration_limit: budget, tied_with: None };
        let mut tree = Tree::new(
            root_order(query, stop),
            initial.iter().map(|bound| price(query, bound.clone())),
            mission,
        );
        let ending = tree.run(&mut CostEvaluator { query, panel, monitor, stop }, monitor)?;
        monitor.raise_lower_bound(tree.global_estimate().finite().unwrap_or_default().into());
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
    let incumbent = (plan.cost + Decimal::EPSILON).into();
    let mission = Mission {
        incumbent,
        good_enough: Cost::ZERO,
        uses_costs,
        iteration_limit: budget,
        tied_with: Some(plan.cost.into()),
    };
    let mut tree =
        Tree::new(plan.order.clone(), initial.into_iter().map(|bound| price(query, bound)), mission);
    let mut evaluator = DeadlineEvaluator { query, problem: query.problem.clone(), panel, monitor, stop };
    let ending = tree.run(&mut evaluator, monitor);
    // What rests on the deadline must not outlive this query.
    panel.learned.retain(|(_, bound)| bound.constraints().iter().all(|id| id.index() < query.present.len()));
    ending
}

/// Prices orders under one more hard constraint: finish before the incumbent does. The deadline only
/// tightens, so whatever refuted an earlier order still does, and one walk is enough.
struct DeadlineEvaluator<'a, 'm> {
    query: &'a Query<'a>,
    /// A copy, to hold the deadline.
    problem: Problem,
    panel: &'a mut Panel,
    monitor: &'a Monitor<'m>,
    stop: &'a dyn Fn() -> bool,
}

impl DeadlineEvaluator<'_, '_> {
    fn tighten(&mut self) {
        let goal = self.query.goal;
        let limit = self.monitor.incumbent().and_then(|plan| plan.objective(goal)).unwrap_or_default()
            - Decimal::EPSILON;
        let deadline = goal.deadline(limit);
        match ConstraintId::new(self.query.present.len()) {
            id if self.problem.is_live(id) => *self.problem.constraint_mut(id) = deadline,
            _ => _ = self.problem.push_constraint(deadline),
        }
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
            self.tighten();
            let mut query = Query { problem: &self.problem, ..self.query.clone() };
            query.present.push(true);
            query.weights.push(None);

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
}
