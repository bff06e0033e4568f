//! Total orders of events, and the precedences and stages within them.

use std::ops::Range;

use super::EventId;

/// `before` comes earlier in the order than `after`. The two may share a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Precedence {
    /// The earlier event.
    pub before: EventId,
    /// The later event.
    pub after: EventId,
}

impl Precedence {
    /// `before < after`.
    pub fn new(before: EventId, after: EventId) -> Self {
        Self { before, after }
    }

    /// The negation: orders are strict, so it is the same pair the other way round.
    pub fn reversed(self) -> Self {
        Self::new(self.after, self.before)
    }
}

/// The stretch of an order between two events, as a task has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// The event that opens it.
    pub start: EventId,
    /// The event that closes it.
    pub end: EventId,
}

/// A strict total order of all events. Stage `i` lies between the events at `i` and `i + 1`.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(transparent)]
pub struct Order {
    events: Vec<EventId>,
    #[serde(skip)]
    positions: Vec<u32>,
}

impl Order {
    /// The order of `events`, or `None` unless they are the first `events.len()` ids, once each.
    pub fn new(events: Vec<EventId>) -> Option<Self> {
        let mut positions = vec![u32::MAX; events.len()];
        for (position, event) in events.iter().enumerate() {
            let slot = positions.get_mut(event.index()).filter(|slot| **slot == u32::MAX)?;
            *slot = position as u32;
        }
        Some(Self { events, positions })
    }

    /// The first `count` events, as declared.
    pub(crate) fn as_declared(count: usize) -> Self {
        Self { events: (0..count).map(EventId::new).collect(), positions: (0..count as u32).collect() }
    }

    /// The events, earliest first.
    pub fn events(&self) -> &[EventId] {
        &self.events
    }

    /// Where `event` stands, counted from 0.
    #[inline]
    pub fn position(&self, event: EventId) -> usize {
        self.positions[event.index()] as usize
    }

    /// Whether the precedence holds here.
    #[inline]
    pub fn implies(&self, precedence: Precedence) -> bool {
        self.position(precedence.before) < self.position(precedence.after)
    }

    /// The stages in which `span` is active; none if its end comes before its start.
    pub fn stages(&self, span: Span) -> Range<usize> {
        let first = self.position(span.start);
        first..self.position(span.end).max(first)
    }

    /// Takes the event at `from` out and puts it back so that it stands at `to`.
    pub(crate) fn shift(&mut self, from: usize, to: usize) {
        let (low, high) = (from.min(to), from.max(to));
        if from < to {
            self.events[low..=high].rotate_left(1);
        } else {
            self.events[low..=high].rotate_right(1);
        }
        for position in low..=high {
            self.positions[self.events[position].index()] = position as u32;
        }
    }
}
