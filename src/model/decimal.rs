//! Exact decimal numbers.
//!
//! Inputs are at most 10^24 billionths, so 10^14 of them add up within an `i128`.

use std::fmt;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Neg, Sub, SubAssign};
use std::str::FromStr;

const ONE: i128 = 10i128.pow(Decimal::PLACES);

/// An exact number with up to nine decimals.
///
/// ```
/// use gcdo::Decimal;
/// let sum = "0.1".parse::<Decimal>()? + "0.2".parse()?;
/// assert_eq!(sum.to_string(), "0.3");
/// # Ok::<(), gcdo::DecimalError>(())
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Decimal(i128);

/// Why a text, a product or a quotient is no [`Decimal`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DecimalError {
    /// The text is not a number.
    #[error("not a number")]
    Malformed,
    /// The number needs more than [`Decimal::PLACES`] decimals.
    #[error("more than 9 decimals")]
    TooPrecise,
    /// The number is beyond [`Decimal::MAX`].
    #[error("larger than 10^15")]
    TooLarge,
    /// The divisor is 0.
    #[error("divided by 0")]
    DivisionByZero,
}

impl Decimal {
    /// How many decimals are held.
    pub const PLACES: u32 = 9;
    /// The number 0.
    pub const ZERO: Self = Self(0);
    /// The number 1.
    pub const ONE: Self = Self(ONE);
    /// The largest magnitude that a problem may state. Sums may be larger.
    pub const MAX: Self = Self(ONE * 10i128.pow(15));

    /// The least positive number.
    pub(crate) const EPSILON: Self = Self(1);

    /// The number that is this many billionths.
    pub const fn from_billionths(billionths: i128) -> Self {
        Self(billionths)
    }

    /// This number in billionths.
    pub const fn billionths(self) -> i128 {
        self.0
    }

    /// The nearest floating point number, for drawing and statistics.
    pub fn to_f64(self) -> f64 {
        self.0 as f64 / ONE as f64
    }

    /// The exact product, unless that has more than nine decimals or is beyond [`MAX`](Self::MAX).
    ///
    /// ```
    /// use gcdo::{Decimal, DecimalError};
    /// let price: Decimal = "0.25".parse()?;
    /// assert_eq!(price.try_mul(6)?.to_string(), "1.5");
    /// assert_eq!(price.try_div(8)?.to_string(), "0.03125");
    /// assert_eq!(price.try_div(3), Err(DecimalError::TooPrecise));
    /// # Ok::<(), DecimalError>(())
    /// ```
    pub fn try_mul(self, factor: impl Into<Self>) -> Result<Self, DecimalError> {
        self.scaled(factor.into().0, ONE)
    }

    /// The exact quotient, unless that has more than nine decimals, is beyond [`MAX`](Self::MAX), or
    /// the divisor is 0.
    pub fn try_div(self, divisor: impl Into<Self>) -> Result<Self, DecimalError> {
        match divisor.into().0 {
            0 => Err(DecimalError::DivisionByZero),
            divisor => self.scaled(ONE, divisor),
        }
    }

    /// Cancels before it multiplies, so nothing overflows that the result would not.
    fn scaled(self, numerator: i128, denominator: i128) -> Result<Self, DecimalError> {
        let is_negative = (self.0 < 0) ^ (numerator < 0) ^ (denominator < 0);
        let [value, numerator, denominator] = [self.0, numerator, denominator].map(i128::unsigned_abs);
        let shared = num_integer::gcd(value, denominator);
        let (factor, rest) = num_integer::div_rem(numerator, denominator / shared);
        if rest != 0 {
            return Err(DecimalError::TooPrecise);
        }
        let size = (value / shared).checked_mul(factor).filter(|&size| size <= Self::MAX.0.unsigned_abs());
        let size = size.ok_or(DecimalError::TooLarge)? as i128;
        Ok(Self(if is_negative { -size } else { size }))
    }

    pub(crate) fn is_in_range(self) -> bool {
        self.0.unsigned_abs() <= Self::MAX.0.unsigned_abs()
    }

    /// Reads `text` times `factor` times 10^`shift` exactly, refusing magnitudes over `limit`.
    ///
    /// A unit is applied before the limits are, so `0.0000000001h` is accepted.
    pub(crate) fn parse_scaled(
        text: &str,
        factor: u32,
        shift: i32,
        limit: Self,
    ) -> Result<Self, DecimalError> {
        let (negative, unsigned) = match text.strip_prefix('-') {
            Some(rest) => (true, rest),
            None => (false, text.strip_prefix('+').unwrap_or(text)),
        };
        let (mantissa, exponent) = match unsigned.split_once(['e', 'E']) {
            Some((mantissa, exponent)) => (mantissa, parse_exponent(exponent)?),
            None => (unsigned, 0),
        };
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let digits = || whole.bytes().chain(fraction.bytes());
        if digits().next().is_none() || !digits().all(|byte| byte.is_ascii_digit()) {
            return Err(DecimalError::Malformed);
        }
        let count = whole.len() + fraction.len();
        let leading = digits().take_while(|&byte| byte == b'0').count();
        if leading == count {
            return Ok(Self::ZERO);
        }
        let trailing = digits().rev().take_while(|&byte| byte == b'0').count();
        let significant = count - leading - trailing;
        let power =
            exponent + i64::from(shift) + i64::from(Self::PLACES) + trailing as i64 - fraction.len() as i64;
        if significant as i64 + power > 34 {
            return Err(DecimalError::TooLarge);
        }
        if significant > 34 || power < -34 {
            return Err(DecimalError::TooPrecise);
        }
        let significand = (digits().skip(leading).take(significant))
            .fold(0i128, |value, byte| value * 10 + i128::from(byte - b'0'))
            .checked_mul(factor.into())
            .ok_or(DecimalError::TooLarge)?;
        let ten_power = 10i128.pow(power.unsigned_abs() as u32);
        let value = if power >= 0 {
            significand.checked_mul(ten_power).ok_or(DecimalError::TooLarge)?
        } else if significand % ten_power == 0 {
            significand / ten_power
        } else {
            return Err(DecimalError::TooPrecise);
        };
        if value > limit.0 {
            return Err(DecimalError::TooLarge);
        }
        Ok(Self(if negative { -value } else { value }))
    }

    /// The largest number of which all `values` are whole multiples; 1 if all are 0.
    pub(crate) fn common_unit(values: impl IntoIterator<Item = Self>) -> Self {
        let unit = values.into_iter().fold(0i128, |unit, value| {
            if unit != 0 && value.0 % unit == 0 { unit } else { num_integer::gcd(unit, value.0) }
        });
        if unit == 0 { Self::ONE } else { Self(unit) }
    }

    /// How many whole `unit`s fit, rounded down.
    pub(crate) fn in_units(self, unit: Self) -> i128 {
        self.0.div_euclid(unit.0)
    }

    pub(crate) fn times(self, count: i64) -> Self {
        Self(self.0 * i128::from(count))
    }
}

fn parse_exponent(text: &str) -> Result<i64, DecimalError> {
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(DecimalError::Malformed);
    }
    let size = i64::from(digits.parse::<u32>().unwrap_or(u32::MAX));
    Ok(if text.starts_with('-') { -size } else { size })
}

impl FromStr for Decimal {
    type Err = DecimalError;

    fn from_str(text: &str) -> Result<Self, DecimalError> {
        Self::parse_scaled(text, 1, 0, Self::MAX)
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (whole, fraction) = num_integer::div_rem(self.0.unsigned_abs(), ONE.unsigned_abs());
        let text = match fraction {
            0 => whole.to_string(),
            _ => format!("{whole}.{fraction:09}").trim_end_matches('0').to_owned(),
        };
        formatter.pad_integral(self.0 >= 0, "", &text)
    }
}

impl fmt::Debug for Decimal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

macro_rules! from_integers {
    ($($integer:ty),*) => {$(
        impl From<$integer> for Decimal {
            fn from(value: $integer) -> Self {
                Self(i128::from(value) * ONE)
            }
        }
    )*};
}
from_integers!(i32, u32, i64, u64);

impl From<usize> for Decimal {
    fn from(value: usize) -> Self {
        Self::from(value as u64)
    }
}

/// The number that the float prints as: `0.1` is a tenth, and `0.1 + 0.2` has too many decimals.
impl TryFrom<f64> for Decimal {
    type Error = DecimalError;

    fn try_from(value: f64) -> Result<Self, DecimalError> {
        if value.is_infinite() { Err(DecimalError::TooLarge) } else { value.to_string().parse() }
    }
}

impl Add for Decimal {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Sub for Decimal {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl Neg for Decimal {
    type Output = Self;
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl AddAssign for Decimal {
    fn add_assign(&mut self, other: Self) {
        self.0 += other.0;
    }
}

impl SubAssign for Decimal {
    fn sub_assign(&mut self, other: Self) {
        self.0 -= other.0;
    }
}

impl Sum for Decimal {
    fn sum<I: Iterator<Item = Self>>(values: I) -> Self {
        values.fold(Self::ZERO, Add::add)
    }
}

#[cfg(test)]
mod tests;
