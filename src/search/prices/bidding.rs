//! From grid to finer grid, and then to the sweep.

use super::Effort;
use super::climb::Climb;
use super::relaxation::Relaxation;
use super::sweep::Sweep;
use super::tariff::Grid;
use crate::error::Error;

/// A grid is left when the bound gains less than this share of itself in a while. The finest is kept longer.
const LEAST_GAIN: f64 = 2e-3;
const LEAST_LAST_GAIN: f64 = 1e-4;

pub(super) enum Phase {
    /// With the next grid, if there is one.
    Climbing(Box<Climb>, Option<Grid>),
    Sweeping(Box<Sweep>),
}

/// The whole search for a bound.
pub(super) struct Bidding {
    relaxation: Relaxation,
    /// `None` once it is over.
    pub phase: Option<Phase>,
    /// In units.
    pub bound: i64,
    /// Whether a sweep follows the prices, which may close the gap.
    pub may_close: bool,
}

impl Bidding {
    pub fn new(relaxation: Relaxation, effort: &mut Effort<'_>) -> Self {
        let finer = relaxation.finer(relaxation.first_grid);
        let phase = Climb::first(&relaxation, effort).map(|climb| Phase::Climbing(Box::new(climb), finer));
        Self { may_close: Sweep::suits(&relaxation), relaxation, phase, bound: 0 }
    }

    /// `cost` is that of the best plan.
    pub fn step(&mut self, cost: i64, effort: &mut Effort<'_>) -> Result<(), Error> {
        let (currency, relaxation) = (self.relaxation.currency, &mut self.relaxation);
        let money;
        (money, self.phase) = match self.phase.take() {
            None => (None, None),
            Some(Phase::Climbing(mut climb, finer)) => {
                let least_gain = if finer.is_some() { LEAST_GAIN } else { LEAST_LAST_GAIN };
                let rises = climb.step(relaxation, cost, least_gain, effort)?;
                let money = climb.ascent.best;
                let next = match (rises, finer) {
                    (Some(true), _) => Some(Phase::Climbing(climb, finer)),
                    (Some(false), Some(grid)) => (climb.refined(relaxation, grid, effort))
                        .map(|climb| Phase::Climbing(Box::new(climb), relaxation.finer(grid))),
                    (Some(false), None) if self.may_close => {
                        climb.ascent.trial.clone_from(&climb.ascent.best_prices);
                        let sweep = climb
                            .bound(relaxation, effort)?
                            .and_then(|_| Sweep::new(relaxation, *climb, effort));
                        sweep.map(|sweep| Phase::Sweeping(Box::new(sweep)))
                    }
                    _ => None,
                };
                (money, next)
            }
            Some(Phase::Sweeping(mut sweep)) => {
                let goes_on = sweep.step(relaxation, currency.money((cost - 1).into()) as i64 + 1, effort);
                (Some(sweep.bound.into()), goes_on.then_some(Phase::Sweeping(sweep)))
            }
        };
        self.bound = self.bound.max(currency.units(money.unwrap_or(0)));
        Ok(())
    }
}
