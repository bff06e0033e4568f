//! Numbers, times and dates in their places.

use std::ops::Range;

use super::Lowering;
use super::doubts::Form;
use crate::lang::expand::{Amount, Fault, Value, notation_of};
use crate::lang::names::brief;
use crate::lang::quantity::{self, DATE_FORMS, noun};
use crate::lang::script::Change;
use crate::lang::sheets::{Cell, Meaning};
use crate::lang::syntax::{Name, Quantity, Term};
use crate::model::{Date, Decimal, Notation};
use crate::theory::Dimension;

/// What stands among the doubtful names after an `origin` with an error. No name can hold a line end.
const DOUBTFUL_ORIGIN: &str = "\norigin";

#[derive(Clone, Copy)]
pub(super) enum Measured {
    Finite(Number),
    Infinite { is_negative: bool },
}

/// A number in its base unit, and how it was written.
#[derive(Clone, Copy)]
pub(super) struct Number {
    pub value: Decimal,
    pub notation: Notation,
    /// Of a time, where that can mislead.
    pub form: Option<Form>,
}

impl Lowering<'_, '_> {
    pub(super) fn origin(&mut self, written: &Term<'_>) -> Option<()> {
        let date = match (self.value_in(written)?, written) {
            (Some(value), _) => match self.checked(value.meaning("a date"), written.bytes())? {
                Meaning::Date(date) => Some(date),
                Meaning::Amount(_) => None,
            },
            (None, &Term::Quantity(Quantity { digits: Some(digits), .. }))
                if quantity::is_date(digits.raw) =>
            {
                Some(self.date(digits)?)
            }
            (None, &Term::Name(word)) if self.log.excuses(&word.text()) => return None,
            _ => None,
        };
        let date =
            date.or_else(|| self.fail(written.bytes(), "the origin is a date", DATE_FORMS.to_owned()))?;
        self.apply(Change::Origin(date), written.bytes())
    }

    pub(super) fn doubt_origin(&mut self) {
        self.log.doubt(DOUBTFUL_ORIGIN.to_owned());
    }

    fn date(&mut self, written: Name<'_>) -> Option<Date> {
        let date = written.raw.parse::<Date>();
        date.map_or_else(|error| self.fail(written.bytes(), error.to_string(), DATE_FORMS.to_owned()), Some)
    }

    fn time_of_date(&mut self, date: Date, dimension: Dimension, bytes: Range<usize>) -> Option<Decimal> {
        match self.stage.view().problem().time_origin() {
            _ if dimension != Dimension::Time => {
                let refusal = quantity::misplaced::<()>(Dimension::Time, dimension).err()?;
                self.fail(bytes, refusal.cause, refusal.mend)
            }
            Some(origin) => Some(origin.seconds_until(date)),
            None if self.log.excuses(DOUBTFUL_ORIGIN) => None,
            None => {
                self.doubt_origin();
                let help = format!("first say when time 0 is: origin {}T00:00", &date.to_string()[..10]);
                self.fail(bytes, "a date needs an origin", help)
            }
        }
    }

    /// A term as a quantity of this dimension. Its spelling is not noted.
    pub(super) fn measured(&mut self, term: &Term<'_>, dimension: Dimension) -> Option<Measured> {
        match (self.value_in(term)?, term) {
            (Some(value), _) => self.computed(&value, dimension, term.bytes()),
            (None, Term::Quantity(written)) => self.literal(written, dimension),
            (None, &Term::Name(word)) if !word.is_quoted() => {
                self.evaluate(term.bytes(), |evaluator, bindings| {
                    let mut fault = evaluator.unknown(
                        word,
                        bindings,
                        "write a number, or declare a variable first: `let NAME = VALUE`",
                    );
                    fault.message =
                        format!("expected {}, and `{}` is no variable", noun(dimension), brief(word.raw, 60));
                    Err(fault)
                })
            }
            _ => self.fail(term.bytes(), format!("expected {}", noun(dimension)), None),
        }
    }

    pub(super) fn literal(&mut self, written: &Quantity<'_>, dimension: Dimension) -> Option<Measured> {
        let Some(digits) = written.digits else {
            return Some(Measured::Infinite { is_negative: written.negative });
        };
        let (unit, bytes) = (written.unit.map(|unit| unit.raw), written.bytes.clone());
        let value = match quantity::is_date(digits.raw) {
            true if written.negative || unit.is_some() => {
                return self.fail(bytes, "a date takes no sign or unit", DATE_FORMS.to_owned());
            }
            true => self.date(digits).and_then(|date| self.time_of_date(date, dimension, bytes))?,
            false => match quantity::read(digits.raw, unit, dimension) {
                Ok(value) if written.negative => -value,
                Ok(value) => value,
                Err(refusal) => return self.fail(bytes, refusal.cause, refusal.mend),
            },
        };
        let notation = notation_of(digits.raw, unit, dimension);
        Some(Measured::Finite(Number { value, notation, form: Form::of(notation, digits.raw) }))
    }

    fn computed(&mut self, given: &Value, dimension: Dimension, bytes: Range<usize>) -> Option<Measured> {
        let cell = if let Value::Cell(cell) = given { Some(cell) } else { None };
        if let &Value::Infinity { is_negative } = given {
            return Some(Measured::Infinite { is_negative });
        } else if cell.is_some_and(|cell| cell.text().eq_ignore_ascii_case("inf") || cell.text() == "∞") {
            return Some(Measured::Infinite { is_negative: false });
        }
        let (value, notation) = match self.checked(given.meaning(noun(dimension)), bytes.clone())? {
            Meaning::Date(date) => {
                let notation = Notation { seconds: 3600, has_dates: true, ..Notation::default() };
                (self.time_of_date(date, dimension, bytes)?, notation)
            }
            Meaning::Amount(amount) => {
                if let Some(cell) =
                    cell.filter(|cell| dimension == Dimension::Time && self.is_day_number(cell, amount))
                {
                    let text = format!("`{}` looks like a spreadsheet's number for a date", cell.text());
                    let help = "format the column as dates, or end its heading in `(s)` if it has seconds";
                    return self.checked(Err(Fault::new(text).with_help(help).in_column(cell)), bytes);
                }
                let value = amount.to_decimal(dimension).map_err(|fault| match cell {
                    Some(cell) => fault.in_column(cell),
                    None => fault,
                });
                if let Some(cell) = cell.filter(|_| amount.is_plain() && dimension != Dimension::Number) {
                    self.warn_of_remark(cell, dimension, bytes.clone());
                }
                (self.checked(value, bytes)?, amount.notation)
            }
        };
        // A date that was calculated has the time of day that its author wanted.
        Some(Measured::Finite(Number {
            value,
            notation,
            form: Form::of(notation, cell.map_or(":", Cell::text)),
        }))
    }

    /// Whether a cell without a unit counts the days since 1900 to about the origin, as a date does that lost its format.
    fn is_day_number(&mut self, cell: &Cell, amount: Amount) -> bool {
        const DAYS_TO_A_MONDAY: i128 = 36_892;
        let origin = self
            .stage
            .view()
            .problem()
            .time_origin()
            .filter(|_| amount.is_plain() && cell.whole_row().is_some());
        origin.is_some_and(|origin| {
            let first_day = DAYS_TO_A_MONDAY + origin.on_own_clock().in_units(86_400.into());
            (first_day - 31..first_day + 400).contains(&amount.whole())
        })
    }

    /// Under `Work (hours)`, 8 is 8 seconds.
    fn warn_of_remark(&mut self, cell: &Cell, dimension: Dimension, bytes: Range<usize>) {
        let column = cell.heading();
        let Some(remark) = &column.remark else { return };
        let origin = self.source.at(bytes);
        if self.log.is_first_doubt(&origin) {
            self.log.warn(origin, || {
                let units = quantity::symbols(dimension).collect::<Vec<_>>().join(", ");
                let base = if dimension == Dimension::Time { "seconds" } else { "kbps" };
                let (remark, heading) = (brief(remark, 40), brief(&column.heading, 60));
                format!("`{remark}` is no unit, so the numbers under `{heading}` are {base}; a heading may end in one of {units}")
            });
        }
    }

    pub(super) fn require_finite(&mut self, measured: Measured, bytes: Range<usize>) -> Option<Number> {
        match measured {
            Measured::Finite(number) => Some(number),
            Measured::Infinite { .. } => self.fail(bytes, "this must be a finite number", None),
        }
    }

    pub(super) fn finite(&mut self, term: &Term<'_>, dimension: Dimension) -> Option<Decimal> {
        let number = self
            .measured(term, dimension)
            .and_then(|measured| self.require_finite(measured, term.bytes()))?;
        Some(self.spelling.add(number, term.bytes(), dimension, false))
    }

    /// A time that bounds from below, where `-inf` is no bound, or from above, where `inf` is none.
    pub(super) fn time_bound(&mut self, term: &Term<'_>, is_lower: bool) -> Option<Option<Decimal>> {
        match self.measured(term, Dimension::Time)? {
            Measured::Infinite { is_negative } if is_negative == is_lower => Some(None),
            measured => {
                let number = self.require_finite(measured, term.bytes())?;
                Some(Some(self.spelling.add(number, term.bytes(), Dimension::Time, false)))
            }
        }
    }

    pub(super) fn interval(
        &mut self,
        [low, high]: [&Term<'_>; 2],
        bytes: Range<usize>,
    ) -> Option<(Option<Decimal>, Option<Decimal>)> {
        let ends = (self.time_bound(low, true), self.time_bound(high, false));
        match (ends.0?, ends.1?) {
            (Some(least), Some(most)) if least > most => {
                let [low, high] = [low, high].map(|end| self.shown(end));
                let message = format!("the interval [{low}, {high}] is empty");
                self.fail(bytes, message, format!("the lower end comes first: [{high}, {low}]"))
            }
            ends => Some(ends),
        }
    }

    /// A whole number within `range`.
    pub(super) fn count(&mut self, term: &Term<'_>, range: std::ops::RangeInclusive<u64>) -> Option<u64> {
        let digits = match (self.value_in(term)?, term) {
            (Some(value), _) => value.name().ok().map(|digits| digits.into_owned()),
            (None, Term::Quantity(Quantity { negative: false, digits: Some(digits), unit: None, .. })) => {
                Some(digits.raw.replace('_', ""))
            }
            _ => None,
        };
        let number = digits.and_then(|digits| digits.parse().ok()).filter(|number| range.contains(number));
        let refusal =
            || Fault::new(format!("expected a whole number from {} to {}", range.start(), range.end()));
        self.checked(number.ok_or_else(refusal), term.bytes())
    }
}
