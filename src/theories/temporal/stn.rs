//! The simple temporal network of one total order, and its cycles as bounding constraints.

use gcdo_algorithms::longest_paths;
use petgraph::graph::{DiGraph, EdgeIndex, NodeIndex};

use crate::model::{ConstraintId, Decimal, EventId, Gap, Order, Precedence};
use crate::theory::Candidate;

/// Why an edge is in the network.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Label {
    /// It joins two neighbours in the order.
    Order,
    /// Every event lies between time 0 and the end of the plan.
    Frame,
    /// It holds whatever is kept: a moment's time, or that an event counts for the horizon.
    Given,
    Constraint(ConstraintId),
    /// The theories' requirement at this index.
    Requirement(usize),
    /// The alternative chosen at this depth of the search over disjunctions.
    Choice(usize),
}

/// What a contradictory cycle rests on.
#[derive(Default)]
pub(crate) struct Cycle {
    pub precedences: Vec<Precedence>,
    pub(super) labels: Vec<Label>,
    /// The sum of its least distances, and the smaller sum of its greatest distances.
    pub needed: Decimal,
    pub allowed: Decimal,
}

/// Nodes are the positions of the order, then time 0, then the end of the plan.
pub(super) struct Network<'a> {
    order: &'a Order,
    graph: DiGraph<(), (Decimal, Label)>,
    origin: NodeIndex,
    end: NodeIndex,
}

impl<'a> Network<'a> {
    pub fn new(candidate: &Candidate<'a>) -> Self {
        let (order, problem) = (candidate.order(), candidate.problem());
        let count = order.events().len();
        let mut graph = DiGraph::with_capacity(count + 2, 3 * count);
        let nodes: Vec<NodeIndex> = (0..count).map(|_| graph.add_node(())).collect();
        let (origin, end) = (graph.add_node(()), graph.add_node(()));
        for pair in nodes.windows(2) {
            graph.add_edge(pair[0], pair[1], (Decimal::ZERO, Label::Order));
        }
        let all_count = problem.moments().len() == 0 && !problem.has_optional_tasks();
        if let (Some(&first), Some(&last)) = (nodes.first(), nodes.last()) {
            graph.add_edge(origin, first, (Decimal::ZERO, Label::Frame));
            graph.extend_with_edges(all_count.then_some((last, end, (Decimal::ZERO, Label::Frame))));
        }
        let mut network = Self { order, graph, origin, end };
        for event in problem.events().filter(|_| !all_count) {
            let own = problem.optional_task(event).map(|task| problem.task(task).constraint);
            if let Some(time) = problem.moment_time(event) {
                network.add_gap(&Gap::at(event).at_least(time).at_most(time), Label::Given);
            } else if own.is_none_or(|own| candidate.keeps(own)) {
                let label = own.map_or(Label::Given, Label::Constraint);
                network.graph.add_edge(network.node(Some(event)), end, (Decimal::ZERO, label));
            }
        }
        network
    }

    fn node(&self, event: Option<EventId>) -> NodeIndex {
        event.map_or(self.origin, |event| NodeIndex::new(self.order.position(event)))
    }

    pub fn add_gap(&mut self, gap: &Gap, label: Label) {
        let (since, to) = (self.node(gap.since), self.node(Some(gap.to)));
        if let Some(low) = gap.low {
            self.graph.add_edge(since, to, (low, label));
        }
        if let Some(high) = gap.high {
            self.graph.add_edge(to, since, (-high, label));
        }
    }

    pub fn add_horizon(&mut self, limit: Decimal, label: Label) {
        self.graph.add_edge(self.end, self.origin, (-limit, label));
    }

    pub fn edge_count(&self) -> usize {
        self.graph.edge_count()
    }

    /// Removes the newest edges until `count` are left.
    pub fn truncate(&mut self, count: usize) {
        for index in (count..self.graph.edge_count()).rev() {
            self.graph.remove_edge(EdgeIndex::new(index));
        }
    }

    /// The earliest time of each event, by event.
    pub fn earliest_times(&self) -> Result<Vec<Decimal>, Cycle> {
        let mut values = vec![0; self.graph.node_count()];
        longest_paths::raise(&self.graph, |(weight, _)| weight.billionths(), &mut values)
            .map_err(|edges| self.describe(edges))?;
        // Time 0 reaches every event, so it can only have risen on a cycle.
        let time = |event| Decimal::from_billionths(values[self.order.position(EventId::new(event))]);
        Ok((0..self.order.events().len()).map(time).collect())
    }

    /// A run of order edges becomes one direct precedence, and none if it touches the frame.
    fn describe(&self, mut edges: Vec<EdgeIndex>) -> Cycle {
        let is_implicit = |edge: &EdgeIndex| matches!(self.graph[*edge].1, Label::Order | Label::Frame);
        let first_explicit = edges.iter().position(|edge| !is_implicit(edge)).unwrap_or(0);
        edges.rotate_left(first_explicit);
        let mut cycle = Cycle::default();
        for run in edges.chunk_by(|a, b| is_implicit(a) && is_implicit(b)) {
            let (weight, label) = self.graph[run[0]];
            if !is_implicit(&run[0]) {
                cycle.labels.push(label);
                cycle.needed += weight.max(Decimal::ZERO);
                cycle.allowed -= weight.min(Decimal::ZERO);
            } else if run.iter().all(|&edge| self.graph[edge].1 == Label::Order) {
                let (edges, events) = (self.graph.raw_edges(), self.order.events());
                let (from, to) = (edges[run[0].index()].source(), edges[run[run.len() - 1].index()].target());
                cycle.precedences.push(Precedence::new(events[from.index()], events[to.index()]));
            }
        }
        cycle
    }
}
