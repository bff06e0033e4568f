//! Over-booked resources, whose optimum follows from counting: they wake the knapsack bounds, the
//! sweep for cores and the planning by reservation, which small problems do not.

use gcdo::theories::{Resource, Use};
use gcdo::{Constraint, Decimal, Gap, Goal, Part, Solver, Status, TaskDuration};

use crate::support::seeds;

/// The least weight to leave out so that the rest fit `room`, by dynamic programming.
fn least_left_out(items: &[(usize, i32)], room: usize) -> i32 {
    let mut best = vec![0; room + 1];
    for &(size, weight) in items {
        (size..=room).rev().for_each(|used| best[used] = best[used].max(best[used - size] + weight));
    }
    items.iter().map(|(_, weight)| weight).sum::<i32>() - best[room]
}

/// Adds a machine whose optional tasks share one window, and returns its least cost.
fn add_machine(solver: &mut Solver, name: &str, random: &mut fastrand::Rng) -> i32 {
    solver.declare(Resource::new(name, 1)).unwrap();
    let (release, room, heaviest) = (random.i32(0..50), random.usize(20..70), [1, 9][random.usize(..2)]);
    let items: Vec<(usize, i32)> =
        (0..random.usize(3..16)).map(|_| (random.usize(1..20), random.i32(1..=heaviest))).collect();
    for (index, &(size, weight)) in items.iter().enumerate() {
        let task = solver.add_task(&format!("{name}.{index}"), TaskDuration::exactly(size as i32)).unwrap();
        let span = solver.problem().task(task).span;
        let window = Constraint::hard(Gap::at(span.start).at_least(release));
        solver.add(window.and(Gap::at(span.end).at_most(release + room as i32))).unwrap();
        solver.add(Constraint::soft(weight, Use::new(name, task, 1))).unwrap();
    }
    least_left_out(&items, room)
}

#[test]
fn over_booked_machines_lose_what_their_knapsacks_must() {
    for seed in seeds(40) {
        let (mut solver, mut random) = (Solver::new(), fastrand::Rng::with_seed(seed));
        solver.options_mut().restart_interval = [1, 100][random.usize(..2)];
        let mut expected = 0;
        for machine in 0..random.usize(1..4) {
            expected += add_machine(&mut solver, &format!("m{machine}"), &mut random);
            solver.options_mut().work_limit = Some(random.u64(..60));
            assert!(solver.solve(Goal::Cost).unwrap().lower_bound <= expected.into(), "seed {seed}");
            solver.options_mut().work_limit = None;
            let outcome = solver.solve(Goal::Cost).unwrap();
            assert_eq!(
                (outcome.status, outcome.cost()),
                (Status::Optimal, Some(expected.into())),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn many_independent_conflicts_add_up() {
    for seed in seeds(10) {
        let (mut solver, mut random) = (Solver::new(), fastrand::Rng::with_seed(seed));
        let mut expected = 0;
        for index in 0..300 {
            let [first, second] = ["a", "b"].map(|name| solver.add_event(&format!("{name}{index}")).unwrap());
            // Any two of the three can hold.
            let gaps = [
                Gap::at(first).at_least(5),
                Gap::between(first, second).at_least(5),
                Gap::at(second).at_most(9),
            ];
            let weights = gaps.map(|gap| {
                let weight = random.i32(1..4);
                solver.add(Constraint::soft(weight, gap)).unwrap();
                weight
            });
            expected += weights.into_iter().min().unwrap();
        }
        let outcome = solver.solve(Goal::Cost).unwrap();
        assert_eq!((outcome.status, outcome.cost()), (Status::Optimal, Some(expected.into())), "seed {seed}");
    }
}

#[test]
fn a_resource_with_too_many_tasks_to_propagate_is_filled_without_gaps() {
    let (mut solver, mut random) = (Solver::new(), fastrand::Rng::with_seed(1));
    solver.declare(Resource::new("crane", 1)).unwrap();
    let mut work = 0;
    for index in 0..gcdo::theory::Facts::LARGEST_CAPACITY + 1 {
        let duration = random.i32(1..30);
        let task = solver.add_task(&format!("t{index}"), TaskDuration::exactly(duration)).unwrap();
        solver.add(Constraint::hard(Use::new("crane", task, 1))).unwrap();
        work += duration;
    }
    let outcome = solver.solve(Goal::Makespan).unwrap();
    assert_eq!((outcome.status, outcome.objective()), (Status::Optimal, Some(work.into())));
    solver.add(Constraint::hard(Part::Horizon(Decimal::from(work - 1)))).unwrap();
    assert_eq!(solver.solve(Goal::Check).unwrap().status, Status::Infeasible);
}
