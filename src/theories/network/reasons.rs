//! Why flows do not fit, in the user's terms.

use gcdo_algorithms::grouping::distinct;
use petgraph::Direction;
use petgraph::algo::dijkstra;
use petgraph::graph::EdgeIndex;
use petgraph::visit::EdgeFiltered;

use super::Network;
use super::clashes::Clash;
use super::closures::When;
use super::cuts::must_cross;
use super::paths::{Routable, at_best, patience, search_path};
use super::scenes::{Scene, Shortfall};
use super::topology::{LinkFigures, Request, Topology};
use super::windows::Stretch;
use crate::model::{Decimal, Problem, Units};
use crate::theories::list_names;

/// A reason lists no more links, and no more stages, than this.
const SHOWN: usize = 3;
/// On a longer one, no pair of links is picked out.
const LONGEST_PATH_SHOWN: usize = 20;

impl Network {
    /// Why a flow cannot be kept even by itself; `None` if it can, or if that takes long to decide.
    pub(super) fn never_fits(&self, flow: usize, problem: &Problem) -> Option<String> {
        let request = &self.flows[flow].request;
        let is_in_doubt = !self.flows[flow].has_known_path();
        let reason = is_in_doubt.then(|| no_route(&self.topology, request, problem.units())).flatten();
        if reason.is_some() || self.topology.timed_links().is_empty() {
            return reason;
        }
        let stop = patience(100_000);
        if *self.blackouts(flow, &stop).ok()? == [Stretch::ALWAYS] {
            return Some(never_in_view(&self.topology, request, problem.units()));
        }
        let longest = self.longest_view(flow, &stop).ok()?;
        (longest < problem.task(request.task).shortest).then(|| self.too_brief(request, longest, problem))
    }

    fn too_brief(&self, request: &Request, longest: Decimal, problem: &Problem) -> String {
        let (source, target) = (&self.topology.graph[request.source], &self.topology.graph[request.target]);
        let (task, needed) = (problem.task_name(request.task), problem.task(request.task).shortest);
        let how = if request.fixed { "on one route " } else { "" };
        let [longest, needed] = [longest, needed].map(|time| problem.units().span(time));
        format!("{target} is in view of {source} {how}for {longest} at most, and {task} needs {needed}")
    }

    pub(super) fn describe(&self, clash: &Clash, problem: &Problem) -> String {
        let flows = distinct(clash.scenes.iter().flat_map(|scene| scene.flows.clone()));
        if let Some(reason) = flows.iter().take(SHOWN).find_map(|&flow| self.never_fits(flow, problem)) {
            return reason;
        }
        let (request, mut scenes) =
            (&self.flows[flows[0]].request, clash.scenes.iter().zip(&clash.stretches));
        if let Some(longest) = clash.outlasted {
            return format!(
                "{}, {}",
                clash.stretches[0].in_words(problem.units()),
                self.too_brief(request, longest, problem)
            );
        } else if let ([scene], [stretch]) = (&clash.scenes[..], &clash.stretches[..]) {
            return self.setting(scene, *stretch, problem).map_or_else(String::new, |setting| setting + ", ")
                + &self.no_room(scene, problem);
        }
        let beside = |(scene, stretch): (&Scene, &Stretch)| {
            let others = scene.flows.iter().copied().filter(|&flow| !self.flows[flow].request.fixed);
            let others = self.names(
                if others.clone().next().is_some() { others.collect() } else { scene.flows.clone() },
                problem,
            );
            match (self.setting(scene, *stretch, problem), flows.len()) {
                (Some(setting), 1) => setting,
                (Some(setting), _) => format!("for {others} {setting}"),
                (None, _) => format!("for {others}"),
            }
        };
        let mut stages: Vec<String> = scenes.by_ref().take(SHOWN).map(beside).collect();
        stages.extend((scenes.len() > 0).then(|| format!("in {} more stages", scenes.len())));
        let fixed = flows.iter().copied().filter(|&flow| self.flows[flow].request.fixed);
        let verb = if flows.len() == 1 { "works" } else { "leaves room" };
        format!(
            "no fixed route of {} {verb} {}",
            self.names(fixed.collect(), problem),
            stages.join(", and also ")
        )
    }

    fn names(&self, flows: Vec<usize>, problem: &Problem) -> String {
        let owners =
            distinct(flows.into_iter().map(|flow| problem.whole(self.flows[flow].request.constraint)));
        list_names(problem, &owners)
    }

    /// "from 1h to 2h, while fix closes a -> b"; `None` if the links are at their best.
    fn setting(&self, scene: &Scene, mut stretch: Stretch, problem: &Problem) -> Option<String> {
        let mut closures: Vec<(usize, &Shortfall)> =
            scene.shortfalls.iter().filter_map(|each| Some((each.closure?, each))).collect();
        for &(closure, _) in &closures {
            if let When::Fixed(closed) = self.closures[closure].when {
                stretch = stretch.meet(closed);
            }
        }
        closures.truncate(SHOWN);
        let closes = |(closure, each): (usize, &Shortfall)| {
            let name = problem.constraint(self.closures[closure].constraint).name();
            format!("{name} closes {}", self.topology.link_name(each.link))
        };
        let closes = closures.into_iter().map(closes).collect::<Vec<_>>().join(" and ");
        match (stretch, closes.is_empty()) {
            (Stretch::ALWAYS, true) => None,
            (Stretch::ALWAYS, false) => Some(format!("while {closes}")),
            (_, true) => Some(stretch.in_words(problem.units())),
            (_, false) => Some(format!("{}, while {closes}", stretch.in_words(problem.units()))),
        }
    }

    /// Why the flows of a scene cannot be routed together.
    fn no_room(&self, scene: &Scene, problem: &Problem) -> String {
        let flows: Vec<&Routable> = scene.flows.iter().map(|&flow| &self.flows[flow]).collect();
        let who = self.names(scene.flows.clone(), problem);
        if let [flow] = flows[..] {
            return format!(
                "there is no {} that meets the needs of {who}",
                route(&self.topology, &flow.request)
            );
        }
        let mut figures: Vec<LinkFigures> = self.topology.graph.edge_weights().copied().collect();
        scene.shortfalls.iter().for_each(|each| figures[each.link.index()] = each.figures);
        bottleneck(&self.topology, &figures, &flows, &who, problem.units())
    }
}

fn route(topology: &Topology, request: &Request) -> String {
    format!("route from {} to {}", topology.graph[request.source], topology.graph[request.target])
}

/// For a flow that has a route while all links are up, and at no time.
fn never_in_view(topology: &Topology, request: &Request, units: Units) -> String {
    let contacts = |link: EdgeIndex| {
        let windows = topology.windows(link).all().iter();
        windows.filter(|(_, figures)| figures.bandwidth >= request.throughput).map(|(window, _)| *window)
    };
    let never_meet = |&(one, other): &(EdgeIndex, EdgeIndex)| {
        let mut shared = contacts(one).flat_map(|contact| topology.windows(other).during(contact));
        shared.all(|(_, figures)| figures.bandwidth < request.throughput)
    };
    let path = search_path(topology, request, &at_best(topology), |_| true, &patience(100));
    let links = path.ok().flatten().filter(|path| path.len() <= LONGEST_PATH_SHOWN).unwrap_or_default();
    let mut pairs = (0..links.len()).flat_map(|later| (0..later).map(move |first| (first, later)));
    let apart = pairs.find_map(|(first, later)| Some((links[first], links[later])).filter(never_meet));
    let describe = |link: EdgeIndex| {
        let (name, mut contacts) = (topology.link_name(link), contacts(link));
        match (contacts.next(), contacts.count()) {
            (Some(first), 0) => format!("{name} is up {}", first.in_words(units)),
            (_, others) => format!("{name} has {} contacts", others + 1),
        }
    };
    let route = route(topology, request);
    match apart {
        Some((one, other)) => format!(
            "no {route} that meets its needs is ever up all at once; on one, the contacts never overlap: {}, and {}",
            describe(one),
            describe(other)
        ),
        None => format!("the windows never leave a {route} that meets its needs"),
    }
}

/// Which limit leaves a flow without a route even on an empty network; `None` if it has a route, or
/// if that takes long to decide.
fn no_route(topology: &Topology, request: &Request, units: Units) -> Option<String> {
    if !matches!(search_path(topology, request, &at_best(topology), |_| true, &patience(100)), Ok(None)) {
        return None;
    }
    let graph = &topology.graph;
    let ends = [request.source, request.target];
    if let Some(&node) = ends.iter().find(|&&node| graph.neighbors_undirected(node).next().is_none()) {
        return Some(format!("no link touches node {}", graph[node]));
    }
    let route = route(topology, request);
    let least = |throughput: Decimal, figure: fn(&LinkFigures) -> Decimal| {
        let wide = EdgeFiltered::from_fn(graph, |link| link.weight().bandwidth >= throughput);
        dijkstra(&wide, request.source, None, |link| figure(link.weight())).get(&request.target).copied()
    };
    let Some((delay, loss)) =
        least(request.throughput, |l| l.delay).zip(least(request.throughput, |l| l.loss))
    else {
        return Some(match least(Decimal::ZERO, |link| link.delay) {
            Some(_) => {
                format!(
                    "no {route} has the bandwidth for a throughput of {}",
                    units.bandwidth(request.throughput)
                )
            }
            None => format!("there is no {route}"),
        });
    };
    Some(match (request.delay, request.loss) {
        (Some(limit), _) if delay > limit => {
            let [delay, limit] = [delay, limit].map(|seconds| units.delay(seconds));
            format!(
                "the fastest {route} with enough bandwidth has a delay of {delay}, over the {limit} allowed"
            )
        }
        (_, Some(limit)) if loss > limit => {
            format!("the best {route} with enough bandwidth has a loss of {loss}%, over the {limit}% allowed")
        }
        _ => format!("no {route} meets both the delay limit and the loss limit"),
    })
}

/// Why flows that overlap cannot be routed together; `who` names them.
fn bottleneck(
    topology: &Topology,
    figures: &[LinkFigures],
    flows: &[&Routable],
    who: &str,
    units: Units,
) -> String {
    let needed: Decimal = flows.iter().map(|flow| flow.request.throughput).sum();
    let need = format!("{who} overlap and need {}", units.bandwidth(needed));
    for (direction, verb) in [(Direction::Outgoing, "send"), (Direction::Incoming, "receive")] {
        if let Some(node) = flows.first().and_then(|flow| flow.request.end(direction))
            && flows.iter().all(|flow| flow.request.end(direction) == Some(node))
            && topology.node_capacity(node, direction, figures) < needed
        {
            let capacity = units.bandwidth(topology.node_capacity(node, direction, figures));
            return format!("{need} where {} can {verb} {capacity}", topology.graph[node]);
        }
    }
    let bottleneck = topology.graph.edge_indices().find(|&link| {
        figures[link.index()].bandwidth < needed
            && flows.iter().all(|flow| must_cross(topology, flow, &[link]))
    });
    match bottleneck {
        Some(link) => {
            let (name, bandwidth) =
                (topology.link_name(link), units.bandwidth(figures[link.index()].bandwidth));
            format!("{need} on link {name}, which they cannot avoid and which carries {bandwidth}")
        }
        None => format!("{need}, and every choice of routes within their limits overloads a link"),
    }
}
