//! A model that is a plain project, laid out for speed.
//!
//! The amounts of all capacities are packed into a few words, each with a guard bit above it. A need then
//! fits if subtracting it clears no guard bit.

use crate::search::local::model::{Aim, END, Job, Mode, Model, START};

pub type Amounts<const WORDS: usize> = [u64; WORDS];

/// With more capacities than these hold, a pass is quicker on one profile for each.
pub const MOST_WORDS: usize = 16;

pub const FORWARD: usize = 0;
pub const BACKWARD: usize = 1;

#[derive(Clone)]
pub struct Way<const WORDS: usize> {
    /// Its place among the job's modes.
    pub mode: usize,
    pub length: i64,
    pub needs: Amounts<WORDS>,
    pub release: i64,
    pub deadline: i64,
    /// (stock, amount).
    pub takes: Vec<(usize, i64)>,
}

pub struct Project<const WORDS: usize> {
    /// By job, and never empty.
    pub ways: Vec<Vec<Way<WORDS>>>,
    /// By direction and job: the jobs that go before it, each with the lag from its end.
    pub before: [Vec<Vec<(u32, i64)>>; 2],
    pub guards: Amounts<WORDS>,
    /// By direction: what is there from each time on, guard bits included. Backwards, there are no dips.
    pub supply: [Vec<(i64, Amounts<WORDS>)>; 2],
    pub budgets: Vec<i64>,
    /// The jobs that have several ways.
    pub flexible: Vec<usize>,
}

/// Whether the makespan is all that counts, under lags from ends to starts, budgets, and capacities of
/// which some take several jobs at once.
pub fn is_project(model: &Model) -> bool {
    let is_plain = |job: &Job| {
        let is_plain = |mode: &Mode| {
            mode.present && mode.bookings.is_empty() && (mode.shortest > 0 || mode.needs.is_empty())
        };
        job.counts
            && job.prices.is_empty()
            && job.gives.is_empty()
            && job.switches.is_empty()
            && job.modes.iter().all(|mode| mode.cost > 0 || is_plain(mode))
    };
    model.aim == Aim::Makespan
        && model.limits.is_empty()
        && model.horizons.is_empty()
        && model.capacities.iter().any(|capacity| !capacity.is_machine)
        && model.capacities.iter().all(|capacity| capacity.longest_changeover == 0 && !capacity.has_closures)
        && model.lags.iter().all(|lag| {
            (lag.from.side, lag.to.side) == (END, START)
                && lag.least >= 0
                && lag.guard.is_empty()
                && model.leads_on(lag)
        })
        && model.jobs.iter().all(is_plain)
        && layout(model).iter().all(|&(word, ..)| word < MOST_WORDS)
}

/// By capacity: its word, and the places of its lowest bit and of its guard bit.
pub fn layout(model: &Model) -> Vec<(usize, u32, u32)> {
    let (mut word, mut used) = (0, 0);
    let place = |limit: i64| {
        let bits = limit.max(1).ilog2() + 2;
        if used + bits > u64::BITS {
            (word, used) = (word + 1, 0);
        }
        used += bits;
        (word, used - bits, used - 1)
    };
    model.capacities.iter().map(|capacity| capacity.limit).map(place).collect()
}

impl<const WORDS: usize> Project<WORDS> {
    /// `None` if some job cannot be done at no cost.
    pub fn new(model: &Model) -> Option<Self> {
        let layout = layout(model);
        let packed = |amounts: &mut dyn Iterator<Item = (usize, i64)>| {
            let mut words = [0; WORDS];
            amounts.for_each(|(capacity, amount)| {
                words[layout[capacity].0] += (amount as u64) << layout[capacity].1
            });
            words
        };
        let way = |(index, mode): (usize, &Mode)| {
            let fits = mode.needs.iter().all(|need| need.amount <= model.capacities[need.capacity].limit);
            (fits && mode.cost == 0).then(|| Way {
                mode: index,
                length: mode.shortest,
                needs: packed(&mut mode.needs.iter().map(|need| (need.capacity, need.amount))),
                release: mode.earliest[END] - mode.shortest,
                deadline: mode.latest[START] + mode.shortest,
                takes: mode.takes.iter().map(|take| (take.stock, take.amount)).collect(),
            })
        };
        let ways: Vec<Vec<_>> = model
            .jobs
            .iter()
            .map(|job| job.modes.iter().enumerate().filter_map(way).take(u16::MAX.into()).collect())
            .collect();
        let mut guards = [0; WORDS];
        layout.iter().for_each(|&(word, _, guard)| guards[word] |= 1 << guard);
        let limits = packed(&mut model.capacities.iter().map(|capacity| capacity.limit).enumerate());
        let full: Amounts<WORDS> = std::array::from_fn(|word| limits[word] | guards[word]);
        let mut changes = Vec::new();
        for (index, capacity) in model.capacities.iter().enumerate() {
            for &(from, to, left) in &capacity.dips {
                changes.extend([(from, index, left - capacity.limit), (to, index, capacity.limit - left)]);
            }
        }
        changes.sort_by_key(|&(time, _, change)| (time, -change));
        let (mut supply, mut now) = (vec![(0, full)], full);
        for (time, capacity, change) in changes {
            let (word, shift, _) = layout[capacity];
            now[word] = now[word].wrapping_add((change as u64) << shift);
            supply.pop_if(|(last, _)| *last >= time);
            supply.push((time.max(0), now));
        }
        let before = [FORWARD, BACKWARD].map(|direction| {
            let of_job = |job: &Job| {
                let lags = [&job.lags_in, &job.lags_out][direction].iter().map(|&lag| &model.lags[lag]);
                lags.map(|lag| ([lag.from, lag.to][direction].job as u32, lag.least)).collect()
            };
            model.jobs.iter().map(of_job).collect()
        });
        let flexible = (0..ways.len()).filter(|&job| ways[job].len() > 1).collect();
        let (supply, budgets) =
            ([supply, vec![(0, full)]], model.stocks.iter().map(|stock| stock.total).collect());
        ways.iter().all(|ways| !ways.is_empty()).then_some(Self {
            ways,
            before,
            guards,
            supply,
            budgets,
            flexible,
        })
    }
}
