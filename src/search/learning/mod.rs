//! GCDO with clause learning: bounding constraints are combined by resolution, and times propagate
//! through partial orders.

mod cores;
mod encoding;
mod extraction;
mod guide;
mod judge;
mod lateness;
mod lesson;
mod neighbourhoods;
mod odds;
mod packing;
mod phases;
mod probes;
mod prover;
mod selection;
mod splitting;
mod watchers;
mod worker;

pub(super) use lesson::Atom;
pub(crate) use lesson::Lesson;
pub(super) use neighbourhoods::start as start_neighbourhoods;
pub(super) use prover::start as start_prover;

use super::Context;
