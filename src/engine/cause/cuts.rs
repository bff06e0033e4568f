//! Sets of links that flows cannot avoid, as supplies.

use std::collections::BTreeSet;

use gcdo_algorithms::grouping::distinct;
use petgraph::Direction::{Incoming, Outgoing};
use petgraph::graph::{DiGraph, EdgeIndex, NodeIndex};
use petgraph::visit::{Dfs, EdgeFiltered, EdgeRef, Walker};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Bottleneck;
use super::supplies::{Need, Source, Supply};
use crate::model::Arrow;
use crate::search::Query;
use crate::theories::network::closures::{Closure, When};
use crate::theories::network::paths::list_paths;
use crate::theories::network::topology::{Path, Request, Topology};

/// A flow's paths are listed if there are so few, and that takes so few steps.
const MOST_PATHS: usize = 24;
const LISTING_STEPS: usize = 400;
/// Of each kind, so many cuts are tried.
const MOST_CUTS: usize = 500;

type Cut = BTreeSet<EdgeIndex>;

/// Puts cuts to `test` until it finds something: single links, the links at a flow's ends, and least cuts.
pub(super) fn find<T>(
    query: &Query<'_>,
    stop: &dyn Fn() -> bool,
    test: impl Fn(Supply) -> Option<T>,
) -> Option<T> {
    let (topology, flows) = Topology::of(query.problem);
    let (graph, closures) = (&topology.graph, Closure::all(&topology, query.problem));
    let mut connected = Reach::new(&topology, Cut::new());
    let flows: Vec<(Request, Option<Vec<Path>>)> = (flows.into_iter().take_while(|_| !stop()))
        .filter(|flow| query.is_hard(flow.constraint) && flow.source != flow.target && connected.joins(flow))
        .map(|flow| {
            (flow, list_paths(&topology, &flow, MOST_PATHS, LISTING_STEPS).filter(|paths| !paths.is_empty()))
        })
        .collect();
    let pairs = distinct(flows.iter().map(|(flow, _)| (flow.source, flow.target)));
    let (sources, targets): (BTreeSet<_>, BTreeSet<_>) = pairs.iter().copied().unzip();
    let singles =
        graph.edge_indices().take(if flows.is_empty() { 0 } else { MOST_CUTS }).map(|link| [link].into());
    let ends = sources.iter().map(|node| (node, Outgoing)).chain(targets.iter().map(|node| (node, Incoming)));
    let at_ends = ends
        .take(MOST_CUTS)
        .map(|(&node, way)| graph.edges_directed(node, way).map(|link| link.id()).collect());
    let by_pair = pairs.iter().take(MOST_CUTS).map(|&(source, target)| (vec![source], vec![target]));
    let of_all =
        (sources.difference(&targets).copied().collect(), targets.difference(&sources).copied().collect());
    let least = [of_all]
        .into_iter()
        .chain(by_pair)
        .map(|(sources, targets)| least_cut(&topology, &sources, &targets));
    let mut seen = FxHashSet::from_iter([Cut::new()]);
    let cuts = singles
        .chain(at_ends)
        .chain(least)
        .take_while(|_| !stop())
        .filter(|cut: &Cut| seen.insert(cut.clone()));
    cuts.filter_map(|cut| test(supply(&topology, cut, &flows, &closures))).next()
}

fn supply(
    topology: &Topology,
    cut: Cut,
    flows: &[(Request, Option<Vec<Path>>)],
    closures: &[Closure],
) -> Supply {
    let arrow = |&link: &EdgeIndex| {
        let (from, to) = topology.ends(link);
        Arrow { from: topology.graph[from].to_string(), to: topology.graph[to].to_string(), both_ways: false }
    };
    let source = |&link: &EdgeIndex| Source {
        windows: (topology.windows(link).all().iter())
            .map(|(window, figures)| ([window.start(), window.end()], figures.bandwidth))
            .collect(),
        closures: (closures.iter().filter(|closure| closure.closes(topology, link)))
            .filter_map(|closure| match closure.when {
                When::Fixed(stretch) => Some(([stretch.start(), stretch.end()], closure.constraint)),
                When::During(_) => None,
            })
            .collect(),
    };
    let (of, sources) =
        (Bottleneck::Links(cut.iter().map(arrow).collect()), cut.iter().map(source).collect());
    let mut around = Reach::new(topology, cut);
    let crossing = flows.iter().filter(|(flow, paths)| match paths {
        Some(paths) => paths.iter().all(|path| path.iter().any(|link| around.cut.contains(link))),
        None => !around.joins(flow),
    });
    let needs =
        crossing.map(|(flow, _)| Need { owner: flow.constraint, task: flow.task, amount: flow.throughput });
    Supply { of, sources, needs: needs.collect() }
}

/// What can be reached without the links of a cut.
struct Reach<'a> {
    topology: &'a Topology,
    cut: Cut,
    from: FxHashMap<NodeIndex, FxHashSet<NodeIndex>>,
}

impl<'a> Reach<'a> {
    fn new(topology: &'a Topology, cut: Cut) -> Self {
        Self { topology, cut, from: FxHashMap::default() }
    }

    fn joins(&mut self, flow: &Request) -> bool {
        let open = &EdgeFiltered::from_fn(&self.topology.graph, |link| !self.cut.contains(&link.id()));
        let reached = || Dfs::new(open, flow.source).iter(open).collect();
        self.from.entry(flow.source).or_insert_with(reached).contains(&flow.target)
    }
}

/// The links of least bandwidth that part some nodes from some others.
fn least_cut(topology: &Topology, sources: &[NodeIndex], targets: &[NodeIndex]) -> Cut {
    let mut graph = topology.graph.map(|_, _| (), |_, link| link.bandwidth.billionths().unsigned_abs());
    let plenty = graph.edge_weights().sum::<u128>() + 1;
    let (spring, sink) = (graph.add_node(()), graph.add_node(()));
    graph.extend_with_edges(sources.iter().map(|&node| (spring, node, plenty)));
    graph.extend_with_edges(targets.iter().map(|&node| (node, sink, plenty)));
    let (_, carried) = petgraph::algo::dinics(&graph, spring, sink);
    let mut residual: DiGraph<(), ()> = graph.filter_map(|_, _| Some(()), |_, _| None);
    for (link, carried) in graph.edge_references().zip(carried) {
        residual.extend_with_edges((carried < *link.weight()).then_some((link.source(), link.target())));
        residual.extend_with_edges((carried > 0).then_some((link.target(), link.source())));
    }
    let near: FxHashSet<_> = Dfs::new(&residual, spring).iter(&residual).collect();
    let leaving = topology
        .graph
        .edge_references()
        .filter(|link| near.contains(&link.source()) && !near.contains(&link.target()));
    leaving.map(|link| link.id()).collect()
}
