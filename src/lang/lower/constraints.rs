//! `[LABEL:] [soft WEIGHT] [when CONDITIONS] BODY [or BODY …]`, and the declarations that look the same.

use super::Lowering;
use super::weights::Price;
use crate::error::Error;
use crate::lang::expand::{BoundPart, Shape};
use crate::lang::naming::{Namer, loop_values};
use crate::lang::script::Change;
use crate::lang::syntax::{self, Bound, Term};
use crate::lang::write::Writer;
use crate::model::{Constraint, Gap, Part, Precedence};
use crate::theory::Dimension;

impl Lowering<'_, '_> {
    pub(super) fn constraint(&mut self, written: &syntax::Constraint<'_>, namer: &mut Namer) -> Option<()> {
        self.is_expanded = !written.is_spelled_out();
        let shape = match self.is_expanded {
            true => {
                self.evaluate(self.bytes.clone(), |evaluator, bindings| evaluator.shape(written, bindings))?
            }
            false => Shape::as_written(written, &self.bindings),
        };
        let change = match written.as_bare() {
            Some(syntax::Part::Task(call)) => return self.task(call),
            Some(syntax::Part::Call(call))
                if self.spec(call.keyword).is_some_and(|spec| spec.is_declaration) =>
            {
                self.theory_statement(call).map(Change::Declare)
            }
            _ => self.build(written, &shape, namer).map(Change::Add),
        };
        let refusal = match change.map(|change| self.stage.change(change)) {
            Some(Ok(())) => return Some(()),
            Some(Err(refusal)) => Some(refusal),
            None => None,
        };
        let mut is_explained = false;
        for bound in &shape.parts {
            is_explained |= self.within(
                bound,
                |this, part| matches!(part, syntax::Part::Call(call) if this.unknown_references(call)),
            );
        }
        let refusal = refusal.filter(|_| !is_explained)?;
        match &refusal {
            Error::Statement { part, error }
                if let Some(bound @ (syntax::Part::Call(call), _)) = shape.parts.get(*part) =>
            {
                self.within(bound, |this, _| {
                    let bytes = this.blamed_bytes(call, error);
                    this.fail(bytes, refusal.to_string(), None)
                })
            }
            _ => self.fail(
                written.label.as_ref().map_or(self.bytes.clone(), Term::bytes),
                refusal.to_string(),
                None,
            ),
        }
    }

    /// Lowers a part under the bindings that it has.
    pub(super) fn within<T>(
        &mut self,
        (part, bindings): &BoundPart<'_, '_>,
        lower: impl FnOnce(&mut Self, &syntax::Part<'_>) -> T,
    ) -> T {
        let outer = std::mem::replace(&mut self.bindings, bindings.clone());
        let lowered = lower(self, part);
        self.bindings = outer;
        lowered
    }

    fn build(
        &mut self,
        written: &syntax::Constraint<'_>,
        shape: &Shape<'_, '_>,
        namer: &mut Namer,
    ) -> Option<Constraint> {
        let label = written.label.as_ref().map_or(Some(None), |label| self.new_label(label).map(Some));
        let price = self.price(written, shape);
        let conditions = self.each(&written.conditions, Self::condition);
        // Tasks come first, so that any part of the constraint can name them.
        self.optional_tasks(shape)?;
        let mut bodies = self.each(shape.bodies(), |this, body| {
            this.each(body, |this, bound| this.within(bound, Self::part))
        })?;
        let (Price { weight, rate }, label) = (price?, label?);
        self.warn_of_barren(shape, label.as_deref());
        // A clause without precedences never holds.
        let first = if bodies.is_empty() { vec![Part::Order(Vec::new())] } else { bodies.remove(0) };
        let origin = Some(self.source.at(self.bytes.clone()));
        let constraint = Constraint {
            rate,
            conditions: conditions?,
            other_bodies: bodies,
            origin,
            ..Constraint::group(first, weight)
        };
        Some(match label {
            Some(label) => constraint.labelled(label),
            // The solver names it after its task.
            None if constraint.other_bodies.is_empty() && matches!(constraint.parts[..], [Part::Task(_)]) => {
                constraint
            }
            None => Constraint { name: self.name_for(&constraint, namer)?, ..constraint },
        })
    }

    fn name_for(&mut self, constraint: &Constraint, namer: &mut Namer) -> Option<String> {
        if self.is_expanded {
            self.note_units()?;
        }
        let (solver, text) = (self.stage.view(), &self.source.text);
        let expanded = self
            .is_expanded
            .then(|| Writer::for_people(solver, solver.problem().units()).constraint(constraint));
        let wording = expanded.as_deref().unwrap_or(&text[self.bytes.clone()]);
        Some(namer.name(text, self.bytes.start, wording, &self.bindings, solver.problem()))
    }

    fn warn_of_barren(&mut self, shape: &Shape<'_, '_>, label: Option<&str>) {
        for body in &shape.barren {
            let outcome = if shape.bodies().len() == 0 {
                "so it cannot hold"
            } else {
                "so only the other alternatives can hold"
            };
            self.log.warn(self.source.at(body.bytes.clone()), || {
                let values = Some(loop_values(&self.bindings)).filter(|values| !values.is_empty());
                let whose = label
                    .map(|label| format!(" in {label}"))
                    .or(values.map(|values| format!(" for {values}")));
                format!("nothing fits the `any`{}, {outcome}", whose.unwrap_or_default())
            });
        }
    }

    fn part(&mut self, written: &syntax::Part<'_>) -> Option<Part> {
        Some(match written {
            syntax::Part::Order(pairs) => Part::Order(self.each(pairs, |this, (before, after)| {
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
        let to = self.event(&written.to);
        let since = written.since.as_ref().map_or(Some(None), |since| self.event(since).map(Some));
        let (low, high) = match &written.bound {
            Bound::AtMost(high) => (None, self.time_bound(high, false)?),
            Bound::AtLeast(low) => (self.time_bound(low, true)?, None),
            Bound::Exactly(exact) => {
                self.finite(exact, Dimension::Time).map(|exact| (Some(exact), Some(exact)))?
            }
            Bound::Within(interval) => match self.items_in(interval)?.as_deref() {
                Ok([low, high]) => self.interval([low, high], interval.bytes())?,
                _ => {
                    return self.fail(
                        interval.bytes(),
                        "expected an interval of two times",
                        "write it like [30, 60]".to_owned(),
                    );
                }
            },
        };
        Some(Gap { to: to?, since: since?, low, high })
    }

    pub(super) fn retract(&mut self, label: &Term<'_>) -> Option<()> {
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
