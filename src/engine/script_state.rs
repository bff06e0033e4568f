//! What scripts keep in a solver beside the problem: their variables, and where tasks and constraints came from.
//!
//! The solver only scopes these. No query looks at them.

use std::any::Any;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Solver;
use crate::model::{ConstraintId, Mark, TaskId};
use crate::table::Row;

/// The value of a variable, whose type is the language's business.
pub(crate) type Definition = Arc<dyn Any + Send + Sync>;

#[derive(Clone, Default)]
pub(super) struct ScriptState {
    /// The names in their order, each with the number of scopes around it.
    names: Vec<(Arc<str>, usize)>,
    definitions: FxHashMap<Arc<str>, Definition>,
    /// The warnings of scripts that were loaded without a session to show them, each with its scopes likewise.
    pub warnings: Vec<(String, usize)>,
    /// Sorted by task.
    rows: Vec<(TaskId, Row)>,
    /// The constraints whose source text is a pattern, and not what they say. Sorted and disjoint.
    expanded: Vec<Range<usize>>,
}

impl ScriptState {
    pub fn variable_count(&self) -> usize {
        self.names.len()
    }

    pub fn keep_variables(&mut self, count: usize) {
        for (name, _) in self.names.drain(count.min(self.names.len())..) {
            self.definitions.remove(&name);
        }
    }

    /// Drops the variables and warnings of the scopes past `depth`.
    pub fn pop_to(&mut self, depth: usize) {
        self.keep_variables(self.names.partition_point(|&(_, own)| own <= depth));
        self.warnings.retain(|&(_, own)| own <= depth);
    }

    /// Hands those of the scopes past `depth` to that one.
    pub fn commit_to(&mut self, depth: usize) {
        self.names.iter_mut().rev().take_while(|(_, own)| *own > depth).for_each(|(_, own)| *own = depth);
        self.warnings.iter_mut().for_each(|(_, own)| *own = depth.min(*own));
    }

    pub fn truncate(&mut self, mark: Mark) {
        self.rows.truncate(self.rows.partition_point(|(task, _)| task.index() < mark.tasks));
        self.expanded.truncate(self.expanded.partition_point(|run| run.start < mark.constraints));
        if let Some(last) = self.expanded.last_mut() {
            last.end = last.end.min(mark.constraints);
        }
    }
}

impl Solver {
    /// The rows of tables that a script's loops stood at when they declared this task, the outermost first.
    ///
    /// ```
    /// let inputs = gcdo::Inputs::new().table("jobs", ["Job", "Customer"], [["saw", "Mill"], ["weld", "Yard"]]);
    /// let mut solver = gcdo::Solver::new();
    /// solver.load_with("table jobs; for j in jobs { task j.job }", &inputs)?;
    /// let row = solver.rows_of(solver.problem().find_task("weld").unwrap()).next().unwrap();
    /// assert_eq!(row.cells().collect::<Vec<_>>(), [("Job", "weld"), ("Customer", "Yard")]);
    /// # Ok::<(), gcdo::ScriptError>(())
    /// ```
    pub fn rows_of(&self, task: TaskId) -> impl Iterator<Item = &Row> + Clone {
        let rows = &self.script_state.rows;
        let from_first = &rows[rows.partition_point(|(other, _)| other.index() < task.index())..];
        from_first.iter().take_while(move |(other, _)| *other == task).map(|(_, row)| row)
    }

    /// For the task that was declared last.
    pub(crate) fn set_rows(&mut self, task: TaskId, rows: Vec<Row>) {
        self.script_state.rows.extend(rows.into_iter().map(|row| (task, row)));
    }

    /// Notes that the constraints from `first` on were expanded from a pattern.
    pub(crate) fn note_expanded(&mut self, first: usize) {
        let end = self.problem.all_constraints().len();
        match self.script_state.expanded.last_mut().filter(|run| run.end >= first) {
            Some(run) => run.end = end,
            None => self.script_state.expanded.push(first..end),
        }
    }

    pub(crate) fn is_expanded(&self, constraint: ConstraintId) -> bool {
        let runs = &self.script_state.expanded;
        let run = runs.get(runs.partition_point(|run| run.end <= constraint.index()));
        run.is_some_and(|run| run.contains(&constraint.index()))
    }

    /// Has [`warnings`](Self::warnings) list these until the current scope is popped.
    pub(crate) fn keep_warnings(&mut self, warnings: Vec<String>) {
        let depth = self.depth();
        self.script_state.warnings.extend(warnings.into_iter().map(|warning| (warning, depth)));
    }

    /// Gives a new name a value until the current scope is popped.
    pub(crate) fn define(&mut self, name: Arc<str>, definition: Definition) {
        self.script_state.names.push((Arc::clone(&name), self.depth()));
        self.script_state.definitions.insert(name, definition);
    }

    pub(crate) fn definition(&self, name: &str) -> Option<&Definition> {
        self.script_state.definitions.get(name)
    }

    /// In the order of their definition.
    pub(crate) fn variable_names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.script_state.names.iter().map(|(name, _)| &**name)
    }

    /// What kind of thing is declared under this name, if any is.
    pub(crate) fn declared_as(&self, name: &str) -> Option<&'static str> {
        let problem = &self.problem;
        let is_option =
            problem.choices().any(|(_, choice)| choice.options.iter().any(|option| option == name));
        let has_ends =
            [".start", ".end"].iter().any(|end| problem.find_event(&format!("{name}{end}")).is_some());
        let kinds = [
            ("task", problem.find_task(name).is_some()),
            ("event", has_ends || problem.find_event(name).is_some()),
            ("constraint", problem.find_constraint(name).is_some()),
            ("choice", problem.find_choice(name).is_some()),
            ("option", is_option),
        ];
        kinds.into_iter().find_map(|(kind, is_it)| is_it.then_some(kind)).or(self.namespaces.holding(name))
    }

    /// Whether a declaration put this name in a theory's namespace.
    pub(crate) fn has_name(&self, namespace: &str, name: &str) -> bool {
        self.namespaces.contains(namespace, name)
    }
}
