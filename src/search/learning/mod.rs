//! GCDO with clause learning: bounding constraints are combined by resolution, and times propagate
//! through partial orders.

mod cores;
mod encoding;
mod extraction;
mod guide;
mod hope;
mod judge;
mod lagrangian;
mod lateness;
mod lesson;
mod neighbourhoods;
mod packing;
mod probes;
mod prover;
mod spells;
mod splitting;
mod watchers;
mod worker;

pub(super) use lesson::Claim;
pub(crate) use lesson::Lesson;
pub(super) use neighbourhoods::start as start_neighbourhoods;
pub(super) use prover::start as start_prover;

use super::Context;
