//! The times that are open to a job in one mode.

use crate::search::local::model::{END, Mode, START};

/// By side.
#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    pub earliest: [i64; 2],
    pub latest: [i64; 2],
}

/// Once it is tight, each length has a start, and each start a length.
#[derive(Clone, Copy, Debug)]
pub struct Window {
    pub earliest: [i64; 2],
    pub latest: [i64; 2],
    pub shortest: i64,
    pub longest: i64,
}

impl Window {
    pub fn of(mode: &Mode, bounds: &Bounds) -> Self {
        Self {
            earliest: [START, END].map(|side| mode.earliest[side].max(bounds.earliest[side])),
            latest: [START, END].map(|side| mode.latest[side].min(bounds.latest[side])),
            shortest: mode.shortest,
            longest: mode.longest,
        }
    }

    /// `None` if no times are left.
    pub fn tight(mut self) -> Option<Self> {
        let Self { earliest, latest, shortest, longest } = &mut self;
        crate::search::local::model::tighten(earliest, latest, shortest, longest).then_some(self)
    }

    /// The first and the last start for one of its lengths.
    pub fn starts(&self, length: i64) -> (i64, i64) {
        (
            self.earliest[START].max(self.earliest[END] - length),
            self.latest[START].min(self.latest[END] - length),
        )
    }
}
