//! Links with their windows and closures, and flows.

use petgraph::visit::EdgeRef;

use super::{caption, closed, label, style, within};
use crate::model::{Decimal, Problem};
use crate::theories::network::closures::Closure;
use crate::theories::network::topology::Topology;

const FLOW_COLOUR: &str = "color=\"#0072B2\", fontcolor=\"#0072B2\"";

pub(super) fn lines(problem: &Problem) -> Vec<String> {
    let (topology, flows) = Topology::of(problem);
    let (graph, closures, units) = (&topology.graph, Closure::all(&topology, problem), problem.units());
    if graph.node_count() == 0 {
        return Vec::new();
    }
    let figures = |rate: Decimal, delay: Option<Decimal>, loss: Option<Decimal>, relation: &str| {
        let delay = delay.map(|delay| format!(", {relation}{}", units.delay(delay))).unwrap_or_default();
        let loss = loss.map(|loss| format!(", {relation}{loss}%")).unwrap_or_default();
        format!("{}{delay}{loss}", units.bandwidth(rate))
    };
    let mut lines = vec![label(["Network: links in black, flows in blue"])];
    for node in graph.node_indices() {
        lines.push(format!("n{} [{}, shape=box]", node.index(), label([&graph[node]])));
    }
    for link in graph.edge_references() {
        let stated = |figure: Decimal| (figure > Decimal::ZERO).then_some(figure);
        let windows = topology.windows(link.id()).all().iter().map(|(window, own)| {
            let figures = figures(own.bandwidth, stated(own.delay), stated(own.loss), "");
            within(problem, figures, [window.start(), window.end()])
        });
        let closures = (closures.iter().filter(|closure| closure.closes(&topology, link.id())))
            .map(|closure| closed(problem, closure.constraint, closure.when.events(problem)));
        let label = label(windows.chain(closures));
        lines.push(format!("n{} -> n{} [{label}]", link.source().index(), link.target().index()));
    }
    for flow in flows {
        let during = [flow.span.start, flow.span.end].map(|event| problem.event_name(event)).join(" to ");
        let needs = figures(flow.throughput, flow.delay, flow.loss, "≤ ")
            + if flow.fixed { ", on one route" } else { "" };
        let label = label([caption(problem, flow.constraint), needs, during]);
        let (from, to, style) = (flow.source.index(), flow.target.index(), style(problem, flow.constraint));
        lines.push(format!("n{from} -> n{to} [{label}, {style}, {FLOW_COLOUR}, arrowhead=vee]"));
    }
    lines
}
