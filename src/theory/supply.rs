//! What tasks and events compete for: capacities over time, and levels that are drawn down.

use crate::model::{ConstraintId, Decimal, EventId, Span};

/// An amount that a constraint needs, if it is kept, in every stage of a span.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Demand {
    /// The constraint that needs it.
    pub constraint: ConstraintId,
    /// When it is needed.
    pub span: Span,
    /// How much is needed; not negative.
    pub amount: Decimal,
    /// What [`Capacity::changeover`] knows it by; 0 unless set.
    pub kind: usize,
}

impl Demand {
    /// `constraint` needs `amount` during `span`.
    pub fn new(constraint: ConstraintId, span: Span, amount: impl Into<Decimal>) -> Self {
        Self { constraint, span, amount: amount.into(), kind: 0 }
    }

    /// Sets the kind, a number of the theory's choice.
    pub fn of_kind(self, kind: usize) -> Self {
        Self { kind, ..self }
    }
}

/// A stretch between two moments in which less than the limit is there. `None` is an open side.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Dip {
    /// It applies while this is kept; always, if there is none.
    pub constraint: Option<ConstraintId>,
    pub from: Option<Decimal>,
    pub to: Option<Decimal>,
    pub left: Decimal,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Changeover {
    pub constraint: ConstraintId,
    /// From the first to the second; `None` is any two different kinds.
    pub kinds: Option<(usize, usize)>,
    pub time: Decimal,
}

/// In each stage, the active kept demands add up to no more than a limit. For
/// [`Facts::supply`](super::Facts::supply).
#[derive(Clone, Debug)]
pub struct Capacity {
    pub(crate) limit: Decimal,
    pub(crate) demands: Vec<Demand>,
    pub(crate) dips: Vec<Dip>,
    pub(crate) closures: Vec<(ConstraintId, Span)>,
    pub(crate) changeovers: Vec<Changeover>,
}

impl Capacity {
    /// `limit` is the most that is ever there.
    pub fn new(limit: Decimal, demands: impl IntoIterator<Item = Demand>) -> Self {
        let (dips, closures, changeovers) = Default::default();
        Self { limit, demands: demands.into_iter().collect(), dips, closures, changeovers }
    }

    /// Only `left` is there in the stages between the moments at these times; `None` is an open
    /// side. With a constraint, that is so while it is kept. Where dips overlap, the lowest counts.
    pub fn dip(
        &mut self,
        constraint: Option<ConstraintId>,
        from: Option<Decimal>,
        to: Option<Decimal>,
        left: Decimal,
    ) {
        self.dips.push(Dip { constraint, from, to, left });
    }

    /// While `constraint` is kept, nothing is there during `span`. Closures may overlap each other.
    pub fn closure(&mut self, constraint: ConstraintId, span: Span) {
        self.closures.push((constraint, span));
    }

    /// While `constraint` is kept, `time` lies between any kept demand of the first kind and any
    /// other of the second that starts no earlier in the order than it ends. Without kinds, that
    /// holds for any two different ones. Where several apply, the longest counts.
    pub fn changeover(&mut self, constraint: ConstraintId, kinds: Option<(usize, usize)>, time: Decimal) {
        self.changeovers.push(Changeover { constraint, kinds, time });
    }
}

/// A level that is never below 0. At one event, what is given comes first. For
/// [`Facts::level`](super::Facts::level).
#[derive(Clone, Debug)]
pub struct Level {
    pub(crate) initial: Decimal,
    pub(crate) gives: Vec<(EventId, Decimal)>,
    pub(crate) takes: Vec<(ConstraintId, Option<EventId>, Decimal)>,
}

impl Level {
    /// A level that starts at `initial`. No amount of it is negative.
    pub fn new(initial: Decimal) -> Self {
        Self { initial, gives: Vec::new(), takes: Vec::new() }
    }

    /// It rises at an event.
    pub fn give(&mut self, at: EventId, amount: Decimal) {
        self.gives.push((at, amount));
    }

    /// While `constraint` is kept, it falls at an event, or else after the last one.
    pub fn take(&mut self, constraint: ConstraintId, at: Option<EventId>, amount: Decimal) {
        self.takes.push((constraint, at, amount));
    }
}
