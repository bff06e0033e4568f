//! Each job's window and urgency, and the figures of the whole by which the searches scale themselves.

use super::{Charge, END, Lag, Measure, Model, Point, START};
use crate::search::compiled::Network;

/// An event with more lags and limits than this is a hub.
const MOST_TIES: usize = 12;

impl Model {
    /// The least distance that a lag puts between the starts of its jobs, at their least durations.
    pub fn between_starts(&self, lag: &Lag) -> i64 {
        let offset = |point: Point| if point.side == END { self.jobs[point.job].shortest } else { 0 };
        offset(lag.from) + lag.least - offset(lag.to)
    }

    /// Whether a lag leads to a job that comes later in [`order`](Self::order).
    pub fn leads_on(&self, lag: &Lag) -> bool {
        self.jobs[lag.from.job].rank < self.jobs[lag.to.job].rank
    }

    pub(super) fn work_out_reach(&mut self, network: &Network) {
        for job in &mut self.jobs {
            let present = || job.modes.iter().filter(|mode| mode.present);
            let windows = job
                .span
                .map_or([(0, i64::MAX); 2], |span| [span.start, span.end].map(|event| network.window(event)));
            job.earliest = [START, END].map(|side| {
                present().map(|mode| mode.earliest[side]).min().unwrap_or(0).max(windows[side].0)
            });
            job.latest = [START, END]
                .map(|side| present().map(|mode| mode.latest[side]).max().unwrap_or(0).min(windows[side].1));
            job.shortest = present().map(|mode| mode.shortest).min().unwrap_or(0);
            job.due = job.latest[START];
            job.wishes_to_wait = job.prices.iter().any(|price| !price.is_deadline());
            let is_event = job.span.is_some_and(|span| span.start == span.end);
            job.is_hub = is_event && job.lags_in.len() + job.lags_out.len() + job.limits.len() > MOST_TIES;
        }
        self.sort_jobs();
        self.work_out_scales();
        self.work_out_urgencies();
    }

    fn work_out_scales(&mut self) {
        let changeover = |job: &super::Job| {
            let needs = job.modes.iter().take(1).flat_map(|mode| &mode.needs);
            needs.map(|need| self.capacities[need.capacity].changeovers.longest / 4).max().unwrap_or(0)
        };
        self.usual_length = median(
            self.jobs.iter().filter(|job| job.counts).map(|job| (job.shortest + changeover(job)) as f64),
        );
        let prices = self.jobs.iter().flat_map(|job| &job.prices).map(|price| price.charge);
        let charges = prices
            .chain(self.limits.iter().map(|limit| limit.charge))
            .chain(self.horizons.iter().map(|each| each.charge));
        let weights =
            self.switches.iter().filter_map(|switch| switch.costs.iter().max().map(|&cost| cost as f64));
        self.usual_cost = median(
            charges.map(|charge| charge.of(self.usual_length as i64).unwrap_or(0) as f64).chain(weights),
        );

        let count = |test: &dyn Fn(&super::Job) -> bool| {
            self.jobs.iter().filter(|job| job.counts && test(job)).count()
        };
        let is_hurried = |job: &super::Job| {
            !job.lags_in.is_empty()
                || !job.lags_out.is_empty()
                || !job.limits.is_empty()
                || job.prices.iter().any(|price| price.measure != Measure::Length)
        };
        let (all, booked) =
            (count(&|_| true), count(&|job| job.modes.iter().any(|mode| !mode.bookings.is_empty())));
        let has_choice =
            |job: &super::Job| job.modes.last().is_some_and(|mode| mode.cost > 0) || !job.switches.is_empty();
        self.suits_lists = 10 * booked < all && 2 * count(&|job| is_hurried(job) || !has_choice(job)) > all;
    }

    /// A limit that is measured from a hub counts as if that were at its earliest.
    fn work_out_urgencies(&mut self) {
        let mut dues = Vec::new();
        for (index, job) in self.jobs.iter().enumerate() {
            let timed = job.prices.iter().filter(|price| price.measure != Measure::Length);
            dues.extend(timed.map(|price| {
                (
                    Point { job: index, side: usize::from(price.measure == Measure::End) },
                    price.high,
                    price.charge,
                )
            }));
        }
        let from_hub = |since: Point| {
            Some(&self.jobs[since.job]).filter(|job| job.is_hub).map(|job| job.earliest[START])
        };
        let mut early = Vec::new();
        for (limit, atom) in self.limits.iter().filter_map(|limit| Some((limit, limit.only_atom()?))) {
            let Some((since, to)) = atom.since.zip(atom.to) else { continue };
            dues.extend(from_hub(since).map(|time| (to, time + atom.high, limit.charge)));
            early.extend((limit.charge != Charge::Forbidden && atom.low > -self.last_tick).then_some(to.job));
        }
        let backward = self.lags.iter().filter(|lag| lag.least < 0);
        dues.extend(
            backward.filter_map(|lag| Some((lag.from, from_hub(lag.to)? - lag.least, Charge::Forbidden))),
        );
        early.into_iter().for_each(|job| self.jobs[job].wishes_to_wait = true);
        for (Point { job, side }, time, charge) in
            dues.into_iter().filter(|(_, time, _)| *time < self.last_tick)
        {
            let (job, length) = (&mut self.jobs[job], self.usual_length as i64);
            job.due = job.due.min(time - side as i64 * job.shortest);
            job.forfeit += if let Charge::Weight(_, weight) = charge { weight } else { 0 };
            job.slope = job.slope.max(charge.of(length).unwrap_or(0) / length);
        }
        for &job in self.order.iter().rev() {
            let lags =
                self.jobs[job].lags_out.iter().map(|&lag| &self.lags[lag]).filter(|lag| self.leads_on(lag));
            let followers = lags.map(|lag| {
                (self.jobs[lag.to.job].due - self.between_starts(lag), self.jobs[lag.to.job].slope)
            });
            let own = (self.jobs[job].due, self.jobs[job].slope);
            (self.jobs[job].due, self.jobs[job].slope) = followers
                .fold(own, |(due, slope), next| (due.min(next.0).max(-self.last_tick), slope.max(next.1)));
        }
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
}

/// Of those that are positive, so that a few huge ones do not sway it; 1 if there are none.
fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.filter(|value| *value > 0.0).collect();
    let middle = values.len() / 2;
    if values.is_empty() { 1.0 } else { *values.select_nth_unstable_by(middle, f64::total_cmp).1 }
}
