//! Renewable resources: in each stage, the amounts in use add up to no more than is there, and
//! between two uses lies the time that a changeover takes.

mod calendar;
mod changeovers;
mod overloads;
mod pool;
mod reasons;
mod statements;
mod verify;
mod warnings;
mod wishes;

use rustc_hash::FxHashMap;

pub(crate) use calendar::Window;
use pool::Pool;
pub use statements::{Resource, Setup, Use};

use crate::model::{ConstraintId, Plan, Problem, Statement, Witness};
use crate::theory::{
    BoundingConstraint, Candidate, Facts, Remark, StatementError, StatementSpec, Theory, Verdict,
};

#[derive(Default)]
pub(crate) struct Resources {
    pools: Vec<Pool>,
    by_name: FxHashMap<String, usize>,
}

impl Resources {
    fn declare(&mut self, statement: &Statement, problem: &Problem) -> Result<(), StatementError> {
        let name = statement.name("name")?;
        if let Some(&known) = self.by_name.get(name) {
            return self.pools[known].read_window(statement, problem);
        }
        let mut pool = Pool::new(name);
        pool.read_window(statement, problem)?;
        self.by_name.insert(name.to_owned(), self.pools.len());
        self.pools.push(pool);
        Ok(())
    }

    fn with_changeovers(&self) -> impl Iterator<Item = &Pool> {
        self.pools.iter().filter(|pool| !pool.changeovers.is_empty())
    }
}

impl Theory for Resources {
    fn name(&self) -> &'static str {
        "resource"
    }

    fn statements(&self) -> Vec<StatementSpec> {
        statements::specs()
    }

    fn read(
        &mut self,
        statement: &Statement,
        owner: Option<ConstraintId>,
        problem: &Problem,
    ) -> Result<(), StatementError> {
        let Some(owner) = owner else { return self.declare(statement, problem) };
        let unknown = || StatementError::at("resource", "no such resource");
        let pool = &mut self.pools[*self.by_name.get(statement.name("resource")?).ok_or_else(unknown)?];
        match statement.keyword() {
            "use" => pool.read_use(statement, owner, problem),
            "close" => pool.read_closure(statement, owner, problem),
            _ => pool.read_setup(statement, owner, problem),
        }
    }

    fn needs_times(&self) -> bool {
        self.with_changeovers().next().is_some()
    }

    fn check(&mut self, candidate: &Candidate<'_>) -> Verdict {
        let Some(overloads) = overloads::find(&self.pools, candidate) else { return Verdict::Interrupted };
        if !overloads.is_empty() {
            return Verdict::Inconsistent(overloads.into_iter().map(|overload| overload.bound).collect());
        }
        let missed: Vec<_> = (self.with_changeovers())
            .filter_map(|pool| Some(pool.changeovers.missed(&pool.demands, candidate, candidate.times()?)))
            .flatten()
            .collect();
        if missed.is_empty() { Verdict::Consistent(Witness::none()) } else { Verdict::Mistimed(missed) }
    }

    fn post(&mut self, facts: &mut Facts<'_>) {
        // A use's kind is its task's name, unless it has another.
        if !self.needs_times() {
            facts.ignore_names();
        }
        for pool in self.pools.iter().filter(|pool| !pool.demands.is_empty()) {
            facts.supply(pool.supply(facts.problem()));
        }
    }

    fn forget(&mut self, first: ConstraintId) -> bool {
        self.pools.iter_mut().for_each(|pool| pool.forget(first));
        true
    }

    fn explain(&mut self, bound: &BoundingConstraint, candidate: &Candidate<'_>) -> Option<String> {
        let overload =
            overloads::find(&self.pools, candidate)?.into_iter().find(|each| each.bound == *bound)?;
        Some(reasons::of_overload(&overload, candidate.problem()))
    }

    fn verify(&self, plan: &Plan, candidate: &Candidate<'_>) -> Option<Vec<Remark>> {
        Some(self.pools.iter().flat_map(|pool| verify::violations(pool, plan, candidate)).collect())
    }

    fn warnings(&mut self, problem: &Problem) -> Vec<Remark> {
        warnings::of(&self.pools, problem)
    }
}
