//! What the annealing minimises, and how its temperature falls.
//!
//! The time limit is not known, so it cools in cycles that grow longer. Temperatures are in *delays*: what it costs to
//! put a usual job off by its own length.

use super::genome::Totals;
use crate::search::local::model::{Aim, Model};

/// The temperatures at which cycles start and end. A cold one sees changeovers that differ by far less than a job's
/// length, and a hot one melts the whole schedule to leave a deep basin.
pub type Heats = [[f64; 2]; 2];

/// The moves of the first cycle, and how many times as long each is as the last.
const MOVES_PER_UNIT: f64 = 30.0;
const GROWTH: f64 = 1.3;
/// Putting one job off by its own length counts as this share of the temperature.
const PRESSURE: f64 = 0.015;

pub struct Cooling {
    /// Whether the cost is settled, so that only the goal's time counts.
    is_for_time: bool,
    has_time: bool,
    /// The ticks and the units of one delay.
    length: f64,
    cost: f64,
    /// This cycle's comes first.
    heats: Heats,
    temperature: f64,
    /// What a delay counts for where it breaks a limit.
    penalty: f64,
    /// Moves so far in this cycle, and in all of it.
    moves: f64,
    cycle: f64,
}

impl Cooling {
    pub fn new(model: &Model, heats: Heats, units: usize, is_for_time: bool) -> Self {
        // A makespan changes by less than a sum of costs does.
        let heats = heats.map(|heat| heat.map(|each| if is_for_time { 0.4 * each } else { each }));
        Self {
            is_for_time,
            has_time: model.aim != Aim::Nothing || !model.horizons.is_empty(),
            length: model.usual_length,
            cost: model.usual_cost,
            heats,
            temperature: heats[0][0],
            penalty: 2.0,
            moves: 0.0,
            cycle: MOVES_PER_UNIT * units as f64,
        }
    }

    /// How much worse some totals are than others. Most moves lose nothing, and would use up all slack if later ends
    /// did not count a little.
    pub fn loss(&self, new: &Totals, old: &Totals) -> f64 {
        let (cost, time) =
            ((new.cost - old.cost) as f64 / self.cost, (new.time - old.time) as f64 / self.length);
        let (overrun, ends) =
            ((new.overrun - old.overrun) as f64 / self.length, (new.ends - old.ends) / self.length);
        let main = match self.is_for_time {
            true => time + self.penalty * cost,
            false => cost + if self.has_time { time * self.temperature / 10.0 } else { 0.0 },
        };
        main + self.penalty * overrun + PRESSURE * self.temperature * ends
    }

    /// A guess at what the rest of a list may gain, if its last few units have ended so many ticks sooner.
    pub fn prospect(&self, ticks: f64) -> f64 {
        2.0 * ticks.max(0.0) / self.length
    }

    /// How much the next move may lose.
    pub fn allowance(&self, random: &mut fastrand::Rng) -> f64 {
        -self.temperature * (1.0 - random.f64()).ln()
    }

    /// Counts a move. What breaks a limit gets dearer for as long as something does. True if that ends a cycle.
    pub fn count(&mut self, is_plan: bool) -> bool {
        self.moves += 1.0;
        let pace = (30.0 / self.cycle).clamp(5e-5, 0.01);
        self.penalty = (self.penalty * if is_plan { 1.0 - pace / 2.0 } else { 1.0 + pace }).clamp(0.1, 1e4);
        let [hottest, coldest] = self.heats[0];
        self.temperature = hottest * (coldest / hottest).powf(self.moves / self.cycle);
        self.moves >= self.cycle
    }

    /// A heat stays for as long as it pays.
    pub fn begin_cycle(&mut self, has_gained: bool) {
        self.heats.rotate_left(usize::from(!has_gained));
        (self.moves, self.cycle) = (0.0, self.cycle * GROWTH);
    }
}
