//! Moments: events at fixed times, which stand in the order because a statement names those times.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{ConstraintId, Decimal, EventId, Problem};

#[derive(Clone, Debug, Default)]
pub(super) struct Moments {
    by_time: BTreeMap<Decimal, EventId>,
    times: FxHashMap<EventId, Decimal>,
    /// Each mention of one, with its constraint unless it is a declaration's.
    pub uses: Vec<(EventId, Option<ConstraintId>)>,
    /// Whether some mentions are gone, though no constraint is retracted.
    pub may_be_idle: bool,
}

impl Moments {
    pub fn forget(&mut self, event: EventId) {
        if let Some(time) = self.times.remove(&event) {
            self.by_time.remove(&time);
        }
    }
}

impl Problem {
    /// The moments with their times, earliest first. A moment is an event at a fixed time, which a
    /// [`Kind::Moment`](crate::theory::Kind::Moment) field brings into the order.
    pub fn moments(&self) -> impl ExactSizeIterator<Item = (EventId, Decimal)> + Clone {
        self.moments.by_time.iter().map(|(&time, &event)| (event, time))
    }

    /// The moment at this time, if a statement has named it.
    pub fn moment_at(&self, time: Decimal) -> Option<EventId> {
        self.moments.by_time.get(&time).copied()
    }

    /// The time of an event that is a moment.
    pub fn moment_time(&self, event: EventId) -> Option<Decimal> {
        self.moments.times.get(&event).copied()
    }

    /// The moments that only retracted constraints name.
    pub(crate) fn idle_moments(&self) -> Vec<EventId> {
        if self.retractions.is_empty() && !self.moments.may_be_idle {
            return Vec::new();
        }
        let live = self.moments.uses.iter().filter(|(_, user)| user.is_none_or(|id| self.is_live(id)));
        let named: FxHashSet<EventId> = live.map(|(moment, _)| *moment).collect();
        self.moments.by_time.values().copied().filter(|moment| !named.contains(moment)).collect()
    }

    /// Records that a statement names the moment at `time`, which becomes an event if it is new.
    pub(crate) fn push_moment(&mut self, time: Decimal, user: Option<ConstraintId>) {
        let moment = self.moment_at(time).unwrap_or_else(|| self.push_event(&format!("@{time}")));
        self.moments.by_time.insert(time, moment);
        self.moments.times.insert(moment, time);
        self.moments.uses.push((moment, user));
    }
}
