//! Looks for a plan that refutes a posted capacity or level.

use super::Failure;
use super::table::{Table, subsets};
use crate::model::{ConstraintId, Decimal, EventId, Order};
use crate::theory::Demand;

/// Between two events, of which `None` is an open side, the demands add up to no more than the limit.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Load {
    /// What the theory posted it as.
    pub called: &'static str,
    pub limit: Decimal,
    pub demands: Vec<Demand>,
    pub between: [Option<EventId>; 2],
    /// It holds while this is kept.
    pub constraint: Option<ConstraintId>,
}

impl Load {
    pub fn hold(&self, table: &Table<'_>, theory: usize) -> Result<(), Failure> {
        let condition = table.set_of(self.constraint);
        for set in subsets(table.set_of(self.demands.iter().map(|demand| demand.constraint))) {
            let set = set | condition;
            let kept = || self.demands.iter().filter(|demand| table.set_of([demand.constraint]) & set != 0);
            for (index, order) in table.plans(set) {
                let [first, last] = self.between.map(|side| side.map(|event| order.position(event)));
                let load = |stage: usize| -> Decimal {
                    kept()
                        .filter(|each| order.stages(each.span).contains(&stage))
                        .map(|each| each.amount)
                        .sum()
                };
                let stages = first.unwrap_or(0)..last.unwrap_or(order.events().len());
                if let Some(peak) = stages.map(load).find(|load| *load > self.limit) {
                    let Self { called, limit, .. } = self;
                    let claim = format!(
                        "`post` states a {called} {limit}, but the theories accept a load of {peak} in"
                    );
                    return Err(table.refuted(theory, &claim, index, set));
                }
            }
        }
        Ok(())
    }
}

/// A level that is never below 0.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Balance {
    pub initial: Decimal,
    pub gives: Vec<(EventId, Decimal)>,
    pub takes: Vec<(ConstraintId, Option<EventId>, Decimal)>,
}

impl Balance {
    pub fn hold(&self, table: &Table<'_>, theory: usize) -> Result<(), Failure> {
        for set in subsets(table.set_of(self.takes.iter().map(|(id, ..)| *id))) {
            let takes = || self.takes.iter().filter(|(id, ..)| table.set_of([*id]) & set != 0);
            let level = |order: &Order, place: usize| {
                let has_come =
                    |at: Option<EventId>| at.map_or(order.events().len(), |at| order.position(at)) <= place;
                let given =
                    self.gives.iter().filter(|(at, _)| has_come(Some(*at))).map(|(_, amount)| *amount);
                let taken = takes().filter(|(_, at, _)| has_come(*at)).map(|(.., amount)| -*amount);
                self.initial + given.chain(taken).sum()
            };
            for (index, order) in table.plans(set) {
                let mut levels = (0..=order.events().len()).map(|place| level(order, place));
                if let Some(low) = levels.find(|level| *level < Decimal::ZERO) {
                    let claim = format!("`post` states a level, but the theories let it fall to {low} in");
                    return Err(table.refuted(theory, &claim, index, set));
                }
            }
        }
        Ok(())
    }
}
