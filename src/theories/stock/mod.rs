//! Stocks: levels that events raise and lower, and that are never below 0.

mod shortfalls;
mod statements;
mod store;

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

pub use statements::{Give, Stock, Take};
pub(crate) use store::Store;
use store::{Delivery, Withdrawal};

use crate::model::{ConstraintId, Decimal, Plan, Problem, Statement, Witness};
use crate::theory::{
    BoundingConstraint, Candidate, Facts, Level, Remark, StatementError, StatementSpec, Theory, Verdict,
};

#[derive(Default)]
pub(crate) struct Stocks {
    stores: Vec<Store>,
    by_name: FxHashMap<String, usize>,
}

impl Stocks {
    fn record(&mut self, statement: &Statement, owner: Option<ConstraintId>) -> Result<(), StatementError> {
        if statement.keyword() == "stock" {
            let store = Store::declared(statement)?;
            self.by_name.insert(store.name.clone(), self.stores.len());
            self.stores.push(store);
            return Ok(());
        }
        let unknown = || StatementError::at("stock", "the built-in `stock` did not declare this");
        let store = &mut self.stores[*self.by_name.get(statement.name("stock")?).ok_or_else(unknown)?];
        let amount = statement.quantity("amount")?;
        match owner {
            Some(constraint) => {
                store.takes.push(Withdrawal { constraint, at: statement.event("at").ok(), amount })
            }
            None => store.gives.push(Delivery { at: statement.event("at")?, amount }),
        }
        Ok(())
    }
}

impl Theory for Stocks {
    fn name(&self) -> &'static str {
        "stock"
    }

    fn statements(&self) -> Vec<StatementSpec> {
        statements::specs()
    }

    fn read(
        &mut self,
        statement: &Statement,
        owner: Option<ConstraintId>,
        _: &Problem,
    ) -> Result<(), StatementError> {
        self.record(statement, owner)
    }

    fn check(&mut self, candidate: &Candidate<'_>) -> Verdict {
        let shortfalls = self.stores.iter().flat_map(|store| shortfalls::find(store, candidate));
        let bounds: Vec<BoundingConstraint> = shortfalls.map(|shortfall| shortfall.bound()).collect();
        if bounds.is_empty() { Verdict::Consistent(Witness::none()) } else { Verdict::Inconsistent(bounds) }
    }

    fn post(&mut self, facts: &mut Facts<'_>) {
        facts.ignore_names();
        for store in self.stores.iter().filter(|store| !store.takes.is_empty()) {
            let mut level = Level::new(store.initial);
            store.gives.iter().for_each(|give| level.give(give.at, give.amount));
            store.takes.iter().for_each(|take| level.take(take.constraint, take.at, take.amount));
            facts.level(level);
        }
    }

    fn forget(&mut self, first: ConstraintId) -> bool {
        for store in &mut self.stores {
            store.takes.truncate(store.takes.partition_point(|take| take.constraint < first));
        }
        true
    }

    fn explain(&mut self, bound: &BoundingConstraint, candidate: &Candidate<'_>) -> Option<String> {
        self.stores.iter().find_map(|store| {
            let shortfall =
                shortfalls::find(store, candidate).into_iter().find(|each| each.bound() == *bound)?;
            Some(shortfall.reason(store, candidate))
        })
    }

    fn verify(&self, plan: &Plan, candidate: &Candidate<'_>) -> Option<Vec<Remark>> {
        Some(self.stores.iter().filter_map(|store| first_deficit(store, plan, candidate)).collect())
    }

    fn warnings(&mut self, problem: &Problem) -> Vec<Remark> {
        let mut warnings = Vec::new();
        for store in &self.stores {
            let (name, total) = (&store.name, store.total());
            for take in
                store.takes.iter().filter(|take| take.amount > total && problem.is_live(take.constraint))
            {
                let message = format!("this takes {} of {name}, which has only {total} in all", take.amount);
                warnings.push(Remark::new([take.constraint], message));
            }
        }
        warnings
    }
}

/// The definition, with none of the check's code.
fn first_deficit(store: &Store, plan: &Plan, candidate: &Candidate<'_>) -> Option<Remark> {
    let place = |take: &Withdrawal| take.at.map_or(usize::MAX, |event| plan.order.position(event));
    let takes = || store.takes.iter().filter(|take| candidate.keeps(take.constraint));
    let mut changes = BTreeMap::<usize, Decimal>::new();
    store
        .gives
        .iter()
        .for_each(|give| *changes.entry(plan.order.position(give.at)).or_default() += give.amount);
    takes().for_each(|take| *changes.entry(place(take)).or_default() -= take.amount);
    let mut level = store.initial;
    let (position, _) = changes.into_iter().find(|&(_, change)| {
        level += change;
        level < Decimal::ZERO
    })?;
    let event =
        plan.order.events().get(position).map_or("the end", |&event| candidate.problem().event_name(event));
    let blamed = takes().filter(|take| place(take) == position).map(|take| take.constraint);
    Some(Remark::new(blamed, format!("at {event}, {} is {} short", store.name, -level)))
}
