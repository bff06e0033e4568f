//! What a theory may see of the search.

use crate::model::{ConstraintId, Decimal, EventId, Order, Precedence, Problem};

/// A total order and the constraints kept under it.
#[derive(Clone, Copy)]
pub struct Candidate<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) order: &'a Order,
    /// By constraint. Retracted constraints are not kept.
    pub(crate) kept: &'a [bool],
    /// By constraint; `None` for a hard one.
    pub(crate) weights: &'a [Option<Decimal>],
    pub(crate) times: Option<&'a [Decimal]>,
    pub(crate) stop: &'a dyn Fn() -> bool,
}

impl<'a> Candidate<'a> {
    /// The problem, for names and tasks.
    pub fn problem(&self) -> &'a Problem {
        self.problem
    }

    /// The order to judge. It may break constraints of other theories, even put a task's end before
    /// its start; such a task is active in no stage.
    pub fn order(&self) -> &'a Order {
        self.order
    }

    /// The times, by [`EventId::index`], for a theory that
    /// [needs them](super::Theory::needs_times). While there are none, it judges the order alone, and is
    /// asked again with times before the order becomes a plan. A bounding constraint never rests on them.
    pub fn times(&self) -> Option<&'a [Decimal]> {
        self.times
    }

    pub(crate) fn timed(self, times: &'a [Decimal]) -> Self {
        Self { times: Some(times), ..self }
    }

    /// Whether the constraint is in force, and so must hold.
    pub fn keeps(&self, constraint: ConstraintId) -> bool {
        self.kept.get(constraint.index()) == Some(&true)
    }

    /// What relaxing the constraint costs in this query; `None` if it cannot be relaxed.
    pub fn weight(&self, constraint: ConstraintId) -> Option<Decimal> {
        self.weights.get(constraint.index()).copied().flatten()
    }

    /// Whether to give up with [`Verdict::Interrupted`](super::Verdict::Interrupted). A check that
    /// can take long should ask every few microseconds of work.
    pub fn should_stop(&self) -> bool {
        (self.stop)()
    }
}

/// What the learning search has decided or inferred so far, and what of it is new.
///
/// All that is known here and involves no [changed event](Self::changed_events) and no
/// [newly kept](Self::newly_kept) constraint, the theory has been shown before. So it need only look
/// around those, and need remember nothing between calls.
pub struct PartialOrder<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) implies: &'a dyn Fn(Precedence) -> bool,
    pub(crate) keeps: &'a dyn Fn(ConstraintId) -> bool,
    pub(crate) changed_events: &'a [EventId],
    pub(crate) newly_kept: &'a [ConstraintId],
}

impl<'a> PartialOrder<'a> {
    /// The problem, for names and tasks.
    pub fn problem(&self) -> &'a Problem {
        self.problem
    }

    /// Whether the precedence is known to hold. False means only that it is not known.
    pub fn implies(&self, precedence: Precedence) -> bool {
        (self.implies)(precedence)
    }

    /// Whether the constraint is known to be kept.
    pub fn keeps(&self, constraint: ConstraintId) -> bool {
        (self.keeps)(constraint)
    }

    /// Each precedence that has become known names one of these events. They are sorted, and are among
    /// those that the theory's statements name, if those name any. The first call has them all.
    pub fn changed_events(&self) -> &'a [EventId] {
        self.changed_events
    }

    /// The owners of the theory's statements that have become known to be kept, sorted.
    pub fn newly_kept(&self) -> &'a [ConstraintId] {
        self.newly_kept
    }
}
