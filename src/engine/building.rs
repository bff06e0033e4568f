//! Building a problem: events, tasks, choices, declarations and constraints.

use super::conformance::vet_name;
use super::{MAX_EVENTS, Solver};
use crate::error::Error;
use crate::model::{
    Choice, ChoiceId, Constraint, ConstraintId, Date, Decimal, EventId, Gap, Origin, Part, Precedence, Role,
    Span, Statement, Task, TaskDuration, TaskId,
};
use crate::theory::{Kind, StatementError};

impl Solver {
    /// Declares an event.
    pub fn add_event(&mut self, name: &str) -> Result<EventId, Error> {
        self.vet_new_event(name)?;
        Ok(self.problem.push_event(name))
    }

    fn vet_new_event(&self, name: &str) -> Result<(), Error> {
        vet_name(name).map_err(Error::Invalid)?;
        if self.problem.find_event(name).is_some() {
            return Err(Error::Duplicate { namespace: "event", name: name.to_owned() });
        }
        if self.problem.events().len() >= MAX_EVENTS {
            return Err(Error::Limit(format!("a problem may have at most {MAX_EVENTS} events")));
        }
        Ok(())
    }

    /// Declares a task with the new events `NAME.start` and `NAME.end`.
    pub fn add_task(&mut self, name: &str, duration: TaskDuration) -> Result<TaskId, Error> {
        self.add_task_with_events(name, duration, Role::Plain)
    }

    /// Declares a task that may be left out, with the new events `NAME.start` and `NAME.end`. Before
    /// the next query, one constraint must hold it as a [`Part::Task`]. The task and its events exist
    /// while that part is in force, and a statement that names them holds while they do not.
    ///
    /// ```
    /// use gcdo::{Constraint, Goal, Part, Solver, TaskDuration};
    ///
    /// let mut solver = Solver::new();
    /// let lesson = solver.add_optional_task("lesson", TaskDuration::exactly(60))?;
    /// solver.add(Constraint::soft(5, Part::Task(lesson)))?;
    /// solver.add(Constraint::hard(Part::Horizon(45.into())))?;
    ///
    /// let plan = solver.solve(Goal::Cost)?.plan.unwrap();
    /// assert_eq!((plan.cost, plan.events().count()), (5.into(), 0));
    /// # Ok::<(), gcdo::Error>(())
    /// ```
    pub fn add_optional_task(&mut self, name: &str, duration: TaskDuration) -> Result<TaskId, Error> {
        self.add_task_with_events(name, duration, Role::OptionalTask { holder: None })
    }

    fn add_task_with_events(
        &mut self,
        name: &str,
        duration: TaskDuration,
        role: Role,
    ) -> Result<TaskId, Error> {
        self.vet_label(name)?;
        self.atomically(|solver| {
            let start = solver.add_event(&format!("{name}.start"))?;
            let end = solver.add_event(&format!("{name}.end"))?;
            solver.add_task_as(name, Span { start, end }, duration, role)
        })
    }

    /// Declares a task on declared events.
    pub fn add_task_on(&mut self, name: &str, span: Span, duration: TaskDuration) -> Result<TaskId, Error> {
        self.add_task_as(name, span, duration, Role::Plain)
    }

    fn add_task_as(
        &mut self,
        name: &str,
        span: Span,
        duration: TaskDuration,
        role: Role,
    ) -> Result<TaskId, Error> {
        let TaskDuration { shortest, longest } = duration;
        if span.start == span.end {
            return Err(Error::Invalid("a task's start and end are two different events".to_owned()));
        }
        if shortest < Decimal::ZERO {
            return Err(Error::Invalid("a duration cannot be negative".to_owned()));
        }
        let id = TaskId::new(self.problem.tasks().len());
        let gap = Gap { high: longest, ..Gap::between(span.start, span.end).at_least(shortest) };
        let own = Constraint::hard(Precedence::new(span.start, span.end)).and(gap).labelled(name);
        self.vet_constraint(&own)?;
        self.vet_lasting([span.start, span.end], "a declaration")?;
        let constraint = self.problem.push_constraint(Constraint { task: Some(id), role, ..own });
        self.problem.push_task(Task { span, shortest, longest, constraint });
        Ok(id)
    }

    /// Declares a choice. A plan takes exactly one of its options.
    pub fn add_choice<S: AsRef<str>>(
        &mut self,
        name: &str,
        options: impl IntoIterator<Item = S>,
    ) -> Result<ChoiceId, Error> {
        vet_name(name).map_err(Error::Invalid)?;
        if self.problem.find_choice(name).is_some() {
            return Err(Error::Duplicate { namespace: "choice", name: name.to_owned() });
        }
        let options: Vec<String> = options.into_iter().map(|option| option.as_ref().to_owned()).collect();
        let mut seen = rustc_hash::FxHashSet::default();
        for option in &options {
            vet_name(option).map_err(Error::Invalid)?;
            if !seen.insert(option) {
                return Err(Error::Duplicate { namespace: "option", name: option.clone() });
            }
        }
        if options.is_empty() {
            return Err(Error::Invalid("a choice needs at least one option".to_owned()));
        }
        Ok(self.problem.push_choice(Choice { name: name.to_owned(), options }))
    }

    /// Has reports write times in hours and minutes, as they do for a script that has those units, until this
    /// scope is popped.
    pub fn use_clock_times(&mut self) {
        self.note(crate::model::Notation { seconds: 3600, ..Default::default() }, None);
    }

    /// Says when time 0 is, so that scripts and reports can speak of dates. A problem has one origin.
    pub fn set_time_origin(&mut self, date: Date) -> Result<(), Error> {
        if let Some(origin) = self.problem.time_origin() {
            return Err(Error::Invalid(format!("the origin is already declared, as {origin}")));
        }
        self.problem.set_time_origin(date);
        Ok(())
    }

    /// Records how a statement was written.
    pub(crate) fn note(
        &mut self,
        notation: crate::model::Notation,
        bare_time: Option<crate::model::BareTime>,
    ) {
        self.problem.note(notation, bare_time);
    }

    /// Records where a constraint or task was written.
    pub(crate) fn set_origin(&mut self, constraint: ConstraintId, origin: Origin) {
        self.problem.constraint_mut(constraint).origin = Some(origin);
    }

    /// Adds a theory's declaration, such as a [`Link`](crate::theories::Link).
    pub fn declare(&mut self, declaration: impl Into<Statement>) -> Result<(), Error> {
        let statement = declaration.into();
        self.vet_statement(&statement, 0, true)?;
        self.read_all(&[(&statement, None, 0)])?;
        if let Some((_, spec)) = self.registry.catalogue.find(&statement) {
            self.namespaces.record(&statement, spec, self.problem.declarations().len());
        }
        self.problem.push_declaration(statement);
        Ok(())
    }

    /// Adds a constraint.
    pub fn add(&mut self, mut constraint: Constraint) -> Result<ConstraintId, Error> {
        let id = ConstraintId::new(self.problem.all_constraints().len());
        if let ([Part::Task(task)], true) = (&constraint.parts[..], constraint.name.is_empty())
            && constraint.other_bodies.is_empty()
            && task.index() < self.problem.tasks().len()
        {
            let name = self.problem.task_name(*task);
            constraint = constraint.labelled(name);
        }
        // A copy of a task's constraint, or of a piece, is an ordinary one.
        (constraint.task, constraint.role) = (None, Role::Plain);
        self.vet_constraint(&constraint)?;
        if constraint.name.is_empty() {
            constraint.name = format!("constraint {}", id.index() + 1);
        }
        let pieces = self.problem.pieces_for(&constraint);
        let own = constraint.parts.iter().zip(0..).map(|(part, number)| (part, id, number));
        let handed = pieces.iter().zip(id.index() + 1..).flat_map(|((piece, numbers), index)| {
            piece
                .parts
                .iter()
                .zip(numbers)
                .map(move |(part, &number)| (part, ConstraintId::new(index), number))
        });
        let statements =
            own.filter(|_| pieces.is_empty()).chain(handed).filter_map(|(part, owner, number)| match part {
                Part::Statement(statement) => Some((statement, Some(owner), number)),
                _ => None,
            });
        self.read_all(&statements.collect::<Vec<_>>())?;
        if !pieces.is_empty() {
            constraint.role = Role::Lowered { pieces: pieces.len() };
        }
        self.problem.push_constraint(constraint);
        pieces.into_iter().for_each(|(piece, _)| _ = self.problem.push_constraint(piece));
        Ok(id)
    }

    /// Has the theories read vetted statements that are not yet in the problem: all of them or none.
    /// Each comes with its owner and its number among the parts.
    fn read_all(&mut self, statements: &[(&Statement, Option<ConstraintId>, usize)]) -> Result<(), Error> {
        let (mark, mut readers) = (self.problem.mark(), Vec::new());
        let outcome = statements.iter().try_for_each(|&(statement, owner, part)| {
            let theory =
                self.add_moments(statement, owner).map_err(|error| Error::Statement { part, error })?;
            let verdict = self.registry.read(theory, statement, owner, &self.problem)?;
            verdict.map(|()| readers.push(theory)).map_err(|error| Error::Statement { part, error })
        });
        if outcome.is_err() {
            readers
                .into_iter()
                .for_each(|theory| self.registry.forget(theory, ConstraintId::new(mark.constraints)));
            self.problem.truncate(mark);
        }
        outcome
    }

    /// Brings the moments that a statement names into the problem. Returns the statement's theory.
    fn add_moments(
        &mut self,
        statement: &Statement,
        owner: Option<ConstraintId>,
    ) -> Result<usize, StatementError> {
        let unclaimed = || StatementError::new("no theory claims this");
        let (theory, spec) = self.registry.catalogue.find(statement).ok_or_else(unclaimed)?;
        for field in spec.fields.iter().filter(|field| field.kind == Kind::Moment) {
            let Some(time) = statement.optional_quantity(field.name) else { continue };
            if self.problem.moment_at(time).is_none() {
                self.vet_new_event(&format!("@{time}")).map_err(|error| {
                    StatementError::at(field.name, format!("this time needs a moment, but {error}"))
                })?;
            }
            self.problem.push_moment(time, owner);
        }
        Ok(theory)
    }

    /// Removes a constraint until the current scope is popped, and frees its label.
    pub fn retract(&mut self, constraint: ConstraintId) -> Result<(), Error> {
        self.vet_retraction(constraint)?;
        self.problem.retract(self.problem.whole(constraint));
        Ok(())
    }

    pub(crate) fn vet_retraction(&self, constraint: ConstraintId) -> Result<(), Error> {
        if !self.problem.is_live(constraint) {
            return Err(Error::UnknownId("constraint"));
        }
        let whole = self.problem.whole(constraint);
        if self.problem.constraint(constraint).task().is_some() {
            return Err(Error::Invalid("a task cannot be retracted".to_owned()));
        }
        if let Some(Part::Task(task)) =
            self.problem.constraint(whole).bodies().flatten().find(|part| matches!(part, Part::Task(_)))
        {
            let name = self.problem.task_name(*task);
            return Err(Error::Invalid(format!("this holds task `{name}`, and a task cannot be retracted")));
        }
        Ok(())
    }
}
