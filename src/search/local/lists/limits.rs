//! The limits between a unit and those before it.

use super::decoder::{Decoder, NOWHERE};
use super::layout::{Layout, Side};
use crate::search::local::model::{Charge, END, Model};

impl Decoder {
    /// How many limits a mode puts in force that it breaks, or that rest on jobs which are not placed yet.
    pub(super) fn doubts(&mut self, model: &Model, layout: &Layout, job: usize, mode: usize) -> i64 {
        let Some(limits) = layout.guarded.get(&(job, mode)) else { return 0 };
        let own = model.jobs[job].modes[mode]
            .settings
            .iter()
            .filter(|(switch, _)| model.switches[*switch].owner.is_some());
        own.for_each(|&(switch, value)| self.settings[switch] = value);
        let limits = limits.iter().map(|&limit| &model.limits[limit]);
        let is_placed = |job: usize| self.is_placed[layout.unit_of[job]];
        let doubtful = limits.inspect(|_| self.effort += 15).filter(|limit| {
            let is_known = |switch: usize| model.switches[switch].owner.is_none_or(is_placed);
            let mut known = limit.guard.0.iter().filter(|each| is_known(each.switch));
            known.all(|each| each.admits(self.settings[each.switch]))
                && (limit.bodies.is_empty() || !limit.jobs.iter().all(|&job| is_placed(job)))
        });
        doubtful.count() as i64
    }

    /// Charges the limits that a unit completes, or returns the depth from which to place it again.
    pub(super) fn obey_limits(
        &mut self,
        model: &Model,
        layout: &Layout,
        unit: usize,
        may_retry: bool,
    ) -> Option<usize> {
        let (mut again, mut totals) = (None::<usize>, self.totals);
        for (index, _) in layout.units[unit]
            .limits
            .iter()
            .filter(|(_, others)| others.iter().all(|&other| self.is_placed[other]))
        {
            let (limit, bodies) = (&model.limits[*index], &layout.bodies[*index]);
            let times = &self.times;
            let miss = |side: &Side| match times[side.to as usize] {
                NOWHERE => 0,
                time => times[side.from as usize] + side.least - time,
            };
            self.effort += 12 + 6 * bodies.len() as u64;
            if bodies.iter().any(|body| body.iter().all(|side| miss(side) <= 0))
                || !limit.guard.holds(&self.settings)
            {
                continue;
            }
            let worst = |body: &Vec<Side>| body.iter().map(miss).max().unwrap_or(0);
            totals.charge(limit.charge, bodies.iter().map(worst).min().unwrap_or(model.usual_length as i64));
            let can_wait = |job: usize| {
                layout.unit_of.get(job) == Some(&unit)
                    && (limit.charge == Charge::Forbidden || self.genome.genes[job].release.is_none())
            };
            let curable = bodies.iter().filter(|body| {
                may_retry && body.iter().all(|side| miss(side) <= 0 || can_wait(side.to as usize / 2))
            });
            for side in curable.min_by_key(|body| worst(body)).into_iter().flatten() {
                let (slot, job) = (side.to as usize, side.to as usize / 2);
                let least = (self.times[side.from as usize] + side.least).min(model.last_tick);
                if (NOWHERE + 1..least).contains(&self.times[slot]) && layout.unit_of.get(job) == Some(&unit)
                {
                    // The next limits see the job where it is going to be.
                    (self.releases[slot], self.times[slot]) = (least, least);
                    self.times[2 * job + END] =
                        self.times[2 * job + END].max(self.times[2 * job] + model.jobs[job].shortest);
                    again = again.into_iter().chain([self.depths[job]]).min();
                    self.effort += 20;
                }
            }
        }
        self.effort += 3 * layout.units[unit].limits.len() as u64;
        self.totals = totals;
        again
    }
}
