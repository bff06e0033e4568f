//! Heads and tails: how far lags and least durations reach, whatever the capacities.

use super::{END, Job, Lag, Model, START};

/// Chains that turn back in time more often than this leave the windows wider than they need be.
const MOST_SWEEPS: usize = 12;

impl Model {
    /// The least distance that a lag puts between the starts of its jobs, at their least durations.
    pub fn between_starts(&self, lag: &Lag) -> i64 {
        let offset = |point: super::Point| if point.side == END { self.jobs[point.job].shortest } else { 0 };
        offset(lag.from) + lag.least - offset(lag.to)
    }

    /// Whether a lag leads to a job that comes later in [`order`](Self::order).
    pub fn leads_on(&self, lag: &Lag) -> bool {
        self.jobs[lag.from.job].rank < self.jobs[lag.to.job].rank
    }

    pub(super) fn work_out_reach(&mut self, stop: &dyn Fn() -> bool) -> Option<()> {
        for job in &mut self.jobs {
            let present = || job.modes.iter().filter(|mode| mode.present);
            job.earliest =
                [START, END].map(|side| present().map(|mode| mode.earliest[side]).min().unwrap_or(0));
            job.latest = [START, END].map(|side| present().map(|mode| mode.latest[side]).max().unwrap_or(0));
            job.shortest = present().map(|mode| mode.shortest).min().unwrap_or(0);
        }
        self.sort_jobs();
        for &job in self.order.iter().rev() {
            let lags = self.jobs[job].lags_out.iter().map(|&lag| &self.lags[lag]);
            let after = |lag: &Lag| {
                let next = &self.jobs[lag.to.job];
                self.between_starts(lag) + next.shortest + next.tail - self.jobs[job].shortest
            };
            let tail = lags.filter(|lag| self.leads_on(lag)).map(after).max().unwrap_or(0);
            self.jobs[job].tail = tail.clamp(0, self.last_tick);
        }
        let is_sure: Vec<bool> = self.jobs.iter().map(|job| !job.may_be_absent()).collect();
        for _ in 0..MOST_SWEEPS {
            if stop() {
                return None;
            } else if !self.sweep(&is_sure) {
                break;
            }
        }
        Some(())
    }

    /// A depth-first search that lists each job after those that it cannot start before.
    fn sort_jobs(&mut self) {
        let (mut seen, mut path) = (vec![false; self.jobs.len()], Vec::new());
        for root in 0..self.jobs.len() {
            if !std::mem::replace(&mut seen[root], true) {
                path.push((root, 0));
            }
            while let Some((job, next)) = path.pop() {
                let Some(lag) = self.jobs[job].lags_in.get(next).map(|&lag| &self.lags[lag]) else {
                    self.jobs[job].rank = self.order.len();
                    self.order.push(job);
                    continue;
                };
                path.push((job, next + 1));
                let is_earlier = self.between_starts(lag) >= 0 && !self.jobs[lag.from.job].is_shadow;
                if is_earlier && !std::mem::replace(&mut seen[lag.from.job], true) {
                    path.push((lag.from.job, 0));
                }
            }
        }
    }

    /// Narrows the windows forwards and then backwards. Returns whether any changed.
    fn sweep(&mut self, is_sure: &[bool]) -> bool {
        let mut changed = false;
        let firm = |lags: &[usize], other: fn(&Lag) -> usize| -> Vec<&Lag> {
            let lags = lags.iter().map(|&lag| &self.lags[lag]);
            lags.filter(|lag| lag.guard.is_empty() && is_sure[other(lag)]).collect()
        };
        for &job in &self.order {
            let Job { mut earliest, shortest, .. } = self.jobs[job];
            for lag in firm(&self.jobs[job].lags_in, |lag| lag.from.job) {
                let time = self.jobs[lag.from.job].earliest[lag.from.side] + lag.least;
                earliest[lag.to.side] = earliest[lag.to.side].max(time.min(self.last_tick));
            }
            earliest[START] = earliest[START].max(earliest[END] - longest(&self.jobs[job]));
            earliest[END] = earliest[END].max(earliest[START] + shortest).min(self.last_tick);
            changed |= std::mem::replace(&mut self.jobs[job].earliest, earliest) != earliest;
        }
        for &job in self.order.iter().rev() {
            let Job { mut latest, shortest, .. } = self.jobs[job];
            for lag in firm(&self.jobs[job].lags_out, |lag| lag.to.job) {
                let time = self.jobs[lag.to.job].latest[lag.to.side] - lag.least;
                latest[lag.from.side] = latest[lag.from.side].min(time.max(-1));
            }
            latest[END] = latest[END].min(latest[START] + longest(&self.jobs[job]));
            latest[START] = latest[START].min(latest[END] - shortest).max(-1);
            changed |= std::mem::replace(&mut self.jobs[job].latest, latest) != latest;
        }
        changed
    }
}

fn longest(job: &Job) -> i64 {
    job.modes.iter().map(|mode| mode.longest).max().unwrap_or(0)
}
