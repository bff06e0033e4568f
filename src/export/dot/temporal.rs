//! Events as nodes; tasks, precedences and time bounds as edges.

use super::{caption, label, style};
use crate::chart::choices::short_name;
use crate::model::{Decimal, EventId, Gap, Part, Problem};
use crate::theories::Pool;

pub(super) fn lines(problem: &Problem) -> Vec<String> {
    let (mut heading, units) = (vec!["Temporal network".to_owned()], problem.units());
    let events = problem.events().filter(|&event| problem.moment_time(event).is_none());
    let mut lines: Vec<String> = (events.map(|event| {
        let style = if problem.optional_task(event).is_some() { ", style=dashed" } else { "" };
        format!("{} [{}{style}]", node(Some(event)), label([problem.event_name(event)]))
    }))
    .chain(tasks(problem))
    .collect();
    let mut has_origin = false;
    for (owner, part) in problem.parts().filter(|&(owner, _)| problem.constraint(owner).task().is_none()) {
        let edges: Vec<(Option<EventId>, EventId, String)> = match part {
            Part::Order(clause) => {
                clause.iter().map(|p| (Some(p.before), p.after, "before".into())).collect()
            }
            Part::Time(gaps) => (gaps.iter())
                .map(|&Gap { since, to, low, high }| {
                    let write = |time| if since.is_some() { units.span(time) } else { units.written(time) };
                    (since, to, interval(low, high, write))
                })
                .collect(),
            Part::Horizon(limit) => {
                heading.push(format!("{} horizon {}", caption(problem, owner), units.written(*limit)));
                continue;
            }
            Part::Statement(_) | Part::Pick(_) | Part::Task(_) => continue,
        };
        let count = edges.len();
        for (place, (from, to, text)) in (1..).zip(edges) {
            has_origin |= from.is_none();
            // The options of an `or` carry their constraint's name even if it has no label.
            let (option, head) = match (count, problem.constraint(problem.whole(owner)).label()) {
                (1, _) => (String::new(), "normal"),
                (_, Some(_)) => (format!("option {place} of {count}"), "empty"),
                (_, None) => {
                    (format!("option {place} of {count} in {}", short_name(problem, owner)), "empty")
                }
            };
            let (label, style) = (label([caption(problem, owner), option, text]), style(problem, owner));
            lines.push(format!("{} -> {} [{label}, {style}, arrowhead={head}]", node(from), node(Some(to))));
        }
    }
    if has_origin {
        lines.push("origin [label=\"time 0\", shape=diamond]".to_owned());
    }
    if !lines.is_empty() {
        lines.insert(0, label(heading));
    }
    lines
}

fn tasks(problem: &Problem) -> impl Iterator<Item = String> {
    let mut labels: Vec<Vec<String>> = (problem.tasks())
        .map(|(id, task)| {
            let duration = interval(Some(task.shortest), task.longest, |time| problem.units().span(time));
            let holder = problem.holder(id).map(|body| format!("exists with {}", caption(problem, body)));
            [format!("{} {duration}", problem.task_name(id))].into_iter().chain(holder).collect()
        })
        .collect();
    for pool in Pool::all(problem) {
        for usage in &pool.uses {
            let kind = if usage.kind == problem.task_name(usage.task) {
                String::new()
            } else {
                format!(", as {}", usage.kind)
            };
            let caption = caption(problem, usage.constraint);
            labels[usage.task.index()]
                .push(format!("{caption} uses {}: {} of {}{kind}", pool.name, usage.amount, pool.capacity));
        }
    }
    problem.tasks().zip(labels).map(|((id, task), text)| {
        let (start, end) = (node(Some(task.span.start)), node(Some(task.span.end)));
        let style = problem.holder(id).map(|body| format!(", {}", style(problem, body))).unwrap_or_default();
        format!("{start} -> {end} [{}, penwidth=2.5{style}]", label(text))
    })
}

fn interval(low: Option<Decimal>, high: Option<Decimal>, write: impl Fn(Decimal) -> String) -> String {
    match (low.map(&write), high.map(&write)) {
        (Some(low), Some(high)) if low == high => format!("= {low}"),
        (Some(low), Some(high)) => format!("[{low}, {high}]"),
        (Some(low), None) => format!("≥ {low}"),
        (None, Some(high)) => format!("≤ {high}"),
        (None, None) => "any".to_owned(),
    }
}

fn node(event: Option<EventId>) -> String {
    event.map_or("origin".to_owned(), |event| format!("e{}", event.index()))
}
