//! The jobs that a move lifts for the sake of another: those in its way, those tied to it, and those that
//! contend for the room.

use super::editor::Editor;
use super::neighbours::{Neighbours, lanes};
use super::ruin::Ruin;
use super::window::{Bounds, Window};
use crate::search::local::model::Place;

/// The most jobs that are lifted from a lane to make room.
const VICTIMS: f64 = 6.0;
/// The most lengths of the seed by which the ruin reaches beyond it.
const REACH: f64 = 1.0;
/// The most wanting jobs that are tried in the room that a victim leaves.
const CONTENDERS: f64 = 3.0;
/// The chance that room for a booking is made at random, and not as its theory advises.
const RANDOM_LANE: f64 = 0.1;

impl Editor<'_> {
    /// A place where a job might go if others made room.
    pub fn draw_place(&mut self, index: usize) -> Option<Place> {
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
    pub fn make_room(&mut self, job: usize, target: Place, ruin: &mut Ruin, neighbours: &Neighbours) {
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
        let length = ((target.end - target.start) as f64).max(self.model.usual_length);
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
    pub fn take_tied(&mut self, ruin: &mut Ruin) {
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
    pub fn take_contenders(&mut self, ruin: &mut Ruin, neighbours: &Neighbours) {
        let model = self.model;
        for entry in 0..self.state.journal.len().min(16) {
            let (job, Some(place)) = self.state.journal[entry] else { continue };
            let mode = &model.jobs[job].modes[place.mode];
            for take in &mode.takes {
                let contender = self.draw_taker(take.stock, place.start, |editor, job| {
                    neighbours.wanting.contains(job) && !editor.takes_from(job, take.stock)
                });
                contender.into_iter().for_each(|job| _ = self.take(job, None, ruin));
            }
            let count = mode.needs.len() + mode.bookings.len();
            let Some(lane) = lanes(model, mode).nth(self.random.usize(..count.max(1))) else { continue };
            let most = (CONTENDERS * self.random.f64() + 0.5) as usize;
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
}
