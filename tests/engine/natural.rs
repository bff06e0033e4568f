//! Plans look as a person would make them: nothing waits, and no flow changes path, without a reason.

use std::fmt::Write;

use gcdo::theories::Route;
use gcdo::{Decimal, Goal, Plan, Solver};

use crate::support::seeds;

fn solve(script: &str) -> (Solver, Plan) {
    let mut solver = Solver::new();
    solver.load(script).unwrap();
    let plan = solver.solve(Goal::Cost).unwrap().plan.unwrap();
    (solver, plan)
}

fn starts(solver: &Solver, plan: &Plan) -> Vec<Decimal> {
    solver.problem().tasks().map(|(_, task)| plan.time(task.span.start)).collect()
}

#[test]
fn talks_with_free_rooms_start_together() {
    let pooled = "resource rooms capacity=3";
    let named = "resource red; resource green; resource blue";
    for (rooms, room) in [
        (pooled, "use rooms during=T"),
        (named, "use red during=T or use green during=T or use blue during=T"),
    ] {
        let talks = ["a", "b", "c"].map(|talk| format!("task T duration=1h; {room}\n").replace('T', talk));
        let (solver, plan) = solve(&format!("{rooms}\n{}", talks.concat()));
        assert_eq!(starts(&solver, &plan), [Decimal::ZERO; 3]);
    }
}

#[test]
fn tasks_that_are_tied_move_as_one() {
    let (solver, plan) = solve(
        "task late duration=5; time late.start >= 100
         task pour duration=2; task cool duration=3; time cool.start - pour.end == 0",
    );
    assert_eq!(starts(&solver, &plan), [100, 0, 2].map(Decimal::from));
}

#[test]
fn flows_that_need_one_path_each_get_one() {
    let (_, plan) = solve(
        "link a -> b bandwidth=10; link a -> c bandwidth=10; link c -> b bandwidth=10; horizon 10
         task t0 duration=10; flow a -> b during=t0 throughput=4
         task t1 duration=10; flow a -> c during=t1 throughput=4
         task t2 duration=10; flow a -> b during=t2 throughput=10",
    );
    assert_eq!(Route::all(&plan).len(), 3);
}

/// With the other tasks held where they are, none can start sooner at the plan's cost.
#[test]
fn no_task_could_start_sooner() {
    for seed in seeds(40) {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut script =
            "resource crew capacity=3; resource m0; resource m1; close m0 from=6 to=9\n".to_owned();
        let count = random.usize(2..8);
        for task in 0..count {
            let (length, release, amount) = (random.u8(1..5), random.u8(..8), random.u8(1..3));
            _ = writeln!(script, "task t{task} duration={length}; time t{task}.start >= {release}");
            _ = writeln!(script, "use crew during=t{task} amount={amount}");
            _ = match random.u8(..4) {
                0 => writeln!(script, "use m{} during=t{task}", random.u8(..2)),
                1 => writeln!(script, "soft 1/s time t{task}.end <= {}", random.u8(4..12)),
                2 => writeln!(script, "soft 2/s time t{task}.start >= {}", random.u8(4..12)),
                _ => writeln!(script, "soft 3 time t{task}.start in [{}, 14]", random.u8(..14)),
            };
        }
        let (mut solver, plan) = solve(&script);
        let starts = starts(&solver, &plan);
        for task in 0..count {
            let pin = |other: usize| match other == task {
                true => format!("time t{other}.start <= {}\n", starts[other] - Decimal::from(1)),
                false => format!("time t{other}.start == {}\n", starts[other]),
            };
            solver.load(&format!("push\n{}", (0..count).map(pin).collect::<String>())).unwrap();
            let sooner = solver.solve(Goal::Cost).unwrap().plan;
            assert!(sooner.is_none_or(|sooner| sooner.cost > plan.cost), "seed {seed}, t{task}:\n{script}");
            solver.load("pop").unwrap();
        }
    }
}

/// A flow that changes path has none with room all along, and takes no path for no time.
#[test]
fn no_flow_changes_path_without_need() {
    let mut changes = 0;
    for seed in seeds(150) {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut script: String = (0..3)
            .map(|via| format!("link s -> v{via} bandwidth=5; link v{via} -> t bandwidth=5\n"))
            .collect();
        let mut flows = Vec::new();
        for flow in 0..10 {
            let (start, length, throughput) = (random.i64(0..12), random.i64(1..9), random.i64(2..6));
            _ = writeln!(script, "task t{flow} duration={length}; time t{flow}.start == {start}");
            _ = writeln!(script, "f{flow}: soft 1 flow s -> t during=t{flow} throughput={throughput}");
            flows.push((start..start + length, throughput));
        }
        let (solver, plan) = solve(&script);
        let number =
            |route: &Route| solver.problem().constraint(route.flow).name()[1..].parse::<usize>().unwrap();
        let (routes, during) =
            (Route::all(&plan), |route: &Route| plan.time(route.span.start)..plan.time(route.span.end));
        assert!(routes.iter().all(|route| !during(route).is_empty()), "seed {seed}");
        for (flow, (seconds, throughput)) in flows.iter().enumerate() {
            if routes.iter().filter(|route| number(route) == flow).count() > 1 {
                let load = |via: &str, second: i64| -> i64 {
                    let others =
                        routes.iter().filter(|route| number(route) != flow && &*route.path[1] == via);
                    others
                        .filter(|route| during(route).contains(&second.into()))
                        .map(|route| flows[number(route)].1)
                        .sum()
                };
                let has_room = |via| seconds.clone().all(|second| load(via, second) + throughput <= 5);
                assert!(!["v0", "v1", "v2"].into_iter().any(has_room), "seed {seed}, f{flow}:\n{script}");
                changes += 1;
            }
        }
    }
    crate::support::assert_covered("a change of path", changes, 2);
}
