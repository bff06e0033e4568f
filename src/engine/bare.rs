//! The paper's bare problem: events, ordering clauses, and your own `g` and `f`.

use std::time::{Duration, Instant};

use super::Status;
use crate::error::Error;
use crate::model::{ConstraintId, Cost, Decimal, Goal, Order, Precedence};
use crate::search::tree::{Evaluation, Evaluator, Mission, Priced, Tree, Walk};
use crate::search::{Canceller, Monitor, Options, Stats};
use crate::theory::BoundingConstraint;

/// An optimal ordering problem for those who have a sub-solver of their own. It runs on the tree search.
///
/// ```
/// use gcdo::theory::BoundingConstraint;
/// use gcdo::{Cost, EventId, OrderingProblem, Precedence, Status};
///
/// let [a, b, c] = [0, 1, 2].map(EventId::new);
/// let mut problem = OrderingProblem::new(3);
/// problem.require([Precedence::new(c, b)])?;
///
/// // It costs 2 to have `a` before `b`.
/// let dear = Precedence::new(a, b);
/// let outcome = problem.solve(|order| match order.implies(dear) {
///     true => (Cost::from(2), vec![BoundingConstraint::conflict([dear], []).costing(2)]),
///     false => (Cost::ZERO, Vec::new()),
/// })?;
/// assert_eq!(outcome.status, Status::Optimal);
/// assert_eq!(outcome.order.unwrap().events(), [c, b, a]);
/// # Ok::<(), gcdo::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct OrderingProblem {
    events: usize,
    clauses: Vec<BoundingConstraint>,
    options: Options,
    canceller: Canceller,
}

/// The answer to an [`OrderingProblem`].
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct OrderingOutcome {
    /// The verdict.
    pub status: Status,
    /// The best order found.
    pub order: Option<Order>,
    /// Its cost; infinite if there is none.
    pub cost: Cost,
    /// What the search did.
    pub stats: Stats,
}

impl OrderingProblem {
    /// The events `EventId::new(0)` to `EventId::new(events - 1)`, in any order.
    pub fn new(events: usize) -> Self {
        Self { events, clauses: Vec::new(), options: Options::default(), canceller: Canceller::default() }
    }

    /// Requires at least one of the precedences.
    pub fn require(&mut self, clause: impl IntoIterator<Item = Precedence>) -> Result<(), Error> {
        let reversed = clause.into_iter().filter(|p| p.before != p.after).map(Precedence::reversed);
        let bound = BoundingConstraint::conflict(reversed, []);
        if !names_known_events(&bound, self.events) {
            return Err(Error::UnknownId("event"));
        }
        self.clauses.push(bound);
        Ok(())
    }

    /// Limits the time that [`solve`](Self::solve) takes.
    pub fn set_timeout(&mut self, timeout: Duration) {
        self.options.timeout = Some(timeout);
    }

    /// A handle that stops [`solve`](Self::solve).
    pub fn canceller(&self) -> Canceller {
        self.canceller.clone()
    }

    /// Finds the cheapest order. `evaluate` is the paper's `g` and `f` in one: it returns an order's
    /// cost, which is not negative, and any bounding constraints that the order manifests.
    ///
    /// One that is [`costing`](BoundingConstraint::costing) something lists the soft constraints that its
    /// cost rests on, under ids of your choice, and is added up with those that share none. If it
    /// lists none, it is added up with no other such. One without a cost is a hard conflict.
    pub fn solve(
        &self,
        evaluate: impl FnMut(&Order) -> (Cost, Vec<BoundingConstraint>),
    ) -> Result<OrderingOutcome, Error> {
        let monitor = Monitor::new(&self.options, Goal::Cost, &self.canceller, Instant::now(), None);
        let mission =
            Mission { incumbent: Cost::INFINITE, good_enough: Cost::ZERO, uses_costs: true, tied_with: None };
        let mut closure = Closure { evaluate, best: None };
        let mut tree = Tree::new(self.clauses.iter().cloned().map(price), mission);
        let ending =
            tree.run(&mut Walk::new(Order::as_declared(self.events)), u64::MAX, &mut closure, &monitor)?;
        let status = Status::of(ending, closure.best.is_some());
        let (order, cost) = closure.best.unzip();
        Ok(OrderingOutcome {
            status,
            order,
            cost: cost.unwrap_or(Cost::INFINITE),
            stats: monitor.finish()?.2,
        })
    }
}

fn names_known_events(bound: &BoundingConstraint, events: usize) -> bool {
    bound.precedences().iter().all(|precedence| precedence.before.max(precedence.after).index() < events)
}

fn price(bound: BoundingConstraint) -> Priced {
    let softs = match bound.constraints() {
        [] => vec![ConstraintId::new(usize::MAX)],
        listed => listed.to_vec(),
    };
    Priced { cost: bound.least_cost().map_or(Cost::INFINITE, Cost::from), softs, bound }
}

struct Closure<F> {
    evaluate: F,
    best: Option<(Order, Cost)>,
}

impl<F: FnMut(&Order) -> (Cost, Vec<BoundingConstraint>)> Evaluator for Closure<F> {
    fn evaluate(
        &mut self,
        order: &Order,
        _: &[&Priced],
        incumbent: Cost,
    ) -> Result<Option<Evaluation>, Error> {
        let (cost, bounds) = (self.evaluate)(order);
        let fault = |fault: &str| Err(Error::FaultyTheory { theory: "closure", fault: fault.to_owned() });
        if cost < Cost::ZERO
            || bounds.iter().any(|bound| bound.least_cost().is_some_and(|cost| cost <= Decimal::ZERO))
        {
            return fault("it returned a negative cost, or a bounding constraint that costs nothing");
        }
        if !bounds
            .iter()
            .all(|bound| names_known_events(bound, order.events().len()) && bound.is_manifested_by(order))
        {
            return fault("the order does not manifest its bounding constraint");
        }
        let bounds: Vec<Priced> = bounds.into_iter().map(price).collect();
        if bounds.iter().any(|priced| priced.cost > cost) {
            return fault("a bounding constraint costs more than the order that manifests it");
        }
        if cost < incumbent {
            self.best = Some((order.clone(), cost));
        }
        Ok(Some(Evaluation { cost, bounds }))
    }
}
