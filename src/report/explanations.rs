//! The answers to `explain`, `why` and `alternatives`.

use rustc_hash::FxHashMap;

use super::plan::Page;
use super::snippet::{Mark, Severity, Snippet};
use super::table::Column;
use super::{counted, plain, styles};
use crate::engine::{Alternatives, Conflict, Explanation, Why};
use crate::lang::write;
use crate::model::ConstraintId;

/// A longer conflict is listed without its source lines.
const MOST_MARKED_MEMBERS: usize = 60;

pub(super) fn explanation(explanation: &Explanation, page: Page<'_>) -> String {
    match explanation {
        Explanation::Conflict(found) if found.members.len() == 1 => {
            conflict("no plan keeps this constraint", found, page)
        }
        Explanation::Conflict(found) => conflict(
            &format!("no plan keeps these {} together", counted(found.members.len(), "constraint")),
            found,
            page,
        ),
        Explanation::Feasible => "no conflict: some plan keeps all the hard constraints\n".to_owned(),
        Explanation::Unknown => undecided("whether the hard constraints conflict", page),
    }
}

pub(super) fn why(constraint: ConstraintId, why: &Why, page: Page<'_>) -> String {
    let asked = page.problem().constraint(constraint);
    let name = asked.name();
    match why {
        Why::Kept { plan, optimal } => {
            let (name, cost) = (plain(name), plan.cost);
            let keeping = if asked.rate().is_some() { "not missing" } else { "keeping" };
            let headline = match (optimal, plan.relaxed.is_empty() && plan.missed.is_empty()) {
                (_, true) => format!("{keeping} {name} costs 0: nothing gives way\n"),
                (true, false) => format!("{keeping} {name} costs {cost}\n"),
                (false, false) => format!(
                    "{keeping} {name} costs at most {cost}; stopped early, so this may not be minimal\n"
                ),
            };
            headline + &page.relaxed("what gives way", &plan.relaxed) + &page.missed(plan)
        }
        Why::Conflict(found) if found.members.contains(&constraint) && asked.rate().is_some() => {
            conflict(&format!("every plan misses {name}"), found, page)
        }
        Why::Conflict(found) if found.members.contains(&constraint) => {
            conflict(&format!("no plan keeps {name}"), found, page)
        }
        Why::Conflict(found) => {
            conflict(&format!("there is no plan, with {name} or without it"), found, page)
        }
        Why::Unknown => undecided(&format!("whether {} can be kept", plain(name)), page),
    }
}

pub(super) fn alternatives(alternatives: &Alternatives, asked: usize, page: Page<'_>) -> String {
    let Alternatives { relaxations, complete } = alternatives;
    if relaxations.is_empty() {
        return match complete {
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

fn undecided(question: &str, page: Page<'_>) -> String {
    let verdict = page.look.paint(styles::DOUBTFUL, "unknown");
    format!("{verdict}: stopped before it knew {question}, so the answer is not complete\n")
}

/// Each member at its source line. A reason stands at the last member that it is about.
fn conflict(headline: &str, conflict: &Conflict, page: Page<'_>) -> String {
    let problem = page.problem();
    let is_marked = |id: &ConstraintId| {
        conflict.members.len() <= MOST_MARKED_MEMBERS && problem.constraint(*id).origin.is_some()
    };
    let (marked, listed): (Vec<ConstraintId>, Vec<_>) = conflict.members.iter().copied().partition(is_marked);
    let mut reasons_at: FxHashMap<ConstraintId, &str> = FxHashMap::default();
    let mut loose_reasons = Vec::new();
    for reason in &conflict.reasons {
        match marked.iter().rev().find(|id| reason.constraints.contains(id) && !reasons_at.contains_key(id)) {
            Some(&member) => _ = reasons_at.insert(member, &reason.message),
            None => loose_reasons.push(&reason.message),
        }
    }
    let marks = marked.iter().filter_map(|id| {
        let constraint = problem.constraint(*id);
        let name = match (constraint.task(), constraint.label()) {
            (Some(_), Some(task)) => format!("task {task}"),
            (_, label) => label.unwrap_or("this constraint").to_owned(),
        };
        let message = reasons_at.get(id).map_or_else(|| name.clone(), |reason| format!("{name}: {reason}"));
        Some(Mark { origin: constraint.origin.as_ref()?, message })
    });
    let snippet =
        Snippet { severity: Severity::Conflict, message: headline, marks: marks.collect(), help: None };
    let rows = listed.iter().map(|&id| {
        let constraint = problem.constraint(id);
        vec![constraint.name().into(), write::one_line(&page.writer().bodies(constraint)).into_owned().into()]
    });
    let mut text = snippet.render(page.look) + &page.section("members", &[Column::Text(""); 2], rows);
    text.extend(loose_reasons.iter().map(|reason| format!("reason: {}\n", plain(reason))));
    if !conflict.minimal {
        text += "stopped early: these do conflict, but the set may not be minimal\n";
    }
    text
}
