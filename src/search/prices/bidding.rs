//! From grid to finer grid, with a sweep after each.

use super::Effort;
use super::climb::Climb;
use super::relaxation::Relaxation;
use super::sweep::Sweep;
use super::tariff::Grid;
use crate::error::Error;

/// A grid is left when the bound gains less than this share of itself in a while. The finest is kept longer.
const LEAST_GAIN: f64 = 2e-3;
const LEAST_LAST_GAIN: f64 = 1e-4;
/// A finer grid also keeps more of each lag, so linked jobs leave a grid so many times as readily.
const LINKED_HASTE: f64 = 50.0;
/// A sweep gives up once its states take this many bytes. The last is kept longer.
const MOST_BYTES: usize = 4 << 20;
const MOST_LAST_BYTES: usize = 48 << 20;

pub(super) enum Phase {
    Climbing(Box<Climb>),
    Sweeping(Box<Sweep>),
}

/// The whole search for a bound.
pub(super) struct Bidding {
    relaxation: Relaxation,
    /// `None` once it is over.
    pub phase: Option<Phase>,
    /// The next grid, if there is one.
    pub finer: Option<Grid>,
    /// In units.
    pub bound: i64,
    /// Whether a sweep follows the prices, which may close the gap.
    pub may_close: bool,
    pub is_chained: bool,
}

impl Bidding {
    pub fn new(relaxation: Relaxation, effort: &mut Effort<'_>) -> Self {
        let (finer, may_close) = (relaxation.finer(relaxation.first_grid), Sweep::suits(&relaxation));
        let phase = Climb::first(&relaxation, relaxation.first_grid, effort)
            .map(|climb| Phase::Climbing(Box::new(climb)));
        Self { is_chained: relaxation.is_chained(), relaxation, phase, finer, bound: 0, may_close }
    }

    /// `cost` is that of the best plan.
    pub fn step(&mut self, cost: i64, effort: &mut Effort<'_>) -> Result<(), Error> {
        self.phase = match self.phase.take() {
            Some(Phase::Climbing(climb)) => self.climb(climb, cost, effort)?,
            Some(Phase::Sweeping(sweep)) => self.sweep(sweep, cost, effort),
            None => None,
        };
        Ok(())
    }

    pub fn is_on_first_grid(&self) -> bool {
        let first = self.relaxation.first_grid.shift;
        matches!(&self.phase, Some(Phase::Climbing(climb)) if climb.tariff.grid.shift == first)
    }

    fn raise(&mut self, money: i128) {
        self.bound = self.bound.max(self.relaxation.currency.units(money));
    }

    fn climb(
        &mut self,
        mut climb: Box<Climb>,
        cost: i64,
        effort: &mut Effort<'_>,
    ) -> Result<Option<Phase>, Error> {
        let least_gain = if self.finer.is_some() { LEAST_GAIN } else { LEAST_LAST_GAIN };
        let least_gain = least_gain * if self.is_chained { LINKED_HASTE } else { 1.0 };
        let rises = climb.step(&mut self.relaxation, cost, least_gain, effort)?;
        self.raise(climb.ascent.best.unwrap_or(0));
        Ok(match rises {
            None => None,
            Some(true) => Some(Phase::Climbing(climb)),
            Some(false) if self.may_close => {
                climb.ascent.trial.clone_from(&climb.ascent.best_prices);
                let priced = climb.bound(&mut self.relaxation, effort)?;
                priced
                    .and_then(|_| Sweep::new(&self.relaxation, climb, effort))
                    .map(Box::new)
                    .map(Phase::Sweeping)
            }
            Some(false) => self.refine(*climb, effort),
        })
    }

    fn sweep(&mut self, mut sweep: Box<Sweep>, cost: i64, effort: &mut Effort<'_>) -> Option<Phase> {
        let cutoff = self.relaxation.currency.money((cost - 1).into()) as i64 + 1;
        let goes_on = sweep.step(&self.relaxation, cutoff, effort);
        self.raise(sweep.bound.into());
        let has_room = sweep.bytes < if self.finer.is_some() { MOST_BYTES } else { MOST_LAST_BYTES };
        match (goes_on, has_room) {
            (false, _) => None,
            (true, true) => Some(Phase::Sweeping(sweep)),
            (true, false) => self.refine(*sweep.climb, effort),
        }
    }

    fn refine(&mut self, climb: Climb, effort: &mut Effort<'_>) -> Option<Phase> {
        let grid = self.finer?;
        self.finer = self.relaxation.finer(grid);
        // Prices that have sunk to nothing would not rise again.
        let climb = if self.is_chained && self.bound == 0 {
            drop(climb);
            Climb::first(&self.relaxation, grid, effort)
        } else {
            climb.refined(&self.relaxation, grid, effort)
        };
        Some(Phase::Climbing(Box::new(climb?)))
    }
}
