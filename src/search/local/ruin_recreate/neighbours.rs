//! Who is near whom in the last committed state, and who would gain from moving.
//!
//! A *lane* is a capacity, the bookings of one theory, or, last, all present jobs.

use std::collections::BTreeSet;

use super::state::State;
use crate::search::local::model::{END, Mode, Model, Place, START};

/// No look-up goes through more jobs than this.
const LOOK: usize = 256;

/// Jobs to draw from at random.
pub struct Urn {
    pub jobs: Vec<usize>,
    places: Vec<Option<u32>>,
}

impl Urn {
    fn new(count: usize) -> Self {
        Self { jobs: Vec::new(), places: vec![None; count] }
    }

    pub fn contains(&self, job: usize) -> bool {
        self.places[job].is_some()
    }

    fn set(&mut self, job: usize, is_in: bool) {
        match (self.places[job], is_in) {
            (None, true) => {
                self.places[job] = Some(self.jobs.len() as u32);
                self.jobs.push(job);
            }
            (Some(place), false) => {
                self.jobs.swap_remove(place as usize);
                self.jobs.get(place as usize).into_iter().for_each(|&moved| self.places[moved] = Some(place));
                self.places[job] = None;
            }
            _ => {}
        }
    }
}

/// A mode's window on a lane.
#[derive(Clone, Copy)]
pub struct Claim {
    pub job: u32,
    pub mode: u32,
    pub from: i64,
    pub to: i64,
}

#[derive(Default)]
struct Lane {
    /// (start, end, job).
    holders: BTreeSet<(i64, i64, usize)>,
    longest: i64,
    /// Each has the claims that reach into its stretch of `width` ticks from `origin`.
    buckets: Vec<Vec<Claim>>,
    origin: i64,
    width: i64,
}

impl Lane {
    fn bucket(&self, time: i64) -> usize {
        (((time - self.origin) / self.width).max(0) as usize).min(self.buckets.len() - 1)
    }

    /// A bucket is half as wide as the mean claim, so that each claim is in three on average.
    fn of(claims: &[Claim]) -> Self {
        let origin = claims.iter().map(|claim| claim.from).min().unwrap_or(0);
        let span = claims.iter().map(|claim| claim.to - origin).max().unwrap_or(0);
        let count = claims.len().max(1) as i64;
        let mean = claims.iter().map(|claim| (claim.to - claim.from) as f64).sum::<f64>() / count as f64;
        let width = 1 + (mean as i64 / 2).max(span / count);
        let mut lane =
            Self { buckets: vec![Vec::new(); (span / width) as usize + 1], origin, width, ..Self::default() };
        for claim in claims {
            (lane.bucket(claim.from)..=lane.bucket(claim.to))
                .for_each(|index| lane.buckets[index].push(*claim));
        }
        lane
    }
}

pub struct Neighbours {
    lanes: Vec<Lane>,
    /// Whether the lane of all jobs is kept.
    pub has_common_lane: bool,
    /// The jobs that cost more than they might, and those that have no place.
    pub wanting: Urn,
    pub missing: Urn,
}

/// The lanes of a mode, but for the common one.
pub fn lanes<'a>(model: &Model, mode: &'a Mode) -> impl Iterator<Item = usize> + use<'a> {
    let first = model.capacities.len();
    mode.needs
        .iter()
        .map(|need| need.capacity)
        .chain(mode.bookings.iter().map(move |each| first + each.theory))
}

impl Neighbours {
    pub fn new(model: &Model, state: &State, theories: usize, has_common_lane: bool) -> Self {
        let (count, mut claims) = (model.jobs.len(), vec![Vec::new(); model.capacities.len() + theories + 1]);
        for (index, job) in model.jobs.iter().enumerate() {
            for (number, mode) in job.modes.iter().enumerate() {
                let (from, to) = (mode.earliest[START], mode.latest[END]);
                lanes(model, mode).for_each(|lane| {
                    claims[lane].push(Claim { job: index as u32, mode: number as u32, from, to })
                });
            }
        }
        let lanes = claims.iter().map(|claims| Lane::of(claims)).collect();
        let mut neighbours =
            Self { lanes, has_common_lane, wanting: Urn::new(count), missing: Urn::new(count) };
        (0..count).for_each(|job| _ = neighbours.update(model, state, job, None));
        neighbours
    }

    pub fn common_lane(&self) -> usize {
        self.lanes.len() - 1
    }

    /// Follows a job that was at `old`. Returns the effort.
    pub fn update(&mut self, model: &Model, state: &State, index: usize, old: Option<Place>) -> u64 {
        let (job, new, mut effort) = (&model.jobs[index], state.places[index], 20);
        for (place, is_new) in [(old, false), (new, true)].into_iter().filter(|_| old != new) {
            let Some(place) = place.filter(|place| job.modes[place.mode].present) else { continue };
            let common = self.has_common_lane.then_some(self.common_lane());
            for lane in lanes(model, &job.modes[place.mode]).chain(common) {
                let (lane, holder) = (&mut self.lanes[lane], (place.start, place.end, index));
                _ = if is_new { lane.holders.insert(holder) } else { lane.holders.remove(&holder) };
                lane.longest = lane.longest.max(place.end - place.start);
                effort += 60;
            }
        }
        let pays = |place: Place| {
            let mode = &job.modes[place.mode];
            mode.cost > job.modes[0].cost
                || mode.present && job.price(place.start, place.end) > 0
                || job.switches.iter().any(|&switch| model.switches[switch].costs[state.settings[switch]] > 0)
                || job.limits.iter().any(|&limit| state.miss(model, &model.limits[limit]) > 0)
        };
        self.wanting.set(index, new.is_none_or(pays));
        self.missing.set(index, new.is_none());
        effort
    }

    /// The jobs that hold a lane at some time from `from` to `to`, the last first.
    pub fn holders(&self, lane: usize, from: i64, to: i64) -> impl Iterator<Item = usize> {
        let lane = &self.lanes[lane];
        let earlier = lane.holders.range(..(to, i64::MIN, 0)).rev().take(LOOK);
        let near = earlier.take_while(move |(start, ..)| start + lane.longest >= from);
        near.filter(move |&&(start, end, _)| end > from || start == from).map(|&(.., job)| job)
    }

    /// The jobs on a lane that start at `from` or later, the first first.
    pub fn following(&self, lane: usize, from: i64) -> impl Iterator<Item = usize> {
        self.lanes[lane].holders.range((from, i64::MIN, 0)..).map(|&(.., job)| job)
    }

    /// Some claims of wanting jobs that reach into this stretch of a lane.
    pub fn claims(
        &self,
        lane: usize,
        from: i64,
        to: i64,
        random: &mut fastrand::Rng,
    ) -> impl Iterator<Item = &Claim> + use<'_> {
        let lane = &self.lanes[lane];
        let bucket = &lane.buckets[lane.bucket(random.i64(from..=to))];
        let (before, after) = bucket.split_at(random.usize(..=bucket.len()));
        let near =
            after.iter().chain(before).take(LOOK).filter(move |claim| claim.from < to && claim.to > from);
        near.filter(|claim| self.wanting.contains(claim.job as usize))
    }
}
