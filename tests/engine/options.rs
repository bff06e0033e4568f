//! Seeds, limits and cancellation: more faults that other solvers have shipped.

use std::time::Duration;

use fastrand::Rng;
use gcdo::{Constraint, Explanation, Gap, Goal, Progress, Search, Status};

use crate::known_faults::{best, machine, under_every_search};
use crate::support::judge::is_as_reported;
use crate::support::settings::Settings;
use crate::support::{SEARCHES, families};

#[test]
fn one_thread_and_one_seed_give_one_plan() {
    for seed in 0..4 {
        let random = &mut Rng::with_seed(seed);
        for model in [
            families::job_shop(random, 5, 4),
            families::congested(random, 9),
            families::disjunctive(random, 7),
        ] {
            // A work limit stops at the same point on every run.
            for (search, work_limit) in
                [(Search::Auto, None), (Search::Learning, Some(100)), (Search::Tree, Some(300))]
            {
                let [first, second] = [(); 2].map(|()| {
                    let mut solver = Settings { seed, ..Settings::of(search) }.solver(&model).unwrap();
                    solver.options_mut().work_limit = work_limit;
                    [Goal::Cost, Goal::Makespan].map(|goal| solver.solve(goal).unwrap().plan)
                });
                assert_eq!(first, second, "{search:?}, seed {seed}\n{model}");
            }
        }
    }
}

#[test]
fn a_limit_during_start_up_leaves_the_solver_usable() {
    under_every_search(|solver| {
        let [task, ..] = machine(solver, [3, 4, 5]);
        let wish =
            solver.add(Constraint::soft(1, Gap::at(solver.problem().task(task).span.end).at_most(2)))?;
        for microseconds in [0, 1, 10, 30, 100] {
            solver.options_mut().timeout = Some(Duration::from_micros(microseconds));
            let outcome = solver.solve(Goal::Makespan)?;
            assert!(outcome.status != Status::Infeasible && outcome.lower_bound <= 1.into(), "{outcome:?}");
            assert_eq!(outcome.plan.is_some(), outcome.stats.first_cost.is_some());
            assert!(!matches!(solver.explain()?, Explanation::Conflict(_)));
            assert!(!matches!(solver.why(wish)?, gcdo::Why::Kept { .. }));
            assert!(solver.alternatives(3)?.relaxations.iter().all(|one| one.relaxed == [wish]));
        }
        solver.options_mut().timeout = Some(Duration::MAX);
        assert_eq!(best(solver, Goal::Makespan)?, "optimal 1 12");
        Ok(())
    });
}

#[test]
fn stopping_at_the_first_plan_keeps_it() {
    let model = families::job_shop(&mut Rng::with_seed(1), 3, 3);
    for (search, threads) in SEARCHES.into_iter().flat_map(|search| [(search, 1), (search, 2)]) {
        let mut solver = Settings { threads, ..Settings::of(search) }.solver(&model).unwrap();
        let (canceller, (sender, reported)) = (solver.canceller(), std::sync::mpsc::channel());
        solver.on_progress(move |_, progress| {
            if let Progress::Plan(plan) = progress {
                sender.send(plan.clone()).unwrap();
                canceller.cancel();
            }
        });
        let plan = solver.solve(Goal::Makespan).unwrap().plan.expect("the plan was lost");
        model.check_plan(&plan).unwrap();
        assert!(
            is_as_reported(Some(&plan), reported.try_iter().last().as_ref(), Goal::Makespan),
            "{search:?}"
        );
    }
}

#[test]
fn settings_of_zero_neither_hang_nor_panic() {
    let model = families::job_shop(&mut Rng::with_seed(2), 4, 4);
    let solve = |settings: Settings| best(&mut settings.solver(&model)?, Goal::Makespan);
    let plain = Settings::of(Search::Learning);
    assert_eq!(solve(Settings { threads: 0, limits: Some((0, 0)), ..plain }), solve(plain));
}
