//! Why flows do not fit, in the user's terms.

use petgraph::Direction;
use petgraph::algo::dijkstra;
use petgraph::visit::EdgeFiltered;

use super::cuts::must_cross;
use super::paths::{Routable, search_path};
use super::topology::{LinkFigures, Request, Topology};
use crate::model::Decimal;

/// Which limit leaves a flow without a route even on an empty network; `None` if it has a route, or
/// if that takes long to decide.
pub(super) fn no_route(topology: &Topology, request: &Request) -> Option<String> {
    let polls = std::cell::Cell::new(0);
    if !matches!(search_path(topology, request, |_| true, &|| polls.replace(polls.get() + 1) > 100), Ok(None))
    {
        return None;
    }
    let graph = &topology.graph;
    let ends = [request.source, request.target];
    if let Some(&node) = ends.iter().find(|&&node| graph.neighbors_undirected(node).next().is_none()) {
        return Some(format!("no link touches node {}", graph[node]));
    }
    let route = format!("route from {} to {}", graph[request.source], graph[request.target]);
    let least = |throughput: Decimal, figure: fn(&LinkFigures) -> Decimal| {
        let wide = EdgeFiltered::from_fn(graph, |link| link.weight().bandwidth >= throughput);
        dijkstra(&wide, request.source, None, |link| figure(link.weight())).get(&request.target).copied()
    };
    let Some((delay, loss)) =
        least(request.throughput, |l| l.delay).zip(least(request.throughput, |l| l.loss))
    else {
        return Some(match least(Decimal::ZERO, |link| link.delay) {
            Some(_) => {
                format!("no {route} has the bandwidth for a throughput of {} kbps", request.throughput)
            }
            None => format!("there is no {route}"),
        });
    };
    Some(match (request.delay, request.loss) {
        (Some(limit), _) if delay > limit => {
            format!(
                "the fastest {route} with enough bandwidth has a delay of {delay} s, over the {limit} s allowed"
            )
        }
        (_, Some(limit)) if loss > limit => {
            format!("the best {route} with enough bandwidth has a loss of {loss}%, over the {limit}% allowed")
        }
        _ => format!("no {route} meets both the delay limit and the loss limit"),
    })
}

/// Why flows that overlap cannot be routed together; `who` names them.
pub(super) fn no_room(topology: &Topology, flows: &[&Routable], who: &str) -> String {
    if let Some(reason) = flows.iter().find_map(|flow| no_route(topology, &flow.request)) {
        return reason;
    }
    let needed: Decimal = flows.iter().map(|flow| flow.request.throughput).sum();
    let need = format!("{who} overlap and need {needed} kbps");
    for (direction, verb) in [(Direction::Outgoing, "send"), (Direction::Incoming, "receive")] {
        if let Some(node) = flows.first().and_then(|flow| flow.request.end(direction))
            && flows.iter().all(|flow| flow.request.end(direction) == Some(node))
            && topology.node_capacity(node, direction) < needed
        {
            let capacity = topology.node_capacity(node, direction);
            return format!("{need} where {} can {verb} {capacity}", topology.graph[node]);
        }
    }
    let bottleneck = topology.graph.edge_indices().find(|&link| {
        topology.graph[link].bandwidth < needed
            && flows.iter().all(|flow| must_cross(topology, flow, &[link]))
    });
    match bottleneck {
        Some(link) => {
            let (name, bandwidth) = (topology.link_name(link), topology.graph[link].bandwidth);
            format!("{need} on link {name}, which they cannot avoid and which carries {bandwidth}")
        }
        None => format!("{need}, and every choice of routes within their limits overloads a link"),
    }
}
