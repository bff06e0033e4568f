//! A number with its unit. It is a fraction until a statement takes it, so that `round(10 / 3)` has a value.

use std::fmt;

use num_traits::{CheckedAdd, CheckedDiv, CheckedMul, Signed, Zero};

use super::fault::{Fault, Outcome};
use crate::lang::quantity::{self, Refusal, is_date, noun, size_of_unit};
use crate::model::{Decimal, Notation, Units};
use crate::theory::Dimension;

pub(crate) type Fraction = num_rational::Ratio<i128>;

const BILLION: i128 = Decimal::ONE.billionths();
/// It leaves room for the sums that rounding makes.
const LARGEST_TERM: u128 = 10u128.pow(36);

#[derive(Clone, Copy)]
pub(crate) struct Amount {
    /// In seconds and kbps. 10% is a tenth.
    pub(super) number: Fraction,
    pub(super) measure: Measure,
    /// The units that it was written in.
    pub notation: Notation,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Measure {
    /// The powers of seconds and of kbps.
    powers: [i8; 2],
    share: Share,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Share {
    #[default]
    None,
    Percent,
    /// `2 * 10%` is 20% as a loss, and 0.2 as an amount.
    Either,
}

impl Measure {
    pub const TIME: Self = Self { powers: [1, 0], share: Share::None };

    fn of(dimension: Dimension) -> Self {
        match dimension {
            Dimension::Time => Self::TIME,
            Dimension::Rate => Self { powers: [0, 1], share: Share::None },
            Dimension::Percent => Self { powers: [0, 0], share: Share::Percent },
            _ => Self::default(),
        }
    }

    fn fits(self, other: Self) -> bool {
        self.powers == other.powers
            && (self.share == other.share || [self.share, other.share].contains(&Share::Either))
    }

    pub fn dimension(self) -> Option<Dimension> {
        let all = [Dimension::Number, Dimension::Time, Dimension::Rate, Dimension::Percent];
        all.into_iter().find(|&dimension| self.fits(Self::of(dimension)))
    }

    pub fn noun(self) -> &'static str {
        self.dimension().map_or("a product or quotient of units", noun)
    }
}

/// The units of a literal.
pub(in crate::lang) fn notation_of(digits: &str, unit: Option<&str>, dimension: Dimension) -> Notation {
    let (mut notation, size) = (Notation::default(), unit.map_or(0, size_of_unit));
    if dimension == Dimension::Rate {
        notation.kbps = size;
    } else if dimension == Dimension::Time {
        notation.has_milliseconds = unit.is_some_and(|unit| unit.eq_ignore_ascii_case("ms"));
        notation.has_dates = is_date(digits);
        notation.has_clock_times = !notation.has_dates && digits.contains(':');
        notation.seconds = if notation.has_dates || notation.has_clock_times { 3600 } else { size };
    }
    notation
}

fn fraction_of(number: Decimal) -> Fraction {
    match num_integer::div_rem(number.billionths(), BILLION) {
        (whole, 0) => whole.into(),
        _ => Fraction::new(number.billionths(), BILLION),
    }
}

/// Whole numbers, which most are, need no common divisors sought.
fn product(left: Fraction, right: Fraction) -> Option<Fraction> {
    match left.is_integer() && right.is_integer() {
        true => i128::checked_mul(*left.numer(), *right.numer()).map(Fraction::from),
        false => left.checked_mul(&right),
    }
}

fn bounded(number: Option<Fraction>) -> Outcome<Fraction> {
    let fits =
        |number: &Fraction| number.numer().unsigned_abs().max(number.denom().unsigned_abs()) <= LARGEST_TERM;
    number.filter(fits).ok_or_else(|| {
        Fault::new("this calculation needs more than 36 digits")
            .with_help("scale it down, or `round` a part of it")
    })
}

impl Amount {
    pub(super) fn plain(number: impl Into<Fraction>) -> Self {
        Self { number: number.into(), measure: Measure::default(), notation: Notation::default() }
    }

    pub(super) fn time(seconds: Decimal) -> Self {
        let notation = Notation { seconds: 3600, ..Notation::default() };
        Self { number: fraction_of(seconds), measure: Measure::TIME, notation }
    }

    /// `None` if it is too large.
    pub fn in_unit(number: Fraction, unit: Option<&str>) -> Option<Self> {
        let dimension = unit.map_or(Dimension::Number, quantity::dimension_of);
        let size = match unit.map(quantity::ratio_of) {
            _ if dimension == Dimension::Percent => Fraction::new_raw(1, 100),
            size => size.map_or(1.into(), Fraction::from),
        };
        let number = bounded(product(number, size)).ok()?;
        Some(Self { number, measure: Measure::of(dimension), notation: notation_of("", unit, dimension) })
    }

    /// A literal of the language.
    pub fn written(digits: &str, unit: Option<&str>) -> Result<Self, Refusal> {
        let bare = if digits.contains(':') { Dimension::Time } else { Dimension::Number };
        let dimension = unit.map_or(bare, quantity::dimension_of);
        let number = fraction_of(quantity::read(digits, unit, dimension)?);
        let number = if dimension == Dimension::Percent { number / 100 } else { number };
        Ok(Self { number, measure: Measure::of(dimension), notation: notation_of(digits, unit, dimension) })
    }

    /// One of its base unit: a second, a kbps or a percent.
    pub(super) fn one(self) -> Self {
        Self {
            number: Fraction::new_raw(1, if self.measure.share == Share::Percent { 100 } else { 1 }),
            ..self
        }
    }

    /// Without its decimals.
    pub fn whole(self) -> i128 {
        self.number.to_integer()
    }

    pub fn negated(self) -> Self {
        Self { number: -self.number, ..self }
    }

    pub fn noun(self) -> &'static str {
        self.measure.noun()
    }

    pub fn is_plain(self) -> bool {
        self.measure.fits(Measure::default())
    }

    /// The measure in which the two can be added or compared. A plain 0 goes with any.
    pub(super) fn shared_measure(self, other: Self) -> Option<Measure> {
        let is_nothing = |amount: Self| amount.is_plain() && amount.number.is_zero();
        match self.measure.fits(other.measure) {
            true if self.measure.share == Share::Either => Some(other.measure),
            true => Some(self.measure),
            false if is_nothing(other) => Some(self.measure),
            false => is_nothing(self).then_some(other.measure),
        }
    }

    pub(super) fn plus(self, other: Self, measure: Measure) -> Outcome<Self> {
        let sum = match self.number.is_integer() && other.number.is_integer() {
            true => Some((self.number.numer() + other.number.numer()).into()),
            false => self.number.checked_add(&other.number),
        };
        Ok(Self { number: bounded(sum)?, measure, notation: self.notation.with(other.notation) })
    }

    pub(super) fn times(self, other: Self) -> Outcome<Self> {
        let is_share = [self, other].iter().any(|amount| amount.measure.share != Share::None);
        self.combined(other, product(self.number, other.number), 1, is_share)
    }

    pub(super) fn over(self, other: Self) -> Outcome<Self> {
        if other.number.is_zero() {
            return Err(Fault::new("this divides by 0"));
        }
        let is_share = self.measure.share != Share::None && other.measure.share == Share::None;
        self.combined(other, self.number.checked_div(&other.number), -1, is_share)
    }

    fn combined(self, other: Self, number: Option<Fraction>, sign: i8, is_share: bool) -> Outcome<Self> {
        let powers = [0, 1].map(|unit| self.measure.powers[unit] + sign * other.measure.powers[unit]);
        if powers.iter().any(|power| power.abs() > 9) {
            return Err(Fault::new("this multiplies too many units"));
        }
        let share = if is_share && powers == [0, 0] { Share::Either } else { Share::None };
        // The units that cancelled out are no part of the result.
        let notation =
            if powers == [0, 0] { Notation::default() } else { self.notation.with(other.notation) };
        Ok(Self { number: bounded(number)?, measure: Measure { powers, share }, notation })
    }

    /// As a statement takes it. There, a plain number is seconds or kbps.
    pub fn to_decimal(self, wanted: Dimension) -> Outcome<Decimal> {
        let fits = self.measure.fits(Measure::of(wanted));
        if !fits && !self.is_plain() {
            let help = match self.measure.dimension() {
                Some(Dimension::Time) => "for the number of hours, divide it by `1h`",
                Some(Dimension::Percent) => "for the number of percent, divide it by `1%`",
                _ => "divide it by the unit that it should not have",
            };
            return Err(Fault::new(format!("this is {}, where {} belongs", self.noun(), noun(wanted)))
                .with_help(help));
        } else if !fits && wanted == Dimension::Percent && !self.number.is_zero() {
            let fault = Fault::new(format!("`{self}` needs a `%`: it could be a fraction or a percentage"));
            return Err(
                fault.with_help("multiply it by `1%` or by `100%`, or end its column's heading in `(%)`")
            );
        }
        let scale = if wanted == Dimension::Percent { 100 * BILLION } else { BILLION };
        let scaled = product(self.number, scale.into());
        match scaled.filter(|scaled| scaled.abs() <= Decimal::MAX.billionths().into()) {
            Some(scaled) if scaled.is_integer() => Ok(Decimal::from_billionths(scaled.to_integer())),
            None if self.number.abs() > 1.into() => Err(Fault::new("a number may be at most 10^15")),
            _ => Err(Fault::new(format!("{self} has more than {} decimals", Decimal::PLACES)).with_help(
                format!("round it, as in `round(…, {})`", if self.is_plain() { "0.01" } else { "1s" }),
            )),
        }
    }
}

/// As a script can write it, unless it has too many decimals or no unit of the language.
impl fmt::Display for Amount {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = |number: Fraction| match product(number, BILLION.into()) {
            Some(scaled) if scaled.is_integer() => Decimal::from_billionths(scaled.to_integer()).to_string(),
            _ => format!("{:.6}…", *number.numer() as f64 / *number.denom() as f64),
        };
        formatter.write_str(if self.number.is_negative() { "-" } else { "" })?;
        let mut left = self.number.abs();
        match self.measure.dimension() {
            Some(Dimension::Time)
                if self.notation.has_clock_times && left.is_integer() && left < BILLION.into() =>
            {
                formatter.write_str(&Units::clock_time(Decimal::from_billionths(left.to_integer() * BILLION)))
            }
            Some(Dimension::Time) => {
                let units = [(604_800, "w"), (86_400, "d"), (3600, "h"), (60, "min")].into_iter();
                for (size, symbol) in units.filter(|&(size, _)| size <= self.notation.seconds) {
                    let count = left.to_integer() / i128::from(size);
                    if count > 0 || self.number.is_zero() {
                        write!(formatter, "{count}{symbol}")?;
                        left -= count * i128::from(size);
                    }
                    if left.is_zero() {
                        return Ok(());
                    }
                }
                write!(formatter, "{}s", digits(left))
            }
            Some(Dimension::Rate) => write!(formatter, "{}kbps", digits(left)),
            Some(Dimension::Percent) => write!(formatter, "{}%", digits(left * 100)),
            _ => formatter.write_str(&digits(left)),
        }
    }
}
