//! The temporal network, the topology and the other declarations, for Graphviz.
//!
//! Nodes go by number, so users' names stand only in quoted labels.

mod declarations;
mod network;
mod temporal;

use super::refuse_plugins;
use crate::error::Error;
use crate::model::{ConstraintId, Decimal, EventId, Pick, Problem, Role, Units};
use crate::text::{shorten, xml_text};

/// One graph with a cluster for the events, one for the network, and one for all else.
pub(crate) fn dot(problem: &Problem) -> Result<String, Error> {
    refuse_plugins(problem)?;
    let mut text = "digraph problem {\n  rankdir=LR\n  graph [fontname=Helvetica, labeljust=l]\n  \
        node [fontname=Helvetica, fontsize=11]\n  edge [fontname=Helvetica, fontsize=10]\n"
        .to_owned();
    for (name, lines) in [
        ("events", temporal::lines(problem)),
        ("network", network::lines(problem)),
        ("declarations", declarations::lines(problem)),
    ] {
        if !lines.is_empty() {
            text += &format!("  subgraph cluster_{name} {{\n    {}\n  }}\n", lines.join("\n    "));
        }
    }
    Ok(text + "}\n")
}

/// A label attribute of several lines. Graphviz reads backslash codes and HTML entities in one.
fn label<T: AsRef<str>>(lines: impl IntoIterator<Item = T>) -> String {
    // Graphviz refuses a string of over 16 kB.
    const MOST_LINES: usize = 12;
    const MOST_CHARACTERS: usize = 120;
    let mut shown = Vec::new();
    for line in lines.into_iter().filter(|line| !line.as_ref().is_empty()) {
        if shown.len() == MOST_LINES {
            shown.push("…".to_owned());
            break;
        }
        let line = shorten(&xml_text(line.as_ref().trim_start()), MOST_CHARACTERS);
        shown.push(line.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;"));
    }
    format!("label=\"{}\"", shown.join("\\n"))
}

/// What the statements of an owner depend on: `late (soft 5/h) when crew == red`.
fn caption(problem: &Problem, owner: ConstraintId) -> String {
    let whole = problem.constraint(problem.whole(owner));
    let rate = whole.rate().map(|rate| format!("{}/{}", rate.amount, Units::period(rate.per)));
    let price = whole.weight().map(|weight| weight.to_string()).or(rate);
    let alternative = alternative(problem, owner).filter(|_| whole.bodies().count() > 1);
    // Alternatives are known to belong together by their name, even if that is no label.
    let name = whole.label().or(alternative.map(|_| crate::chart::choices::short_name(problem, owner)));
    let words = [
        name.map(str::to_owned),
        price.map(|price| if name.is_some() { format!("(soft {price})") } else { format!("soft {price}") }),
        alternative.map(|alternative| format!("alternative {alternative}")),
        (!whole.conditions().is_empty())
            .then(|| format!("when {}", conditions(problem, whole.conditions(), " and "))),
    ];
    words.into_iter().flatten().collect::<Vec<_>>().join(" ")
}

fn alternative(problem: &Problem, owner: ConstraintId) -> Option<usize> {
    match problem.constraint(owner).role {
        Role::Body { alternative, .. } => Some(alternative),
        Role::Dependent { body, .. } | Role::OptionalTask { holder: Some(body) } => {
            alternative(problem, body)
        }
        _ => None,
    }
}

fn conditions(problem: &Problem, picks: &[Pick], separator: &str) -> String {
    let condition = |pick: &Pick| {
        let choice = problem.choice(pick.choice);
        format!("{} {} {}", choice.name, if pick.taken { "==" } else { "!=" }, choice.options[pick.option])
    };
    picks.iter().map(condition).collect::<Vec<_>>().join(separator)
}

/// Dashed is what a plan may give up or miss, and dotted what a decision of it may lift.
fn style(problem: &Problem, owner: ConstraintId) -> &'static str {
    let whole = problem.constraint(problem.whole(owner));
    if whole.weight().is_some() || whole.rate().is_some() {
        "style=dashed"
    } else if whole.bodies().count() > 1 || !whole.conditions().is_empty() {
        "style=dotted"
    } else {
        "style=solid"
    }
}

/// When a closure between these events lasts.
fn closed(problem: &Problem, owner: ConstraintId, events: [Option<EventId>; 2]) -> String {
    let times: [Option<Decimal>; 2] = events.map(|event| problem.moment_time(event?));
    let when = match events {
        [Some(start), Some(end)] if times[0].is_none() => {
            format!("from {} to {}", problem.event_name(start), problem.event_name(end))
        }
        _ => problem.units().stretch(times),
    };
    format!("{} closed {when}", caption(problem, owner))
}

/// Some figures, with their window unless that is all time.
fn within(problem: &Problem, figures: String, window: [Option<Decimal>; 2]) -> String {
    if window == [None; 2] { figures } else { format!("{figures} {}", problem.units().stretch(window)) }
}
