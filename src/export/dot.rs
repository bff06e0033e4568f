//! The temporal network and the topology, for Graphviz.
//!
//! Nodes go by number, so users' names stand only in quoted labels.

use petgraph::visit::EdgeRef;

use super::refuse_plugins;
use crate::error::Error;
use crate::model::{Constraint, Decimal, EventId, Gap, Part, Problem};
use crate::text::plain;
use crate::theories::Pool;
use crate::theories::network::topology::Topology;

const FLOW_COLOUR: &str = "color=\"#0072B2\", fontcolor=\"#0072B2\"";

/// One graph with a cluster for the events and one for the network.
pub(crate) fn dot(problem: &Problem) -> Result<String, Error> {
    refuse_plugins(problem)?;
    let mut text = "digraph problem {\n  rankdir=LR\n  graph [fontname=Helvetica, labeljust=l]\n  \
        node [fontname=Helvetica, fontsize=11]\n  edge [fontname=Helvetica, fontsize=10]\n"
        .to_owned();
    for (name, lines) in [("events", temporal_network(problem)), ("network", topology(problem))] {
        if !lines.is_empty() {
            text += &format!("  subgraph cluster_{name} {{\n    {}\n  }}\n", lines.join("\n    "));
        }
    }
    Ok(text + "}\n")
}

/// A label attribute of several lines. Graphviz reads backslash codes and HTML entities in one.
fn label<T: AsRef<str>>(lines: impl IntoIterator<Item = T>) -> String {
    // Graphviz refuses a string of over 16 kB.
    const MOST_LINES: usize = 8;
    const MOST_CHARACTERS: usize = 120;
    let mut shown = Vec::new();
    for line in lines.into_iter().filter(|line| !line.as_ref().is_empty()) {
        if shown.len() == MOST_LINES {
            shown.push("…".to_owned());
            break;
        }
        let line = crate::text::shorten(&plain(line.as_ref()), MOST_CHARACTERS);
        shown.push(line.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;"));
    }
    format!("label=\"{}\"", shown.join("\\n"))
}

fn caption(constraint: &Constraint) -> String {
    match (constraint.label(), constraint.weight()) {
        (Some(label), Some(weight)) => format!("{label} (soft {weight})"),
        (None, Some(weight)) => format!("soft {weight}"),
        (label, None) => label.unwrap_or_default().to_owned(),
    }
}

fn style(constraint: &Constraint) -> &'static str {
    if constraint.weight().is_some() { "style=dashed" } else { "style=solid" }
}

fn interval(low: Option<Decimal>, high: Option<Decimal>) -> String {
    match (low, high) {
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

fn temporal_network(problem: &Problem) -> Vec<String> {
    let mut heading = vec!["Temporal network".to_owned()];
    let mut lines: Vec<String> = (problem.events())
        .map(|event| format!("{} [{}]", node(Some(event)), label([problem.event_name(event)])))
        .collect();
    let mut task_labels: Vec<Vec<String>> = (problem.tasks())
        .map(|(id, task)| {
            vec![format!("{} {}", problem.task_name(id), interval(Some(task.shortest), task.longest))]
        })
        .collect();
    for pool in Pool::all(problem) {
        for usage in &pool.uses {
            let caption = caption(problem.constraint(usage.constraint));
            let text = format!("{caption} uses {}: {} of {}", pool.name, usage.amount, pool.capacity);
            task_labels[usage.task.index()].push(text.trim_start().to_owned());
        }
    }
    for ((_, task), text) in problem.tasks().zip(task_labels) {
        let (start, end) = (node(Some(task.span.start)), node(Some(task.span.end)));
        lines.push(format!("{start} -> {end} [{}, penwidth=2.5]", label(text)));
    }
    let mut has_origin = false;
    for (_, constraint) in problem.constraints().filter(|(_, constraint)| constraint.task().is_none()) {
        for part in constraint.parts() {
            let edges: Vec<(Option<EventId>, EventId, String)> = match part {
                Part::Order(clause) => {
                    clause.iter().map(|p| (Some(p.before), p.after, "before".into())).collect()
                }
                Part::Time(gaps) => gaps
                    .iter()
                    .map(|&Gap { since, to, low, high }| (since, to, interval(low, high)))
                    .collect(),
                Part::Horizon(limit) => {
                    heading.push(format!("{} horizon {limit}", caption(constraint)).trim_start().to_owned());
                    continue;
                }
                Part::Statement(_) | Part::Pick(_) | Part::Task(_) => continue,
            };
            let count = edges.len();
            for (place, (from, to, text)) in (1..).zip(edges) {
                has_origin |= from.is_none();
                // The alternatives of an `or` carry their constraint's name even if it has no label.
                let (option, head) = match (count, constraint.label()) {
                    (1, _) => (String::new(), "normal"),
                    (_, Some(_)) => (format!("option {place} of {count}"), "empty"),
                    (_, None) => (format!("option {place} of {count} in {}", constraint.name()), "empty"),
                };
                let (label, style) = (label([caption(constraint), option, text]), style(constraint));
                lines.push(format!(
                    "{} -> {} [{label}, {style}, arrowhead={head}]",
                    node(from),
                    node(Some(to))
                ));
            }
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

fn topology(problem: &Problem) -> Vec<String> {
    let (Topology { graph, .. }, flows) = Topology::of(problem);
    if graph.node_count() == 0 {
        return Vec::new();
    }
    let figures = |rate: Decimal, delay: Option<Decimal>, loss: Option<Decimal>, relation: &str| {
        let delay = delay.map(|delay| format!(", {relation}{delay} s")).unwrap_or_default();
        let loss = loss.map(|loss| format!(", {relation}{loss}%")).unwrap_or_default();
        format!("{rate} kbps{delay}{loss}")
    };
    let mut lines = vec![label(["Network: links in black, flows in blue"])];
    for node in graph.node_indices() {
        lines.push(format!("n{} [{}, shape=box]", node.index(), label([&graph[node]])));
    }
    for link in graph.edge_references() {
        let stated = |figure: Decimal| (figure > Decimal::ZERO).then_some(figure);
        let weight = link.weight();
        let label = label([figures(weight.bandwidth, stated(weight.delay), stated(weight.loss), "")]);
        lines.push(format!("n{} -> n{} [{label}]", link.source().index(), link.target().index()));
    }
    for flow in flows {
        let constraint = problem.constraint(flow.constraint);
        let during = [flow.span.start, flow.span.end].map(|event| problem.event_name(event)).join(" to ");
        let label =
            label([caption(constraint), figures(flow.throughput, flow.delay, flow.loss, "≤ "), during]);
        let (from, to, style) = (flow.source.index(), flow.target.index(), style(constraint));
        lines.push(format!("n{from} -> n{to} [{label}, {style}, {FLOW_COLOUR}, arrowhead=vee]"));
    }
    lines
}
