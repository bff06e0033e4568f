//! Bounds from the work that a capacity can do in a window of time. Clauses cannot count, and would
//! take factorial time to find them.

use std::collections::{BTreeMap, BTreeSet};

use super::super::kernel::{Activity, Literal, Point, Var};
use super::Encoding;
use crate::search::LARGEST;

/// The true literals' sizes add up to at most `room`.
pub struct Knapsack {
    pub items: Vec<(Literal, i64)>,
    pub room: i64,
}

/// Tasks that share a limit, and the stretches in which none of them can run.
pub(super) struct Load {
    pub tasks: Vec<Activity>,
    pub limit: i64,
    /// In order, and apart from each other.
    pub closed: Vec<(i64, i64)>,
}

pub(super) fn energy(task: &Activity) -> i128 {
    i128::from(task.duration) * i128::from(task.amount)
}

impl Load {
    /// The first time by which it has been open for `busy` ticks since `from`.
    fn finish(&self, mut from: i64, mut busy: i64) -> i64 {
        for &(start, end) in &self.closed[self.closed.partition_point(|(_, end)| *end <= from)..] {
            if from + busy <= start || busy == 0 {
                break;
            }
            (from, busy) = (end, busy - (start - from).max(0));
        }
        from + busy
    }
}

/// How long a load has been closed by any time.
struct ClosedTime<'a>(&'a [(i64, i64)], Vec<i64>);

impl<'a> ClosedTime<'a> {
    fn new(closed: &'a [(i64, i64)]) -> Self {
        let sums =
            closed.iter().scan(0, |sum, (start, end)| Some(std::mem::replace(sum, *sum + end - start)));
        Self(closed, sums.collect())
    }

    fn by(&self, time: i64) -> i64 {
        let last = self.0.partition_point(|(start, _)| *start < time).checked_sub(1);
        last.map_or(0, |last| self.1[last] + time.min(self.0[last].1) - self.0[last].0)
    }
}

impl Encoding {
    pub(super) fn add_energy(&mut self, load: &Load) {
        self.bound_makespan(load);
        self.add_knapsacks(load);
    }

    /// How far the plan surely goes on after a task's end. It may be negative for a lengthened task.
    pub(super) fn tail(&self, task: &Activity) -> i64 {
        self.tails[task.end.var.number()] - task.end.offset
    }

    /// The plan lasts until the work of the present tasks is done, and then for the shortest of their tails.
    fn bound_makespan(&mut self, load: &Load) {
        let (Some(makespan), domains) = (self.makespan, &self.cdcl.kernel.domains) else { return };
        let counted = load.tasks.iter().filter(|task| self.counted[task.end.var.number()]);
        let mut sure: Vec<&Activity> = counted.filter(|task| domains.is_true(task.present)).collect();
        sure.sort_by_key(|task| std::cmp::Reverse(domains.earliest(task.start)));
        let (mut work, mut tail, mut least) = (0, i64::MAX, 0);
        for task in sure {
            (work, tail) = (work + energy(task), tail.min(self.tail(task)));
            let busy = num_integer::div_ceil(work, i128::from(load.limit)).min(2 * LARGEST) as i64;
            least = least.max(load.finish(domains.earliest(task.start), busy) + tail);
        }
        self.cdcl.add_clause(vec![makespan.at_least(least)], 0);
    }

    /// The present tasks that lie within a window need no more energy than it has. Each release gets
    /// its fullest window.
    pub(super) fn add_knapsacks(&mut self, Load { tasks, limit, closed }: &Load) {
        let (kernel, closed) = (&mut self.cdcl.kernel, ClosedTime::new(closed));
        let domains = &kernel.domains;
        let mut tasks: Vec<&Activity> = tasks.iter().filter(|task| energy(task) > 0).collect();
        tasks.sort_by_key(|task| domains.latest(task.end));
        let releases: BTreeSet<i64> = tasks.iter().map(|task| domains.earliest(task.start)).collect();
        // The work is the number of tasks times the number of releases.
        for release in releases.into_iter().take(200_000 / tasks.len().max(1)) {
            let within = tasks.iter().filter(|task| domains.earliest(task.start) >= release);
            let (mut needed, mut fullest) = (0, None);
            for (index, task) in within.clone().enumerate() {
                needed += energy(task);
                let deadline = domains.latest(task.end).max(release);
                let room = i128::from(deadline - release - closed.by(deadline) + closed.by(release))
                    * i128::from(*limit);
                if needed > LARGEST {
                    break;
                } else if needed > room && index >= 2 {
                    fullest = fullest.max(Some((needed - room, index + 1, room as i64)));
                }
            }
            if let Some((_, count, room)) = fullest {
                let items =
                    self.groups.lifted(within.take(count).map(|task| (task.present, energy(task) as i64)));
                kernel.linears.add(items.clone(), Point { var: Var::ZERO, offset: room }, domains);
                self.knapsacks.push(Knapsack { items, room });
            }
        }
    }

    /// At the root: the knapsacks without the items that are surely kept, most overfull first.
    pub fn open_knapsacks(&self) -> Vec<Knapsack> {
        let open = |knapsack: &Knapsack| {
            let (mut room, mut sizes) = (knapsack.room, BTreeMap::<Literal, i64>::new());
            for &(kept, size) in &knapsack.items {
                if self.cdcl.kernel.domains.is_true(kept) {
                    room -= size;
                } else {
                    *sizes.entry(kept).or_default() += size;
                }
            }
            Knapsack { items: sizes.into_iter().collect(), room }
        };
        let mut knapsacks: Vec<Knapsack> = self.knapsacks.iter().map(open).collect();
        knapsacks
            .sort_by_key(|knapsack| knapsack.room - knapsack.items.iter().map(|(_, size)| size).sum::<i64>());
        knapsacks
    }
}
