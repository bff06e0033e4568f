//! A change to the problem, as a value that can be made again on a copy.

use std::sync::Arc;

use gcdo::{
    Constraint, ConstraintId, Date, Decimal, Error, Inputs, Part, Rate, Solver, Span, Statement, TaskDuration,
};
use pyo3::prelude::*;

use crate::errors::{invalid, of_script, of_solver};
use crate::wire::{Object, Reader, Tagged, each, number};

#[derive(Clone)]
pub enum Edit {
    Event(String),
    Task(String, TaskDuration, Presence),
    Choice(String, Vec<String>),
    Origin(Date),
    Declare(Statement),
    Add(Box<Constraint>),
    Retract(ConstraintId),
    Load(Arc<(String, Inputs)>),
    UseClock,
    Push,
    Pop(usize),
    Reset,
}

#[derive(Clone)]
pub enum Presence {
    /// An end that is `None` is a new event.
    Always([Option<gcdo::EventId>; 2]),
    /// With the weight of a constraint that holds nothing else, if it is to get one.
    Optional(Option<Decimal>),
}

impl Edit {
    pub fn read(edit: &Object<'_>, reader: &Reader<'_>) -> PyResult<Self> {
        let (tag, content): Tagged<'_> = edit.extract()?;
        Ok(match &*tag {
            "event" => Self::Event(content.extract()?),
            "task" => read_task(&content, reader)?,
            "choice" => content.extract().map(|(name, options)| Self::Choice(name, options))?,
            "declare" => Self::Declare(reader.statement(&content)?),
            "add" => Self::Add(Box::new(read_constraint(&content, reader)?)),
            "push" => Self::Push,
            "pop" => Self::Pop(content.extract()?),
            "reset" => Self::Reset,
            other => unreachable!("the package sends no edit `{other}`"),
        })
    }

    /// Returns the constraint that it adds. After an error nothing has changed.
    pub fn apply(self, solver: &mut Solver) -> PyResult<Option<ConstraintId>> {
        let result = match self {
            Self::Event(name) => solver.add_event(&name).map(drop),
            Self::Task(name, duration, presence) => {
                solver.push();
                let added = add_task(solver, &name, duration, presence);
                if added.is_ok() { solver.commit() } else { solver.pop(1).and(added) }
            }
            Self::Choice(name, options) => solver.add_choice(&name, options).map(drop),
            Self::Origin(date) => solver.set_time_origin(date),
            Self::Declare(statement) => solver.declare(statement),
            Self::Add(constraint) => return solver.add(*constraint).map(Some).map_err(of_solver),
            Self::Retract(constraint) => solver.retract(constraint),
            Self::Load(script) => {
                return solver.load_with(&script.0, &script.1).map(|()| None).map_err(of_script);
            }
            Self::UseClock => {
                solver.use_clock_times();
                Ok(())
            }
            Self::Push => {
                solver.push();
                Ok(())
            }
            Self::Pop(count) => solver.pop(count),
            Self::Reset => {
                solver.reset();
                Ok(())
            }
        };
        result.map(|()| None).map_err(of_solver)
    }
}

fn add_task(
    solver: &mut Solver,
    name: &str,
    duration: TaskDuration,
    presence: Presence,
) -> Result<(), Error> {
    match presence {
        Presence::Always([None, None]) => solver.add_task(name, duration).map(drop),
        Presence::Always([start, end]) => {
            let start = start.map_or_else(|| solver.add_event(&format!("{name}.start")), Ok)?;
            let end = end.map_or_else(|| solver.add_event(&format!("{name}.end")), Ok)?;
            solver.add_task_on(name, Span { start, end }, duration).map(drop)
        }
        Presence::Optional(weight) => {
            let task = solver.add_optional_task(name, duration)?;
            weight.map_or(Ok(()), |weight| solver.add(Constraint::soft(weight, Part::Task(task))).map(drop))
        }
    }
}

fn read_task(task: &Object<'_>, reader: &Reader<'_>) -> PyResult<Edit> {
    type Maybe<'py> = Option<Object<'py>>;
    let (name, shortest, longest, start, end, is_optional, weight): (_, _, _, Maybe, Maybe, bool, Maybe) =
        task.extract()?;
    let shortest = reader.quantity(&shortest)?;
    let duration = match reader.limit(longest)? {
        Some(longest) => TaskDuration::between(shortest, longest),
        None => TaskDuration::at_least(shortest),
    };
    let event = |name: Maybe| name.map(|name| reader.event(&name)).transpose();
    let presence = match (is_optional, [event(start)?, event(end)?]) {
        (false, ends) => Presence::Always(ends),
        (true, [None, None]) => Presence::Optional(weight.as_ref().map(number).transpose()?),
        (true, _) => return Err(invalid("a task that may be left out has events of its own")),
    };
    Ok(Edit::Task(name, duration, presence))
}

fn read_constraint(constraint: &Object<'_>, reader: &Reader<'_>) -> PyResult<Constraint> {
    let (bodies, label, weight, per, conditions): (_, Option<String>, _, _, _) = constraint.extract()?;
    let (weight, per) = (reader.limit(weight)?, reader.limit(per)?);
    let mut whole: Option<Constraint> = None;
    for body in each(&bodies, |body| each(body, |part| reader.part(part)))? {
        for (place, part) in body.into_iter().enumerate() {
            whole = Some(match (whole, weight, per) {
                (Some(whole), ..) if place == 0 => whole.or(part),
                (Some(whole), ..) => whole.and(part),
                (None, Some(weight), Some(per)) => Constraint::elastic(Rate::new(weight, per), part),
                (None, Some(weight), None) => Constraint::soft(weight, part),
                (None, None, None) => Constraint::hard(part),
                (None, None, Some(_)) => return Err(invalid("`per` needs a weight")),
            });
        }
    }
    let whole = whole.ok_or_else(|| invalid("a constraint cannot be empty"))?;
    let whole = each(&conditions, |pick| reader.pick(pick))?.into_iter().fold(whole, Constraint::when);
    Ok(label.into_iter().fold(whole, Constraint::labelled))
}
