//! The order at the root of the tree, which numbers the events.
//!
//! The tree changes the order of its last events only after all orders of the first ones, so a root
//! that is far from any plan is rarely left in time.

use gcdo_algorithms::longest_paths;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::model::{Decimal, EventId, Order, Part};
use crate::search::Query;
use crate::theories::temporal::{Schedule, earliest_schedule};

/// The events as declared, unless the hard temporal constraints rule that out; then by time, with
/// the tasks spread over the horizon if there is one.
pub(super) fn root_order(query: &Query<'_>, stop: &dyn Fn() -> bool) -> Order {
    let declared = Order::as_declared(query.event_count());
    let hard: Vec<bool> = query.problem.all_constraints().map(|(id, _)| query.is_hard(id)).collect();
    if matches!(earliest_schedule(&query.candidate(&declared, &hard, stop)), Schedule::Times(_)) {
        return declared;
    }
    let mut graph = DiGraph::<(), Decimal>::new();
    let nodes: Vec<NodeIndex> = query.problem.events().map(|_| graph.add_node(())).collect();
    let mut times = vec![0; nodes.len()];
    let parts = || query.problem.parts().filter(|(id, _)| hard[id.index()]).map(|(_, part)| part);
    let horizon =
        parts().filter_map(|part| if let Part::Horizon(limit) = part { Some(*limit) } else { None }).min();
    for (id, task) in query.problem.tasks() {
        let slack = (horizon.unwrap_or_default() - task.shortest).billionths().max(0);
        times[task.span.start.index()] = slack / query.problem.tasks().len() as i128 * id.index() as i128;
    }
    for part in parts() {
        let Part::Time(gaps) = part else { continue };
        let [gap] = gaps[..] else { continue };
        let to = gap.to.index();
        match gap.since {
            None => times[to] = times[to].max(gap.low.unwrap_or_default().billionths()),
            Some(since) => {
                graph.extend_with_edges(gap.low.map(|low| (nodes[since.index()], nodes[to], low)));
                graph.extend_with_edges(gap.high.map(|high| (nodes[to], nodes[since.index()], -high)));
            }
        }
    }
    let mut events: Vec<EventId> = declared.events().to_vec();
    if longest_paths::raise(&graph, |distance| distance.billionths(), &mut times).is_ok() {
        events.sort_by_key(|event| times[event.index()]);
    }
    Order::new(events).unwrap_or(declared)
}
