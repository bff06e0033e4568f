//! The public solver: building problems, scopes, queries, explanations and verification.

mod bare;
mod building;
mod conformance;
mod evaluate;
mod explain;
mod hitting_set;
mod inspect;
mod lessons;
mod memory;
mod milp;
mod outcome;
mod registry;
mod root_order;
mod solve;
mod solver;
mod tree_search;
mod verify;
mod vetting;

pub use bare::{OrderingOutcome, OrderingProblem};
pub use explain::{Alternatives, Conflict, Explanation, Relaxation, Why};
pub use outcome::{Outcome, Status};
pub use solver::Solver;
pub(crate) use solver::{MAX_EVENTS, MAX_NAME_BYTES};
