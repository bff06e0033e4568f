//! The answer to `why`.

use serde::Serialize;

use super::explanations::undecided;
use super::folding::{Likeness, folded};
use super::json::names;
use super::plan::Page;
use super::prose::paragraph;
use super::table::Column;
use super::{conflicts, counted};
use crate::engine::{Difference, Why};
use crate::json::{Exact, Object, object};
use crate::model::{ConstraintId, Plan, Problem};
use crate::text::plain;

const MOST_UNPROVED_ROWS: usize = 10;

pub(super) fn text(constraint: ConstraintId, why: &Why, page: Page<'_>) -> String {
    let asked = page.problem().constraint(constraint);
    let (name, is_elastic) = (asked.name(), asked.rate().is_some());
    match why {
        Why::Kept { plan, optimal, difference } => {
            let keeping = if is_elastic { "not missing" } else { "keeping" };
            let lead =
                format!("{keeping} {name} costs {}{}", if *optimal { "" } else { "at most " }, plan.cost);
            match difference {
                Some(difference) if *optimal && difference.best_is_optimal => {
                    compared(&lead, plan, difference, page)
                }
                Some(difference) => unproved(&lead, plan, difference, page),
                None => {
                    let closing = if *optimal { "" } else { "stopped early, so this may not be minimal\n" };
                    paragraph(&lead, 0, page)
                        + &page.relaxed("relaxed", &plan.relaxed)
                        + &page.missed(plan)
                        + closing
                }
            }
        }
        Why::Conflict(found) => {
            let verdict = match found.members.contains(&constraint) {
                true if is_elastic => format!("every plan misses {name}"),
                true => format!("no plan keeps {name}"),
                false => format!("there is no plan, with {name} or without it"),
            };
            conflicts::text(Some(&verdict), found, page)
        }
        Why::Unknown => undecided(&format!("whether {} can be kept", plain(name)), page),
    }
}

fn compared(lead: &str, plan: &Plan, difference: &Difference, page: Page<'_>) -> String {
    let headline = match plan.cost == difference.best_cost {
        true if difference.gives_way.is_empty() && difference.misses.is_empty() => {
            format!("{lead}: nothing gives way, as the best plan does so")
        }
        true => format!("{lead}, the same as the best plan"),
        false => format!("{lead}, which is {} more than the best plan", plan.cost - difference.best_cost),
    };
    paragraph(&headline, 0, page) + &tables(difference, page)
}

/// Two plans that are not proved differ in much that has nothing to do with the question.
fn unproved(lead: &str, plan: &Plan, difference: &Difference, page: Page<'_>) -> String {
    let Difference { best_cost, lower_bound, gives_way, comes_back, misses, .. } = difference;
    let certain = format!("{lead}, which is at most {} more than the best plan", plan.cost - *lower_bound);
    let rows = gives_way.len() + comes_back.len() + misses.len();
    let doubt = match rows {
        0 => "stopped early; the best plan found in time does so already".to_owned(),
        _ => format!(
            "stopped early; the best plan found in time costs {best_cost}. The two differ in {}, \
             of which most may be chance and not this one's price{}",
            counted(rows, "constraint"),
            if rows > MOST_UNPROVED_ROWS { "; `--json` lists them" } else { "" }
        ),
    };
    let tables = if rows > MOST_UNPROVED_ROWS { String::new() } else { tables(difference, page) };
    paragraph(&certain, 0, page) + &paragraph(&doubt, 0, page) + &tables
}

fn tables(Difference { gives_way, comes_back, misses, .. }: &Difference, page: Page<'_>) -> String {
    let likeness = |id: &ConstraintId| Likeness::of_constraint(page.problem(), *id);
    let relaxed = |title, constraints: &[ConstraintId]| {
        let (shown, rest) = folded(constraints.iter().copied(), likeness, page);
        page.relaxed(title, &shown) + &rest
    };
    let (misses, other_misses) = folded(misses, |miss| likeness(&miss.constraint), page);
    let rows = misses.iter().map(|miss| {
        let amounts = [miss.from, miss.to].map(|seconds| page.units.span(seconds).into());
        amounts.into_iter().chain(page.cells(miss.constraint)).collect()
    });
    let columns =
        [Column::Number("was"), Column::Number("now"), Column::Text("constraint"), Column::Text("")];
    relaxed("what gives way", gives_way)
        + &relaxed("what comes back", comes_back)
        + &page.section("what is missed by more or less", &columns, rows)
        + &other_misses
}

pub(super) fn json<'a>(difference: &'a Difference, problem: &'a Problem) -> impl Serialize + 'a {
    let misses = difference.misses.iter().map(|miss| {
        (
            problem.constraint(miss.constraint).name(),
            object!({"from": Exact(miss.from), "to": Exact(miss.to)}),
        )
    });
    object!({
        "best_cost": Exact(difference.best_cost),
        "gives_way": names(&difference.gives_way, problem),
        "comes_back": names(&difference.comes_back, problem),
        "missed": Object(misses),
        "complete": difference.best_is_optimal,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Solver;
    use crate::report::{self, Answer, Look};

    #[test]
    fn an_unproved_answer_leads_with_what_is_certain_and_lists_no_noise() {
        for (others, is_listed) in [(2, true), (12, false)] {
            let mut solver = Solver::new();
            solver
                .load(&format!("event a; early: soft 1 horizon 1; {}", "soft 1 time a >= 2\n".repeat(others)))
                .unwrap();
            let early = solver.problem().find_constraint("early").unwrap();
            let Why::Kept { plan, difference, .. } = solver.why(early).unwrap() else {
                panic!("it can be kept")
            };
            let difference = difference.map(|proved| Difference {
                best_is_optimal: false,
                lower_bound: 0.into(),
                ..proved
            });
            let why = Why::Kept { plan, optimal: false, difference };
            let text = report::text(Answer::Why(early, &why), &solver, Look::default());
            let lead = format!(
                "keeping early costs at most {others}, which is at most {others} more than the best plan\n"
            );
            assert!(text.starts_with(&lead) && text.contains("chance"), "{text}");
            assert_eq!(text.contains("what gives way"), is_listed, "{text}");
        }
    }
}
