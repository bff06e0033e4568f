//! Names of declared things.

use std::sync::Arc;

use super::Lowering;
use crate::lang::diagnostic::Diagnostic;
use crate::lang::names::{brief, quote_name};
use crate::lang::naming;
use crate::lang::syntax::Name;
use crate::model::{ConstraintId, EventId, Origin, TaskId};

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
        if let Some(event) = problem.find_event(&text) {
            let Some(time) = problem.moment_time(event) else { return Some(event) };
            let help = format!("bound the time instead: `time EVENT <= {time}`");
            return self.fail(
                name.bytes(),
                format!("`{text}` is a moment, which no statement can name"),
                help,
            );
        } else if self.log.excuses(&text) {
            return None;
        }
        let owner = text.strip_suffix(".start").or(text.strip_suffix(".end")).unwrap_or(&text);
        let help = match problem.find_task(owner).map(|task| problem.task(task).span) {
            Some(span) => {
                let [start, end] = [span.start, span.end].map(|event| brief(problem.event_name(event), 60));
                Some(format!("task `{}` runs from `{start}` to `{end}`", brief(owner, 60)))
            }
            None => self.log.suggest(
                &text,
                problem
                    .events()
                    .filter(|&event| problem.moment_time(event).is_none())
                    .map(|event| problem.event_name(event)),
            ),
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
        let task = problem.find_task(&text).map(|task| problem.task(task).constraint);
        let other = task.or_else(|| problem.find_constraint(&text)).map(|id| problem.constraint(id));
        if other.is_none() && !naming::is_taken(&text, problem) {
            return Some(text.into_owned());
        }
        let what = if other.is_some_and(|other| other.task().is_some()) { "task" } else { "constraint" };
        let message = format!("{what} `{}` is already declared", brief(&text, 60));
        let earlier = other.and_then(|other| other.origin.clone());
        let is_here = |earlier: &&Origin| {
            Arc::ptr_eq(&earlier.source, self.source) && self.bytes.contains(&earlier.bytes.start)
        };
        let help = earlier.as_ref().filter(is_here).map(|_| {
            "for a task with several modes, declare it once and give each body `time TASK.end - TASK.start == …`".to_owned()
        });
        let error = Diagnostic::at(self.source.at(label.bytes()), message).with_help(help);
        self.log.push(Diagnostic { earlier, ..error });
        None
    }
}
