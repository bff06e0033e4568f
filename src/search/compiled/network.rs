//! The simple temporal network of what holds in every plan, solved in one batch.
//!
//! Events at a fixed distance from each other become one node. Adding the same edges to the prover one by one
//! would take quadratic time on a long chain.

use gcdo_algorithms::longest_paths;
use petgraph::graph::{DiGraph, NodeIndex};

use super::{Lag, Times};
use crate::model::{EventId, Problem};

/// Far below any time, and far from overflow.
const UNREACHED: i128 = -(1 << 100);

pub struct Network {
    /// By event: its node, and its distance from that node's own event.
    pub places: Vec<(usize, i64)>,
    /// Each node holds its own event. An edge is a least distance.
    pub graph: DiGraph<EventId, i64>,
    /// By node. The latest time is the horizon where nothing bounds it.
    pub earliest: Vec<i64>,
    pub latest: Vec<i64>,
    /// By node: how far the events that follow from it reach beyond it.
    pub tails: Vec<i64>,
}

/// For each item, the root of its group and its distance from that, given (first, second, distance) triples.
/// Union by size keeps paths short.
pub(super) fn rigid_groups(
    count: usize,
    pairs: impl Iterator<Item = (usize, usize, i64)>,
) -> Vec<(usize, i128)> {
    let mut parents: Vec<(usize, i128)> = (0..count).map(|item| (item, 0)).collect();
    let mut sizes = vec![1usize; count];
    let find = |parents: &[(usize, i128)], mut item: usize| {
        let mut offset = 0;
        while parents[item].0 != item {
            offset += parents[item].1;
            item = parents[item].0;
        }
        (item, offset)
    };
    for (first, second, distance) in pairs {
        let ((first, first_offset), (second, second_offset)) =
            (find(&parents, first), find(&parents, second));
        let apart = first_offset + i128::from(distance) - second_offset;
        if first != second {
            let (root, child, offset) =
                if sizes[first] >= sizes[second] { (first, second, apart) } else { (second, first, -apart) };
            parents[child] = (root, offset);
            sizes[root] += sizes[child];
        }
    }
    (0..count).map(|item| find(&parents, item)).collect()
}

impl Network {
    /// `None` if the firm limits contradict each other.
    pub(super) fn new(problem: &Problem, times: &Times, horizon: i64) -> Option<Self> {
        let exact = times.firm.iter().filter(|distance| distance.low == distance.high);
        let pairs = exact.filter_map(|each| Some((each.since?.index(), each.to.index(), each.low?)));
        let groups = rigid_groups(problem.events().len(), pairs);
        let (mut graph, mut nodes) = (DiGraph::new(), vec![0; groups.len()]);
        for event in problem.events().filter(|event| groups[event.index()].0 == event.index()) {
            nodes[event.index()] = graph.add_node(event).index();
        }
        // A path of equalities enters each event at most once, so the offsets are within the horizon.
        let places: Vec<(usize, i64)> =
            groups.iter().map(|&(root, offset)| (nodes[root], offset as i64)).collect();

        let count = graph.node_count();
        let (mut earliest, mut negated_latest, mut tails) =
            (vec![0; count], vec![UNREACHED; count], vec![0; count]);
        let place = |event: EventId| (places[event.index()].0, i128::from(places[event.index()].1));
        for (node, offset) in problem.events().map(place) {
            (earliest[node], tails[node]) = (earliest[node].max(-offset), tails[node].max(offset));
        }
        let counted = problem
            .events()
            .filter(|&event| problem.moment_time(event).is_none() && problem.optional_task(event).is_none());
        let due =
            counted.filter_map(|event| Some(Lag { from: Some(event), to: None, least: -times.deadline? }));
        let firm = times.firm.iter().flat_map(|distance| distance.lags());
        for Lag { from, to, least } in
            times.precedences.iter().map(|&each| Lag::of(each)).chain(firm).chain(due)
        {
            let (from, to) = (from.map(place), to.map(place));
            let weight = i128::from(least) + from.map_or(0, |from| from.1) - to.map_or(0, |to| to.1);
            match (from.map(|from| from.0), to.map(|to| to.0)) {
                (None, Some(to)) => earliest[to] = earliest[to].max(weight),
                (Some(from), None) => negated_latest[from] = negated_latest[from].max(weight),
                (from, to) if weight > if from == to { 0 } else { horizon.into() } => return None,
                (Some(from), Some(to)) if from != to && weight >= (-horizon).into() => {
                    graph.add_edge(NodeIndex::new(from), NodeIndex::new(to), weight as i64);
                }
                _ => {}
            }
        }

        let weight = |weight: &i64| i128::from(*weight);
        longest_paths::raise(&graph, weight, &mut earliest).ok()?;
        graph.reverse();
        longest_paths::raise(&graph, weight, &mut negated_latest).ok()?;
        longest_paths::raise(&graph, weight, &mut tails).ok()?;
        graph.reverse();
        let latest: Vec<i128> = negated_latest.iter().map(|negated| (-negated).min(horizon.into())).collect();
        if earliest.iter().zip(&latest).any(|(earliest, latest)| earliest > latest) {
            return None;
        }
        let narrow =
            |values: Vec<i128>| values.into_iter().map(|value| value.min(horizon.into()) as i64).collect();
        Some(Self { places, graph, earliest: narrow(earliest), latest: narrow(latest), tails: narrow(tails) })
    }

    /// The earliest and the latest time of an event.
    pub fn window(&self, event: EventId) -> (i64, i64) {
        let (node, offset) = self.places[event.index()];
        (self.earliest[node] + offset, self.latest[node] + offset)
    }

    /// How long a plan goes on after an event that it has, at least.
    pub fn tail(&self, event: EventId) -> i64 {
        let (node, offset) = self.places[event.index()];
        (self.tails[node] - offset).max(0)
    }
}
