//! The head of the page: what was found, how sure that is, and the main figures.

use super::data::{Data, LossKind};
use super::markup::{element, sentence};
use crate::engine::{Outcome, Status};
use crate::model::{Goal, Plan, Problem};
use crate::report::{changes, verdict};

pub(super) fn section(outcome: &Outcome, data: Option<&Data>, problem: &Problem) -> String {
    let (class, headline) = match outcome.status {
        Status::Optimal => ("proved", "This plan is proved the best"),
        Status::Feasible if outcome.goal == Goal::Check => {
            ("open", "This plan works, but may not be the best")
        }
        Status::Feasible => ("open", "This is the best plan found, but it is not proved the best"),
        Status::Infeasible => ("none", "There is no plan"),
        Status::Unknown => ("open", "No plan was found in time"),
    };
    let mut text = element("h1", headline) + &element("p", &standing(outcome, problem));
    if let Some((plan, data)) = outcome.plan.as_ref().zip(data) {
        let units = problem.units().until(plan.makespan());
        let moved_end =
            outcome.changes.as_ref().and_then(|all| changes::moved_end(all, plan.makespan(), units));
        text.extend(moved_end.map(|clause| element("p", &sentence(&clause))));
        let figure = |(name, value): &(&str, String)| {
            format!("<div>{}{}</div>", element("dt", name), element("dd", value))
        };
        text += &format!(
            "<dl class=\"figures\">{}</dl>\n",
            figures(outcome, plan, data, problem).iter().map(figure).collect::<String>()
        );
    }
    format!("<header class=\"{class}\">\n{text}</header>\n")
}

fn standing(outcome: &Outcome, problem: &Problem) -> String {
    let text = verdict::caveat(outcome, problem).unwrap_or_else(|| match (outcome.status, outcome.goal) {
        (Status::Infeasible, _) => "It is proved that the hard constraints cannot all be kept.".to_owned(),
        (Status::Unknown, _) => {
            "The search stopped with neither a plan nor a proof that there is none.".to_owned()
        }
        (_, Goal::Makespan) => "No plan costs less, and none of this cost ends earlier.".to_owned(),
        (_, Goal::Event(event)) => {
            format!("No plan costs less, and none of this cost has {} earlier.", problem.event_name(event))
        }
        (_, Goal::Latest(event)) => {
            format!("No plan costs less, and none of this cost has {} later.", problem.event_name(event))
        }
        _ if outcome.changes.is_some() => {
            "No plan costs less, and none of this cost changes less.".to_owned()
        }
        _ => "No plan costs less.".to_owned(),
    });
    text + if outcome.rests_on_floating_point { " This verdict rests on floating point." } else { "" }
}

fn figures(outcome: &Outcome, plan: &Plan, data: &Data, problem: &Problem) -> Vec<(&'static str, String)> {
    let (all, planned) =
        (problem.tasks().len(), problem.tasks().filter(|(_, task)| plan.has(task.span.start)).count());
    let mut figures = vec![
        ("Cost", plan.cost.to_string()),
        ("Ends", problem.units().time(plan.makespan())),
        ("Tasks", if planned == all { all.to_string() } else { format!("{planned} of {all}") }),
    ];
    for (name, kind) in [
        ("Given up", LossKind::GivenUp),
        ("Late", LossKind::Late),
        ("Early", LossKind::Early),
        ("Missed", LossKind::Missed),
    ] {
        let count = data.losses.iter().filter(|loss| loss.kind == kind).count();
        figures.extend((count > 0).then(|| (name, count.to_string())));
    }
    figures.extend(outcome.changes.as_ref().map(|changes| ("Moved", changes.moved.len().to_string())));
    figures
}
