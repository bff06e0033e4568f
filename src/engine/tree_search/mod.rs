//! A query on the tree: one search for the least cost, and a second for a time objective.

mod deadline;

use self::deadline::{Deadline, DeadlineEvaluator};

use super::evaluate::{CostEvaluator, price};
use super::root_order::root_order;
use crate::error::Error;
use crate::model::{Cost, Decimal, Goal, Order};
use crate::search::tree::{Greedy, Limits, Mission, Overbooking, Restarts, Tree};
use crate::search::{Addition, Ending, Monitor, Panel, Query, Search};
use crate::theory::{BoundingConstraint, Posted};

/// `budget` limits the iterations of each search, and the polls within evaluations.
pub(super) fn run(
    query: &Query<'_>,
    panel: &mut Panel,
    monitor: &Monitor<'_>,
    known: &[BoundingConstraint],
    budget: u64,
) -> Result<Ending, Error> {
    let limits = Limits { monitor, steps: budget, stop: &monitor.with_patience(budget) };
    let facts = panel.post(query, &|| monitor.should_stop())?;
    let mut search = TreeSearch::new(query, &facts, known, monitor);
    let ending = loop {
        let ending = search.advance(panel, limits)?;
        if ending == Ending::Exhausted
            || search.tree().is_some_and(|tree| tree.steps >= budget)
            || (limits.stop)()
        {
            break ending;
        }
    };
    // What rests on the deadline must not outlive this query.
    panel.learned.retain(|(_, bound)| bound.constraints().iter().all(|id| id.index() < query.present.len()));
    Ok(ending)
}

/// Both searches.
struct TreeSearch<'a> {
    query: &'a Query<'a>,
    /// The paper's `InitBC`.
    initial: Vec<BoundingConstraint>,
    overbooking: Overbooking,
    greedy: Greedy<'a>,
    for_cost: Option<Restarts>,
    for_time: Option<(Restarts, Deadline)>,
}

impl<'a> TreeSearch<'a> {
    fn new(
        query: &'a Query<'a>,
        facts: &'a [Posted],
        known: &[BoundingConstraint],
        monitor: &Monitor<'_>,
    ) -> Self {
        let counted = if monitor.options.adds(Addition::CapacityBounds) { facts } else { &[] };
        let (overbooking, mut initial) = (Overbooking::new(query, counted), known.to_vec());
        initial.extend(facts.iter().flat_map(|posted| posted.bounds.iter().cloned()));
        initial.extend(overbooking.bounds(query, &|| monitor.should_stop()));
        monitor.count(|stats| stats.bounding_constraints += (initial.len() - known.len()) as u64);
        Self {
            query,
            initial,
            overbooking,
            greedy: Greedy::new(query, facts),
            for_cost: None,
            for_time: None,
        }
    }

    /// The one that is being searched.
    fn tree(&self) -> Option<&Tree> {
        let for_time = self.for_time.as_ref().map(|(restarts, _)| restarts);
        for_time.or(self.for_cost.as_ref()).map(|restarts| &restarts.tree)
    }

    fn advance(&mut self, panel: &mut Panel, limits: Limits<'_, '_>) -> Result<Ending, Error> {
        let monitor = limits.monitor;
        if !monitor.cost_is_settled() {
            if self.lower_cost(panel, limits)? == Ending::Stopped && !monitor.cost_is_settled() {
                return Ok(Ending::Stopped);
            } else if self.query.goal != Goal::Check {
                monitor.settle_cost();
            }
        }
        self.lower_time(panel, limits)
    }

    fn lower_cost(&mut self, panel: &mut Panel, limits: Limits<'_, '_>) -> Result<Ending, Error> {
        let (query, Limits { monitor, stop, .. }) = (self.query, limits);
        let raise_lower_bound = |tree: &Tree| {
            monitor.bound_cheaper_plans(tree.global_estimate().finite().unwrap_or_default().into())
        };
        let restarts = self.for_cost.get_or_insert_with(|| {
            let initial = self.initial.iter().map(|bound| price(query, bound.clone()));
            let tree = Tree::new(initial, mission(monitor));
            raise_lower_bound(&tree);
            let root = match monitor.options.adds(Addition::TimedRoot) {
                true => root_order(query, stop),
                false => Order::as_declared(query.event_count()),
            };
            Restarts::new(tree, root, monitor.options.seed)
        });
        let mission = &mut restarts.tree.mission;
        mission.incumbent = monitor.incumbent().map_or(Cost::INFINITE, |plan| plan.cost.into());
        mission.good_enough = match query.goal {
            Goal::Check => query.softs().map(|(_, weight)| Cost::from(weight)).sum(),
            _ => monitor.lower_bound().rounded().into(),
        };
        let known = restarts.tree.size();
        let ending =
            restarts.advance(&mut CostEvaluator { query, panel, monitor, stop }, &mut self.greedy, limits)?;
        if restarts.tree.size() > known {
            raise_lower_bound(&restarts.tree);
        }
        Ok(ending)
    }

    /// Among the plans of the least cost, which is settled.
    fn lower_time(&mut self, panel: &mut Panel, limits: Limits<'_, '_>) -> Result<Ending, Error> {
        let (query, overbooking, Limits { monitor, stop, .. }) = (self.query, &self.overbooking, limits);
        let Some(plan) = monitor.incumbent().filter(|plan| plan.objective(query.goal) > Some(Decimal::ZERO))
        else {
            return Ok(Ending::Exhausted);
        };
        let (restarts, deadline) = self.for_time.get_or_insert_with(|| {
            let initial = self.initial.iter().chain(panel.learned.iter().map(|(_, bound)| bound));
            let (incumbent, tied_with) = ((plan.cost + Decimal::EPSILON).into(), Some(plan.cost.into()));
            let mission = Mission { incumbent, tied_with, ..mission(monitor) };
            let tree = Tree::new(initial.map(|bound| price(query, bound.clone())), mission);
            let deadline = Deadline { problem: query.problem.clone(), counted_limit: None };
            (Restarts::new(tree, plan.order.clone(), monitor.options.seed), deadline)
        });
        let evaluator = &mut DeadlineEvaluator { query, deadline, overbooking, panel, monitor, stop };
        restarts.advance(evaluator, &mut self.greedy, limits)
    }
}

/// Before anything is known.
fn mission(monitor: &Monitor<'_>) -> Mission {
    let uses_costs = monitor.options.search != Search::Cdito;
    Mission { incumbent: Cost::INFINITE, good_enough: Cost::ZERO, uses_costs, tied_with: None }
}
