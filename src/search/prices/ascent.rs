//! Moves the prices towards a higher bound, by the volume algorithm (Barahona and Anbil, 2000).
//!
//! Each step leaves the best prices so far along an average of the slopes that were met. Nothing here needs
//! to be exact, since any prices give a bound.

use super::goods::{Supply, WHOLE};
use super::offers::CEILING;

/// The price of what is not there at all.
const HIGHEST: f64 = (16 * CEILING) as f64;

/// What an ascent hands on to that on a finer grid.
#[derive(Clone, Copy)]
pub(super) struct Pace {
    /// The share of the way to the target that a step aims for.
    boldness: f64,
    steps: u32,
}

impl Pace {
    pub const FIRST: Self = Self { boldness: 0.5, steps: 0 };

    /// Finer slots have new slopes to climb.
    pub fn refreshed(self) -> Self {
        Self { boldness: (4.0 * self.boldness).clamp(1e-4, Self::FIRST.boldness), ..self }
    }

    /// The failures in a row after which steps get shorter. Haste pays at first, and would jam later.
    pub fn patience(self) -> u32 {
        (3 + self.steps / 50).min(20)
    }

    /// The most that a new slope may count for in the average.
    fn openness(self) -> f64 {
        (60.0 / (200.0 + f64::from(self.steps))).max(0.1)
    }
}

/// Its lists go by row and slot.
pub(super) struct Ascent {
    /// The prices to try next.
    pub trial: Vec<u64>,
    /// The best prices, and the bound that they gave.
    pub best_prices: Vec<u64>,
    pub best: Option<i128>,
    pub pace: Pace,
    direction: Vec<f64>,
    /// By row: evens out how far a step moves the prices of large and small supplies.
    weights: Vec<f64>,
    failures: u32,
}

impl Ascent {
    pub fn new(mut prices: Vec<u64>, rows: &[Supply], supplies: &[i64], pace: Pace) -> Self {
        let absent = prices.iter_mut().zip(supplies).filter(|(_, supply)| **supply == 0);
        absent.for_each(|(price, _)| *price = HIGHEST as u64);
        let weight = |row: &Supply| (WHOLE as f64).powi(2) / (row.limit as f64 * row.usual_demand).max(1.0);
        let (direction, weights) = (vec![0.0; prices.len()], rows.iter().map(weight).collect());
        Self { trial: prices.clone(), best_prices: prices, best: None, pace, direction, weights, failures: 0 }
    }

    /// Takes the bound at the trial prices. The next make each supply worth an equal share of `worth`; without
    /// that, they are the best so far.
    pub fn try_flat(&mut self, bound: i128, supplies: &[i64], worth: Option<f64>) {
        if Some(bound) > self.best {
            self.best = Some(bound);
            self.best_prices.copy_from_slice(&self.trial);
        }
        let Some(worth) = worth else {
            self.trial.copy_from_slice(&self.best_prices);
            self.best = None;
            return;
        };
        let share = worth * WHOLE as f64 / supplies.len() as f64;
        self.trial
            .iter_mut()
            .zip(supplies)
            .for_each(|(price, &supply)| *price = (share / supply as f64).min(HIGHEST) as u64);
    }

    /// Next tries prices that fall steadily to nothing, at which the supplies would be `worth` so much if full.
    pub fn try_ramp(&mut self, supplies: &[i64], worth: u64) {
        let share = worth as f64 * WHOLE as f64 / supplies.len() as f64;
        let slots = supplies.len() / self.weights.len();
        for (prices, supplies) in self.trial.chunks_mut(slots).zip(supplies.chunks(slots)) {
            let first = 2.0 * share / supplies.iter().copied().max().unwrap_or(0) as f64;
            for (slot, price) in prices.iter_mut().enumerate().filter(|(slot, _)| supplies[*slot] > 0) {
                *price = (first * (1.0 - slot as f64 / slots as f64)).min(HIGHEST) as u64;
            }
        }
    }

    /// The product of two lists, over the prices that the direction can move.
    fn dot(&self, one: &[f64], other: &[f64]) -> f64 {
        let slots = one.len() / self.weights.len();
        let of_row = |(row, weight): (usize, &f64)| {
            let free = (row * slots..(row + 1) * slots)
                .filter(|&i| self.best_prices[i] > 0 || self.direction[i] > 0.0);
            weight * free.map(|i| one[i] * other[i]).sum::<f64>()
        };
        self.weights.iter().enumerate().map(of_row).sum()
    }

    /// Takes the bound and the slopes at the trial prices. No bound is above `target`.
    pub fn step(&mut self, bound: i128, slopes: &[f64], target: u64) {
        let (old, new) = (self.dot(&self.direction, &self.direction), self.dot(slopes, slopes));
        let agreement = self.dot(slopes, &self.direction);
        let (patience, most) = (self.pace.patience(), self.pace.openness());
        // The share that makes the average shortest.
        let shortest = (old - agreement) / (old - 2.0 * agreement + new).max(f64::MIN_POSITIVE);
        let share = self.best.map_or(1.0, |_| shortest.clamp(most / 5.0, most));
        self.direction.iter_mut().zip(slopes).for_each(|(old, new)| *old += share * (new - *old));
        self.pace.steps = self.pace.steps.saturating_add(1);
        self.failures += 1;
        if Some(bound) > self.best {
            (self.best, self.failures) = (Some(bound), 0);
            self.best_prices.copy_from_slice(&self.trial);
            if agreement >= 0.0 {
                self.pace.boldness =
                    (self.pace.boldness * (1.0 + 1.0 / f64::from(patience.min(10)))).min(2.0);
            }
        } else if self.failures >= patience {
            (self.failures, self.pace.boldness) = (0, self.pace.boldness * 2.0 / 3.0);
        }
        let distance = (i128::from(target) - self.best.unwrap_or(bound)).max(0) as f64;
        let length = self.pace.boldness * distance / self.dot(&self.direction, &self.direction).max(1e-12);
        let slots = slopes.len() / self.weights.len();
        for (row, (trial, weight)) in self.trial.chunks_mut(slots).zip(&self.weights).enumerate() {
            let from = self.best_prices[row * slots..].iter().zip(&self.direction[row * slots..]);
            for (trial, (&best, direction)) in trial.iter_mut().zip(from) {
                *trial = (best as f64 + length * weight * direction).clamp(0.0, HIGHEST) as u64;
            }
        }
    }
}
