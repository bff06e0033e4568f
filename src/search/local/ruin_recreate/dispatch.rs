//! Whole schedules at once: by a priority rule, or from another's plan.

use super::editor::Editor;
use super::insertion::{Lean, Style};
use super::recreate::Batch;
use super::window::Bounds;
use crate::search::local::model::{END, START, Schedule};

impl Editor<'_> {
    /// Places the jobs that cannot be given up by their urgency, and then the others, those first that pay best for
    /// their bulk. Returns false if the query stopped.
    pub fn dispatch(&mut self) -> bool {
        let model = self.model;
        let key = |job: usize| match self.traits.jobs[job].is_firm {
            true => (false, model.jobs[job].due as f64, job),
            false => (true, self.bulk_for_stake(job), job),
        };
        let mut keys: Vec<_> = (0..model.jobs.len()).map(key).collect();
        keys.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        self.lift_all();
        for index in 0..self.traits.shared_switches.len() {
            let switch = self.traits.shared_switches[index];
            if model.switches[switch].relaxed == Some(self.state.settings[switch]) {
                self.state.switch(model, switch, 0);
            }
        }
        let is_hurried = self.traits.haste > 0.5;
        let style = |may_wait| Style::plain(if may_wait && !is_hurried { Lean::Snug } else { Lean::Early });
        self.place_all(
            keys.into_iter().map(|(is_soft, _, job)| {
                (job, style(is_soft || !model.jobs[job].modes[0].bookings.is_empty()))
            }),
            true,
        )
    }

    /// The jobs of one soft constraint have the same, and so stay together.
    fn bulk_for_stake(&self, job: usize) -> f64 {
        let mut shared = self.model.jobs[job].switches.iter().map(|&switch| &self.model.switches[switch]);
        let group = shared.find(|switch| switch.relaxed.is_some()).map_or(&[][..], |switch| &switch.jobs);
        let members =
            group.iter().take(32).chain(group.is_empty().then_some(&job)).map(|&job| &self.traits.jobs[job]);
        members.clone().map(|each| each.bulk).sum::<f64>() / members.map(|each| each.stake).sum::<f64>()
    }

    /// Takes over a schedule as far as it fits, and finds new places for the jobs that do not.
    pub fn adopt(&mut self, schedule: &Schedule) -> bool {
        let model = self.model;
        self.lift_all();
        for index in 0..self.traits.shared_switches.len() {
            let switch = self.traits.shared_switches[index];
            self.state.switch(model, switch, schedule.settings[switch]);
        }
        let mut jobs = model.order.clone();
        jobs.sort_by_key(|&job| (model.jobs[job].gives.is_empty(), schedule.places[job].start));
        let mut left = Vec::new();
        for (count, job) in jobs.into_iter().enumerate() {
            if count % 64 == 63 && (self.stop)() {
                return false;
            }
            let (place, open) = (schedule.places[job], self.bounds(job));
            let earliest = [START, END].map(|side| open.earliest[side].max(place.time(side)));
            let latest = [START, END].map(|side| open.latest[side].min(place.time(side)));
            let style = Style { mode: Some(place.mode), ..Style::plain(Lean::Early) };
            if !self.insert(job, Bounds { earliest, latest }, style) {
                left.push((job, style));
            }
        }
        self.place_all(left.into_iter(), false)
    }

    fn lift_all(&mut self) {
        (0..self.model.jobs.len()).for_each(|job| self.lift(job));
        *self.effort += 100 * self.model.jobs.len() as u64;
    }

    fn place_all(&mut self, jobs: impl Iterator<Item = (usize, Style)>, is_dispatch: bool) -> bool {
        let mut batch = Batch::default();
        batch.is_dispatch = is_dispatch;
        batch.queue.extend(jobs);
        batch.evictions = 20 + 2 * batch.queue.len();
        self.recreate(&mut batch)
    }
}
