//! Bounding constraints with no precedences: more work asks for a capacity than fits before a horizon.
//!
//! Times rise along an order from 0, and a task's demand counts in every stage from its start to its end.
//! So the kept demands, each times its task's least duration, add up to at most the limit times the
//! horizon. That rests on the demands, their tasks and the horizon, and a bound lists them all.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::model::{ConstraintId, Cost, Decimal, Span};
use crate::search::Query;
use crate::theory::{BoundingConstraint, Posted};

/// Demands are also counted as if a capacity had 1, 2, … lanes, up to this many.
const MOST_LANES: i128 = 4;
/// The most partial solutions that a knapsack keeps apart.
const MOST_STATES: usize = 256;

type Horizon = (ConstraintId, Decimal);

struct Work {
    constraint: ConstraintId,
    /// The constraint that makes it last.
    task: ConstraintId,
    amount: i128,
    duration: Decimal,
}

/// Its amounts are positive and within its limit, all in their common unit.
struct Load {
    limit: i128,
    works: Vec<Work>,
}

#[derive(Default)]
pub(crate) struct Overbooking {
    loads: Vec<Load>,
    /// The demands that exceed a capacity by themselves.
    oversized: Vec<BoundingConstraint>,
    horizons: Vec<Horizon>,
}

/// For the span of each task that is always there, its constraint and its least duration.
pub(super) fn least_durations(query: &Query<'_>) -> FxHashMap<Span, (ConstraintId, Decimal)> {
    let tasks = query.problem.tasks().filter(|(_, task)| query.is_hard(task.constraint));
    let mut tasks: Vec<_> = tasks.map(|(_, task)| (task.span, (task.constraint, task.shortest))).collect();
    // Of the tasks that share a span, the last counts.
    tasks.sort_by_key(|&(_, (_, shortest))| shortest);
    tasks.into_iter().collect()
}

impl Overbooking {
    pub fn new(query: &Query<'_>, facts: &[Posted]) -> Self {
        let (durations, mut this) = (least_durations(query), Self::default());
        for capacity in facts.iter().flat_map(|posted| &posted.capacities) {
            let demands = capacity.demands.iter().filter(|demand| demand.amount > Decimal::ZERO);
            let unit = Decimal::common_unit(demands.clone().map(|demand| demand.amount));
            let mut load = Load { limit: capacity.limit.in_units(unit), works: Vec::new() };
            for demand in demands {
                let Some(&(task, duration)) = durations.get(&demand.span) else { continue };
                let (constraint, amount) = (demand.constraint, demand.amount.in_units(unit));
                if amount > load.limit {
                    this.oversized.push(BoundingConstraint::conflict([], [constraint, task]));
                } else {
                    load.works.push(Work { constraint, task, amount, duration });
                }
            }
            this.loads.extend((load.works.len() > 1).then_some(load));
        }
        // A horizon says nothing more once a hard one is as tight.
        this.horizons.extend(facts.iter().flat_map(|posted| &posted.horizons));
        this.horizons.sort_by_key(|&(_, limit)| limit);
        let first_hard = this.horizons.iter().position(|&(id, _)| query.is_hard(id));
        this.horizons.truncate(first_hard.map_or(usize::MAX, |index| index + 1));
        this
    }

    /// The bounds under the query's own horizons.
    pub fn bounds(&self, query: &Query<'_>, stop: &dyn Fn() -> bool) -> Vec<BoundingConstraint> {
        let overbooked = self.horizons.iter().flat_map(|&horizon| self.within(horizon, query, stop));
        self.oversized.iter().cloned().chain(overbooked).collect()
    }

    /// The dearest bound of each capacity that is overbooked under this horizon.
    pub fn within(
        &self,
        horizon: Horizon,
        query: &Query<'_>,
        stop: &dyn Fn() -> bool,
    ) -> Vec<BoundingConstraint> {
        let dearest = |load: &Load| {
            let by_amount = load.bound(load.limit, |amount| amount, horizon, query, stop);
            // An amount takes a lane for each of `lanes + 1` equal shares of the limit that it exceeds.
            // Amounts that fit together exceed fewer shares than there are.
            let by_lanes = (1..=MOST_LANES).filter_map(|lanes| {
                load.bound(lanes, |amount| (amount * (lanes + 1) - 1) / load.limit, horizon, query, stop)
            });
            by_lanes
                .chain(by_amount)
                .min_by_key(|bound| (Reverse(query.cost_of(bound)), bound.constraints().len()))
        };
        self.loads.iter().take_while(|_| !stop()).filter_map(dearest).collect()
    }
}

impl Load {
    /// The demands of one stage have `width`s of at most `limit` together. `None` if all the work fits, or
    /// is too much to add up.
    fn bound(
        &self,
        limit: i128,
        width: impl Fn(i128) -> i128,
        (horizon, time): Horizon,
        query: &Query<'_>,
        stop: &dyn Fn() -> bool,
    ) -> Option<BoundingConstraint> {
        let (mut sizes, mut total, mut constraints) = (BTreeMap::new(), 0i128, vec![horizon]);
        for work in &self.works {
            let size = width(work.amount).checked_mul(work.duration.billionths())?;
            if size > 0 {
                total = total.checked_add(size)?;
                *sizes.entry(work.constraint).or_default() += size;
                constraints.extend([work.constraint, work.task]);
            }
        }
        let excess = total - limit.checked_mul(time.billionths().max(0))?;
        if excess <= 0 {
            return None;
        }
        let softs = sizes.into_iter().filter_map(|(id, size)| Some((query.weight(id)?, size)));
        Some(match least_weight(softs, excess, stop)?.finite() {
            Some(left_out) => {
                let cost = query.weight(horizon).map_or(left_out, |weight| weight.min(left_out));
                BoundingConstraint::conflict([], constraints).costing(cost)
            }
            // The hard demands are too much by themselves.
            None => {
                constraints.retain(|&id| id == horizon || query.weight(id).is_none());
                BoundingConstraint::conflict([], constraints)
            }
        })
    }
}

/// At most the least weight of items whose sizes reach `excess`, and exactly that unless the states
/// overflow. Infinite only if no items do, and `None` if it was stopped.
fn least_weight(
    items: impl Iterator<Item = (Decimal, i128)>,
    excess: i128,
    stop: &dyn Fn() -> bool,
) -> Option<Cost> {
    // The most size for each weight; both rise.
    let mut states = vec![(Decimal::ZERO, 0)];
    for (count, (weight, size)) in items.enumerate() {
        if count % 64 == 63 && stop() {
            return None;
        }
        let taken: Vec<_> =
            states.iter().map(|&(paid, freed)| (paid + weight, excess.min(freed + size))).collect();
        states.extend(taken);
        states.sort_by_key(|&(paid, freed)| (paid, Reverse(freed)));
        states.dedup_by(|dearer, cheaper| dearer.1 <= cheaper.1);
        if states.len() > MOST_STATES {
            // Two neighbours become one that is as good as both. Freeing anything still costs something.
            let merged = states[1..].chunks(2).map(|pair| (pair[0].0, pair[pair.len() - 1].1));
            states = states[..1].iter().copied().chain(merged).collect();
        }
    }
    Some(
        states.last().filter(|&&(_, freed)| freed == excess).map_or(Cost::INFINITE, |&(paid, _)| paid.into()),
    )
}

#[cfg(test)]
mod tests;
