//! What the annealing changes, and the figures that a list comes to.

use crate::search::local::model::Charge;

/// What a list says of one job.
#[derive(Clone, Copy, Default)]
pub struct Gene {
    /// Without one, it takes the best.
    pub mode: Option<usize>,
    /// Without one, it waits until being early costs nothing.
    pub release: Option<i64>,
}

#[derive(Clone, Default)]
pub struct Genome {
    /// The units, each after those that it follows.
    pub list: Vec<usize>,
    /// As in the layout, but each unit's jobs are in the order in which they are placed.
    pub jobs: Vec<usize>,
    pub genes: Vec<Gene>,
    /// By switch. A unit gives up one of its own where that is cheaper.
    pub settings: Vec<usize>,
}

/// The figures of the units placed so far.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Totals {
    pub cost: i64,
    /// The ticks by which what may not be missed is.
    pub overrun: i64,
    /// The makespan, and in the end the goal's time.
    pub time: i64,
    pub ends: f64,
}

impl Totals {
    /// Follows a change in an earlier part of the list that leaves the time as it is.
    pub fn shift(&mut self, new: &Self, old: &Self) {
        (self.cost, self.overrun) =
            (self.cost + new.cost - old.cost, self.overrun + new.overrun - old.overrun);
        self.ends += new.ends - old.ends;
    }

    /// An overrun stops where a sum of them could overflow.
    #[inline]
    pub fn charge(&mut self, charge: Charge, miss: i64) {
        match charge.of(miss) {
            Some(cost) => self.cost += cost,
            None => self.overrun += miss.min(1 << 38),
        }
    }
}
