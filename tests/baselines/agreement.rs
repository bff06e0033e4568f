//! Both baselines give the answers of the other searches.

use gcdo::{Decimal, Goal, Outcome, Search, Status};

use crate::problems::random_problem;

const SEEDS: std::ops::Range<u64> = 0..600;

/// Each search gets a solver of its own, so that none starts from another's plan.
fn solve(seed: u64, search: Search) -> Outcome {
    let (mut solver, goal) = random_problem(seed);
    solver.options_mut().search = search;
    solver.solve(goal).unwrap_or_else(|error| panic!("seed {seed}, {search:?}: {error}"))
}

fn answer(outcome: &Outcome) -> (Status, Option<(Decimal, Decimal)>, Option<Decimal>) {
    let cost = outcome.cost().filter(|_| outcome.goal != Goal::Check);
    (outcome.status, cost.map(|cost| (cost, outcome.lower_bound)), outcome.objective())
}

#[test]
fn cdito_agrees_with_the_other_searches() {
    for seed in SEEDS {
        let cdito = solve(seed, Search::Cdito);
        assert!(!cdito.rests_on_floating_point);
        for other in [Search::Tree, Search::Learning] {
            assert_eq!(answer(&cdito), answer(&solve(seed, other)), "seed {seed}, against {other:?}");
        }
    }
}

#[test]
fn the_milp_itself_agrees_with_the_default_search() {
    let (mut infeasible, mut proved_in_floating_point) = (0, 0);
    for seed in SEEDS {
        let milp = solve(seed, Search::Milp);
        assert_eq!(answer(&milp), answer(&solve(seed, Search::Auto)), "seed {seed}");
        // Only a positive optimum needs the back end's word. Had an exact search taken over, this
        // would be unset, and that search would have counted its orders or decisions.
        let needs_proof =
            milp.status == Status::Optimal && milp.cost().max(milp.objective()) > Some(Decimal::ZERO);
        assert_eq!(milp.rests_on_floating_point, needs_proof, "seed {seed}");
        if milp.status == Status::Infeasible {
            infeasible += 1;
        } else {
            assert_eq!((milp.stats.orders, milp.stats.decisions), (0, 0), "seed {seed}");
        }
        proved_in_floating_point += usize::from(needs_proof);
    }
    assert!(infeasible >= 20 && proved_in_floating_point >= 250, "{infeasible}, {proved_in_floating_point}");
}
