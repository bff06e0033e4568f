//! How a local search asks a theory where a booking would fit.

use crate::model::Decimal;

/// Which starts the search cares about. A theory may always offer more.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Wish {
    /// The first at which the booking fits.
    Earliest,
    /// The first at which it fits in one way all along, as a flow does that keeps its path.
    Steady,
    /// Those at which it takes least from others.
    Cheapest,
    /// All at which it fits.
    All,
}

/// Evenly spaced starts for one booking, for [`Theory::quote`](super::Theory::quote). A set of them is
/// a `u128` in which bit `i` stands for [`start(i)`](Self::start).
#[derive(Clone, Debug)]
pub struct Inquiry {
    pub(crate) first: Decimal,
    pub(crate) step: Decimal,
    pub(crate) count: usize,
    pub(crate) length: Decimal,
    pub(crate) wish: Wish,
    pub(crate) offers: Vec<(u128, f64)>,
    pub(crate) effort: u64,
}

impl Inquiry {
    /// No inquiry has more starts.
    pub const MOST_STARTS: usize = 128;

    /// Asks about `count` starts, `step` apart. The count is brought between 1 and [`Self::MOST_STARTS`].
    pub fn new(first: Decimal, step: Decimal, count: usize, length: Decimal, wish: Wish) -> Self {
        let count = count.clamp(1, Self::MOST_STARTS);
        Self { first, step, count, length, wish, offers: Vec::new(), effort: 0 }
    }

    /// How many starts there are.
    pub fn count(&self) -> usize {
        self.count
    }

    /// One of the starts, counted from 0.
    pub fn start(&self, index: usize) -> Decimal {
        self.first + self.step.times(index as i64)
    }

    /// The time from one start to the next.
    pub fn step(&self) -> Decimal {
        self.step
    }

    /// How long the booking would last. It may be 0.
    pub fn length(&self) -> Decimal {
        self.length
    }

    /// Which starts are of use.
    pub fn wish(&self) -> Wish {
        self.wish
    }

    /// The set of all the starts.
    pub fn starts(&self) -> u128 {
        u128::MAX >> (Self::MOST_STARTS - self.count)
    }

    /// Says that the booking fits at these starts. The price is how much of what is scarce it would
    /// take there in each second, on any scale that is the same for all the theory's bookings.
    pub fn offer(&mut self, starts: u128, price: f64) {
        let starts = starts & self.starts();
        self.offers.extend((starts != 0).then_some((starts, price.max(0.0))));
    }

    /// The offers so far.
    pub fn offers(&self) -> &[(u128, f64)] {
        &self.offers
    }

    /// Reports work, in about nanoseconds. It must be counted and not timed, so that runs repeat.
    pub fn spend(&mut self, effort: u64) {
        self.effort = self.effort.saturating_add(effort);
    }
}
