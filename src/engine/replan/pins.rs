//! What it means for a task or a lone event to stay as it was.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::baseline::{Baseline, Nodes, Reading};
use super::{Moved, Place};
use crate::model::{ConstraintId, Decimal, EventId, Goal, Part, Plan, Problem, Role, Span, TaskId, Value};
use crate::search::Query;
use crate::theories::Route;

/// One task or lone event, as a plan has it.
pub(super) struct Pin {
    pub task: Option<TaskId>,
    pub span: Span,
    /// `None` if it does not exist.
    pub start: Option<Decimal>,
    /// The constraints and pieces that say what it does and are not always in force, with whether they are.
    pub decisions: Vec<(ConstraintId, bool)>,
    pub lanes: Vec<Lane>,
    /// Whether the plan knew of it.
    pub is_known: bool,
}

/// The paths of one flow, which is known by its owner and its number among that one's flows.
pub(super) struct Lane {
    pub flow: (ConstraintId, usize),
    pub paths: Vec<Nodes>,
}

impl Lane {
    pub fn links(&self) -> impl Iterator<Item = &[Arc<str>]> {
        self.paths.iter().flat_map(|path| path.windows(2))
    }
}

/// A plan, made quick to hold pins against.
pub(super) struct View<'a> {
    plan: &'a Plan,
    in_force: Vec<bool>,
    paths: FxHashMap<(ConstraintId, usize), Vec<Nodes>>,
}

impl<'a> View<'a> {
    pub fn of(plan: &'a Plan, problem: &Problem) -> Self {
        let mut paths = FxHashMap::<_, Vec<_>>::default();
        for route in Route::all(plan) {
            paths.entry((route.flow, route.part.unwrap_or(0))).or_default().push(route.path);
        }
        Self { plan, in_force: plan.in_force(problem), paths }
    }
}

impl Pin {
    /// One for each task, and then one for each lone event.
    pub fn all(baseline: &Baseline, problem: &Problem) -> Vec<Self> {
        let (reading, query) = (baseline.read(problem), Query::new(problem, Goal::Cost));
        let ends: FxHashSet<EventId> =
            problem.tasks().flat_map(|(_, task)| [task.span.start, task.span.end]).collect();
        let lone =
            problem.events().filter(|event| !ends.contains(event) && problem.moment_time(*event).is_none());
        let tasks = problem.tasks().map(|(id, task)| (Some(id), task.span));
        let pin = |(task, span): (Option<TaskId>, Span)| {
            let start = reading.times[span.start.index()];
            let own = task
                .filter(|_| problem.optional_task(span.start).is_some())
                .map(|id| problem.task(id).constraint);
            let is_known =
                start.is_some() || own.is_some_and(|own| reading.in_force[own.index()] == Some(false));
            let decisions =
                own.filter(|&own| !query.is_hard(own) || start.is_none()).map(|own| (own, start.is_some()));
            Self {
                task,
                span,
                start,
                decisions: decisions.into_iter().collect(),
                lanes: Vec::new(),
                is_known,
            }
        };
        let mut pins: Vec<Self> =
            tasks.chain(lone.map(|event| (None, Span { start: event, end: event }))).map(pin).collect();
        let at_events = Self::by_event(&pins);
        for (owner, constraint) in problem.owners() {
            let mut flows = 0..;
            for part in constraint.own_parts() {
                let named = bearing(part, owner, &pins, &at_events, problem);
                let lane = lane(part, owner, &mut flows, &reading, problem);
                // A flow in force that has no route is new.
                let was_in_force = reading.in_force[owner.index()]
                    .filter(|&was| !was || lane.as_ref().is_none_or(|lane| !lane.paths.is_empty()));
                let Some(was_in_force) = was_in_force else { continue };
                let existing: Vec<usize> =
                    named.into_iter().filter(|&place| pins[place].start.is_some()).collect();
                if let (Some(lane), Some(&place), true) = (lane, existing.first(), was_in_force) {
                    pins[place].lanes.push(lane);
                }
                for place in existing.into_iter().filter(|_| !query.is_hard(owner)) {
                    pins[place].decisions.push((owner, was_in_force));
                    pins[place].decisions.dedup();
                }
            }
        }
        pins
    }

    /// The places of the pins that start or end at each event.
    pub fn by_event(pins: &[Self]) -> FxHashMap<EventId, Vec<usize>> {
        let mut places = FxHashMap::<_, Vec<_>>::default();
        for (place, Self { span, .. }) in pins.iter().enumerate() {
            places.entry(span.start).or_default().push(place);
            places.entry(span.end).or_default().extend((span.end != span.start).then_some(place));
        }
        places
    }

    fn start_in(&self, view: &View<'_>) -> Option<Decimal> {
        view.plan.has(self.span.start).then(|| view.plan.time(self.span.start))
    }

    /// Whether nothing but its start can differ.
    pub fn is_decided_alike(&self, view: &View<'_>) -> bool {
        let keeps_to = |lane: &Lane| {
            let mut links = view.paths.get(&lane.flow).into_iter().flatten().flat_map(|path| path.windows(2));
            links.all(|link| lane.links().any(|known| known == link))
        };
        self.decisions.iter().all(|&(owner, was)| view.in_force[owner.index()] == was)
            && self.lanes.iter().all(keeps_to)
    }

    pub fn has_moved(&self, view: &View<'_>) -> bool {
        self.is_known && (self.start_in(view) != self.start || !self.is_decided_alike(view))
    }

    /// How it differs from `now`, which is its pin in the new plan.
    pub fn moved_to(&self, now: &Self, problem: &Problem) -> Moved {
        let differing = self.decisions.iter().filter(|(owner, was)| now.decisions.contains(&(*owner, !was)));
        let mut constraints: Vec<_> = differing.map(|(owner, _)| problem.whole(*owner)).collect();
        constraints.dedup();
        let (from, to) = (self.place(problem), now.place(problem));
        Moved { task: self.task, event: self.span.start, from, to, constraints }
    }

    fn place(&self, problem: &Problem) -> Option<Place> {
        let in_force = self.decisions.iter().filter(|(_, is_in_force)| *is_in_force);
        let statements = in_force.flat_map(|(owner, _)| problem.constraint(*owner).statements());
        let own = statements.filter(|each| each.keyword() == "use" && each.task("during").ok() == self.task);
        let uses = own.filter_map(|each| Some(each.name("resource").ok()?.to_owned())).collect();
        let paths = self.lanes.iter().flat_map(|lane| &lane.paths);
        let paths = paths.map(|path| path.iter().map(|node| node.to_string()).collect()).collect();
        Some(Place { start: self.start?, uses, paths })
    }
}

/// The places of the pins whose way of doing things a part is: those that a statement names, and the task whose
/// duration a hard constraint's alternative sets.
fn bearing(
    part: &Part,
    owner: ConstraintId,
    pins: &[Pin],
    at_events: &FxHashMap<EventId, Vec<usize>>,
    problem: &Problem,
) -> Vec<usize> {
    let at = |event: &EventId| at_events.get(event).into_iter().flatten().copied();
    let (piece, whole) = (problem.constraint(owner), problem.constraint(problem.whole(owner)));
    let is_alternative = matches!(piece.role, Role::Body { .. } | Role::Dependent { .. })
        && (whole.weight(), whole.rate()) == (None, None);
    match part {
        Part::Statement(statement) => {
            let values = statement.fields().flat_map(|(_, value)| match value {
                Value::List(values) => &values[..],
                value => std::slice::from_ref(value),
            });
            let named = values.flat_map(|value| match value {
                Value::Task(task) => vec![task.index()],
                Value::Event(event) => at(event).collect(),
                _ => Vec::new(),
            });
            named.collect()
        }
        Part::Time(gaps) if let ([gap], true) = (&gaps[..], is_alternative) => {
            let is_length =
                |&place: &usize| (Some(pins[place].span.start), pins[place].span.end) == (gap.since, gap.to);
            at(&gap.to).filter(is_length).collect()
        }
        _ => Vec::new(),
    }
}

/// The paths that a part took, if it is a flow.
fn lane(
    part: &Part,
    owner: ConstraintId,
    numbers: &mut std::ops::RangeFrom<usize>,
    reading: &Reading<'_>,
    problem: &Problem,
) -> Option<Lane> {
    let Part::Statement(statement) = part else { return None };
    let ends = statement.arrow("ends").ok().filter(|_| statement.keyword() == "flow")?;
    let (number, routes) = (numbers.next()?, reading.routes.get(&problem.whole(owner)));
    let own = routes.into_iter().flatten().filter(|(part, path)| {
        let [first, last] = [path.first(), path.last()].map(|node| node.map(|node| &**node));
        part.is_none_or(|part| part == number) && (first, last) == (Some(&ends.from), Some(&ends.to))
    });
    let mut paths: Vec<Nodes> = own.map(|(_, path)| path.to_vec()).collect();
    paths.dedup();
    Some(Lane { flow: (owner, number), paths })
}
