//! The paper's Θ: the known bounding constraints, and the disjoint set that estimates an order's cost.

use rustc_hash::FxHashSet;

use crate::model::{ConstraintId, Cost, Decimal, Order};
use crate::theory::BoundingConstraint;

/// Any disjoint set is a sound estimate, so the clique search may stop after this many nodes.
const CLIQUE_BUDGET: usize = 200;
/// The clique is sought among this many of the dearest bounding constraints.
const CLIQUE_CANDIDATES: usize = 128;

/// A bounding constraint with its cost in this query.
#[derive(Clone, Debug)]
pub(crate) struct Priced {
    pub bound: BoundingConstraint,
    pub cost: Cost,
    /// Its soft constraints, sorted. Two bounding constraints are disjoint if they share none.
    pub softs: Vec<ConstraintId>,
}

#[derive(Default)]
pub(super) struct Bounds {
    known: FxHashSet<BoundingConstraint>,
    /// With each, the precedence that failed last: the next order most likely fails it too.
    all: Vec<(Priced, usize)>,
}

impl Bounds {
    /// False if it was known.
    pub fn insert(&mut self, priced: &Priced) -> bool {
        let is_new = self.known.insert(priced.bound.clone());
        if is_new {
            self.all.push((priced.clone(), 0));
        }
        is_new
    }

    pub fn len(&self) -> usize {
        self.all.len()
    }

    pub fn manifested(&mut self, order: &Order) -> Vec<&Priced> {
        let manifested = self.all.iter_mut().filter_map(|(priced, watch)| {
            let precedences = priced.bound.precedences();
            if precedences.get(*watch).is_some_and(|&precedence| !order.implies(precedence)) {
                return None;
            }
            let broken = precedences.iter().position(|&precedence| !order.implies(precedence));
            *watch = broken.unwrap_or(0);
            broken.is_none().then_some(&*priced)
        });
        manifested.collect()
    }

    /// What every order costs at least.
    pub fn global_estimate(&self) -> Cost {
        let global: Vec<&Priced> =
            self.all.iter().map(|(priced, _)| priced).filter(|p| p.bound.precedences().is_empty()).collect();
        heaviest_disjoint_set(&global).iter().map(|priced| priced.cost).sum()
    }
}

/// The paper's `D`: all hard conflicts, and a maximum weight clique in the disjointness graph of the rest.
pub(super) fn heaviest_disjoint_set<'a>(manifested: &[&'a Priced]) -> Vec<&'a Priced> {
    let (mut chosen, mut soft): (Vec<&Priced>, Vec<&Priced>) =
        manifested.iter().partition(|p| p.cost.finite().is_none());
    soft.sort_by_key(|priced| (std::cmp::Reverse(priced.cost), priced.softs.len()));
    soft.truncate(CLIQUE_CANDIDATES);
    let weights: Vec<Decimal> = soft.iter().filter_map(|priced| priced.cost.finite()).collect();
    let mut neighbours = vec![0u128; soft.len()];
    for (index, priced) in soft.iter().enumerate() {
        for (later, other) in soft.iter().enumerate().skip(index + 1) {
            let disjoint = priced.softs.iter().all(|id| other.softs.binary_search(id).is_err());
            neighbours[index] |= u128::from(disjoint) << later;
        }
    }
    let clique = heaviest_clique(&weights, &neighbours);
    chosen.extend(members(clique).map(|index| soft[index]));
    chosen
}

fn members(mut set: u128) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let index = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(index)
    })
}

/// Branch and bound. `neighbours[i]` holds the later vertices that are adjacent to `i`.
fn heaviest_clique(weights: &[Decimal], neighbours: &[u128]) -> u128 {
    let everything = (0..weights.len()).fold(0u128, |set, index| set | 1 << index);
    let mut best = (Decimal::ZERO, 0);
    let mut stack = vec![(Decimal::ZERO, 0u128, everything)];
    for _ in 0..CLIQUE_BUDGET {
        let Some((weight, clique, candidates)) = stack.pop() else { break };
        if weight > best.0 {
            best = (weight, clique);
        }
        if weight + members(candidates).map(|index| weights[index]).sum() > best.0 {
            let next = candidates.trailing_zeros() as usize;
            stack.push((weight, clique, candidates & !(1 << next)));
            stack.push((weight + weights[next], clique | 1 << next, candidates & neighbours[next]));
        }
    }
    best.1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_disjoint_set_is_the_heaviest_of_all_subsets() {
        let mut random = fastrand::Rng::with_seed(5);
        for _ in 0..300 {
            let priced = |_| {
                let bound =
                    BoundingConstraint::conflict([], (0..2).map(|_| ConstraintId::new(random.usize(..7))));
                Priced { softs: bound.constraints().to_vec(), bound, cost: random.i32(1..9).into() }
            };
            let all: Vec<Priced> = (0..6).map(priced).collect();
            let weight = |set: &[&Priced]| {
                let ids: Vec<_> = set.iter().flat_map(|priced| &priced.softs).collect();
                let disjoint = ids.iter().collect::<FxHashSet<_>>().len() == ids.len();
                disjoint.then(|| set.iter().map(|priced| priced.cost).sum::<Cost>())
            };
            let best =
                (0..64).filter_map(|set| weight(&members(set).map(|i| &all[i]).collect::<Vec<_>>())).max();
            assert_eq!(weight(&heaviest_disjoint_set(&all.iter().collect::<Vec<_>>())), best);
        }
    }
}
