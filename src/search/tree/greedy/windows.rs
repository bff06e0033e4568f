//! The earliest and latest time of each event, under the posted gaps that leave no choice.
//!
//! The windows are tight, so an event may be fixed anywhere in its own, and all others keep some room.

use std::collections::VecDeque;
use std::sync::Arc;

use gcdo_algorithms::longest_paths;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;

use crate::model::{ConstraintId, Decimal, EventId, Gap, Precedence};
use crate::theory::Posted;

/// Later than any plan, and far from overflow.
const NEVER: i128 = 1 << 110;

#[derive(Clone)]
pub(super) struct Windows {
    /// The least distances, and the same with each edge turned round.
    graphs: Arc<[DiGraph<(), i128>; 2]>,
    /// The earliest times, and the latest negated, so that both only rise.
    sides: [Vec<i128>; 2],
}

/// The precedences that the counted constraints ask for outright.
pub(super) fn precedences(facts: &[Posted], counts: impl Fn(ConstraintId) -> bool) -> Vec<Precedence> {
    let bounds = facts.iter().flat_map(|posted| &posted.bounds);
    let required = bounds.filter_map(|bound| match (bound.precedences(), bound.constraints()) {
        ([ruled_out], &[id]) if counts(id) => Some(ruled_out.reversed()),
        _ => None,
    });
    required.collect()
}

impl Windows {
    /// `None` if the counted constraints contradict each other.
    pub fn new(events: usize, facts: &[Posted], counts: impl Fn(ConstraintId) -> bool) -> Option<Self> {
        let horizons = facts.iter().flat_map(|posted| &posted.horizons).filter(|(id, _)| counts(*id));
        let horizon = horizons.map(|(_, limit)| limit.billionths()).min().unwrap_or(NEVER);
        let mut sides = [vec![0; events], vec![-horizon; events]];
        let mut graph = DiGraph::new();
        let nodes: Vec<NodeIndex> = (0..events).map(|_| graph.add_node(())).collect();
        let gaps = facts.iter().flat_map(|posted| {
            let single = posted.disjunctions.iter().filter(|(id, gaps)| gaps.len() == 1 && counts(*id));
            single.map(|(_, gaps)| posted.gaps[gaps.start])
        });
        let ordered =
            precedences(facts, &counts).into_iter().map(|p| Gap::between(p.before, p.after).at_least(0));
        for gap in gaps.chain(ordered) {
            let to = gap.to.index();
            for (side, distance) in [gap.low, gap.high.map(|high| -high)].into_iter().enumerate() {
                let Some(distance) = distance.map(Decimal::billionths) else { continue };
                match gap.since.map(|since| [nodes[since.index()], nodes[to]]) {
                    Some(ends) => _ = graph.add_edge(ends[side], ends[1 - side], distance),
                    None => sides[side][to] = sides[side][to].max(distance),
                }
            }
        }
        let mut graphs = [graph.clone(), graph];
        graphs[1].reverse();
        for (graph, side) in graphs.iter().zip(&mut sides) {
            longest_paths::raise(graph, |distance| *distance, side).ok()?;
        }
        let has_room = sides[0].iter().zip(&sides[1]).all(|(earliest, negated)| earliest + negated <= 0);
        has_room.then(|| Self { graphs: Arc::new(graphs), sides })
    }

    pub fn earliest(&self, event: EventId) -> Decimal {
        Decimal::from_billionths(self.sides[0][event.index()])
    }

    pub fn latest(&self, event: EventId) -> Decimal {
        Decimal::from_billionths(-self.sides[1][event.index()])
    }

    /// Fixes the event as near to `time` as its window allows.
    pub fn fix(&mut self, event: EventId, time: Decimal) {
        let time = time.max(self.earliest(event)).min(self.latest(event)).billionths();
        for ((graph, values), value) in self.graphs.iter().zip(&mut self.sides).zip([time, -time]) {
            values[event.index()] = value;
            let mut queue = VecDeque::from([NodeIndex::new(event.index())]);
            while let Some(node) = queue.pop_front() {
                for edge in graph.edges(node) {
                    let value = values[node.index()] + edge.weight();
                    if value > values[edge.target().index()] {
                        values[edge.target().index()] = value;
                        queue.push_back(edge.target());
                    }
                }
            }
        }
    }
}
