//! Pictures of a plan.
//!
//! [`schedule`], [`choices`], `load`, `calendar` and `levels` work out what there is to show; `picture` and
//! `terminal` draw it.

mod axis;
mod calendar;
pub(crate) mod choices;
mod levels;
mod load;
mod picture;
pub(crate) mod schedule;
mod terminal;

pub(crate) use picture::svg;
pub(crate) use terminal::terminal;
