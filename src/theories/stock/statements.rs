//! The statements about stocks: their shapes, and typed builders.

use crate::model::{Decimal, EventId, Part, Statement};
use crate::theory::{Dimension, Kind, StatementSpec};

pub(super) fn specs() -> Vec<StatementSpec> {
    let amount = || Kind::Quantity(Dimension::Number);
    vec![
        StatementSpec::declaration(
            "stock",
            "Declares a level that events raise and lower, and that is never below 0. It starts at 0 by default.",
        )
        .item("name", Kind::Declares("stock"))
        .optional("initial", amount())
        .never_loosens()
        .example("stock silo initial=10"),
        StatementSpec::declaration("give", "Adds to a stock at an event, before anything is taken there.")
            .item("stock", Kind::Refers("stock"))
            .key("amount", amount())
            .key("at", Kind::Event)
            .example("give silo amount=30 at=mix.end"),
        StatementSpec::constraint(
            "take",
            "Takes from a stock at an event. Without one it takes after the last event, as from a budget.",
        )
        .item("stock", Kind::Refers("stock"))
        .key("amount", amount())
        .optional("at", Kind::Event)
        .example("take silo amount=50 at=pack.start"),
    ]
}

/// A `stock` declaration, for [`Solver::declare`](crate::Solver::declare).
///
/// ```
/// use gcdo::theories::{Give, Stock, Take};
/// use gcdo::{Constraint, Goal, Solver, TaskDuration};
///
/// let mut solver = Solver::new();
/// let mix = solver.add_task("mix", TaskDuration::exactly(4))?;
/// let pack = solver.add_task("pack", TaskDuration::exactly(2))?;
/// let (mixed, packing) = (solver.problem().task(mix).span.end, solver.problem().task(pack).span.start);
/// solver.declare(Stock::new("silo", 10))?;
/// solver.declare(Give::new("silo", 30, mixed))?;
/// solver.add(Constraint::hard(Take::new("silo", 25).at(packing)))?;
///
/// assert_eq!(solver.solve(Goal::Makespan)?.plan.unwrap().makespan(), 6.into());
/// # Ok::<(), gcdo::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Stock(Statement);

impl Stock {
    /// A stock that starts at this level.
    pub fn new(name: &str, initial: impl Into<Decimal>) -> Self {
        Self(Statement::new("stock").with("name", name).with("initial", initial.into()))
    }
}

impl From<Stock> for Statement {
    fn from(stock: Stock) -> Self {
        stock.0
    }
}

/// A `give` declaration, for [`Solver::declare`](crate::Solver::declare).
#[derive(Clone, Debug)]
pub struct Give(Statement);

impl Give {
    /// Adds `amount` to a declared stock at an event.
    pub fn new(stock: &str, amount: impl Into<Decimal>, at: EventId) -> Self {
        Self(Statement::new("give").with("stock", stock).with("amount", amount.into()).with("at", at))
    }
}

impl From<Give> for Statement {
    fn from(give: Give) -> Self {
        give.0
    }
}

/// A `take` constraint.
#[derive(Clone, Debug)]
pub struct Take(Statement);

impl Take {
    /// Takes `amount` from a declared stock after the last event, as from a budget.
    pub fn new(stock: &str, amount: impl Into<Decimal>) -> Self {
        Self(Statement::new("take").with("stock", stock).with("amount", amount.into()))
    }

    /// Takes it at this event instead.
    pub fn at(self, event: EventId) -> Self {
        Self(self.0.with("at", event))
    }
}

impl From<Take> for Part {
    fn from(take: Take) -> Self {
        take.0.into()
    }
}
