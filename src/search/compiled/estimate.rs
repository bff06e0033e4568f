//! A first bound on the makespan, from the longest chain and the busiest capacity. The prover knows better ones, but
//! a very large problem may never give it the time.

use gcdo_algorithms::grouping::groups;
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Capacity, Compiled, Demand, Distance};
use crate::model::{EventId, Span};
use crate::search::Query;

/// Pauses are counted among so many tasks, and the best way through so many families is searched for.
const MOST_TASKS: usize = 200;
const MOST_FAMILIES: usize = 9;

/// By the events at which one task ends and another starts.
type Pauses = FxHashMap<(EventId, EventId), i64>;

impl Compiled {
    pub(super) fn estimate_makespan(&self, query: &Query<'_>, stop: &dyn Fn() -> bool) -> i64 {
        let problem = query.problem;
        let counts = |event| problem.moment_time(event).is_none() && problem.optional_task(event).is_none();
        let mut least =
            problem.events().filter(|&event| counts(event)).map(|event| self.network.window(event).0).max();
        let mut lengths = FxHashMap::<Span, i64>::default();
        for (span, low) in self.times.firm.iter().filter_map(|distance| distance.span().zip(distance.low)) {
            lengths.entry(span).and_modify(|length| *length = low.max(*length)).or_insert(low);
        }
        for capacity in self.capacities.iter().take_while(|_| !stop()) {
            let firm = capacity
                .demands
                .iter()
                .filter(|each| each.guard.is_empty() && each.amount > 0 && counts(each.span.end));
            let tasks: Vec<(&Demand, i64)> = firm
                .filter_map(|demand| {
                    Some((demand, *lengths.get(&demand.span).filter(|length| **length > 0)?))
                })
                .collect();
            let Some(release) =
                tasks.iter().map(|(demand, _)| self.network.window(demand.span.start).0).min()
            else {
                continue;
            };
            let tail = tasks.iter().map(|(demand, _)| self.network.tail(demand.span.end)).min().unwrap_or(0);
            let work = |amount: &dyn Fn(&Demand) -> i64| -> i128 {
                tasks.iter().map(|(demand, length)| i128::from(amount(demand)) * i128::from(*length)).sum()
            };
            let busy = match capacity.is_machine() {
                true => work(&|_| 1) + self.least_pauses(capacity, &tasks),
                false => work(&|demand| demand.amount) / i128::from(capacity.limit.max(1)),
            };
            least =
                least.max(Some((busy + i128::from(release + tail)).min(self.scale.horizon.into()) as i64));
        }
        least.unwrap_or(0)
    }

    /// What a machine idles between its tasks, at least. Tasks with no pause between them form a family, and the
    /// machine has to visit each.
    fn least_pauses(&self, machine: &Capacity, tasks: &[(&Demand, i64)]) -> i128 {
        if tasks.len() > MOST_TASKS || self.aim != super::Aim::Makespan {
            return 0;
        }
        let stated = self.stated_pauses(tasks);
        if stated.is_empty() && machine.changeovers.longest == 0 {
            return 0;
        }
        let pause = |first: usize, second: usize| {
            let (first, second) = (tasks[first].0, tasks[second].0);
            let stated = stated.get(&(first.span.end, second.span.start)).copied().unwrap_or(0);
            machine.changeovers.time(first.kind, second.kind).max(stated)
        };
        let mut sets = UnionFind::new(tasks.len());
        for (first, second) in
            (0..tasks.len()).flat_map(|first| (0..tasks.len()).map(move |second| (first, second)))
        {
            _ = pause(first, second) == 0 && sets.union(first, second);
        }
        let families: Vec<Vec<usize>> =
            groups((0..tasks.len()).map(|task| (sets.find(task), task))).collect();
        let between = |from: &[usize], to: &[usize]| {
            from.iter()
                .flat_map(|&first| to.iter().map(move |&second| pause(first, second)))
                .min()
                .unwrap_or(0)
                .into()
        };
        shortest_walk(
            families.iter().map(|from| families.iter().map(|to| between(from, to)).collect()).collect(),
        )
    }

    /// The pauses that are written out for each pair, as in `b.start - a.end >= 5 or a.start - b.end >= 7`.
    fn stated_pauses(&self, tasks: &[(&Demand, i64)]) -> Pauses {
        let (mut pauses, spans) =
            (Pauses::default(), FxHashSet::from_iter(tasks.iter().map(|task| task.0.span)));
        let firm = self.times.disjunctions.iter().filter(|each| each.guard.is_empty());
        for disjunction in firm {
            let lag = |distance: &Distance| {
                Some((distance.since?, distance.to, distance.low.filter(|low| *low >= 0)?))
            };
            let [one, other] = &disjunction.any_of[..] else { continue };
            let Some((one, other)) = lag(one).zip(lag(other)) else { continue };
            let is_task = |start, end| spans.contains(&Span { start, end });
            if is_task(other.1, one.0) && is_task(one.1, other.0) {
                pauses.extend([one, other].map(|(end, start, least)| ((end, start), least)));
            }
        }
        pauses
    }
}

/// A lower bound on any walk that visits all nodes. For a few it is exact, by the program of Held and Karp (1962).
fn shortest_walk(mut distances: Vec<Vec<i128>>) -> i128 {
    let count = distances.len();
    if count > MOST_FAMILIES {
        let entry = |to: usize| {
            (0..count).filter(|&from| from != to).map(|from| distances[from][to]).min().unwrap_or(0)
        };
        return (0..count).map(entry).sum::<i128>() - (0..count).map(entry).max().unwrap_or(0);
    }
    for (via, from, to) in
        (0..count.pow(3)).map(|all| (all / count / count, all / count % count, all % count))
    {
        distances[from][to] = distances[from][to].min(distances[from][via] + distances[via][to]);
    }
    // By the set of the nodes visited, and the last of them.
    let mut walks = vec![[0; MOST_FAMILIES]; 1 << count];
    let members = |set: usize| (0..count).filter(move |node| set >> node & 1 == 1);
    for (set, last) in (0..walks.len()).flat_map(|set| members(set).map(move |last| (set, last))) {
        let before = set ^ 1 << last;
        walks[set][last] =
            members(before).map(|node| walks[before][node] + distances[node][last]).min().unwrap_or(0);
    }
    walks[walks.len() - 1][..count].iter().copied().min().unwrap_or(0)
}
