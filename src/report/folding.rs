//! Long lists of like names, such as `due[O01]` to `due[O40]`, made short for a reader. JSON has them all.

use rustc_hash::FxHashMap;

use super::plan::Page;
use super::prose::paragraph;
use crate::model::{ConstraintId, Problem};

/// So many of a family are shown in full, if it has more than twice as many.
const SHOWN: usize = 3;
/// So many of the others are listed by their indices.
const LISTED: usize = 40;

/// A name in two parts: what it shares with the like ones, and what is its own.
#[derive(Clone, Copy)]
pub(super) struct Likeness<'a> {
    pub family: Family<'a>,
    pub own: &'a str,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Family<'a> {
    /// What stands before and after the brackets.
    Indexed(&'a str, &'a str),
    /// The constraints without a label of one statement in a loop: its `line 12`, and where it starts.
    Looped(&'a str, usize),
}

impl std::fmt::Display for Family<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Indexed(stem, rest) => write!(formatter, "{stem}[…]{rest}"),
            Self::Looped(place, _) => formatter.write_str(place),
        }
    }
}

impl<'a> Likeness<'a> {
    pub fn of_name(name: &'a str) -> Option<Self> {
        let (stem, (own, rest)) =
            name.split_once('[').and_then(|(stem, rest)| Some((stem, rest.rsplit_once(']')?)))?;
        Some(Self { family: Family::Indexed(stem, rest), own })
    }

    pub fn of_constraint(problem: &'a Problem, id: ConstraintId) -> Option<Self> {
        let constraint = problem.constraint(id);
        if let Some(label) = constraint.label() {
            return Self::of_name(label);
        }
        let (place, own) = constraint.name().split_once(": ")?.0.split_once(", ")?;
        // One variable's name would only be said over and over.
        let own = own
            .split_once(" = ")
            .map(|(_, value)| value)
            .filter(|value| !value.contains(" = "))
            .unwrap_or(own);
        Some(Self { family: Family::Looped(place, constraint.origin.as_ref()?.bytes.start), own })
    }
}

/// Items by their families, in the order of first sight. One without a family stands alone.
pub(super) fn families<'a, T>(
    items: impl IntoIterator<Item = T>,
    likeness: impl Fn(&T) -> Option<Likeness<'a>>,
) -> Vec<(Option<Family<'a>>, Vec<T>)> {
    let (mut families, mut places) = (Vec::new(), FxHashMap::default());
    for item in items {
        let family = likeness(&item).map(|likeness| likeness.family);
        let place = family.map_or(families.len(), |family| *places.entry(family).or_insert(families.len()));
        if place == families.len() {
            families.push((family, Vec::new()));
        }
        families[place].1.push(item);
    }
    families
}

/// Splits off the rest of a large family, and words it: "and 37 more of due[…]: O04, O05, …".
pub(super) fn split_rest<'a, T>(
    members: &mut Vec<T>,
    likeness: impl Fn(&T) -> Option<Likeness<'a>>,
) -> Option<String> {
    let family = likeness(members.first().filter(|_| members.len() > 2 * SHOWN)?)?.family;
    let rest = members.split_off(SHOWN);
    let owns: Vec<&str> =
        rest.iter().take(LISTED).filter_map(&likeness).map(|likeness| likeness.own).collect();
    let separator = if owns.iter().any(|own| own.contains(',')) { "; " } else { ", " };
    let more = if rest.len() > LISTED { format!("{separator}…") } else { String::new() };
    Some(format!("and {} more of {family}: {}{more}", rest.len(), owns.join(separator)))
}

/// The items that are to be shown in full, and a paragraph on the rest of each large family.
pub(super) fn folded<'a, T>(
    items: impl IntoIterator<Item = T>,
    likeness: impl Fn(&T) -> Option<Likeness<'a>>,
    page: Page<'_>,
) -> (Vec<T>, String) {
    let (mut shown, mut notes) = (Vec::new(), String::new());
    let likeness = |(_, item): &(usize, T)| likeness(item);
    for (_, mut members) in families(items.into_iter().enumerate(), likeness) {
        notes.extend(split_rest(&mut members, likeness).map(|rest| paragraph(&format!("… {rest}"), 2, page)));
        shown.append(&mut members);
    }
    shown.sort_by_key(|&(place, _)| place);
    (shown.into_iter().map(|(_, item)| item).collect(), notes)
}

/// For a sentence: a large family is "40 of fill[…]". With each phrase comes the number of names in it.
pub(super) fn phrases<'a>(names: impl IntoIterator<Item = &'a str>) -> Vec<(String, usize)> {
    let families = families(names, |name| Likeness::of_name(name)).into_iter();
    let phrases = families.flat_map(|(family, members)| match family {
        Some(family) if members.len() > SHOWN => {
            vec![(format!("{} of {family}", members.len()), members.len())]
        }
        _ => members.into_iter().map(|name| (name.to_owned(), 1)).collect(),
    });
    phrases.collect()
}

impl Page<'_> {
    /// The names of constraints, on one line.
    pub fn names(self, constraints: &[ConstraintId]) -> String {
        let likeness = |id: &ConstraintId| Likeness::of_constraint(self.problem(), *id);
        let phrases = families(constraints.iter().copied(), likeness).into_iter().map(|(_, mut members)| {
            let rest = split_rest(&mut members, likeness).map(|rest| format!(" ({rest})"));
            let names: Vec<&str> = members.iter().map(|&id| self.problem().constraint(id).name()).collect();
            names.join(", ") + &rest.unwrap_or_default()
        });
        phrases.collect::<Vec<_>>().join(", ")
    }
}
