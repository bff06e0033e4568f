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

static UNITS: [Unit; 9] = [
    unit("ms", Dimension::Time, (1, -3), &["msec", "millis", "milliseconds"]),
    unit("s", Dimension::Time, (1, 0), &["sec", "secs", "second", "seconds"]),
    unit("min", Dimension::Time, (60, 0), &["m", "mins", "minute", "minutes"]),
    unit("h", Dimension::Time, (3600, 0), &["hr", "hrs", "hour", "hours"]),
    unit("bps", Dimension::Rate, (1, -3), &["bit"]),
    unit("kbps", Dimension::Rate, (1, 0), &["kbit"]),
    unit("Mbps", Dimension::Rate, (1, 3), &["mbit"]),
    unit("Gbps", Dimension::Rate, (1, 6), &["gbit"]),
    unit("%", Dimension::Percent, (1, 0), &["percent", "pct"]),
];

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

/// Whether a word after a number and a space is taken for its unit.
pub(super) fn resembles_unit(word: &str) -> bool {
    named(word).or_else(|| meant(word)).is_some()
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

fn scale(symbol: &str, dimension: Dimension) -> Result<(u32, i32), Refusal> {
    match named(symbol) {
        Some(unit) if unit.dimension != dimension => refuse(
            format!("this is {}, where {} belongs", noun(unit.dimension), noun(dimension)),
            choices(dimension),
        ),
        Some(unit) if symbol.ends_with("Bps") => refuse(
            format!("`{symbol}` could mean bytes or bits a second"),
            format!("rates are in bits: write `{}`, and multiply by 8 if you meant bytes", unit.symbol),
        ),
        Some(unit) => Ok((unit.factor, unit.shift)),
        None => refuse(
            format!("unknown unit `{}`", brief(symbol, 40)),
            match meant(symbol).filter(|unit| unit.dimension == dimension) {
                Some(unit) => format!("did you mean `{}`?", unit.symbol),
                None => choices(dimension),
            },
        ),
    }
}

/// Reads unsigned digits and their unit.
pub(crate) fn read(digits: &str, symbol: Option<&str>, dimension: Dimension) -> Result<Decimal, Refusal> {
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
        Err(DecimalError::TooLarge) => {
            refuse("a number may be at most 10^15", "scale the problem down; for no limit, write `inf`")
        }
        Err(DecimalError::Malformed) => refuse("this is not a number", "write it like 30, 0.5 or 1e3"),
    }
}
