//! The dips of a capacity, in the kernel's terms.

use std::sync::Arc;

use gcdo_algorithms::grouping::distinct;
use gcdo_kernel::{Activity, Hole, Holes, Literal, Segment};
use rustc_hash::FxHashMap;

use super::Encoding;
use super::loads::Load;
use crate::model::Decimal;
use crate::theory::Capacity;

/// So many levels of a capacity's dips each get a load of their own.
const MOST_LEVELS: usize = 3;

impl Encoding {
    /// Each dip as a hole, with what is left in it.
    fn dips(&self, capacity: &Capacity) -> Vec<(Hole, Decimal)> {
        let domains = &self.cdcl.kernel.domains;
        let dips = capacity.dips.iter().map(|dip| {
            let applies =
                dip.constraint.map(|id| self.kept[id.index()]).filter(|&kept| !domains.is_true(kept));
            let from = dip.from.map_or(-1, |from| self.scale.ticks(from));
            let to = dip.to.map_or(2 * self.scale.horizon + 1, |to| self.scale.ticks(to));
            (Hole { from, to, applies: applies.unwrap_or(Literal::TRUE) }, dip.left)
        });
        let mut dips: Vec<_> =
            dips.filter(|(hole, _)| hole.from < hole.to && !domains.is_false(hole.applies)).collect();
        dips.sort_unstable_by_key(|(hole, _)| (hole.from, hole.to));
        dips
    }

    /// Keeps each demand out of the dips that leave too little for it alone.
    pub(super) fn add_holes(&mut self, capacity: &Capacity) {
        let dips = self.dips(capacity);
        let levels = distinct(dips.iter().map(|(_, left)| *left));
        let mut lists = FxHashMap::<usize, Vec<Arc<[Hole]>>>::default();
        for demand in capacity.demands.iter().filter(|_| !dips.is_empty()) {
            let Some(task) = self.activity(demand.span, self.kept[demand.constraint.index()], 1) else {
                continue;
            };
            let too_low = dips.iter().filter(|(_, left)| *left < demand.amount).map(|(hole, _)| *hole);
            let own = lists
                .entry(levels.partition_point(|left| *left < demand.amount))
                .or_insert_with(|| chains(too_low));
            own.iter()
                .for_each(|holes| self.cdcl.kernel.resources.add_holes(Holes { task, holes: holes.clone() }));
        }
    }

    /// What the dips that always apply take from the limit, in `unit`s, where they leave something.
    pub(super) fn base_load(&self, capacity: &Capacity, unit: Decimal) -> Vec<Segment> {
        let (limit, mut segments) = (capacity.limit.in_units(unit), Vec::<Segment>::new());
        for (hole, left) in self.dips(capacity).into_iter().filter(|(hole, _)| hole.applies == Literal::TRUE)
        {
            let (from, left) =
                (segments.last().map_or(hole.from, |last| last.to.max(hole.from)), left.in_units(unit));
            if from < hole.to && (1..limit).contains(&left) {
                segments.push(Segment { from, to: hole.to, load: (limit - left) as i64 });
            }
        }
        segments
    }

    /// For some levels of the dips in `base`: the tasks that need more, to which such a dip is closed. The
    /// largest task comes first.
    pub(super) fn loads_above_dips(
        &self,
        capacity: &Capacity,
        unit: Decimal,
        tasks: &[Activity],
        base: &[Segment],
    ) -> Vec<Load> {
        let limit = capacity.limit.in_units(unit) as i64;
        let counts = base.iter().map(|dip| tasks.partition_point(|task| task.amount > limit - dip.load));
        let counts = distinct(counts.filter(|count| (3..tasks.len()).contains(count)));
        let load = |&count: &usize| {
            let tasks = tasks[..count].to_vec();
            Load { closed: self.closed_for(capacity, unit, &tasks), dips: base.to_vec(), tasks, limit }
        };
        counts.iter().rev().take(MOST_LEVELS).map(load).collect()
    }

    /// The stretches in which none of these tasks can run, in order and apart from each other.
    pub(super) fn closed_for(
        &self,
        capacity: &Capacity,
        unit: Decimal,
        tasks: &[Activity],
    ) -> Vec<(i64, i64)> {
        let least = unit.times(tasks.iter().map(|task| task.amount).min().unwrap_or(0));
        let dips = self
            .dips(capacity)
            .into_iter()
            .filter(|(hole, left)| hole.applies == Literal::TRUE && *left < least);
        chains(dips.map(|(hole, _)| hole))
            .iter()
            .flat_map(|holes| holes.iter().map(|hole| (hole.from, hole.to)))
            .collect()
    }
}

/// Shares holes that are sorted by their starts among lists that are sorted by their ends too. Those
/// that always apply are merged where they meet.
fn chains(holes: impl Iterator<Item = Hole>) -> Vec<Arc<[Hole]>> {
    let (mut sure, mut lists) = (Vec::<Hole>::new(), Vec::<Vec<Hole>>::new());
    for hole in holes {
        if hole.applies != Literal::TRUE {
            match lists.iter_mut().find(|list| list.last().is_some_and(|last| last.to <= hole.to)) {
                Some(list) => list.push(hole),
                None => lists.push(vec![hole]),
            }
        } else if let Some(last) = sure.last_mut().filter(|last| hole.from <= last.to) {
            last.to = last.to.max(hole.to);
        } else {
            sure.push(hole);
        }
    }
    lists.into_iter().chain([sure]).filter(|list| !list.is_empty()).map(Arc::from).collect()
}
