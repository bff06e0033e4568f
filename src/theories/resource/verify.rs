//! Holds a plan against the definitions of capacities and changeovers, with none of the check's code.

use std::collections::BTreeMap;

use super::pool::Pool;
use crate::model::{Decimal, EventId, Plan};
use crate::theory::{Candidate, Demand, Remark};

/// Naming who overloads a stage takes a pass over all uses, so a hopeless plan gets only its first faults.
const MOST_FAULTS: usize = 100;

pub(super) fn violations(pool: &Pool, plan: &Plan, candidate: &Candidate<'_>) -> Vec<Remark> {
    let kept: Vec<usize> =
        (0..pool.demands.len()).filter(|&index| candidate.keeps(pool.demands[index].constraint)).collect();
    let mut found = overloaded_stages(pool, &kept, plan, candidate);
    if !pool.changeovers.is_empty() {
        found.extend(hurried_changeovers(pool, &kept, plan, candidate));
    }
    found
}

#[derive(Clone, Copy, Default)]
struct State {
    load: Decimal,
    capacity: Decimal,
    closures: i64,
}

fn overloaded_stages(pool: &Pool, kept: &[usize], plan: &Plan, candidate: &Candidate<'_>) -> Vec<Remark> {
    let (problem, order) = (candidate.problem(), &plan.order);
    let stages = |first: Option<EventId>, last: Option<EventId>| {
        let first = first.map_or(0, |event| order.position(event));
        first..last.map_or(order.events().len(), |event| order.position(event)).max(first)
    };
    let uses = || kept.iter().map(|&index| (&pool.demands[index], order.stages(pool.demands[index].span)));
    let closures = || {
        let all =
            pool.closures.iter().filter_map(|each| Some((each.constraint?, stages(each.start, each.end))));
        all.filter(|(id, _)| candidate.keeps(*id))
    };
    let mut changes = BTreeMap::<usize, State>::new();
    for (demand, stages) in uses() {
        changes.entry(stages.start).or_default().load += demand.amount;
        changes.entry(stages.end).or_default().load -= demand.amount;
    }
    for window in pool.calendar.windows() {
        let [from, to] = [window.from, window.to].map(|time| problem.moment_at(time?));
        changes.entry(stages(from, to).start).or_default().capacity += window.capacity;
        changes.entry(stages(from, to).end).or_default().capacity -= window.capacity;
    }
    for (_, stages) in closures() {
        changes.entry(stages.start).or_default().closures += 1;
        changes.entry(stages.end).or_default().closures -= 1;
    }
    let (mut now, mut last_excess, mut found) = (State::default(), Decimal::ZERO, Vec::new());
    for (stage, change) in changes {
        now.load += change.load;
        now.capacity += change.capacity;
        now.closures += change.closures;
        let there = if now.closures > 0 { Decimal::ZERO } else { now.capacity };
        if now.load - there > last_excess && found.len() < MOST_FAULTS {
            let users = uses().map(|(demand, stages)| (demand.constraint, stages)).chain(closures());
            let blamed = users.filter(|(_, stages)| stages.contains(&stage)).map(|(id, _)| id);
            let is_closed = there == Decimal::ZERO && pool.calendar.capacity() > there;
            let has = if is_closed { "is closed".to_owned() } else { format!("has {there}") };
            let event = problem.event_name(order.events()[stage]);
            let message = format!("after {event}, {} of {} is in use, which {has}", now.load, pool.name);
            found.push(Remark::new(blamed, message));
        }
        last_excess = (now.load - there).max(Decimal::ZERO);
    }
    found
}

fn hurried_changeovers(pool: &Pool, kept: &[usize], plan: &Plan, candidate: &Candidate<'_>) -> Vec<Remark> {
    let (problem, order) = (candidate.problem(), &plan.order);
    let demand = |index: usize| -> &Demand { &pool.demands[index] };
    let mut everyone = kept.to_vec();
    everyone
        .retain(|&index| order.position(demand(index).span.start) < order.position(demand(index).span.end));
    everyone.sort_by_key(|&index| order.position(demand(index).span.end));
    let mut by_kind = vec![Vec::new(); pool.changeovers.kind_count()];
    everyone.iter().for_each(|&index| by_kind[demand(index).kind].push(index));
    let ended_before = |uses: &[usize], later: usize| {
        let start = order.position(demand(later).span.start);
        uses.partition_point(|&index| order.position(demand(index).span.end) <= start).checked_sub(1)
    };
    // For each place in `everyone`, the last before it with another kind.
    let mut other_kind: Vec<Option<usize>> = vec![None; everyone.len()];
    for place in 1..everyone.len() {
        let differs = demand(everyone[place - 1]).kind != demand(everyone[place]).kind;
        other_kind[place] = if differs { Some(place - 1) } else { other_kind[place - 1] };
    }
    let mut found = Vec::new();
    for changeover in pool.changeovers.all().iter().filter(|each| candidate.keeps(each.constraint)) {
        for &later in changeover.kinds.map_or(&everyone, |(_, to)| &by_kind[to]) {
            // Times never fall along the order, so the last use to end leaves the least time.
            let earlier = match changeover.kinds {
                Some((from, _)) => ended_before(&by_kind[from], later).map(|place| by_kind[from][place]),
                None => ended_before(&everyone, later)
                    .and_then(|last| match demand(everyone[last]).kind == demand(later).kind {
                        true => other_kind[last],
                        false => Some(last),
                    })
                    .map(|place| everyone[place]),
            };
            let Some(earlier) = earlier else { continue };
            let pause = plan.time(demand(later).span.start) - plan.time(demand(earlier).span.end);
            if pause < changeover.time && found.len() < MOST_FAULTS {
                let [needed, pause] = [changeover.time, pause].map(|time| problem.units().span(time));
                let [from, to] = [earlier, later].map(|index| pool.kind_name(index, problem));
                let [first, second] = [earlier, later].map(|index| problem.task_name(pool.task(index)));
                let message = format!(
                    "between {first} and {second}, {} needs {needed} to change from {from} to {to}, and has {pause}",
                    pool.name
                );
                let blamed = [demand(earlier).constraint, demand(later).constraint, changeover.constraint];
                found.push(Remark::new(blamed, message));
            }
        }
    }
    found
}
