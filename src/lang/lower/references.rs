//! Names of declared things, and quantities.

use std::ops::Range;

use super::Lowering;
use crate::lang::diagnostic::Diagnostic;
use crate::lang::names::{brief, quote_name};
use crate::lang::syntax::{Name, Quantity};
use crate::lang::{naming, quantity};
use crate::model::{ConstraintId, Decimal, EventId, TaskId};
use crate::theory::Dimension;

impl Lowering<'_, '_> {
    pub(super) fn unknown<T>(&mut self, what: &str, name: Name<'_>, help: Option<String>) -> Option<T> {
        let text = name.text();
        if self.log.excuses(&text) {
            return None;
        }
        self.fail(name.bytes(), format!("unknown {what} `{}`", brief(&text, 60)), help)
    }

    pub(super) fn event(&mut self, name: Name<'_>) -> Option<EventId> {
        let (text, problem) = (name.text(), self.stage.view().problem());
        if let found @ Some(_) = problem.find_event(&text) {
            return found;
        } else if self.log.excuses(&text) {
            return None;
        }
        let owner = text.strip_suffix(".start").or(text.strip_suffix(".end")).unwrap_or(&text);
        let help = match problem.find_task(owner).map(|task| problem.task(task).span) {
            Some(span) => {
                let [start, end] = [span.start, span.end].map(|event| brief(problem.event_name(event), 60));
                Some(format!("task `{}` runs from `{start}` to `{end}`", brief(owner, 60)))
            }
            None => self.log.suggest(&text, problem.events().map(|event| problem.event_name(event))),
        };
        let help =
            help.unwrap_or_else(|| format!("declare it first: event {}", quote_name(&brief(&text, 60))));
        self.unknown("event", name, Some(help))
    }

    /// An event that every plan has, as `place` needs.
    pub(super) fn lasting_event(&mut self, name: Name<'_>, place: &str, help: &str) -> Option<EventId> {
        let (event, problem) = (self.event(name)?, self.stage.view().problem());
        let Some(task) = problem.optional_task(event) else { return Some(event) };
        let [event, task] = [problem.event_name(event), problem.task_name(task)].map(|name| brief(name, 60));
        let message = format!("`{event}` cannot stand in {place}, because task `{task}` may be left out");
        self.fail(name.bytes(), message, help.to_owned())
    }

    pub(super) fn task_named(&mut self, name: Name<'_>) -> Option<TaskId> {
        let (text, problem) = (name.text(), self.stage.view().problem());
        if let found @ Some(_) = problem.find_task(&text) {
            return found;
        } else if self.log.excuses(&text) {
            return None;
        }
        let help = (self.log.suggest(&text, problem.tasks().map(|(task, _)| problem.task_name(task))))
            .unwrap_or_else(|| format!("declare it first: task {}", quote_name(&brief(&text, 60))));
        self.unknown("task", name, Some(help))
    }

    pub(super) fn labelled(&mut self, label: Name<'_>) -> Option<ConstraintId> {
        let (text, problem) = (label.text(), self.stage.view().problem());
        if let found @ Some(_) = problem.find_constraint(&text) {
            return found;
        }
        let help =
            self.log.suggest(&text, problem.constraints().filter_map(|(_, constraint)| constraint.label()));
        self.unknown("constraint", label, help)
    }

    /// The text of a label or a task's name, if nothing has it yet.
    pub(super) fn new_label(&mut self, label: Name<'_>) -> Option<String> {
        let (text, problem) = (label.text(), self.stage.view().problem());
        let other = problem.find_constraint(&text).map(|id| problem.constraint(id));
        if other.is_none() && !naming::is_taken(&text, problem) {
            return Some(text.into_owned());
        }
        let what = if other.is_some_and(|other| other.task().is_some()) { "task" } else { "constraint" };
        let message = format!("{what} `{}` is already declared", brief(&text, 60));
        let earlier = other.and_then(|other| other.origin.clone());
        self.log.push(Diagnostic { earlier, ..Diagnostic::at(self.source.at(label.bytes()), message) });
        None
    }

    pub(super) fn finite(&mut self, written: &Quantity<'_>, dimension: Dimension) -> Option<Decimal> {
        let Some(digits) = written.digits else {
            return self.fail(written.bytes.clone(), "this must be a finite number", None);
        };
        match quantity::read(digits.raw, written.unit.map(|unit| unit.raw), dimension) {
            Ok(value) => Some(if written.negative { -value } else { value }),
            Err(refusal) => self.fail(written.bytes.clone(), refusal.cause, refusal.mend),
        }
    }

    /// A time that bounds from below, where `-inf` is no bound, or from above, where `inf` is none.
    pub(super) fn time_bound(&mut self, written: &Quantity<'_>, is_lower: bool) -> Option<Option<Decimal>> {
        if written.digits.is_none() && written.negative == is_lower {
            return Some(None);
        }
        self.finite(written, Dimension::Time).map(Some)
    }

    pub(super) fn interval(
        &mut self,
        [low, high]: [&Quantity<'_>; 2],
        bytes: Range<usize>,
    ) -> Option<(Option<Decimal>, Option<Decimal>)> {
        let ends = (self.time_bound(low, true), self.time_bound(high, false));
        match (ends.0?, ends.1?) {
            (Some(least), Some(most)) if least > most => {
                let [low, high] = [low, high].map(|end| brief(&self.source.text[end.bytes.clone()], 40));
                let message = format!("the interval [{low}, {high}] is empty");
                self.fail(bytes, message, format!("the lower end comes first: [{high}, {low}]"))
            }
            ends => Some(ends),
        }
    }

    /// A whole number within `range`.
    pub(super) fn count(
        &mut self,
        written: &Quantity<'_>,
        range: std::ops::RangeInclusive<u64>,
    ) -> Option<u64> {
        let digits = written.digits.filter(|_| !written.negative && written.unit.is_none());
        let number = digits.and_then(|digits| digits.raw.replace('_', "").parse().ok());
        number.filter(|number| range.contains(number)).or_else(|| {
            let message = format!("expected a whole number from {} to {}", range.start(), range.end());
            self.fail(written.bytes.clone(), message, None)
        })
    }
}
