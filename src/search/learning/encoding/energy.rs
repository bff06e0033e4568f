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

fn energy(task: &Activity) -> i128 {
    i128::from(task.duration) * i128::from(task.amount)
}

impl Encoding {
    /// The plan lasts until the work of the tasks that are surely present is done.
    pub(super) fn bound_makespan(&mut self, tasks: &[Activity], limit: i64) {
        let (Some(makespan), domains) = (self.makespan, &self.cdcl.kernel.domains) else { return };
        let present = tasks.iter().filter(|task| domains.is_true(task.present));
        let Some(release) = present.clone().map(|task| domains.earliest(task.start)).min() else { return };
        let busy = num_integer::div_ceil(present.map(energy).sum(), i128::from(limit)).min(2 * LARGEST);
        self.cdcl.add_clause(vec![makespan.at_least(release + busy as i64)], 0);
    }

    /// The present tasks that lie within a window need no more energy than it has. Each release gets
    /// its fullest window.
    pub(super) fn add_knapsacks(&mut self, tasks: &[Activity], limit: i64) {
        let kernel = &mut self.cdcl.kernel;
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
                let room = i128::from(domains.latest(task.end) - release) * i128::from(limit);
                if needed > LARGEST {
                    break;
                } else if needed > room && index >= 2 {
                    fullest = fullest.max(Some((needed - room, index + 1, room as i64)));
                }
            }
            if let Some((_, count, room)) = fullest {
                let items: Vec<(Literal, i64)> =
                    within.take(count).map(|task| (task.present, energy(task) as i64)).collect();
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
