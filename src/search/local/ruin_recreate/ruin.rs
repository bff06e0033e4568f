//! Which jobs a move lifts, and in what order and style they go back.
//!
//! The idea is that of Schrimpf and others, *Record Breaking Optimization Results Using the Ruin and
//! Recreate Principle*, 2000.

use super::editor::Editor;
use super::insertion::{Lean, Style};
use super::neighbours::Neighbours;
use super::recreate::{Batch, Progress};
use crate::search::local::model::{END, START};

/// The chance that a move starts from a job that has no place, or that costs more than it might.
const WANTING: f64 = 0.7;
/// The chance that such a job goes back first.
const SEED_FIRST: f64 = 0.8;
/// The chance that a job goes back shorter than it wishes, to be stretched in the end.
const SHRINK: f64 = 0.4;
const BLINK: f64 = 0.05;
/// How much chance sways the order in which jobs go back.
const DISORDER: f64 = 1.0;
/// The chance that the jobs of a move go as late as they can.
const LATE: f64 = 0.07;
/// The chance that room is made for one of the victims too.
const CHAIN: f64 = 0.3;

/// One move's jobs.
#[derive(Default)]
pub struct Ruin {
    /// Each job with its rank in the order of going back, and the one mode to try.
    pub jobs: Vec<(f64, usize, Option<usize>)>,
    pub near: Vec<usize>,
    pub batch: Batch,
}

impl Editor<'_> {
    /// Lifts the jobs of one move and queues them. Returns the job that it is made for.
    pub fn ruin(&mut self, ruin: &mut Ruin, neighbours: &Neighbours, is_for_time: bool) -> Option<usize> {
        ruin.jobs.clear();
        ruin.batch.evictions = 30;
        let (model, shared) = (self.model, self.traits.shared_switches.len());
        let mut lean = match self.random.f64() {
            draw if draw < self.traits.haste => Lean::Early,
            draw if draw < 1.0 - LATE => Lean::Snug,
            _ => Lean::Late,
        };
        let urn = if neighbours.missing.jobs.is_empty() { &neighbours.wanting } else { &neighbours.missing };
        let wanting = self.random.choice(&urn.jobs).filter(|_| self.random.f64() < WANTING).copied();
        let seed = wanting.or_else(|| self.random.choice(0..model.jobs.len()));
        if self.random.usize(..=shared + model.jobs.len()) < shared.min(1 + model.jobs.len())
            || seed.is_none()
        {
            let switch = *self.random.choice(&self.traits.shared_switches)?;
            self.flip(switch, ruin, neighbours);
        } else if neighbours.has_common_lane && self.random.f64() < if is_for_time { 0.6 } else { 0.25 } {
            lean = Lean::Early;
            self.sweep(seed?, ruin, neighbours);
        } else {
            self.ruin_around(seed?, ruin, neighbours);
        }
        ruin.jobs.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        for &(_, job, mode) in &ruin.jobs {
            let may_shrink = self.traits.jobs[job].wished_length > model.jobs[job].shortest;
            let shrink = if may_shrink && self.random.f64() < SHRINK {
                (2.0 * self.random.f64()).min(1.0)
            } else {
                0.0
            };
            ruin.batch.queue.push_back((job, Style { lean, shrink, blink: BLINK, mode }));
        }
        *self.effort += 200 + 40 * ruin.jobs.len() as u64;
        seed
    }

    /// Lifts a job, unless the move has already. Firm ones go back first.
    pub fn take(&mut self, job: usize, mode: Option<usize>, ruin: &mut Ruin) -> bool {
        if std::mem::replace(&mut self.scratch.progress[job], Progress::Queued) != Progress::Done {
            return false;
        }
        let traits = &self.traits.jobs[job];
        let rank = match traits.is_firm {
            true => -self.random.f64(),
            false => traits.bulk / traits.stake * (1.0 + DISORDER * 2.0 * self.random.f64()),
        };
        ruin.jobs.push((rank, job, mode));
        self.lift(job);
        self.model.jobs[job].shadows.clone().for_each(|shadow| _ = self.take(shadow, None, ruin));
        true
    }

    /// Lifts a job to go back at a given rank, unless the move has already.
    pub fn take_ranked(&mut self, job: usize, rank: f64, ruin: &mut Ruin) {
        let first = ruin.jobs.len();
        self.take(job, None, ruin);
        ruin.jobs[first..].iter_mut().for_each(|entry| entry.0 = rank);
    }

    fn ruin_around(&mut self, seed: usize, ruin: &mut Ruin, neighbours: &Neighbours) {
        let model = self.model;
        let is_relaxed =
            |&&switch: &&usize| model.switches[switch].relaxed == Some(self.state.settings[switch]);
        if let Some(&switch) = model.jobs[seed].switches.iter().find(is_relaxed) {
            return self.flip(switch, ruin, neighbours);
        }
        let is_wanting = neighbours.wanting.contains(seed);
        let own =
            self.state.places[seed].filter(|place| !is_wanting && model.jobs[seed].modes[place.mode].present);
        let target = own.filter(|_| self.random.bool()).or_else(|| self.draw_place(seed));
        self.take(seed, None, ruin);
        if self.random.f64() < SEED_FIRST {
            ruin.jobs[0] = (-2.0, seed, target.map(|target| target.mode));
        }
        target.into_iter().for_each(|target| self.make_room(seed, target, ruin, neighbours));
        if self.random.f64() < CHAIN && ruin.jobs.len() > 1 {
            let victim = ruin.jobs[self.random.usize(1..ruin.jobs.len())].1;
            self.draw_place(victim)
                .into_iter()
                .for_each(|target| self.make_room(victim, target, ruin, neighbours));
        }
        self.take_tied(ruin);
        self.take_contenders(ruin, neighbours);
    }

    /// Gives a shared switch another value, and makes room for the jobs that it bears on.
    fn flip(&mut self, index: usize, ruin: &mut Ruin, neighbours: &Neighbours) {
        let (model, switch) = (self.model, &self.model.switches[index]);
        let limited = switch.limits.iter().flat_map(|&limit| &model.limits[limit].jobs);
        switch.jobs.iter().chain(limited).for_each(|&job| _ = self.take(job, None, ruin));
        let values = switch.costs.len();
        self.state.switch(
            model,
            index,
            (self.state.settings[index] + self.random.usize(1..values.max(2))) % values,
        );
        for entry in 0..ruin.jobs.len().min(8) {
            ruin.jobs[entry].0 = -2.0;
            let job = ruin.jobs[entry].1;
            let target = self.draw_place(job).filter(|_| self.random.bool());
            target.into_iter().for_each(|target| self.make_room(job, target, ruin, neighbours));
        }
        self.take_tied(ruin);
        self.take_contenders(ruin, neighbours);
    }

    /// Lifts jobs that start one after another, and puts them back in nearly that order. One move in
    /// `k` lifts more than `k` jobs, so that all sizes get a like share of the work.
    fn sweep(&mut self, seed: usize, ruin: &mut Ruin, neighbours: &Neighbours) {
        let size = (4.0 / (self.random.f64() + 1e-4)) as usize;
        let start =
            self.state.places[seed].map_or(self.model.jobs[seed].earliest[START], |place| place.start);
        let from = start - (3.0 * self.random.f64() * self.model.usual_length) as i64;
        let noise = 2.0 * self.random.f64() * self.model.usual_length;
        for (count, job) in neighbours.following(neighbours.common_lane(), from).take(size).enumerate() {
            let start = self.state.places[job].map_or(0, |place| place.start) as f64;
            let shift = noise * if count < 16 { 1.0 - 2.0 * self.random.f64() } else { 1e-3 };
            self.take_ranked(job, start + shift, ruin);
        }
        self.take_ranked(seed, from as f64, ruin);
        ruin.batch.evictions += size;
    }

    /// Lets the jobs of a move that are shorter than they wish grow into the room that is left.
    pub fn stretch(&mut self, ruin: &Ruin) {
        for &(_, job, _) in &ruin.jobs {
            let Some(place) = self.state.places[job] else { continue };
            let mode = &self.model.jobs[job].modes[place.mode];
            if mode.present && place.end - place.start < self.traits.jobs[job].wished_length.min(mode.longest)
            {
                self.lift(job);
                let mut bounds = self.bounds(job);
                bounds.latest[START] = bounds.latest[START].min(place.start);
                bounds.earliest[END] = bounds.earliest[END].max(place.end);
                _ = self.insert(job, bounds, Style { mode: Some(place.mode), ..Style::plain(Lean::Snug) })
                    || self.put(job, place);
            }
        }
    }
}
