//! A lower bound on the cost from prices on the time of capacities and links: Lagrangian relaxation.
//!
//! Let every job use what it likes, but charge it for that, and refund what all the supplies are worth. No
//! plan draws more than is there, so no plan costs less than the jobs' cheapest choices less the refund. At the
//! best prices that is the bound of a linear program with a variable for each job and start.
//!
//! Prices are sought in floating point, first over wide slots of time and then over ever narrower ones. Each
//! bound is worked out in whole numbers, from prices that are whole numbers.

mod ascent;
mod bidding;
mod chains;
mod climb;
mod extraction;
mod goods;
mod groups;
mod modes;
mod offers;
mod relaxation;
mod sweep;
mod tariff;
#[cfg(test)]
mod tests;

use self::bidding::Bidding;
use self::relaxation::Relaxation;
use super::{Context, Target, Technique, Turn};
use crate::error::Error;
use crate::model::Goal;

const STEPS_PER_UNIT: u64 = 400;
const STEPS_PER_POLL: u64 = 20_000;
/// It waits until others have done this much work, within which they prove most small problems.
const HEAD_START: u64 = 20_000;
/// Its appetite while it gains. It ends by itself, so it may ask for more than is ordinary.
const KEENEST: f64 = 3.0;
/// Its appetite on chained jobs, once it has a bound. That seldom meets a plan, so better plans come first.
const MODEST: f64 = 0.15;
/// A sweep has about even chances to close a gap of this share of the cost.
const NARROW_GAP: f64 = 0.04;

pub(super) fn start(context: &mut Context<'_, '_>) -> Option<Box<dyn Technique>> {
    let minimises =
        context.target == Target::Cost && context.query.goal != Goal::Check && context.query.has_costs();
    (minimises && context.thread == 0).then(|| Box::new(Prices::default()) as Box<dyn Technique>)
}

/// Counts steps of work, and looks at the limits now and then.
struct Effort<'a> {
    steps: u64,
    next_poll: u64,
    is_stopped: bool,
    stop: &'a dyn Fn() -> bool,
}

impl<'a> Effort<'a> {
    fn new(stop: &'a dyn Fn() -> bool) -> Self {
        Self { steps: 0, next_poll: STEPS_PER_POLL, is_stopped: false, stop }
    }

    /// `None` once the query has stopped.
    fn spend(&mut self, steps: u64) -> Option<()> {
        self.steps += steps;
        if self.steps >= self.next_poll {
            (self.next_poll, self.is_stopped) = (self.steps + STEPS_PER_POLL, (self.stop)());
        }
        (!self.is_stopped).then_some(())
    }
}

#[derive(Default)]
struct Prices {
    bidding: Option<Bidding>,
    /// All its work, and that until it last raised the bound.
    work: u64,
    fruitful_work: u64,
}

impl Technique for Prices {
    /// It needs a plan to aim for. The longer ago it raised the bound, the less it asks, unless it may prove that plan.
    fn appetite(&self, context: &Context<'_, '_>) -> f64 {
        let Some(plan) = context.monitor.incumbent().filter(|_| context.work > HEAD_START) else {
            return 0.0;
        };
        let freshness = (self.fruitful_work + HEAD_START) as f64 / (self.work + HEAD_START) as f64;
        let odds = self.bidding.as_ref().filter(|bidding| bidding.may_close).map_or(0.0, |bidding| {
            let gap = 1.0 - bidding.bound as f64 / context.scale.units(plan.tally()).max(1) as f64;
            1.0 / (1.0 + (gap / NARROW_GAP).powi(2))
        });
        match &self.bidding {
            Some(bidding) if bidding.is_chained && bidding.bound > 0 => MODEST * freshness,
            Some(bidding) if bidding.is_chained && bidding.is_on_first_grid() => KEENEST,
            _ => KEENEST * freshness.max(odds),
        }
    }

    fn run(&mut self, context: &mut Context<'_, '_>, work: u64) -> Result<Turn, Error> {
        let Some(plan) = context.monitor.incumbent() else { return Ok(Turn::Retired) };
        let (scale, cost) = (context.scale, context.scale.units(plan.tally()).max(1));
        let relaxation = match self.bidding {
            Some(_) => None,
            None => Relaxation::new(context, cost, scale.ticks(plan.makespan()))?,
        };
        let stop = || context.should_stop();
        let mut effort = Effort::new(&stop);
        if let Some(relaxation) = relaxation {
            effort.spend(1000 * relaxation.modes().count() as u64);
            self.bidding = Some(Bidding::new(relaxation, &mut effort));
        }
        let Some(bidding) = &mut self.bidding else { return Ok(Turn::Retired) };
        let before = scale.units(context.monitor.lower_bound());
        while bidding.phase.is_some()
            && bidding.bound < cost
            && effort.spend(10).is_some()
            && effort.steps < work * STEPS_PER_UNIT
        {
            bidding.step(cost, &mut effort)?;
        }
        context.monitor.raise_lower_bound(scale.tally(bidding.bound));
        self.work += effort.steps / STEPS_PER_UNIT;
        if bidding.bound > before {
            self.fruitful_work = self.work;
        }
        if bidding.phase.is_none() {
            self.bidding = None;
            return Ok(Turn::Retired);
        }
        Ok(Turn::Worked(effort.steps / STEPS_PER_UNIT))
    }
}
