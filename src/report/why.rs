//! The answer to `why`.

use serde::Serialize;

use super::conflicts;
use super::explanations::undecided;
use super::json::names;
use super::plan::Page;
use super::prose::paragraph;
use super::table::Column;
use crate::engine::{Difference, Why};
use crate::json::{Exact, Object, object};
use crate::model::{ConstraintId, Plan, Problem};
use crate::text::plain;

pub(super) fn text(constraint: ConstraintId, why: &Why, page: Page<'_>) -> String {
    let asked = page.problem().constraint(constraint);
    let (name, is_elastic) = (asked.name(), asked.rate().is_some());
    match why {
        Why::Kept { plan, optimal, difference } => {
            let keeping = if is_elastic { "not missing" } else { "keeping" };
            let lead =
                format!("{keeping} {name} costs {}{}", if *optimal { "" } else { "at most " }, plan.cost);
            let closing = if *optimal { "" } else { "stopped early, so this may not be minimal\n" };
            let body = match difference {
                Some(difference) => compared(&lead, plan, difference, page),
                None => {
                    paragraph(&lead, 0, page) + &page.relaxed("relaxed", &plan.relaxed) + &page.missed(plan)
                }
            };
            body + closing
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
    let Difference { best_cost, best_is_optimal, gives_way, comes_back, misses } = difference;
    let best = if *best_is_optimal { "the best plan" } else { "the best plan found in time" };
    let headline = match plan.cost == *best_cost {
        true if gives_way.is_empty() && misses.is_empty() => {
            format!("{lead}: nothing gives way, as {best} does so")
        }
        true => format!("{lead}, the same as {best}"),
        false => format!("{lead}, which is {} more than {best}", plan.cost - *best_cost),
    };
    let rows = misses.iter().map(|miss| {
        let amounts = [miss.from, miss.to].map(|seconds| page.units.span(seconds).into());
        amounts.into_iter().chain(page.cells(miss.constraint)).collect()
    });
    let columns =
        [Column::Number("was"), Column::Number("now"), Column::Text("constraint"), Column::Text("")];
    paragraph(&headline, 0, page)
        + &page.relaxed("what gives way", gives_way)
        + &page.relaxed("what comes back", comes_back)
        + &page.section("what is missed by more or less", &columns, rows)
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
