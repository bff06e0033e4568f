//! What a theory can state before the search, in the vocabulary that all theories share.

use super::{BoundingConstraint, Capacity, Demand, Level};
use crate::model::{ConstraintId, Decimal, Gap, Problem};

/// One theory's facts.
#[derive(Debug, Default)]
pub(crate) struct Posted {
    pub bounds: Vec<BoundingConstraint>,
    /// Each disjunction's constraint and its range in `gaps`.
    pub disjunctions: Vec<(ConstraintId, std::ops::Range<usize>)>,
    pub gaps: Vec<Gap>,
    pub horizons: Vec<(ConstraintId, Decimal)>,
    pub capacities: Vec<Capacity>,
    pub levels: Vec<Level>,
    pub bookings: Vec<(usize, Demand)>,
    pub watches_partial_orders: bool,
    pub capacities_suffice: bool,
    pub complete: bool,
    pub ignores_names: bool,
}

/// Collects what [`Theory::post`](super::Theory::post) knows. Facts about constraints that take no
/// part in the query are dropped.
///
/// Every fact must be redundant: it follows from what the theory's `check` and `requirements` say, and
/// a search may ignore it. A gap that limits plans is a [`Requirement`](super::Requirement).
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
        self.supply(Capacity::new(limit, demands));
    }

    /// As [`capacity`](Self::capacity), for one with dips, closures or changeovers.
    pub fn supply(&mut self, mut capacity: Capacity) {
        capacity.demands.retain(|demand| self.includes(demand.constraint));
        capacity.dips.retain(|dip| dip.constraint.is_none_or(|id| self.includes(id)));
        capacity.closures.retain(|(id, _)| self.includes(*id));
        capacity.changeovers.retain(|changeover| self.includes(changeover.constraint));
        self.posted.capacities.push(capacity);
    }

    /// States a level that is never below 0.
    pub fn level(&mut self, mut level: Level) {
        level.takes.retain(|(id, ..)| self.includes(*id));
        self.posted.levels.push(level);
    }

    /// Offers a demand to [`Theory::reserve`](super::Theory::reserve) under a number of the theory's
    /// choice. Its amount only ranks it among the others.
    pub fn booking(&mut self, number: usize, demand: Demand) {
        if self.includes(demand.constraint) {
            self.posted.bookings.push((number, demand));
        }
    }

    /// Hints that bookings which fit the posted capacities are seldom refused. The search then also branches on
    /// start times, which would otherwise mislead it. A wrong hint costs only time.
    pub fn capacities_suffice(&mut self) {
        self.posted.capacities_suffice = true;
    }

    /// Asks for calls to [`Theory::propagate`](super::Theory::propagate).
    pub fn watch_partial_orders(&mut self) {
        self.posted.watches_partial_orders = true;
    }

    /// Promises that it knows tasks, events and constraints only by the statements about them, and not by
    /// their names, ids or order of declaration. If all theories do, the search tries tasks that are alike
    /// in one order only.
    pub fn ignore_names(&mut self) {
        self.posted.ignores_names = true;
    }

    /// Promises that the posted bounding constraints, gaps and horizons say all that
    /// [`Theory::check`](super::Theory::check) would, and that there is no witness. A search that
    /// enforces them may then skip the check.
    pub fn complete(&mut self) {
        self.posted.complete = true;
    }
}
