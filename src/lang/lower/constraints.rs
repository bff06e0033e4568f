//! `[LABEL:] [soft WEIGHT] BODY`, and the theories' declarations, which look the same.

use super::Lowering;
use crate::error::Error;
use crate::lang::naming::Namer;
use crate::lang::script::Change;
use crate::lang::syntax::{self, Bound, Name, Quantity};
use crate::model::{Constraint, Decimal, Gap, Part, Precedence};
use crate::theory::Dimension;

impl Lowering<'_, '_> {
    pub(super) fn constraint(
        &mut self,
        label: Option<Name<'_>>,
        weight: Option<&Quantity<'_>>,
        written: &[syntax::Part<'_>],
        is_group: bool,
        namer: &mut Namer,
    ) -> Option<()> {
        let is_bare = label.is_none() && weight.is_none() && !is_group;
        let change = match written {
            [syntax::Part::Call(call)]
                if is_bare && self.spec(call.keyword).is_some_and(|spec| spec.is_declaration) =>
            {
                self.theory_statement(call).map(Change::Declare)
            }
            _ => self.build(label, weight, written, namer).map(Change::Add),
        };
        let refusal = match change.map(|change| self.stage.change(change)) {
            Some(Ok(())) => return Some(()),
            Some(Err(refusal)) => Some(refusal),
            None => None,
        };
        let mut is_explained = false;
        for part in written {
            is_explained |= matches!(part, syntax::Part::Call(call) if self.unknown_references(call));
        }
        let refusal = refusal.filter(|_| !is_explained)?;
        let bytes = match &refusal {
            Error::Statement { part, error } if let Some(syntax::Part::Call(call)) = written.get(*part) => {
                self.blamed_bytes(call, error)
            }
            _ => label.map_or(self.bytes.clone(), Name::bytes),
        };
        self.fail(bytes, refusal.to_string(), None)
    }

    fn build(
        &mut self,
        label: Option<Name<'_>>,
        weight: Option<&Quantity<'_>>,
        written: &[syntax::Part<'_>],
        namer: &mut Namer,
    ) -> Option<Constraint> {
        let label = label.map_or(Some(None), |label| self.new_label(label).map(Some));
        let weight = weight.map_or(Some(None), |weight| self.weight(weight).map(Some));
        let parts = self.each(written, Self::part);
        let mut constraint = Constraint::group(parts?, weight?);
        constraint.origin = Some(self.source.at(self.bytes.clone()));
        Some(match label? {
            Some(label) => constraint.labelled(label),
            None => {
                let name = namer.name(&self.source.text, self.bytes.clone(), self.stage.view().problem());
                Constraint { name, ..constraint }
            }
        })
    }

    fn weight(&mut self, written: &Quantity<'_>) -> Option<Decimal> {
        let bytes = written.bytes.clone();
        if written.digits.is_none() {
            return self.fail(
                bytes,
                "a weight must be finite",
                "for a hard constraint, leave `soft` out".to_owned(),
            );
        }
        let weight = self.finite(written, Dimension::Number)?;
        if weight > Decimal::ZERO {
            Some(weight)
        } else {
            self.fail(bytes, "a weight must be positive", None)
        }
    }

    fn part(&mut self, written: &syntax::Part<'_>) -> Option<Part> {
        Some(match written {
            syntax::Part::Order(pairs) => Part::Order(self.each(pairs, |this, &(before, after)| {
                let (before, after) = (this.event(before), this.event(after));
                Some(Precedence::new(before?, after?))
            })?),
            syntax::Part::Time(gaps) => Part::Time(self.each(gaps, Self::gap)?),
            syntax::Part::Horizon(limit) => Part::Horizon(self.finite(limit, Dimension::Time)?),
            syntax::Part::Call(call) => Part::Statement(self.theory_statement(call)?),
        })
    }

    fn gap(&mut self, written: &syntax::Gap<'_>) -> Option<Gap> {
        let to = self.event(written.to);
        let since = written.since.map_or(Some(None), |since| self.event(since).map(Some));
        let (low, high) = match &written.bound {
            Bound::AtMost(high) => (None, self.time_bound(high, false)?),
            Bound::AtLeast(low) => (self.time_bound(low, true)?, None),
            Bound::Exactly(exact) => {
                self.finite(exact, Dimension::Time).map(|exact| (Some(exact), Some(exact)))?
            }
            Bound::Within(low, high, bytes) => self.interval([low, high], bytes.clone())?,
        };
        Some(Gap { to: to?, since: since?, low, high })
    }

    pub(super) fn retract(&mut self, label: Name<'_>) -> Option<()> {
        let constraint = self.labelled(label)?;
        self.apply(Change::Retract(constraint), label.bytes())
    }
}
