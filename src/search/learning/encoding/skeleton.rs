//! The hard, simple temporal constraints, solved in one batch before any variable exists.
//!
//! Events at a fixed distance from each other become one node. Adding the same edges one by one
//! would take quadratic time on a long chain.

use gcdo_algorithms::longest_paths;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::model::{Decimal, EventId, Gap, Precedence};
use crate::search::Scale;

/// Far below any time, and far from overflow.
const UNREACHED: i128 = -(1 << 100);

/// What holds in every plan.
#[derive(Default)]
pub struct HardFacts {
    pub gaps: Vec<Gap>,
    pub precedences: Vec<Precedence>,
    /// Only where every event counts for it.
    pub horizon: Option<Decimal>,
}

pub struct Skeleton {
    /// By event: its node, and its distance from that node's own event.
    pub places: Vec<(usize, i64)>,
    /// Each node holds its own event. An edge is a least distance.
    pub graph: DiGraph<EventId, i64>,
    pub earliest: Vec<i64>,
    /// The horizon where nothing bounds it.
    pub latest: Vec<i64>,
    /// By node: how far the events that follow from it reach beyond it.
    pub tails: Vec<i64>,
}

/// Union-find in which each event knows its distance from its parent. Union by size keeps paths short.
fn rigid_groups(events: usize, gaps: &[Gap], scale: &Scale) -> Vec<(usize, i128)> {
    let mut parents: Vec<(usize, i128)> = (0..events).map(|event| (event, 0)).collect();
    let mut sizes = vec![1usize; events];
    let find = |parents: &[(usize, i128)], mut event: usize| {
        let mut offset = 0;
        while parents[event].0 != event {
            offset += parents[event].1;
            event = parents[event].0;
        }
        (event, offset)
    };
    for gap in gaps.iter().filter(|gap| gap.low == gap.high) {
        let (Some(since), Some(distance)) = (gap.since, gap.low) else { continue };
        let ((first, first_offset), (second, second_offset)) =
            (find(&parents, since.index()), find(&parents, gap.to.index()));
        let apart = first_offset + distance.in_units(scale.tick) - second_offset;
        if first != second {
            let (root, child, offset) =
                if sizes[first] >= sizes[second] { (first, second, apart) } else { (second, first, -apart) };
            parents[child] = (root, offset);
            sizes[root] += sizes[child];
        }
    }
    (0..events).map(|event| find(&parents, event)).collect()
}

impl Skeleton {
    /// `None` if the facts contradict each other.
    pub fn new(events: usize, facts: &HardFacts, scale: &Scale) -> Option<Self> {
        let groups = rigid_groups(events, &facts.gaps, scale);
        let mut graph = DiGraph::new();
        let mut nodes = vec![0; events];
        for event in (0..events).filter(|&event| groups[event].0 == event) {
            nodes[event] = graph.add_node(EventId::new(event)).index();
        }
        // A path of equalities enters each event at most once, so the offsets are within the horizon.
        let places: Vec<(usize, i64)> =
            groups.iter().map(|&(root, offset)| (nodes[root], offset as i64)).collect();
        let count = graph.node_count();
        let (mut earliest, mut negated_latest, mut tails) =
            (vec![0; count], vec![UNREACHED; count], vec![0; count]);
        let mut bound = |event: EventId, low: Option<Decimal>, high: Option<Decimal>| {
            let (node, offset) = (places[event.index()].0, i128::from(places[event.index()].1));
            earliest[node] = earliest[node].max(low.map_or(0, |low| low.in_units(scale.tick)) - offset);
            negated_latest[node] =
                negated_latest[node].max(high.map_or(UNREACHED, |high| offset - high.in_units(scale.tick)));
            tails[node] = tails[node].max(offset);
        };
        (0..events).for_each(|event| bound(EventId::new(event), None, facts.horizon));
        let mut distances: Vec<(EventId, EventId, Decimal)> =
            facts.precedences.iter().map(|p| (p.before, p.after, Decimal::ZERO)).collect();
        for gap in &facts.gaps {
            let Some(since) = gap.since else {
                bound(gap.to, gap.low, gap.high);
                continue;
            };
            distances.extend(gap.low.map(|low| (since, gap.to, low)));
            distances.extend(gap.high.map(|high| (gap.to, since, -high)));
        }
        for (from, to, distance) in distances {
            let ((from, from_offset), (to, to_offset)) = (places[from.index()], places[to.index()]);
            let weight = distance.in_units(scale.tick) + i128::from(from_offset - to_offset);
            if weight > if from == to { 0 } else { i128::from(scale.horizon) } {
                return None;
            } else if from != to && weight >= -i128::from(scale.horizon) {
                graph.add_edge(NodeIndex::new(from), NodeIndex::new(to), weight as i64);
            }
        }
        let weight = |weight: &i64| i128::from(*weight);
        longest_paths::raise(&graph, weight, &mut earliest).ok()?;
        graph.reverse();
        longest_paths::raise(&graph, weight, &mut negated_latest).ok()?;
        longest_paths::raise(&graph, weight, &mut tails).ok()?;
        graph.reverse();
        let latest: Vec<i128> =
            negated_latest.iter().map(|negated| (-negated).min(scale.horizon.into())).collect();
        if earliest.iter().zip(&latest).any(|(earliest, latest)| earliest > latest) {
            return None;
        }
        let narrow = |values: Vec<i128>| {
            values.into_iter().map(|value| value.min(scale.horizon.into()) as i64).collect()
        };
        Some(Self { places, graph, earliest: narrow(earliest), latest: narrow(latest), tails: narrow(tails) })
    }
}
