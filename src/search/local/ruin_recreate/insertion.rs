//! The best place for one job among those that are placed.
//!
//! Each mode's window is cut into the gaps in which its needs fit. Cost is piecewise linear in a gap, so
//! only its two ends and the *marks*, where a price or a limit sets in, are looked at.

use super::editor::Editor;
use super::recreate::Progress;
use super::window::{Bounds, Window};
use crate::search::local::model::{Aim, END, Measure, Model, Place, Point, START};
use crate::search::local::room::{Request, THOROUGH};
use crate::theory::{Inquiry, Wish};

/// After so many gaps, the search skips to the next mark.
const MOST_GAPS: usize = 12;
const MOST_MARKS: usize = 48;
/// How much chance sways the choice between places of one cost.
const NOISE: f64 = 0.3;
/// How much less it likes a gap that is far wider than it needs.
const SNUG: f64 = 0.3;

/// Which of the places of least cost a job takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lean {
    Early,
    Late,
    /// One that takes little from others, at either end of a gap.
    Snug,
}

#[derive(Clone, Copy, Debug)]
pub struct Style {
    pub lean: Lean,
    /// The share of the length that it could do without, at a price, and does.
    pub shrink: f64,
    /// The chance that a mode is passed over.
    pub blink: f64,
    /// The one mode that is looked at.
    pub mode: Option<usize>,
}

impl Style {
    pub fn plain(lean: Lean) -> Self {
        Self { lean, shrink: 0.0, blink: 0.0, mode: None }
    }
}

/// Lists that are kept to save allocating them.
pub struct Scratch {
    /// The limits of the job whose other jobs are all placed.
    limits: Vec<usize>,
    /// (side, time).
    marks: Vec<(usize, i64)>,
    pub inquiry: Inquiry,
    /// What a job that leans early asks of the theories.
    pub early_wish: Wish,
    /// By job.
    pub progress: Vec<Progress>,
}

impl Scratch {
    pub fn new(model: &Model) -> Self {
        let inquiry = Inquiry::new(0.into(), 0.into(), 1, 0.into(), Wish::All);
        Self {
            limits: Vec::new(),
            marks: Vec::new(),
            inquiry,
            early_wish: Wish::Earliest,
            progress: vec![Progress::Done; model.jobs.len()],
        }
    }
}

/// The search for one job's place.
pub struct Hunt {
    pub job: usize,
    pub mode: usize,
    pub style: Style,
    /// Whether the cost depends on more than the mode and the length.
    pub is_timed: bool,
    /// Whether being later never costs less.
    pub is_regular: bool,
    /// A later end than this is limited by nothing real.
    pub open_end: i64,
    /// The cost, and what breaks ties.
    pub best: Option<(i64, f64, Place)>,
}

impl Hunt {
    /// Whether nothing draws the job to one time rather than another.
    pub fn is_free(&self) -> bool {
        self.style.lean == Lean::Snug && !self.is_timed
    }
}

impl Editor<'_> {
    /// What the lags to and from placed jobs leave open.
    pub fn bounds(&mut self, index: usize) -> Bounds {
        let (model, job) = (self.model, &self.model.jobs[index]);
        let mut bounds = Bounds { earliest: job.earliest, latest: job.latest };
        let applying =
            |&lag: &usize| Some(&model.lags[lag]).filter(|lag| lag.guard.holds(&self.state.settings));
        for lag in job.lags_in.iter().filter_map(applying) {
            let earliest = &mut bounds.earliest[lag.to.side];
            *earliest = self.state.time(model, lag.from).map_or(0, |time| time + lag.least).max(*earliest);
        }
        for lag in job.lags_out.iter().filter_map(applying) {
            let latest = &mut bounds.latest[lag.from.side];
            *latest = self.state.time(model, lag.to).map_or(i64::MAX, |time| time - lag.least).min(*latest);
        }
        *self.effort += 20 + 8 * (job.lags_in.len() + job.lags_out.len()) as u64;
        bounds
    }

    /// Places a lifted job as cheaply as it can be within the bounds. Returns whether it could.
    pub fn insert(&mut self, job: usize, mut bounds: Bounds, style: Style) -> bool {
        // Bookings that each fit may not fit together. Then later starts are tried, and last none.
        for attempt in 0..=8 {
            let Some(place) = self.best_place(job, &bounds, style, attempt < 8) else { break };
            if self.put(job, place) {
                return true;
            }
            bounds.earliest[START] = place.start + 1 + (((place.end - place.start) / 8) << (attempt / 2));
        }
        false
    }

    fn best_place(
        &mut self,
        index: usize,
        bounds: &Bounds,
        mut style: Style,
        may_book: bool,
    ) -> Option<Place> {
        let (model, job) = (self.model, &self.model.jobs[index]);
        self.gather_marks(index);
        let is_unlimited = bounds.latest[END] == job.latest[END];
        let mut open_end =
            if is_unlimited { self.traits.frontier.max(self.state.makespan()) } else { i64::MAX };
        match model.aim {
            Aim::Latest(point) if point.job == index => (style.lean, open_end) = (Lean::Late, i64::MAX),
            _ if !job.gives.is_empty() => style.lean = Lean::Early,
            _ => {}
        }
        let is_timed = !self.scratch.marks.is_empty() || !model.horizons.is_empty();
        let is_regular = self.scratch.limits.is_empty() && job.prices.iter().all(|price| price.is_deadline());
        let mut hunt = Hunt { job: index, mode: 0, style, is_timed, is_regular, open_end, best: None };
        for number in style.mode.map_or(0..job.modes.len(), |only| only..only + 1) {
            let mode = &job.modes[number];
            *self.effort += 12;
            match hunt.best {
                Some((cost, ..)) if cost < mode.cost => break,
                Some(_) if style.blink > 0.0 && self.random.f64() < style.blink => continue,
                _ if !may_book && !mode.bookings.is_empty() => continue,
                _ if !job.switches.is_empty() && !mode.is_open(&model.switches, &self.state.settings) => {
                    continue;
                }
                _ => hunt.mode = number,
            }
            let mut window = Window::of(mode, bounds);
            if !mode.present {
                self.consider(&mut hunt, 0, 0, 0.0);
            } else if self.state.room.wait_for_stocks(model, mode, &mut window.earliest).is_some()
                && let Some(window) = window.tight()
            {
                self.search_window(&mut hunt, window);
            }
        }
        hunt.best.map(|(.., place)| place)
    }

    fn gather_marks(&mut self, index: usize) {
        let (model, state, Scratch { limits, marks, .. }) = (self.model, &*self.state, &mut *self.scratch);
        let job = &model.jobs[index];
        marks.clear();
        for price in job.prices.iter().filter(|price| price.measure != Measure::Length) {
            marks.extend(
                [price.low, price.high].map(|time| (usize::from(price.measure == Measure::End), time)),
            );
        }
        let counts = |limit: &&usize| {
            model.limits[**limit].jobs.iter().all(|&job| job == index || state.places[job].is_some())
        };
        limits.clear();
        limits.extend(job.limits.iter().filter(counts));
        for atom in limits.iter().flat_map(|&limit| model.limits[limit].atoms()) {
            let time = |point: Option<Point>| point.map_or(Some(0), |point| state.time(model, point));
            for (own, other, sign) in [(atom.to, atom.since, 1), (atom.since, atom.to, -1)] {
                if let Some((own, other)) = own.filter(|own| own.job == index).zip(time(other)) {
                    marks.extend([atom.low, atom.high].map(|bound| (own.side, other + sign * bound)));
                }
            }
        }
        marks.retain(|&(side, time)| (job.earliest[side]..=job.latest[side]).contains(&time));
        *self.effort += 15 * job.limits.len() as u64;
        if marks.len() > MOST_MARKS {
            // The last is likely to be clear of all the others.
            marks.sort_unstable_by_key(|&(side, time)| std::cmp::Reverse(time - side as i64 * job.shortest));
            self.random.shuffle(&mut marks[1..]);
            marks.truncate(MOST_MARKS);
        }
    }

    fn search_window(&mut self, hunt: &mut Hunt, mut window: Window) {
        let (model, mode) = (self.model, &self.model.jobs[hunt.job].modes[hunt.mode]);
        let spare = (self.traits.jobs[hunt.job].wished_length - mode.shortest).max(0);
        let wished = mode.shortest + spare - (spare as f64 * hunt.style.shrink) as i64;
        let takes_first = hunt.style.lean == Lean::Early && hunt.is_regular && mode.bookings.is_empty();
        for count in 1.. {
            let (room, Window { earliest, latest, shortest, .. }) = (&self.state.room, window);
            let request = Request {
                last: latest[START],
                length: shortest,
                until: 0,
                patience: THOROUGH,
                busy_until: latest[START],
            };
            let Some(start) = room.first_fit(model, &mode.needs, earliest[START], &request, self.effort)
            else {
                return;
            };
            let mut gap = Window { earliest: [start, earliest[END]], ..window };
            if takes_first {
                gap.latest[END] = gap.latest[END].min(earliest[END].max(start + shortest));
            }
            room.end_gap(model, &mode.needs, start, &mut gap.latest, self.effort);
            window.earliest[START] = 1 + start.max(gap.latest[START].min(gap.latest[END] - shortest));
            if let Some(gap) = gap.tight() {
                let length = wished.clamp(gap.shortest, gap.longest);
                if mode.bookings.is_empty() {
                    let (mut first, mut last) = gap.starts(length);
                    let is_tied =
                        || model.jobs[hunt.job].lags_in.iter().any(|&lag| self.traits.is_mutual[lag]);
                    // One that holds nothing still says where those that are tied to it go.
                    if mode.needs.is_empty() && hunt.is_free() && is_tied() {
                        first = self.random_start(hunt, first, last);
                        last = first;
                    }
                    self.consider_starts(hunt, first, last, length, 0.0);
                } else if !self.ask_theories(hunt, &gap, length) && length > gap.shortest {
                    self.ask_theories(hunt, &gap, gap.shortest);
                }
            }
            let found = hunt.best.filter(|(.., place)| place.mode == hunt.mode);
            let is_done = found.is_some_and(|(cost, ..)| hunt.is_regular || cost == mode.cost);
            if hunt.style.lean == Lean::Early && (is_done || takes_first && gap.tight().is_some()) {
                return;
            } else if count % MOST_GAPS == 0 && (found.is_some() || count > 8 * MOST_GAPS) {
                let marks = self.scratch.marks.iter().map(|&(_, time)| time - 2 * shortest);
                let Some(next) = marks.filter(|time| *time > window.earliest[START]).min() else { return };
                window.earliest[START] = next;
            }
            if window.earliest[START] > window.latest[START] {
                return;
            }
        }
    }

    /// Looks at a stretch of starts at which the job fits. `price` is what its bookings would take.
    pub fn consider_starts(&mut self, hunt: &mut Hunt, first: i64, last: i64, length: i64, price: f64) {
        let mode = &self.model.jobs[hunt.job].modes[hunt.mode];
        let is_open = last + length > hunt.open_end
            && last + length >= self.model.jobs[hunt.job].latest[END].min(mode.latest[END]);
        let goes_last = !is_open
            && first < last
            && match hunt.style.lean {
                Lean::Early => false,
                Lean::Late => true,
                Lean::Snug => self.random.bool(),
            };
        let slack = (last - first) as f64;
        let snugness = if price > 0.0 { price } else { 1.0 + SNUG * slack / (slack + length as f64 + 1.0) };
        self.consider(hunt, if goes_last { last } else { first }, length, snugness);
        if !hunt.is_timed || hunt.is_regular && !goes_last {
            return;
        }
        if goes_last || !is_open {
            self.consider(hunt, if goes_last { first } else { last }, length, 2.0 * snugness);
        }
        for mark in 0..self.scratch.marks.len() {
            let (side, time) = self.scratch.marks[mark];
            let start = time - side as i64 * length;
            if first < start && (start < last || is_open && start == last) {
                self.consider(hunt, start, length, snugness);
            }
        }
    }

    fn consider(&mut self, hunt: &mut Hunt, start: i64, length: i64, snugness: f64) {
        let place = Place { mode: hunt.mode, start, end: start + length };
        let Some(cost) = self.cost_at(hunt.job, place) else { return };
        if hunt.best.is_some_and(|(least, ..)| least < cost) {
            return;
        }
        let tie = match hunt.style.lean {
            Lean::Early => place.end as f64 + snugness.min(1e3) * 1e-4,
            Lean::Late => -start as f64,
            Lean::Snug => snugness * (1.0 + NOISE * self.random.f64()),
        };
        if hunt.best.is_none_or(|(least, other, _)| cost < least || tie < other) {
            hunt.best = Some((cost, tie, place));
        }
    }

    /// What placing a job adds to the cost; `None` if it breaks a limit.
    fn cost_at(&mut self, index: usize, place: Place) -> Option<i64> {
        let (model, job) = (self.model, &self.model.jobs[index]);
        let mode = &job.modes[place.mode];
        let mut cost = mode.cost + if mode.present { job.price(place.start, place.end) } else { 0 };
        *self.effort += 15;
        if self.scratch.limits.is_empty() && model.horizons.is_empty() {
            return Some(cost);
        }
        mode.settings.iter().for_each(|&(switch, value)| self.state.settings[switch] = value);
        let state = &*self.state;
        let time = |at: Point| {
            if at.job == index { mode.present.then(|| place.time(at.side)) } else { state.time(model, at) }
        };
        for limit in self.scratch.limits.iter().map(|&limit| &model.limits[limit]) {
            *self.effort += 10 + 8 * limit.bodies.len() as u64;
            cost += limit.charge.of(limit.miss(&state.settings, time))?;
        }
        for horizon in model.horizons.iter().filter(|_| mode.present && job.counts) {
            let charge = |makespan| horizon.charge.of(horizon.miss(&state.settings, makespan));
            *self.effort += 10;
            cost += charge(place.end.max(state.makespan()))? - charge(state.makespan()).unwrap_or(0);
        }
        Some(cost)
    }
}
