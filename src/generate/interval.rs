//! The ranges that figures are drawn from.

use std::fmt;
use std::str::FromStr;

use fastrand::Rng;

use crate::model::Decimal;

/// `LOW..HIGH` with both ends included, or one number. Neither end is negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Interval {
    pub low: Decimal,
    pub high: Decimal,
}

impl Interval {
    /// A uniform draw in steps of `step`, or in finer ones where the ends need them.
    pub(super) fn draw(self, step: Decimal, random: &mut Rng) -> Decimal {
        let step = Decimal::common_unit([step, self.low, self.high]);
        let steps = random.i128(0..=(self.high - self.low).in_units(step));
        self.low + Decimal::from_billionths(step.billionths() * steps)
    }
}

impl FromStr for Interval {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let end = |text: &str| {
            let hint = |error| format!("{error}; write LOW..HIGH or one number, without a unit");
            text.trim().parse::<Decimal>().map_err(hint)
        };
        let (low, high) = text.split_once("..").unwrap_or((text, text));
        let (low, high) = (end(low)?, end(high)?);
        if low < Decimal::ZERO {
            Err("it cannot be negative".to_owned())
        } else if low > high {
            Err(format!("the range is empty: {low} is above {high}"))
        } else {
            Ok(Self { low, high })
        }
    }
}

impl fmt::Display for Interval {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}..{}", self.low, self.high)
    }
}
