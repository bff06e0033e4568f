//! A schedule in the making, with what it costs and a journal to take changes back.
//!
//! A job is placed, perhaps as absent, or it is not. The placed ones obey their windows, lags and
//! supplies. A limit counts once all its jobs are placed.

use crate::search::local::model::{Aim, Limit, Model, Place, Point, Schedule, Score};
use crate::search::local::room::Room;

#[derive(Clone, Debug)]
pub struct State {
    /// By job.
    pub places: Vec<Option<Place>>,
    /// By switch. One with an owner means nothing while that is not placed.
    pub settings: Vec<usize>,
    pub room: Room,
    /// Without the horizons.
    pub cost: i64,
    /// How many limits are broken that may not be.
    pub broken: i64,
    /// The sum of the `blame` of the jobs that are not placed.
    pub missing: i64,
    /// Of the jobs that count for the makespan.
    pub sum_of_ends: i128,
    /// By job: what leaving it unplaced counts for. It grows for those that are hard to place.
    blame: Vec<i64>,
    /// A tree of maxima over the ends of the jobs; empty where the makespan does not matter.
    ends: Vec<i64>,
    /// Each job that has changed since the last commit, with its place then.
    pub journal: Vec<(usize, Option<Place>)>,
    is_journalled: Vec<bool>,
    switched: Vec<(usize, usize)>,
}

impl State {
    /// With no job placed, and the shared switches at their first values.
    pub fn new(model: &Model) -> Self {
        let count = model.jobs.len();
        let needs_makespan = model.aim == Aim::Makespan || !model.horizons.is_empty();
        let mut state = Self {
            places: vec![None; count],
            settings: vec![0; model.switches.len()],
            room: Room::new(model),
            cost: model.shared_switches().map(|switch| model.switches[switch].costs[0]).sum(),
            broken: 0,
            missing: count as i64,
            sum_of_ends: 0,
            blame: vec![1; count],
            ends: vec![0; if needs_makespan { 2 * count } else { 0 }],
            journal: Vec::new(),
            is_journalled: vec![false; count],
            switched: Vec::new(),
        };
        model.limits.iter().for_each(|limit| state.charge(model, limit, 1));
        state
    }

    /// `None` unless the job is placed and present.
    pub fn time(&self, model: &Model, point: Point) -> Option<i64> {
        let place = self.places[point.job].filter(|place| model.jobs[point.job].modes[place.mode].present);
        place.map(|place| place.time(point.side))
    }

    pub fn makespan(&self) -> i64 {
        self.ends.get(1).copied().unwrap_or(0)
    }

    /// The ticks by which a limit is missed; 0 while one of its jobs is not placed.
    pub fn miss(&self, model: &Model, limit: &Limit) -> i64 {
        let counts = limit.jobs.iter().all(|&job| self.places[job].is_some());
        if counts { limit.miss(&self.settings, |point| self.time(model, point)) } else { 0 }
    }

    /// Adds what a limit comes to, with `sign` 1, or takes it off, with -1.
    pub fn charge(&mut self, model: &Model, limit: &Limit, sign: i64) {
        match limit.charge.of(self.miss(model, limit)) {
            Some(cost) => self.cost += sign * cost,
            None => self.broken += sign,
        }
    }

    /// How far it is from being a schedule, which it is at 0, and its score.
    pub fn standing(&self, model: &Model, effort: &mut u64) -> (i64, Score) {
        let (mut faults, mut cost) =
            (self.missing + self.broken + self.room.overdrafts(effort) as i64, self.cost);
        for horizon in &model.horizons {
            match horizon.charge.of(horizon.miss(&self.settings, self.makespan())) {
                Some(charge) => cost += charge,
                None => faults += 1,
            }
        }
        let time = match model.aim {
            Aim::Nothing => 0,
            Aim::Makespan => self.makespan(),
            Aim::Earliest(point) => self.time(model, point).unwrap_or(0),
            Aim::Latest(point) => -self.time(model, point).unwrap_or(0),
        };
        (faults, Score { cost, time })
    }

    pub fn schedule(&self) -> Option<Schedule> {
        Some(Schedule {
            places: self.places.iter().copied().collect::<Option<_>>()?,
            settings: self.settings.clone(),
            ties: self.room.ties(),
        })
    }

    pub fn blame_more(&mut self, job: usize) {
        self.blame[job] += 1;
        self.missing += i64::from(self.places[job].is_none());
    }

    /// Places a job, moves it, or with `None` lifts it. The caller sees to its bookings.
    pub fn set(&mut self, model: &Model, job: usize, place: Option<Place>) {
        if !std::mem::replace(&mut self.is_journalled[job], true) {
            self.journal.push((job, self.places[job]));
        }
        self.count(model, job, -1);
        self.places[job] = place;
        for &(switch, value) in place.iter().flat_map(|place| &model.jobs[job].modes[place.mode].settings) {
            self.settings[switch] = value;
        }
        self.count(model, job, 1);
    }

    fn count(&mut self, model: &Model, index: usize, sign: i64) {
        let Some(place) = self.places[index] else {
            self.missing += sign * self.blame[index];
            return;
        };
        let (job, mode) = (&model.jobs[index], &model.jobs[index].modes[place.mode]);
        self.cost += sign * mode.cost;
        job.limits.iter().for_each(|&limit| self.charge(model, &model.limits[limit], sign));
        if !mode.present {
            return;
        }
        self.cost += sign * job.price(place.start, place.end);
        self.room.hold(model, index, place, sign);
        self.sum_of_ends += i128::from(sign * place.end * i64::from(job.counts));
        if job.counts && !self.ends.is_empty() {
            let mut node = self.places.len() + index;
            self.ends[node] = place.end * sign.max(0);
            while node > 1 {
                node /= 2;
                self.ends[node] = self.ends[2 * node].max(self.ends[2 * node + 1]);
            }
        }
    }

    /// Sets a shared switch, whose jobs are lifted.
    pub fn switch(&mut self, model: &Model, switch: usize, value: usize) {
        let (old, limits) = (self.settings[switch], &model.switches[switch].limits);
        self.switched.push((switch, old));
        limits.iter().for_each(|&limit| self.charge(model, &model.limits[limit], -1));
        self.settings[switch] = value;
        self.cost += model.switches[switch].costs[value] - model.switches[switch].costs[old];
        limits.iter().for_each(|&limit| self.charge(model, &model.limits[limit], 1));
    }

    pub fn commit(&mut self) {
        self.journal.drain(..).for_each(|(job, _)| self.is_journalled[job] = false);
        self.switched.clear();
    }

    /// Goes back to the last commit.
    pub fn revert(&mut self, model: &Model) {
        for (switch, value) in std::mem::take(&mut self.switched).into_iter().rev() {
            self.switch(model, switch, value);
        }
        for entry in 0..self.journal.len() {
            let (job, place) = self.journal[entry];
            if self.places[job] != place {
                self.set(model, job, place);
            }
        }
        self.commit();
    }
}
