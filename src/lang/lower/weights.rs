//! `soft WEIGHT`, and `soft WEIGHT/UNIT`.

use super::Lowering;
use super::quantities::Measured;
use crate::lang::expand::Shape;
use crate::lang::names::brief;
use crate::lang::quantity;
use crate::lang::syntax::{Constraint, Name, Part, Period, Quantity, Term};
use crate::model::{Decimal, Rate};
use crate::theory::Dimension;

/// A hard constraint has neither.
#[derive(Default)]
pub(super) struct Price {
    pub weight: Option<Decimal>,
    pub rate: Option<Rate>,
}

impl Lowering<'_, '_> {
    pub(super) fn price(&mut self, written: &Constraint<'_>, shape: &Shape<'_, '_>) -> Option<Price> {
        let Some(weight) = &written.weight else { return Some(Price::default()) };
        let amount = self.weight(&weight.amount);
        let Some(period) = &weight.per else { return Some(Price { weight: Some(amount?), rate: None }) };
        let (per, is_measurable) = (self.period(period), self.measurable(written, shape));
        is_measurable.and(Some(Price { weight: None, rate: Some(Rate::new(amount?, per?)) }))
    }

    fn weight(&mut self, written: &Term<'_>) -> Option<Decimal> {
        let bytes = written.bytes();
        if let &Term::Quantity(Quantity { digits: Some(digits), unit: Some(unit), .. }) = written
            && quantity::symbols(Dimension::Time).any(|symbol| unit.is(symbol))
        {
            let help = format!(
                "for a cost by the amount missed, write `soft {}/{}`",
                brief(digits.raw, 40),
                unit.raw
            );
            return self.fail(bytes, "this is a time, where a weight belongs", help);
        }
        match self.measured(written, Dimension::Number)? {
            Measured::Finite(weight) if weight.value > Decimal::ZERO => Some(weight.value),
            Measured::Finite(_) => {
                let help = "where it is 0, leave the constraint out with `if`";
                self.fail(
                    bytes,
                    "a weight must be positive",
                    (!matches!(written, Term::Quantity(_))).then(|| help.to_owned()),
                )
            }
            Measured::Infinite { .. } => self.fail(
                bytes,
                "a weight must be finite",
                "for a hard constraint, leave `soft` out".to_owned(),
            ),
        }
    }

    fn period(&mut self, &Period { count, unit }: &Period<'_>) -> Option<Decimal> {
        let bytes = count.unwrap_or(unit).start..unit.bytes().end;
        let digits = count.unwrap_or(Name { raw: "1", ..unit });
        let written =
            Quantity { negative: false, digits: Some(digits), unit: Some(unit), bytes: bytes.clone() };
        let measured = self.literal(&written, Dimension::Time)?;
        let seconds = self.require_finite(measured, bytes.clone())?.value;
        self.spelling.notation.has_long_periods = seconds >= 60.into();
        if Rate::new(1, seconds).has_unit() {
            return Some(seconds);
        }
        self.fail(
            bytes,
            "a rate is for a time that divides a week",
            "write it for a unit, as in `soft 50/h`".to_owned(),
        )
    }

    /// Checks that the body is one limit on time, which can be missed by an amount.
    fn measurable(&mut self, written: &Constraint<'_>, shape: &Shape<'_, '_>) -> Option<()> {
        let (first, last) = (written.bodies.first()?, written.bodies.last()?);
        let help = match &shape.parts[..] {
            _ if shape.bodies().len() > 1 => {
                "for a limit that depends on a choice, write `soft 1/h when CHOICE == OPTION { … }`"
            }
            [(Part::Horizon(_), _)] => return Some(()),
            [(Part::Time(gaps), _)] if gaps.len() == 1 => return Some(()),
            [(Part::Time(_), _)] => {
                "declare a choice, and write `soft 1/h when CHOICE == OPTION { time … }` for each bound"
            }
            [_] => "drop the `/` and its unit to pay once, or price lateness: `soft 1/h time TASK.end <= 9h`",
            _ => "give each bound a `soft` and a rate of its own",
        };
        let cause = "a weight for each unit of time needs one `time` bound or one `horizon`";
        self.fail(first.bytes.start..last.bytes.end, cause, help.to_owned())
    }
}
