//! One stock with what is given and taken, as data.

use crate::model::{ConstraintId, Decimal, EventId, Problem, Statement};
use crate::theories::is_built_in;
use crate::theory::StatementError;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Delivery {
    pub at: EventId,
    pub amount: Decimal,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Withdrawal {
    /// Its owner, which may be a piece.
    pub constraint: ConstraintId,
    /// `None` is after the last event.
    pub at: Option<EventId>,
    pub amount: Decimal,
}

pub(crate) struct Store {
    pub name: String,
    pub initial: Decimal,
    pub gives: Vec<Delivery>,
    /// By constraint.
    pub takes: Vec<Withdrawal>,
}

impl Store {
    /// The stocks as declared, with their live takes.
    pub fn all(problem: &Problem) -> Vec<Self> {
        let mut stocks = super::Stocks::default();
        let declarations = problem.declarations().iter().map(|statement| (statement, None));
        let constraints =
            problem.owners().flat_map(|(id, each)| each.statements().map(move |s| (s, Some(id))));
        for (statement, owner) in declarations.chain(constraints) {
            if ["stock", "give", "take"].contains(&statement.keyword()) && is_built_in(problem, statement) {
                // The theory has accepted each of them before.
                _ = stocks.record(statement, owner);
            }
        }
        stocks.stores
    }

    pub(super) fn declared(statement: &Statement) -> Result<Self, StatementError> {
        let initial = statement.optional_quantity("initial").unwrap_or_default();
        Ok(Self { name: statement.name("name")?.to_owned(), initial, gives: Vec::new(), takes: Vec::new() })
    }

    /// All that it ever has.
    pub fn total(&self) -> Decimal {
        self.initial + self.gives.iter().map(|give| give.amount).sum()
    }
}
