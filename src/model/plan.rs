//! Plans, and what each theory adds to them.

use std::sync::Arc;

use super::{Constraint, ConstraintId, Decimal, EventId, Gap, Order, Part};

/// What a query asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Goal {
    /// Any plan that keeps the hard constraints.
    Check,
    /// A plan of least cost.
    Cost,
    /// Least cost, then the earliest last event.
    Makespan,
    /// Least cost, then the earliest time for this event.
    Event(EventId),
}

impl Goal {
    /// The hard constraint that its event, or else every event, is at or before `limit`.
    pub(crate) fn deadline(self, limit: Decimal) -> Constraint {
        Constraint::hard(match self {
            Self::Event(event) => Gap::at(event).at_most(limit).into(),
            _ => Part::Horizon(limit),
        })
    }
}

/// One value in a [`Witness`]. Outputs show ids by their names.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Datum {
    /// An event.
    Event(EventId),
    /// A constraint.
    Constraint(ConstraintId),
    /// An exact number.
    Number(Decimal),
    /// A name or other text.
    Text(Arc<str>),
    /// Several values.
    List(Vec<Datum>),
}

/// One row of a [`Witness`]: values under their column names.
pub type Record = Vec<(&'static str, Datum)>;

/// A theory's share of a plan, such as the routes: a table in text, an array of objects in JSON.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Witness {
    /// The table's heading and its JSON key; empty if the theory adds nothing.
    pub key: &'static str,
    /// The rows.
    pub records: Vec<Record>,
}

impl Witness {
    /// A table named `key`.
    pub fn new(key: &'static str, records: Vec<Record>) -> Self {
        Self { key, records }
    }

    /// The witness of a theory that adds nothing to the plan.
    pub fn none() -> Self {
        Self::default()
    }
}

/// An order, a time for each event, the relaxed constraints and the theories' witnesses.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Plan {
    /// The strict total order of all events.
    pub order: Order,
    /// The time of each event, by [`EventId::index`].
    pub times: Vec<Decimal>,
    /// The soft constraints given up, in the order of their declaration.
    pub relaxed: Vec<ConstraintId>,
    /// The sum of their weights.
    pub cost: Decimal,
    /// What the theories add.
    pub witnesses: Vec<Witness>,
}

impl Plan {
    /// A plan from elsewhere, to hand to [`Solver::verify`](crate::Solver::verify).
    pub fn new(order: Order, times: Vec<Decimal>, mut relaxed: Vec<ConstraintId>, cost: Decimal) -> Self {
        relaxed.sort_unstable();
        relaxed.dedup();
        Self { order, times, relaxed, cost, witnesses: Vec::new() }
    }

    /// The time of one event.
    pub fn time(&self, event: EventId) -> Decimal {
        self.times[event.index()]
    }

    /// The time of the last event; 0 if there is none.
    pub fn makespan(&self) -> Decimal {
        self.order.events().last().map_or(Decimal::ZERO, |&event| self.time(event))
    }

    /// Whether the plan gives this constraint up.
    pub fn relaxes(&self, constraint: ConstraintId) -> bool {
        self.relaxed.binary_search(&constraint).is_ok()
    }

    /// The time that `goal` minimises after the cost, if it has one.
    pub fn objective(&self, goal: Goal) -> Option<Decimal> {
        match goal {
            Goal::Check | Goal::Cost => None,
            Goal::Makespan => Some(self.makespan()),
            Goal::Event(event) => Some(self.time(event)),
        }
    }

    /// The rows of the witness named `key`.
    pub fn records(&self, key: &str) -> &[Record] {
        let witness = self.witnesses.iter().find(|witness| witness.key == key);
        witness.map_or(&[], |witness| &witness.records)
    }
}
