//! From a full assignment to a schedule and a total order.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use petgraph::Direction::Incoming;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;

use super::super::kernel::{Literal, Var};
use super::Encoding;
use crate::model::{EventId, Order, Problem};

impl Encoding {
    /// The earliest time of a variable under the active edges.
    pub fn earliest(&self, var: Var) -> i64 {
        let kernel = &self.cdcl.kernel;
        let Some(matrix) = kernel.all_pairs.as_ref().filter(|_| !kernel.moves_bounds && var != Var::ZERO)
        else {
            return kernel.domains.lower(var);
        };
        let through = |from: usize| {
            Some(kernel.domains.lower(Var::numbered(from)) + matrix.length(from, var.number())?)
        };
        (1..=self.time_vars).filter_map(through).max().unwrap_or(0)
    }

    /// By event.
    pub fn earliest_times(&self) -> Vec<i64> {
        self.points.iter().map(|point| self.earliest(point.var) + point.offset).collect()
    }

    /// Sorts the events by time. Ties obey the true precedences, and where they are free, ends come
    /// before starts. If the precedences form a cycle, the result is a clause against it.
    pub fn linearize(&self, problem: &Problem, times: &[i64]) -> Result<Order, Vec<Literal>> {
        let mut ties = DiGraph::<u8, Literal>::with_capacity(times.len(), 0);
        times.iter().for_each(|_| _ = ties.add_node(0));
        let node = |event: EventId| NodeIndex::new(event.index());
        for (_, task) in problem.tasks() {
            let lasts = times[task.span.start.index()] < times[task.span.end.index()];
            ties[node(task.span.start)] = ties[node(task.span.start)].max(1 + u8::from(lasts));
        }
        let mut waiting = vec![0u32; times.len()];
        for &(precedence, literal) in &self.enforced {
            if times[precedence.before.index()] == times[precedence.after.index()]
                && self.cdcl.kernel.domains.is_true(literal)
            {
                ties.add_edge(node(precedence.before), node(precedence.after), literal);
                waiting[precedence.after.index()] += 1;
            }
        }
        let key = |node: NodeIndex| Reverse((times[node.index()], ties[node], node));
        let mut ready: BinaryHeap<_> =
            ties.node_indices().filter(|node| waiting[node.index()] == 0).map(key).collect();
        let mut events = Vec::with_capacity(times.len());
        while let Some(Reverse((_, _, next))) = ready.pop() {
            events.push(EventId::new(next.index()));
            for later in ties.neighbors(next) {
                waiting[later.index()] -= 1;
                if waiting[later.index()] == 0 {
                    ready.push(key(later));
                }
            }
        }
        match ties.node_indices().find(|node| waiting[node.index()] > 0) {
            Some(stuck) => Err(cycle_before(stuck, &ties, &waiting)),
            None => Order::new(events).ok_or_else(|| unreachable!("each event is ready once")),
        }
    }
}

/// Every waiting event has a waiting predecessor, so walking back must close a cycle.
fn cycle_before(mut node: NodeIndex, ties: &DiGraph<u8, Literal>, waiting: &[u32]) -> Vec<Literal> {
    let (mut seen_at, mut literals) = (vec![None; waiting.len()], Vec::new());
    while seen_at[node.index()].is_none() {
        seen_at[node.index()] = Some(literals.len());
        if let Some(edge) =
            ties.edges_directed(node, Incoming).find(|edge| waiting[edge.source().index()] > 0)
        {
            literals.push(!*edge.weight());
            node = edge.source();
        }
    }
    literals.split_off(seen_at[node.index()].unwrap_or(0))
}
