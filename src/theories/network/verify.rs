//! Holds a plan's routes against the definitions. It shares no code with the router.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use petgraph::graph::EdgeIndex;

use super::Route;
use super::closures::Closure;
use super::topology::{LinkFigures, Request, Topology};
use crate::model::{ConstraintId, Decimal, EventId, Plan};
use crate::theory::{Candidate, Remark};

/// The links as one plan has them, stage by stage.
struct Links<'a> {
    topology: &'a Topology,
    /// By link: the stages of each window, earliest first.
    windows: Vec<Vec<(Range<usize>, LinkFigures)>>,
    /// By link: the stages of each kept closure.
    closed: Vec<Vec<(Range<usize>, ConstraintId)>>,
}

impl<'a> Links<'a> {
    fn new(topology: &'a Topology, closures: &[Closure], plan: &Plan, candidate: &Candidate<'_>) -> Self {
        let problem = candidate.problem();
        let stages = |[start, end]: [Option<EventId>; 2]| {
            start.map_or(0, |event| plan.order.position(event))
                ..end.map_or(usize::MAX, |event| plan.order.position(event))
        };
        let of_link = |link| {
            let windows = topology.windows(link).all().iter();
            windows.map(|(window, figures)| (stages(window.moments(problem)), *figures)).collect()
        };
        let mut closed = vec![Vec::new(); topology.graph.edge_count()];
        for closure in closures.iter().filter(|closure| candidate.keeps(closure.constraint)) {
            let entry = (stages(closure.when.events(problem)), closure.constraint);
            closure.links(topology).for_each(|link| closed[link.index()].push(entry.clone()));
        }
        Self { topology, windows: topology.graph.edge_indices().map(of_link).collect(), closed }
    }

    /// The windows that have a stage among these.
    fn windows_in(&self, link: EdgeIndex, stages: &Range<usize>) -> &[(Range<usize>, LinkFigures)] {
        let windows = &self.windows[link.index()];
        let later = &windows[windows.partition_point(|(window, _)| window.end <= stages.start)..];
        &later[..later.partition_point(|(window, _)| window.start < stages.end)]
    }

    fn figures(&self, link: EdgeIndex, stage: usize) -> Option<LinkFigures> {
        self.windows_in(link, &(stage..stage + 1)).first().map(|(_, figures)| *figures)
    }
}

pub(super) fn violations(
    topology: &Topology,
    requests: &[Request],
    closures: &[Closure],
    plan: &Plan,
    candidate: &Candidate<'_>,
) -> Vec<Remark> {
    let (problem, network) = (candidate.problem(), Links::new(topology, closures, plan, candidate));
    let links_of = |request: &Request, route: &Route| links_of(&network, request, route, plan, candidate);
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
        let (mut uncovered, mut last_path) = (plan.order.stages(request.span), None);
        while !uncovered.is_empty() {
            let fitting = routes.iter().enumerate().filter(|(_, route)| {
                let stages = plan.order.stages(route.span);
                route.part.is_none_or(|own| own == part)
                    && stages.start == uncovered.start
                    && !stages.is_empty()
                    && stages.end <= uncovered.end
            });
            let strays =
                |route: &Route| request.fixed && last_path.as_ref().is_some_and(|last| *last != route.path);
            // Where a group's routes do not say whose they are, one that suits this flow is taken first.
            let Some((index, _)) =
                fitting.min_by_key(|(_, route)| (links_of(request, route).is_err(), strays(route)))
            else {
                let event = problem.event_name(plan.order.events()[uncovered.start]);
                fault(request.constraint, format!("no route covers the stage after {event}"));
                break;
            };
            let route = routes.swap_remove(index);
            let stages = plan.order.stages(route.span);
            uncovered.start = stages.end;
            if strays(&route) {
                let event = problem.event_name(route.span.start);
                fault(request.constraint, format!("its route is fixed, but changes at {event}"));
            }
            match links_of(request, &route) {
                Ok(links) => links
                    .into_iter()
                    .for_each(|l| traffic.entry(l).or_default().push((stages.clone(), request))),
                Err(what) => {
                    fault(request.constraint, format!("the route {} {what}", route.path.join(" -> ")))
                }
            }
            last_path = Some(route.path);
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
        for (window, _) in &network.windows[link.index()] {
            changes.entry(window.start).or_default();
        }
        let mut load = Decimal::ZERO;
        for (stage, change) in changes {
            load += change;
            let bandwidth = network.figures(link, stage).map_or(Decimal::ZERO, |figures| figures.bandwidth);
            let is_news = change > Decimal::ZERO || !topology.timed_links().is_empty();
            if load > bandwidth && is_news {
                let active =
                    users.iter().filter(|(stages, _)| stages.contains(&stage)).map(|(_, r)| r.constraint);
                let (event, name) =
                    (problem.event_name(plan.order.events()[stage]), topology.link_name(link));
                let [load, bandwidth] = [load, bandwidth].map(|kbps| problem.units().bandwidth(kbps));
                found.push(Remark::new(
                    active,
                    format!("after {event}, link {name} carries {load} of {bandwidth}"),
                ));
            }
        }
    }
    found
}

/// The links of a route, or how it fails the flow.
fn links_of(
    network: &Links<'_>,
    request: &Request,
    route: &Route,
    plan: &Plan,
    candidate: &Candidate<'_>,
) -> Result<Vec<EdgeIndex>, String> {
    let (topology, problem, stages) = (network.topology, candidate.problem(), plan.order.stages(route.span));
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
    if !links.iter().all(|&link| topology.admits(request, link)) {
        return Err("leaves its lane".to_owned());
    }
    // The figures change only where a window begins or ends.
    let mut changes = BTreeSet::from([stages.start]);
    for &link in &links {
        let overlaps =
            |(closed, _): &&(Range<usize>, _)| closed.start.max(stages.start) < closed.end.min(stages.end);
        if let Some(&(_, closure)) = network.closed[link.index()].iter().find(overlaps) {
            let (link, closure) = (topology.link_name(link), problem.constraint(closure).name());
            return Err(format!("takes link {link} while {closure} closes it"));
        }
        let sides =
            network.windows_in(link, &stages).iter().flat_map(|(window, _)| [window.start, window.end]);
        changes.extend(sides.filter(|stage| stages.contains(stage)));
    }
    for stage in changes {
        let (mut delay, mut loss) = (Decimal::ZERO, Decimal::ZERO);
        for &link in &links {
            let figures = network.figures(link, stage).ok_or_else(|| {
                let (link, event) =
                    (topology.link_name(link), problem.event_name(plan.order.events()[stage]));
                format!("takes link {link} outside its windows, after {event}")
            })?;
            (delay, loss) = (delay + figures.delay, loss + figures.loss);
        }
        if let Some(limit) = request.delay.filter(|limit| delay > *limit) {
            let [delay, limit] = [delay, limit].map(|seconds| problem.units().delay(seconds));
            return Err(format!("has a delay of {delay}, over the {limit} allowed"));
        } else if let Some(limit) = request.loss.filter(|limit| loss > *limit) {
            return Err(format!("has a loss of {loss}%, over the {limit}% allowed"));
        }
    }
    Ok(links)
}
