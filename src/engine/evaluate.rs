//! The paper's `g` and `f`, derived from the theories' checks by implicit hitting sets.
//!
//! Relax the cheapest set that pays the known conflicts, ask the theories, and repeat until they
//! agree. Unlike a sum of each theory's own optimum, this pays once for a group that spans theories.

use super::hitting_set::{cheapest, components};
use crate::error::Error;
use crate::model::{ConstraintId, Cost, Decimal, Order, Plan};
use crate::search::tree::{Evaluation, Evaluator, Priced};
use crate::search::{Judgement, Monitor, Panel, Query};
use crate::theories::temporal::{Schedule, required_schedule};
use crate::theory::{BoundingConstraint, Theory};

pub(super) fn price(query: &Query<'_>, bound: BoundingConstraint) -> Priced {
    let softs = bound.constraints().iter().copied().filter(|&id| query.weight(id).is_some()).collect();
    Priced { cost: query.cost_of(&bound), softs, bound }
}

/// The plan of this order and relaxation, or what the theories have against it.
#[expect(clippy::large_enum_variant, reason = "it is matched at once, never stored")]
pub(super) enum Attempt {
    Plan(Plan),
    Refused(Vec<BoundingConstraint>),
    Interrupted,
}

pub(super) fn attempt(
    query: &Query<'_>,
    panel: &mut Panel,
    order: &Order,
    relaxed: &[ConstraintId],
    stop: &dyn Fn() -> bool,
) -> Result<Attempt, Error> {
    attempt_with(query, panel, order, &query.keeping_all_but(relaxed), &[], stop)
}

/// As [`attempt`], with what is kept by constraint and piece, and the options by choice.
pub(super) fn attempt_with(
    query: &Query<'_>,
    panel: &mut Panel,
    order: &Order,
    kept: &[bool],
    choices: &[usize],
    stop: &dyn Fn() -> bool,
) -> Result<Attempt, Error> {
    let candidate = query.candidate(order, kept, stop);
    let (mut judgement, mut times) = (panel.check(&candidate, |_| false)?, None);
    loop {
        match (judgement, times) {
            (Judgement::Refused(bounds), _) => return Ok(Attempt::Refused(bounds)),
            (Judgement::Interrupted, _) => return Ok(Attempt::Interrupted),
            (Judgement::Accepted(witnesses), Some(times)) => {
                return Ok(Attempt::Plan(query.plan(order.clone(), times, kept, choices, witnesses)));
            }
            (so_far, _) => match required_schedule(&candidate, &panel.requirements) {
                Schedule::Times(found) if panel.needs_times() => {
                    judgement = panel.check(&candidate.timed(&found), |_| false)?;
                    times = Some(found);
                }
                Schedule::Times(found) => (judgement, times) = (so_far, Some(found)),
                Schedule::Conflict { bound, .. } => return Ok(Attempt::Refused(vec![bound])),
                Schedule::Interrupted => return Ok(Attempt::Interrupted),
            },
        }
    }
}

/// Prices an order. With the result comes its best plan, if that is cheaper than `incumbent`.
pub(super) fn optimal_relaxation(
    query: &Query<'_>,
    panel: &mut Panel,
    order: &Order,
    manifested: &[&Priced],
    incumbent: Cost,
    stop: &dyn Fn() -> bool,
) -> Result<Option<(Evaluation, Option<Plan>)>, Error> {
    let mut cores: Vec<Priced> =
        manifested.iter().filter(|p| p.bound.least_cost().is_none()).map(|&p| p.clone()).collect();
    let known = cores.len();
    // Hard conflicts prune most, so look for them before any soft constraint hides them.
    let all_softs: Vec<ConstraintId> = query.softs().map(|(id, _)| id).collect();
    let mut refusals = match attempt(query, panel, order, &all_softs, stop)? {
        Attempt::Refused(bounds) => bounds,
        Attempt::Plan(_) => Vec::new(),
        Attempt::Interrupted => return Ok(None),
    };
    loop {
        cores.extend(refusals.into_iter().map(|bound| price(query, bound)));
        if cores.iter().any(|core| core.cost.finite().is_none()) {
            return Ok(Some((Evaluation { cost: Cost::INFINITE, bounds: cores.split_off(known) }, None)));
        }
        let (mut cost, mut relaxed, mut bounds) = (Decimal::ZERO, Vec::new(), Vec::new());
        for group in components(&cores) {
            let Some((paid, set)) = cheapest(&group, &|id| query.weight(id).unwrap_or_default(), stop) else {
                return Ok(None);
            };
            cost += paid;
            relaxed.extend(set);
            if group.iter().all(|core| core.cost < paid.into()) {
                bounds.push(price(query, merged(&group, paid)));
            }
        }
        let mut plan = None;
        if Cost::from(cost) < incumbent {
            match attempt(query, panel, order, &relaxed, stop)? {
                Attempt::Plan(found) => plan = Some(found),
                Attempt::Refused(found) => {
                    refusals = found;
                    continue;
                }
                Attempt::Interrupted => return Ok(None),
            }
        }
        bounds.splice(..0, cores.split_off(known));
        return Ok(Some((Evaluation { cost: cost.into(), bounds }, plan)));
    }
}

/// Conflicts that share soft constraints as one bounding constraint, like the paper's θ6.
fn merged(group: &[&Priced], cost: Decimal) -> BoundingConstraint {
    let precedences = group.iter().flat_map(|core| core.bound.precedences()).copied();
    BoundingConstraint::conflict(precedences, group.iter().flat_map(|core| core.bound.constraints()).copied())
        .costing(cost)
}

/// `g` and `f` for the least cost.
pub(super) struct CostEvaluator<'a, 'm> {
    pub query: &'a Query<'a>,
    pub panel: &'a mut Panel,
    pub monitor: &'a Monitor<'m>,
    pub stop: &'a dyn Fn() -> bool,
}

impl Evaluator for CostEvaluator<'_, '_> {
    fn evaluate(
        &mut self,
        order: &Order,
        manifested: &[&Priced],
        incumbent: Cost,
    ) -> Result<Option<Evaluation>, Error> {
        let result = optimal_relaxation(self.query, self.panel, order, manifested, incumbent, self.stop)?;
        Ok(result.map(|(evaluation, plan)| {
            plan.into_iter().for_each(|plan| self.monitor.offer(plan));
            evaluation
        }))
    }

    fn theories(&mut self) -> &mut [Box<dyn Theory>] {
        &mut self.panel.theories
    }

    fn adopt(&mut self, order: &Order, relaxed: &[ConstraintId]) -> Result<Cost, Error> {
        let Attempt::Plan(plan) = attempt(self.query, self.panel, order, relaxed, self.stop)? else {
            return Ok(Cost::INFINITE);
        };
        let cost = plan.cost.into();
        self.monitor.offer(plan);
        Ok(cost)
    }
}
