//! What tasks need of resources, and how much of those there is over time.

use std::collections::{BTreeMap, BTreeSet};

use gcdo_algorithms::grouping::grouped;
use rustc_hash::FxHashMap;

use super::Bottleneck;
use crate::model::{Constraint, ConstraintId, Decimal, Part, Problem, TaskId};
use crate::search::Query;
use crate::theories::Pool;

/// So many sets of resources that tasks choose among are summed.
const MOST_GROUPS: usize = 1000;

#[derive(Clone, Copy)]
pub(super) struct Need {
    pub owner: ConstraintId,
    pub task: TaskId,
    pub amount: Decimal,
}

/// One resource or link. Each stretch is a `from` and a `to`, of which `None` is an open side.
pub(super) struct Source {
    pub windows: Vec<([Option<Decimal>; 2], Decimal)>,
    pub closures: Vec<([Option<Decimal>; 2], ConstraintId)>,
}

/// Sources, and needs that each have to be met by one of them.
pub(super) struct Supply {
    pub of: Bottleneck,
    pub sources: Vec<Source>,
    pub needs: Vec<Need>,
}

impl Supply {
    /// The capacity from each of some times on. The first is time 0.
    pub fn steps(&self, query: &Query<'_>) -> Vec<(Decimal, Decimal)> {
        let mut total = BTreeMap::from([(Decimal::ZERO, Decimal::ZERO)]);
        for source in &self.sources {
            let windows = source.windows.iter().map(|&(stretch, capacity)| (stretch, capacity, 0));
            let closures = source.closures.iter().filter(|(_, owner)| query.is_hard(*owner));
            let mut changes = Vec::new();
            for ([from, to], capacity, closed) in
                windows.chain(closures.map(|each| (each.0, Decimal::ZERO, 1)))
            {
                changes.push((from.unwrap_or_default(), capacity, closed));
                changes.extend(to.map(|to| (to, -capacity, -closed)));
            }
            changes.sort();
            let (mut capacity, mut closed, mut before) = (Decimal::ZERO, 0, Decimal::ZERO);
            for (time, more, closing) in changes {
                (capacity, closed) = (capacity + more, closed + closing);
                let now = if closed > 0 { Decimal::ZERO } else { capacity };
                *total.entry(time).or_default() += now - std::mem::replace(&mut before, now);
            }
        }
        let running = |level: &mut Decimal, (time, change)| {
            *level += change;
            Some((time, *level))
        };
        total.into_iter().scan(Decimal::ZERO, running).collect()
    }

    /// No stage has more, not even one of no length.
    pub fn utmost(&self) -> Decimal {
        self.sources.iter().filter_map(|source| source.windows.iter().map(|window| window.1).max()).sum()
    }
}

/// Each resource, and then each set of them that some task chooses among.
pub(super) fn of_resources<'a>(query: &Query<'a>) -> impl Iterator<Item = Supply> + use<'a> {
    let (problem, pools) = (query.problem, Pool::all(query.problem));
    let places: FxHashMap<&str, usize> = pools.iter().map(|pool| pool.name).zip(0..).collect();
    let mut shared = Vec::new();
    for (id, constraint) in
        problem.constraints().filter(|(id, each)| query.is_hard(*id) && each.bodies().count() > 1)
    {
        shared.extend(shared_needs(id, constraint, problem, &places));
    }
    let shared = grouped(shared);
    let mut groups: Vec<BTreeSet<usize>> = (0..pools.len()).map(|place| [place].into()).collect();
    groups.extend(shared.keys().filter(|group| group.len() > 1).take(MOST_GROUPS).cloned());
    groups.into_iter().map(move |group| {
        let members = || group.iter().map(|&place| &pools[place]);
        let own = members().flat_map(|pool| &pool.uses);
        let own = own.map(|each| Need { owner: each.constraint, task: each.task, amount: each.amount });
        let within = shared.iter().filter(|(other, _)| other.is_subset(&group)).flat_map(|(_, needs)| needs);
        let source = |pool: &Pool<'_>| Source {
            windows: pool.windows.iter().map(|each| ([each.from, each.to], each.capacity)).collect(),
            closures: (pool.closures.iter().filter(|each| each.during.is_none()))
                .map(|each| ([each.from, each.to], each.constraint))
                .collect(),
        };
        Supply {
            of: Bottleneck::Resources(members().map(|pool| pool.name.to_owned()).collect()),
            sources: members().map(source).collect(),
            needs: own.chain(within.copied()).collect(),
        }
    })
}

/// Matches each `use` of the first alternative with one of the same task in each other, none twice.
fn shared_needs(
    owner: ConstraintId,
    constraint: &Constraint,
    problem: &Problem,
    places: &FxHashMap<&str, usize>,
) -> Vec<(BTreeSet<usize>, Need)> {
    let usage = |part: &Part| {
        let Part::Statement(statement) = part else { return None };
        let task = statement.task("during").ok().filter(|_| statement.keyword() == "use")?;
        let amount = statement.optional_quantity("amount").unwrap_or(Decimal::ONE);
        let always_applies = constraint.conditions().is_empty()
            && problem.optional_task(problem.task(task).span.start).is_none();
        always_applies
            .then_some((*places.get(statement.name("resource").ok()?)?, Need { owner, task, amount }))
    };
    let mut bodies: Vec<Vec<_>> =
        constraint.bodies().map(|body| body.iter().filter_map(usage).collect()).collect();
    let firsts = bodies.remove(0);
    let matched = |&(place, mut need): &(usize, Need)| {
        let mut group = BTreeSet::from([place]);
        for body in &mut bodies {
            let strangeness = |other: usize| (other != place, firsts.iter().any(|first| first.0 == other));
            let fitting = (0..body.len()).filter(|&index| body[index].1.task == need.task);
            let (other, its) = body.remove(fitting.min_by_key(|&index| strangeness(body[index].0))?);
            group.insert(other);
            need.amount = need.amount.min(its.amount);
        }
        Some((group, need))
    };
    firsts.iter().filter_map(matched).collect()
}
