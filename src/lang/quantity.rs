//! Numbers with units, read exactly into seconds, kbps or percent.

use std::borrow::Cow;

use super::names::brief;
use crate::model::{Decimal, DecimalError};
use crate::theory::Dimension;

/// One of it is `factor` times 10^`shift` of its dimension's base unit.
struct Unit {
    symbol: &'static str,
    dimension: Dimension,
    factor: u32,
    shift: i32,
    /// What people write for it by mistake.
    slips: &'static [&'static str],
}

const fn unit(
    symbol: &'static str,
    dimension: Dimension,
    (factor, shift): (u32, i32),
    slips: &'static [&'static str],
) -> Unit {
    Unit { symbol, dimension, factor, shift, slips }
}

static UNITS: [Unit; 11] = [
    unit("ms", Dimension::Time, (1, -3), &["msec", "millis", "milliseconds"]),
    unit("s", Dimension::Time, (1, 0), &["sec", "secs", "second", "seconds"]),
    unit("min", Dimension::Time, (60, 0), &["m", "mins", "minute", "minutes"]),
    unit("h", Dimension::Time, (3600, 0), &["hr", "hrs", "hour", "hours"]),
    unit("d", Dimension::Time, (86_400, 0), &["day", "days"]),
    unit("w", Dimension::Time, (604_800, 0), &["wk", "week", "weeks"]),
    unit("bps", Dimension::Rate, (1, -3), &["bit"]),
    unit("kbps", Dimension::Rate, (1, 0), &["kbit"]),
    unit("Mbps", Dimension::Rate, (1, 3), &["mbit"]),
    unit("Gbps", Dimension::Rate, (1, 6), &["gbit"]),
    unit("%", Dimension::Percent, (1, 0), &["percent", "pct"]),
];

pub(super) const DATE_FORMS: &str = "write it like 2027-03-01, 2027-03-01T09:30 or 2027-03-01T09:30:15+01:00";
pub(super) const CLOCK_FORMS: &str = "a clock counts hours from time 0: write 9:30, or 21:30 for the evening";

/// Why a quantity was refused.
pub(crate) struct Refusal {
    pub cause: String,
    pub mend: String,
}

fn refuse<T>(cause: impl Into<String>, mend: impl Into<String>) -> Result<T, Refusal> {
    Err(Refusal { cause: cause.into(), mend: mend.into() })
}

fn named(word: &str) -> Option<&'static Unit> {
    UNITS.iter().find(|unit| unit.symbol.eq_ignore_ascii_case(word))
}

fn meant(word: &str) -> Option<&'static Unit> {
    UNITS.iter().find(|unit| unit.slips.iter().any(|slip| slip.eq_ignore_ascii_case(word)))
}

/// The usual spelling of a unit.
pub(super) fn symbol_of(word: &str) -> Option<&'static str> {
    named(word).map(|unit| unit.symbol)
}

/// The unit that a cell spells out or abbreviates. There, `m` may be metres and `W` watts.
pub(super) fn symbol_in_cell(word: &str) -> Option<&'static str> {
    let is_doubtful = matches!(word, "m" | "M" | "W") || word.ends_with("Bps");
    let unit = named(word).or_else(|| meant(word).filter(|unit| unit.dimension != Dimension::Rate));
    unit.filter(|_| !is_doubtful).map(|unit| unit.symbol)
}

/// What a literal with this unit measures. An unknown unit is left for [`read`] to refuse.
pub(super) fn dimension_of(symbol: &str) -> Dimension {
    let first = symbol.split(|character: char| character.is_ascii_digit()).next().unwrap_or_default();
    named(first).or_else(|| meant(first)).map_or(Dimension::Time, |unit| unit.dimension)
}

/// How many seconds, kbps or percent a unit is, as a numerator and a denominator.
pub(super) fn ratio_of(symbol: &str) -> (i128, i128) {
    let (factor, shift) = named(symbol).map_or((1, 0), |unit| (unit.factor.into(), unit.shift));
    if shift < 0 {
        (factor, 10i128.pow(shift.unsigned_abs()))
    } else {
        (factor * 10i128.pow(shift as u32), 1)
    }
}

/// Whether a word after a number and a space is taken for its unit.
pub(super) fn resembles_unit(word: &str) -> bool {
    named(word).or_else(|| meant(word)).is_some()
}

/// Whether a word is a unit only where it cannot be a name, as `d` is in `use amount=2 d during=t`.
pub(super) fn yields_to_names(word: &str) -> bool {
    named(word).or_else(|| meant(word)).is_some_and(|unit| matches!(unit.symbol, "d" | "w"))
}

/// How many seconds or kbps a unit is, and at least 1. Of a sum such as `h30min`, the first counts.
pub(super) fn size_of_unit(symbol: &str) -> i32 {
    let first = symbol.split(|character: char| character.is_ascii_digit()).next().and_then(named);
    first.map_or(1, |unit| unit.factor as i32 * 10i32.pow(unit.shift.max(0) as u32))
}

/// Whether a number token is a date.
pub(crate) fn is_date(digits: &str) -> bool {
    digits.len() > 5 && digits.as_bytes()[4] == b'-' && digits.as_bytes()[3].is_ascii_digit()
}

/// The units of a dimension.
pub(crate) fn symbols(dimension: Dimension) -> impl Iterator<Item = &'static str> {
    UNITS.iter().filter(move |unit| unit.dimension == dimension).map(|unit| unit.symbol)
}

/// What a dimension's quantities are called in messages.
pub(crate) fn noun(dimension: Dimension) -> &'static str {
    match dimension {
        Dimension::Number => "a plain number",
        Dimension::Time => "a time",
        Dimension::Rate => "a rate",
        Dimension::Percent => "a percentage",
    }
}

fn choices(dimension: Dimension) -> String {
    match dimension {
        Dimension::Number => "leave the unit out".to_owned(),
        _ => format!("{} takes {}", noun(dimension), symbols(dimension).collect::<Vec<_>>().join(", ")),
    }
}

pub(super) fn misplaced<T>(found: Dimension, wanted: Dimension) -> Result<T, Refusal> {
    refuse(format!("this is {}, where {} belongs", noun(found), noun(wanted)), choices(wanted))
}

fn scale(symbol: &str, dimension: Dimension) -> Result<(u32, i32), Refusal> {
    match named(symbol) {
        Some(unit) if unit.dimension != dimension => misplaced(unit.dimension, dimension),
        Some(unit) if symbol.ends_with("Bps") => refuse(
            format!("`{symbol}` could mean bytes or bits a second"),
            format!("rates are in bits: write `{}`, and multiply by 8 if you meant bytes", unit.symbol),
        ),
        Some(unit) => Ok((unit.factor, unit.shift)),
        None => refuse(
            format!("unknown unit `{}`", brief(symbol, 40)),
            match meant(symbol).filter(|unit| unit.dimension == dimension) {
                Some(unit) => format!("did you mean `{}`?", unit.symbol),
                None if ["am", "pm"].iter().any(|half| half.eq_ignore_ascii_case(symbol)) => {
                    CLOCK_FORMS.to_owned()
                }
                None => choices(dimension),
            },
        ),
    }
}

/// Reads unsigned digits and their unit, a clock time, or a sum such as `1` and `h30min`.
pub(crate) fn read(digits: &str, symbol: Option<&str>, dimension: Dimension) -> Result<Decimal, Refusal> {
    let starts_sum = |symbol: &&str| {
        let first = symbol.split_once(|character: char| character.is_ascii_digit());
        first.is_some_and(|(first, _)| {
            named(first).or(meant(first)).is_some_and(|unit| unit.dimension == Dimension::Time)
        })
    };
    let terms = match symbol.filter(starts_sum) {
        _ if digits.contains(':') => clock_terms(digits, symbol)?,
        Some(rest) => sum_terms(digits, rest)?,
        None => return read_term(digits, symbol, dimension),
    };
    if dimension != Dimension::Time {
        return misplaced(Dimension::Time, dimension);
    }
    let terms = terms.into_iter().map(|(digits, symbol)| read_term(digits, Some(symbol), dimension));
    let total: Decimal = terms.sum::<Result<_, _>>()?;
    if total.is_in_range() { Ok(total) } else { too_large() }
}

fn too_large<T>() -> Result<T, Refusal> {
    refuse("a number may be at most 10^15", "scale the problem down; for no limit, write `inf`")
}

fn clock_terms<'a>(clock: &'a str, symbol: Option<&str>) -> Result<Vec<(&'a str, &'a str)>, Refusal> {
    let terms: Vec<_> = clock.split(':').zip(["h", "min", "s", ""]).collect();
    let is_below_sixty = |(digits, _): &(&str, &str)| {
        matches!(digits.split('.').next().unwrap_or_default().as_bytes(), [b'0'..=b'5', b'0'..=b'9'])
    };
    if symbol.is_some() {
        refuse("a clock time takes no unit", CLOCK_FORMS)
    } else if terms.len() > 3 || !terms[1..].iter().all(is_below_sixty) {
        refuse(
            "a clock's minutes and seconds have two digits, from 00 to 59",
            "write it like 9:05 or 9:05:30",
        )
    } else {
        Ok(terms)
    }
}

fn sum_terms<'a>(mut digits: &'a str, mut rest: &'a str) -> Result<Vec<(&'a str, &'a str)>, Refusal> {
    let is_numeric = |character: char| character.is_ascii_digit() || character == '.';
    let (mut terms, mut previous) = (Vec::new(), (u32::MAX, 0));
    while !digits.is_empty() {
        let (symbol, after) = rest.split_at(rest.find(is_numeric).unwrap_or(rest.len()));
        if symbol.is_empty() {
            return refuse("each part of a sum needs its unit", "write it like 1h30min");
        }
        let size = scale(symbol, Dimension::Time)?;
        if size >= std::mem::replace(&mut previous, size) {
            return refuse("the units of a sum go from the largest to the smallest", "write it like 1h30min");
        }
        terms.push((digits, symbol));
        (digits, rest) =
            after.split_at(after.find(|character| !is_numeric(character)).unwrap_or(after.len()));
    }
    Ok(terms)
}

fn read_term(digits: &str, symbol: Option<&str>, dimension: Dimension) -> Result<Decimal, Refusal> {
    let (factor, shift) = symbol.map_or(Ok((1, 0)), |symbol| scale(symbol, dimension))?;
    let digits: Cow<'_, str> = if digits.contains(['_', '−']) {
        digits.replace('_', "").replace('−', "-").into()
    } else {
        digits.into()
    };
    match Decimal::parse_scaled(&digits, factor, shift, Decimal::MAX) {
        Ok(value) if dimension == Dimension::Percent && symbol.is_none() && value != Decimal::ZERO => refuse(
            format!("`{value}` needs a `%`: it could be a fraction or a percentage"),
            format!("write {value}% for a percentage, or {}% if it is a fraction", value.times(100)),
        ),
        Ok(value) => Ok(value),
        Err(DecimalError::TooPrecise) => {
            let rounded = digits.parse::<f64>().ok().filter(|value| (1e-6..1e9).contains(value));
            let example = rounded.map(|value| format!(", as in {value:.6}")).unwrap_or_default();
            refuse(
                format!("a number may have at most {} decimals", Decimal::PLACES),
                format!("round it{example}"),
            )
        }
        Err(DecimalError::TooLarge) => too_large(),
        Err(DecimalError::Malformed | DecimalError::DivisionByZero) => {
            refuse("this is not a number", "write it like 30, 0.5 or 1e3")
        }
    }
}
