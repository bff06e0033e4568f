//! The statements about resources: their shapes, and typed builders.

use crate::model::{Arrow, Decimal, Part, Statement, TaskId};
use crate::theory::{Dimension, Kind, StatementSpec};

pub(super) fn specs() -> Vec<StatementSpec> {
    let on_resource = |keyword, summary| {
        StatementSpec::constraint(keyword, summary).item("resource", Kind::Refers("resource"))
    };
    vec![
        StatementSpec::declaration(
            "resource",
            "Declares a resource that tasks share. The capacity defaults to 1. With from and to, it is there \
             only in that window; declare it again for each.",
        )
        .item("name", Kind::Redeclares("resource"))
        .optional("capacity", Kind::Quantity(Dimension::Number))
        .optional("from", Kind::Moment)
        .optional("to", Kind::Moment)
        .loosens_only_with(&["from", "to"])
        .example("resource crane capacity=2"),
        on_resource(
            "use",
            "Holds some of a resource during a task. The amount defaults to 1, and the kind, by which \
             changeovers go, to the task's name.",
        )
        .key("during", Kind::Task)
        .optional("amount", Kind::Quantity(Dimension::Number))
        .optional("kind", Kind::Word)
        .example("use crane during=lift amount=1"),
        on_resource("close", "Takes a resource away, between two fixed times or during a task.")
            .optional("from", Kind::Moment)
            .optional("to", Kind::Moment)
            .optional("during", Kind::Task)
            .example("close crane from=12h to=13h"),
        on_resource(
            "setup",
            "Keeps a time between any two uses of different kinds, on a resource of capacity 1.",
        )
        .key("time", Kind::Quantity(Dimension::Time))
        .example("setup crane time=5min"),
        on_resource("setup", "Keeps a time between a use of one kind and any later use of another.")
            .item("kinds", Kind::TwoWayArrow("kind"))
            .key("time", Kind::Quantity(Dimension::Time))
            .example("setup crane hook -> magnet time=30min"),
    ]
}

/// A `resource` declaration, for [`Solver::declare`](crate::Solver::declare).
///
/// ```
/// use gcdo::theories::{Resource, Use};
/// use gcdo::{Constraint, Goal, Solver, TaskDuration};
///
/// let mut solver = Solver::new();
/// solver.declare(Resource::new("fitter", 2).since(8).until(12))?;
/// solver.declare(Resource::new("fitter", 1).since(13).until(18))?;
/// let repair = solver.add_task("repair", TaskDuration::exactly(5))?;
/// solver.add(Constraint::hard(Use::new("fitter", repair, 1)))?;
///
/// assert_eq!(solver.solve(Goal::Makespan)?.plan.unwrap().makespan(), 18.into());
/// # Ok::<(), gcdo::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Resource(Statement);

impl Resource {
    /// A resource of this capacity.
    pub fn new(name: &str, capacity: impl Into<Decimal>) -> Self {
        Self(Statement::new("resource").with("name", name).with("capacity", capacity.into()))
    }

    /// Makes it a window that opens at this time. A resource is declared once for each window.
    pub fn since(self, time: impl Into<Decimal>) -> Self {
        Self(self.0.with("from", time.into()))
    }

    /// Makes it a window that ends at this time.
    pub fn until(self, time: impl Into<Decimal>) -> Self {
        Self(self.0.with("to", time.into()))
    }
}

impl From<Resource> for Statement {
    fn from(resource: Resource) -> Self {
        resource.0
    }
}

/// A `use` constraint.
#[derive(Clone, Debug)]
pub struct Use(Statement);

impl Use {
    /// Takes `amount` of a declared resource during a task.
    pub fn new(resource: &str, during: TaskId, amount: impl Into<Decimal>) -> Self {
        Self(
            Statement::new("use")
                .with("resource", resource)
                .with("during", during)
                .with("amount", amount.into()),
        )
    }

    /// Sets the kind by which a [`Setup`] knows it. The default is the task's name.
    pub fn kind(self, kind: &str) -> Self {
        Self(self.0.with("kind", kind))
    }
}

impl From<Use> for Part {
    fn from(usage: Use) -> Self {
        usage.0.into()
    }
}

/// A `setup` constraint, on a resource of capacity 1.
///
/// ```
/// use gcdo::theories::{Resource, Setup, Use};
/// use gcdo::{Constraint, Goal, Solver, TaskDuration};
///
/// let mut solver = Solver::new();
/// solver.declare(Resource::new("line", 1))?;
/// for colour in ["black", "white"] {
///     let batch = solver.add_task(&format!("{colour} batch"), TaskDuration::exactly(10))?;
///     solver.add(Constraint::hard(Use::new("line", batch, 1).kind(colour)))?;
/// }
/// solver.add(Constraint::hard(Setup::new("line", 5)))?;
/// solver.add(Constraint::hard(Setup::new("line", 30).one_way("black", "white")))?;
///
/// assert_eq!(solver.solve(Goal::Makespan)?.plan.unwrap().makespan(), 25.into());
/// # Ok::<(), gcdo::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Setup(Statement);

impl Setup {
    /// Keeps `time` between any two uses of different kinds.
    pub fn new(resource: &str, time: impl Into<Decimal>) -> Self {
        Self(Statement::new("setup").with("resource", resource).with("time", time.into()))
    }

    /// Limits it to a use of the kind `from` and any later one of the kind `to`.
    pub fn one_way(self, from: &str, to: &str) -> Self {
        Self(self.0.with("kinds", Arrow { from: from.to_owned(), to: to.to_owned(), both_ways: false }))
    }

    /// Limits it to uses of these two kinds, whichever comes first.
    pub fn both_ways(self, one: &str, other: &str) -> Self {
        Self(self.0.with("kinds", Arrow { from: one.to_owned(), to: other.to_owned(), both_ways: true }))
    }
}

impl From<Setup> for Part {
    fn from(setup: Setup) -> Self {
        setup.0.into()
    }
}
