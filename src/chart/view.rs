//! Which part of a plan a chart shows, and what its rows stand for.

use crate::model::Decimal;

/// More rows than this do not fit a screen.
pub(super) const MOST_ROWS_ON_A_SCREEN: usize = 40;

/// What the rows of a chart stand for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Rows {
    /// Tasks while they fit a screen, and otherwise lanes
    #[default]
    Auto,
    /// One row for each task
    Tasks,
    /// One lane for each resource or link
    Lanes,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct View {
    pub rows: Rows,
    /// `None` is where the plan begins or ends.
    pub from: Option<Decimal>,
    pub to: Option<Decimal>,
}

impl View {
    pub(super) fn has_lanes(self, tasks: usize) -> bool {
        self.rows == Rows::Lanes || self.rows == Rows::Auto && tasks > MOST_ROWS_ON_A_SCREEN
    }
}
