//! A theory's statement, read by its spec alone.

use std::borrow::Cow;
use std::ops::Range;

use super::Lowering;
use super::arguments::{Slot, arguments};
use crate::lang::quantity::{is_date, noun};
use crate::lang::syntax::{Call, Name, Quantity, Value as Written};
use crate::model::{Arrow, Decimal, Statement, Value};
use crate::theory::{Kind, StatementError, StatementSpec};

impl Lowering<'_, '_> {
    pub(super) fn name_in<'a>(&mut self, value: &Written<'a>, wanted: &str) -> Option<Name<'a>> {
        let help = match value {
            Written::Name(name) => return Some(*name),
            Written::Quantity(_) => {
                Some("a name that starts with a digit, or is `inf`, needs double quotes".to_owned())
            }
            _ => None,
        };
        self.fail(value.bytes(), format!("expected {wanted}"), help)
    }

    pub(super) fn theory_statement(&mut self, call: &Call<'_>) -> Option<Statement> {
        let Some(spec) = self.spec_for(call) else {
            let next = call.arguments.first().map(|argument| &argument.value);
            return self.unknown_keyword(
                call.keyword,
                if let Some(Written::Name(next)) = next { Some(*next) } else { None },
            );
        };
        let errors = self.log.count();
        let mut statement = Some(Statement::new(spec.keyword));
        let values = self.bind(call, &slots(spec));
        for (field, written) in spec.fields.iter().zip(values) {
            if let Some(written) = written {
                let value = match (&field.kind, &*written) {
                    (Kind::Event, &Written::Name(name)) if spec.is_declaration => {
                        let help = "a declaration holds in every plan: name an event that always exists";
                        self.lasting_event(name, "a declaration", help).map(Value::from)
                    }
                    _ => self.value(&written, field.name, &field.kind),
                };
                statement = statement.zip(value).map(|(statement, value)| statement.with(field.name, value));
            }
        }
        statement.filter(|_| self.log.count() == errors)
    }

    fn value(&mut self, written: &Written<'_>, field: &str, kind: &Kind) -> Option<Value> {
        Some(match (kind, written) {
            (Kind::Event, _) => self.name_in(written, "an event").and_then(|name| self.event(name))?.into(),
            (Kind::Task, _) => self.name_in(written, "a task").and_then(|name| self.task_named(name))?.into(),
            (Kind::Word | Kind::Declares(_) | Kind::Redeclares(_) | Kind::Refers(_), _) => {
                self.name_in(written, "a name")?.text().into_owned().into()
            }
            (Kind::Limit(_), Written::Quantity(Quantity { digits: None, negative: false, .. })) => {
                Value::Unlimited
            }
            (_, Written::Quantity(quantity)) if let Some(dimension) = kind.dimension() => {
                let number = self.value_of(quantity, dimension)?;
                self.spelling.add(quantity, number, dimension, field == "delay");
                if number < Decimal::ZERO && !matches!(kind, Kind::Signed(_)) {
                    let is_early = quantity.digits.is_some_and(|digits| is_date(digits.raw));
                    let fault = if is_early { "before the origin" } else { "negative" };
                    return self.fail(written.bytes(), format!("`{field}` cannot be {fault}"), None);
                }
                number.into()
            }
            (Kind::Arrow(_) | Kind::TwoWayArrow(_), &Written::Arrow { from, to, both_ways }) => {
                Arrow { from: from.text().into(), to: to.text().into(), both_ways }.into()
            }
            // The grammar has no list within a list, so this goes one level deep.
            (Kind::List(inner), Written::List(values, _)) => {
                self.each(values, |this, value| this.value(value, field, inner))?.into()
            }
            (Kind::List(_), _) => return self.fail(written.bytes(), "expected a list in brackets", None),
            _ => {
                let wanted = kind.dimension().map_or("two names and an arrow, as in `a -> b`", noun);
                return self.fail(written.bytes(), format!("expected {wanted}"), None);
            }
        })
    }

    /// Reports names that the theory's namespaces lack, and tells whether there are any.
    ///
    /// Listing a namespace is slow, so this runs only for a statement that has failed.
    pub(super) fn unknown_references(&mut self, call: &Call<'_>) -> bool {
        let Some(spec) = self.spec_for(call) else { return false };
        let mut found = false;
        for field in &spec.fields {
            let kind = if let Kind::List(inner) = &field.kind { inner } else { &field.kind };
            let (Kind::Refers(namespace), Some(written)) = (kind, argument(call, spec, field.name)) else {
                continue;
            };
            let values = if let Written::List(values, _) = &*written {
                values
            } else {
                std::slice::from_ref(&*written)
            };
            for value in values {
                let &Written::Name(name) = value else { continue };
                let text = name.text();
                if !self.log.has_room() {
                    found |= self.log.excuses(&text);
                    continue;
                }
                let declared = self.stage.view().names(namespace);
                if !declared.contains(&&*text) {
                    let help = self.log.suggest(&text, declared).unwrap_or("declare it first".to_owned());
                    let help = match self.stage.view().problem().find_choice(&text) {
                        Some(_) => format!(
                            "this is a choice: write `when {} == OPTION {{ … }}` for each option",
                            name.raw
                        ),
                        None => help,
                    };
                    self.unknown::<()>(namespace, name, Some(help));
                    found = true;
                }
            }
        }
        found
    }

    /// Where a theory's refusal points.
    pub(super) fn blamed_bytes(&self, call: &Call<'_>, error: &StatementError) -> Range<usize> {
        let field = self.spec_for(call).zip(error.field.as_deref());
        let written = field.and_then(|(spec, field)| argument(call, spec, field));
        written.map_or_else(|| call.bytes(), |written| written.bytes())
    }
}

fn slots(spec: &StatementSpec) -> Vec<Slot> {
    let fields = spec.fields.iter();
    fields.map(|field| Slot { name: field.name, is_item: field.is_item, required: field.required }).collect()
}

/// What was written for one field.
fn argument<'c, 'a>(call: &'c Call<'a>, spec: &StatementSpec, field: &str) -> Option<Cow<'c, Written<'a>>> {
    let item_fields = || spec.fields.iter().filter(|field| field.is_item);
    let sorted = arguments(call, item_fields().count());
    match item_fields().position(|item| item.name == field) {
        Some(position) => sorted.items.into_iter().nth(position),
        None => sorted.keyed.into_iter().find(|(key, _)| key.is(field)).map(|(_, value)| value),
    }
}
