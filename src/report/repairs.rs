//! The answer to `repair`.

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use super::folding::{Likeness, folded};
use super::plan::Page;
use super::prose::{brief_name, clipped, listed, paragraph};
use crate::engine::{Change, Repairs, Side, Subject};
use crate::json::{Array, Exact};
use crate::model::{Arrow, ConstraintId, Gap, Part, Problem};

pub(super) fn text(found: &Repairs, kept: Option<ConstraintId>, page: Page<'_>) -> String {
    let (headline, changes) = outline(found, kept, page.problem());
    // Changes that are needed together are all spelled out.
    let likeness = |&(_, repair): &(&String, Option<&Vec<Change>>)| match repair.map(Vec::as_slice)? {
        [Change { subject: Subject::Constraint(id), .. }] => Likeness::of_constraint(page.problem(), *id),
        _ => None,
    };
    let repairs = found.repairs.iter().map(Some).chain(std::iter::repeat(None));
    let (shown, rest) = folded(changes.iter().zip(repairs), likeness, page);
    let lines = shown.iter().map(|(line, _)| paragraph(line, 2, page));
    let mut text = paragraph(&headline, 0, page) + &clipped(lines, page) + &rest;
    if !found.complete && !changes.is_empty() {
        text += "stopped early: the list may not be complete\n";
    }
    text
}

/// The headline, and each change in words.
pub(crate) fn outline(
    found: &Repairs,
    kept: Option<ConstraintId>,
    problem: &Problem,
) -> (String, Vec<String>) {
    let kept = kept.map(|id| brief_name(problem, id));
    let aim = kept.map_or("gives a plan".to_owned(), |name| format!("keeps {name} at no extra cost"));
    let (headline, changes): (String, Vec<&Change>) = match &found.repairs[..] {
        [] if !found.complete => {
            (format!("unknown: stopped before it found a change that {aim}"), Vec::new())
        }
        [] if found.needed => (format!("no change to limits, supplies or constraints {aim}"), Vec::new()),
        [] => (format!("nothing to repair: the problem as it stands {aim}"), Vec::new()),
        [all] if all.len() > 1 => {
            let lead = if found.complete { "no single change is enough; " } else { "" };
            (format!("{lead}making all these {} changes {aim}", all.len()), all.iter().collect())
        }
        [one] => (format!("this change {aim}"), one.iter().collect()),
        all => (format!("each of these {} changes alone {aim}", all.len()), all.iter().flatten().collect()),
    };
    let line = |change: &Change| wording(change, problem) + if change.least { "" } else { " (less may do)" };
    (headline, changes.into_iter().map(line).collect())
}

pub(super) fn entries<M: SerializeMap>(
    object: &mut M,
    found: &Repairs,
    problem: &Problem,
) -> Result<(), M::Error> {
    object.serialize_entry("repairs", &Array(found.repairs.iter().map(|changes| Entry(changes, problem))))?;
    object.serialize_entry("complete", &found.complete)
}

/// One change, or a combination.
struct Entry<'a>(&'a [Change], &'a Problem);

impl Serialize for Entry<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (&Self(changes, problem), mut object) = (self, serializer.serialize_map(None)?);
        object.serialize_entry(
            "change",
            &listed(changes.iter().map(|each| wording(each, problem)).collect()),
        )?;
        let [change] = changes else {
            object.serialize_entry("all", &Array(changes.chunks(1).map(|change| Entry(change, problem))))?;
            return object.end();
        };
        match &change.subject {
            Subject::Constraint(id) => {
                object.serialize_entry("constraint", problem.constraint(*id).name())?
            }
            Subject::Resource(name) | Subject::Stock(name) => object.serialize_entry("declaration", name)?,
            Subject::Link(arrow) => object.serialize_entry("declaration", &link_name(arrow))?,
        }
        object.serialize_entry("by", &change.by.map(Exact))?;
        if !change.least {
            object.serialize_entry("least", &false)?;
        }
        object.end()
    }
}

pub(super) fn link_name(arrow: &Arrow) -> String {
    format!("{} {} {}", arrow.from, if arrow.both_ways { "<->" } else { "->" }, arrow.to)
}

fn wording(change: &Change, problem: &Problem) -> String {
    let by = change.by.unwrap_or_default();
    match &change.subject {
        &Subject::Constraint(id) if change.by.is_none() => format!("drop {}", brief_name(problem, id)),
        &Subject::Constraint(id) => easing(id, change, problem),
        Subject::Resource(name) if has_windows(problem, name) => {
            format!("raise {name} by {by} in each window")
        }
        Subject::Resource(name) => format!("raise {name} to {}", change.figure + by),
        Subject::Stock(name) => format!("start {name} with another {by}"),
        Subject::Link(arrow) => {
            format!("give {} another {}", link_name(arrow), problem.units().bandwidth(by))
        }
    }
}

fn has_windows(problem: &Problem, resource: &str) -> bool {
    let declared = problem.declarations().iter().filter(|statement| statement.keyword() == "resource");
    declared.filter(|statement| statement.name("name").is_ok_and(|name| name == resource)).count() > 1
}

fn easing(id: ConstraintId, change: &Change, problem: &Problem) -> String {
    let (units, by) = (problem.units(), change.by.unwrap_or_default());
    let (constraint, name, amount) = (problem.constraint(id), brief_name(problem, id), units.span(by));
    let task = constraint.task().map(|task| problem.task(task));
    let (verb, limit) = match (task, constraint.parts(), change.side) {
        (Some(task), _, Some(Side::Lower)) => ("shorten", Some(units.span(task.shortest - by))),
        (Some(task), _, Some(_)) => ("lengthen", task.longest.map(|longest| units.span(longest + by))),
        (_, [Part::Horizon(limit)], Some(_)) => ("extend", Some(units.time(*limit + by))),
        (_, [Part::Time(gaps)], Some(side)) => match (gaps[0], side) {
            (Gap { since: None, low, .. }, Side::Lower) => ("advance", low.map(|low| units.time(low - by))),
            (Gap { since: None, high, .. }, _) => ("extend", high.map(|high| units.time(high + by))),
            (Gap { low, .. }, Side::Lower) => ("lower", low.map(|low| units.span(low - by))),
            (Gap { high, .. }, _) => ("raise", high.map(|high| units.span(high + by))),
        },
        _ => ("ease", None),
    };
    format!("{verb} {name} by {amount}{}", limit.map(|limit| format!(", to {limit}")).unwrap_or_default())
}
