//! What the search works out about a model once, to rank jobs and to scale its temperature.

use gcdo_algorithms::grouping::distinct;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::search::local::model::{Aim, Charge, END, Job, Measure, Mode, Model, Price, START};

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
    /// The latest start that keeps it and its followers in time.
    pub due: i64,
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
    pub usual_length: f64,
    /// What one poor decision costs.
    pub usual_stake: f64,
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
        let usual_length = mean(model.jobs.iter().map(|job| job.shortest as f64)).max(1.0);
        let jobs = job_traits(model);
        let charges = model.jobs.iter().flat_map(|job| &job.prices).map(|price| price.charge);
        let charges = charges.chain(model.limits.iter().map(|limit| limit.charge));
        let stakes =
            charges.chain(model.horizons.iter().map(|horizon| horizon.charge)).map(|charge| match charge {
                Charge::Forbidden => 0.0,
                Charge::Weight(_, weight) => weight as f64,
                Charge::Slope(slope) => slope as f64 * usual_length,
            });
        let weights = model.switches.iter().filter_map(|switch| Some(switch.costs[switch.relaxed?] as f64));
        let is_hurried = !matches!(model.aim, Aim::Nothing | Aim::Latest(_))
            || !model.horizons.is_empty()
            || prices().any(|price| matches!(price.charge, Charge::Slope(_)));
        let pairs: FxHashSet<_> = model.lags.iter().map(|lag| (lag.from.job, lag.to.job)).collect();
        Self {
            spread: (usual_length * model.jobs.len() as f64 / SPREAD_ABREAST) as i64,
            is_mutual: model.lags.iter().map(|lag| pairs.contains(&(lag.to.job, lag.from.job))).collect(),
            shared_switches: (0..model.switches.len())
                .filter(|&each| model.switches[each].owner.is_none())
                .collect(),
            haste: if is_hurried { 0.85 } else { 0.15 },
            usual_stake: typical(stakes.chain(weights).collect()),
            takers,
            jobs,
            bookers,
            booked_jobs,
            frontier,
            usual_length,
        }
    }
}

fn job_traits(model: &Model) -> Vec<JobTraits> {
    let mut jobs: Vec<JobTraits> = model.jobs.iter().map(|job| own_traits(model, job)).collect();
    for &job in model.order.iter().rev() {
        for lag in
            model.jobs[job].lags_out.iter().map(|&lag| &model.lags[lag]).filter(|lag| model.leads_on(lag))
        {
            jobs[job].due = jobs[job].due.min(jobs[lag.to.job].due - model.between_starts(lag)).max(-1);
        }
    }
    jobs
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
    let due = |price: &Price| match price.measure {
        Measure::Start => price.high,
        Measure::End => price.high - job.shortest,
        Measure::Length => i64::MAX,
    };
    JobTraits {
        is_firm: stake == 0.0 || job.modes.iter().all(|mode| bulk(mode) > 0.0),
        stake,
        bulk: cheapest.min_by(f64::total_cmp).unwrap_or(0.0),
        due: job.prices.iter().map(due).fold(job.latest[START], i64::min),
        wished_length,
    }
}

fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len().max(1);
    values.sum::<f64>() / count as f64
}

/// The median of those that are positive, which a few huge weights do not sway.
fn typical(mut stakes: Vec<f64>) -> f64 {
    stakes.retain(|stake| *stake > 0.0);
    let middle = stakes.len() / 2;
    if stakes.is_empty() { 1.0 } else { *stakes.select_nth_unstable_by(middle, f64::total_cmp).1 }
}
