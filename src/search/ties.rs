//! From times to a total order.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use petgraph::Direction::Incoming;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;

use crate::model::{EventId, Order, Precedence, Problem};

/// Where events of one time stand if they are free to. A task may then touch another, or the end of a window.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    End,
    Moment,
    StartOfNoLength,
    Start,
}

/// Sorts the events by their times, which are indexed by event. Ties obey the precedences, each of
/// which comes with a reason. If those form a cycle, the result is the reasons along it.
pub(super) fn linearize<T: Copy>(
    problem: &Problem,
    times: &[i64],
    precedences: impl Iterator<Item = (Precedence, T)>,
) -> Result<Order, Vec<T>> {
    let mut ties = DiGraph::<Place, T>::with_capacity(times.len(), 0);
    times.iter().for_each(|_| _ = ties.add_node(Place::End));
    let node = |event: EventId| NodeIndex::new(event.index());
    problem.moments().for_each(|(moment, _)| ties[node(moment)] = Place::Moment);
    for (_, task) in problem.tasks() {
        let lasts = times[task.span.start.index()] < times[task.span.end.index()];
        let place = &mut ties[node(task.span.start)];
        *place = if lasts { Place::Start } else { Place::StartOfNoLength }.max(*place);
    }
    let mut waiting = vec![0u32; times.len()];
    for (precedence, reason) in precedences.filter(|(p, _)| times[p.before.index()] == times[p.after.index()])
    {
        ties.add_edge(node(precedence.before), node(precedence.after), reason);
        waiting[precedence.after.index()] += 1;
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

/// Every waiting event has a waiting predecessor, so walking back must close a cycle.
fn cycle_before<T: Copy>(mut node: NodeIndex, ties: &DiGraph<Place, T>, waiting: &[u32]) -> Vec<T> {
    let (mut seen_at, mut reasons) = (vec![None; waiting.len()], Vec::new());
    while seen_at[node.index()].is_none() {
        seen_at[node.index()] = Some(reasons.len());
        if let Some(edge) =
            ties.edges_directed(node, Incoming).find(|edge| waiting[edge.source().index()] > 0)
        {
            reasons.push(*edge.weight());
            node = edge.source();
        }
    }
    reasons.split_off(seen_at[node.index()].unwrap_or(0))
}
