//! Names of declared things.

use std::sync::Arc;

use super::Lowering;
use super::terms::Named;
use crate::lang::diagnostic::Diagnostic;
use crate::lang::names::{brief, quote_name};
use crate::lang::naming;
use crate::lang::syntax::Term;
use crate::model::{ConstraintId, EventId, Origin, TaskId};

impl Lowering<'_, '_> {
    pub(super) fn unknown<T>(&mut self, what: &str, name: &Named<'_>, help: Option<String>) -> Option<T> {
        if self.log.excuses(&name.text) {
            return None;
        }
        // `q.id` stands for itself in brackets if `q` is mistyped.
        let indices = name
            .text
            .split_once('[')
            .and_then(|(_, rest)| rest.rsplit_once(']'))
            .map_or("", |(indices, _)| indices);
        let is_literal = |index: &&str| {
            index.starts_with(char::is_alphabetic) && self.source.text[name.bytes.clone()].contains(*index)
        };
        let stray = indices.split(',').filter(is_literal).find_map(|index| index.split_once('.'));
        let help = stray.map(|(head, _)| format!("`{}` is no variable here", brief(head, 60))).or(help);
        self.fail(name.bytes.clone(), format!("unknown {what} `{}`", brief(&name.text, 60)), help)
    }

    /// Whether an error about this name would not be shown, so that no mend need be sought. It is then counted.
    pub(super) fn passes_over(&mut self, what: &str, name: &Named<'_>) -> bool {
        let is_hidden =
            self.log.excuses(&name.text) || !self.log.has_room_at(&self.source.at(name.bytes.clone()));
        is_hidden && self.unknown::<()>(what, name, None).is_none()
    }

    pub(super) fn event(&mut self, term: &Term<'_>) -> Option<EventId> {
        self.name_in(term, "an event").and_then(|name| self.event_called(&name))
    }

    fn event_called(&mut self, name: &Named<'_>) -> Option<EventId> {
        let (text, problem) = (&*name.text, self.stage.view().problem());
        if let Some(event) = problem.find_event(text) {
            let Some(time) = problem.moment_time(event) else { return Some(event) };
            let help = format!("bound the time instead: `time EVENT <= {time}`");
            return self.fail(
                name.bytes.clone(),
                format!("`{text}` is a moment, which no statement can name"),
                help,
            );
        } else if self.passes_over("event", name) {
            return None;
        }
        let problem = self.stage.view().problem();
        let owner = text.strip_suffix(".start").or(text.strip_suffix(".end")).unwrap_or(text);
        let help = match problem.find_task(owner).map(|task| problem.task(task).span) {
            Some(span) => {
                let [start, end] = [span.start, span.end].map(|event| brief(problem.event_name(event), 60));
                Some(format!("task `{}` runs from `{start}` to `{end}`", brief(owner, 60)))
            }
            None => self.log.suggest(
                text,
                problem
                    .events()
                    .filter(|&event| problem.moment_time(event).is_none())
                    .map(|event| problem.event_name(event)),
            ),
        };
        let help =
            help.unwrap_or_else(|| format!("declare it first: event {}", quote_name(&brief(text, 60))));
        self.unknown("event", name, Some(help))
    }

    /// An event that every plan has, as `place` needs.
    pub(super) fn lasting_event(&mut self, name: &Named<'_>, place: &str, help: &str) -> Option<EventId> {
        let (event, problem) = (self.event_called(name)?, self.stage.view().problem());
        let Some(task) = problem.optional_task(event) else { return Some(event) };
        let [event, task] = [problem.event_name(event), problem.task_name(task)].map(|name| brief(name, 60));
        let message = format!("`{event}` cannot stand in {place}, because task `{task}` may be left out");
        self.fail(name.bytes.clone(), message, help.to_owned())
    }

    pub(super) fn task_named(&mut self, term: &Term<'_>) -> Option<TaskId> {
        let name = &self.name_in(term, "a task")?;
        let (text, problem) = (&*name.text, self.stage.view().problem());
        if let found @ Some(_) = problem.find_task(text) {
            return found;
        } else if self.passes_over("task", name) {
            return None;
        }
        let problem = self.stage.view().problem();
        let help = (self.log.suggest(text, problem.tasks().map(|(task, _)| problem.task_name(task))))
            .unwrap_or_else(|| format!("declare it first: task {}", quote_name(&brief(text, 60))));
        self.unknown("task", name, Some(help))
    }

    pub(super) fn labelled(&mut self, term: &Term<'_>) -> Option<ConstraintId> {
        let label = &self.name_in(term, "a label")?;
        let (text, problem) = (&*label.text, self.stage.view().problem());
        if let found @ Some(_) = problem.find_constraint(text) {
            return found;
        }
        let help =
            self.log.suggest(text, problem.constraints().filter_map(|(_, constraint)| constraint.label()));
        self.unknown("constraint", label, help)
    }

    /// The text of a label or a task's name, if nothing has it yet.
    pub(super) fn new_label(&mut self, term: &Term<'_>) -> Option<String> {
        let label = self.new_name(term)?;
        let (text, problem) = (&*label.text, self.stage.view().problem());
        let task = problem.find_task(text).map(|task| problem.task(task).constraint);
        let other = task.or_else(|| problem.find_constraint(text)).map(|id| problem.constraint(id));
        if other.is_none() && !naming::is_taken(text, problem) {
            return Some(label.text.into_owned());
        }
        let what = if other.is_some_and(|other| other.task().is_some()) { "task" } else { "constraint" };
        let message = format!("{what} `{}` is already declared", brief(text, 60));
        let earlier = other.and_then(|other| other.origin.clone());
        let is_here = |earlier: &&Origin| {
            Arc::ptr_eq(&earlier.source, self.source) && self.bytes.contains(&earlier.bytes.start)
        };
        let is_itself = |earlier: &Origin| earlier.bytes.contains(&label.bytes.start) && is_here(&earlier);
        let (earlier, help) = match earlier {
            Some(earlier) if is_itself(&earlier) => (
                None,
                Some("each round of a loop needs a name of its own, as `fill[o.id]` is if no id comes twice"),
            ),
            Some(earlier) if is_here(&&earlier) => (
                Some(earlier),
                Some(
                    "for a task with several modes, declare it once and give each body `time TASK.end - TASK.start == …`",
                ),
            ),
            earlier => (earlier, None),
        };
        let error =
            Diagnostic::at(self.source.at(label.bytes.clone()), message).with_help(help.map(str::to_owned));
        self.complain(Diagnostic { earlier, ..error });
        None
    }
}
