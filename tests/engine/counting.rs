//! Work and quotas that are shared out among alternatives, against every way to share them.

use std::fmt::Write;

use gcdo::{Decimal, Goal, Outcome, Solver, Status};

use crate::support::seeds;

fn solve(script: &str, goal: Goal, restart_interval: u64) -> Outcome {
    let mut solver = Solver::new();
    solver.load(script).unwrap();
    (solver.options_mut().restart_interval, solver.options_mut().work_limit) =
        (restart_interval, Some(200_000));
    solver.solve(goal).unwrap()
}

/// Each way to give every one of `count` things one of `options`.
fn assignments(count: usize, options: usize) -> impl Iterator<Item = Vec<usize>> {
    (0..options.pow(count as u32))
        .map(move |code| (0..count).map(|digit| code / options.pow(digit as u32) % options).collect())
}

/// Each job has a length on each machine.
fn shop(jobs: &[[i32; 3]]) -> String {
    let mut script = "resource m0; resource m1; resource m2\n".to_owned();
    for (job, lengths) in jobs.iter().enumerate() {
        let on = |m: usize| {
            format!("{{ use m{m} during=t{job}; time t{job}.end - t{job}.start == {} }}", lengths[m])
        };
        _ = writeln!(script, "task t{job}; {}", [0, 1, 2].map(on).join(" or "));
    }
    script
}

#[test]
fn machines_finish_as_soon_as_the_best_assignment_lets_them() {
    for seed in seeds(40) {
        let mut random = fastrand::Rng::with_seed(seed);
        let kinds = [(); 2].map(|()| [(); 3].map(|()| random.i32(2..9)));
        let jobs: Vec<[i32; 3]> = (0..random.usize(3..7)).map(|_| kinds[random.usize(..2)]).collect();
        // The two services of m0 may overlap, so the longer one is all that it loses.
        let services = [random.i32(1..9), random.i32(1..9)];
        let service =
            |index: usize| format!("task s{index} duration={}; close m0 during=s{index}\n", services[index]);
        let makespan = |machines: Vec<usize>| {
            let mut loads = [services[0].max(services[1]), 0, 0];
            machines.iter().zip(&jobs).for_each(|(&machine, lengths)| loads[machine] += lengths[machine]);
            loads.into_iter().max().unwrap()
        };
        let least = assignments(jobs.len(), 3).map(makespan).min().map(Decimal::from);
        let outcome = solve(&(shop(&jobs) + &service(0) + &service(1)), Goal::Makespan, 1);
        assert_eq!((outcome.status, outcome.objective()), (Status::Optimal, least), "seed {seed}");
    }
}

#[test]
fn equal_jobs_on_unequal_machines_are_counted() {
    let outcome = solve(&shop(&[[112, 75, 150]; 25]), Goal::Makespan, 100);
    assert_eq!((outcome.status, outcome.objective()), (Status::Optimal, Some(900.into())));
}

/// Shifts go to one of three people, who each have a quota, or else to an agency at a price.
fn roster(quotas: [i32; 3], shifts: &[(i32, i32, usize)]) -> String {
    let mut script: String = (0..3).map(|who| format!("stock q{who} initial={}\n", quotas[who])).collect();
    for (shift, (hours, price, wished)) in shifts.iter().enumerate() {
        _ = writeln!(script, "choice c{shift} in [p0, p1, p2, agency]; soft {price} pick c{shift} != agency");
        _ = writeln!(script, "soft 1 pick c{shift} == p{wished} or c{shift} == p0");
        (0..3)
            .for_each(|who| _ = writeln!(script, "when c{shift} == p{who} {{ take q{who} amount={hours} }}"));
    }
    script
}

#[test]
fn quotas_cost_what_the_best_assignment_does() {
    for seed in seeds(60) {
        let mut random = fastrand::Rng::with_seed(seed);
        let quotas = [(); 3].map(|()| random.i32(0..6));
        let shifts: Vec<_> =
            (0..6).map(|_| (random.i32(1..4), random.i32(2..5), random.usize(..3))).collect();
        let cost = |people: Vec<usize>| {
            let (mut hours, mut cost) = ([0; 4], 0);
            for (&who, &(length, price, wished)) in people.iter().zip(&shifts) {
                hours[who] += length;
                cost += price * i32::from(who == 3) + i32::from(who != wished && who != 0);
            }
            hours.iter().zip(quotas).all(|(hours, quota)| *hours <= quota).then_some(cost)
        };
        let least = assignments(shifts.len(), 4).filter_map(cost).min().map(Decimal::from);
        let outcome = solve(&roster(quotas, &shifts), Goal::Cost, [1, 100][random.usize(..2)]);
        assert_eq!((outcome.status, outcome.cost()), (Status::Optimal, least), "seed {seed}");
    }
}

#[test]
fn more_shifts_than_all_quotas_are_counted() {
    let script = roster([7; 3], &[(1, 5, 0); 25]).replace("soft 1 pick", "# ");
    let outcome = solve(&script, Goal::Cost, 100);
    assert_eq!((outcome.status, outcome.cost()), (Status::Optimal, Some(20.into())));
}

/// The combinations of sixty decisions on one task cannot be listed.
#[test]
fn many_soft_demands_of_one_task_are_each_kept_if_they_fit() {
    for start in ["== 0", "<= 9"] {
        let mut script =
            format!("link a -> b bandwidth=50; task night duration=20; time night.start {start}\n");
        (0..60).for_each(|flow| {
            _ = writeln!(script, "soft {} flow a -> b during=night throughput=1", 1 + flow % 6)
        });
        assert_eq!(solve(&script, Goal::Cost, 100).cost(), Some(10.into()));
    }
}

/// Orders at fixed times draw on a stock that lorries refill, some of them at times that are open.
#[test]
fn orders_are_lost_as_the_stock_at_their_times_demands() {
    for seed in seeds(100) {
        let mut random = fastrand::Rng::with_seed(seed);
        let lorries = [(); 3].map(|()| (random.i32(0..8), random.i32(1..5)));
        let orders = [(); 7].map(|()| (random.i32(0..9), random.i32(1..5), random.i32(1..6)));
        let mut script = "stock s initial=2\n".to_owned();
        for (lorry, (time, amount)) in lorries.iter().enumerate() {
            _ = writeln!(
                script,
                "event l{lorry}; time l{lorry} in [{time}, {}]; give s amount={amount} at=l{lorry}",
                time + lorry as i32
            );
        }
        for (order, (time, amount, weight)) in orders.iter().enumerate() {
            _ = writeln!(
                script,
                "event o{order}; time o{order} == {time}; soft {weight} take s amount={amount} at=o{order}"
            );
        }
        let cost = |kept: Vec<usize>| {
            let with = |is_kept| {
                orders.iter().zip(&kept).filter(move |(_, kept)| **kept == is_kept).map(|(order, _)| order)
            };
            let given = |now| lorries.iter().filter(|lorry| lorry.0 <= now).map(|lorry| lorry.1).sum::<i32>();
            let fits = (0..9).all(|now| {
                with(1).filter(|order| order.0 <= now).map(|order| order.1).sum::<i32>() <= 2 + given(now)
            });
            fits.then(|| with(0).map(|order| order.2).sum::<i32>())
        };
        let least = assignments(orders.len(), 2).filter_map(cost).min().map(Decimal::from);
        let outcome = solve(&script, Goal::Cost, 100);
        assert_eq!((outcome.status, outcome.cost()), (Status::Optimal, least), "seed {seed}");
    }
}

/// The crews have time for fifteen, and the money is enough for eleven.
#[test]
fn of_two_limits_on_the_same_jobs_the_tighter_is_counted() {
    let job =
        |t| format!("task t{t} duration=7; soft 1 {{ use crews during=t{t}; take money amount=100 }}\n");
    let jobs: String = (0..23).map(job).collect();
    let script = format!("resource crews capacity=3; stock money initial=1160; horizon 41\n{jobs}");
    let outcome = solve(&script, Goal::Cost, 100);
    assert_eq!((outcome.status, outcome.cost()), (Status::Optimal, Some(12.into())));
}
