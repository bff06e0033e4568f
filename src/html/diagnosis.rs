//! For a problem without a plan: the cause, the constraints that conflict, and the repairs.

use std::time::Duration;

use super::markup::{element, list, sentence};
use super::rules::Rule;
use crate::engine::{Conflict, Explanation, Solver};
use crate::error::Error;
use crate::report::{causes, repairs};

/// The user asked for a page, and not for two more searches without an end.
const PATIENCE: Duration = Duration::from_secs(10);
const MOST_ENTRIES: usize = 200;
const MOST_REASONS: usize = 3;

pub(super) fn sections(solver: &mut Solver) -> Result<String, Error> {
    let limit = solver.options().timeout;
    solver.options_mut().timeout = Some(limit.map_or(PATIENCE, |limit| limit.min(PATIENCE)));
    let found = solver.explain().and_then(|explanation| Ok((explanation, solver.repair()?)));
    solver.options_mut().timeout = limit;
    let (explanation, found) = found?;
    let (headline, changes) = repairs::outline(&found, None, solver.problem());
    let mut mends = element("h2", "What would help")
        + &element("p", &sentence(&headline))
        + &list(&changes, MOST_ENTRIES);
    if !found.complete && !changes.is_empty() {
        mends += &element("p class=\"faint\"", "The search stopped early, so there may be more.");
    }
    let (cause, members) = match &explanation {
        Explanation::Conflict(conflict) => (cause(conflict, solver), members(conflict, solver)),
        _ => (
            element("p", "The search for the cause stopped early. `explain` can take longer."),
            String::new(),
        ),
    };
    Ok(format!("<section>{}{cause}</section>\n<section>{mends}</section>\n{members}", element("h2", "Why")))
}

fn cause(conflict: &Conflict, solver: &Solver) -> String {
    let mut clauses: Vec<String> = match &conflict.cause {
        Some(cause) => vec![causes::sentence(cause, solver.problem())],
        None => conflict.reasons.iter().take(MOST_REASONS).map(|reason| reason.message.clone()).collect(),
    };
    clauses.extend(clauses.is_empty().then(|| "the constraints below cannot all be kept".to_owned()));
    clauses.iter().map(|clause| element("p class=\"cause\"", &sentence(clause))).collect()
}

fn members(conflict: &Conflict, solver: &Solver) -> String {
    let lines = conflict.members.iter().map(|&id| {
        let Rule { name, text, .. } = Rule::as_written(id, solver);
        format!("{name}: {text}")
    });
    let lead = match conflict.minimal {
        true => "No plan keeps all of these, and each is needed for that.",
        false => "No plan keeps all of these. The search stopped early, so some may not be needed for that.",
    };
    let members = list(&lines.collect::<Vec<_>>(), MOST_ENTRIES);
    format!(
        "<section class=\"members\">{}{}{members}</section>\n",
        element("h2", "The constraints that conflict"),
        element("p", lead)
    )
}
