//! Numbers, times, dates and intervals, and the origin that dates count from.

use std::ops::Range;

use super::Lowering;
use crate::lang::names::brief;
use crate::lang::quantity;
use crate::lang::script::Change;
use crate::lang::syntax::{Name, Quantity};
use crate::model::{Date, Decimal};
use crate::theory::Dimension;

const DATE_FORMS: &str = "write it like 2027-03-01, 2027-03-01T09:30 or 2027-03-01T09:30:15+01:00";
/// What stands among the doubtful names after an `origin` with an error. No name can hold a line end.
const DOUBTFUL_ORIGIN: &str = "\norigin";

impl Lowering<'_, '_> {
    pub(super) fn origin(&mut self, written: Name<'_>) -> Option<()> {
        let date = match quantity::is_date(written.raw) {
            true => self.date(written)?,
            false => self.fail(written.bytes(), "the origin is a date", DATE_FORMS.to_owned())?,
        };
        self.apply(Change::Origin(date), written.bytes())
    }

    pub(super) fn doubt_origin(&mut self) {
        self.log.doubt(DOUBTFUL_ORIGIN.to_owned());
    }

    fn date(&mut self, written: Name<'_>) -> Option<Date> {
        let date = written.raw.parse::<Date>();
        date.map_or_else(|error| self.fail(written.bytes(), error.to_string(), DATE_FORMS.to_owned()), Some)
    }

    fn time_of_date(&mut self, written: &Quantity<'_>, digits: Name<'_>) -> Option<Decimal> {
        if written.negative || written.unit.is_some() {
            return self.fail(written.bytes.clone(), "a date takes no sign or unit", DATE_FORMS.to_owned());
        }
        let date = self.date(digits)?;
        match self.stage.view().problem().time_origin() {
            Some(origin) => Some(origin.seconds_until(date)),
            None if self.log.excuses(DOUBTFUL_ORIGIN) => None,
            None => {
                self.doubt_origin();
                let help = format!("first say when time 0 is: origin {}T00:00", &digits.raw[..10]);
                self.fail(digits.bytes(), "a date needs an origin", help)
            }
        }
    }

    pub(super) fn finite(&mut self, written: &Quantity<'_>, dimension: Dimension) -> Option<Decimal> {
        let value = self.value_of(written, dimension)?;
        self.spelling.add(written, value, dimension, false);
        Some(value)
    }

    /// As [`finite`](Self::finite), but its spelling is not noted.
    pub(super) fn value_of(&mut self, written: &Quantity<'_>, dimension: Dimension) -> Option<Decimal> {
        let Some(digits) = written.digits else {
            return self.fail(written.bytes.clone(), "this must be a finite number", None);
        };
        let value = match quantity::is_date(digits.raw) {
            true if dimension == Dimension::Time => return self.time_of_date(written, digits),
            true => quantity::misplaced(Dimension::Time, dimension),
            false => quantity::read(digits.raw, written.unit.map(|unit| unit.raw), dimension),
        };
        match value {
            Ok(value) => Some(if written.negative { -value } else { value }),
            Err(refusal) => self.fail(written.bytes.clone(), refusal.cause, refusal.mend),
        }
    }

    /// A time that bounds from below, where `-inf` is no bound, or from above, where `inf` is none.
    pub(super) fn time_bound(&mut self, written: &Quantity<'_>, is_lower: bool) -> Option<Option<Decimal>> {
        if written.digits.is_none() && written.negative == is_lower {
            return Some(None);
        }
        self.finite(written, Dimension::Time).map(Some)
    }

    pub(super) fn interval(
        &mut self,
        [low, high]: [&Quantity<'_>; 2],
        bytes: Range<usize>,
    ) -> Option<(Option<Decimal>, Option<Decimal>)> {
        let ends = (self.time_bound(low, true), self.time_bound(high, false));
        match (ends.0?, ends.1?) {
            (Some(least), Some(most)) if least > most => {
                let [low, high] = [low, high].map(|end| brief(&self.source.text[end.bytes.clone()], 40));
                let message = format!("the interval [{low}, {high}] is empty");
                self.fail(bytes, message, format!("the lower end comes first: [{high}, {low}]"))
            }
            ends => Some(ends),
        }
    }

    /// A whole number within `range`.
    pub(super) fn count(
        &mut self,
        written: &Quantity<'_>,
        range: std::ops::RangeInclusive<u64>,
    ) -> Option<u64> {
        let digits = written.digits.filter(|_| !written.negative && written.unit.is_none());
        let number = digits.and_then(|digits| digits.raw.replace('_', "").parse().ok());
        number.filter(|number| range.contains(number)).or_else(|| {
            let message = format!("expected a whole number from {} to {}", range.start(), range.end());
            self.fail(written.bytes.clone(), message, None)
        })
    }
}
