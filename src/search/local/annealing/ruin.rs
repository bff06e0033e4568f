//! Which jobs a move lifts, and in what order and style they go back.
//!
//! The idea is that of Schrimpf and others, *Record Breaking Optimization Results Using the Ruin and
//! Recreate Principle*, 2000.

use super::editor::Editor;
use super::insertion::{Lean, Style};
use super::neighbours::{Neighbours, lanes};
use super::recreate::{Batch, Progress};
use super::window::{Bounds, Window};
use crate::search::local::model::{END, Place, START};

/// The chance that a move is made for the sake of a job that wants something.
const WANTING: f64 = 0.7;
/// The chance that such a job goes back first.
const SEED_FIRST: f64 = 0.8;
/// The most jobs that are lifted from a lane to make room.
const VICTIMS: f64 = 6.0;
/// The most lengths of the seed by which the ruin reaches beyond it.
const REACH: f64 = 1.0;
/// The most wanting jobs that are tried in the room that a victim leaves.
const HOPEFULS: f64 = 3.0;
/// The chance that a job goes back shorter than it wishes, to be stretched in the end.
const SHRINK: f64 = 0.4;
const BLINK: f64 = 0.05;
/// How much chance sways the order in which jobs go back.
const DISORDER: f64 = 1.0;
/// The chance that the jobs of a move go as late as they can.
const LATE: f64 = 0.07;
/// The chance that room for a booking is made at random, and not as its theory advises.
const RANDOM_LANE: f64 = 0.1;
/// The chance that room is made for one of the victims too.
const CHAIN: f64 = 0.3;

/// One move's jobs.
#[derive(Default)]
pub struct Ruin {
    /// Each job with its rank in the order of going back, and the one mode to try.
    jobs: Vec<(f64, usize, Option<usize>)>,
    near: Vec<usize>,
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
    fn take(&mut self, job: usize, mode: Option<usize>, ruin: &mut Ruin) -> bool {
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
    fn take_ranked(&mut self, job: usize, rank: f64, ruin: &mut Ruin) {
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
        self.take_hopefuls(ruin, neighbours);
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
        self.take_hopefuls(ruin, neighbours);
    }

    /// Lifts jobs that start one after another, and puts them back in nearly that order. One move in
    /// `k` lifts more than `k` jobs, so that all sizes get a like share of the work.
    fn sweep(&mut self, seed: usize, ruin: &mut Ruin, neighbours: &Neighbours) {
        let size = (4.0 / (self.random.f64() + 1e-4)) as usize;
        let start =
            self.state.places[seed].map_or(self.model.jobs[seed].earliest[START], |place| place.start);
        let from = start - (3.0 * self.random.f64() * self.traits.usual_length) as i64;
        let noise = 2.0 * self.random.f64() * self.traits.usual_length;
        for (count, job) in neighbours.following(neighbours.common_lane(), from).take(size).enumerate() {
            let start = self.state.places[job].map_or(0, |place| place.start) as f64;
            let shift = noise * if count < 16 { 1.0 - 2.0 * self.random.f64() } else { 1e-3 };
            self.take_ranked(job, start + shift, ruin);
        }
        self.take_ranked(seed, from as f64, ruin);
        ruin.batch.evictions += size;
    }

    /// A place where a job might go if others made room.
    fn draw_place(&mut self, index: usize) -> Option<Place> {
        let (model, job) = (self.model, &self.model.jobs[index]);
        let dearest = job.modes.last()?.cost.max(job.modes[0].cost + 1);
        let number = self.random.usize(..job.modes.partition_point(|mode| mode.cost < dearest));
        let mode = Some(&job.modes[number]).filter(|mode| mode.present)?;
        let loose = Bounds { earliest: job.earliest, latest: job.latest };
        let window = Window::of(mode, &self.bounds(index)).tight().or(Window::of(mode, &loose).tight())?;
        let length = self.traits.jobs[index].wished_length.clamp(window.shortest, window.longest);
        let (first, last) = window.starts(length);
        let own = self.state.places[index].map_or(0, |place| place.start);
        let busy = self.traits.frontier.max(self.state.makespan()).max(own);
        let last = if job.prices.iter().all(|price| price.is_deadline()) && job.price(own, own + length) > 0 {
            own.min(last)
        } else {
            last
        };
        let start = self.random.i64(first..=last.min(busy).max(first));
        let is_open = job.switches.is_empty() || mode.is_open(&model.switches, &self.state.settings);
        is_open.then_some(Place { mode: number, start, end: start + length })
    }

    /// Lifts some of the jobs that hold what a job would need at a place.
    fn make_room(&mut self, job: usize, target: Place, ruin: &mut Ruin, neighbours: &Neighbours) {
        let (model, mode) = (self.model, &self.model.jobs[job].modes[target.mode]);
        let mut named = 0;
        for booking in &mode.bookings {
            if self.random.f64() >= RANDOM_LANE {
                named += self
                    .rivals(booking, target)
                    .into_iter()
                    .filter(|&job| self.take(job, None, ruin))
                    .count();
            }
        }
        let mut covered = [target.start, target.end];
        if self.state.room.wait_for_stocks(model, mode, &mut covered).is_none()
            || covered != [target.start, target.end]
        {
            for take in &mode.takes {
                for _ in 0..self.random.u8(1..3) {
                    let victim = self.draw_taker(take.stock, target.start, |editor, job| {
                        editor.takes_from(job, take.stock)
                    });
                    victim.into_iter().for_each(|victim| _ = self.take(victim, None, ruin));
                }
            }
        }
        let length = ((target.end - target.start) as f64).max(self.traits.usual_length);
        let [before, after] = [(); 2].map(|()| (REACH * length * self.random.f64().powi(2)) as i64);
        for lane in lanes(model, mode).filter(|&lane| named == 0 || lane < model.capacities.len()) {
            ruin.near.clear();
            ruin.near.extend(neighbours.holders(lane, target.start - before, target.end + after + 1));
            *self.effort += 60 + 10 * ruin.near.len() as u64;
            let most = 1 + (VICTIMS * self.random.f64()) as usize;
            let is_machine = model.capacities.get(lane).is_some_and(|capacity| capacity.is_machine);
            for _ in 0..ruin.near.len().min(if is_machine { 16 } else { most }) {
                let victim = ruin.near.swap_remove(self.random.usize(..ruin.near.len()));
                self.take(victim, None, ruin);
            }
        }
    }

    /// Lifts some of the jobs that lags and limits tie to those of the move.
    fn take_tied(&mut self, ruin: &mut Ruin) {
        let (model, mut entry) = (self.model, 0);
        if model.lags.is_empty() && model.limits.is_empty() {
            return;
        }
        let (most, chance) = (ruin.jobs.len() + 12, self.random.f64());
        while let Some(&(rank, job, _)) = ruin.jobs.get(entry).filter(|_| ruin.jobs.len() < most) {
            let job = &model.jobs[job];
            // With a shadow's host would come all its other shadows.
            for _ in 0..if job.is_shadow { 0 } else { 3 } {
                let other = match self.random.u8(..3) {
                    0 => self.random.choice(&job.lags_in).map(|&lag| model.lags[lag].from.job),
                    1 => self.random.choice(&job.lags_out).map(|&lag| model.lags[lag].to.job),
                    _ => self
                        .random
                        .choice(&job.limits)
                        .and_then(|&limit| self.random.choice(&model.limits[limit].jobs))
                        .copied(),
                };
                match other.filter(|_| self.random.f64() < chance) {
                    Some(other) if rank < -1.0 => self.take_ranked(other, -1.5, ruin),
                    Some(other) => _ = self.take(other, None, ruin),
                    None => {}
                }
            }
            entry += 1;
        }
    }

    /// Lifts wanting jobs that could use the room which the move has made.
    fn take_hopefuls(&mut self, ruin: &mut Ruin, neighbours: &Neighbours) {
        let model = self.model;
        for entry in 0..self.state.journal.len().min(16) {
            let (job, Some(place)) = self.state.journal[entry] else { continue };
            let mode = &model.jobs[job].modes[place.mode];
            for take in &mode.takes {
                let hopeful = self.draw_taker(take.stock, place.start, |editor, job| {
                    neighbours.wanting.contains(job) && !editor.takes_from(job, take.stock)
                });
                hopeful.into_iter().for_each(|job| _ = self.take(job, None, ruin));
            }
            let count = mode.needs.len() + mode.bookings.len();
            let Some(lane) = lanes(model, mode).nth(self.random.usize(..count.max(1))) else { continue };
            let most = (HOPEFULS * self.random.f64() + 0.5) as usize;
            *self.effort += 100;
            for claim in neighbours.claims(lane, place.start, place.end, self.random).take(most) {
                let job = claim.job as usize;
                let holds_nothing = self.state.places[job]
                    .is_some_and(|at| lanes(model, &model.jobs[job].modes[at.mode]).count() == 0);
                let is_hopeless = holds_nothing && model.jobs[job].modes.len() > 2;
                self.take(job, is_hopeless.then_some(claim.mode as usize), ruin);
            }
        }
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
