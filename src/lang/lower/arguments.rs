//! Which of a call's arguments goes where.

use std::borrow::Cow;

use super::Lowering;
use crate::lang::names::brief;
use crate::lang::quantity::yields_to_names;
use crate::lang::slips;
use crate::lang::syntax::{Call, Name, Quantity, Term};

/// A place for an argument.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub name: &'static str,
    pub is_item: bool,
    pub required: bool,
}

type Bound<'c, 'a> = Vec<Option<Cow<'c, Term<'a>>>>;

pub(super) struct Arguments<'c, 'a> {
    pub items: Vec<Cow<'c, Term<'a>>>,
    pub keyed: Vec<(Name<'a>, Cow<'c, Term<'a>>)>,
}

/// A word that was taken for a unit, as in `3 h`, is an item of its own if there are too few otherwise.
pub(super) fn arguments<'c, 'a>(call: &'c Call<'a>, wanted_items: usize) -> Arguments<'c, 'a> {
    let spaced = |value: &'c Term<'a>| match value {
        Term::Quantity(quantity) if quantity.is_spaced() => quantity.unit.map(|unit| (quantity, unit)),
        _ => None,
    };
    let written = call.arguments.iter();
    let missing =
        wanted_items.saturating_sub(written.clone().filter(|argument| argument.key.is_none()).count());
    let units = written.clone().filter_map(|argument| spaced(&argument.value));
    let mut yielding = units.filter(|(_, unit)| yields_to_names(unit.raw)).count().min(missing);
    let mut others = missing - yielding;
    let mut sorted = Arguments { items: Vec::new(), keyed: Vec::new() };
    for argument in written {
        let split = spaced(&argument.value).filter(|(_, unit)| {
            let left = match yields_to_names(unit.raw) {
                true => &mut yielding,
                false if argument.key.is_none() => &mut others,
                false => return false,
            };
            std::mem::replace(left, left.saturating_sub(1)) > 0
        });
        let value = split.map_or(Cow::Borrowed(&argument.value), |(quantity, _)| {
            Cow::Owned(Term::Quantity(Quantity { unit: None, ..quantity.clone() }))
        });
        match argument.key {
            Some(key) => sorted.keyed.push((key, value)),
            None => sorted.items.push(value),
        }
        sorted.items.extend(split.map(|(_, unit)| Cow::Owned(Term::Name(unit))));
    }
    sorted
}

impl Lowering<'_, '_> {
    /// The value written for each slot. Logs what is missing, repeated or left over.
    pub(super) fn bind<'c, 'a>(&mut self, call: &'c Call<'a>, slots: &[Slot]) -> Bound<'c, 'a> {
        let errors = self.log.count();
        let keyword = call.keyword;
        let keys = || slots.iter().filter(|slot| !slot.is_item).map(|slot| slot.name);
        let Arguments { items, keyed } = arguments(call, slots.iter().filter(|slot| slot.is_item).count());
        let mut items = items.into_iter();
        let mut values: Bound<'c, 'a> =
            slots.iter().map(|slot| slot.is_item.then(|| items.next())?).collect();
        if let Some(extra) = items.next() {
            let text = brief(&self.source.text[extra.bytes()], 40);
            let help = match keys().find(|key| text.eq_ignore_ascii_case(key)) {
                Some(key) => Some(format!("write `{key}=` and its value")),
                None if text.starts_with(['-', '+']) && self.has_variables() => Some(
                    "a calculation stands in parentheses, and a name with `-` in double quotes".to_owned(),
                ),
                None if text.starts_with('-') => Some("a name with `-` needs double quotes".to_owned()),
                None => slips::extra_word(&self.source.text, extra.bytes())
                    .map(str::to_owned)
                    .or_else(|| self.usage(keyword)),
            };
            self.fail::<()>(extra.bytes(), format!("`{}` has no place for `{text}`", keyword.raw), help);
        }
        for (key, value) in keyed {
            match slots.iter().position(|slot| !slot.is_item && key.is(slot.name)) {
                Some(slot) if values[slot].is_none() => values[slot] = Some(value),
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
}
