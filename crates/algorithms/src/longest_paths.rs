//! Longest paths with detection of positive cycles: the earliest times of a temporal network.
//!
//! An edge `u → v` of weight `w` says `time(v) >= time(u) + w`, so a positive cycle here is the
//! negative cycle of the usual distance graph. The algorithm is Bellman-Ford with Tarjan's subtree
//! disassembly: when a node improves, its descendants in the path tree are stale and leave the
//! queue. That finds a cycle as soon as it closes, and solves chains in linear time.

use std::collections::VecDeque;

use petgraph::graph::{DiGraph, EdgeIndex, NodeIndex};
use petgraph::visit::{DfsPostOrder, EdgeFiltered, EdgeRef};

const SORTED_FROM: usize = 256;

/// Raises `values` to the least that satisfy every edge, or returns a positive cycle in path order.
pub fn raise<N, E>(
    graph: &DiGraph<N, E>,
    weight: impl Fn(&E) -> i128,
    values: &mut [i128],
) -> Result<(), Vec<EdgeIndex>> {
    let mut tree = PathTree::flat(values.len());
    let mut parents: Vec<Option<(EdgeIndex, usize)>> = vec![None; values.len()];
    let mut queue = first_pass(graph, &weight);
    let mut queued = vec![true; values.len()];
    while let Some(node) = queue.pop_front() {
        queued[node] = false;
        if !tree.contains(node) {
            continue;
        }
        for edge in graph.edges(NodeIndex::new(node)) {
            let (target, value) = (edge.target().index(), values[node] + weight(edge.weight()));
            if value <= values[target] {
                continue;
            }
            if tree.remove_subtree(target, node) {
                let mut cycle = vec![edge.id()];
                let mut walker = node;
                while let Some((edge, parent)) = parents[walker].filter(|_| walker != target) {
                    cycle.push(edge);
                    walker = parent;
                }
                cycle.reverse();
                return Err(cycle);
            }
            values[target] = value;
            parents[target] = Some((edge.id(), node));
            tree.attach(target, node);
            if !std::mem::replace(&mut queued[target], true) {
                queue.push_back(target);
            }
        }
    }
    Ok(())
}

/// The nodes, in a large graph along its edges that are not negative: one pass then settles a chain,
/// however its events were declared.
fn first_pass<N, E>(graph: &DiGraph<N, E>, weight: impl Fn(&E) -> i128) -> VecDeque<usize> {
    if graph.node_count() < SORTED_FROM {
        return (0..graph.node_count()).collect();
    }
    let forward = EdgeFiltered::from_fn(graph, |edge| weight(edge.weight()) >= 0);
    let (mut search, mut order) = (DfsPostOrder::empty(&forward), VecDeque::new());
    for start in graph.node_indices() {
        search.move_to(start);
        while let Some(node) = search.next(&forward) {
            order.push_front(node.index());
        }
    }
    order
}

/// A tree as a circular preorder list with depths. The last index is a root of depth 0.
struct PathTree {
    next: Vec<usize>,
    previous: Vec<usize>,
    /// 0 for a node outside the tree.
    depth: Vec<usize>,
}

impl PathTree {
    fn flat(count: usize) -> Self {
        Self {
            next: (1..=count).chain([0]).collect(),
            previous: [count].into_iter().chain(0..count).collect(),
            depth: (0..=count).map(|node| usize::from(node < count)).collect(),
        }
    }

    fn contains(&self, node: usize) -> bool {
        self.depth[node] > 0
    }

    /// Removes `top` and its descendants; true if `sought` was one of them.
    fn remove_subtree(&mut self, top: usize, sought: usize) -> bool {
        let depth = std::mem::take(&mut self.depth[top]);
        if depth > 0 {
            let mut after = self.next[top];
            while self.depth[after] > depth {
                self.depth[after] = 0;
                after = self.next[after];
            }
            self.link(self.previous[top], after);
        }
        !self.contains(sought)
    }

    fn attach(&mut self, child: usize, parent: usize) {
        self.depth[child] = self.depth[parent] + 1;
        self.link(child, self.next[parent]);
        self.link(parent, child);
    }

    fn link(&mut self, first: usize, second: usize) {
        self.next[first] = second;
        self.previous[second] = first;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn naive(edges: &[(u32, u32, i128)], mut values: Vec<i128>) -> Option<Vec<i128>> {
        for _ in 0..=values.len() {
            let before = values.clone();
            for &(from, to, weight) in edges {
                values[to as usize] = values[to as usize].max(values[from as usize] + weight);
            }
            if before == values {
                return Some(values);
            }
        }
        None
    }

    #[test]
    fn agrees_with_plain_bellman_ford() {
        let mut random = fastrand::Rng::with_seed(2);
        for round in 0..5000 {
            // Idle nodes make some graphs large enough to be sorted first.
            let nodes = if round % 10 == 0 { SORTED_FROM } else { 7 };
            let edges: Vec<_> = (0..random.usize(..16))
                .map(|_| (random.u32(..7), random.u32(..7), random.i128(-9..5)))
                .collect();
            let mut graph = DiGraph::<(), i128>::new();
            (0..nodes).for_each(|_| _ = graph.add_node(()));
            graph.extend_with_edges(&edges);
            let mut values: Vec<i128> = (0..nodes).map(|_| random.i128(0..4)).collect();
            let expected = naive(&edges, values.clone());
            match raise(&graph, |&weight| weight, &mut values) {
                Ok(()) => assert_eq!(Some(values), expected),
                Err(cycle) => {
                    assert!(cycle.iter().map(|&edge| graph[edge]).sum::<i128>() > 0);
                    let ends: Vec<_> =
                        cycle.iter().map(|&edge| graph.edge_endpoints(edge).unwrap()).collect();
                    assert!((0..ends.len()).all(|i| ends[i].1 == ends[(i + 1) % ends.len()].0));
                }
            }
        }
    }
}
