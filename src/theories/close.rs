//! The typed builder of `close`, which resources and links share.

use crate::model::{Arrow, Decimal, Part, Statement, TaskId};

/// A `close` constraint. Without times or a task, it closes for good.
///
/// ```
/// use gcdo::theories::{Close, Resource, Use};
/// use gcdo::{Constraint, Goal, Solver, TaskDuration};
///
/// let mut solver = Solver::new();
/// solver.declare(Resource::new("oven", 1))?;
/// let bake = solver.add_task("bake", TaskDuration::exactly(4))?;
/// solver.add(Constraint::hard(Use::new("oven", bake, 1)))?;
/// solver.add(Constraint::hard(Close::resource("oven").since(3).until(5)))?;
///
/// assert_eq!(solver.solve(Goal::Makespan)?.plan.unwrap().makespan(), 9.into());
/// # Ok::<(), gcdo::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Close(Statement);

impl Close {
    /// Takes a declared resource away.
    pub fn resource(name: &str) -> Self {
        Self(Statement::new("close").with("resource", name))
    }

    /// Takes the link from one node to another away.
    pub fn link(from: &str, to: &str) -> Self {
        Self::along(Arrow { from: from.to_owned(), to: to.to_owned(), both_ways: false })
    }

    /// Takes the links between two nodes away, in both directions.
    pub fn both_links(one: &str, other: &str) -> Self {
        Self::along(Arrow { from: one.to_owned(), to: other.to_owned(), both_ways: true })
    }

    fn along(arrow: Arrow) -> Self {
        Self(Statement::new("close").with("ends", arrow))
    }

    /// From this time on.
    pub fn since(self, time: impl Into<Decimal>) -> Self {
        Self(self.0.with("from", time.into()))
    }

    /// Up to this time.
    pub fn until(self, time: impl Into<Decimal>) -> Self {
        Self(self.0.with("to", time.into()))
    }

    /// During a task, in place of fixed times.
    pub fn during(self, task: TaskId) -> Self {
        Self(self.0.with("during", task))
    }
}

impl From<Close> for Part {
    fn from(close: Close) -> Self {
        close.0.into()
    }
}
