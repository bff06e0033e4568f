//! The place of one job after those so far.

use super::decoder::{Decoder, Entry, LOOK_BACK, NOWHERE};
use super::layout::Layout;
use crate::search::local::model::{Charge, END, Measure, Mode, Model, Place, START};
use crate::search::local::room::Request;

/// Of a place: its overrun, its doubts, its cost and its end.
type Rank = (i64, i64, i64, i64);

impl Decoder {
    /// Returns the depth from which to place its unit again, if it has raised a release.
    pub(super) fn place_job(
        &mut self,
        model: &Model,
        layout: &Layout,
        index: usize,
        may_retry: bool,
    ) -> Option<usize> {
        let (job, gene) = (&model.jobs[index], self.genome.genes[index]);
        let mut ready = [START, END].map(|side| self.releases[2 * index + side].max(job.earliest[side]));
        for lag in
            job.lags_in.iter().map(|&lag| &model.lags[lag]).filter(|lag| lag.guard.holds(&self.settings))
        {
            ready[lag.to.side] = ready[lag.to.side].max(self.times[Layout::slot(lag.from)] + lag.least);
        }
        let mut length = 0;
        ready[START] = ready[START].max(gene.release.unwrap_or(0));
        for price in job.prices.iter().filter(|price| price.low > 0 && gene.release.is_none()) {
            match price.measure {
                Measure::Start => ready[START] = ready[START].max(price.low.min(job.latest[START])),
                Measure::End => ready[END] = ready[END].max(price.low.min(job.latest[END])),
                Measure::Length => length = price.low.max(length),
            }
        }
        self.effort += 60 + 6 * (job.lags_in.len() + job.lags_out.len()) as u64;
        let ready = ready.map(|time| time.min(model.last_tick));
        let choice =
            gene.mode.and_then(|mode| self.choose(model, layout, index, mode..mode + 1, ready, length));
        let choice = choice.or_else(|| self.choose(model, layout, index, 0..job.modes.len(), ready, length));
        let (place, overrun, holds) = choice.unwrap_or((Place::default(), model.usual_length as i64, false));

        let (mode, before) = (&job.modes[place.mode], self.totals);
        mode.settings
            .iter()
            .filter(|(switch, _)| model.switches[*switch].owner.is_some())
            .for_each(|&(switch, value)| self.settings[switch] = value);
        self.depths[index] = self.entries.len();
        self.totals.cost += mode.cost;
        self.totals.charge(Charge::Forbidden, overrun);
        let mut again: Option<usize> = None;
        if mode.present {
            self.times[2 * index..][..2].copy_from_slice(&[place.start, place.end]);
            self.totals.cost += job.price(place.start, place.end);
            self.totals.time = self.totals.time.max(place.end * i64::from(job.counts));
            self.totals.ends += place.end as f64;
            for lag in job.lags_out.iter().map(|&lag| &model.lags[lag]) {
                let (slot, least) = (Layout::slot(lag.to), place.time(lag.from.side) + lag.least);
                if (NOWHERE + 1..least).contains(&self.times[slot]) && lag.guard.holds(&self.settings) {
                    self.totals.charge(Charge::Forbidden, least - self.times[slot]);
                    if may_retry && layout.unit_of[lag.to.job] == layout.unit_of[index] {
                        self.releases[slot] = self.releases[slot].max(least);
                        again = again.into_iter().chain([self.depths[lag.to.job]]).min();
                    }
                }
            }
        } else {
            // Leaving a job out is to make no end sooner.
            self.totals.ends += job.due.min(self.totals.time).max(job.earliest[END]) as f64;
        }
        let holds = holds && again.is_none();
        if holds {
            self.room.hold(model, index, place, 1);
            self.effort += 50 * mode.needs.len() as u64;
        }
        self.entries.push(Entry { job: index, place, holds, before });
        again
    }

    /// The best of some modes that are open: its place, its overrun, and whether it has room there.
    #[inline]
    fn choose(
        &mut self,
        model: &Model,
        layout: &Layout,
        index: usize,
        modes: std::ops::Range<usize>,
        ready: [i64; 2],
        wished_length: i64,
    ) -> Option<(Place, i64, bool)> {
        let (job, has_choice) = (&model.jobs[index], modes.len() > 1);
        // What a job is later than its followers can afford counts as if it were its own cost.
        let cost = |mode: &Mode, start: i64, end: i64| match job.prices.is_empty() {
            true => mode.cost.saturating_add(job.slope.saturating_mul((end - job.shortest - job.due).max(0))),
            false => mode.cost + job.price(start, end),
        };
        let mut best: Option<(Rank, Place, bool)> = None;
        for (number, mode) in modes.clone().zip(&job.modes[modes]) {
            self.effort += 15;
            if !job.switches.is_empty() && !mode.is_open(&model.switches, &self.settings) {
                continue;
            }
            let doubts = if has_choice && mode.present && !layout.guarded.is_empty() {
                self.doubts(model, layout, index, number)
            } else {
                0
            };
            let mut found =
                ((0, doubts, mode.cost, i64::MAX), Place { mode: number, start: 0, end: 0 }, false);
            if mode.present {
                let mut earliest = [START, END].map(|side| ready[side].max(mode.earliest[side]));
                let is_covered = self.room.wait_for_stocks(model, mode, &mut earliest).is_some();
                let latest = [START, END].map(|side| job.latest[side].min(mode.latest[side]));
                let from = earliest[START].max(earliest[END] - mode.longest).max(if is_covered {
                    0
                } else {
                    self.totals.time
                });
                let length = wished_length.min(latest[END] - from).clamp(mode.shortest, mode.longest);
                let mut request = Request {
                    last: latest[START],
                    length,
                    until: earliest[END],
                    patience: LOOK_BACK,
                    busy_until: self.totals.time.min(latest[START]),
                };
                let at_best = (0, doubts, mode.cost, request.end(from));
                if best.is_some_and(|(rank, ..)| rank <= at_best && rank.2 <= mode.cost) {
                    continue;
                }
                let mut fit = self.room.first_fit(model, &mode.needs, from, &request, &mut self.effort);
                if fit.is_none() && best.is_none_or(|(rank, ..)| rank.0 > 0) {
                    (request.last, request.busy_until) = (model.last_tick, self.totals.time);
                    fit = self.room.first_fit(model, &mode.needs, from, &request, &mut self.effort);
                }
                let start = fit.unwrap_or(from.max(self.totals.time).min(model.last_tick));
                let (end, lacks) = (request.end(start), i64::from(fit.is_none()) + i64::from(!is_covered));
                let overrun = (start - latest[START]).max(end - latest[END]).max(0)
                    + lacks * 4 * model.usual_length as i64;
                let rank = (overrun, doubts, if has_choice { cost(mode, start, end) } else { 0 }, end);
                found = (rank, Place { mode: number, start, end }, fit.is_some());
            }
            best = best.filter(|(rank, ..)| *rank <= found.0).or(Some(found));
        }
        best.map(|(rank, place, holds)| (place, rank.0, holds))
    }
}
