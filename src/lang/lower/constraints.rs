//! `[LABEL:] [soft WEIGHT] [when CONDITIONS] BODY [or BODY …]`, and the declarations that look the same.

use super::Lowering;
use super::weights::Price;
use crate::error::Error;
use crate::lang::naming::Namer;
use crate::lang::script::Change;
use crate::lang::syntax::{self, Bound, Name};
use crate::model::{Constraint, Gap, Part, Precedence};
use crate::theory::Dimension;

impl Lowering<'_, '_> {
    pub(super) fn constraint(&mut self, written: &syntax::Constraint<'_>, namer: &mut Namer) -> Option<()> {
        let change = match written.as_bare() {
            Some(syntax::Part::Task(call)) => return self.task(call),
            Some(syntax::Part::Call(call))
                if self.spec(call.keyword).is_some_and(|spec| spec.is_declaration) =>
            {
                self.theory_statement(call).map(Change::Declare)
            }
            _ => self.build(written, namer).map(Change::Add),
        };
        let refusal = match change.map(|change| self.stage.change(change)) {
            Some(Ok(())) => return Some(()),
            Some(Err(refusal)) => Some(refusal),
            None => None,
        };
        let mut is_explained = false;
        for part in written.parts() {
            is_explained |= matches!(part, syntax::Part::Call(call) if self.unknown_references(call));
        }
        let refusal = refusal.filter(|_| !is_explained)?;
        let bytes = match &refusal {
            Error::Statement { part, error }
                if let Some(syntax::Part::Call(call)) = written.parts().nth(*part) =>
            {
                self.blamed_bytes(call, error)
            }
            _ => written.label.map_or(self.bytes.clone(), Name::bytes),
        };
        self.fail(bytes, refusal.to_string(), None)
    }

    fn build(&mut self, written: &syntax::Constraint<'_>, namer: &mut Namer) -> Option<Constraint> {
        let label = written.label.map_or(Some(None), |label| self.new_label(label).map(Some));
        let price = self.price(written);
        let conditions = self.each(&written.conditions, Self::condition);
        // Tasks come first, so that any part of the constraint can name them.
        self.optional_tasks(written)?;
        let mut bodies = self.each(&written.bodies, |this, body| this.each(&body.parts, Self::part))?;
        let Price { weight, rate } = price?;
        let first = Constraint::group(bodies.remove(0), weight);
        let origin = Some(self.source.at(self.bytes.clone()));
        let constraint = Constraint { rate, conditions: conditions?, other_bodies: bodies, origin, ..first };
        Some(match label? {
            Some(label) => constraint.labelled(label),
            // The solver names it after its task.
            None if constraint.other_bodies.is_empty() && matches!(constraint.parts[..], [Part::Task(_)]) => {
                constraint
            }
            None => {
                let name = namer.name(&self.source.text, self.bytes.clone(), self.stage.view().problem());
                Constraint { name, ..constraint }
            }
        })
    }

    fn part(&mut self, written: &syntax::Part<'_>) -> Option<Part> {
        Some(match written {
            syntax::Part::Order(pairs) => Part::Order(self.each(pairs, |this, &(before, after)| {
                let (before, after) = (this.event(before), this.event(after));
                Some(Precedence::new(before?, after?))
            })?),
            syntax::Part::Time(gaps) => Part::Time(self.each(gaps, Self::gap)?),
            syntax::Part::Horizon(limit) => Part::Horizon(self.finite(limit, Dimension::Time)?),
            syntax::Part::Pick(conditions) => Part::Pick(self.each(conditions, Self::condition)?),
            syntax::Part::Task(call) => Part::Task(self.held_task(call)?),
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
        let holder = self.stage.view().problem().constraint(constraint);
        let help =
            holder.bodies().flatten().any(|part| matches!(part, Part::Task(_))).then(|| {
                "to try the problem without it, declare it after a `push` and then `pop`".to_owned()
            });
        let refusal = self.stage.change(Change::Retract(constraint)).err();
        refusal.map_or(Some(()), |error| self.fail(label.bytes(), error.to_string(), help))
    }
}
