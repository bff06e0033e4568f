use std::time::Instant;

use super::*;
use crate::model::{Goal, Precedence};
use crate::search::tree::{Evaluation, Mission, Priced};
use crate::search::{Canceller, Options, Query};
use crate::theory::BoundingConstraint;
use crate::{Search, Solver};

const EVENTS: usize = 5;

/// Every order costs 2 but one, and what is learned of an order says nothing of any other.
struct Haystack {
    needle: Order,
    priced: Vec<Order>,
}

impl Evaluator for Haystack {
    fn evaluate(&mut self, order: &Order, _: &[&Priced], _: Cost) -> Result<Option<Evaluation>, Error> {
        self.priced.push(order.clone());
        let cost = if *order == self.needle { 1 } else { 2 };
        let chain = order.events().windows(2).map(|pair| Precedence::new(pair[0], pair[1]));
        let bound = BoundingConstraint::conflict(chain, []).costing(cost);
        Ok(Some(Evaluation {
            cost: cost.into(),
            bounds: vec![Priced { bound, cost: cost.into(), softs: Vec::new() }],
        }))
    }
}

/// How it ended, its steps, and the orders in the sequence in which they were priced.
fn hunt(needle: &Order, options: &Options, steps: u64) -> (Ending, u64, Vec<Order>) {
    let (solver, canceller) = (Solver::new(), Canceller::default());
    let query = Query::new(solver.problem(), Goal::Cost);
    let monitor = &Monitor::new(options, Goal::Cost, &canceller, Instant::now(), None);
    let mission =
        Mission { incumbent: Cost::INFINITE, good_enough: Cost::ZERO, uses_costs: true, tied_with: None };
    let mut restarts = Restarts::new(Tree::new([], mission), Order::as_declared(EVENTS), options.seed);
    let mut haystack = Haystack { needle: needle.clone(), priced: Vec::new() };
    let (greedy, limits) = (&mut Greedy::new(&query, &[]), Limits { monitor, steps, stop: &|| false });
    let mut ending = Ending::Stopped;
    while ending == Ending::Stopped && restarts.tree.steps < steps {
        ending = restarts.advance(&mut haystack, greedy, limits).unwrap();
    }
    (ending, restarts.tree.steps, haystack.priced)
}

#[test]
fn however_often_it_restarts_it_ends_only_when_every_order_is_priced() {
    for seed in 0..40 {
        let mut events = Order::as_declared(EVENTS).events().to_vec();
        Rng::with_seed(seed).shuffle(&mut events);
        let needle = Order::new(events).unwrap();
        let (restart_interval, tree_without) = (seed % 8, vec![Addition::GreedyRoots]);
        let options =
            Options { search: Search::Tree, seed, restart_interval, tree_without, ..Options::default() };
        let (ending, steps, priced) = hunt(&needle, &options, u64::MAX);
        let (_, plain_steps, in_turn) =
            hunt(&needle, &Options { search: Search::Plain, ..options.clone() }, u64::MAX);
        assert_eq!((ending, priced.len()), (Ending::Exhausted, 120), "seed {seed}");
        assert!(in_turn.iter().all(|order| priced.contains(order)), "seed {seed}");
        assert_ne!(priced, in_turn, "seed {seed}: it never restarted");
        assert!(steps <= 2 * plain_steps, "seed {seed}: {steps} steps against {plain_steps}");

        let (ending, steps, _) = hunt(&needle, &options, seed);
        assert_eq!((ending, steps), (Ending::Stopped, seed));
    }
}
