//! Constraints, their parts, and the source text they came from.

use std::ops::Range;
use std::sync::Arc;

use super::{Decimal, EventId, Precedence, Statement, TaskId};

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
        let since = self.since.map_or(Decimal::ZERO, |event| times[event.index()]);
        let distance = times[self.to.index()] - since;
        self.low.is_none_or(|low| distance >= low) && self.high.is_none_or(|high| distance <= high)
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
    pub(crate) parts: Vec<Part>,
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

    pub(crate) fn group(parts: Vec<Part>, weight: Option<Decimal>) -> Self {
        Self { name: String::new(), labelled: false, weight, parts, task: None, origin: None }
    }

    /// Adds a part that is kept or relaxed together with the others.
    pub fn and(mut self, part: impl Into<Part>) -> Self {
        self.parts.push(part.into());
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

    /// What relaxing it costs; `None` if it is hard.
    pub fn weight(&self) -> Option<Decimal> {
        self.weight
    }

    /// What it requires.
    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    /// The task whose order and duration it states, if it is a task's own constraint.
    pub fn task(&self) -> Option<TaskId> {
        self.task
    }

    pub(crate) fn statements(&self) -> impl Iterator<Item = &Statement> {
        self.parts.iter().filter_map(|part| match part {
            Part::Statement(statement) => Some(statement),
            _ => None,
        })
    }
}
