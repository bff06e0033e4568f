//! Flows, with a Boolean for each link that a flow may take in each stage. No path is listed.
//!
//! Only the stages that follow a flow's start are routed: the flows of any other stage are among those of
//! the last such stage, and can keep their paths.
//!
//! The chosen links leave the source, enter no node twice, never enter the source, and leave each node
//! they enter but the target. So they hold a loop-free path; any others only use up the limits.

use std::collections::{BTreeMap, BTreeSet};

use petgraph::algo::dijkstra;
use petgraph::graph::{EdgeIndex, NodeIndex};
use petgraph::visit::{EdgeFiltered, EdgeRef, Reversed};

use super::script::{FALSE, Script, all, any, at_most, implies, not, word};
use crate::error::Error;
use crate::model::{Decimal, EventId, Problem};
use crate::theories::network::topology::{LinkFigures, Request, Topology};

/// Fewer bytes than the declaration of one flow's use of one link in one stage.
const BYTES_PER_CHOICE: usize = 40;

struct Flow {
    request: Request,
    name: String,
    links: Vec<EdgeIndex>,
}

type Figure = fn(&LinkFigures) -> Decimal;

fn limits(request: &Request) -> [(Figure, Option<Decimal>); 2] {
    [(|link| link.delay, request.delay), (|link| link.loss, request.loss)]
}

pub(super) fn encode(script: &mut Script<'_>, problem: &Problem) -> Result<(), Error> {
    let (topology, mut requests) = Topology::of(problem);
    requests.retain(|request| request.source != request.target);
    let starts: BTreeSet<EventId> = requests.iter().map(|request| request.span.start).collect();
    let (mut flows, mut choices) = (Vec::new(), 0usize);
    for siblings in requests.chunk_by(|a, b| a.constraint == b.constraint) {
        for (part, &request) in siblings.iter().enumerate() {
            let suffix = if siblings.len() > 1 { format!("/{part}") } else { String::new() };
            let name = script.constraint(request.constraint) + &suffix;
            let flow = Flow { request, name, links: usable_links(&topology, &request) };
            choices = choices.saturating_add(flow.links.len() * starts.len());
            script.reserve(choices.saturating_mul(BYTES_PER_CHOICE))?;
            script.section(&format!(
                "The routes open to flow {}",
                problem.constraint(request.constraint).name()
            ));
            if flow.links.is_empty() {
                script.assert(&not(&script.keep(request.constraint)))?;
            } else {
                script.line(&route_definition(&topology, &flow))?;
                flows.push(flow);
            }
        }
    }
    starts.into_iter().try_for_each(|start| route_stage(script, problem, &topology, &flows, start))
}

/// The links wide enough for the flow that lie on a walk within its delay limit, and on one within its loss limit.
fn usable_links(topology: &Topology, request: &Request) -> Vec<EdgeIndex> {
    let graph = &topology.graph;
    let is_open = |link: EdgeIndex| {
        let (from, to) = topology.ends(link);
        graph[link].bandwidth >= request.throughput && to != request.source && from != request.target
    };
    let open = EdgeFiltered::from_fn(graph, |link| is_open(link.id()));
    let mut links: Vec<EdgeIndex> = graph.edge_indices().filter(|&link| is_open(link)).collect();
    for (figure, limit) in limits(request) {
        let from_source = dijkstra(&open, request.source, None, |link| figure(link.weight()));
        let to_target = dijkstra(Reversed(&open), request.target, None, |link| figure(link.weight()));
        links.retain(|&link| {
            let (from, to) = topology.ends(link);
            let least = from_source.get(&from).zip(to_target.get(&to));
            least.is_some_and(|(&head, &tail)| {
                limit.is_none_or(|limit| head + figure(&graph[link]) + tail <= limit)
            })
        });
    }
    links
}

fn link_words(topology: &Topology, link: EdgeIndex) -> String {
    let (from, to) = topology.ends(link);
    [from, to].map(|node| word(&topology.graph[node], node.index())).join(" ")
}

/// Defines whether a choice of the flow's links holds a route within its limits.
fn route_definition(topology: &Topology, Flow { request, name, links }: &Flow) -> String {
    let takes = |link: EdgeIndex| format!("|link {}|", link_words(topology, link));
    let mut nodes =
        BTreeMap::<NodeIndex, (Vec<String>, Vec<String>)>::from([(request.source, Default::default())]);
    for &link in links {
        let (from, to) = topology.ends(link);
        nodes.entry(to).or_default().0.push(takes(link));
        nodes.entry(from).or_default().1.push(takes(link));
    }
    let mut rules = Vec::new();
    for (node, (entering, leaving)) in nodes {
        if node == request.source {
            rules.push(any(leaving));
        } else if node != request.target {
            rules.push(implies(&any(entering.clone()), &any(leaving)));
        }
        rules.push(at_most(entering.into_iter().map(|link| (link, Decimal::ONE)), Decimal::ONE));
    }
    for (figure, limit) in limits(request) {
        let figures = links.iter().map(|&link| (takes(link), figure(&topology.graph[link])));
        rules.extend(limit.map(|limit| at_most(figures, limit)));
    }
    let parameters: Vec<String> = links.iter().map(|&link| format!("({} Bool)", takes(link))).collect();
    format!("(define-fun |route {name}| ({}) Bool\n  {})", parameters.join(" "), all(rules))
}

fn route_stage(
    script: &mut Script<'_>,
    problem: &Problem,
    topology: &Topology,
    flows: &[Flow],
    start: EventId,
) -> Result<(), Error> {
    script.section(&format!("The routes in the stage after {}", problem.event_name(start)));
    let mut loads = BTreeMap::<EdgeIndex, Vec<(String, Decimal)>>::new();
    for Flow { request, name, links } in flows {
        let is_active = script.is_active(request.constraint, request.span, start);
        if is_active == FALSE {
            continue;
        }
        let mut choices = Vec::new();
        for &link in links {
            let choice =
                format!("|after {} {name} takes {}|", script.event(start), link_words(topology, link));
            script.line(&format!("(declare-const {choice} Bool)"))?;
            loads.entry(link).or_default().push((choice.clone(), request.throughput));
            choices.push(choice);
        }
        script.assert_if(&is_active, &format!("(|route {name}| {})", choices.join(" ")))?;
    }
    loads
        .into_iter()
        .try_for_each(|(link, load)| script.assert(&at_most(load, topology.graph[link].bandwidth)))
}
