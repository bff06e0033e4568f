//! The answers to `explain` and `alternatives`.

use super::plan::Page;
use super::table::Column;
use super::{conflicts, styles};
use crate::engine::{Alternatives, Explanation};

pub(super) fn explanation(explanation: &Explanation, page: Page<'_>) -> String {
    match explanation {
        Explanation::Conflict(found) => conflicts::text(None, found, page),
        Explanation::Feasible => "no conflict: some plan keeps all the hard constraints\n".to_owned(),
        Explanation::Unknown => undecided("whether the hard constraints conflict", page),
    }
}

pub(super) fn alternatives(alternatives: &Alternatives, asked: usize, page: Page<'_>) -> String {
    let Alternatives { relaxations, complete } = alternatives;
    if relaxations.is_empty() {
        return match complete {
            _ if asked == 0 => "no alternatives were asked for\n".to_owned(),
            true => "no alternatives: the hard constraints conflict; `explain` shows how\n".to_owned(),
            false => undecided("of any alternative", page),
        };
    }
    let rows = relaxations.iter().map(|each| {
        let names = if each.relaxed.is_empty() { "nothing".to_owned() } else { page.names(&each.relaxed) };
        vec![each.cost.to_string().into(), names.into()]
    });
    let list = page.section("alternatives", &[Column::Number("cost"), Column::Text("give up")], rows);
    let closing = match complete {
        false => "stopped early: the list may not be complete, and its last entry may not be minimal\n",
        true if relaxations.len() < asked => "there are no others\n",
        true => "",
    };
    let is_elastic = page.problem().constraints().any(|(_, constraint)| constraint.rate().is_some());
    let note =
        if is_elastic { "each cost includes what its plan pays for limits that it misses\n" } else { "" };
    format!("{}{note}{closing}", list.trim_start_matches('\n'))
}

pub(super) fn undecided(question: &str, page: Page<'_>) -> String {
    let verdict = page.look.paint(styles::DOUBTFUL, "unknown");
    format!("{verdict}: stopped before it knew {question}, so the answer is not complete\n")
}
