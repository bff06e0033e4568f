//! Looks for a plan that refutes each posted fact.

use rustc_hash::FxHashSet;

use super::bounds::{Claims, Method};
use super::gaps::{Limit, TimeClaim};
use super::supplies::{Balance, Load};
use super::table::Table;
use super::timing::Bench;
use super::{Failure, completeness};
use crate::error::Error;
use crate::model::{ConstraintId, Decimal, Gap, Goal, Precedence, Problem};
use crate::search::Query;
use crate::theory::{Capacity, Demand, Level, Posted};

#[derive(Clone, PartialEq, Eq, Hash)]
enum Fact {
    Load(Load),
    Balance(Balance),
    Times(TimeClaim),
}

/// The different facts, each with its theory, in the order in which they were posted.
#[derive(Default)]
pub(super) struct Facts {
    known: FxHashSet<(usize, Fact)>,
    facts: Vec<(usize, Fact)>,
    /// What the theories posted that promise to be complete.
    complete: Vec<(usize, Posted)>,
    /// By theory: whether it promises to ignore names.
    pub ignores_names: Vec<bool>,
}

impl Facts {
    /// Bounding constraints go to `claims`.
    pub fn gather(table: &Table<'_>, bench: &mut Bench, claims: &mut Claims) -> Result<Self, Failure> {
        let mut all = Self::default();
        // `explain` leaves constraints out, and a theory may then post other facts.
        for absent in [None].into_iter().chain(table.problem.constraints().map(|(id, _)| Some(id))) {
            let mut query = Query::new(table.problem, Goal::Cost);
            if let Some(id) = absent {
                query.set_present(id, false);
                query.weights[id.index()] = None;
            }
            for (theory, posted) in bench.panel.post(&query, &|| false)?.into_iter().enumerate() {
                posted.bounds.iter().for_each(|bound| claims.add(theory, Method::Post, bound.clone()));
                let facts = facts(&posted, table.problem).into_iter().map(|fact| (theory, fact));
                all.facts.extend(facts.filter(|fact| all.known.insert(fact.clone())));
                all.ignores_names.extend(absent.is_none().then_some(posted.ignores_names));
                if posted.watches_partial_orders && absent.is_none() {
                    claims.propagate(table, &mut bench.panel, theory)?;
                }
                if posted.complete && absent.is_none() {
                    all.complete.push((theory, posted));
                }
            }
        }
        Ok(all)
    }

    /// The theory of each fact and of each promise.
    pub fn theories(&self) -> impl Iterator<Item = usize> {
        self.facts.iter().map(|(theory, _)| *theory).chain(self.complete.iter().map(|(theory, _)| *theory))
    }

    pub fn hold(&self, table: &Table<'_>, bench: &mut Bench) -> Result<(), Failure> {
        self.facts.iter().try_for_each(|(theory, fact)| match fact {
            Fact::Load(load) => load.hold(table, *theory),
            Fact::Balance(balance) => balance.hold(table, *theory),
            Fact::Times(claim) => claim.hold(table, bench, *theory),
        })
    }

    pub fn hold_promises(&self, table: &Table<'_>, bench: &Bench) -> Result<(), Failure> {
        for (theory, posted) in &self.complete {
            completeness::hold(table, *theory, posted)?;
            if bench.returned.iter().any(|(other, _)| other == theory) {
                let fault = "it promises to be complete, so that a search may skip `check`, yet answers `Mistimed` there";
                return Err(
                    Error::FaultyTheory { theory: table.name(*theory), fault: fault.to_owned() }.into()
                );
            }
        }
        Ok(())
    }
}

fn facts(posted: &Posted, problem: &Problem) -> Vec<Fact> {
    let timed = |said, id: ConstraintId, limit| {
        Fact::Times(TimeClaim { said, constraints: vec![id], precedences: Vec::new(), limit })
    };
    let gaps = posted.disjunctions.iter().map(|(id, range)| {
        let said = "a posted gap must be redundant, or else be a `Requirement`: `post` states a gap";
        timed(said, *id, Limit::AnyGap(posted.gaps[range.clone()].to_vec()))
    });
    let horizons = posted
        .horizons
        .iter()
        .map(|&(id, limit)| timed("`post` states a horizon", id, Limit::Horizon(limit)));
    let levels = posted.levels.iter().cloned().map(|Level { initial, gives, takes }| Balance {
        initial,
        gives,
        takes,
    });
    let loads = posted.capacities.iter().flat_map(|capacity| loads(capacity, problem)).map(Fact::Load);
    let changeovers = posted.capacities.iter().flat_map(changeovers).map(Fact::Times);
    loads.chain(changeovers).chain(levels.map(Fact::Balance)).chain(gaps).chain(horizons).collect()
}

fn loads(capacity: &Capacity, problem: &Problem) -> Vec<Load> {
    let load = |called, limit, between, constraint| Load {
        called,
        limit,
        demands: capacity.demands.clone(),
        between,
        constraint,
    };
    let dips = capacity.dips.iter().map(|dip| {
        load("dip to", dip.left, [dip.from, dip.to].map(|time| problem.moment_at(time?)), dip.constraint)
    });
    let closures = (capacity.closures.iter()).map(|&(id, span)| {
        load("closure, which leaves", Decimal::ZERO, [Some(span.start), Some(span.end)], Some(id))
    });
    [load("capacity of", capacity.limit, [None, None], None)]
        .into_iter()
        .chain(dips)
        .chain(closures)
        .collect()
}

/// One for each changeover and each pair of demands that it separates.
fn changeovers(capacity: &Capacity) -> Vec<TimeClaim> {
    let (demands, mut claims) = (&capacity.demands, Vec::new());
    let pairs = (0..demands.len()).flat_map(|first| (0..demands.len()).map(move |second| (first, second)));
    for (first, second) in
        pairs.filter(|(first, second)| first != second).map(|(i, j)| (demands[i], demands[j]))
    {
        let (kinds, end, start) = ((first.kind, second.kind), first.span.end, second.span.start);
        let runs = |demand: Demand| Precedence::new(demand.span.start, demand.span.end);
        let between = (end != start).then_some(Precedence::new(end, start));
        let separating = capacity
            .changeovers
            .iter()
            .filter(|each| each.kinds.map_or(kinds.0 != kinds.1, |own| own == kinds));
        claims.extend(separating.map(|changeover| TimeClaim {
            said: "`post` states a changeover",
            constraints: vec![first.constraint, second.constraint, changeover.constraint],
            precedences: [runs(first), runs(second)].into_iter().chain(between).collect(),
            limit: Limit::AnyGap(vec![Gap::between(end, start).at_least(changeover.time)]),
        }));
    }
    claims
}
