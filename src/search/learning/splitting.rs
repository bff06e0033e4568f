//! Which runs of the prover branch on the start times of tasks that share a capacity.

use super::encoding::Encoding;
use crate::search::Context;

/// One run in this many ticks of the widest window does without, within these bounds.
const TICKS: u64 = 12_000;
const PERIODS: (u64, u64) = (3, 255);
/// With bookings, the runs before this one do without: they settle easy problems sooner.
const FIRST_RUN_WITH_BOOKINGS: u64 = 4;

#[derive(Clone, Copy)]
pub(super) struct Splitting {
    /// `None` if no run does.
    first_run: Option<u64>,
}

impl Splitting {
    pub fn new(context: &Context<'_, '_>, encoding: &Encoding) -> Self {
        let mut booked = context.facts.iter().filter(|posted| !posted.bookings.is_empty()).peekable();
        let first_run = if booked.peek().is_some() { FIRST_RUN_WITH_BOOKINGS } else { 0 };
        // Booked theories often constrain far more than their capacities say, and then times alone mislead.
        let helps = !encoding.cumulative_starts.is_empty()
            && booked.all(|posted| posted.capacities_suffice)
            && !context.query.rewards_waiting();
        Self { first_run: helps.then_some(first_run) }
    }

    /// Splitting times refutes an overlap for one stretch of a window at a time. Some runs do without it, so that
    /// the theory gets to refute the overlap for good; but the precedences slow the other runs.
    pub fn is_on(self, run: u64, encoding: &Encoding) -> bool {
        if self.first_run.is_none_or(|first| run < first) {
            return false;
        }
        let root = |var| encoding.cdcl.kernel.domains.root_lower(var);
        let widest = encoding.cumulative_starts.iter().map(|&var| -root(-var) - root(var)).max().unwrap_or(0);
        let period = (TICKS / (1 + widest as u64)).clamp(PERIODS.0, PERIODS.1);
        run == 0 || !run.is_multiple_of(period)
    }
}
