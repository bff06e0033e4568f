//! The links as pools and the paths as ways, for the bound from prices.
//!
//! It relaxes: every link is at its best, a fixed route may change, and a flow with too many paths to list
//! has no limit on its delay or loss.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use gcdo_algorithms::grouping::grouped;
use petgraph::graph::NodeIndex;
use petgraph::visit::EdgeRef;

use super::topology::{Path, Request};
use super::{Network, cuts};
use crate::model::{Decimal, Problem};
use crate::theory::{Capacity, Demand, Market};

/// The links that are wide enough for some flows, and where those start. They share one tree of paths.
type Root = (Decimal, NodeIndex);

enum Ways {
    Listed(Vec<Path>),
    Any(Root, NodeIndex),
}

#[derive(Clone, Copy)]
struct Exit {
    link: usize,
    target: usize,
    bandwidth: Decimal,
}

#[derive(Clone, Copy)]
struct Label {
    /// The price and then the hops, in one number.
    distance: u128,
    /// The last link and the node before it.
    via: Option<(usize, usize)>,
}

pub(super) struct LinkMarket {
    pools: Vec<Capacity>,
    demands: Vec<Demand>,
    /// By kind.
    ways: Vec<Ways>,
    /// By node.
    exits: Vec<Vec<Exit>>,
    prices: Vec<u64>,
    /// Dijkstra's search from this root, as far as it has been needed.
    root: Option<Root>,
    labels: Vec<Label>,
    frontier: BinaryHeap<Reverse<(u128, usize)>>,
}

impl LinkMarket {
    pub fn new(network: &Network, problem: &Problem) -> Self {
        let (topology, graph) = (&network.topology, &network.topology.graph);
        let mut kinds = Vec::new();
        for (index, flow) in network.flows.iter().enumerate() {
            let Request { constraint, source, target, throughput, delay, loss, lane, .. } = flow.request;
            if let Some(width) = topology.bandwidth_for(throughput).filter(|_| problem.is_live(constraint)) {
                kinds.push((((width, source), target, delay, loss, lane), index));
            }
        }
        let (mut demands, mut ways) = (Vec::new(), Vec::new());
        for ((root, target, delay, loss, lane), flows) in grouped(kinds) {
            demands
                .extend(flows.iter().map(|&flow| network.flows[flow].request.demand().of_kind(ways.len())));
            let listed = (delay.or(loss).is_some() || lane.is_some())
                .then(|| network.flows[flows[0]].listed(topology))
                .flatten();
            ways.push(listed.map_or(Ways::Any(root, target), |paths| Ways::Listed(paths.to_vec())));
        }
        let pool =
            |link| cuts::capacity_over_time(topology, &[link], &network.closures, Vec::new(), Decimal::MAX);
        let exits = |node| {
            let links = graph.edges(node);
            links.map(|e| Exit {
                link: e.id().index(),
                target: e.target().index(),
                bandwidth: e.weight().bandwidth,
            })
        };
        Self {
            pools: graph.edge_indices().map(pool).collect(),
            exits: graph.node_indices().map(|node| exits(node).collect()).collect(),
            demands,
            ways,
            prices: Vec::new(),
            root: None,
            labels: Vec::new(),
            frontier: BinaryHeap::new(),
        }
    }

    /// Grows the tree until the target's label is final. Returns the steps that this took.
    fn search(&mut self, root: Root, target: usize) -> u64 {
        let mut steps = 0;
        if self.root.replace(root) != Some(root) {
            self.labels.clear();
            self.labels.resize(self.exits.len(), Label { distance: u128::MAX, via: None });
            self.labels[root.1.index()].distance = 0;
            self.frontier.clear();
            self.frontier.push(Reverse((0, root.1.index())));
            steps += self.exits.len();
        }
        while let Some(&Reverse((distance, node))) = self.frontier.peek()
            && distance < self.labels[target].distance
        {
            self.frontier.pop();
            steps += 8;
            if distance > self.labels[node].distance {
                continue;
            }
            for exit in &self.exits[node] {
                let distance = distance + (u128::from(self.prices[exit.link]) << 32) + 1;
                if distance < self.labels[exit.target].distance && exit.bandwidth >= root.0 {
                    self.labels[exit.target] = Label { distance, via: Some((exit.link, node)) };
                    self.frontier.push(Reverse((distance, exit.target)));
                }
            }
            steps += 3 * self.exits[node].len();
        }
        steps as u64
    }
}

impl Market for LinkMarket {
    fn pools(&self) -> Vec<Capacity> {
        self.pools.clone()
    }

    fn demands(&self) -> Vec<Demand> {
        self.demands.clone()
    }

    fn set_prices(&mut self, prices: &[u64]) {
        prices.clone_into(&mut self.prices);
        self.root = None;
    }

    fn cheapest_way(&mut self, kind: usize, way: &mut Vec<usize>) -> u64 {
        match &self.ways[kind] {
            Ways::Listed(paths) => {
                let price = |path: &&Path| path.iter().map(|link| self.prices[link.index()]).sum::<u64>();
                way.extend(
                    paths.iter().min_by_key(price).into_iter().flat_map(|p| p.iter().map(|l| l.index())),
                );
                4 * paths.len() as u64
            }
            &Ways::Any(root, target) => {
                let steps = self.search(root, target.index());
                let back = std::iter::successors(self.labels[target.index()].via, |&(_, node)| {
                    self.labels[node].via
                });
                way.extend(back.map(|(link, _)| link));
                steps
            }
        }
    }
}
