//! The cheapest set of soft constraints whose relaxation pays every known bounding constraint.

use crate::model::{ConstraintId, Decimal};
use crate::search::tree::Priced;

/// The bounding constraints in groups that share no soft constraint with each other.
pub(super) fn components(cores: &[Priced]) -> Vec<Vec<&Priced>> {
    let mut sets = petgraph::unionfind::UnionFind::<usize>::new(cores.len());
    let mut first_user = rustc_hash::FxHashMap::default();
    for (index, core) in cores.iter().enumerate() {
        for id in &core.softs {
            sets.union(index, *first_user.entry(id).or_insert(index));
        }
    }
    let mut groups: Vec<Vec<&Priced>> = vec![Vec::new(); cores.len()];
    for (core, group) in cores.iter().zip(sets.into_labeling()) {
        groups[group].push(core);
    }
    groups.retain(|group| !group.is_empty());
    groups
}

#[derive(Clone, Default)]
struct Node {
    cost: Decimal,
    relaxed: Vec<ConstraintId>,
    kept: Vec<ConstraintId>,
}

/// Branch and bound over cores of finite cost. `None` if it was stopped.
pub(super) fn cheapest(
    cores: &[&Priced],
    weight: &dyn Fn(ConstraintId) -> Decimal,
    stop: &dyn Fn() -> bool,
) -> Option<(Decimal, Vec<ConstraintId>)> {
    let mut best: Option<Node> = None;
    let mut stack = vec![Node::default()];
    while let Some(node) = stack.pop() {
        if stop() {
            return None;
        }
        // What each core is still owed, and the constraints that could pay it.
        let mut debts: Vec<(Decimal, Vec<ConstraintId>)> = Vec::new();
        for core in cores {
            let paid: Decimal =
                core.softs.iter().filter(|id| node.relaxed.contains(id)).map(|&id| weight(id)).sum();
            if let Some(cost) = core.cost.finite().filter(|cost| *cost > paid) {
                let free =
                    core.softs.iter().filter(|id| !node.relaxed.contains(id) && !node.kept.contains(id));
                debts.push((cost - paid, free.copied().collect()));
            }
        }
        debts.sort_by_key(|(_, free)| free.len());
        let (mut estimate, mut counted) = (node.cost, Vec::new());
        for (debt, free) in &debts {
            if free.iter().all(|id| !counted.contains(id)) {
                estimate += *debt;
                counted.extend(free);
            }
        }
        if best.as_ref().is_some_and(|best| estimate >= best.cost) {
            continue;
        }
        let Some((_, free)) = debts.first() else {
            best = Some(node);
            continue;
        };
        if let Some(&choice) = free.iter().min_by_key(|&&id| weight(id)) {
            let (mut keeping, mut relaxing) = (node.clone(), node);
            keeping.kept.push(choice);
            relaxing.relaxed.push(choice);
            relaxing.cost += weight(choice);
            stack.extend([keeping, relaxing]);
        }
    }
    best.map(|node| (node.cost, node.relaxed))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::theory::BoundingConstraint;

    #[test]
    fn agrees_with_trying_every_subset() {
        let mut random = fastrand::Rng::with_seed(6);
        for _ in 0..400 {
            let weights: Vec<i32> = (0..8).map(|_| random.i32(1..7)).collect();
            let paid = |ids: &[ConstraintId], set: u32| -> i32 {
                ids.iter().filter(|id| set >> id.index() & 1 == 1).map(|id| weights[id.index()]).sum()
            };
            let core = |_| {
                let bound =
                    BoundingConstraint::conflict([], (0..3).map(|_| ConstraintId::new(random.usize(..8))));
                let cost = random.i32(1..=paid(bound.constraints(), 255)).into();
                Priced { softs: bound.constraints().to_vec(), bound, cost }
            };
            let cores: Vec<Priced> = (0..4).map(core).collect();
            let all: Vec<ConstraintId> = (0..8).map(ConstraintId::new).collect();
            let pays = |set: &u32| cores.iter().all(|core| core.cost <= paid(&core.softs, *set).into());
            let expected = (0..256).filter(pays).map(|set| paid(&all, set)).min().unwrap();
            let solve = |group: &Vec<&Priced>| {
                cheapest(group, &|id| weights[id.index()].into(), &|| false).unwrap().0
            };
            assert_eq!(components(&cores).iter().map(solve).sum::<Decimal>(), expected.into());
        }
    }
}
