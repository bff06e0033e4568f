//! Placing lifted jobs one after another, each after those that it follows.
//!
//! A job with no room before a placed one that it must precede evicts that one, which is placed anew
//! (Franck, Neumann and Schwindt, *Truncated Branch-and-Bound, Schedule-Construction, and
//! Schedule-Improvement Procedures for Resource-Constrained Project Scheduling*, 2001).

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::editor::Editor;
use super::insertion::{Lean, Style};
use super::window::Bounds;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    Done,
    Queued,
    /// It waits for others that go first.
    Opened,
    /// It is placed for now with all given up, to keep a time between firm jobs, and is still in the queue.
    Held,
}

/// Lifted jobs in the order in which they are placed.
#[derive(Default)]
pub struct Batch {
    pub queue: VecDeque<(usize, Style)>,
    /// How many more jobs may be evicted.
    pub evictions: usize,
    /// With this, the batch is given up once it costs more, or a job finds no place.
    pub ceiling: Option<i64>,
    /// Whether the firm jobs lead the queue. Those that are tied to one then go with it, and take no room yet.
    pub is_dispatch: bool,
    /// Whether a firm job is short of room, so that the others give up what they can.
    pub is_short: bool,
    /// Each opened job with the next of its lags to look at.
    opened: Vec<(usize, usize)>,
    /// By stock, the last first.
    givers: FxHashMap<usize, Vec<usize>>,
}

impl Editor<'_> {
    /// Returns false if it gave up, or the query stopped.
    pub fn recreate(&mut self, batch: &mut Batch) -> bool {
        batch.givers.clear();
        for &(job, _) in batch.queue.iter().rev() {
            self.scratch.progress[job] = Progress::Queued;
            self.model.jobs[job]
                .gives
                .iter()
                .for_each(|give| batch.givers.entry(give.stock).or_default().push(job));
        }
        let is_complete = self.work_off(batch);
        let left =
            batch.queue.drain(..).map(|(job, _)| job).chain(batch.opened.drain(..).map(|(job, _)| job));
        left.for_each(|job| self.scratch.progress[job] = Progress::Done);
        is_complete
    }

    fn work_off(&mut self, batch: &mut Batch) -> bool {
        let mut polled = *self.effort;
        while let Some((first, style)) = batch.queue.pop_front() {
            if self.scratch.progress[first] == Progress::Held {
                self.lift(first);
                self.scratch.progress[first] = Progress::Queued;
            }
            self.open(first, batch);
            while let Some((job, _)) = batch.opened.last().copied() {
                if self.open_forerunner(batch, style.lean) {
                    continue;
                }
                batch.opened.pop();
                let is_held = batch.is_dispatch && self.traits.jobs[first].is_firm && self.can_be_held(job);
                let mut style = if job == first { style } else { Style::plain(style.lean) };
                if is_held || batch.is_short && !self.traits.jobs[job].is_firm {
                    style.mode = Some(self.model.jobs[job].modes.len() - 1);
                }
                self.scratch.progress[job] = if is_held { Progress::Held } else { Progress::Done };
                let is_placed = self.place(job, style, batch);
                batch.is_short |= batch.is_dispatch && !is_placed;
                if batch.is_dispatch || style.lean == Lean::Snug {
                    self.open_tied(job, batch);
                }
                if batch.ceiling.is_some_and(|ceiling| !is_placed || self.state.cost > ceiling) {
                    return false;
                } else if *self.effort > polled + 200_000 {
                    polled = *self.effort;
                    if (self.stop)() {
                        return false;
                    }
                }
            }
        }
        true
    }

    fn open(&mut self, job: usize, batch: &mut Batch) -> bool {
        let is_queued = self.scratch.progress[job] == Progress::Queued;
        if is_queued {
            self.scratch.progress[job] = Progress::Opened;
            batch.opened.push((job, 0));
        }
        is_queued
    }

    fn can_be_held(&self, job: usize) -> bool {
        !self.traits.jobs[job].is_firm
            && self.model.jobs[job].switches.is_empty()
            && !self.model.jobs[job].may_be_absent()
    }

    /// Opens the jobs that may not be far from one, before others take their room.
    fn open_tied(&mut self, job: usize, batch: &mut Batch) {
        for &lag in &self.model.jobs[job].lags_in {
            _ = self.traits.is_mutual[lag] && self.open(self.model.lags[lag].from.job, batch);
        }
    }

    /// Opens a job that the one opened last follows, or that gives what it lacks.
    fn open_forerunner(&mut self, batch: &mut Batch, lean: Lean) -> bool {
        let (model, top) = (self.model, batch.opened.len() - 1);
        let job = &model.jobs[batch.opened[top].0];
        while let Some(&lag) = job.lags_in.get(batch.opened[top].1) {
            batch.opened[top].1 += 1;
            // Two that could go anywhere would land too far apart for the job that is tied to both.
            let goes_after = lean == Lean::Snug && self.traits.is_mutual[lag] && !job.is_shadow;
            if model.leads_on(&model.lags[lag]) && !goes_after && self.open(model.lags[lag].from.job, batch) {
                return true;
            }
        }
        for take in job.modes.iter().take(usize::from(!batch.givers.is_empty())).flat_map(|mode| &mode.takes)
        {
            while self.state.room.last_level(take.stock) < take.amount
                && let Some(giver) = batch.givers.get_mut(&take.stock).and_then(Vec::pop)
            {
                if self.open(giver, batch) {
                    return true;
                }
            }
        }
        false
    }

    /// Returns false if the job stays without a place.
    fn place(&mut self, index: usize, style: Style, batch: &mut Batch) -> bool {
        let (model, job, plain) = (self.model, &self.model.jobs[index], Style::plain(style.lean));
        let bounds = self.bounds(index);
        if self.insert(index, bounds, style) || style.mode.is_some() && self.insert(index, bounds, plain) {
            return true;
        }
        let pushing = Bounds { latest: job.latest, ..bounds };
        if bounds.latest != job.latest
            && batch.evictions > 0
            && self.insert(index, pushing, Style::plain(Lean::Early))
        {
            for lag in job.lags_out.iter().map(|&lag| &model.lags[lag]) {
                let times = self.state.time(model, lag.from).zip(self.state.time(model, lag.to));
                if lag.guard.holds(&self.state.settings)
                    && times.is_some_and(|(from, to)| to < from + lag.least)
                {
                    batch.evictions = batch.evictions.saturating_sub(1);
                    self.requeue(lag.to.job, Style::plain(Lean::Early), batch);
                    if !model.leads_on(lag) {
                        self.open(lag.to.job, batch);
                    }
                }
            }
            return true;
        }
        self.give_something_up(index, plain, batch)
    }

    /// Relaxes the lightest shared soft constraint that bears on a job, and queues its jobs again.
    fn give_something_up(&mut self, index: usize, style: Style, batch: &mut Batch) -> bool {
        let (model, job) = (self.model, &self.model.jobs[index]);
        let lags = job.lags_in.iter().chain(&job.lags_out).map(|&lag| &model.lags[lag].guard);
        let limits = job.limits.iter().map(|&limit| &model.limits[limit].guard);
        let guards = lags.chain(limits).chain(model.horizons.iter().map(|horizon| &horizon.guard));
        let switches =
            guards.flat_map(|guard| &guard.0).map(|each| each.switch).chain(job.switches.iter().copied());
        let relaxing = |switch: usize| {
            let value =
                model.switches[switch].relaxed.filter(|&value| self.state.settings[switch] != value)?;
            model.switches[switch].owner.is_none().then_some((
                model.switches[switch].costs[value],
                switch,
                value,
            ))
        };
        let Some((_, switch, value)) = switches.filter_map(relaxing).min() else { return false };
        for &other in model.switches[switch].jobs.iter().chain([&index]) {
            self.requeue(other, style, batch);
        }
        self.state.switch(model, switch, value);
        true
    }

    fn requeue(&mut self, job: usize, style: Style, batch: &mut Batch) {
        if matches!(self.scratch.progress[job], Progress::Done | Progress::Held) {
            self.lift(job);
            self.scratch.progress[job] = Progress::Queued;
            batch.queue.push_back((job, style));
        }
    }
}
