//! What the search works out about a model once, to rank and to spread jobs.

use gcdo_algorithms::grouping::distinct;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::search::local::model::{Aim, Charge, END, Job, Measure, Mode, Model, START};

/// How many of the jobs that are spread run at once, on average.
const SPREAD_ABREAST: f64 = 6.0;

#[derive(Clone, Debug, Default)]
pub struct JobTraits {
    /// Whether it cannot get out of others' way by giving something up.
    pub is_firm: bool,
    /// What giving it up costs.
    pub stake: f64,
    /// How much of the supplies it takes, at the least.
    pub bulk: f64,
    /// The length below which it pays.
    pub wished_length: i64,
}

pub struct Traits {
    pub jobs: Vec<JobTraits>,
    /// The theories that have bookings, and the job of each (theory, number).
    pub bookers: Vec<usize>,
    pub booked_jobs: FxHashMap<(usize, usize), usize>,
    pub shared_switches: Vec<usize>,
    /// By stock: the jobs that may take from it, the earliest first.
    pub takers: Vec<Vec<usize>>,
    /// The last time that the problem names. Beyond it, there is no point in being late.
    pub frontier: i64,
    /// Jobs with bookings that could go at any time are spread up to this time, or to the frontier.
    pub spread: i64,
    /// By lag: whether another leads back, so that its jobs may not be far apart.
    pub is_mutual: Vec<bool>,
    /// The share of moves in which jobs go as early as they can.
    pub haste: f64,
}

impl Traits {
    pub fn new(model: &Model) -> Self {
        let modes = || {
            model.jobs.iter().enumerate().flat_map(|(index, job)| job.modes.iter().map(move |m| (index, m)))
        };
        let booked =
            modes().flat_map(|(job, mode)| mode.bookings.iter().map(move |b| ((b.theory, b.number), job)));
        let booked_jobs: FxHashMap<_, _> = booked.collect();
        let bookers = distinct(booked_jobs.keys().map(|(theory, _)| *theory));
        let mut takers = vec![Vec::new(); model.stocks.len()];
        modes().for_each(|(job, mode)| mode.takes.iter().for_each(|take| takers[take.stock].push(job)));
        for jobs in &mut takers {
            jobs.dedup();
            jobs.sort_by_key(|&job| model.jobs[job].earliest[START]);
        }
        let prices =
            || model.jobs.iter().flat_map(|job| &job.prices).filter(|each| each.measure != Measure::Length);
        let named = modes().flat_map(|(_, mode)| [mode.earliest[END], mode.latest[END]]);
        let named = named.chain(prices().flat_map(|price| [price.low, price.high]));
        let frontier = named.filter(|time| *time < model.last_tick).max().unwrap_or(0);
        let jobs = model.jobs.iter().map(|job| own_traits(model, job)).collect();
        let is_hurried = !matches!(model.aim, Aim::Nothing | Aim::Latest(_))
            || !model.horizons.is_empty()
            || prices().any(|price| matches!(price.charge, Charge::Slope(_)));
        let pairs: FxHashSet<_> = model.lags.iter().map(|lag| (lag.from.job, lag.to.job)).collect();
        Self {
            spread: (model.usual_length * model.jobs.len() as f64 / SPREAD_ABREAST) as i64,
            is_mutual: model.lags.iter().map(|lag| pairs.contains(&(lag.to.job, lag.from.job))).collect(),
            shared_switches: model.shared_switches().collect(),
            haste: if is_hurried { 0.85 } else { 0.15 },

            takers,
            jobs,
            bookers,
            booked_jobs,
            frontier,
        }
    }
}

fn own_traits(model: &Model, job: &Job) -> JobTraits {
    let lengths = job.prices.iter().filter(|price| price.measure == Measure::Length);
    let wished_length = lengths.map(|price| price.low).max().unwrap_or(0).clamp(0, model.last_tick);
    let bulk = |mode: &Mode| {
        let shares = mode
            .needs
            .iter()
            .map(|need| need.amount as f64 / model.capacities[need.capacity].limit.max(1) as f64);
        let size: f64 = shares.chain(mode.bookings.iter().map(|booking| f64::from(booking.size))).sum();
        size * mode.shortest.max(wished_length).max(1) as f64
    };
    let (least, most) = job.modes.first().zip(job.modes.last()).map_or((0, 0), |(a, b)| (a.cost, b.cost));
    let shared = job.switches.iter().map(|&switch| &model.switches[switch]);
    let shares =
        shared.filter_map(|switch| Some(switch.costs[switch.relaxed?] as f64 / switch.jobs.len() as f64));
    let stake = (most - least) as f64 + shares.sum::<f64>();
    let cheapest = job.modes.iter().filter(|mode| mode.cost == least).map(bulk).filter(|bulk| *bulk > 0.0);
    JobTraits {
        is_firm: stake == 0.0 || job.modes.iter().all(|mode| bulk(mode) > 0.0),
        stake,
        bulk: cheapest.min_by(f64::total_cmp).unwrap_or(0.0),
        wished_length,
    }
}
