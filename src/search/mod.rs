//! The searches over orders. They know the [`Theory`](crate::theory::Theory) trait and no theory.

pub(crate) mod learning;
mod monitor;
mod options;
mod panel;
mod query;
pub(crate) mod tree;

pub(crate) use monitor::{Monitor, Observer};
pub use monitor::{Progress, Stats};
pub use options::{Canceller, Options, Search};
pub(crate) use panel::{Judgement, Panel};
pub(crate) use query::Query;

/// How a search ended. Its plans and bounds are with the [`Monitor`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    /// No plan is better than the incumbent; without one, there is no plan.
    Exhausted,
    /// The time, the work budget or the user's patience ran out.
    Stopped,
}
