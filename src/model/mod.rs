//! Problems and plans as plain data: ids, exact numbers, constraints and orders.

mod choice;
mod constraint;
mod constraint_names;
mod cost;
mod date;
mod decimal;
mod duration;
mod ids;
mod lowering;
mod moments;
mod notation;
mod order;
mod plan;
mod problem;
mod rate;
mod statement;
mod units;

pub use choice::{Choice, Pick};
pub use constraint::{Constraint, Gap, Part};
pub(crate) use constraint::{Origin, Source};
pub(crate) use constraint_names::ConstraintNames;
pub use cost::Cost;
pub use date::Date;
pub use decimal::{Decimal, DecimalError};
pub use duration::TaskDuration;
pub use ids::{ChoiceId, ConstraintId, EventId, TaskId};
pub(crate) use lowering::Role;
pub(crate) use notation::{BareTime, Notation};
pub use order::{Order, Precedence, Span};
pub use plan::{Datum, Goal, Plan, Record, Witness};
pub(crate) use problem::Mark;
pub use problem::{Problem, Task};
pub use rate::Rate;
pub(crate) use rate::Tally;
pub use statement::{Arrow, Statement, Value};
pub use units::Units;
