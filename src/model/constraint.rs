//! Constraints, their parts, and the source text they came from.

use std::ops::Range;
use std::sync::Arc;

use super::{Decimal, EventId, Pick, Precedence, Rate, Role, Statement, TaskId};

/// `low <= time(to) - time(since) <= high`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Gap {
    /// The event whose time is measured.
    pub to: EventId,
    /// The event it is measured from; `None` is time 0.
    pub since: Option<EventId>,
    /// The least distance, if any.
    pub low: Option<Decimal>,
    /// The greatest distance, if any.
    pub high: Option<Decimal>,
}

impl Gap {
    /// `time(to) - time(since)`, not yet bounded.
    pub fn between(since: EventId, to: EventId) -> Self {
        Self { since: Some(since), ..Self::at(to) }
    }

    /// The time of one event, not yet bounded.
    pub fn at(event: EventId) -> Self {
        Self { to: event, since: None, low: None, high: None }
    }

    /// Sets the least distance.
    pub fn at_least(self, low: impl Into<Decimal>) -> Self {
        Self { low: Some(low.into()), ..self }
    }

    /// Sets the greatest distance.
    pub fn at_most(self, high: impl Into<Decimal>) -> Self {
        Self { high: Some(high.into()), ..self }
    }

    /// Whether it holds for these times, which are indexed by event.
    pub fn holds(&self, times: &[Decimal]) -> bool {
        self.miss(times) == Decimal::ZERO
    }

    /// How far it is from holding for these times, which are indexed by event.
    pub fn miss(&self, times: &[Decimal]) -> Decimal {
        let since = self.since.map_or(Decimal::ZERO, |event| times[event.index()]);
        let distance = times[self.to.index()] - since;
        let (under, over) = (self.low.map(|low| low - distance), self.high.map(|high| distance - high));
        under.max(over).unwrap_or_default().max(Decimal::ZERO)
    }

    pub(crate) fn events(&self) -> impl Iterator<Item = EventId> + use<> {
        self.since.into_iter().chain([self.to])
    }

    /// The bounds that it has.
    pub(crate) fn distances(&self) -> impl Iterator<Item = Decimal> + use<> {
        self.low.into_iter().chain(self.high)
    }
}

/// One requirement of a constraint. A group has several.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Part {
    /// `prec`: at least one of the precedences holds.
    Order(Vec<Precedence>),
    /// `time`: at least one of the gaps holds.
    Time(Vec<Gap>),
    /// `horizon`: no event is later.
    Horizon(Decimal),
    /// A statement that a theory reads, such as `flow` or `use`.
    Statement(Statement),
    /// `pick`: at least one of the conditions holds.
    Pick(Vec<Pick>),
    /// A task of [`Solver::add_optional_task`](crate::Solver::add_optional_task), which exists only
    /// while this part is in force.
    Task(TaskId),
}

impl From<Pick> for Part {
    fn from(pick: Pick) -> Self {
        Self::Pick(vec![pick])
    }
}

impl From<Precedence> for Part {
    fn from(precedence: Precedence) -> Self {
        Self::Order(vec![precedence])
    }
}

impl From<Gap> for Part {
    fn from(gap: Gap) -> Self {
        Self::Time(vec![gap])
    }
}

impl From<Statement> for Part {
    fn from(statement: Statement) -> Self {
        Self::Statement(statement)
    }
}

/// A file, or a line typed at the prompt.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Source {
    pub name: String,
    pub text: String,
    /// For an imported file of several problems: where each starts in `text`, and its name.
    pub instances: Vec<(usize, String)>,
    /// For an imported file: what the importer had to decide for itself.
    pub warnings: Vec<String>,
}

/// Where a constraint was written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Origin {
    pub source: Arc<Source>,
    pub bytes: Range<usize>,
}

/// What a plan keeps or relaxes as a whole.
#[derive(Clone, Debug, PartialEq)]
pub struct Constraint {
    /// The label, or else a description. The solver numbers a constraint that has neither.
    pub(crate) name: String,
    pub(crate) labelled: bool,
    pub(crate) weight: Option<Decimal>,
    pub(crate) rate: Option<Rate>,
    pub(crate) conditions: Vec<Pick>,
    /// The first alternative.
    pub(crate) parts: Vec<Part>,
    pub(crate) other_bodies: Vec<Vec<Part>>,
    pub(crate) role: Role,
    pub(crate) task: Option<TaskId>,
    pub(crate) origin: Option<Origin>,
}

impl Constraint {
    /// A constraint that every plan keeps.
    pub fn hard(part: impl Into<Part>) -> Self {
        Self::group(vec![part.into()], None)
    }

    /// A constraint that a plan may relax for a positive `weight`.
    pub fn soft(weight: impl Into<Decimal>, part: impl Into<Part>) -> Self {
        Self::group(vec![part.into()], Some(weight.into()))
    }

    /// A constraint that is never relaxed, and costs `rate` for the time by which it is missed. The
    /// part is one [`Gap`] or a [`Part::Horizon`].
    pub fn elastic(rate: Rate, part: impl Into<Part>) -> Self {
        Self { rate: Some(rate), ..Self::hard(part) }
    }

    pub(crate) fn group(parts: Vec<Part>, weight: Option<Decimal>) -> Self {
        Self {
            name: String::new(),
            labelled: false,
            weight,
            rate: None,
            conditions: Vec::new(),
            parts,
            other_bodies: Vec::new(),
            role: Role::Plain,
            task: None,
            origin: None,
        }
    }

    /// Adds a part that is kept or relaxed together with the others. After [`or`](Self::or), it goes
    /// to the newest alternative.
    pub fn and(mut self, part: impl Into<Part>) -> Self {
        self.other_bodies.last_mut().unwrap_or(&mut self.parts).push(part.into());
        self
    }

    /// Starts another alternative. A plan chooses one, and only its parts are in force.
    pub fn or(mut self, part: impl Into<Part>) -> Self {
        self.other_bodies.push(vec![part.into()]);
        self
    }

    /// Adds a condition. Unless all its conditions hold, a constraint is kept at no cost.
    pub fn when(mut self, condition: Pick) -> Self {
        self.conditions.push(condition);
        self
    }

    /// Gives it a label, which no other live constraint or task may have.
    pub fn labelled(self, label: impl Into<String>) -> Self {
        Self { name: label.into(), labelled: true, ..self }
    }

    /// What results call it: its label, else its place and text.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its label, if it has one. A task's is the task's name.
    pub fn label(&self) -> Option<&str> {
        self.labelled.then_some(&self.name)
    }

    /// What relaxing it costs; `None` if it is hard or elastic.
    pub fn weight(&self) -> Option<Decimal> {
        self.weight
    }

    /// What missing it costs, if it is elastic.
    pub fn rate(&self) -> Option<Rate> {
        self.rate
    }

    /// The conditions after `when`.
    pub fn conditions(&self) -> &[Pick] {
        &self.conditions
    }

    /// The parts of each alternative. Without `or`, there is one.
    pub fn bodies(&self) -> impl Iterator<Item = &[Part]> + Clone {
        std::iter::once(&self.parts).chain(&self.other_bodies).map(Vec::as_slice)
    }

    /// What it requires; where it has alternatives, what the first does.
    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    /// The task whose order and duration it states, if it is a task's own constraint.
    pub fn task(&self) -> Option<TaskId> {
        self.task
    }

    /// The parts that theories know under its id: none where pieces have taken them over.
    pub(crate) fn own_parts(&self) -> &[Part] {
        if matches!(self.role, Role::Lowered { .. }) { &[] } else { &self.parts }
    }

    /// The statements that theories know under its id.
    pub(crate) fn statements(&self) -> impl Iterator<Item = &Statement> {
        self.own_parts().iter().filter_map(|part| match part {
            Part::Statement(statement) => Some(statement),
            _ => None,
        })
    }
}
