//! How far a plan is from proved, for someone who has not seen the query.

use super::outcome::gap;
use crate::engine::{Outcome, Status};
use crate::model::{Decimal, Goal, Problem};

/// Whole sentences; `None` if the plan is proved the best, or there is none.
pub(crate) fn caveat(outcome: &Outcome, problem: &Problem) -> Option<String> {
    let (plan, bound) =
        (outcome.plan.as_ref().filter(|_| outcome.status != Status::Optimal)?, outcome.lower_bound);
    if outcome.goal == Goal::Check {
        return Some("It keeps every hard constraint. No better plan was looked for.".to_owned());
    }
    let mut sentences = vec![match plan.cost - bound {
        _ if plan.cost == bound => "No plan is cheaper.".to_owned(),
        _ if bound == Decimal::ZERO => "How much a better plan could save is not known.".to_owned(),
        saving => format!(
            "No plan costs less than {bound}, so at most {saving} can be saved{}.",
            share(plan.cost, bound)
        ),
    }];
    let better = if matches!(outcome.goal, Goal::Latest(_)) { "later" } else { "earlier" };
    let subject = match outcome.goal {
        Goal::Event(event) | Goal::Latest(event) => format!("have {}", problem.event_name(event)),
        _ => "end".to_owned(),
    };
    sentences.extend(match (outcome.objective(), outcome.objective_bound, &outcome.changes) {
        (Some(time), Some(limit), _) if time != limit => Some(format!(
            "One of this cost may {subject} {better}, but not {better} than {}{}.",
            problem.units().time(limit),
            share(time, limit)
        )),
        (Some(_), None, _) => Some(format!("One of this cost may {subject} {better}.")),
        (_, _, Some(changes)) if changes.lower_bound == 0 && !changes.moved.is_empty() => {
            Some("One of the least cost may change less.".to_owned())
        }
        (_, _, Some(changes)) if changes.lower_bound < changes.moved.len() => Some(format!(
            "One of the least cost may have fewer changes, but at least {}.",
            changes.lower_bound
        )),
        _ => None,
    });
    Some(sentences.join(" "))
}

fn share(value: Decimal, bound: Decimal) -> String {
    gap(value, bound).strip_prefix(", ").map(|gap| format!(" ({gap})")).unwrap_or_default()
}
