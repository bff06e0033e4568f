//! What the annealing searches minimise, and how their temperature falls.
//!
//! The time limit is not known, so they cool in cycles that grow longer. The scale of the temperature is
//! what it costs to delay a typical job by its own length.

use super::super::model::{Aim, Charge, Score};
use super::shop::Shop;

/// The temperature and the price of an overrun are adjusted after this many moves.
const EPOCH: u64 = 64;
/// The temperatures at which the cycles in turn start and end, in that scale. A cold one sees changeovers that
/// differ by far less than a job's length, and a hot one melts the whole schedule to leave a deep basin.
const HEATS: [[f64; 2]; 5] = [MILD, COLD, HOT, COLD, HOT];
const MILD: [f64; 2] = [0.15, 0.008];
const COLD: [f64; 2] = [0.005, 0.0005];
const HOT: [f64; 2] = [4.0, 0.004];
/// Putting a job off by its own length counts as this share of the temperature.
const PRESSURE: f64 = 0.02;

/// The figures of a schedule.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Totals {
    pub cost: i64,
    /// The ticks by which jobs are too late for their windows.
    pub overrun: i64,
    /// The goal's time; 0 if there is none.
    pub time: i64,
    /// The sum of all ends. Most moves cost nothing, and would use up all slack if this did not count.
    pub ends: f64,
}

impl Totals {
    /// With the goal's time, and what the horizons make of the makespan.
    pub fn finished(mut self, shop: &Shop, makespan: i64, time: impl Fn(usize, usize) -> i64) -> Self {
        for horizon in &shop.model.horizons {
            let miss = horizon.miss(&shop.settings, makespan.min(shop.model.last_tick));
            match horizon.charge.of(miss) {
                Some(cost) => self.cost += cost,
                None => self.overrun += miss,
            }
        }
        self.time = match shop.model.aim {
            Aim::Makespan => makespan,
            Aim::Earliest(point) => time(point.job, point.side),
            Aim::Nothing | Aim::Latest(_) => 0,
        };
        self
    }

    /// `None` if it is no plan.
    pub fn score(&self, shop: &Shop) -> Option<Score> {
        (self.overrun == 0).then_some(Score { cost: shop.shared_cost + self.cost, time: self.time })
    }
}

pub struct Cooling {
    /// The length of a typical job with its changeover, and what delaying one so much costs.
    length: f64,
    scale: f64,
    /// The place of this cycle among the heats.
    heat: usize,
    temperature: f64,
    /// For each tick of the goal's time, of an overrun and of an end.
    time_price: f64,
    overrun_price: f64,
    end_price: f64,
    /// Moves so far in this cycle, and in all of it.
    moves: u64,
    cycle: u64,
}

impl Cooling {
    /// The first cycle has this many moves.
    pub fn new(shop: &Shop, moves: u64) -> Self {
        let (model, mean) =
            (&shop.model, |values: Vec<f64>| values.iter().sum::<f64>() / values.len().max(1) as f64);
        let changeover = |way: &super::shop::Way| {
            model.capacities.get(way.machine).map(|each| each.longest_changeover / 4)
        };
        let lengths =
            shop.ways.iter().flatten().filter_map(|way| Some((way.duration + changeover(way)?) as f64));
        let length = mean(lengths.collect()).max(1.0);
        let charges = model.jobs.iter().flat_map(|job| &job.prices).map(|price| price.charge);
        let prices =
            charges.chain(model.horizons.iter().map(|horizon| horizon.charge)).filter_map(|charge| {
                match charge {
                    Charge::Slope(slope) => Some(slope as f64 * length),
                    Charge::Weight(_, weight) => Some(weight as f64),
                    Charge::Forbidden => None,
                }
            });
        let scale = mean(
            prices
                .chain(shop.ways.iter().flatten().filter(|way| way.cost > 0).map(|way| way.cost as f64))
                .collect(),
        );
        // Beside costs, the time only breaks ties.
        let (scale, time_price) =
            if scale > 0.0 { (scale, 1.0 / (length * shop.len() as f64)) } else { (length, 1.0) };
        let (cycle, overrun_price) = (moves.next_multiple_of(EPOCH), scale / length);
        let mut this = Self {
            length,
            scale,
            heat: 0,
            temperature: 0.0,
            time_price,
            overrun_price,
            end_price: 0.0,
            moves: 0,
            cycle,
        };
        this.set_temperature();
        this
    }

    pub fn energy(&self, totals: &Totals) -> f64 {
        let times = self.time_price * totals.time as f64 + self.end_price * totals.ends;
        totals.cost as f64 + self.overrun_price * totals.overrun as f64 + times
    }

    /// A guess at what so many ticks of a machine's time can save.
    pub fn worth(&self, ticks: f64) -> f64 {
        ticks * self.scale / self.length / 3.0
    }

    /// By how much the next move may raise the energy.
    pub fn allowance(&self, random: &mut fastrand::Rng) -> f64 {
        -self.temperature * (1.0 - random.f64()).ln()
    }

    pub fn is_mid_cycle(&self) -> bool {
        self.moves > 0
    }

    fn set_temperature(&mut self) {
        let progress = self.moves as f64 / self.cycle as f64;
        let [hottest, coldest] = HEATS[self.heat];
        self.temperature = self.scale * hottest * (coldest / hottest).powf(progress);
        self.end_price = PRESSURE * self.temperature / self.length;
    }

    /// Counts a move. An overrun gets dearer for as long as there is one. True if that ends a cycle.
    pub fn count(&mut self, totals: &Totals) -> bool {
        self.moves += 1;
        if !self.moves.is_multiple_of(EPOCH) {
            return false;
        }
        let pace = (30.0 * EPOCH as f64 / self.cycle as f64).clamp(0.003, 0.5);
        let price = self.overrun_price * if totals.overrun > 0 { 1.0 + pace } else { 1.0 - pace / 2.0 };
        self.overrun_price = price.clamp(0.1 * self.scale / self.length, 1e4 * self.scale);
        let is_over = self.moves >= self.cycle;
        if is_over {
            self.heat = (self.heat + 1) % HEATS.len();
            (self.moves, self.cycle) = (0, (self.cycle * 6 / 5).next_multiple_of(EPOCH));
        }
        self.set_temperature();
        is_over
    }
}
