//! Numbers as cells have them: `7,5`, `1 200`, `€45`, `90 min`, `1:30`.

use super::Unread;
use crate::lang::expand::{Amount, Fraction};
use crate::lang::quantity;
use crate::table::{Column, DecimalMark};

const CURRENCIES: [char; 5] = ['$', '€', '£', '¥', '₹'];
/// What groups thousands, and is never a decimal mark.
const SPACERS: [char; 5] = [' ', '\u{2009}', '\'', '’', '_'];
/// More than a number of the language has, so that `round` can mend a third.
const MOST_DIGITS: usize = 28;

/// A cell in three parts: whether it is negative, its digits with their marks, and what follows them.
fn parts(text: &str) -> Option<(bool, &str, &str)> {
    let is_padding = |c: char| c == ' ' || CURRENCIES.contains(&c);
    let text = text.trim_matches(is_padding);
    let negated = text.strip_prefix(['-', '−', '–']);
    let text = negated.or(text.strip_prefix('+')).unwrap_or(text).trim_start_matches(CURRENCIES);
    let is_numeric = |c: char| c.is_ascii_digit() || matches!(c, '.' | ',' | ':') || SPACERS.contains(&c);
    let (digits, rest) = text.split_at(text.find(|c| !is_numeric(c)).unwrap_or(text.len()));
    digits.contains(|c: char| c.is_ascii_digit()).then_some((negated.is_some(), digits.trim_end(), rest))
}

/// Whether `mark` stands between groups of three digits, as in `12,000`.
fn is_grouped(whole: &str, mark: impl Fn(char) -> bool) -> bool {
    let mut groups = whole.split(mark);
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    groups
        .next()
        .is_some_and(|first| (1..=3).contains(&first.len()) && is_digits(first) && !first.starts_with('0'))
        && groups.all(|group| group.len() == 3 && is_digits(group))
}

/// The digits before and after the decimal mark, if they make a number with that one.
fn split_at_mark(digits: &str, mark: char) -> Option<(&str, &str)> {
    let (whole, fraction) = digits.split_once(mark).unwrap_or((digits, ""));
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let other = if mark == '.' { ',' } else { '.' };
    let is_whole =
        is_digits(whole) || is_grouped(whole, |c| c == other) || is_grouped(whole, |c| SPACERS.contains(&c));
    (is_whole && is_digits(fraction)).then_some((whole, fraction))
}

/// The decimal mark that a cell must have, if it is a number with one of them and not with the other.
pub(super) fn shown_mark(text: &str) -> Option<char> {
    let (_, digits, _) = Some(text)
        .filter(|text| text.contains(['.', ',']))
        .and_then(parts)
        .filter(|parts| parts.2.is_empty())?;
    match ['.', ','].map(|mark| split_at_mark(digits, mark).is_some()) {
        [true, false] => Some('.'),
        [false, true] => Some(','),
        _ => None,
    }
}

pub(super) fn read(text: &str, column: &Column, takes_decimal_commas: bool) -> Result<Amount, Unread> {
    let (is_negative, digits, rest) = parts(text).ok_or(Unread::Text)?;
    let (exponent, rest) = exponent(rest);
    let amount = if digits.contains(':') || rest.contains(|c: char| c.is_ascii_digit()) {
        let unit = Some(rest.replace(' ', "")).filter(|unit| !unit.is_empty());
        Amount::written(digits, unit.as_deref()).ok().filter(|_| exponent == 0).ok_or(Unread::Text)?
    } else {
        let unit = match rest.trim_start() {
            "" => column.unit,
            word => Some(quantity::symbol_in_cell(word).ok_or(Unread::Text)?),
        };
        let (whole, fraction) = match ['.', ','].map(|mark| split_at_mark(digits, mark)) {
            [None, None] => return Err(Unread::Text),
            [Some(number), None] => number,
            [None, Some(_)] if !takes_decimal_commas && digits.contains(',') => {
                return Err(Unread::DecimalComma);
            }
            [None, Some(_)] if !takes_decimal_commas => return Err(Unread::Text),
            [None, Some(number)] => number,
            [Some(by_point), Some(by_comma)] => match column.decimal_mark {
                DecimalMark::Usual(mark) if by_point != by_comma && !digits.contains(mark) => {
                    return Err(Unread::EitherMark);
                }
                DecimalMark::Usual('.') | DecimalMark::Shown('.') => by_point,
                _ => by_comma,
            },
        };
        fraction_of(whole, fraction, exponent)
            .and_then(|number| Amount::in_unit(number, unit))
            .ok_or(Unread::OutOfRange)?
    };
    Ok(if is_negative { amount.negated() } else { amount })
}

/// The 3 of `E+03`, and what follows it.
fn exponent(rest: &str) -> (i32, &str) {
    rest.strip_prefix(['e', 'E'])
        .and_then(|digits| digits.parse::<i8>().ok())
        .map_or((0, rest), |power| (power.into(), ""))
}

fn fraction_of(whole: &str, fraction: &str, exponent: i32) -> Option<Fraction> {
    let fraction = fraction.trim_end_matches('0');
    let mut digits =
        whole.bytes().chain(fraction.bytes()).filter(u8::is_ascii_digit).skip_while(|&digit| digit == b'0');
    let number =
        digits.by_ref().take(MOST_DIGITS).fold(0i128, |number, digit| 10 * number + i128::from(digit - b'0'));
    let power = exponent.checked_sub(fraction.len().try_into().ok()?).filter(|_| digits.next().is_none())?;
    let scale = 10i128.checked_pow(power.unsigned_abs())?;
    Some(if power < 0 { Fraction::new(number, scale) } else { number.checked_mul(scale)?.into() })
}
