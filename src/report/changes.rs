//! What `minimize changes` moved, from where to where.

use serde::Serialize;

use super::counted;
use super::json::names;
use super::plan::Page;
use super::prose::{brief_name, listed, paragraph};
use super::table::Column;
use crate::engine::{Changes, Moved, Place};
use crate::json::{Array, Exact, object};
use crate::model::{Decimal, Problem, Units};

pub(super) fn count(changes: &Changes) -> String {
    counted(changes.moved.len(), "change")
}

fn name<'a>(moved: &Moved, problem: &'a Problem) -> &'a str {
    moved.task.map_or(problem.event_name(moved.event), |task| problem.task_name(task))
}

/// A sentence, if the plan does not end when the baseline did.
pub(crate) fn moved_end(changes: &Changes, makespan: Decimal, units: Units) -> Option<String> {
    let [from, to] = [changes.earlier_makespan, makespan].map(|time| units.time(time));
    let (by, way) = match makespan - changes.earlier_makespan {
        Decimal::ZERO => return None,
        by if by > Decimal::ZERO => (by, "later"),
        by => (-by, "earlier"),
    };
    Some(format!("the end moves from {from} to {to}, which is {} {way}", units.span(by)))
}

pub(super) fn section(changes: Option<&Changes>, makespan: Decimal, page: Page<'_>) -> String {
    let Some(changes) = changes else { return "note: there is no earlier plan to compare with\n".to_owned() };
    let rows = in_words(changes, page.problem(), page.units).map(|(moved, [before, after])| {
        vec![name(moved, page.problem()).into(), before.into(), after.into()]
    });
    let units = page.problem().units().until(makespan.max(changes.earlier_makespan));
    let advice = if makespan > changes.earlier_makespan {
        "; `minimize makespan` looks for an earlier one"
    } else {
        ""
    };
    let note =
        moved_end(changes, makespan, units).map(|end| paragraph(&format!("note: {end}{advice}"), 0, page));
    note.unwrap_or_default()
        + &page.section("moved", &[Column::Text("what"), Column::Text("from"), Column::Text("to")], rows)
}

/// Each that moved, earliest first, with where it was and where it is.
pub(crate) fn in_words<'a>(
    changes: &'a Changes,
    problem: &'a Problem,
    units: Units,
) -> impl Iterator<Item = (&'a Moved, [String; 2])> {
    let mut moved: Vec<&Moved> = changes.moved.iter().collect();
    moved.sort_by_key(|moved| moved.from.as_ref().or(moved.to.as_ref()).map(|place| place.start));
    moved.into_iter().map(move |moved @ Moved { from, to, constraints, .. }| {
        let (before, mut after) =
            (words(from.as_ref(), to.as_ref(), units), words(to.as_ref(), from.as_ref(), units));
        if before == after {
            let constraints = constraints.iter().map(|&id| brief_name(problem, id)).collect();
            after += &format!(", with another way for {}", listed(constraints));
        }
        (moved, [before, after])
    })
}

/// The start, and what else sets a place apart from the other.
fn words(place: Option<&Place>, other: Option<&Place>, units: Units) -> String {
    let Some(Place { start, uses, paths }) = place else { return "left out".to_owned() };
    let mut words = units.time(*start);
    if let Some(other) = other.filter(|other| other.uses != *uses) {
        let own: Vec<String> = uses.iter().filter(|name| !other.uses.contains(name)).cloned().collect();
        words += &if own.is_empty() {
            format!(" without {}", other.uses.join(", "))
        } else {
            format!(" on {}", own.join(", "))
        };
    }
    if other.is_some_and(|other| other.paths != *paths) {
        let paths: Vec<String> = paths.iter().map(|path| path.join(" -> ")).collect();
        words +=
            &if paths.is_empty() { " with no route".to_owned() } else { format!(" by {}", paths.join(", ")) };
    }
    words
}

pub(super) fn json<'a>(changes: &'a Changes, problem: &'a Problem) -> impl Serialize + 'a {
    let place =
        |place: &'a Place| object!({"start": Exact(place.start), "uses": &place.uses, "paths": &place.paths});
    let moved = changes.moved.iter().map(move |moved| {
        object!({
            "name": name(moved, problem),
            "kind": if moved.task.is_some() { "task" } else { "event" },
            "from": moved.from.as_ref().map(place),
            "to": moved.to.as_ref().map(place),
            "constraints": names(&moved.constraints, problem),
        })
    });
    object!({"count": changes.moved.len(), "lower_bound": changes.lower_bound, "moved": Array(moved)})
}
