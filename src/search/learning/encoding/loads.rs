//! Tasks that share a limit, and how much of their work fits a window.
//!
//! Clauses cannot count, so thirteen talks in twelve slots would take them factorial time. Rounding before
//! adding finds that at once. Cut each open stretch into slots of some length, and the limit into lanes of
//! some amount: a task then covers as many whole slots and lanes as fit it, wherever it lies. These are the
//! simplest dual feasible functions (Carlier and Néron, 2007).

use super::super::kernel::{Activity, Domains};

/// So many of the commonest durations, and of the commonest amounts, are tried as slots and lanes.
const MOST_GRIDS: usize = 3;

pub(super) struct Load {
    pub tasks: Vec<Activity>,
    pub limit: i64,
    /// The stretches in which none of the tasks can run; in order, and apart from each other.
    pub closed: Vec<(i64, i64)>,
}

pub(super) fn energy(task: &Activity) -> i128 {
    i128::from(task.duration) * i128::from(task.amount)
}

impl Load {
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
        Self { tasks: tasks.into_iter().copied().collect(), limit: self.limit, closed }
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
        let mut chosen: Vec<i64> = [1].into_iter().chain(common).chain(values.first().copied()).collect();
        chosen.sort_unstable();
        chosen.dedup();
        chosen
    }
}

/// A load, counted in slots and lanes.
pub(super) struct Grid<'a> {
    closed: &'a [(i64, i64)],
    slot: i64,
    lane: i64,
    lanes: i64,
    /// By closed stretch: the slots between the first one and it.
    slots_before: Vec<i64>,
}

impl<'a> Grid<'a> {
    fn new(Load { limit, closed, .. }: &'a Load, slot: i64, lane: i64) -> Self {
        let mut slots_before = vec![0];
        closed.windows(2).for_each(|pair| {
            slots_before.push(slots_before[slots_before.len() - 1] + (pair[1].0 - pair[0].1) / slot)
        });
        Self { closed, slot, lane, lanes: limit / lane, slots_before }
    }

    pub fn size(&self, task: &Activity) -> i128 {
        i128::from(task.duration / self.slot) * i128::from(task.amount / self.lane)
    }

    /// What the sizes of the tasks within a window add up to at most.
    pub fn room(&self, from: i64, to: i64) -> i128 {
        let first = self.closed.partition_point(|(_, end)| *end <= from);
        let slots = |from: i64, to: i64| (to - from).max(0) / self.slot;
        let count = match self
            .closed
            .partition_point(|(start, _)| *start < to)
            .checked_sub(1)
            .filter(|last| *last >= first)
        {
            Some(last) => {
                slots(from, self.closed[first].0) + self.slots_before[last] - self.slots_before[first]
                    + slots(self.closed[last].1, to)
            }
            None => slots(from, to),
        };
        i128::from(count) * i128::from(self.lanes)
    }

    /// The first time, up to `last`, by which there is room for so much since `from`.
    pub fn finish(&self, from: i64, size: i128, last: i64) -> i64 {
        let (mut low, mut high) = (from, last);
        while low < high {
            let middle = low + (high - low) / 2;
            if self.room(from, middle) >= size { high = middle } else { low = middle + 1 }
        }
        low
    }
}

#[cfg(test)]
mod tests {
    use super::super::super::kernel::{Literal, Point, Var};
    use super::*;

    #[test]
    fn tasks_that_fit_never_exceed_the_room_of_a_grid() {
        let (mut random, mut tight) = (fastrand::Rng::with_seed(7), 0);
        for _ in 0..2000 {
            let closed: Vec<(i64, i64)> =
                [4, 15, 24].map(|from| (from + random.i64(0..3), from + random.i64(3..6))).into();
            let mut load = Load { tasks: Vec::new(), limit: random.i64(1..8), closed };
            let (from, to) = (random.i64(0..20), random.i64(20..36));
            let is_closed = |tick: i64| load.closed.iter().any(|(start, end)| (start..end).contains(&&tick));
            let mut free: Vec<i64> =
                (0..40).map(|tick| if is_closed(tick) { 0 } else { load.limit }).collect();
            for _ in 0..60 {
                let (start, duration, amount) = (random.i64(from..to), random.i64(2..5), random.i64(1..4));
                let ticks = &mut free[start as usize..(start + duration) as usize];
                if start + duration <= to && ticks.iter().all(|free| *free >= amount) {
                    ticks.iter_mut().for_each(|free| *free -= amount);
                    let at = Point::from(Var::ZERO);
                    load.tasks.push(Activity {
                        start: at,
                        end: at,
                        duration,
                        amount,
                        present: Literal::TRUE,
                    });
                }
            }
            for grid in load.grids() {
                let size: i128 = load.tasks.iter().map(|task| grid.size(task)).sum();
                assert!(size <= grid.room(from, to) && grid.finish(from, size, 99) <= to);
                tight += usize::from(grid.slot > 1 && size > 0 && size == grid.room(from, to));
            }
        }
        assert!(tight > 100, "{tight}");
    }
}
