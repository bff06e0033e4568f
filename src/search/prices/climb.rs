//! The search for the best prices on one grid.

use super::Effort;
use super::ascent::{Ascent, Pace};
use super::modes::Mode;
use super::offers::{CEILING, Offers};
use super::relaxation::Relaxation;
use super::tariff::{Grid, Tariff};
use crate::error::Error;

/// Where many ways are alike, a price on one only sends all jobs to the next, and no slope leads up from zero.
/// So the first prices are the same everywhere, at a level that is bisected this many times.
const FLAT_TRIALS: u32 = 12;

pub(super) struct Climb {
    pub tariff: Tariff,
    pub offers: Offers,
    pub ascent: Ascent,
    slopes: Vec<f64>,
    /// The steps until progress is next judged, and the bound when it last was.
    countdown: u32,
    judged: i128,
    /// Those that are left, and the binary logarithm of what all supplies are worth in the next, in ceilings.
    flat_trials: u32,
    level: f64,
}

impl Climb {
    /// With no prices to go by. `None` if the query stops.
    pub fn first(relaxation: &Relaxation, grid: Grid, effort: &mut Effort<'_>) -> Option<Self> {
        let prices = vec![0; relaxation.goods.rows.len() * grid.slots()];
        let mut climb = Self::new(relaxation, grid, prices, Pace::FIRST, effort)?;
        let is_due = |mode: &Mode| mode.misses.iter().any(|&((low, high), _)| low < 0 && high < grid.last);
        if relaxation.is_chained() || relaxation.modes().any(is_due) {
            // Orders and jobs with due times are a backlog, so early time is dearest. From zero, too few directions lead up.
            climb.ascent.try_ramp(&climb.tariff.supplies, CEILING / 4);
        } else {
            climb.flat_trials = FLAT_TRIALS;
        }
        Some(climb)
    }

    /// On a grid with slots half as wide, from the same prices.
    pub fn refined(self, relaxation: &Relaxation, finer: Grid, effort: &mut Effort<'_>) -> Option<Self> {
        let rows = self.ascent.best_prices.chunks(self.tariff.grid.slots());
        let prices = rows.flat_map(|row| (0..finer.slots()).map(|slot| row[slot / 2] / 2)).collect();
        let pace = self.ascent.pace.refreshed();
        drop(self);
        Self::new(relaxation, finer, prices, pace, effort)
    }

    fn new(
        relaxation: &Relaxation,
        grid: Grid,
        prices: Vec<u64>,
        pace: Pace,
        effort: &mut Effort<'_>,
    ) -> Option<Self> {
        let Relaxation { goods, groups, currency, .. } = relaxation;
        let (offers, tariff) =
            (Offers::new(groups, grid, *currency, effort)?, Tariff::new(grid, goods, groups));
        let (slopes, ascent) =
            (vec![0.0; prices.len()], Ascent::new(prices, &goods.rows, &tariff.supplies, pace));
        Some(Self {
            tariff,
            offers,
            ascent,
            slopes,
            countdown: 0,
            judged: i128::MIN,
            flat_trials: 0,
            level: 1.0,
        })
    }

    /// The exact bound at the trial prices, in their money. `None` if the query stops.
    pub fn bound(
        &mut self,
        relaxation: &mut Relaxation,
        effort: &mut Effort<'_>,
    ) -> Result<Option<i128>, Error> {
        let worth = self.tariff.set(&self.ascent.trial, &mut relaxation.goods, effort)?;
        Ok(worth
            .and_then(|worth| Some(self.offers.take(&relaxation.groups, &mut self.tariff, effort)? - worth)))
    }

    /// Tries one more set of prices. Returns whether the bound still rises by more than `least_gain` of itself
    /// in a while; `None` if the query stops. `cost` is that of the best plan.
    pub fn step(
        &mut self,
        relaxation: &mut Relaxation,
        cost: i64,
        least_gain: f64,
        effort: &mut Effort<'_>,
    ) -> Result<Option<bool>, Error> {
        let Some(bound) = self.bound(relaxation, effort)? else { return Ok(None) };
        self.tariff.overdrafts(&mut self.slopes);
        if self.flat_trials > 0 {
            self.flat_trials -= 1;
            let rise: f64 =
                self.ascent.trial.iter().zip(&self.slopes).map(|(&price, slope)| price as f64 * slope).sum();
            // The first trial is at zero, and leaves the level where it is.
            self.level += f64::from(i8::from(rise > 0.0) - i8::from(rise < 0.0))
                * 2f64.powi(self.flat_trials as i32 + 3 - FLAT_TRIALS as i32);
            let worth = (self.flat_trials > 0).then(|| CEILING as f64 * self.level.exp2());
            self.ascent.try_flat(bound, &self.tariff.supplies, worth);
            return Ok(Some(true));
        }
        self.ascent.step(bound, &self.slopes, relaxation.currency.money(cost.into()));
        effort.spend(12 * self.slopes.len() as u64);
        self.countdown = self.countdown.saturating_sub(1);
        if self.countdown > 0 {
            return Ok(Some(true));
        }
        let best = self.ascent.best.unwrap_or(bound);
        self.countdown = 15 * self.ascent.pace.patience();
        let gain = best.saturating_sub(std::mem::replace(&mut self.judged, best));
        Ok(Some(gain as f64 > least_gain * best.abs() as f64))
    }
}
