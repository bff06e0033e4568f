//! The cheapest paths for many starts at once.
//!
//! This is A* in which a label carries the set of starts at which all its links have room. A label keeps
//! only the starts that no cheaper one has brought to its node with as little delay and loss.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use petgraph::Direction::Incoming;
use petgraph::graph::EdgeIndex;
use petgraph::visit::{EdgeRef, Reversed};

use super::links::Links;
use crate::model::Decimal;
use crate::theories::network::topology::{Request, Topology};

/// The most distances to targets that are remembered.
const MOST_DISTANCES: usize = 1 << 23;
/// A search gives up at this many labels for each link.
const LABELS_A_LINK: usize = 16;
const NONE: u32 = u32::MAX;

/// What a link offers one search.
#[derive(Clone, Copy, Default)]
pub(super) struct Passage {
    pub starts: u128,
    /// No less than the link's toll.
    pub price: f64,
    /// The delay and the loss in billionths; 0 where the flow has no limit on it.
    pub wear: [i64; 2],
}

#[derive(Clone, Copy)]
struct Label {
    so_far: Passage,
    node: u32,
    link: u32,
    parent: u32,
    /// The label that was settled at the same node before.
    earlier: u32,
}

#[derive(Default)]
pub(super) struct Search {
    /// By node: its links out, each with the node that it leads to.
    exits: Vec<Vec<(u32, u32)>>,
    /// By target, once it has been one, and by node: the least tolls on the way.
    distances: Vec<Vec<f32>>,
    remembered: usize,
    /// By link and by node, each with the number of the search that it is from.
    passages: Vec<(u64, Passage)>,
    settled: Vec<(u64, u32)>,
    searches: u64,
    labels: Vec<Label>,
    open: BinaryHeap<Reverse<(u32, u32)>>,
    pub effort: u64,
}

pub(super) fn billionths(figure: Decimal) -> i64 {
    figure.billionths().min(i128::from(i64::MAX)) as i64
}

impl Search {
    pub fn new(topology: &Topology) -> Self {
        let graph = &topology.graph;
        let exits = |node| {
            graph.edges(node).map(|link| (link.id().index() as u32, link.target().index() as u32)).collect()
        };
        Self {
            exits: graph.node_indices().map(exits).collect(),
            distances: vec![Vec::new(); graph.node_count()],
            passages: vec![Default::default(); graph.edge_count()],
            settled: vec![(0, NONE); graph.node_count()],
            ..Self::default()
        }
    }

    /// Makes sure that the distances to a flow's target are known, if there is room for them.
    pub fn aim(&mut self, topology: &Topology, links: &Links, request: &Request) {
        let (graph, distances) = (&topology.graph, &mut self.distances[request.target.index()]);
        if distances.is_empty() && self.remembered < MOST_DISTANCES {
            let found = petgraph::algo::dijkstra(Reversed(graph), request.target, None, |link| {
                links.all[link.id().index()].toll
            });
            distances.extend(
                graph.node_indices().map(|node| found.get(&node).map_or(f32::INFINITY, |toll| *toll as f32)),
            );
            self.remembered += distances.len();
            self.effort += 100 * graph.edge_count() as u64;
        }
    }

    /// Calls `found` with ever dearer paths, each for starts that none before had, while it returns true.
    /// `pass` is asked once about each link that is looked at.
    pub fn run(
        &mut self,
        topology: &Topology,
        request: &Request,
        mut starts: u128,
        mut pass: impl FnMut(usize) -> Passage,
        mut found: impl FnMut(Passage, &mut dyn Iterator<Item = EdgeIndex>) -> bool,
    ) {
        let Self { exits, distances, passages, settled, searches, labels, open, effort, .. } = self;
        *searches += 1;
        let mut passage = |link: usize| {
            if passages[link].0 != *searches {
                let is_admitted = topology.admits(request, EdgeIndex::new(link));
                passages[link] = (*searches, if is_admitted { pass(link) } else { Passage::default() });
            }
            passages[link].1
        };
        // Where the way into the target is barred, the whole network would be searched in vain.
        if request.source != request.target {
            let mut entries = topology.graph.edges_directed(request.target, Incoming);
            let mut entering = 0;
            while starts & !entering != 0
                && let Some(link) = entries.next()
            {
                entering |= passage(link.id().index()).starts;
            }
            starts &= entering;
        }
        let limits = [request.delay, request.loss].map(|limit| limit.map_or(i64::MAX, billionths));
        let (distances, most) =
            (&distances[request.target.index()], 64 + LABELS_A_LINK * topology.graph.edge_count());
        let (so_far, node) = (Passage { starts, ..Passage::default() }, request.source.index() as u32);
        labels.clear();
        labels.push(Label { so_far, node, link: NONE, parent: NONE, earlier: NONE });
        open.clear();
        open.push(Reverse((0, 0)));
        while let Some(Reverse((_, index))) = open.pop().filter(|_| starts != 0 && labels.len() < most) {
            let last_at = |settled: &[(u64, u32)], node: u32| {
                Some(settled[node as usize]).filter(|at| at.0 == *searches).map_or(NONE, |at| at.1)
            };
            let Label { mut so_far, node, .. } = labels[index as usize];
            let earlier = last_at(settled, node);
            so_far.starts = starts & undominated(labels, earlier, &so_far);
            *effort += 25;
            if so_far.starts == 0 {
                continue;
            }
            (labels[index as usize].so_far, labels[index as usize].earlier) = (so_far, earlier);
            settled[node as usize] = (*searches, index);
            if node as usize == request.target.index() {
                let back = std::iter::successors(Some(&labels[index as usize]), |label| {
                    labels.get(label.parent as usize)
                });
                if !found(
                    so_far,
                    &mut back
                        .filter(|label| label.link != NONE)
                        .map(|label| EdgeIndex::new(label.link as usize)),
                ) {
                    return;
                }
                starts &= !so_far.starts;
                continue;
            }
            for &(link, node) in &exits[node as usize] {
                let (left, new) = (
                    distances.get(node as usize).copied().unwrap_or(0.0),
                    undominated(labels, last_at(settled, node), &so_far),
                );
                *effort += 8;
                if new == 0 || left.is_infinite() {
                    continue;
                }
                let step = passage(link as usize);
                let wear = [0, 1].map(|figure| so_far.wear[figure].saturating_add(step.wear[figure]));
                let so_far = Passage { starts: new & step.starts, price: so_far.price + step.price, wear };
                if so_far.starts != 0 && wear[0] <= limits[0] && wear[1] <= limits[1] {
                    // The bits of floats that are not negative are in the order of their values.
                    open.push(Reverse(((so_far.price as f32 + left).to_bits(), labels.len() as u32)));
                    labels.push(Label { so_far, node, link, parent: index, earlier: NONE });
                }
            }
        }
    }
}

/// The starts of a passage that the labels from `last` back do not have with as little wear.
fn undominated(labels: &[Label], last: u32, passage: &Passage) -> u128 {
    let settled =
        std::iter::successors(labels.get(last as usize), |label| labels.get(label.earlier as usize));
    let no_worse = settled
        .map(|label| &label.so_far)
        .filter(|other| other.wear[0] <= passage.wear[0] && other.wear[1] <= passage.wear[1]);
    no_worse.fold(passage.starts, |starts, other| starts & !other.starts)
}
