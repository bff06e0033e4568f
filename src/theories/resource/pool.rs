//! One resource, with all that statements say about it.

use super::calendar::{Calendar, Shortage, Window, read_times};
use super::changeovers::Changeovers;
use crate::model::{ConstraintId, Decimal, Problem, Span, Statement, TaskId};
use crate::theory::{Capacity, Demand, StatementError};

#[derive(Default)]
pub(super) struct Pool {
    pub name: String,
    pub calendar: Calendar,
    /// By constraint. Their kinds are set only once there is a changeover.
    pub demands: Vec<Demand>,
    /// For each demand, its task and the kind that was written.
    labels: Vec<(TaskId, Option<String>)>,
    /// By constraint.
    pub closures: Vec<Shortage>,
    pub changeovers: Changeovers,
}

impl Pool {
    pub fn new(name: &str) -> Self {
        Self { name: name.to_owned(), ..Self::default() }
    }

    pub fn task(&self, demand: usize) -> TaskId {
        self.labels[demand].0
    }

    pub fn kind_name<'a>(&'a self, demand: usize, problem: &'a Problem) -> &'a str {
        let (task, kind) = &self.labels[demand];
        kind.as_deref().unwrap_or_else(|| problem.task_name(*task))
    }

    pub fn read_window(&mut self, statement: &Statement, problem: &Problem) -> Result<(), StatementError> {
        let [from, to] = read_times(statement)?;
        let capacity = statement.optional_quantity("capacity").unwrap_or(Decimal::ONE);
        if capacity > Decimal::ONE && !self.changeovers.is_empty() {
            let message = format!("`{}` was given a `setup`, which needs a capacity of 1", self.name);
            return Err(StatementError::at("capacity", message));
        }
        self.calendar.add(&self.name, Window { from, to, capacity }, problem.units())
    }

    pub fn read_use(
        &mut self,
        statement: &Statement,
        owner: ConstraintId,
        problem: &Problem,
    ) -> Result<(), StatementError> {
        let task = statement.task("during")?;
        let amount = statement.optional_quantity("amount").unwrap_or(Decimal::ONE);
        self.demands.push(Demand::new(owner, problem.task(task).span, amount));
        self.labels
            .push((task, statement.get("kind").and_then(|_| statement.name("kind").ok()).map(Into::into)));
        if !self.changeovers.is_empty() {
            self.classify(self.demands.len() - 1, problem);
        }
        Ok(())
    }

    fn classify(&mut self, demand: usize, problem: &Problem) {
        let (task, kind) = &self.labels[demand];
        self.demands[demand].kind =
            self.changeovers.kind(kind.as_deref().unwrap_or(problem.task_name(*task)));
    }

    pub fn read_closure(
        &mut self,
        statement: &Statement,
        owner: ConstraintId,
        problem: &Problem,
    ) -> Result<(), StatementError> {
        let times = read_times(statement)?;
        let mut closure = Shortage::at_times(Some(owner), times, Decimal::ZERO, problem);
        if statement.get("during").is_some() {
            if times != [None, None] {
                return Err(StatementError::at("during", "write either `during=`, or `from=` and `to=`"));
            }
            let span = problem.task(statement.task("during")?).span;
            (closure.start, closure.end) = (Some(span.start), Some(span.end));
        }
        self.closures.push(closure);
        Ok(())
    }

    pub fn read_setup(
        &mut self,
        statement: &Statement,
        owner: ConstraintId,
        problem: &Problem,
    ) -> Result<(), StatementError> {
        let (time, capacity) = (statement.quantity("time")?, self.calendar.capacity());
        if capacity != Decimal::ONE {
            let message = format!(
                "a `setup` needs a resource of capacity 1, and `{}` has {capacity}; \
                 declare one resource for each machine, and choose among them with `or`",
                self.name
            );
            return Err(StatementError::at("resource", message));
        }
        if self.changeovers.is_empty() {
            (0..self.demands.len()).for_each(|demand| self.classify(demand, problem));
        }
        self.changeovers.add(owner, statement.get("kinds").and_then(|_| statement.arrow("kinds").ok()), time);
        Ok(())
    }

    pub fn forget(&mut self, first: ConstraintId) {
        self.demands.truncate(self.demands.partition_point(|demand| demand.constraint < first));
        self.labels.truncate(self.demands.len());
        self.closures.truncate(self.closures.partition_point(|closure| closure.constraint < Some(first)));
        self.changeovers.forget(first);
    }

    /// All of it, in the searches' vocabulary.
    pub fn supply(&self, problem: &Problem) -> Capacity {
        let mut supply = Capacity::new(self.calendar.capacity(), self.demands.iter().copied());
        for shortage in self.calendar.shortages(problem).iter().chain(&self.closures) {
            if let Some([from, to]) = shortage.times(problem) {
                supply.dip(shortage.constraint, from, to, shortage.left);
            } else if let Shortage { constraint: Some(id), start: Some(start), end: Some(end), .. } =
                *shortage
            {
                supply.closure(id, Span { start, end });
            }
        }
        for changeover in self.changeovers.all().iter().filter(|changeover| changeover.time > Decimal::ZERO) {
            supply.changeover(changeover.constraint, changeover.kinds, changeover.time);
        }
        supply
    }
}
