//! Tasks that share a limit, and the grids on which their work is worth counting.

use gcdo_algorithms::grouping::distinct;
use gcdo_kernel::{Activity, Domains, Segment};

use super::calendars::{base_load, closed_for};
use super::grid::Grid;
use crate::search::compiled::Capacity;

/// So many of the commonest durations, and of the commonest amounts, are tried as slots and lanes.
const MOST_GRIDS: usize = 3;

pub(super) struct Load {
    pub tasks: Vec<Activity>,
    pub limit: i64,
    /// The stretches in which none of the tasks can run; in order, and apart from each other.
    pub closed: Vec<(i64, i64)>,
    /// Where a part of the limit is gone; likewise.
    pub dips: Vec<Segment>,
}

pub(super) fn energy(task: &Activity) -> i128 {
    i128::from(task.duration) * i128::from(task.amount)
}

impl Load {
    pub fn new(tasks: Vec<Activity>, limit: i64) -> Self {
        Self { tasks, limit, closed: Vec::new(), dips: Vec::new() }
    }

    pub fn on(capacity: &Capacity, tasks: Vec<Activity>) -> Self {
        Self { closed: closed_for(capacity, &tasks), dips: base_load(capacity), limit: capacity.limit, tasks }
    }

    /// What is left of the dips outside the closed stretches.
    pub fn open_dips(&self) -> Vec<Segment> {
        let mut open = Vec::new();
        for &(mut dip) in &self.dips {
            let later = &self.closed[self.closed.partition_point(|(_, to)| *to <= dip.from)..];
            for &(from, to) in later.iter().take_while(move |(from, _)| *from < dip.to) {
                open.push(Segment { to: from, ..dip });
                dip.from = to;
            }
            open.push(dip);
        }
        open.retain(|dip| dip.from < dip.to);
        open
    }

    /// With the tasks that stand still and leave no room for any other as closed stretches instead.
    pub fn without_blockers(&self, domains: &Domains) -> Self {
        let least = self.tasks.iter().map(|task| task.amount).min().unwrap_or(0);
        let is_blocker = |task: &&Activity| {
            domains.is_true(task.present)
                && task.amount + least > self.limit
                && task.duration > 0
                && domains.earliest(task.start) + task.duration == domains.latest(task.end)
        };
        let (blockers, tasks): (Vec<&Activity>, _) = self.tasks.iter().partition(is_blocker);
        let blocked = blockers.iter().map(|task| (domains.earliest(task.start), domains.latest(task.end)));
        let mut closed: Vec<(i64, i64)> = blocked.chain(self.closed.iter().copied()).collect();
        closed.sort_unstable();
        closed.dedup_by(|next, last| {
            next.0 <= last.1 && {
                last.1 = last.1.max(next.1);
                true
            }
        });
        Self {
            tasks: tasks.into_iter().copied().collect(),
            limit: self.limit,
            closed,
            dips: self.dips.clone(),
        }
    }

    /// The grid of ticks and units.
    pub fn plain_grid(&self) -> Grid<'_> {
        Grid::new(self, 1, 1)
    }

    /// The plain grid, and then those that may round something away.
    pub fn grids(&self) -> Vec<Grid<'_>> {
        let (slots, lanes) = (self.commonest(|task| task.duration), self.commonest(|task| task.amount));
        let useful = |&(slot, lane): &(i64, i64)| lane == 1 || slot > 1 || self.limit % lane > 0;
        let pairs = slots.iter().flat_map(|&slot| lanes.iter().map(move |&lane| (slot, lane)));
        pairs.filter(useful).map(|(slot, lane)| Grid::new(self, slot, lane)).collect()
    }

    /// 1, and then the values above it that several tasks have, the commonest first.
    fn commonest(&self, value: impl Fn(&Activity) -> i64) -> Vec<i64> {
        let mut values: Vec<i64> = self.tasks.iter().map(value).filter(|value| *value > 1).collect();
        values.sort_unstable();
        let mut runs: Vec<&[i64]> = values.chunk_by(|a, b| a == b).collect();
        runs.sort_by_key(|run| std::cmp::Reverse(run.len()));
        let common = runs.iter().filter(|run| run.len() > 1).take(MOST_GRIDS).map(|run| run[0]);
        distinct([1].into_iter().chain(common).chain(values.first().copied()))
    }
}
