//! The problem as it stands. Every list only grows, so a scope is undone by truncating them.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::moments::Moments;
use super::{
    BareTime, Choice, ChoiceId, Constraint, ConstraintId, Date, Decimal, EventId, Notation, Part, Role, Span,
    Statement, TaskId,
};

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
    /// The hard constraint that states its order and duration, under the task's name. That of an
    /// optional task is in force while the task exists.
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
    pub choices: usize,
    pub moment_uses: usize,
    pub has_time_origin: bool,
    pub notation: Notation,
    pub bare_times: usize,
}

impl Mark {
    /// For two marks of one problem's history: whether this one is no later.
    pub fn is_within(self, other: Self) -> bool {
        let lengths = |mark: Self| {
            let Self {
                events, tasks, constraints, declarations, retractions, choices, has_time_origin, ..
            } = mark;
            [events, tasks, constraints, declarations, retractions, choices, has_time_origin.into()]
        };
        lengths(self).into_iter().zip(lengths(other)).all(|(own, other)| own <= other)
    }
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
    pub(super) retractions: Vec<ConstraintId>,
    choices: Vec<Choice>,
    choice_ids: FxHashMap<String, ChoiceId>,
    /// The optional tasks by their names, and by their events.
    optional_names: FxHashMap<String, TaskId>,
    optional_events: FxHashMap<EventId, TaskId>,
    pub(super) moments: Moments,
    pieces: usize,
    /// The keywords that plugins claim. They outlast every scope.
    pub(crate) plugin_keywords: Vec<&'static str>,
    time_origin: Option<Date>,
    pub(crate) notation: Notation,
    pub(super) bare_times: Vec<BareTime>,
}

impl Problem {
    /// The events, as declared. Moments and the events of optional tasks are among them.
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
        let optional = self.optional_names.get(name).copied();
        optional.or_else(|| self.constraint(*self.labels.get(name)?).task())
    }

    /// The optional task that an event exists with; `None` if the event always exists.
    pub fn optional_task(&self, event: EventId) -> Option<TaskId> {
        self.optional_events.get(&event).copied()
    }

    /// When time 0 is, if the problem says.
    pub fn time_origin(&self) -> Option<Date> {
        self.time_origin
    }

    pub(crate) fn set_time_origin(&mut self, date: Date) {
        self.time_origin = Some(date);
    }

    /// The choices, as declared.
    pub fn choices(&self) -> impl ExactSizeIterator<Item = (ChoiceId, &Choice)> {
        self.choices.iter().enumerate().map(|(index, choice)| (ChoiceId::new(index), choice))
    }

    /// One choice.
    pub fn choice(&self, choice: ChoiceId) -> &Choice {
        &self.choices[choice.index()]
    }

    /// The choice of this name.
    pub fn find_choice(&self, name: &str) -> Option<ChoiceId> {
        self.choice_ids.get(name).copied()
    }

    /// The constraints that are not retracted, the tasks' own included.
    pub fn constraints(&self) -> impl Iterator<Item = (ConstraintId, &Constraint)> {
        self.owners().filter(|(_, each)| !matches!(each.role, Role::Body { .. } | Role::Dependent { .. }))
    }

    /// The live constraints and their pieces: all that theories may know statements by.
    pub(crate) fn owners(&self) -> impl Iterator<Item = (ConstraintId, &Constraint)> {
        let mut next = 0;
        std::iter::from_fn(move || {
            if !*self.live.get(next)? {
                // In a long session most are retracted, so they are passed over a block at a time.
                next += 64
                    * self.live[next..]
                        .as_chunks()
                        .0
                        .iter()
                        .take_while(|block| **block == [false; 64])
                        .count();
                next += self.live[next..].iter().position(|&is_live| is_live)?;
            }
            next += 1;
            Some((ConstraintId::new(next - 1), &self.constraints[next - 1]))
        })
    }

    /// One constraint, retracted or not.
    pub fn constraint(&self, constraint: ConstraintId) -> &Constraint {
        &self.constraints[constraint.index()]
    }

    /// The live constraint or task with this label. For an optional task, the constraint that holds it.
    pub fn find_constraint(&self, label: &str) -> Option<ConstraintId> {
        let holder = || Some(self.whole(self.task(*self.optional_names.get(label)?).constraint));
        self.labels.get(label).copied().or_else(holder)
    }

    /// Whether the id names a constraint that is neither retracted nor popped.
    pub fn is_live(&self, constraint: ConstraintId) -> bool {
        self.live.get(constraint.index()) == Some(&true)
    }

    /// By constraint and piece.
    pub(super) fn live_flags(&self) -> &[bool] {
        &self.live
    }

    /// The theories' declarations, such as links and resources.
    pub fn declarations(&self) -> &[Statement] {
        &self.declarations
    }

    pub(crate) fn all_constraints(&self) -> impl ExactSizeIterator<Item = (ConstraintId, &Constraint)> {
        self.constraints.iter().enumerate().map(|(index, constraint)| (ConstraintId::new(index), constraint))
    }

    /// The parts of the constraints that are not retracted, each with its owner.
    pub(crate) fn parts(&self) -> impl Iterator<Item = (ConstraintId, &Part)> {
        self.owners().flat_map(|(id, constraint)| constraint.own_parts().iter().map(move |part| (id, part)))
    }

    pub(crate) fn has_optional_tasks(&self) -> bool {
        !self.optional_events.is_empty()
    }

    /// Whether any part is in force only under a condition.
    pub(crate) fn has_pieces(&self) -> bool {
        self.pieces > 0 || self.has_optional_tasks()
    }

    pub(crate) fn mark(&self) -> Mark {
        Mark {
            events: self.events.len(),
            tasks: self.tasks.len(),
            constraints: self.constraints.len(),
            declarations: self.declarations.len(),
            retractions: self.retractions.len(),
            choices: self.choices.len(),
            moment_uses: self.moments.uses.len(),
            has_time_origin: self.time_origin.is_some(),
            notation: self.notation,
            bare_times: self.bare_times.len(),
        }
    }

    /// Its tasks still have the ids of their constraints, for the caller to mend.
    pub(super) fn without_constraints(&self) -> Self {
        Self {
            events: self.events.clone(),
            event_ids: self.event_ids.clone(),
            tasks: self.tasks.clone(),
            declarations: self.declarations.clone(),
            choices: self.choices.clone(),
            choice_ids: self.choice_ids.clone(),
            optional_names: self.optional_names.clone(),
            optional_events: self.optional_events.clone(),
            moments: self.moments.clone(),
            plugin_keywords: self.plugin_keywords.clone(),
            time_origin: self.time_origin,
            notation: self.notation,
            ..Self::default()
        }
    }

    /// The constraints that were retracted since there were so many retractions.
    pub(crate) fn retractions_since(&self, count: usize) -> &[ConstraintId] {
        &self.retractions[count..]
    }

    pub(crate) fn push_event(&mut self, name: &str) -> EventId {
        let (id, name) = (EventId::new(self.events.len()), Arc::<str>::from(name));
        self.event_ids.insert(name.clone(), id);
        self.events.push(name);
        id
    }

    pub(crate) fn push_choice(&mut self, choice: Choice) -> ChoiceId {
        let id = ChoiceId::new(self.choices.len());
        self.choice_ids.insert(choice.name.clone(), id);
        self.choices.push(choice);
        id
    }

    pub(crate) fn push_task(&mut self, task: Task) {
        let (id, own) = (TaskId::new(self.tasks.len()), &self.constraints[task.constraint.index()]);
        if matches!(own.role, Role::OptionalTask { .. }) {
            self.optional_names.insert(own.name.clone(), id);
            self.optional_events.extend([(task.span.start, id), (task.span.end, id)]);
        }
        self.tasks.push(task);
    }

    pub(crate) fn push_constraint(&mut self, constraint: Constraint) -> ConstraintId {
        let id = ConstraintId::new(self.constraints.len());
        match (&constraint.role, constraint.label()) {
            (Role::Plain | Role::Lowered { .. }, Some(label)) => _ = self.labels.insert(label.to_owned(), id),
            (Role::Body { .. }, _) => self.set_holders(&constraint, Some(id)),
            _ => {}
        }
        self.pieces += usize::from(matches!(constraint.role, Role::Body { .. }));
        self.constraints.push(constraint);
        self.live.push(true);
        id
    }

    fn set_holders(&mut self, body: &Constraint, holder: Option<ConstraintId>) {
        for part in &body.parts {
            if let Part::Task(task) = part {
                self.constraints[self.tasks[task.index()].constraint.index()].role =
                    Role::OptionalTask { holder };
            }
        }
    }

    pub(crate) fn push_declaration(&mut self, declaration: Statement) {
        self.declarations.push(declaration);
    }

    pub(crate) fn declaration_mut(&mut self, place: usize) -> &mut Statement {
        &mut self.declarations[place]
    }

    pub(crate) fn task_mut(&mut self, task: TaskId) -> &mut Task {
        &mut self.tasks[task.index()]
    }

    pub(crate) fn constraint_mut(&mut self, constraint: ConstraintId) -> &mut Constraint {
        &mut self.constraints[constraint.index()]
    }

    /// Retracts a live constraint, which frees its label.
    pub(crate) fn retract(&mut self, id: ConstraintId) {
        self.set_live(id, false);
        self.retractions.push(id);
        if let Some(label) = self.constraints[id.index()].label() {
            self.labels.remove(label);
        }
    }

    fn set_live(&mut self, whole: ConstraintId, live: bool) {
        self.pieces(whole).chain([whole]).for_each(|id| self.live[id.index()] = live);
    }

    /// Undoes everything since `mark`.
    pub(crate) fn truncate(&mut self, mark: Mark) {
        for (name, event) in self.events.drain(mark.events..).zip((mark.events..).map(EventId::new)) {
            self.event_ids.remove(&name);
            self.optional_events.remove(&event);
            self.moments.forget(event);
        }
        while let Some(constraint) =
            (self.constraints.len() > mark.constraints).then(|| self.constraints.pop()).flatten()
        {
            match (&constraint.role, constraint.label()) {
                (Role::Body { .. }, _) => {
                    self.set_holders(&constraint, None);
                    self.pieces -= 1;
                }
                (Role::OptionalTask { .. }, _) => _ = self.optional_names.remove(&constraint.name),
                (_, Some(label)) => _ = self.labels.remove(label),
                _ => {}
            }
        }
        for choice in self.choices.drain(mark.choices..) {
            self.choice_ids.remove(&choice.name);
        }
        self.time_origin.take_if(|_| !mark.has_time_origin);
        self.notation = mark.notation;
        self.bare_times.truncate(mark.bare_times);
        self.live.truncate(mark.constraints);
        self.tasks.truncate(mark.tasks);
        self.declarations.truncate(mark.declarations);
        self.moments.uses.truncate(mark.moment_uses);
        for id in self
            .retractions
            .split_off(mark.retractions)
            .into_iter()
            .filter(|id| id.index() < mark.constraints)
        {
            self.set_live(id, true);
            if let Some(label) = self.constraints[id.index()].label() {
                self.labels.insert(label.to_owned(), id);
            }
        }
    }
}
