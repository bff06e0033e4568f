//! Pictures of a plan.
//!
//! [`schedule`], [`choices`], [`load`], [`calendar`] and [`levels`] work out what there is to show; `picture` and
//! `terminal` draw it.

pub(crate) mod axis;
pub(crate) mod calendar;
pub(crate) mod choices;
pub(crate) mod levels;
pub(crate) mod load;
mod picture;
pub(crate) mod placement;
pub(crate) mod schedule;
mod terminal;
mod view;

pub(crate) use picture::svg;
pub(crate) use terminal::terminal;
pub use view::Rows;
pub(crate) use view::View;
