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

/// The least weight to leave out of (release, due, length, weight), by the earliest end of each set.
fn least_dropped(jobs: &[[i32; 4]]) -> i32 {
    let mut ends = vec![Some(0)];
    for set in 1..1usize << jobs.len() {
        let with_last = |(job, &[release, due, length, _]): (usize, &[i32; 4])| {
            Some(release.max((*ends.get(set ^ 1 << job)?)?) + length).filter(|end| *end <= due)
        };
        ends.push(jobs.iter().enumerate().filter_map(with_last).min());
    }
    let dropped =
        |set: usize| (0..jobs.len()).filter(|job| set >> job & 1 == 0).map(|job| jobs[job][3]).sum();
    (0..ends.len()).filter(|&set| ends[set].is_some()).map(dropped).min().unwrap()
}

#[test]
fn a_window_counts_only_while_it_is_in_force() {
    for seed in seeds(120) {
        let mut random = fastrand::Rng::with_seed(seed);
        let (horizon, mut jobs) = (random.i32(9..18), Vec::new());
        let mut script = format!("resource m; horizon {horizon}; choice c in [on, off]; pick c == on\n");
        for t in 0..8 {
            let (release, length, weight) = (random.i32(0..6), random.i32(1..5), random.i32(1..6));
            let due = release + random.i32(2..12);
            let (task, usage) = (format!("task t{t} duration={length}"), format!("use m during=t{t}"));
            let window = format!("time t{t}.start >= {release}; time t{t}.end <= {due}");
            let (line, is_bound) = match random.u8(..6) {
                0 => (format!("soft {weight} {task}; {usage}; {window}"), true),
                1 => (format!("soft {weight} {task}; when c == on {{ {usage} }}; {window}"), true),
                2 => (format!("{task}; soft {weight} {{ {usage}; {window} }}"), true),
                3 => (
                    format!("{task}; soft {weight} {{ {usage}; {window} }} or {{ {usage}; horizon 0 }}"),
                    true,
                ),
                4 => (format!("soft {weight} {task}; {usage}; when c == off {{ {window} }}"), false),
                _ => (format!("soft {weight} {task}; {usage}; {{ {window} }} or {{ horizon 99 }}"), false),
            };
            jobs.push(if is_bound {
                [release, due.min(horizon), length, weight]
            } else {
                [0, horizon, length, weight]
            });
            script += &(line + "\n");
        }
        let (mut solver, expected) = (Solver::new(), least_dropped(&jobs).into());
        solver.load(&script).unwrap();
        solver.options_mut().restart_interval = [1, 100][random.usize(..2)];
        let outcome = solver.solve(Goal::Cost).unwrap();
        assert_eq!(
            (outcome.status, outcome.cost()),
            (Status::Optimal, Some(expected)),
            "seed {seed}\n{script}"
        );
    }
}

/// Three rounds fit the night. Each has room for three of the small ones, or for two of any size.
#[test]
fn tasks_that_may_be_left_out_are_counted_in_slots_and_lanes() {
    let mut script = "resource uplink capacity=100; horizon 430\n".to_owned();
    for (t, (amount, weight)) in [(30, 4); 12].into_iter().chain([(50, 7); 4]).enumerate() {
        script += &format!("soft {weight} task t{t} duration=115; use uplink during=t{t} amount={amount}\n");
    }
    let mut solver = Solver::new();
    solver.load(&script).unwrap();
    solver.options_mut().work_limit = Some(2000);
    let outcome = solver.solve(Goal::Cost).unwrap();
    assert_eq!((outcome.status, outcome.cost()), (Status::Optimal, Some(36.into())));
}

#[test]
fn work_is_counted_against_what_each_shift_has() {
    let shifts = "resource hands capacity=5 from=0 to=40; resource hands capacity=2 from=40 to=80
                  resource hands capacity=5 from=80; soft 1/s horizon 80\n";
    // Small jobs need 292 where two shifts have 280, and none fits the third within 13. Large ones last 50 in
    // all, and the second shift takes none.
    for (amount, lengths, overtime) in [(1, [14, 15], 14), (3, [2, 3], 10)] {
        let mut script = shifts.to_owned() + "task odd duration=1; use hands during=odd amount=2\n";
        for t in 0..20 {
            script +=
                &format!("task t{t} duration={}; use hands during=t{t} amount={amount}\n", lengths[t % 2]);
        }
        let mut solver = Solver::new();
        solver.load(&script).unwrap();
        solver.options_mut().work_limit = Some(2000);
        let outcome = solver.solve(Goal::Cost).unwrap();
        assert_eq!((outcome.status, outcome.cost()), (Status::Optimal, Some(overtime.into())));
    }
}
