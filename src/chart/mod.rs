//! Pictures of a plan.
//!
//! [`schedule`] and `load` work out what there is to show; `picture` and `terminal` draw it.

mod axis;
mod load;
mod picture;
pub(crate) mod schedule;
mod terminal;

pub(crate) use picture::svg;
pub(crate) use terminal::terminal;
