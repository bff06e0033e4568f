//! `when`, alternatives and absent tasks are one idea: a part is in force under a condition.
//!
//! Such a constraint hands its parts to *pieces*: hidden constraints that follow it in the list and
//! bear its name. Theories know a statement by the id of its piece, and see a piece as kept while
//! it is in force, so none of them knows of choices.
//!
//! ```text
//! 7  how: { use m during=a } or { use n during=a; prec a.end < s.start }     (s may be absent)
//! 8    body 0       use m during=a
//! 9    body 1       use n during=a
//! 10   dependent    prec a.end < s.start        in force while 9 is and s exists
//! ```

use gcdo_algorithms::grouping::distinct;

use super::{Constraint, ConstraintId, EventId, Part, Problem, TaskId, Value};

/// What an entry in the list of constraints is, and when it is in force.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// A user's constraint that owns its parts. In force while it is kept.
    Plain,
    /// A user's constraint with this many pieces. In force while it is kept.
    Lowered { pieces: usize },
    /// In force while the whole is kept, its conditions hold and this alternative is chosen.
    Body { whole: ConstraintId, alternative: usize },
    /// In force while the body is and the tasks exist.
    Dependent { body: ConstraintId, tasks: Vec<TaskId> },
    /// An optional task's own constraint. In force while the body that holds the task is.
    OptionalTask { holder: Option<ConstraintId> },
}

impl Problem {
    /// The events that a part names, by themselves or through their tasks.
    pub(crate) fn events_of(&self, part: &Part) -> Vec<EventId> {
        match part {
            Part::Order(clause) => clause.iter().flat_map(|p| [p.before, p.after]).collect(),
            Part::Time(gaps) => gaps.iter().flat_map(|gap| gap.events()).collect(),
            Part::Horizon(_) | Part::Pick(_) => Vec::new(),
            Part::Task(task) => vec![self.task(*task).span.start, self.task(*task).span.end],
            Part::Statement(statement) => {
                let mut events = Vec::new();
                statement.fields().for_each(|(_, value)| self.collect_events(value, &mut events));
                events
            }
        }
    }

    pub(crate) fn collect_events(&self, value: &Value, events: &mut Vec<EventId>) {
        match value {
            Value::Event(event) => events.push(*event),
            Value::Task(task) => events.extend([self.task(*task).span.start, self.task(*task).span.end]),
            Value::List(values) => values.iter().for_each(|value| self.collect_events(value, events)),
            _ => {}
        }
    }

    /// The optional tasks that a part needs, other than those that its own body holds.
    fn needed_tasks(&self, part: &Part, body: &[Part]) -> Vec<TaskId> {
        if !self.has_optional_tasks() {
            return Vec::new();
        }
        let mut tasks =
            distinct(self.events_of(part).into_iter().filter_map(|event| self.optional_task(event)));
        tasks.retain(|&task| self.holder(task).is_some() || !body.contains(&Part::Task(task)));
        tasks
    }

    /// The pieces of a constraint that is about to be added; none if it can own its parts. With each
    /// come the numbers that its parts have among those of all alternatives.
    ///
    /// An elastic constraint's limit always has a piece to itself, which takes part only in a query
    /// that forbids missing it.
    pub(crate) fn pieces_for(&self, constraint: &Constraint) -> Vec<(Constraint, Vec<usize>)> {
        let is_plain = |part: &Part| {
            !matches!(part, Part::Pick(_) | Part::Task(_)) && self.needed_tasks(part, &[]).is_empty()
        };
        if constraint.rate.is_none()
            && constraint.conditions.is_empty()
            && constraint.other_bodies.is_empty()
            && constraint.parts.iter().all(is_plain)
        {
            return Vec::new();
        }
        let whole = ConstraintId::new(self.all_constraints().len());
        let piece = |role: Role| {
            let (name, origin) = (constraint.name.clone(), constraint.origin.clone());
            (Constraint { name, origin, role, ..Constraint::group(Vec::new(), None) }, Vec::new())
        };
        let (mut pieces, mut numbers) = (Vec::new(), 0..);
        for (alternative, parts) in constraint.bodies().enumerate() {
            let first = pieces.len();
            let body = ConstraintId::new(whole.index() + 1 + first);
            pieces.push(piece(Role::Body { whole, alternative }));
            for (part, number) in parts.iter().zip(&mut numbers) {
                let tasks = self.needed_tasks(part, parts);
                if !tasks.is_empty() || constraint.rate.is_some() {
                    let role = Role::Dependent { body, tasks };
                    if pieces[pieces.len() - 1].0.role != role {
                        pieces.push(piece(role));
                    }
                    let last = pieces.len() - 1;
                    pieces[last].0.parts.push(part.clone());
                    pieces[last].1.push(number);
                } else {
                    pieces[first].0.parts.push(part.clone());
                    pieces[first].1.push(number);
                }
            }
        }
        pieces
    }

    /// The user's constraint that a theory's owner is part of. Unless that has alternatives,
    /// conditions or a task that may be absent, the two are the same.
    pub fn whole(&self, owner: ConstraintId) -> ConstraintId {
        match self.constraint(owner).role {
            Role::Plain | Role::Lowered { .. } | Role::OptionalTask { holder: None } => owner,
            Role::Body { whole, .. } => whole,
            Role::Dependent { body, .. } | Role::OptionalTask { holder: Some(body) } => self.whole(body),
        }
    }

    /// The pieces of a user's constraint.
    pub(crate) fn pieces(&self, whole: ConstraintId) -> impl Iterator<Item = ConstraintId> + Clone + use<> {
        let count = if let Role::Lowered { pieces } = self.constraint(whole).role { pieces } else { 0 };
        (whole.index() + 1..=whole.index() + count).map(ConstraintId::new)
    }

    /// The piece of each alternative of a user's constraint; none if it has no pieces.
    pub(crate) fn bodies(&self, whole: ConstraintId) -> impl Iterator<Item = ConstraintId> + Clone {
        self.pieces(whole).filter(|&id| matches!(self.constraint(id).role, Role::Body { .. }))
    }

    /// The body that an optional task exists with.
    pub(crate) fn holder(&self, task: TaskId) -> Option<ConstraintId> {
        match self.constraint(self.task(task).constraint).role {
            Role::OptionalTask { holder } => holder,
            _ => None,
        }
    }

    /// By constraint and piece: whether it is in force. `kept` says so of the users' constraints,
    /// and is false for all that is retracted,
    /// `options` is by choice, and `chosen` is sorted and leaves out first alternatives as it likes.
    pub(crate) fn in_force(
        &self,
        mut kept: Vec<bool>,
        options: &[usize],
        chosen: &[(ConstraintId, usize)],
    ) -> Vec<bool> {
        for (id, constraint) in self.owners().take_while(|_| self.has_pieces()) {
            kept[id.index()] = match &constraint.role {
                Role::Plain | Role::Lowered { .. } => continue,
                Role::OptionalTask { .. } => false,
                &Role::Body { whole, alternative } => {
                    let place = chosen.binary_search_by_key(&whole, |(id, _)| *id);
                    kept[whole.index()]
                        && self.constraint(whole).conditions.iter().all(|pick| pick.holds(options))
                        && place.map_or(0, |place| chosen[place].1) == alternative
                }
                Role::Dependent { .. } => continue,
            };
        }
        let tasks = self.tasks().filter(|_| self.has_optional_tasks());
        for (own, holder) in tasks.filter_map(|(id, task)| Some((task.constraint, self.holder(id)?))) {
            kept[own.index()] = kept[holder.index()];
        }
        for (id, constraint) in self.owners().take_while(|_| self.has_pieces()) {
            if let Role::Dependent { body, tasks } = &constraint.role {
                let exists = |&task: &TaskId| kept[self.task(task).constraint.index()];
                kept[id.index()] = kept[body.index()] && tasks.iter().all(exists);
            }
        }
        kept
    }
}
