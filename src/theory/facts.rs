//! What a theory can state before the search, in the vocabulary that all theories share.

use super::BoundingConstraint;
use crate::model::{ConstraintId, Decimal, Gap, Problem, Span};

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
}

impl Demand {
    /// `constraint` needs `amount` during `span`.
    pub fn new(constraint: ConstraintId, span: Span, amount: impl Into<Decimal>) -> Self {
        Self { constraint, span, amount: amount.into() }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Capacity {
    pub limit: Decimal,
    pub demands: Vec<Demand>,
}

/// One theory's facts.
#[derive(Debug, Default)]
pub(crate) struct Posted {
    pub bounds: Vec<BoundingConstraint>,
    /// Each disjunction's constraint and its range in `gaps`.
    pub disjunctions: Vec<(ConstraintId, std::ops::Range<usize>)>,
    pub gaps: Vec<Gap>,
    pub horizons: Vec<(ConstraintId, Decimal)>,
    pub capacities: Vec<Capacity>,
    pub bookings: Vec<(usize, Demand)>,
    pub watches_partial_orders: bool,
    pub complete: bool,
}

/// Collects what [`Theory::post`](super::Theory::post) knows. Facts about constraints that take no
/// part in the query are dropped.
pub struct Facts<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) present: &'a [bool],
    pub(crate) stop: &'a dyn Fn() -> bool,
    pub(crate) posted: Posted,
}

impl<'a> Facts<'a> {
    /// A capacity with more demands than this is too costly to propagate. Offer them as bookings instead.
    pub const LARGEST_CAPACITY: usize = 1000;

    /// The problem.
    pub fn problem(&self) -> &'a Problem {
        self.problem
    }

    /// Whether the constraint takes part in this query.
    pub fn includes(&self, constraint: ConstraintId) -> bool {
        self.present.get(constraint.index()) == Some(&true)
    }

    /// Whether the query is out of time, so that posting more is of no use.
    pub fn should_stop(&self) -> bool {
        (self.stop)()
    }

    /// States a bounding constraint.
    pub fn bound(&mut self, bound: BoundingConstraint) {
        self.posted.bounds.push(bound);
    }

    /// If `constraint` is kept, at least one of the gaps holds.
    pub fn any_gap(&mut self, constraint: ConstraintId, gaps: &[Gap]) {
        if self.includes(constraint) {
            let first = self.posted.gaps.len();
            self.posted.gaps.extend_from_slice(gaps);
            self.posted.disjunctions.push((constraint, first..first + gaps.len()));
        }
    }

    /// If `constraint` is kept, no event is later than `limit`.
    pub fn horizon(&mut self, constraint: ConstraintId, limit: Decimal) {
        if self.includes(constraint) {
            self.posted.horizons.push((constraint, limit));
        }
    }

    /// In each stage, the active kept demands add up to no more than `limit`. The search derives
    /// exclusions, time-tabling and energy bounds from it.
    pub fn capacity(&mut self, limit: Decimal, demands: impl IntoIterator<Item = Demand>) {
        let demands = demands.into_iter().filter(|demand| self.includes(demand.constraint)).collect();
        self.posted.capacities.push(Capacity { limit, demands });
    }

    /// Offers a demand to [`Theory::reserve`](super::Theory::reserve) under a number of the theory's
    /// choice. Its amount only ranks it among the others.
    pub fn booking(&mut self, number: usize, demand: Demand) {
        if self.includes(demand.constraint) {
            self.posted.bookings.push((number, demand));
        }
    }

    /// Asks for calls to [`Theory::propagate`](super::Theory::propagate).
    pub fn watch_partial_orders(&mut self) {
        self.posted.watches_partial_orders = true;
    }

    /// Promises that the posted bounding constraints, gaps and horizons say all that
    /// [`Theory::check`](super::Theory::check) would, and that there is no witness. A search that
    /// enforces them may then skip the check.
    pub fn complete(&mut self) {
        self.posted.complete = true;
    }
}
