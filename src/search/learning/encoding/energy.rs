//! Bounds from the work that a capacity can do in a window of time. Clauses cannot count, and would
//! take factorial time to find them.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use gcdo_algorithms::grouping::distinct;
use gcdo_kernel::{Activity, Literal, Point, Var};
use rustc_hash::FxHashMap;

use super::super::lateness::{Delivery, Queue};
use super::Encoding;
use super::grid::Grid;
use super::loads::{Load, energy};
use crate::search::{LARGEST, Query};

/// The true literals' sizes add up to at most `room`.
pub struct Knapsack {
    pub items: Vec<(Literal, i64)>,
    pub room: i64,
}

impl Knapsack {
    fn excess(&self) -> i64 {
        self.items.iter().map(|(_, size)| size).sum::<i64>() - self.room
    }

    /// About the least weight that it must lose: that of the items worth least for their size.
    fn least_loss(&self, weights: &FxHashMap<Literal, i64>) -> i64 {
        let worth = |&(kept, size): &(Literal, i64)| {
            (weights.get(&kept).copied().unwrap_or(0) as f64 / size as f64, size)
        };
        let mut items: Vec<(f64, i64)> = self.items.iter().filter(|(_, size)| *size > 0).map(worth).collect();
        items.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let (mut excess, mut loss) = (self.excess(), 0.0);
        for (worth, size) in items {
            (loss, excess) = (loss + worth * excess.clamp(0, size) as f64, excess - size);
        }
        loss.ceil() as i64
    }
}

impl Encoding {
    pub(super) fn add_energy(&mut self, load: &Load, stop: &dyn Fn() -> bool) {
        let load = load.without_blockers(&self.cdcl.kernel.domains);
        load.grids().iter().take_while(|_| !stop()).for_each(|grid| self.bound_makespan(&load, grid));
        self.add_knapsacks(&load, stop);
        self.add_queue(&load);
    }

    /// The tasks as if all were released together, each due by its first soft deadline or else by its bound.
    fn add_queue(&mut self, load: &Load) {
        let (domains, grid) = (&self.cdcl.kernel.domains, load.plain_grid());
        let window = |task: &Activity| self.windows.of(task, domains);
        let Some(release) = load.tasks.iter().map(|task| window(task).0).min() else { return };
        let claim = |task: &Activity| {
            let softs =
                self.relaxations.deadlines.get(&task.end.var).filter(|_| domains.is_true(task.present));
            let first = softs.into_iter().flatten().min_by_key(|(_, limit)| *limit);
            let (kept, due) =
                first.map_or((task.present, i64::MAX), |&(kept, limit)| (kept, limit + task.end.offset));
            let kept = if domains.is_true(kept) { Literal::TRUE } else { kept };
            Delivery { kept, size: grid.size(task), room: grid.room(release, due.min(window(task).1)) }
        };
        let queue: Queue = load.tasks.iter().map(claim).collect();
        if queue.iter().any(|claim| claim.kept != Literal::TRUE) {
            self.relaxations.queues.push(queue);
        }
    }

    /// How far the plan surely goes on after a task's end. It may be negative for a lengthened task.
    pub(super) fn tail(&self, task: &Activity) -> i64 {
        self.tails[task.end.var.number()] - task.end.offset
    }

    /// The plan lasts until the work of the present tasks is done, and then for the shortest of their tails.
    fn bound_makespan(&mut self, load: &Load, grid: &Grid<'_>) {
        let (Some(makespan), domains) = (self.makespan, &self.cdcl.kernel.domains) else { return };
        let counted =
            load.tasks.iter().filter(|task| self.counted[task.end.var.number()] && grid.size(task) > 0);
        let mut sure: Vec<&Activity> = counted.filter(|task| domains.is_true(task.present)).collect();
        sure.sort_by_key(|task| Reverse(domains.earliest(task.start)));
        let (mut work, mut tail, mut least) = (0, i64::MAX, domains.lower(makespan));
        for task in sure {
            (work, tail) = (work + grid.size(task), tail.min(self.tail(task)));
            let release = domains.earliest(task.start);
            if grid.room(release, least - tail) < work {
                least = least.max(grid.finish(release, work, 2 * self.scale.horizon + 1) + tail);
            }
        }
        self.cdcl.add_clause(vec![makespan.at_least(least)], 0);
    }

    /// The present tasks that lie within a window need no more than it has. Each release gets its fullest
    /// window, and the one that is fuller still on a coarser grid.
    pub(super) fn add_knapsacks(&mut self, load: &Load, stop: &dyn Fn() -> bool) {
        let (domains, grids, mut found) = (&self.cdcl.kernel.domains, load.grids(), Vec::new());
        let tasks = load.tasks.iter().filter(|task| energy(task) > 0);
        let mut tasks: Vec<_> = tasks.map(|task| (task, self.windows.of(task, domains))).collect();
        tasks.sort_by_key(|&(_, (_, due))| due);
        let releases = distinct(tasks.iter().map(|&(_, (release, _))| release));
        let count = releases.len().min((self.relaxations.knapsack_steps / tasks.len().max(1)).max(1));
        for (number, release) in releases.into_iter().take(count).enumerate().take_while(|_| !stop()) {
            let within = tasks.iter().copied().filter(|&(_, (own, _))| own >= release);
            let fullest = |grid: &Grid<'_>| {
                let (mut needed, mut fullest) = (0, None);
                for (index, (task, (_, due))) in within.clone().enumerate() {
                    needed += grid.size(task);
                    let room = grid.room(release, due);
                    if needed > room && needed <= LARGEST && index >= 2 {
                        fullest = fullest.max(Some((needed - room, index + 1, room as i64)));
                    }
                }
                fullest.map(|(excess, count, room)| (excess as f64 / room as f64, count, room))
            };
            let affordable = if number < count.div_ceil(grids.len()) { &grids[..] } else { &grids[..1] };
            let overfull: Vec<_> =
                affordable.iter().filter_map(|grid| Some((grid, fullest(grid)?))).collect();
            let best = (0..overfull.len()).rev().max_by(|&a, &b| overfull[a].1.0.total_cmp(&overfull[b].1.0));
            for &(grid, (_, count, room)) in
                overfull.iter().take(1).chain(best.filter(|best| *best > 0).map(|best| &overfull[best]))
            {
                found.push((
                    within
                        .clone()
                        .take(count)
                        .map(|(task, _)| (task.present, grid.size(task) as i64))
                        .collect(),
                    room,
                ));
            }
        }
        self.cdcl.kernel.domains.effort += (20 * count * tasks.len()) as u64;
        found.into_iter().for_each(|(items, room)| self.add_knapsack(items, room));
    }

    pub(super) fn add_knapsack(&mut self, items: Vec<(Literal, i64)>, room: i64) {
        let (items, kernel) = (self.groups.lifted(items), &mut self.cdcl.kernel);
        for items in self.groups.lifted_to_picks(&items).into_iter().chain([items]) {
            kernel.linears.add(items.clone(), Point { var: Var::ZERO, offset: room }, &kernel.domains);
            self.relaxations.knapsacks.push(Knapsack { items, room });
        }
    }

    /// At the root: the knapsacks without the items that are surely kept. Each weight pays for one bound only, so
    /// those that must lose most come first.
    pub fn open_knapsacks(&self, query: &Query<'_>) -> Vec<Knapsack> {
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
        let mut knapsacks: Vec<Knapsack> = self.relaxations.knapsacks.iter().map(open).collect();
        let weights = self.weighted(query).take_while(|_| !knapsacks.is_empty()).collect();
        knapsacks.sort_by_cached_key(|knapsack| Reverse((knapsack.least_loss(&weights), knapsack.excess())));
        knapsacks
    }
}
