//! The gaps that a plan has to keep when its events move later.
//!
//! Events at one time keep their old order, so an edge without a gap also keeps one event before another.

use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use super::Wait;
use crate::model::{ConstraintId, Decimal, EventId, Gap, Part, Plan, Problem};

/// It stands for all fixed times. The events follow it, and then the nodes that gather several events.
pub(super) fn fixed() -> NodeIndex {
    NodeIndex::new(0)
}

pub(super) fn node(event: EventId) -> NodeIndex {
    NodeIndex::new(1 + event.index())
}

/// Its source may be delayed by this much more than its target.
pub(super) struct Edge {
    pub room: Decimal,
    /// A place among the network's waits.
    pub wait: usize,
}

pub(super) struct Network<'a> {
    pub problem: &'a Problem,
    pub plan: &'a Plan,
    pub in_force: Vec<bool>,
    /// Each node has its time.
    pub graph: DiGraph<Decimal, Edge>,
    pub waits: Vec<Wait>,
    /// The events that wait for a fixed time.
    pub anchors: FxHashMap<EventId, Wait>,
}

impl<'a> Network<'a> {
    pub fn of(problem: &'a Problem, plan: &'a Plan) -> Self {
        let mut graph = DiGraph::default();
        std::iter::once(&Decimal::ZERO).chain(&plan.times).for_each(|&time| _ = graph.add_node(time));
        let (in_force, anchors) = (plan.in_force(problem), FxHashMap::default());
        let mut network = Self { problem, plan, in_force, graph, waits: vec![Wait::Nothing], anchors };
        problem.moments().for_each(|(moment, _)| network.limit(node(moment), Decimal::ZERO));
        // The graph lists a node's later edges first, and a constraint is the best reason to give for a wait.
        network.add_links();
        network.add_stocks();
        network.add_resources();
        network.add_times();
        network
    }

    pub fn event_at(&self, node: NodeIndex) -> Option<EventId> {
        node.index().checked_sub(1).filter(|&index| index < self.plan.times.len()).map(EventId::new)
    }

    pub fn is_moment(&self, node: NodeIndex) -> bool {
        self.event_at(node).is_some_and(|event| self.problem.moment_time(event).is_some())
    }

    pub fn wait_for(&mut self, wait: Wait) -> usize {
        self.waits.push(wait);
        self.waits.len() - 1
    }

    /// `later` stays at least `gap` after `earlier`.
    pub fn keep(&mut self, earlier: NodeIndex, later: NodeIndex, gap: Decimal, wait: usize) {
        let room = (self.graph[later] - self.graph[earlier] - gap).max(Decimal::ZERO);
        self.graph.add_edge(earlier, later, Edge { room, wait });
    }

    /// It may be delayed by at most `room`.
    pub fn limit(&mut self, node: NodeIndex, room: Decimal) {
        self.graph.add_edge(node, fixed(), Edge { room: room.max(Decimal::ZERO), wait: 0 });
    }

    pub fn limit_all(&mut self, horizon: Decimal) {
        let (problem, plan) = (self.problem, self.plan);
        for event in plan.events().filter(|&event| problem.moment_time(event).is_none()) {
            self.limit(node(event), horizon - plan.time(event));
        }
    }

    fn add_times(&mut self) {
        let (problem, plan, mut horizon) = (self.problem, self.plan, None::<Decimal>);
        for (owner, part) in problem.parts() {
            match part {
                _ if !self.in_force[owner.index()] => {}
                Part::Order(clause) => {
                    let kept = clause
                        .iter()
                        .filter(|pair| plan.order.position(pair.before) < plan.order.position(pair.after));
                    if let Some(pair) = kept.max_by_key(|pair| plan.time(pair.after) - plan.time(pair.before))
                    {
                        let wait = self.wait_for_constraint(owner);
                        self.keep(node(pair.before), node(pair.after), Decimal::ZERO, wait);
                    }
                }
                Part::Time(gaps) => {
                    gaps.iter()
                        .min_by_key(|gap| gap.miss(&plan.times))
                        .into_iter()
                        .for_each(|gap| self.add_gap(gap, owner));
                }
                Part::Horizon(limit) => horizon = Some(horizon.map_or(*limit, |known| known.min(*limit))),
                _ => {}
            }
        }
        // An elastic horizon that is missed may be missed by as much.
        horizon.into_iter().for_each(|limit| self.limit_all(limit.max(plan.makespan())));
    }

    /// An optional task's own constraint stands for the task, and any other piece for its whole.
    fn wait_for_constraint(&mut self, owner: ConstraintId) -> usize {
        let is_task = self.problem.constraint(owner).task().is_some();
        self.wait_for(Wait::Constraint(if is_task { owner } else { self.problem.whole(owner) }))
    }

    /// An elastic gap may be missed by as much as it is, on either side.
    fn add_gap(&mut self, gap: &Gap, owner: ConstraintId) {
        let (miss, wait) = (gap.miss(&self.plan.times), self.wait_for_constraint(owner));
        let (low, high, time) =
            (gap.low.map(|low| low - miss), gap.high.map(|high| high + miss), self.plan.time(gap.to));
        match gap.since {
            Some(since) => {
                low.into_iter().for_each(|low| self.keep(node(since), node(gap.to), low, wait));
                high.into_iter().for_each(|high| self.keep(node(gap.to), node(since), -high, wait));
            }
            None => {
                high.into_iter().for_each(|high| self.limit(node(gap.to), high - time));
                if gap.low == Some(time) && time > Decimal::ZERO {
                    self.anchors.insert(gap.to, self.waits[wait].clone());
                }
            }
        }
    }
}
