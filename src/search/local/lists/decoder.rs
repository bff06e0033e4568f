//! From a list to a schedule: each unit in turn goes as early as it fits, in the modes that cost least.
//!
//! A job that comes too late for an earlier one of its unit raises that one's release, and the unit is placed again
//! from there (Franck, Neumann and Schwindt, 2001). A limit that is broken does the same for the body that is nearest
//! to holding. Whatever still fails counts as an *overrun*, so every list has a schedule.

use std::sync::Arc;

use super::genome::{Gene, Genome, Totals};
use super::layout::{Grain, Layout};
use crate::search::local::model::{Aim, Model, Place, START, Schedule};
use crate::search::local::room::Room;

/// The time of a job that is absent or not placed. No lag from it binds.
pub(super) const NOWHERE: i64 = -(1 << 62);
/// How far back a job looks for a gap, in uses of a machine or in units that had to be placed again.
pub(super) const LOOK_BACK: usize = 10;
/// How often a unit may be placed again, for each of its jobs.
const RETRIES: usize = 24;

/// A placed job, with the totals before it.
pub(super) struct Entry {
    pub job: usize,
    pub place: Place,
    pub holds: bool,
    pub before: Totals,
}

/// A placed unit, with what there was before it.
struct Frame {
    unit: usize,
    entries: usize,
    before: Totals,
    starts: usize,
    /// What it costs, if it is put off.
    deferred: Option<i64>,
}

pub struct Decoder {
    pub model: Arc<Model>,
    pub layout: Arc<Layout>,
    pub genome: Genome,
    pub totals: Totals,
    pub effort: u64,
    /// Whether each unit waits for the end of all before it.
    pub is_serial: bool,
    /// Whether a unit that is late anyway makes way for all others.
    pub defers: bool,
    pub(super) room: Room,
    /// By slot: the times, and the releases within the unit at hand.
    pub(super) times: Vec<i64>,
    pub(super) releases: Vec<i64>,
    /// By job: its place among the entries.
    pub(super) depths: Vec<usize>,
    pub(super) settings: Vec<usize>,
    pub(super) entries: Vec<Entry>,
    frames: Vec<Frame>,
    pub(super) is_placed: Vec<bool>,
    /// Those of the units that had to be placed again.
    starts: Vec<i64>,
}

impl Decoder {
    pub fn new(model: Arc<Model>, grain: Grain) -> Self {
        let (layout, count) = (Arc::new(Layout::new(&model, grain)), model.jobs.len());
        let settings = vec![0; model.switches.len()];
        let genome = Genome {
            list: (0..layout.units.len()).collect(),
            jobs: layout.jobs.clone(),
            genes: vec![Gene::default(); count],
            settings: settings.clone(),
        };
        let (totals, entries, frames, starts) = Default::default();
        Self {
            room: Room::new(&model),
            times: std::iter::repeat_n(NOWHERE, 2 * count).chain([0]).collect(),
            releases: vec![0; 2 * count],
            depths: vec![0; count],
            is_placed: vec![false; layout.units.len()],
            effort: 600 * count as u64 + 1000 * model.limits.len() as u64,
            is_serial: false,
            defers: model.aim == Aim::Nothing && model.horizons.is_empty(),
            model,
            layout,
            genome,
            totals,
            settings,
            entries,
            frames,
            starts,
        }
    }

    /// How many units are placed.
    pub fn position(&self) -> usize {
        self.frames.len()
    }

    /// Takes units back until so many are left. With none left, it takes up the genome's settings.
    pub fn rewind(&mut self, position: usize) {
        while let Some(frame) = (self.frames.len() > position).then(|| self.frames.pop()).flatten() {
            self.take_back(frame.entries);
            (self.totals, self.is_placed[frame.unit]) = (frame.before, false);
            self.starts.truncate(frame.starts);
        }
        if position == 0 {
            self.totals = Totals::default();
            for &switch in &self.layout.switches {
                self.settings[switch] = self.genome.settings[switch];
                self.totals.cost += self.model.switches[switch].costs[self.settings[switch]];
            }
        }
    }

    #[inline]
    fn take_back(&mut self, depth: usize) {
        while let Some(entry) = (self.entries.len() > depth).then(|| self.entries.pop()).flatten() {
            if entry.holds {
                self.room.hold(&self.model, entry.job, entry.place, -1);
            }
            self.times[2 * entry.job..][..2].fill(NOWHERE);
            (self.totals, self.effort) = (entry.before, self.effort + 15);
        }
    }

    /// The jobs of the units from a position on, with their places.
    pub fn placed_since(&self, position: usize) -> impl Iterator<Item = (usize, Place)> {
        let first = self.frames.get(position).map_or(self.entries.len(), |frame| frame.entries);
        self.entries[first..].iter().map(|entry| (entry.job, entry.place))
    }

    /// When the last unit starts; `None` if it is absent.
    pub fn last_start(&self) -> Option<i64> {
        let jobs = self.placed_since(self.position() - 1);
        jobs.map(|(job, _)| self.times[2 * job]).filter(|time| *time != NOWHERE).min()
    }

    /// With all units placed: the schedule with those that were put off too, and its totals.
    pub fn complete(&mut self, model: &Model, layout: &Layout) -> (Schedule, Totals) {
        let (count, defers) = (self.position(), std::mem::replace(&mut self.defers, false));
        for position in 0..count {
            if let Some(cost) = self.frames[position].deferred {
                self.place(model, layout, self.frames[position].unit);
                self.totals.cost -= cost;
            }
        }
        let places = self.depths.iter().map(|&depth| self.entries[depth].place).collect();
        let whole = (
            Schedule { places, settings: self.settings.clone(), ties: self.room.ties() },
            self.finished(model),
        );
        self.rewind(count);
        self.defers = defers;
        whole
    }

    /// With all units placed: the totals with the goal's time, and with the limits that rest on no job.
    pub fn finished(&self, model: &Model) -> Totals {
        let mut totals = self.totals;
        let horizons =
            model.horizons.iter().map(|each| (each.charge, each.miss(&self.settings, self.totals.time)));
        let jobless = self.layout.switches.iter().flat_map(|&switch| {
            let own = model.switches[switch].limits.iter().map(|&limit| &model.limits[limit]);
            own.filter(move |limit| limit.jobs.is_empty() && limit.guard.0[0].switch == switch)
        });
        let limits = jobless
            .map(|limit| (limit.charge, limit.miss(&self.settings, |_| None) * model.usual_length as i64));
        horizons.chain(limits).for_each(|(charge, miss)| totals.charge(charge, miss));
        totals.time = match model.aim {
            Aim::Nothing => 0,
            Aim::Makespan => totals.time,
            Aim::Earliest(point) => self.times[Layout::slot(point)],
            Aim::Latest(point) => -self.times[Layout::slot(point)],
        };
        totals
    }

    /// Places a unit after all so far. `model` and `layout` are its own.
    pub fn place(&mut self, model: &Model, layout: &Layout, unit: usize) {
        let (before, depth, starts) = (self.totals, self.entries.len(), self.starts.len());
        self.frames.push(Frame { unit, entries: depth, before, starts, deferred: None });
        self.is_placed[unit] = true;
        let switches = &layout.units[unit].switches;
        switches.iter().for_each(|&switch| self.settings[switch] = self.genome.settings[switch]);
        self.place_jobs(model, layout, unit);
        for &switch in switches {
            let (own, kept, with) = (&model.switches[switch], self.settings[switch], self.totals);
            let is_dear = |&relaxed: &usize| {
                with.overrun > before.overrun || with.cost - before.cost > own.costs[relaxed]
            };
            let Some(relaxed) = own.relaxed.filter(|relaxed| *relaxed != kept).filter(is_dear) else {
                continue;
            };
            for value in [relaxed, kept] {
                self.take_back(depth);
                self.starts.truncate(starts);
                (self.totals, self.settings[switch]) = (before, value);
                self.place_jobs(model, layout, unit);
                if (self.totals.overrun, self.totals.cost) < (with.overrun, with.cost) {
                    break;
                }
            }
        }
        let (cost, own) = (self.totals.cost - before.cost, &layout.units[unit]);
        if self.defers
            && own.forfeit == Some(cost)
            && own.after.is_empty()
            && self.totals.overrun == before.overrun
        {
            self.take_back(depth);
            self.starts.truncate(starts);
            let unplaced = |&job: &usize| Entry {
                job,
                place: Place { mode: 0, start: -1, end: -1 },
                holds: false,
                before,
            };
            self.entries.extend(layout.jobs[own.jobs.clone()].iter().map(unplaced));
            let ends: f64 = layout.jobs[own.jobs.clone()]
                .iter()
                .map(|&job| (model.jobs[job].due + model.jobs[job].shortest) as f64)
                .sum();
            self.totals = Totals { cost: before.cost + cost, ends: before.ends + ends, ..before };
            self.frames.last_mut().into_iter().for_each(|frame| frame.deferred = Some(cost));
        }
    }

    fn place_jobs(&mut self, model: &Model, layout: &Layout, unit: usize) {
        let (own, depth) = (&layout.units[unit], self.entries.len());
        self.totals.cost += own
            .switches
            .iter()
            .map(|&switch| model.switches[switch].costs[self.settings[switch]])
            .sum::<i64>();
        let release = if self.is_serial && !own.is_fixed { self.totals.time } else { 0 };
        layout.jobs[own.jobs.clone()].iter().for_each(|&job| self.releases[2 * job..][..2].fill(release));
        let (count, mut retries) = (own.jobs.len(), 0);
        loop {
            let (next, may_retry) = (self.entries.len() - depth, retries < RETRIES * count);
            let mut again = match next < count {
                true => self.place_job(model, layout, self.genome.jobs[own.jobs.start + next], may_retry),
                false => self.obey_limits(model, layout, unit, may_retry),
            };
            if again.is_some() {
                retries += 1;
                if retries == count + 1 && count > 1 && self.skip_ahead(model, &layout.jobs[own.jobs.clone()])
                {
                    again = Some(depth);
                }
            }
            match again {
                Some(from) => self.take_back(from),
                None if next == count => break,
                None => {}
            }
        }
        if retries > 0 && count > 1 {
            self.starts.extend(self.last_start());
        }
    }

    /// A unit that fits no gap at once would try every gap since its release. It tries only the recent ones.
    fn skip_ahead(&mut self, model: &Model, jobs: &[usize]) -> bool {
        let recent =
            self.starts.len().checked_sub(LOOK_BACK).and_then(|first| self.starts[first..].iter().min());
        let Some(&time) =
            recent.filter(|&&time| jobs.iter().all(|&job| time <= model.jobs[job].latest[START]))
        else {
            return false;
        };
        jobs.iter().for_each(|&job| self.releases[2 * job] = self.releases[2 * job].max(time));
        true
    }
}
