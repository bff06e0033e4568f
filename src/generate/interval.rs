//! The ranges that figures are drawn from.

use std::fmt;
use std::str::FromStr;

use fastrand::Rng;

use crate::error::Error;
use crate::model::Decimal;

/// `LOW..HIGH` with both ends included, or one number. Neither end is negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval {
    pub(super) low: Decimal,
    pub(super) high: Decimal,
}

impl Interval {
    /// Refuses a negative end, one past [`Decimal::MAX`], and ends in the wrong order.
    pub fn new(low: impl Into<Decimal>, high: impl Into<Decimal>) -> Result<Self, Error> {
        let (low, high) = (low.into(), high.into());
        let fault = if low < Decimal::ZERO {
            "it cannot be negative".to_owned()
        } else if low > high {
            format!("the range is empty: {low} is above {high}")
        } else if high > Decimal::MAX {
            format!("it cannot reach past {}", Decimal::MAX)
        } else {
            return Ok(Self { low, high });
        };
        Err(Error::Invalid(fault))
    }

    pub(super) fn of_tenths(low: i128, high: i128) -> Self {
        let [low, high] = [low, high].map(|tenths| Decimal::from_billionths(tenths * 100_000_000));
        Self { low, high }
    }

    pub(super) fn of_wholes(low: i32, high: i32) -> Self {
        Self { low: low.into(), high: high.into() }
    }

    /// A uniform draw in steps of `step`, or in finer ones where the ends need them.
    pub(super) fn draw(self, step: Decimal, random: &mut Rng) -> Decimal {
        let step = Decimal::common_unit([step, self.low, self.high]);
        let steps = random.i128(0..=(self.high - self.low).in_units(step));
        self.low + Decimal::from_billionths(step.billionths() * steps)
    }
}

impl FromStr for Interval {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let end = |text: &str| {
            let hint =
                |error| Error::Invalid(format!("{error}; write LOW..HIGH or one number, without a unit"));
            text.trim().parse::<Decimal>().map_err(hint)
        };
        let (low, high) = text.split_once("..").unwrap_or((text, text));
        Self::new(end(low)?, end(high)?)
    }
}

impl fmt::Display for Interval {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}..{}", self.low, self.high)
    }
}
