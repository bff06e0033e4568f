//! The solver itself: its theories, settings and scopes.

use std::fmt;
use std::sync::Arc;
use std::time::Instant;

use super::compact::Compact;
use super::conformance::Namespaces;
use super::memory::Memory;
use super::registry::Registry;
use super::script_state::ScriptState;
use crate::error::Error;
use crate::model::{Mark, Plan, Problem, Statement};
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
    pub(super) compact: Option<Box<Compact>>,
    pub(super) script_state: ScriptState,
    scopes: Vec<Mark>,
    /// How many pops and resets have removed something.
    removals: u64,
}

/// The copy has the problem, scopes, theories and settings, and all that was learned. It has a
/// [`Canceller`] of its own and no progress callback.
impl Clone for Solver {
    fn clone(&self) -> Self {
        Self { memory: self.memory.clone(), compact: self.compact.clone(), ..self.fork() }
    }
}

/// A summary. [`Solver::problem`] has the whole problem.
impl fmt::Debug for Solver {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        (formatter.debug_struct("Solver"))
            .field("events", &self.problem.events().len())
            .field("constraints", &self.problem.constraints().count())
            .field("depth", &self.depth())
            .field("options", &self.options)
            .finish_non_exhaustive()
    }
}

impl Default for Solver {
    fn default() -> Self {
        Self::new()
    }
}

impl Solver {
    /// An empty problem with the temporal, network, resource and stock theories.
    pub fn new() -> Self {
        Self::with_registry(Registry::built_in())
    }

    fn with_registry(registry: Registry) -> Self {
        let (problem, memory, options, canceller, namespaces, scopes) = Default::default();
        Self {
            problem,
            registry,
            memory,
            options,
            canceller,
            callback: None,
            namespaces,
            compact: None,
            script_state: ScriptState::default(),
            scopes,
            removals: 0,
        }
    }

    /// A solver with the same problem, scopes, theories and options, and nothing learned. It costs less
    /// than a clone.
    pub fn fork(&self) -> Self {
        Self {
            scopes: self.scopes.clone(),
            script_state: self.script_state.clone(),
            ..self.on(self.problem.clone())
        }
    }

    /// Likewise, without scopes, for a problem that has the same declarations.
    pub(super) fn on(&self, problem: Problem) -> Self {
        Self {
            problem,
            options: self.options.clone(),
            namespaces: self.namespaces.clone(),
            ..Self::with_registry(self.registry.fork())
        }
    }

    /// A fork to change for a query that began at `started`. It stops when that query has to.
    pub(super) fn variant(&self, started: Instant) -> Self {
        let mut variant = Self { canceller: self.canceller(), ..self.fork() };
        variant.options.timeout = self.options.timeout.map(|limit| limit.saturating_sub(started.elapsed()));
        variant
    }

    pub(super) fn is_out_of_time(&self, started: Instant) -> bool {
        self.canceller.is_due(started, self.options.timeout)
    }

    /// Adds a theory. `factory` makes an instance that has read nothing, as `MyTheory::default` does.
    pub fn register<T: Theory + 'static>(
        &mut self,
        factory: impl Fn() -> T + Send + Sync + 'static,
    ) -> Result<(), Error> {
        self.registry.register(Arc::new(move || Box::new(factory())), &self.problem)?;
        self.compact = None;
        self.problem.plugin_keywords = self.registry.catalogue.plugin_keywords();
        Ok(())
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

    /// Cancels as soon as `is_due` returns true, for a host that has to be asked, as an interpreter has for its
    /// signals. Each thread of a query asks very often, so it must be quick. A clone does not ask.
    ///
    /// ```
    /// let mut solver = gcdo::Solver::new();
    /// solver.cancel_when(|| true);
    /// solver.solve(gcdo::Goal::Cost)?;
    /// assert!(solver.canceller().is_cancelled());
    /// # Ok::<(), gcdo::Error>(())
    /// ```
    pub fn cancel_when(&mut self, is_due: fn() -> bool) {
        self.canceller.1 = Some(is_due);
    }

    /// Calls `callback` on each better plan and bound of [`solve`](Self::solve), in place of any earlier one.
    /// The plan that `solve` returns is the last of these, with any needless delays taken out.
    pub fn on_progress(&mut self, callback: impl FnMut(&Problem, Progress<'_>) + Send + 'static) {
        self.callback = Some(Box::new(callback));
    }

    /// Removes the callback of [`on_progress`](Self::on_progress).
    pub fn clear_progress(&mut self) {
        self.callback = None;
    }

    /// The statements of all theories.
    pub(crate) fn specs(&self) -> impl Iterator<Item = &StatementSpec> {
        self.registry.catalogue.specs()
    }

    /// The spec that a statement follows.
    pub(crate) fn spec_of(&self, statement: &Statement) -> Option<&StatementSpec> {
        self.registry.catalogue.find(statement).map(|(_, spec)| spec)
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
        let mut warnings = self.warn_compactly().unwrap_or_else(|| self.theories_warnings())?;
        warnings.extend(crate::theories::bare_time_warnings(&self.problem));
        warnings.extend(self.script_state.warnings.iter().map(|(text, _)| Remark::new(None, text)));
        Ok(warnings)
    }

    pub(super) fn theories_warnings(&mut self) -> Result<Vec<Remark>, Error> {
        let mut theories = self.registry.take(&self.problem)?;
        let mut warnings: Vec<Remark> =
            theories.iter_mut().flat_map(|theory| theory.warnings(&self.problem)).collect();
        warnings.iter_mut().for_each(|warning| warning.name_wholes(&self.problem));
        self.registry.put_back(theories);
        Ok(warnings)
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
            self.script_state.pop_to(depth);
            self.removals += u64::from(mark != self.problem.mark());
            self.undo_to(mark);
        }
        Ok(())
    }

    /// Closes the last scope and keeps its changes, which then belong to the scope around it.
    ///
    /// ```
    /// let mut solver = gcdo::Solver::new();
    /// solver.push();
    /// let kept = solver.add_event("kept")?;
    /// solver.commit()?;
    /// assert_eq!((solver.depth(), solver.problem().find_event("kept")), (0, Some(kept)));
    /// # Ok::<(), gcdo::Error>(())
    /// ```
    pub fn commit(&mut self) -> Result<(), Error> {
        self.scopes.pop().ok_or(Error::NoScope { asked: 1, open: 0 })?;
        self.script_state.commit_to(self.scopes.len());
        Ok(())
    }

    /// How many scopes are open.
    pub fn depth(&self) -> usize {
        self.scopes.len()
    }

    /// Removes the whole problem. Theories and settings stay.
    pub fn reset(&mut self) {
        self.scopes.clear();
        self.script_state = ScriptState::default();
        self.removals += 1;
        self.undo_to(Mark::default());
    }

    /// A copy to keep. Of the last query's plan there is one already.
    pub(crate) fn share(&self, plan: &Plan) -> Arc<Plan> {
        let last = self.memory.whole_plan.clone();
        last.filter(|last| **last == *plan).unwrap_or_else(|| Arc::new(plan.clone()))
    }

    /// It differs once the problem does.
    pub(crate) fn revision(&self) -> (Mark, u64) {
        (self.problem.mark(), self.removals)
    }

    /// Runs `change`, which may add and retract but not pop, and undoes it if it fails.
    pub(crate) fn atomically<T, E>(
        &mut self,
        change: impl FnOnce(&mut Self) -> Result<T, E>,
    ) -> Result<T, E> {
        let (mark, variables) = (self.problem.mark(), self.script_state.variable_count());
        change(self).inspect_err(|_| {
            self.script_state.keep_variables(variables);
            self.undo_to(mark);
        })
    }

    fn undo_to(&mut self, mark: Mark) {
        if mark != self.problem.mark() {
            self.memory.name_last_plan(&self.problem);
        }
        self.registry.truncate(&self.problem, mark);
        if mark.declarations < self.problem.declarations().len() {
            self.namespaces.truncate(mark.declarations);
        }
        self.compact.iter_mut().for_each(|compact| compact.truncate(mark));
        self.memory.truncate(mark);
        self.script_state.truncate(mark);
        self.problem.truncate(mark);
    }
}
