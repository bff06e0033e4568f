//! The part of a model that the specialists see: ways to do each job, and least pauses between jobs.
//!
//! It leaves out prices, limits, changeovers and the lags that lead back. What costs something stays as in a given
//! schedule. So its schedules need not be plans.

use std::sync::Arc;

use super::model::{END, Mode, Model, Place, Point, START, Schedule};

/// No job, or no machine.
pub const NONE: usize = usize::MAX;
pub const FORWARD: usize = 0;
pub const BACKWARD: usize = 1;

/// One mode of a job, at its least duration.
#[derive(Clone, Copy)]
pub struct Way {
    pub mode: usize,
    /// The busiest of those that it needs.
    pub machine: usize,
    pub duration: i64,
    pub release: i64,
}

pub struct Shop {
    pub model: Arc<Model>,
    /// By job; none is empty.
    pub ways: Vec<Vec<Way>>,
    /// By direction and job: the jobs that go before it, each with the pause between their end and its start.
    pub before: [Vec<Vec<(usize, i64)>>; 2],
    settings: Vec<usize>,
}

impl Shop {
    /// `None` if some job has no way.
    pub fn of(model: &Arc<Model>, given: Option<&Schedule>) -> Option<Self> {
        let settings =
            given.map_or_else(|| vec![0; model.switches.len()], |schedule| schedule.settings.clone());
        let mut loads = vec![0.0; model.capacities.len()];
        for job in &model.jobs {
            for need in job.modes.iter().flat_map(|mode| &mode.needs) {
                loads[need.capacity] += job.shortest as f64 / job.modes.len() as f64;
            }
        }
        let way = |(index, mode): (usize, &Mode)| {
            let machines =
                mode.needs.iter().filter(|need| !need.closes && model.capacities[need.capacity].is_machine);
            let machine = machines
                .map(|need| need.capacity)
                .max_by(|&a, &b| loads[a].total_cmp(&loads[b]))
                .unwrap_or(NONE);
            Way { mode: index, machine, duration: mode.shortest, release: mode.earliest[END] - mode.shortest }
        };
        let mut ways = Vec::new();
        for (index, job) in model.jobs.iter().enumerate() {
            let open =
                || job.modes.iter().enumerate().filter(|(_, mode)| mode.is_open(&model.switches, &settings));
            let model_mode =
                given.map(|schedule| model.mode(schedule, index)).or(open().next().map(|each| each.1))?;
            let alike =
                open().filter(|(_, mode)| mode.present == model_mode.present && mode.cost <= model_mode.cost);
            // A closure at fixed times is no part of the makespan.
            let own = alike.map(way).map(|way| {
                if job.counts { way } else { Way { duration: 0, release: 0, machine: NONE, ..way } }
            });
            ways.push(Some(own.collect::<Vec<_>>()).filter(|own| !own.is_empty())?);
        }

        let mut before = [(); 2].map(|()| vec![Vec::new(); ways.len()]);
        let is_present = |job: usize| model.jobs[job].modes[ways[job][0].mode].present;
        let longest = |Point { job, side }, own_side| {
            ways[job].iter().filter(|_| side != own_side).map(|way: &Way| way.duration).max().unwrap_or(0)
        };
        for lag in model.lags.iter().filter(|lag| lag.guard.holds(&settings) && model.leads_on(lag)) {
            let (from, to, pause) =
                (lag.from.job, lag.to.job, lag.least - longest(lag.from, END) - longest(lag.to, START));
            if is_present(from) && is_present(to) {
                before[FORWARD][to].push((from, pause));
                before[BACKWARD][from].push((to, pause));
            }
        }
        Some(Self { model: model.clone(), ways, before, settings })
    }

    pub fn len(&self) -> usize {
        self.ways.len()
    }

    /// The place among a job's ways of the one that a schedule takes, or else the first.
    pub fn way_in(&self, schedule: &Schedule, job: usize) -> usize {
        self.ways[job].iter().position(|way| way.mode == schedule.places[job].mode).unwrap_or(0)
    }

    /// From the mode and the start of each job.
    pub fn schedule(&self, places: impl Iterator<Item = (usize, i64)>) -> Schedule {
        let place = |(job, (mode, start)): (&super::model::Job, (usize, i64))| {
            let start = if job.counts { start } else { job.modes[mode].earliest[START] };
            Place { mode, start, end: start + job.modes[mode].shortest }
        };
        Schedule {
            places: self.model.jobs.iter().zip(places).map(place).collect(),
            settings: self.settings.clone(),
            ties: Vec::new(),
        }
    }
}
