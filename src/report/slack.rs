//! The answers to `show slack` and `why makespan`.

use serde::Serialize;
use serde::ser::SerializeMap;

use super::counted;
use super::plan::Page;
use super::prose::{brief_name, paragraph};
use super::table::Column;
use crate::engine::{ChainLink, Slack, Wait};
use crate::json::{Array, Exact, Object, object};
use crate::model::{Decimal, Plan, Problem, Span, TaskId};

/// The tasks that exist, by their start.
fn tasks(problem: &Problem, plan: &Plan) -> Vec<(TaskId, Span)> {
    let mut tasks: Vec<_> =
        problem.tasks().map(|(id, task)| (id, task.span)).filter(|(_, span)| plan.has(span.start)).collect();
    tasks.sort_by_key(|(_, span)| plan.order.position(span.start));
    tasks
}

pub(super) fn text(plan: &Plan, slack: &Slack, page: Page<'_>) -> String {
    let tasks = tasks(page.problem(), plan);
    let rows = tasks.iter().map(|&(id, span)| {
        let room = slack.of(span.end).map_or("no limit".to_owned(), |room| page.units.span(room));
        let [start, end] = [span.start, span.end].map(|event| page.units.time(plan.time(event)).into());
        let mark = if slack.of(span.end) == Some(Decimal::ZERO) { "critical" } else { "" };
        vec![start, end, room.into(), page.problem().task_name(id).into(), mark.into()]
    });
    let columns = [
        Column::Number("start"),
        Column::Number("end"),
        Column::Number("slack"),
        Column::Text("task"),
        Column::Text(""),
    ];
    let is_free = tasks.iter().any(|(_, span)| slack.of(span.end).is_none());
    let note =
        if is_free { "after `minimize makespan`, the end of the plan limits every task\n" } else { "" };
    let lead = format!("{} of {} without slack\n", slack.critical().len(), counted(tasks.len(), "task"));
    lead + &page.section("slack", &columns, rows) + note
}

pub(super) fn entries<M: SerializeMap>(
    object: &mut M,
    plan: &Plan,
    slack: &Slack,
    problem: &Problem,
) -> Result<(), M::Error> {
    let tasks = tasks(problem, plan);
    let rooms = tasks.iter().map(|&(id, span)| (problem.task_name(id), slack.of(span.end).map(Exact)));
    object.serialize_entry("slack", &Object(rooms))?;
    object.serialize_entry("critical", &Array(slack.critical().iter().map(|&id| problem.task_name(id))))
}

fn name<'a>(link: &ChainLink, problem: &'a Problem) -> &'a str {
    link.task.map_or(problem.event_name(link.event), |task| problem.task_name(task))
}

fn times(link: &ChainLink, plan: &Plan, problem: &Problem) -> [Decimal; 2] {
    let span = link.task.map(|task| problem.task(task).span);
    span.map_or([link.event; 2], |span| [span.start, span.end]).map(|event| plan.time(event))
}

fn wait(chain: &[ChainLink], place: usize, plan: &Plan, problem: &Problem) -> String {
    let before = place.checked_sub(1).map(|before| name(&chain[before], problem));
    let after = before.map(|before| format!(" after {before}")).unwrap_or_default();
    match (&chain[place].wait, before) {
        (Wait::Nothing, _) if plan.time(chain[place].event) == Decimal::ZERO => "nothing".to_owned(),
        (Wait::Nothing, _) => "no single thing: it may not fit an earlier gap".to_owned(),
        (Wait::Constraint(id), Some(before)) if problem.constraint(*id).task().is_some() => {
            format!("{before}, with which it shares an event")
        }
        (Wait::Constraint(id), Some(before)) => format!("{before}, by {}", brief_name(problem, *id)),
        (Wait::Constraint(id), None) => brief_name(problem, *id),
        (Wait::Resource(name), _) => format!("{name} to be free{after}"),
        (Wait::Changeover(name), _) => format!("{name} to change over{after}"),
        (Wait::Opening(name), _) => format!("{name} to open"),
        (Wait::Stock(name), _) => format!(
            "{name} to be supplied{}",
            before.map(|before| format!(" by {before}")).unwrap_or_default()
        ),
        (Wait::Network, _) => format!("the network{after}"),
    }
}

pub(super) fn chain_text(plan: &Plan, chain: &[ChainLink], page: Page<'_>) -> String {
    let problem = page.problem();
    let rows = chain.iter().enumerate().map(|(place, link)| {
        let [start, end] = times(link, plan, problem).map(|time| page.units.time(time).into());
        vec![start, end, name(link, problem).into(), wait(chain, place, plan, problem).into()]
    });
    let columns =
        [Column::Number("start"), Column::Number("end"), Column::Text("task"), Column::Text("waits for")];
    let lead = format!("the makespan is {}", problem.units().makespan(plan.makespan()));
    paragraph(&lead, 0, page) + &page.section("the chain that ends last", &columns, rows)
}

pub(super) fn chain_json<'a>(
    plan: &'a Plan,
    chain: &'a [ChainLink],
    problem: &'a Problem,
) -> impl Serialize + 'a {
    Array(chain.iter().enumerate().map(move |(place, link)| {
        let [start, end] = times(link, plan, problem).map(Exact);
        object!({"name": name(link, problem), "start": start, "end": end, "waits_for": wait(chain, place, plan, problem)})
    }))
}
