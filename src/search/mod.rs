//! The searches over orders. They know the [`Theory`](crate::theory::Theory) trait and no theory.

mod compiled;
mod context;
mod exchange;
mod finishing;
mod guards;

pub(crate) mod learning;
mod local;
mod monitor;
mod options;
mod panel;
mod prices;
mod query;
pub(crate) mod race;
mod retiming;
mod scheduler;
mod symmetry;
mod ties;
pub(crate) mod tree;

use context::{Context, Target};
pub(crate) use finishing::tidied;
pub(crate) use guards::vet_requirement;

use compiled::{LARGEST, Scale};
pub(crate) use monitor::{Monitor, Observer, contradiction};
pub use monitor::{Progress, Stats};
pub(crate) use options::Addition;
pub use options::{Canceller, Options, Search};
pub(crate) use panel::{Judgement, Panel};
use query::Limit;
pub(crate) use query::Query;
use scheduler::{Technique, Turn};

/// How a search ended. Its plans and bounds are with the [`Monitor`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    /// No plan is better than the incumbent; without one, there is no plan.
    Exhausted,
    /// The time, the work budget or the user's patience ran out.
    Stopped,
}
