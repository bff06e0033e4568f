//! Costs for each unit of time, and the exact sums that they lead to.

use std::iter::Sum;
use std::ops::Add;

use super::Decimal;

/// In billionths of a second. Every unit of time divides it.
const WEEK: i128 = 604_800 * Decimal::ONE.billionths();

/// What an elastic constraint costs for each stretch of time by which it is missed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rate {
    /// The cost, which is positive.
    pub amount: Decimal,
    /// The seconds that cost so much. They divide a week, as all units of time do.
    pub per: Decimal,
}

impl Rate {
    /// `amount` for each `seconds`.
    pub fn new(amount: impl Into<Decimal>, seconds: impl Into<Decimal>) -> Self {
        Self { amount: amount.into(), per: seconds.into() }
    }

    /// `amount/s`.
    pub fn per_second(amount: impl Into<Decimal>) -> Self {
        Self::new(amount, 1)
    }

    /// `amount/min`.
    pub fn per_minute(amount: impl Into<Decimal>) -> Self {
        Self::new(amount, 60)
    }

    /// `amount/h`.
    pub fn per_hour(amount: impl Into<Decimal>) -> Self {
        Self::new(amount, 3600)
    }

    /// What missing by `seconds` costs, rounded to nine decimals.
    pub fn cost(self, seconds: Decimal) -> Decimal {
        if self.has_unit() { self.tally(seconds).rounded() } else { Decimal::ZERO }
    }

    pub(crate) fn has_unit(self) -> bool {
        self.per > Decimal::ZERO && WEEK % self.per.billionths() == 0
    }

    pub(crate) fn tally(self, seconds: Decimal) -> Tally {
        Tally::product(self.amount.billionths(), seconds.billionths().max(0), self.per.billionths())
    }
}

/// An exact cost. A rate of 1/h can make a third, which no decimal is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Tally {
    billionths: i128,
    /// Of a billionth, in parts of which `WEEK` make one.
    fraction: i128,
}

impl Tally {
    /// In billionths. Products stop here, and a query that could reach it is refused.
    pub const LARGEST: i128 = 1 << 100;

    /// `first * second / divisor` billionths. None is negative, and the divisor divides a week.
    pub fn product(first: i128, second: i128, divisor: i128) -> Self {
        let ((first_whole, first_rest), (whole, rest)) =
            (num_integer::div_rem(first, divisor), num_integer::div_rem(second, divisor));
        let (carry, fraction) = num_integer::div_rem(first_rest * rest, divisor);
        let billionths = first.saturating_mul(whole).saturating_add(first_whole * rest + carry);
        Self { billionths: billionths.min(Self::LARGEST), fraction: fraction * (WEEK / divisor) }
    }

    /// A numerator and a denominator in lowest terms, of billionths; `None` if they overflow.
    pub fn ratio(self) -> Option<(i128, i128)> {
        let common = num_integer::gcd(self.fraction, WEEK);
        let denominator = WEEK / common;
        Some((self.billionths.checked_mul(denominator)?.checked_add(self.fraction / common)?, denominator))
    }

    pub fn rounded(self) -> Decimal {
        Decimal::from_billionths(self.billionths + i128::from(2 * self.fraction >= WEEK))
    }

    /// What rounding took away. With the rounded value it orders costs exactly.
    pub fn residue(self) -> i64 {
        (self.fraction - if 2 * self.fraction >= WEEK { WEEK } else { 0 }) as i64
    }

    pub fn from_rounded(rounded: Decimal, residue: i64) -> Self {
        let (carry, fraction) = num_integer::div_mod_floor(i128::from(residue), WEEK);
        Self { billionths: rounded.billionths() + carry, fraction }
    }
}

impl From<Decimal> for Tally {
    fn from(cost: Decimal) -> Self {
        Self { billionths: cost.billionths(), fraction: 0 }
    }
}

impl Add for Tally {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        let fraction = self.fraction + other.fraction;
        let carry = i128::from(fraction >= WEEK);
        let billionths = self.billionths.saturating_add(other.billionths + carry).min(Self::LARGEST << 20);
        Self { billionths, fraction: fraction - carry * WEEK }
    }
}

impl Sum for Tally {
    fn sum<I: Iterator<Item = Self>>(costs: I) -> Self {
        costs.fold(Self::default(), Add::add)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thirds_add_up_exactly_and_print_rounded() {
        let third = Rate::per_hour(1).tally(1200.into());
        assert_eq!(third.rounded().to_string(), "0.333333333");
        assert_eq!((third + third).rounded().to_string(), "0.666666667");
        assert_eq!(third + third + third, Decimal::ONE.into());
        assert!(third > third.rounded().into() && third + third < (third + third).rounded().into());
        for cost in [third, third + third] {
            assert_eq!(Tally::from_rounded(cost.rounded(), cost.residue()), cost);
        }
    }

    #[test]
    fn products_agree_with_plain_arithmetic() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let (first, second) = (random.i128(0..1 << 50), random.i128(0..1 << 50));
            let divisor = [1_000_000, 60_000_000_000, WEEK][random.usize(..3)];
            let (numerator, denominator) = Tally::product(first, second, divisor).ratio().unwrap();
            assert_eq!(numerator * (divisor / denominator), first * second);
        }
    }
}
