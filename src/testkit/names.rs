//! Holds the promise of `Facts::ignore_names` against the same problem under other names and ids.

use rustc_hash::FxHashMap;

use super::Failure;
use super::bounds::Claims;
use super::table::{Answer, Table};
use super::timing::Bench;
use crate::engine::Solver;
use crate::error::Error;
use crate::model::{
    Constraint, ConstraintId, EventId, Gap, Part, Precedence, Problem, Span, Statement, TaskDuration, TaskId,
    Value,
};

/// In which order the events, the tasks and the constraints are declared anew.
#[derive(Clone, Copy)]
pub(super) enum Shuffle {
    Reversed,
    Rotated,
}

impl Shuffle {
    fn of<T>(self, items: impl Iterator<Item = T>) -> Vec<T> {
        let mut items: Vec<T> = items.collect();
        match self {
            Self::Rotated if !items.is_empty() => items.rotate_left(1),
            _ => items.reverse(),
        }
        items
    }
}

/// `promises` is by theory. Returns whether the problem could be declared in that order.
pub(super) fn hold(
    table: &Table<'_>,
    bench: &Bench,
    solver: &Solver,
    promises: &[bool],
    shuffle: Shuffle,
) -> Result<bool, Failure> {
    let Ok((copy, ids)) = restate(solver, shuffle) else { return Ok(false) };
    let mut own_bench = Bench::new(copy.fresh_theories()?, copy.problem())?;
    let other = Table::enumerate(copy.problem(), &mut own_bench, &mut Claims::default())?;
    let places: FxHashMap<&[EventId], usize> =
        other.orders.iter().map(|order| order.events()).zip(0..).collect();
    let set_there = |set| other.set_of(table.members(set).map(|id| ids.constraints[&id]));
    let sets: Vec<_> = (0..=table.everything()).map(set_there).collect();
    // Times come from all theories together, so a difference in them can be blamed only if all promise.
    let required =
        bench.stated.iter().chain(&bench.returned).chain(&own_bench.stated).chain(&own_bench.returned);
    let timekeeper = required.map(|(theory, _)| *theory).max().filter(|_| !promises.contains(&false));
    for (index, order) in table.orders.iter().enumerate() {
        let there = places[&*order.events().iter().map(|event| ids.events[event]).collect::<Vec<_>>()];
        for (set, &set_there) in sets.iter().enumerate() {
            let differs = |&theory: &usize| {
                let answers = [table.answer(theory, index, set), other.answer(theory, there, set_there)];
                promises[theory] && (answers[0] == Answer::Refused) != (answers[1] == Answer::Refused)
            };
            let by_times =
                timekeeper.filter(|_| table.has_plan(index, set) != other.has_plan(there, set_there));
            if let Some(theory) = (0..promises.len()).find(differs).or(by_times) {
                let claim =
                    "`post` promises to `ignore_names`, but under other names and ids its verdict differs on";
                return Err(table.refuted(theory, claim, index, set));
            }
        }
    }
    Ok(true)
}

/// From a problem's ids to those of its restatement.
#[derive(Default)]
struct Ids {
    events: FxHashMap<EventId, EventId>,
    tasks: FxHashMap<TaskId, TaskId>,
    constraints: FxHashMap<ConstraintId, ConstraintId>,
}

fn restate(solver: &Solver, shuffle: Shuffle) -> Result<(Solver, Ids), Error> {
    let (problem, mut copy, mut ids) = (solver.problem(), solver.fork(), Ids::default());
    copy.reset();
    problem.time_origin().into_iter().try_for_each(|origin| copy.set_time_origin(origin))?;
    let is_plain =
        |&event: &EventId| problem.moment_time(event).is_none() && problem.optional_task(event).is_none();
    for (number, event) in shuffle.of(problem.events().filter(is_plain)).into_iter().enumerate() {
        ids.events.insert(event, copy.add_event(&format!("event {number}"))?);
    }
    for (number, (id, task)) in shuffle.of(problem.tasks()).into_iter().enumerate() {
        let (name, Span { start, end }) = (format!("task {number}"), task.span);
        let duration = TaskDuration { shortest: task.shortest, longest: task.longest };
        let new = match problem.optional_task(start) {
            Some(_) => copy.add_optional_task(&name, duration)?,
            None => {
                copy.add_task_on(&name, Span { start: ids.event(start)?, end: ids.event(end)? }, duration)?
            }
        };
        let added = copy.problem().task(new);
        ids.events.extend([(start, added.span.start), (end, added.span.end)]);
        ids.constraints.insert(task.constraint, added.constraint);
        ids.tasks.insert(id, new);
    }
    for (_, choice) in problem.choices() {
        copy.add_choice(&choice.name, &choice.options)?;
    }
    for declaration in problem.declarations() {
        copy.declare(ids.statement(declaration)?)?;
    }
    let written =
        problem.all_constraints().filter(|&(id, each)| problem.whole(id) == id && each.task().is_none());
    for (number, (id, constraint)) in shuffle.of(written).into_iter().enumerate() {
        let new = copy.add(ids.constraint(constraint)?.labelled(format!("constraint {number}")))?;
        ids.constraints.extend(problem.pieces(id).zip(copy.problem().pieces(new)).chain([(id, new)]));
        if !problem.is_live(id) {
            copy.retract(new)?;
        }
    }
    ids.add_moments(problem, copy.problem());
    Ok((copy, ids))
}

impl Ids {
    fn add_moments(&mut self, problem: &Problem, copy: &Problem) {
        self.events.extend(problem.moments().zip(copy.moments()).map(|((old, _), (new, _))| (old, new)));
    }

    /// A moment has no id until a statement has named its time.
    fn event(&self, event: EventId) -> Result<EventId, Error> {
        self.events.get(&event).copied().ok_or(Error::UnknownId("event"))
    }

    fn constraint(&self, constraint: &Constraint) -> Result<Constraint, Error> {
        let mut copy = constraint.clone();
        for part in std::iter::once(&mut copy.parts).chain(&mut copy.other_bodies).flatten() {
            match part {
                Part::Order(clause) => {
                    for Precedence { before, after } in clause {
                        (*before, *after) = (self.event(*before)?, self.event(*after)?);
                    }
                }
                Part::Time(gaps) => {
                    for Gap { to, since, .. } in gaps {
                        (*to, *since) = (self.event(*to)?, since.map(|event| self.event(event)).transpose()?);
                    }
                }
                Part::Task(task) => *task = self.tasks[task],
                Part::Statement(statement) => *statement = self.statement(statement)?,
                _ => {}
            }
        }
        Ok(copy)
    }

    fn statement(&self, statement: &Statement) -> Result<Statement, Error> {
        statement.fields().try_fold(Statement::new(statement.keyword().to_owned()), |copy, (name, value)| {
            Ok(copy.with(name.to_owned(), self.value(value)?))
        })
    }

    fn value(&self, value: &Value) -> Result<Value, Error> {
        Ok(match value {
            Value::Event(event) => self.event(*event)?.into(),
            Value::Task(task) => self.tasks[task].into(),
            Value::List(values) => {
                Value::List(values.iter().map(|each| self.value(each)).collect::<Result<_, _>>()?)
            }
            _ => value.clone(),
        })
    }
}
