//! Finds the order of events, the schedule and the routes that give up the least, proves it, and
//! says why.
//!
//! - [`Solver`] builds and solves problems incrementally, and explains its answers.
//! - [`session`] runs scripts and files, and gives answers as text, JSON, charts and HTML.
//! - [`generate`] draws seeded problems like those of the paper's experiment.
//! - [`theories`] has the statements of the built-in network, resource and stock theories.
//! - [`theory`] is the interface for a theory of your own.
//! - [`OrderingProblem`] is the bare ordering search, for a sub-solver of your own.

mod chart;
pub mod cli;
mod console;
mod engine;
mod error;
mod export;
pub mod generate;
mod html;
mod import;
mod json;
mod lang;
mod model;
mod repl;
mod report;
mod search;
pub mod session;
mod table;
pub mod testkit;
mod text;
pub mod theories;
pub mod theory;
mod verification;

pub use engine::{
    Alternatives, Bottleneck, Cause, ChainLink, Change, Changes, Conflict, Difference, Explanation, Miss,
    Moved, OrderingOutcome, OrderingProblem, Outcome, Place, Relaxation, Repairs, Side, Slack, Solver,
    Status, Subject, Wait, Why,
};
pub use error::Error;
pub use lang::{CellPlace, Inputs, Mistake, ScriptError};
pub use model::{
    Arrow, Choice, ChoiceId, Constraint, ConstraintId, Cost, Date, Datum, Decimal, DecimalError, EventId,
    Gap, Goal, Order, Part, Pick, Plan, Precedence, Problem, Rate, Record, Span, Statement, Task,
    TaskDuration, TaskId, Units, Value, Witness,
};
pub use search::tree::{Iteration, Move};
pub use search::{Canceller, Options, Progress, Search, Stats};
pub use table::Row;
