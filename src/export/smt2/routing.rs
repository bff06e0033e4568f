//! Flows, with a Boolean for each link that a flow may take in each stage. No path is listed.
//!
//! Only the stages that follow the start of a flow or a closure, or a window's moment, are routed. The
//! flows of any other stage are among those of the last such stage, and can keep their paths.
//!
//! The chosen links leave the source, enter no node twice, never enter the source, and leave each node
//! they enter but the target. So they hold a loop-free path; any others only use up the limits.
//!
//! A fixed flow chooses only among links of its own that enter no node twice. Those hold one path at most.

use std::collections::{BTreeMap, BTreeSet};

use gcdo_algorithms::grouping::{grouped, groups};
use petgraph::algo::dijkstra;
use petgraph::graph::{EdgeIndex, NodeIndex};
use petgraph::visit::{EdgeFiltered, EdgeRef, Reversed};
use rustc_hash::FxHashMap;

use super::links::{LinkState, Links};
use super::script::{Script, word};
use super::terms::{FALSE, all, any, at_most, implies, not};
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
    let links = Links::new(problem, &topology);
    let mut stages: BTreeSet<EventId> = requests.iter().map(|request| request.span.start).collect();
    let (mut flows, mut used, mut choices) = (Vec::new(), BTreeSet::new(), 0usize);
    for siblings in requests.chunk_by(|a, b| problem.whole(a.constraint) == problem.whole(b.constraint)) {
        let whole = problem.whole(siblings[0].constraint);
        for (part, &request) in siblings.iter().enumerate() {
            let suffix = if siblings.len() > 1 { format!("/{part}") } else { String::new() };
            let name = script.constraint(whole) + &suffix;
            let flow = Flow { request, name, links: usable_links(&topology, &request) };
            stages.extend(
                flow.links.iter().filter(|&&link| used.insert(link)).flat_map(|&link| links.changes(link)),
            );
            choices += flow.links.len();
            script.reserve(choices.saturating_mul(stages.len() * BYTES_PER_CHOICE))?;
            script.section(&format!("The routes open to flow {}", problem.constraint(whole).name()));
            if flow.links.is_empty() {
                script.assert(&not(&script.in_force(request.constraint)))?;
                continue;
            }
            script.line(&route_definition(&topology, &flow))?;
            if request.fixed {
                declare_fixed_route(script, &topology, &flow)?;
            }
            flows.push(flow);
        }
    }
    for event in stages {
        script.section(&format!("The routes in the stage after {}", problem.event_name(event)));
        let states = used.iter().map(|&link| (link, links.after(script, link, event))).collect();
        route_stage(script, &topology, &flows, &states, event)?;
    }
    Ok(())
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

/// Defines whether a choice of the flow's links holds a route within its limits, where they are at their best.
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

fn fixed_link(topology: &Topology, flow: &Flow, link: EdgeIndex) -> String {
    format!("|fixed {} takes {}|", flow.name, link_words(topology, link))
}

fn declare_fixed_route(script: &mut Script<'_>, topology: &Topology, flow: &Flow) -> Result<(), Error> {
    let mut entering = Vec::new();
    for &link in &flow.links {
        let symbol = fixed_link(topology, flow, link);
        script.line(&format!("(declare-const {symbol} Bool)"))?;
        entering.push((topology.ends(link).1, (symbol, Decimal::ONE)));
    }
    groups(entering).try_for_each(|links| script.assert(&at_most(links, Decimal::ONE)))
}

fn route_stage(
    script: &mut Script<'_>,
    topology: &Topology,
    flows: &[Flow],
    states: &FxHashMap<EdgeIndex, LinkState>,
    event: EventId,
) -> Result<(), Error> {
    let mut loads = Vec::new();
    for flow @ Flow { request, name, links } in flows {
        let is_active =
            script.is_active(request.constraint, [Some(request.span.start), Some(request.span.end)], event);
        if is_active == FALSE {
            continue;
        }
        let mut choices = Vec::new();
        for &link in links {
            if states[&link].is_up == FALSE {
                choices.push(FALSE.to_owned());
                continue;
            }
            let choice =
                format!("|after {} {name} takes {}|", script.event(event), link_words(topology, link));
            script.line(&format!("(declare-const {choice} Bool)"))?;
            let is_own = request.fixed.then(|| fixed_link(topology, flow, link));
            script.assert_if(&choice, &all(is_own.into_iter().chain([states[&link].is_up.clone()])))?;
            loads.push((link, (choice.clone(), request.throughput)));
            choices.push(choice);
        }
        script.assert_if(&is_active, &format!("(|route {name}| {})", choices.join(" ")))?;
        if links.iter().any(|&link| topology.windows(link).all().len() > 1) {
            script.assert(&within_limits(flow, &choices, states))?;
        }
    }
    for (link, load) in grouped(loads) {
        for (is_inside, figures) in &states[&link].windows {
            script.assert_if(is_inside, &at_most(load.clone(), figures.bandwidth))?;
        }
    }
    Ok(())
}

/// Whether the chosen links keep to the flow's limits, with the figures of the windows that they are in.
fn within_limits(flow: &Flow, choices: &[String], states: &FxHashMap<EdgeIndex, LinkState>) -> String {
    let windows = || {
        let links = flow.links.iter().zip(choices);
        links.flat_map(|(link, choice)| states[link].windows.iter().map(move |window| (choice, window)))
    };
    all(limits(&flow.request).into_iter().filter_map(|(figure, limit)| {
        let figures = windows().map(|(choice, (is_inside, figures))| {
            (all([choice.clone(), is_inside.clone()]), figure(figures))
        });
        Some(at_most(figures, limit?))
    }))
}
