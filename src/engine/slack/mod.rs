//! How much later each task of a plan can end, and the chain of waits that ends last.
//!
//! Both read one [`Network`] of the gaps that the plan has to keep. A delay passes along an edge once it has used up
//! the edge's room, so an event's slack is its shortest distance to a fixed time.

mod network;
mod sharing;

use std::collections::VecDeque;

use petgraph::Direction::Incoming;
use petgraph::algo::dijkstra;
use petgraph::visit::{EdgeRef, Reversed};

use self::network::{Network, fixed, node};
use super::Solver;
use crate::error::Error;
use crate::model::{ConstraintId, Decimal, EventId, Goal, Plan, Problem, TaskId};

/// How much later the events of a plan can be. They can all be that much later at once.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Slack {
    /// By event.
    delays: Vec<Option<Decimal>>,
    critical: Vec<TaskId>,
}

impl Slack {
    /// In seconds; `None` if nothing limits it, or it does not exist. A task's slack is that of its end.
    pub fn of(&self, event: EventId) -> Option<Decimal> {
        self.delays[event.index()]
    }

    /// The tasks without slack, by their start.
    pub fn critical(&self) -> &[TaskId] {
        &self.critical
    }
}

/// A task or a lone event in the chain that ends last.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ChainLink {
    /// The event that waits: most often a task's start.
    pub event: EventId,
    /// Its task, if it has one.
    pub task: Option<TaskId>,
    /// What keeps it from being earlier. Unless it is the first link, that ties it to the link before.
    pub wait: Wait,
}

/// What an event waits for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Wait {
    /// It is at time 0, or this plan has it later than it needs to be.
    Nothing,
    /// A `prec`, a `time` or a task's own duration.
    Constraint(ConstraintId),
    /// This resource is in use, or closed for a task.
    Resource(String),
    /// This resource changes over.
    Changeover(String),
    /// This resource opens, or gains capacity.
    Opening(String),
    /// A delivery to this stock.
    Stock(String),
    /// A flow, a contact or an outage of the network.
    Network,
}

impl Solver {
    /// How much later each event can be without raising the cost or the goal, while choices stay and tasks that share
    /// a resource keep their order. Later tasks may move.
    ///
    /// It is never too large. It may be too small on a capacity above 1, on stocks and links, and where one missed
    /// limit could pay for another. A solver with a plugin is refused. The plan must be a valid one of the problem.
    ///
    /// ```
    /// let mut solver = gcdo::Solver::new();
    /// solver.load("task short duration=2; task long duration=5")?;
    /// let plan = solver.solve(gcdo::Goal::Makespan)?.plan.unwrap();
    /// let slack = solver.slack(&plan, gcdo::Goal::Makespan)?;
    /// assert_eq!(slack.of(solver.problem().find_event("short.end").unwrap()), Some(3.into()));
    /// assert_eq!(slack.critical(), [solver.problem().find_task("long").unwrap()]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn slack(&self, plan: &Plan, goal: Goal) -> Result<Slack, Error> {
        let (mut network, problem) = (self.network_of(plan)?, &self.problem);
        self.vet_goal(goal)?;
        match goal {
            Goal::Makespan => network.limit_all(plan.makespan()),
            Goal::Event(event) => network.limit(node(event), Decimal::ZERO),
            _ => {}
        }
        let rooms = dijkstra(Reversed(&network.graph), fixed(), None, |edge| edge.weight().room.billionths());
        let delay = |event| {
            rooms.get(&node(event)).filter(|_| plan.has(event)).copied().map(Decimal::from_billionths)
        };
        let delays: Vec<_> = problem.events().map(delay).collect();
        let critical =
            problem.tasks().filter(|(_, task)| delays[task.span.end.index()] == Some(Decimal::ZERO));
        let mut critical: Vec<TaskId> = critical.map(|(id, _)| id).collect();
        critical.sort_by_key(|&id| plan.order.position(problem.task(id).span.start));
        Ok(Slack { delays, critical })
    }

    /// The chain of a plan that ends last, earliest first, with what each link waits for. It says nothing of other
    /// plans, which may take the tasks in another order. A solver with a plugin is refused.
    pub fn last_chain(&self, plan: &Plan) -> Result<Vec<ChainLink>, Error> {
        let (network, problem) = (self.network_of(plan)?, &self.problem);
        let makespan = plan.makespan();
        let is_last = |event: EventId| plan.time(event) == makespan && problem.moment_time(event).is_none();
        let Some(mut first) = plan.events().find(|&event| is_last(event)) else { return Ok(Vec::new()) };
        // Back along the edges without room, from all that ends last to the earliest event that they reach.
        let mut onward = vec![None; network.graph.node_count()];
        let mut queue: VecDeque<_> = plan.events().filter(|&event| is_last(event)).map(node).collect();
        let rank = |event: EventId| {
            (plan.time(event), !network.anchors.contains_key(&event), plan.order.position(event))
        };
        while let Some(later) = queue.pop_front() {
            first = network.event_at(later).filter(|&event| rank(event) < rank(first)).unwrap_or(first);
            for edge in network.graph.edges_directed(later, Incoming) {
                let earlier = edge.source();
                let is_new =
                    !network.event_at(earlier).is_some_and(is_last) && onward[earlier.index()].is_none();
                if is_new && edge.weight().room == Decimal::ZERO && !network.is_moment(earlier) {
                    onward[earlier.index()] = Some((later, edge.weight()));
                    queue.push_back(earlier);
                }
            }
        }
        let owners = owners(problem, plan);
        let wait = network.anchors.get(&first).cloned().unwrap_or(Wait::Nothing);
        let mut chain = vec![ChainLink { event: first, task: owners[first.index()], wait }];
        let path = std::iter::successors(onward[node(first).index()], |(later, _)| onward[later.index()]);
        for (event, edge) in path.filter_map(|(later, edge)| Some((network.event_at(later)?, edge))) {
            let wait = network.waits[edge.wait].clone();
            let lasting = if let Wait::Constraint(id) = wait { problem.constraint(id).task() } else { None };
            let task = lasting.or(owners[event.index()]);
            match chain.last_mut() {
                Some(before) if task.is_some() && before.task == task => {}
                // Of the tasks that share an event, the chain goes on with this one.
                Some(before) if lasting.is_some_and(|task| problem.task(task).span.start == before.event) => {
                    before.task = task
                }
                _ => chain.push(ChainLink {
                    event: lasting.map_or(event, |task| problem.task(task).span.start),
                    task,
                    wait,
                }),
            }
        }
        Ok(chain)
    }

    fn network_of<'a>(&'a self, plan: &'a Plan) -> Result<Network<'a>, Error> {
        let theories = 0..self.registry.catalogue.theory_count();
        if theories.into_iter().any(|theory| self.is_plugin(theory)) {
            return Err(Error::Unsupported("slack and waits are not known for a plugin's theory".to_owned()));
        } else if plan.times.len() != self.problem.events().len() {
            return Err(Error::Invalid("the plan's events are not the problem's".to_owned()));
        }
        Ok(Network::of(&self.problem, plan))
    }
}

/// By event: the first task that has it.
fn owners(problem: &Problem, plan: &Plan) -> Vec<Option<TaskId>> {
    let mut owners = vec![None; plan.times.len()];
    for (id, task) in problem.tasks() {
        for event in [task.span.start, task.span.end] {
            owners[event.index()].get_or_insert(id);
        }
    }
    owners
}
