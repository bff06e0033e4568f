//! The public solver: building problems, scopes, queries, explanations and verification.

mod bare;
mod building;
mod cause;
mod conflict;
mod conformance;
mod difference;
mod evaluate;
mod explain;
mod hitting_set;
mod inspect;
mod lessons;
mod memory;
mod milp;
mod near_misses;
mod outcome;
mod registry;
mod repair;
mod replan;
mod root_order;
mod sift;
mod solve;
mod solver;
mod tie_breaks;
mod tree_search;
mod verify;
mod vetting;

pub use bare::{OrderingOutcome, OrderingProblem};
pub use cause::{Bottleneck, Cause};
pub use difference::{Difference, Miss};
pub use explain::{Alternatives, Conflict, Explanation, Relaxation, Why};
pub use outcome::{Outcome, Status};
pub use repair::{Change, Repairs, Side, Subject};
pub(crate) use replan::{Baseline, Nodes};
pub use replan::{Changes, Moved, Place};
pub use solver::Solver;
pub(crate) use solver::{MAX_EVENTS, MAX_NAME_BYTES};
