//! Holds a plan's routes against the definitions. It shares no code with the router.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use petgraph::graph::EdgeIndex;

use super::Route;
use super::topology::{Request, Topology};
use crate::model::{ConstraintId, Decimal, Plan};
use crate::theory::{Candidate, Remark};

pub(super) fn violations(
    topology: &Topology,
    requests: &[Request],
    plan: &Plan,
    candidate: &Candidate<'_>,
) -> Vec<Remark> {
    let problem = candidate.problem();
    let mut unclaimed = BTreeMap::<ConstraintId, Vec<Route>>::new();
    for route in Route::all(plan) {
        unclaimed.entry(route.flow).or_default().push(route);
    }
    let mut found = Vec::new();
    let mut fault = |id, what: String| {
        found.push(Remark::new([id], format!("flow {}: {what}", problem.constraint(id).name())))
    };
    let mut traffic = BTreeMap::<EdgeIndex, Vec<(Range<usize>, &Request)>>::new();
    let groups = requests
        .chunk_by(|a, b| a.constraint == b.constraint)
        .filter(|group| candidate.keeps(group[0].constraint));
    for (part, request) in groups.flat_map(|group| group.iter().enumerate()) {
        let routes = unclaimed.entry(request.constraint).or_default();
        let mut uncovered = plan.order.stages(request.span);
        while !uncovered.is_empty() {
            let fitting = routes.iter().enumerate().filter(|(_, route)| {
                let stages = plan.order.stages(route.span);
                route.part.is_none_or(|own| own == part)
                    && stages.start == uncovered.start
                    && !stages.is_empty()
                    && stages.end <= uncovered.end
            });
            // Where a group's routes do not say whose they are, one that suits this flow is taken first.
            let Some((index, _)) =
                fitting.min_by_key(|(_, route)| links_of(topology, request, route).is_err())
            else {
                let event = problem.event_name(plan.order.events()[uncovered.start]);
                fault(request.constraint, format!("no route covers the stage after {event}"));
                break;
            };
            let route = routes.swap_remove(index);
            let stages = plan.order.stages(route.span);
            uncovered.start = stages.end;
            match links_of(topology, request, &route) {
                Ok(links) => links
                    .into_iter()
                    .for_each(|l| traffic.entry(l).or_default().push((stages.clone(), request))),
                Err(what) => {
                    fault(request.constraint, format!("the route {} {what}", route.path.join(" -> ")))
                }
            }
        }
    }
    for route in unclaimed.values().flatten() {
        let event = problem.event_name(route.span.start);
        fault(
            route.flow,
            format!("the route from event {event} covers a stage twice, or one where the flow is not active"),
        );
    }
    for (link, users) in traffic {
        let mut changes = BTreeMap::<usize, Decimal>::new();
        for (stages, request) in &users {
            *changes.entry(stages.start).or_default() += request.throughput;
            *changes.entry(stages.end).or_default() -= request.throughput;
        }
        let (mut load, bandwidth) = (Decimal::ZERO, topology.graph[link].bandwidth);
        for (stage, change) in changes {
            load += change;
            if load > bandwidth && change > Decimal::ZERO {
                let active =
                    users.iter().filter(|(stages, _)| stages.contains(&stage)).map(|(_, r)| r.constraint);
                let (event, name) =
                    (problem.event_name(plan.order.events()[stage]), topology.link_name(link));
                found.push(Remark::new(
                    active,
                    format!("after {event}, link {name} carries {load} kbps of {bandwidth}"),
                ));
            }
        }
    }
    found
}

/// The links of a route, or how it fails the flow.
fn links_of(topology: &Topology, request: &Request, route: &Route) -> Result<Vec<EdgeIndex>, String> {
    let (graph, path) = (&topology.graph, &route.path);
    if path.first() != Some(&graph[request.source]) || path.last() != Some(&graph[request.target]) {
        return Err("does not join the flow's ends".to_owned());
    }
    if path.iter().collect::<BTreeSet<_>>().len() < path.len() {
        return Err("has a loop".to_owned());
    }
    let links: Option<Vec<EdgeIndex>> =
        path.windows(2).map(|hop| topology.find_link(&hop[0], &hop[1])).collect();
    let links = links.ok_or("takes a link that does not exist")?;
    let delay: Decimal = links.iter().map(|&link| graph[link].delay).sum();
    let loss: Decimal = links.iter().map(|&link| graph[link].loss).sum();
    match (request.delay, request.loss) {
        (Some(limit), _) if delay > limit => {
            Err(format!("has a delay of {delay} s, over the {limit} s allowed"))
        }
        (_, Some(limit)) if loss > limit => Err(format!("has a loss of {loss}%, over the {limit}% allowed")),
        _ => Ok(links),
    }
}
