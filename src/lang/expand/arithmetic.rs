//! `+ - * /` and `..`, on numbers, times and dates.

use super::amount::Amount;
use super::evaluate::Evaluator;
use super::fault::{Fault, Outcome};
use super::value::{DAY, List, Value};
use crate::lang::expression::Operator;
use crate::lang::sheets::Meaning;
use crate::model::{Date, Decimal};
use crate::theory::Dimension;

pub(super) const OPERAND: &str = "a number, a time or a date";

pub(super) fn negated(value: &Value) -> Outcome<Value> {
    match value {
        &Value::Infinity { is_negative } => Ok(Value::Infinity { is_negative: !is_negative }),
        _ => value.amount().map(|amount| Value::Amount(amount.negated())),
    }
}

impl Value {
    pub(super) fn amount(&self) -> Outcome<Amount> {
        const WANTED: &str = "a number or a time";
        match self.meaning(WANTED)? {
            Meaning::Amount(amount) => Ok(amount),
            Meaning::Date(date) => Err(Self::Date(date).misplaced(WANTED)),
        }
    }
}

impl Meaning {
    fn noun(self) -> &'static str {
        Value::from(self).noun()
    }
}

impl From<Meaning> for Value {
    fn from(meaning: Meaning) -> Self {
        match meaning {
            Meaning::Amount(amount) => Self::Amount(amount),
            Meaning::Date(date) => Self::Date(date),
        }
    }
}

/// `verb` is what cannot be done with the two.
pub(super) fn mismatch(verb: &str, left: Meaning, right: Meaning) -> Box<Fault> {
    let fault = Fault::new(format!("{} and {} cannot be {verb}", left.noun(), right.noun()));
    match [left, right].iter().any(|side| matches!(side, Meaning::Amount(amount) if amount.is_plain())) {
        true => fault.with_help("give the number its unit, as in `30min` or `n * 1d`; a column has it in its heading: `Length (min)`"),
        false => fault,
    }
}

impl Evaluator<'_> {
    pub(super) fn calculate(&self, left: &Value, operator: Operator, right: &Value) -> Outcome<Value> {
        use Operator::*;
        let sides = match operator {
            Multiply => return left.amount()?.times(right.amount()?).map(Value::Amount),
            Divide => return left.amount()?.over(right.amount()?).map(Value::Amount),
            Add | Subtract => (left.meaning(OPERAND)?, right.meaning(OPERAND)?),
        };
        let signed = |amount: Amount| if operator == Add { amount } else { amount.negated() };
        let is_time = |amount: Amount| amount.shared_measure(Amount::time(Decimal::ONE)).is_some();
        match (sides, operator) {
            ((Meaning::Amount(left), Meaning::Amount(right)), _)
                if let Some(measure) = left.shared_measure(right) =>
            {
                left.plus(signed(right), measure).map(Value::Amount)
            }
            ((Meaning::Date(date), Meaning::Amount(time)), _)
            | ((Meaning::Amount(time), Meaning::Date(date)), Add)
                if is_time(time) =>
            {
                self.later(date, signed(time)).map(Value::Date)
            }
            ((Meaning::Date(left), Meaning::Date(right)), Subtract) => {
                Ok(Value::Amount(Amount::time(self.instant(left) - self.instant(right))))
            }
            _ => Err(mismatch(if operator == Add { "added" } else { "subtracted" }, sides.0, sides.1)),
        }
    }

    pub(super) fn later(&self, date: Date, time: Amount) -> Outcome<Date> {
        let later = date.after(time.to_decimal(Dimension::Time)?);
        later.ok_or_else(|| Fault::new("this date is not in the years 0 to 9999"))
    }

    /// The seconds from the origin, or without one from some fixed date.
    pub(super) fn instant(&self, date: Date) -> Decimal {
        self.solver.problem().time_origin().unwrap_or(Date::A_MONDAY).seconds_until(date)
    }

    pub(super) fn range(&self, first: &Value, last: &Value) -> Outcome<List> {
        const WANTED: &str = "a whole number or a date";
        let whole = |amount: Amount| match amount.is_plain() && amount.number.is_integer() {
            true => amount.to_decimal(Dimension::Number).map(|_| amount.number.to_integer() as i64),
            false => {
                Err(Fault::new(format!("a range goes over whole numbers or days, and `{amount}` is neither"))
                    .with_help("for other steps, write `[n * 15min for n in 0..8]`"))
            }
        };
        let count = |steps: i128| usize::try_from(steps.max(-1) + 1).unwrap_or(usize::MAX);
        match (first.meaning(WANTED)?, last.meaning(WANTED)?) {
            (Meaning::Amount(first), Meaning::Amount(last)) => {
                let (first, last) = (whole(first)?, whole(last)?);
                Ok(List::Numbers { first, count: count((last - first).into()) })
            }
            (Meaning::Date(first), Meaning::Date(last)) => Ok(List::Days {
                first,
                count: count((last.on_own_clock() - first.on_own_clock()).in_units(DAY.into())),
            }),
            (first, last) => Err(mismatch("the ends of a range", first, last)),
        }
    }
}
