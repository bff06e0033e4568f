//! Problems and plans as plain data: ids, exact numbers, constraints and orders.

mod constraint;
mod cost;
mod decimal;
mod duration;
mod ids;
mod order;
mod plan;
mod problem;
mod statement;

pub use constraint::{Constraint, Gap, Part};
pub(crate) use constraint::{Origin, Source};
pub use cost::Cost;
pub use decimal::{Decimal, DecimalError};
pub use duration::TaskDuration;
pub use ids::{ConstraintId, EventId, TaskId};
pub use order::{Order, Precedence, Span};
pub use plan::{Datum, Goal, Plan, Record, Witness};
pub(crate) use problem::Mark;
pub use problem::{Problem, Task};
pub use statement::{Arrow, Statement, Value};
