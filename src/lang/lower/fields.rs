//! A theory's statement, read by its spec alone.

use std::borrow::Cow;
use std::ops::Range;

use super::Lowering;
use crate::lang::names::brief;
use crate::lang::quantity::noun;
use crate::lang::syntax::{Call, Name, Quantity, Value as Written};
use crate::model::{Arrow, Decimal, Statement, Value};
use crate::theory::{Kind, StatementError, StatementSpec};

/// A place for an argument.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub name: &'static str,
    pub is_item: bool,
    pub required: bool,
}

type Bound<'c, 'a> = Vec<Option<Cow<'c, Written<'a>>>>;

/// The items of a call. A word that was taken for a unit, as in `3 h`, is an item of its own if
/// there are too few otherwise.
fn items<'c, 'a>(call: &'c Call<'a>, wanted: usize) -> Vec<Cow<'c, Written<'a>>> {
    let written = || call.arguments.iter().filter(|argument| argument.key.is_none());
    let mut missing = wanted.saturating_sub(written().count());
    let mut items = Vec::new();
    for argument in written() {
        match &argument.value {
            Written::Quantity(quantity @ Quantity { unit: Some(unit), .. })
                if missing > 0 && quantity.is_spaced() =>
            {
                items.push(Cow::Owned(Written::Quantity(Quantity { unit: None, ..quantity.clone() })));
                items.push(Cow::Owned(Written::Name(*unit)));
                missing -= 1;
            }
            value => items.push(Cow::Borrowed(value)),
        }
    }
    items
}

impl Lowering<'_, '_> {
    /// The value written for each slot. Logs what is missing, repeated or left over.
    pub(super) fn bind<'c, 'a>(&mut self, call: &'c Call<'a>, slots: &[Slot]) -> Bound<'c, 'a> {
        let errors = self.log.count();
        let keyword = call.keyword;
        let keys = || slots.iter().filter(|slot| !slot.is_item).map(|slot| slot.name);
        let mut items = items(call, slots.iter().filter(|slot| slot.is_item).count()).into_iter();
        let mut values: Bound<'c, 'a> =
            slots.iter().map(|slot| slot.is_item.then(|| items.next())?).collect();
        if let Some(extra) = items.next() {
            let text = brief(&self.source.text[extra.bytes()], 40);
            let help = match keys().find(|key| text.eq_ignore_ascii_case(key)) {
                Some(key) => Some(format!("write `{key}=` and its value")),
                None if text.starts_with('-') => Some("a name with `-` needs double quotes".to_owned()),
                None => self.usage(keyword),
            };
            self.fail::<()>(extra.bytes(), format!("`{}` has no place for `{text}`", keyword.raw), help);
        }
        for (key, value) in
            call.arguments.iter().filter_map(|argument| Some((argument.key?, &argument.value)))
        {
            match slots.iter().position(|slot| !slot.is_item && key.is(slot.name)) {
                Some(slot) if values[slot].is_none() => values[slot] = Some(Cow::Borrowed(value)),
                Some(_) => _ = self.fail::<()>(key.bytes(), format!("`{}` is given twice", key.raw), None),
                None => {
                    let all = || Some(format!("its keys are {}", keys().collect::<Vec<_>>().join(", ")));
                    let help =
                        self.log.suggest(key.raw, keys()).or_else(|| keys().next().and_then(|_| all()));
                    let message = format!("`{}` has no key `{}`", keyword.raw, brief(key.raw, 40));
                    self.fail::<()>(key.bytes(), message, help);
                }
            }
        }
        let missing = slots.iter().zip(&values).filter(|(slot, value)| slot.required && value.is_none());
        let missing: Vec<String> = missing
            .map(
                |(slot, _)| {
                    if slot.is_item { format!("its {}", slot.name) } else { format!("`{}=`", slot.name) }
                },
            )
            .collect();
        if !missing.is_empty() && self.log.count() == errors {
            self.fail::<()>(
                call.bytes(),
                format!("`{}` needs {}", keyword.raw, missing.join(" and ")),
                self.usage(keyword),
            );
        }
        values
    }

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
                let value = self.value(&written, field.name, &field.kind);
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
                let number = self.finite(quantity, dimension)?;
                if number < Decimal::ZERO && !matches!(kind, Kind::Signed(_)) {
                    return self.fail(written.bytes(), format!("`{field}` cannot be negative"), None);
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
    match item_fields().position(|item| item.name == field) {
        Some(position) => items(call, item_fields().count()).into_iter().nth(position),
        None => {
            let keyed = call.arguments.iter().find(|argument| argument.key.is_some_and(|key| key.is(field)));
            keyed.map(|argument| Cow::Borrowed(&argument.value))
        }
    }
}
