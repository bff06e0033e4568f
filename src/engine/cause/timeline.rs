//! How early and how late each event can be, by the bounds that have no `or`.

use std::collections::VecDeque;

use gcdo_algorithms::longest_paths::raise;
use petgraph::Direction::Incoming;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashMap;

use super::Cause;
use crate::model::{Constraint, ConstraintId, Decimal, EventId, Gap, Order, Part, Problem, Span};
use crate::search::Query;

/// In billionths. No sum of times comes near half of it.
const NEVER: i128 = 1 << 120;

/// `to` is at least `least` after `from`. `None` is time 0.
#[derive(Clone, Copy)]
struct Lag {
    from: Option<EventId>,
    to: Option<EventId>,
    least: Decimal,
    /// Whether `from` also comes first in the order.
    is_strict: bool,
    owner: ConstraintId,
}

type Graph = DiGraph<(), Lag>;

/// The simple bounds of a problem, in force or not.
pub(in crate::engine) struct Lags {
    lags: Vec<Lag>,
    horizons: Vec<(Decimal, ConstraintId)>,
}

pub(super) struct Timeline {
    /// Reversed.
    graph: Graph,
    earliest: Vec<i128>,
    /// Negated.
    latest: Vec<i128>,
}

impl Timeline {
    pub fn earliest(&self, event: EventId) -> Decimal {
        Decimal::from_billionths(self.earliest[event.index()])
    }

    pub fn latest(&self, event: EventId) -> Option<Decimal> {
        Some(-self.latest[event.index()]).filter(|time| *time < NEVER / 2).map(Decimal::from_billionths)
    }

    /// A least length of a task.
    pub fn shortest(&self, span: Span) -> Decimal {
        let stated =
            self.graph.edges_connecting(node(span.end), node(span.start)).map(|lag| lag.weight().least);
        let forced = self.latest(span.start).map(|start| self.earliest(span.end) - start);
        stated.chain(forced).max().unwrap_or_default()
    }
}

fn node(event: EventId) -> NodeIndex {
    NodeIndex::new(event.index())
}

fn length(lag: &Lag) -> i128 {
    lag.least.billionths()
}

impl Lags {
    pub fn of(problem: &Problem) -> Self {
        let (mut lags, mut horizons, mut gaps) = (Vec::new(), Vec::new(), Vec::new());
        for (owner, part) in problem.parts() {
            match part {
                Part::Order(clause) if let [only] = clause[..] => {
                    let (from, to) = (Some(only.before), Some(only.after));
                    lags.push(Lag { from, to, least: Decimal::ZERO, is_strict: true, owner });
                }
                Part::Time(any) if let [only] = any[..] => gaps.push((only, owner)),
                Part::Horizon(limit) => horizons.push((*limit, owner)),
                _ => {}
            }
        }
        for (id, constraint) in problem.constraints().filter(|(_, each)| each.bodies().count() > 1) {
            gaps.extend(shared_gaps(constraint, problem).into_iter().map(|gap| (gap, id)));
        }
        for (gap, owner) in gaps {
            let lag = |from, to, least| Lag { from, to, least, is_strict: false, owner };
            lags.extend(gap.low.map(|low| lag(gap.since, Some(gap.to), low)));
            lags.extend(gap.high.map(|high| lag(Some(gap.to), gap.since, -high)));
        }
        Self { lags, horizons }
    }

    /// The lags between events that apply, and by event the time before which it cannot be.
    fn graph(&self, events: usize, applies: impl Fn(ConstraintId) -> bool) -> (Graph, Vec<i128>) {
        let (mut graph, mut releases) = (Graph::with_capacity(events, self.lags.len()), vec![0; events]);
        (0..events).for_each(|_| _ = graph.add_node(()));
        for lag in self.lags.iter().filter(|lag| applies(lag.owner)) {
            match (lag.from, lag.to) {
                (Some(from), Some(to)) => _ = graph.add_edge(node(from), node(to), *lag),
                (None, Some(to)) => releases[to.index()] = releases[to.index()].max(length(lag)),
                _ => {}
            }
        }
        (graph, releases)
    }

    pub(super) fn timeline(&self, query: &Query<'_>) -> Result<Timeline, Box<Cause>> {
        let (problem, count) = (query.problem, query.event_count());
        let (mut graph, releases) = self.graph(count, |owner| query.is_hard(owner));
        let mut earliest = releases.clone();
        let strictness = |lag: &Lag| if lag.is_strict { 1 } else { -NEVER };
        raise(&graph, length, &mut earliest)
            .and_then(|()| raise(&graph, strictness, &mut vec![0; count]))
            .map_err(|cycle| of_cycle(cycle.into_iter().map(|lag| graph[lag]).collect(), problem))?;
        let stated = self.lags.iter().filter(|lag| lag.to.is_none() && query.is_hard(lag.owner));
        let mut deadlines: Vec<_> =
            stated.filter_map(|lag| Some((lag.from?, -lag.least, lag.owner))).collect();
        if let Some(&(limit, owner)) = self.horizons.iter().filter(|(_, owner)| query.is_hard(*owner)).min() {
            let counts = |&event: &EventId| {
                problem.moment_time(event).is_none()
                    && problem
                        .optional_task(event)
                        .is_none_or(|task| query.is_hard(problem.task(task).constraint))
            };
            deadlines.extend(problem.events().filter(counts).map(|event| (event, limit, owner)));
        }
        let excess = |(event, time, _): &(EventId, Decimal, _)| earliest[event.index()] - time.billionths();
        if let Some((to, available, limit)) =
            deadlines.iter().copied().filter(|each| excess(each) > 0).max_by_key(excess)
        {
            let (path, needed) = (critical_path(&graph, to, &earliest, &releases), earliest[to.index()]);
            let limit = Lag { from: Some(to), to: None, least: -available, is_strict: false, owner: limit };
            return Err(chain(&path, to, Decimal::from_billionths(needed), limit, problem));
        }
        let mut latest = vec![-NEVER; count];
        for (event, time, _) in deadlines {
            latest[event.index()] = latest[event.index()].max(-time.billionths());
        }
        graph.reverse();
        // It has the same cycles.
        _ = raise(&graph, length, &mut latest);
        Ok(Timeline { graph, earliest, latest })
    }

    /// The order of the earliest times, if the events that do not float stay in the order that they have.
    pub fn settled(
        &self,
        problem: &Problem,
        kept: &[bool],
        order: &Order,
        floats: impl Fn(EventId) -> bool,
    ) -> Option<Order> {
        let (mut graph, mut times) = self.graph(order.events().len(), |owner| kept[owner.index()]);
        let held = order.events().iter().copied().filter(|&event| !floats(event));
        for (from, to) in held.clone().zip(held.skip(1)) {
            let owner = ConstraintId::new(0);
            let lag = Lag { from: Some(from), to: Some(to), least: Decimal::ZERO, is_strict: true, owner };
            graph.add_edge(node(from), node(to), lag);
        }
        problem.moments().for_each(|(moment, time)| times[moment.index()] = time.billionths());
        raise(&graph, length, &mut times).ok()?;
        let time = |event: Option<EventId>| event.map(|event| times[event.index()]);
        let breaks_tie = |lag: &Lag| if lag.is_strict && time(lag.from) == time(lag.to) { 1 } else { -NEVER };
        let mut ranks: Vec<i128> = problem.events().map(|event| order.position(event) as i128).collect();
        raise(&graph, breaks_tie, &mut ranks).ok()?;
        let mut events = order.events().to_vec();
        events.sort_by_key(|event| (times[event.index()], ranks[event.index()]));
        Order::new(events)
    }
}

/// The widest bounds on each distance that all alternatives bound, as when each machine has its own duration.
fn shared_gaps(constraint: &Constraint, problem: &Problem) -> Vec<Gap> {
    fn gaps(body: &[Part]) -> impl Iterator<Item = Gap> {
        body.iter().filter_map(|part| match part {
            Part::Time(any) if let [only] = any[..] => Some(only),
            _ => None,
        })
    }
    let widen = |gap: Gap, body| {
        let other = gaps(body).find(|other| (other.since, other.to) == (gap.since, gap.to))?;
        Some(Gap {
            low: gap.low.min(other.low),
            high: gap.high.zip(other.high).map(|(a, b)| a.max(b)),
            ..gap
        })
    };
    let always_applies = |gap: &Gap| {
        constraint.conditions().is_empty() && gap.events().all(|event| problem.optional_task(event).is_none())
    };
    let firsts = gaps(constraint.parts()).filter(always_applies);
    firsts.filter_map(|gap| constraint.bodies().try_fold(gap, widen)).collect()
}

/// The fewest lags that hold an event at its earliest time, first to last.
fn critical_path(graph: &Graph, last: EventId, earliest: &[i128], releases: &[i128]) -> Vec<Lag> {
    let (mut onward, mut queue) = (FxHashMap::from_iter([(last, None)]), VecDeque::from([last]));
    while let Some(event) = queue.pop_front() {
        if earliest[event.index()] == releases[event.index()] {
            return std::iter::successors(onward[&event], |lag: &Lag| onward[&lag.to?]).collect();
        }
        for lag in graph.edges_directed(node(event), Incoming) {
            let from = EventId::new(lag.source().index());
            if earliest[from.index()] + length(lag.weight()) == earliest[event.index()]
                && !onward.contains_key(&from)
            {
                onward.insert(from, Some(*lag.weight()));
                queue.push_back(from);
            }
        }
    }
    Vec::new()
}

/// The lag that leads furthest back is the limit, and the others are the chain.
fn of_cycle(mut cycle: Vec<Lag>, problem: &Problem) -> Box<Cause> {
    let furthest = (0..cycle.len()).min_by_key(|&place| cycle[place].least).unwrap_or_default();
    cycle.rotate_left(furthest);
    match &cycle[..] {
        [limit @ Lag { from: Some(to), least, .. }, path @ ..] if *least < Decimal::ZERO => {
            chain(path, *to, path.iter().map(|lag| lag.least).sum(), *limit, problem)
        }
        _ => Box::new(Cause::Circle(cycle.iter().filter_map(|lag| lag.from).collect())),
    }
}

fn chain(path: &[Lag], to: EventId, needed: Decimal, limit: Lag, problem: &Problem) -> Box<Cause> {
    let spans: FxHashMap<Span, _> = problem.tasks().map(|(id, task)| (task.span, id)).collect();
    let task = |lag: &Lag| Some((*spans.get(&Span { start: lag.from?, end: lag.to? })?, lag.least));
    let (tasks, lengths): (_, Vec<_>) =
        path.iter().filter(|lag| lag.least > Decimal::ZERO).filter_map(task).unzip();
    let (since, lasting, available) = (limit.to, lengths.into_iter().sum(), -limit.least);
    Box::new(Cause::Chain { since, to, tasks, lasting, needed, limit: problem.whole(limit.owner), available })
}
