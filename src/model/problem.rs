//! The problem as it stands. Every list only grows, so a scope is undone by truncating them.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Constraint, ConstraintId, Decimal, EventId, Part, Span, Statement, TaskId};

/// A named span with a duration.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Task {
    /// Its start and end events.
    pub span: Span,
    /// The least duration.
    pub shortest: Decimal,
    /// The greatest duration, if any.
    pub longest: Option<Decimal>,
    /// The hard constraint that states its order and duration, under the task's name.
    pub constraint: ConstraintId,
}

/// The lengths of a problem's lists at one moment.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Mark {
    pub events: usize,
    pub tasks: usize,
    pub constraints: usize,
    pub declarations: usize,
    pub retractions: usize,
}

/// Events, tasks, declarations and constraints. A [`Solver`](crate::Solver) builds it.
///
/// The methods that take an id panic if it is not this problem's.
#[derive(Clone, Debug, Default)]
pub struct Problem {
    events: Vec<Arc<str>>,
    event_ids: FxHashMap<Arc<str>, EventId>,
    tasks: Vec<Task>,
    constraints: Vec<Constraint>,
    live: Vec<bool>,
    labels: FxHashMap<String, ConstraintId>,
    declarations: Vec<Statement>,
    retractions: Vec<ConstraintId>,
}

impl Problem {
    /// The events, as declared.
    pub fn events(&self) -> impl ExactSizeIterator<Item = EventId> + Clone + use<> {
        (0..self.events.len()).map(EventId::new)
    }

    /// The name of an event.
    pub fn event_name(&self, event: EventId) -> &str {
        &self.events[event.index()]
    }

    /// The event of this name.
    pub fn find_event(&self, name: &str) -> Option<EventId> {
        self.event_ids.get(name).copied()
    }

    /// The tasks, as declared.
    pub fn tasks(&self) -> impl ExactSizeIterator<Item = (TaskId, &Task)> {
        self.tasks.iter().enumerate().map(|(index, task)| (TaskId::new(index), task))
    }

    /// One task.
    pub fn task(&self, task: TaskId) -> &Task {
        &self.tasks[task.index()]
    }

    /// The name of a task.
    pub fn task_name(&self, task: TaskId) -> &str {
        self.constraint(self.task(task).constraint).name()
    }

    /// The task of this name.
    pub fn find_task(&self, name: &str) -> Option<TaskId> {
        self.constraint(self.find_constraint(name)?).task()
    }

    /// The constraints that are not retracted, the tasks' own included.
    pub fn constraints(&self) -> impl Iterator<Item = (ConstraintId, &Constraint)> {
        self.all_constraints().filter(|(id, _)| self.live[id.index()])
    }

    /// One constraint, retracted or not.
    pub fn constraint(&self, constraint: ConstraintId) -> &Constraint {
        &self.constraints[constraint.index()]
    }

    /// The live constraint or task with this label.
    pub fn find_constraint(&self, label: &str) -> Option<ConstraintId> {
        self.labels.get(label).copied()
    }

    /// Whether the id names a constraint that is neither retracted nor popped.
    pub fn is_live(&self, constraint: ConstraintId) -> bool {
        self.live.get(constraint.index()) == Some(&true)
    }

    /// The theories' declarations, such as links and resources.
    pub fn declarations(&self) -> &[Statement] {
        &self.declarations
    }

    pub(crate) fn all_constraints(&self) -> impl ExactSizeIterator<Item = (ConstraintId, &Constraint)> {
        self.constraints.iter().enumerate().map(|(index, constraint)| (ConstraintId::new(index), constraint))
    }

    /// The parts of the constraints that are not retracted.
    pub(crate) fn parts(&self) -> impl Iterator<Item = (ConstraintId, &Part)> {
        self.constraints().flat_map(|(id, constraint)| constraint.parts().iter().map(move |part| (id, part)))
    }

    pub(crate) fn mark(&self) -> Mark {
        Mark {
            events: self.events.len(),
            tasks: self.tasks.len(),
            constraints: self.constraints.len(),
            declarations: self.declarations.len(),
            retractions: self.retractions.len(),
        }
    }

    pub(crate) fn push_event(&mut self, name: &str) -> EventId {
        let (id, name) = (EventId::new(self.events.len()), Arc::<str>::from(name));
        self.event_ids.insert(name.clone(), id);
        self.events.push(name);
        id
    }

    pub(crate) fn push_task(&mut self, task: Task) {
        self.tasks.push(task);
    }

    pub(crate) fn push_constraint(&mut self, constraint: Constraint) -> ConstraintId {
        let id = ConstraintId::new(self.constraints.len());
        if let Some(label) = constraint.label() {
            self.labels.insert(label.to_owned(), id);
        }
        self.constraints.push(constraint);
        self.live.push(true);
        id
    }

    pub(crate) fn push_declaration(&mut self, declaration: Statement) {
        self.declarations.push(declaration);
    }

    pub(crate) fn constraint_mut(&mut self, constraint: ConstraintId) -> &mut Constraint {
        &mut self.constraints[constraint.index()]
    }

    /// Retracts a live constraint, which frees its label.
    pub(crate) fn retract(&mut self, id: ConstraintId) {
        self.live[id.index()] = false;
        self.retractions.push(id);
        if let Some(label) = self.constraints[id.index()].label() {
            self.labels.remove(label);
        }
    }

    /// Undoes everything since `mark`.
    pub(crate) fn truncate(&mut self, mark: Mark) {
        for name in self.events.drain(mark.events..) {
            self.event_ids.remove(&name);
        }
        for constraint in self.constraints.drain(mark.constraints..) {
            if let Some(label) = constraint.label() {
                self.labels.remove(label);
            }
        }
        self.live.truncate(mark.constraints);
        self.tasks.truncate(mark.tasks);
        self.declarations.truncate(mark.declarations);
        for id in self.retractions.drain(mark.retractions..).filter(|id| id.index() < mark.constraints) {
            self.live[id.index()] = true;
            if let Some(label) = self.constraints[id.index()].label() {
                self.labels.insert(label.to_owned(), id);
            }
        }
    }
}
