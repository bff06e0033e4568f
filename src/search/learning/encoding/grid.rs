//! How much of a load's work fits a window.
//!
//! Clauses cannot count, so thirteen talks in twelve slots would take them factorial time. Rounding before
//! adding finds that at once. Cut each open stretch into slots of some length, and the limit into lanes of
//! some amount: a task then covers as many whole slots and lanes as fit it, wherever it lies. One that takes half
//! the limit or more also spoils the lanes that no longer fit beside it. These are dual feasible functions (Carlier
//! and Néron, 2007; Carlier, Clautiaux and Moukrim, 2007).

use std::cmp::Ordering;

use gcdo_kernel::{Activity, Segment};

use super::loads::Load;

/// A load, counted in slots and lanes.
pub(super) struct Grid<'a> {
    closed: &'a [(i64, i64)],
    slot: i64,
    lane: i64,
    limit: i64,
    /// By closed stretch: the slots between the first one and it.
    slots_before: Vec<i64>,
    /// The load's dips, outside its closed stretches.
    dips: Vec<Segment>,
    /// By dip: the room that those before it take.
    lost_before: Vec<i128>,
    /// The least duration of the tasks that have any.
    shortest: i64,
}

impl<'a> Grid<'a> {
    pub fn new(load: &'a Load, slot: i64, lane: i64) -> Self {
        let (closed, mut slots_before) = (&load.closed, vec![0]);
        closed.windows(2).for_each(|pair| {
            slots_before.push(slots_before[slots_before.len() - 1] + (pair[1].0 - pair[0].1) / slot)
        });
        let (limit, dips) = (load.limit, load.open_dips());
        let shortest =
            load.tasks.iter().map(|task| task.duration).filter(|least| *least > 0).min().unwrap_or(0);
        let mut grid = Self { closed, slot, lane, limit, slots_before, dips, lost_before: vec![0], shortest };
        for (index, dip) in grid.dips.iter().enumerate() {
            grid.lost_before.push(grid.lost_before[index] + grid.lost(dip, dip.from, dip.to));
        }
        grid
    }

    pub fn size(&self, task: &Activity) -> i128 {
        i128::from(task.duration / self.slot) * i128::from(self.width(task.amount))
    }

    /// In half lanes, so that two halves of the limit can share an odd lane; in units, if those are the lanes.
    fn width(&self, amount: i64) -> i64 {
        let lanes = self.limit / self.lane;
        match amount.cmp(&(self.limit - amount)) {
            _ if self.lane == 1 => amount,
            Ordering::Less => 2 * (amount / self.lane),
            Ordering::Equal => lanes,
            Ordering::Greater => 2 * (lanes - (self.limit - amount) / self.lane),
        }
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
        i128::from(count) * i128::from(self.width(self.limit)) - self.lost_in(from, to)
    }

    /// What a dip takes from a window. However the slots lie, it meets the ends of as many as fit it.
    fn lost(&self, dip: &Segment, from: i64, to: i64) -> i128 {
        let slots = (to.min(dip.to) - from.max(dip.from)).max(0) / self.slot;
        i128::from(slots) * i128::from(self.width(self.limit) - self.width(self.limit - dip.load))
    }

    fn lost_in(&self, from: i64, to: i64) -> i128 {
        let first = self.dips.partition_point(|dip| dip.to <= from);
        match &self.dips[first..self.dips.partition_point(|dip| dip.from < to).max(first)] {
            [] => 0,
            [only] => self.lost(&self.prolonged(only, to), from, to),
            [head, between @ .., tail] => {
                let whole = self.lost_before[first + 1 + between.len()] - self.lost_before[first + 1];
                self.lost(head, from, to) + whole + self.lost(&self.prolonged(tail, to), from, to)
            }
        }
    }

    /// The last dip of a window lasts to its end if no task fits after it: whatever runs then began in the dip.
    fn prolonged(&self, dip: &Segment, to: i64) -> Segment {
        let next_closed = self.closed.get(self.closed.partition_point(|(_, end)| *end <= dip.to));
        let lasts = to < dip.to + self.shortest && next_closed.is_none_or(|(start, _)| *start >= to);
        Segment { to: if lasts { to } else { dip.to }, ..*dip }
    }

    /// A time, up to `last`, before which there is no room for so much since `from`.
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
    use super::*;
    use gcdo_kernel::{Literal, Point, Var};

    #[test]
    fn amounts_that_fit_a_limit_together_fit_its_lanes() {
        for (limit, lane) in (1..40).flat_map(|limit| (1..=limit).map(move |lane| (limit, lane))) {
            let load = Load::new(Vec::new(), limit);
            let grid = Grid::new(&load, 1, lane);
            for (one, other) in (0..=limit).flat_map(|one| (0..=limit - one).map(move |other| (one, other))) {
                let [apart, together] = [grid.width(one) + grid.width(other), grid.width(one + other)];
                assert!(apart <= together, "{one} and {other} of {limit}, in lanes of {lane}");
            }
        }
    }

    #[test]
    fn tasks_that_fit_never_exceed_the_room_of_a_grid() {
        let (mut random, mut tight) = (fastrand::Rng::with_seed(7), 0);
        for _ in 0..2000 {
            let closed: Vec<(i64, i64)> =
                [4, 15, 24].map(|from| (from + random.i64(0..3), from + random.i64(3..6))).into();
            let limit = random.i64(1..11);
            let dips = [0, 9, 18, 27].into_iter().filter_map(|first| {
                let (from, to, load) =
                    (first + random.i64(0..4), first + random.i64(4..10), random.i64(-limit..limit));
                (load > 0).then_some(Segment { from, to, load })
            });
            let mut load = Load { closed, dips: dips.collect(), ..Load::new(Vec::new(), limit) };
            let (from, to) = (random.i64(0..20), random.i64(20..36));
            let mut free = [limit; 45];
            load.dips.iter().for_each(|dip| free[dip.from as usize..dip.to as usize].fill(limit - dip.load));
            load.closed.iter().for_each(|&(from, to)| free[from as usize..to as usize].fill(0));
            assert_eq!(
                load.plain_grid().room(from, to),
                free[from as usize..to as usize].iter().sum::<i64>().into()
            );
            let shortest = random.i64(1..5);
            for _ in 0..60 {
                let (start, duration, amount) =
                    (random.i64(from..to), shortest + random.i64(0..2), random.i64(1..6));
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
