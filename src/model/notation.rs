//! Which units a script has written so far, and where it has left them out.

use std::mem::discriminant;

use super::{ConstraintId, Decimal, Origin, Problem};

/// More would not tell their author anything new.
const MOST_BARE_TIMES: usize = 8;

/// It only ever gains, until its scope is popped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Notation {
    /// The largest unit of time, in seconds. While it is 0, a time may be in a unit of the author's own.
    pub seconds: i32,
    /// The same for the delays of links and flows, which are no part of the schedule.
    pub delay_seconds: i32,
    /// The largest unit of bandwidth, in kbps.
    pub kbps: i32,
    pub has_milliseconds: bool,
    pub has_clock_times: bool,
    pub has_dates: bool,
    /// Whether a cost is for a minute or more.
    pub has_long_periods: bool,
}

impl Notation {
    pub fn with(self, other: Self) -> Self {
        Self {
            seconds: self.seconds.max(other.seconds),
            delay_seconds: self.delay_seconds.max(other.delay_seconds),
            kbps: self.kbps.max(other.kbps),
            has_milliseconds: self.has_milliseconds || other.has_milliseconds,
            has_clock_times: self.has_clock_times || other.has_clock_times,
            has_dates: self.has_dates || other.has_dates,
            has_long_periods: self.has_long_periods || other.has_long_periods,
        }
    }
}

/// Why a time may not mean what its author did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Doubt {
    /// It is not 0, and has no unit.
    NoUnit,
    /// It has no unit, and looks like a date.
    NumberAsDate,
    /// It is a clock time, so many seconds after an origin that is not midnight.
    ClockAfterOrigin(Decimal),
    /// It is a date without a time of day, and an upper limit.
    DayAsLimit,
}

/// A time that is doubtful as it was written.
#[derive(Clone, Debug)]
pub(crate) struct BareTime {
    pub doubt: Doubt,
    pub origin: Origin,
    /// `None` in a declaration.
    pub constraint: Option<ConstraintId>,
}

impl Problem {
    /// Whether [`note`](Self::note) would keep another time with this kind of doubt.
    pub(crate) fn wants_times_with(&self, doubt: Doubt) -> bool {
        let alike = self.bare_times.iter().filter(|known| discriminant(&known.doubt) == discriminant(&doubt));
        alike.count() < MOST_BARE_TIMES
    }

    pub(crate) fn note(&mut self, notation: Notation, bare_time: Option<BareTime>) {
        self.notation = self.notation.with(notation);
        self.bare_times.extend(bare_time);
    }

    /// The first of each kind. A lack of units counts only among minutes or longer ones.
    pub(crate) fn doubtful_times(&self) -> impl Iterator<Item = &BareTime> {
        let is_live = |bare: &&BareTime| bare.constraint.is_none_or(|id| self.is_live(id));
        self.bare_times
            .iter()
            .filter(|time| {
                time.doubt != Doubt::NoUnit || self.notation.seconds > 1 || self.notation.has_long_periods
            })
            .filter(is_live)
    }
}
