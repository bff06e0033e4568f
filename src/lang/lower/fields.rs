//! A theory's statement, read by its spec alone.

use std::borrow::Cow;
use std::ops::Range;

use super::Lowering;
use super::arguments::{Slot, arguments};
use super::quantities::Measured;
use crate::lang::names::quote_name;
use crate::lang::syntax::{Call, Term};
use crate::model::{Arrow, Decimal, Statement, Value};
use crate::theory::{Kind, StatementError, StatementSpec};

impl Lowering<'_, '_> {
    pub(super) fn theory_statement(&mut self, call: &Call<'_>) -> Option<Statement> {
        let Some(spec) = self.spec_for(call) else {
            let next = call.arguments.first().map(|argument| &argument.value);
            return self.unknown_keyword(
                call.keyword,
                if let Some(Term::Name(next)) = next { Some(*next) } else { None },
            );
        };
        let errors = self.log.count();
        let mut statement = Some(Statement::new(spec.keyword));
        let values = self.bind(call, &slots(spec));
        for (field, written) in spec.fields.iter().zip(values) {
            if let Some(written) = written {
                let value = match (&field.kind, &*written) {
                    (Kind::Event, term) if spec.is_declaration => {
                        let help = "a declaration holds in every plan: name an event that always exists";
                        let name = self.name_in(term, "an event");
                        name.and_then(|name| self.lasting_event(&name, "a declaration", help))
                            .map(Value::from)
                    }
                    _ => self.value(&written, field.name, &field.kind),
                };
                statement = statement.zip(value).map(|(statement, value)| statement.with(field.name, value));
            }
        }
        statement.filter(|_| self.log.count() == errors)
    }

    fn value(&mut self, written: &Term<'_>, field: &str, kind: &Kind) -> Option<Value> {
        Some(match (kind, written) {
            (Kind::Event, _) => self.event(written)?.into(),
            (Kind::Task, _) => self.task_named(written)?.into(),
            (Kind::Declares(_) | Kind::Redeclares(_), _) => self.new_name(written)?.text.into_owned().into(),
            (Kind::Word | Kind::Refers(_), _) => self.name_in(written, "a name")?.text.into_owned().into(),
            _ if let Some(dimension) = kind.dimension() => {
                let number = match self.measured(written, dimension)? {
                    Measured::Infinite { is_negative: false } if matches!(kind, Kind::Limit(_)) => {
                        return Some(Value::Unlimited);
                    }
                    measured => self.require_finite(measured, written.bytes())?,
                };
                if number.value < Decimal::ZERO && !matches!(kind, Kind::Signed(_)) {
                    let fault = if number.notation.has_dates { "before the origin" } else { "negative" };
                    return self.fail(written.bytes(), format!("`{field}` cannot be {fault}"), None);
                }
                self.spelling.add(number, written.bytes(), dimension, field == "delay").into()
            }
            (Kind::Arrow(_) | Kind::TwoWayArrow(_), &Term::Arrow { ref ends, both_ways }) => {
                let [from, to] =
                    ends.each_ref().map(|end| self.new_name(end).map(|name| name.text.into_owned()));
                Arrow { from: from?, to: to?, both_ways }.into()
            }
            // No spec has a list within a list, so this goes one level deep.
            (Kind::List(inner), _) => match self.items_in(written)? {
                Ok(items) => self.each(&*items, |this, item| this.value(item, field, inner))?.into(),
                Err(_) => return self.fail(written.bytes(), "expected a list in brackets", None),
            },
            _ => return self.fail(written.bytes(), "expected two names and an arrow, as in `a -> b`", None),
        })
    }

    /// Reports names that the theory's namespaces lack, and tells whether there are any. This runs only for a
    /// statement that has failed.
    pub(super) fn unknown_references(&mut self, call: &Call<'_>) -> bool {
        let Some(spec) = self.spec_for(call) else { return false };
        let mut found = false;
        for field in &spec.fields {
            let kind = if let Kind::List(inner) = &field.kind { inner } else { &field.kind };
            let (Kind::Refers(namespace), Some(written)) = (kind, argument(call, spec, field.name)) else {
                continue;
            };
            // What is wrong with the terms themselves has been reported.
            let log = std::mem::take(self.log);
            let terms = self
                .items_in(&written)
                .map(|items| items.unwrap_or_else(|term| vec![term.into_owned()].into()));
            let names: Vec<_> =
                terms.iter().flat_map(|terms| &**terms).filter_map(|term| self.name_in(term, "")).collect();
            *self.log = log;
            for name in names {
                if self.stage.view().has_name(namespace, &name.text) {
                    continue;
                }
                found = true;
                if !self.passes_over(namespace, &name) {
                    let solver = self.stage.view();
                    let help = match solver.problem().find_choice(&name.text) {
                        Some(_) => format!(
                            "this is a choice: write `when {} == OPTION {{ … }}` for each option",
                            quote_name(&name.text)
                        ),
                        None => self
                            .log
                            .suggest(&name.text, solver.names(namespace))
                            .unwrap_or("declare it first".to_owned()),
                    };
                    self.unknown::<()>(namespace, &name, Some(help));
                }
            }
        }
        found
    }

    /// Where a theory's refusal points.
    pub(super) fn blamed_bytes(&mut self, call: &Call<'_>, error: &StatementError) -> Range<usize> {
        let field = self.spec_for(call).zip(error.field.as_deref());
        let Some(written) = field.and_then(|(spec, field)| argument(call, spec, field)) else {
            return call.bytes();
        };
        // Another alternative may have read another cell there since.
        self.value_in(&written);
        written.bytes()
    }
}

fn slots(spec: &StatementSpec) -> Vec<Slot> {
    let fields = spec.fields.iter();
    fields.map(|field| Slot { name: field.name, is_item: field.is_item, required: field.required }).collect()
}

/// What was written for one field.
fn argument<'c, 'a>(call: &'c Call<'a>, spec: &StatementSpec, field: &str) -> Option<Cow<'c, Term<'a>>> {
    let item_fields = || spec.fields.iter().filter(|field| field.is_item);
    let sorted = arguments(call, item_fields().count());
    match item_fields().position(|item| item.name == field) {
        Some(position) => sorted.items.into_iter().nth(position),
        None => sorted.keyed.into_iter().find(|(key, _)| key.is(field)).map(|(_, value)| value),
    }
}
