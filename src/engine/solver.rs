//! Building a problem: events, tasks, declarations, constraints and scopes.

use std::sync::Arc;

use super::conformance::{Namespaces, vet_name};
use super::memory::Memory;
use super::registry::Registry;
use super::vetting::vet_range;
use crate::error::Error;
use crate::model::{
    Constraint, ConstraintId, Decimal, EventId, Gap, Mark, Origin, Part, Precedence, Problem, Span,
    Statement, Task, TaskDuration, TaskId,
};
use crate::search::{Canceller, Options, Progress};
use crate::theory::{BoundingConstraint, Remark, StatementSpec, Theory};

pub(crate) const MAX_EVENTS: usize = 5_000_000;
pub(crate) const MAX_NAME_BYTES: usize = 1024;

pub(super) type Callback = Box<dyn FnMut(&Problem, Progress<'_>) + Send>;

/// An incremental solver. A method that returns an error has changed nothing.
///
/// ```
/// use gcdo::{Constraint, Gap, Goal, Solver, Status};
///
/// let mut solver = Solver::new();
/// let (boil, serve) = (solver.add_event("boil")?, solver.add_event("serve")?);
/// solver.add(Constraint::hard(Gap::between(boil, serve).at_least(10)))?;
/// let hurry = solver.add(Constraint::soft(3, Gap::at(serve).at_most(5)))?;
///
/// let outcome = solver.solve(Goal::Cost)?;
/// assert_eq!(outcome.status, Status::Optimal);
/// assert_eq!(outcome.plan.unwrap().relaxed, [hurry]);
/// # Ok::<(), gcdo::Error>(())
/// ```
pub struct Solver {
    pub(super) problem: Problem,
    pub(super) registry: Registry,
    pub(super) memory: Memory,
    pub(super) options: Options,
    pub(super) canceller: Canceller,
    pub(super) callback: Option<Callback>,
    pub(super) namespaces: Namespaces,
    scopes: Vec<Mark>,
}

impl Default for Solver {
    fn default() -> Self {
        Self::new()
    }
}

impl Solver {
    /// An empty problem with the temporal, network and resource theories.
    pub fn new() -> Self {
        Self::with_registry(Registry::built_in())
    }

    fn with_registry(registry: Registry) -> Self {
        let (problem, memory, options, canceller, namespaces, scopes) = Default::default();
        Self { problem, registry, memory, options, canceller, callback: None, namespaces, scopes }
    }

    /// A solver with the same problem, scopes, theories and options, and nothing learned.
    pub(crate) fn fork(&self) -> Self {
        Self {
            problem: self.problem.clone(),
            options: self.options.clone(),
            namespaces: self.namespaces.clone(),
            scopes: self.scopes.clone(),
            ..Self::with_registry(self.registry.fork())
        }
    }

    /// Adds a theory. `factory` makes an instance that has read nothing, as `MyTheory::default` does.
    pub fn register<T: Theory + 'static>(
        &mut self,
        factory: impl Fn() -> T + Send + Sync + 'static,
    ) -> Result<(), Error> {
        self.registry.register(Arc::new(move || Box::new(factory())))
    }

    /// The problem as it stands.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The settings.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// The settings, to change.
    pub fn options_mut(&mut self) -> &mut Options {
        &mut self.options
    }

    /// A handle that stops this solver's queries.
    pub fn canceller(&self) -> Canceller {
        self.canceller.clone()
    }

    /// Calls `callback` on each better plan and bound of [`solve`](Self::solve), in place of any earlier one.
    /// The plan that `solve` returns is the last of these, with any needless delays taken out.
    pub fn on_progress(&mut self, callback: impl FnMut(&Problem, Progress<'_>) + Send + 'static) {
        self.callback = Some(Box::new(callback));
    }

    /// The statements of all theories.
    pub(crate) fn specs(&self) -> impl Iterator<Item = &StatementSpec> {
        self.registry.catalogue.specs()
    }

    /// The names that declarations put in a theory's namespace, such as `"resource"` or `"node"`.
    pub(crate) fn names(&self, namespace: &str) -> Vec<&str> {
        self.namespaces.names(namespace)
    }

    /// What earlier queries learned from the theories and still holds.
    pub fn bounding_constraints(&self) -> Vec<&BoundingConstraint> {
        let known = self.memory.bounds(&self.registry.catalogue, &self.problem);
        known.filter(|bound| bound.constraints().iter().all(|&id| self.problem.is_live(id))).collect()
    }

    /// What is legal in the problem but probably a slip, such as a flow that has no route at all.
    pub fn warnings(&mut self) -> Result<Vec<Remark>, Error> {
        let mut theories = self.registry.take(&self.problem)?;
        let mut warnings: Vec<Remark> =
            theories.iter_mut().flat_map(|theory| theory.warnings(&self.problem)).collect();
        warnings.iter_mut().for_each(|warning| warning.constraints.retain(|&id| self.problem.is_live(id)));
        self.registry.put_back(theories);
        Ok(warnings)
    }

    /// Declares an event.
    pub fn add_event(&mut self, name: &str) -> Result<EventId, Error> {
        vet_name(name).map_err(Error::Invalid)?;
        if self.problem.find_event(name).is_some() {
            return Err(Error::Duplicate { namespace: "event", name: name.to_owned() });
        }
        if self.problem.events().len() >= MAX_EVENTS {
            return Err(Error::Limit(format!("a problem may have at most {MAX_EVENTS} events")));
        }
        Ok(self.problem.push_event(name))
    }

    /// Declares a task with the new events `NAME.start` and `NAME.end`.
    pub fn add_task(&mut self, name: &str, duration: TaskDuration) -> Result<TaskId, Error> {
        self.vet_label(name)?;
        self.atomically(|solver| {
            let start = solver.add_event(&format!("{name}.start"))?;
            let end = solver.add_event(&format!("{name}.end"))?;
            solver.add_task_on(name, Span { start, end }, duration)
        })
    }

    /// Declares a task on declared events.
    pub fn add_task_on(&mut self, name: &str, span: Span, duration: TaskDuration) -> Result<TaskId, Error> {
        let TaskDuration { shortest, longest } = duration;
        if span.start == span.end {
            return Err(Error::Invalid("a task's start and end are two different events".to_owned()));
        }
        if shortest < Decimal::ZERO {
            return Err(Error::Invalid("a duration cannot be negative".to_owned()));
        }
        let id = TaskId::new(self.problem.tasks().len());
        let gap = Gap { high: longest, ..Gap::between(span.start, span.end).at_least(shortest) };
        let own = Constraint::group(vec![Precedence::new(span.start, span.end).into(), gap.into()], None);
        let constraint = self.add(Constraint { task: Some(id), ..own.labelled(name) })?;
        self.problem.push_task(Task { span, shortest, longest, constraint });
        Ok(id)
    }

    /// Records where a constraint or task was written.
    pub(crate) fn set_origin(&mut self, constraint: ConstraintId, origin: Origin) {
        self.problem.constraint_mut(constraint).origin = Some(origin);
    }

    /// Adds a theory's declaration, such as a [`Link`](crate::theories::Link).
    pub fn declare(&mut self, declaration: impl Into<Statement>) -> Result<(), Error> {
        let statement = declaration.into();
        let theory = self.vet_statement(&statement, 0, true)?;
        let verdict = self.registry.read(theory, &statement, None, &self.problem)?;
        verdict.map_err(|error| Error::Statement { part: 0, error })?;
        if let Some((_, spec)) = self.registry.catalogue.find(statement.keyword()) {
            self.namespaces.record(&statement, spec, self.problem.declarations().len());
        }
        self.problem.push_declaration(statement);
        Ok(())
    }

    /// Adds a constraint.
    pub fn add(&mut self, mut constraint: Constraint) -> Result<ConstraintId, Error> {
        let id = ConstraintId::new(self.problem.all_constraints().len());
        if let Some(label) = constraint.label() {
            self.vet_label(label)?;
        }
        if constraint.weight.is_some_and(|weight| weight <= Decimal::ZERO) {
            return Err(Error::Invalid("a weight must be positive".to_owned()));
        }
        vet_range(constraint.weight)?;
        // A copy of a task's constraint is an ordinary one.
        constraint.task.take_if(|task| task.index() != self.problem.tasks().len());
        let mut statements = Vec::new();
        for (index, part) in constraint.parts.iter().enumerate() {
            match part {
                Part::Order(clause) => self.vet_events(clause.iter().flat_map(|p| [p.before, p.after]))?,
                Part::Time(gaps) => gaps.iter().try_for_each(|gap| self.vet_gap(gap))?,
                Part::Horizon(limit) => vet_range([*limit])?,
                Part::Statement(statement) => {
                    statements.push((index, self.vet_statement(statement, index, false)?, statement))
                }
            }
        }
        for (done, &(part, theory, statement)) in statements.iter().enumerate() {
            let verdict = self.registry.read(theory, statement, Some(id), &self.problem);
            if let Err(error) =
                verdict.and_then(|read| read.map_err(|error| Error::Statement { part, error }))
            {
                statements[..done].iter().for_each(|&(_, theory, _)| self.registry.forget(theory, id));
                return Err(error);
            }
        }
        if constraint.name.is_empty() {
            constraint.name = format!("constraint {}", id.index() + 1);
        }
        Ok(self.problem.push_constraint(constraint))
    }

    /// Removes a constraint until the current scope is popped, and frees its label.
    pub fn retract(&mut self, constraint: ConstraintId) -> Result<(), Error> {
        if !self.problem.is_live(constraint) {
            return Err(Error::UnknownId("constraint"));
        }
        if self.problem.constraint(constraint).task().is_some() {
            return Err(Error::Invalid("a task cannot be retracted".to_owned()));
        }
        self.problem.retract(constraint);
        Ok(())
    }

    /// Opens a scope.
    pub fn push(&mut self) {
        self.scopes.push(self.problem.mark());
    }

    /// Undoes all declarations, constraints and retractions of the last `count` scopes.
    pub fn pop(&mut self, count: usize) -> Result<(), Error> {
        let open = self.scopes.len();
        let depth = open.checked_sub(count).ok_or(Error::NoScope { asked: count, open })?;
        if let Some(&mark) = self.scopes.get(depth) {
            self.scopes.truncate(depth);
            self.undo_to(mark);
        }
        Ok(())
    }

    /// How many scopes are open.
    pub fn depth(&self) -> usize {
        self.scopes.len()
    }

    /// Removes the whole problem. Theories and settings stay.
    pub fn reset(&mut self) {
        self.scopes.clear();
        self.undo_to(Mark::default());
    }

    /// Runs `change`, which may add and retract but not pop, and undoes it if it fails.
    pub(crate) fn atomically<T, E>(
        &mut self,
        change: impl FnOnce(&mut Self) -> Result<T, E>,
    ) -> Result<T, E> {
        let mark = self.problem.mark();
        change(self).inspect_err(|_| self.undo_to(mark))
    }

    fn undo_to(&mut self, mark: Mark) {
        self.registry.truncate(&self.problem, mark);
        if mark.declarations < self.problem.declarations().len() {
            self.namespaces.truncate(mark.declarations);
        }
        self.memory.truncate(mark);
        self.problem.truncate(mark);
    }
}
