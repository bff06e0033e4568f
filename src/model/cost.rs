//! The paper's costs, `k·∞ + c`.

use std::fmt;
use std::iter::Sum;
use std::ops::Add;

use super::Decimal;

/// A count of broken hard constraints and a sum of soft weights, compared in that order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cost {
    hard: u32,
    soft: Decimal,
}

impl Cost {
    /// Nothing is given up.
    pub const ZERO: Self = Self { hard: 0, soft: Decimal::ZERO };
    /// One hard constraint is broken.
    pub const INFINITE: Self = Self { hard: 1, soft: Decimal::ZERO };

    /// The sum of weights, unless a hard constraint is broken.
    pub fn finite(self) -> Option<Decimal> {
        (self.hard == 0).then_some(self.soft)
    }
}

impl<T: Into<Decimal>> From<T> for Cost {
    fn from(soft: T) -> Self {
        Self { hard: 0, soft: soft.into() }
    }
}

impl Add for Cost {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { hard: self.hard.saturating_add(other.hard), soft: self.soft + other.soft }
    }
}

impl Sum for Cost {
    fn sum<I: Iterator<Item = Self>>(costs: I) -> Self {
        costs.fold(Self::ZERO, Add::add)
    }
}

impl fmt::Display for Cost {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let hard = match self.hard {
            0 => return self.soft.fmt(formatter),
            1 => "∞".to_owned(),
            count => format!("{count}∞"),
        };
        match self.soft {
            Decimal::ZERO => formatter.pad(&hard),
            soft => formatter.pad(&format!("{hard}+{soft}")),
        }
    }
}
