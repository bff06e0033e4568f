//! The dips of a capacity, in the kernel's terms.

use std::sync::Arc;

use gcdo_algorithms::grouping::distinct;
use gcdo_kernel::{Activity, Hole, Holes, Literal, Segment};
use rustc_hash::FxHashMap;

use super::Encoding;
use super::loads::Load;
use crate::search::compiled::{Capacity, Dip};

impl Encoding {
    /// Keeps each demand out of the dips that leave too little for it alone.
    pub(super) fn add_holes(&mut self, capacity: &Capacity) {
        let guarded: Vec<_> =
            capacity.guarded_dips.iter().map(|(guard, dip)| (self.literal(guard), *dip)).collect();
        let mut dips: Vec<_> = capacity.dips.iter().map(|&dip| (Literal::TRUE, dip)).chain(guarded).collect();
        dips.sort_unstable_by_key(|(_, dip)| (dip.from, dip.to));
        let levels = distinct(dips.iter().map(|(_, dip)| dip.left));
        let mut lists = FxHashMap::<usize, Vec<Arc<[Hole]>>>::default();
        for demand in capacity.demands.iter().filter(|_| !dips.is_empty()) {
            let present = self.literal(&demand.guard);
            let Some(task) = self.activity(demand.span, present, 1) else { continue };
            let too_low = dips.iter().filter(|(_, dip)| dip.left < demand.amount);
            let own = lists
                .entry(levels.partition_point(|left| *left < demand.amount))
                .or_insert_with(|| chains(too_low.copied()));
            own.iter()
                .for_each(|holes| self.cdcl.kernel.resources.add_holes(Holes { task, holes: holes.clone() }));
        }
    }
}

/// What the dips that always apply take from the limit, where they leave something.
pub(super) fn base_load(capacity: &Capacity) -> Vec<Segment> {
    let partial = capacity.dips.iter().filter(|dip| dip.left > 0);
    partial.map(|&Dip { from, to, left }| Segment { from, to, load: capacity.limit - left }).collect()
}

/// For a few levels of the dips: the tasks that need more, to which such a dip is closed. The largest task comes first.
pub(super) fn loads_above_dips(capacity: &Capacity, tasks: &[Activity]) -> Vec<Load> {
    let counts = capacity.dips.iter().map(|dip| tasks.partition_point(|task| task.amount > dip.left));
    let load = |&count: &usize| Load::on(capacity, tasks[..count].to_vec());
    distinct(counts.filter(|count| (3..tasks.len()).contains(count))).iter().rev().take(3).map(load).collect()
}

/// The stretches in which none of these tasks can run, in order and apart from each other.
pub(super) fn closed_for(capacity: &Capacity, tasks: &[Activity]) -> Vec<(i64, i64)> {
    let least = tasks.iter().map(|task| task.amount).min().unwrap_or(0);
    let too_low = capacity.dips.iter().filter(|dip| dip.left < least).map(|&dip| (Literal::TRUE, dip));
    chains(too_low).iter().flat_map(|holes| holes.iter().map(|hole| (hole.from, hole.to))).collect()
}

/// Shares dips that are sorted by their starts among lists that are sorted by their ends too. Those
/// that always apply are merged where they meet.
fn chains(dips: impl Iterator<Item = (Literal, Dip)>) -> Vec<Arc<[Hole]>> {
    let (mut sure, mut lists) = (Vec::<Hole>::new(), Vec::<Vec<Hole>>::new());
    for hole in dips.map(|(applies, Dip { from, to, .. })| Hole { from, to, applies }) {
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
