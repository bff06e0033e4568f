//! A disjunctive graph with an order on each machine, and its longest paths.
//!
//! A topological order is kept across moves, so a move recomputes only the heads after it and the
//! tails before it.

use petgraph::graph::DiGraph;
use petgraph::visit::EdgeRef;

/// Nodes at their starts. A node on no machine has no duration.
pub struct Shop {
    /// The arcs are least distances between starts, and form no cycle.
    pub graph: DiGraph<Operation, i64>,
    pub machines: Vec<Vec<usize>>,
}

impl Shop {
    /// The longest that any one machine takes, from its first release to its shortest tail.
    pub fn busiest_machine(&self) -> i64 {
        let busy = |machine: &Vec<usize>| {
            let operations = machine.iter().map(|&node| self.graph[petgraph::graph::NodeIndex::new(node)]);
            let after = operations.clone().map(|operation| operation.tail - operation.duration).min()?;
            Some(
                operations.clone().map(|operation| operation.release).min()?
                    + operations.map(|operation| operation.duration).sum::<i64>()
                    + after,
            )
        };
        self.machines.iter().filter_map(busy).max().unwrap_or(0)
    }
}

#[derive(Clone, Copy, Default)]
pub struct Operation {
    pub release: i64,
    pub duration: i64,
    /// The least distance from its start to the end of the plan.
    pub tail: i64,
}

pub const NONE: usize = usize::MAX;

/// The graph seen forwards, where values are heads, or backwards, where they are tails.
#[derive(Clone)]
pub struct Side {
    /// Each node's range in `arcs`, which lead to it.
    ranges: Vec<(u32, u32)>,
    arcs: Vec<(usize, i64)>,
    least: Vec<i64>,
    /// The neighbour on the machine that leads to each node.
    pub neighbour: Vec<usize>,
    /// The longest path to each node that does not arrive over the machine.
    pub fixed: Vec<i64>,
    pub value: Vec<i64>,
}

impl Side {
    fn new(shop: &Shop, direction: petgraph::Direction, least: impl Fn(&Operation) -> i64) -> Self {
        let (mut ranges, mut arcs) = (Vec::new(), Vec::new());
        for node in shop.graph.node_indices() {
            let first = arcs.len() as u32;
            let other = |arc: petgraph::graph::EdgeReference<'_, i64>| {
                if arc.source() == node { arc.target() } else { arc.source() }
            };
            arcs.extend(
                shop.graph.edges_directed(node, direction).map(|arc| (other(arc).index(), *arc.weight())),
            );
            ranges.push((first, arcs.len() as u32));
        }
        let least: Vec<i64> = shop.graph.node_weights().map(least).collect();
        Self {
            ranges,
            arcs,
            neighbour: vec![NONE; least.len()],
            fixed: least.clone(),
            value: least.clone(),
            least,
        }
    }

    pub fn arcs(&self, node: usize) -> &[(usize, i64)] {
        &self.arcs[self.ranges[node].0 as usize..self.ranges[node].1 as usize]
    }

    #[inline]
    fn update(&mut self, node: usize, machine_step: impl Fn(usize) -> i64) {
        let fixed = self
            .arcs(node)
            .iter()
            .fold(self.least[node], |most, &(other, length)| most.max(self.value[other] + length));
        self.fixed[node] = fixed;
        self.value[node] = match self.neighbour[node] {
            NONE => fixed,
            other => fixed.max(self.value[other] + machine_step(other)),
        };
    }
}

#[derive(Clone)]
pub struct Sequenced {
    pub durations: Vec<i64>,
    pub heads: Side,
    pub tails: Side,
    order: Vec<usize>,
    positions: Vec<usize>,
    marked: Vec<bool>,
    /// The nodes whose tail no successor accounts for: a longest path ends at one of them.
    sinks: Vec<usize>,
    carried: Vec<usize>,
}

impl Sequenced {
    /// Schedules the ready node that can start first, preferring long tails. `None` on a cycle.
    pub fn greedy(shop: &Shop) -> Option<Self> {
        let count = shop.graph.node_count();
        let heads = Side::new(shop, petgraph::Incoming, |operation| operation.release);
        let tails = Side::new(shop, petgraph::Outgoing, |operation| operation.tail);
        let durations = shop.graph.node_weights().map(|operation| operation.duration).collect();
        let (positions, marked) = (vec![0; count], vec![false; count]);
        let sinks = (0..count)
            .filter(|&node| {
                tails.arcs(node).iter().all(|&(next, length)| length + tails.least[next] < tails.least[node])
            })
            .collect();
        let mut this = Self {
            durations,
            heads,
            tails,
            order: Vec::new(),
            positions,
            marked,
            sinks,
            carried: Vec::new(),
        };
        let mut machine_of = vec![shop.machines.len(); count];
        for (machine, nodes) in shop.machines.iter().enumerate() {
            nodes.iter().for_each(|&node| machine_of[node] = machine);
        }
        let mut last = vec![NONE; shop.machines.len() + 1];
        let mut waiting: Vec<usize> = (0..count).map(|node| this.heads.arcs(node).len()).collect();
        let mut ready: Vec<usize> = (0..count).filter(|&node| waiting[node] == 0).collect();
        while !ready.is_empty() {
            for &node in &ready {
                this.heads.neighbour[node] = last[machine_of[node]];
                this.heads.update(node, |other| this.durations[other]);
            }
            let first = (0..ready.len())
                .min_by_key(|&i| (this.heads.value[ready[i]], -this.tails.least[ready[i]]))?;
            let node = ready.swap_remove(first);
            this.link(this.heads.neighbour[node], node);
            last[machine_of[node]] = if machine_of[node] < shop.machines.len() { node } else { NONE };
            this.positions[node] = this.order.len();
            this.order.push(node);
            for &(next, _) in this.tails.arcs(node) {
                waiting[next] -= 1;
                ready.extend((waiting[next] == 0).then_some(next));
            }
        }
        (this.order.len() == count && count > 0).then(|| {
            this.update(0, count - 1);
            this
        })
    }

    /// Puts the machines in the order of these starts, which satisfy the fixed arcs.
    pub fn resequence(&mut self, shop: &Shop, starts: &[i64]) {
        // Ties keep the old order, which obeys the fixed arcs.
        self.order.sort_by_key(|&node| starts[node]);
        self.order.iter().enumerate().for_each(|(position, &node)| self.positions[node] = position);
        for machine in &shop.machines {
            let mut nodes = machine.clone();
            nodes.sort_by_key(|&node| self.positions[node]);
            let chain: Vec<usize> = [NONE].into_iter().chain(nodes).chain([NONE]).collect();
            chain.windows(2).for_each(|pair| self.link(pair[0], pair[1]));
        }
        self.update(0, self.order.len() - 1);
    }

    fn link(&mut self, before: usize, after: usize) {
        if before != NONE {
            self.tails.neighbour[before] = after;
        }
        if after != NONE {
            self.heads.neighbour[after] = before;
        }
    }

    fn update(&mut self, first: usize, last: usize) {
        for &node in &self.order[first..] {
            self.heads.update(node, |other| self.durations[other]);
        }
        for &node in self.order[..=last].iter().rev() {
            self.tails.update(node, |_| self.durations[node]);
        }
    }

    /// The nodes at which a longest path may end, each with the length of the longest that does.
    pub fn endings(&self) -> impl Iterator<Item = (usize, i64)> {
        self.sinks.iter().map(|&node| (node, self.heads.value[node] + self.tails.least[node]))
    }

    pub fn makespan(&self) -> i64 {
        self.endings().map(|(_, length)| length).max().unwrap_or(0)
    }

    /// Moves `node` just past `pivot` on their machine. False, with no change, if that closes a cycle.
    pub fn shift(&mut self, node: usize, pivot: usize) -> bool {
        let (from, to) = (self.positions[node], self.positions[pivot]);
        let old = (self.heads.neighbour[node], self.tails.neighbour[node]);
        self.link(old.0, old.1);
        // What depends on the node, between it and the pivot, has to move along with it.
        let side = if from < to { &self.heads } else { &self.tails };
        let position = |step: usize| if from < to { from + step } else { from - step };
        self.carried.clear();
        for step in 0..=from.abs_diff(to) {
            let other = self.order[position(step)];
            let is_marked = |earlier: usize| self.marked.get(earlier) == Some(&true);
            if step == 0
                || is_marked(side.neighbour[other])
                || side.arcs(other).iter().any(|arc| is_marked(arc.0))
            {
                self.marked[other] = true;
                self.carried.push(other);
            }
        }
        let is_acyclic = !self.marked[pivot];
        if is_acyclic {
            let mut free = 0;
            for step in 0..=from.abs_diff(to) {
                let other = self.order[position(step)];
                if !self.marked[other] {
                    (self.order[position(free)], self.positions[other]) = (other, position(free));
                    free += 1;
                }
            }
            for (step, &other) in (free..).zip(&self.carried) {
                (self.order[position(step)], self.positions[other]) = (other, position(step));
            }
        }
        self.carried.iter().for_each(|&other| self.marked[other] = false);
        let (before, after) = match (is_acyclic, from < to) {
            (false, _) => old,
            (true, true) => (pivot, self.tails.neighbour[pivot]),
            (true, false) => (self.heads.neighbour[pivot], pivot),
        };
        self.link(before, node);
        self.link(node, after);
        if is_acyclic {
            self.update(from.min(to), from.max(to));
        }
        is_acyclic
    }
}
