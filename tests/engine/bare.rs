//! The bare ordering problem against enumeration.

use fastrand::Rng;
use gcdo::theory::BoundingConstraint;
use gcdo::{ConstraintId, Cost, Error, EventId, Order, OrderingProblem, Precedence, Status};

use crate::support::oracle::permutations;
use crate::support::seeds;

fn precedences(random: &mut Rng, events: usize) -> Vec<Precedence> {
    let count = random.usize(1..=3);
    let mut event = || EventId::new(random.usize(..events));
    (0..count).map(|_| Precedence::new(event(), event())).collect()
}

#[test]
fn it_finds_the_cheapest_order_with_all_some_or_none_of_the_bounds() {
    for seed in seeds(300) {
        let random = &mut Rng::with_seed(seed);
        let events = random.usize(1..=6);
        let clauses: Vec<_> = (0..random.usize(..4)).map(|_| precedences(random, events)).collect();
        let penalties: Vec<BoundingConstraint> = (0..10)
            .map(|id| {
                let conflict =
                    BoundingConstraint::conflict(precedences(random, events), [ConstraintId::new(id)]);
                if random.u8(..8) == 0 { conflict } else { conflict.costing(random.i32(1..5)) }
            })
            .collect();
        let cost = |order: &Order| -> Cost {
            let due = penalties.iter().filter(|penalty| penalty.is_manifested_by(order));
            due.map(|penalty| penalty.least_cost().map_or(Cost::INFINITE, Cost::from)).sum()
        };
        let is_allowed =
            |order: &Order| clauses.iter().all(|clause| clause.iter().any(|&p| order.implies(p)));
        let orders = permutations(events)
            .into_iter()
            .filter_map(|o| Order::new(o.into_iter().map(EventId::new).collect()));
        let least = orders.filter(is_allowed).filter_map(|order| cost(&order).finite()).min();

        let mut problem = OrderingProblem::new(events);
        clauses.iter().for_each(|clause| problem.require(clause.clone()).unwrap());
        for told in [0, 5, 10] {
            let manifested = |order: &Order| {
                penalties[..told].iter().filter(|p| p.is_manifested_by(order)).cloned().collect()
            };
            let outcome = problem.solve(|order| (cost(order), manifested(order))).unwrap();
            let status = if least.is_some() { Status::Optimal } else { Status::Infeasible };
            let context = format!("seed {seed}: {clauses:?}, the first {told} of {penalties:?}");
            assert_eq!((outcome.status, outcome.cost.finite()), (status, least), "{context}");
            assert_eq!(
                outcome.order.filter(is_allowed).and_then(|order| cost(&order).finite()),
                least,
                "{context}"
            );
        }
    }
}

#[test]
fn cancelling_keeps_the_best_order() {
    let problem = OrderingProblem::new(20);
    let canceller = problem.canceller();
    let evaluate = |_: &Order| {
        canceller.cancel();
        (Cost::from(7), Vec::new())
    };
    let outcome = problem.solve(evaluate).unwrap();
    assert_eq!((outcome.status, outcome.cost, outcome.order.is_some()), (Status::Feasible, 7.into(), true));
}

#[test]
fn a_faulty_closure_ends_in_an_error() {
    let [a, b, unknown] = [0, 1, 2].map(EventId::new);
    let bound = |before, after, cost: i32| {
        vec![BoundingConstraint::conflict([Precedence::new(before, after)], []).costing(cost)]
    };
    for (cost, bounds) in [
        (-1, Vec::new()),
        (1, bound(b, a, 1)),
        (1, bound(a, unknown, 1)),
        (1, bound(a, b, 2)),
        (1, bound(a, b, 0)),
    ] {
        let result = OrderingProblem::new(2).solve(|_| (cost.into(), bounds.clone()));
        assert!(matches!(result, Err(Error::FaultyTheory { .. })), "{bounds:?}: {result:?}");
    }
}
