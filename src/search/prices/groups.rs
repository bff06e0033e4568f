//! The problem without all that ties its jobs together but the goods.
//!
//! It falls into groups that decide independently. Every plan makes a choice in each, and those cost no more
//! together than the plan does.
//!
//! ```text
//! group     takes one of its options: an alternative of a constraint on several tasks, or giving it up
//!   job     takes a start
//!     clause  takes one of its modes: an alternative of a constraint on this task alone, or giving it up
//! ```

use super::modes::{Interval, Mode};

/// The first clause has one mode, with all that applies whenever the job exists.
pub(super) struct Job {
    pub clauses: Vec<Vec<Mode>>,
}

pub(super) struct Group {
    /// Each with its cost in units.
    pub options: Vec<(i64, Vec<Job>)>,
}

impl Job {
    pub fn modes(&self) -> impl Iterator<Item = &Mode> {
        self.clauses.iter().flatten()
    }

    /// The first and the last start.
    pub fn window(&self) -> Option<Interval> {
        let starts = &self.clauses[0][0].starts;
        Some((starts.first()?.0, starts.last()?.1))
    }
}

impl Group {
    pub fn jobs(&self) -> impl Iterator<Item = &Job> {
        self.options.iter().flat_map(|(_, jobs)| jobs)
    }
}
