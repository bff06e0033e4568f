//! The presolve against what it is to find, and the bounds against enumeration.

use std::fmt::Write;

use super::{Aim, Compiled};
use crate::search::context::with_context;
use crate::{Goal, Solver};

const SHOP: &str = "resource m; task a duration=2; task b duration=3; use m during=a; use m during=b\n";

fn compiled<T>(script: &str, goal: Goal, look: impl FnOnce(&Compiled) -> T) -> T {
    with_context(script, goal, |context| look(context.compiled))
}

#[test]
fn a_time_from_a_fixed_event_is_a_time_from_0() {
    let due = |fixing: &str| {
        let script = format!(
            "{SHOP}event begin, noon; {fixing}; time noon - begin == 5; soft 1/s time a.end - noon <= 4"
        );
        compiled(&script, Goal::Cost, |compiled| {
            let distance = compiled.times.elastics[0].distance;
            (distance.since.is_none(), distance.high)
        })
    };
    assert_eq!(
        [due("time begin == 1"), due("time begin <= 0"), due("time begin <= 1")],
        [(true, Some(10)), (true, Some(9)), (false, Some(4))]
    );
}

#[test]
fn an_event_is_the_makespan_only_if_all_others_lead_to_it() {
    let is_last = |more: &str| {
        let (script, mut solver) = (format!("{SHOP}event done; prec a.end < done; {more}"), Solver::new());
        solver.load(&script).unwrap();
        let done =
            solver.problem().events().find(|&event| solver.problem().event_name(event) == "done").unwrap();
        compiled(&script, Goal::Event(done), |compiled| compiled.aim == Aim::Makespan)
    };
    assert!(is_last("time done - b.end >= 1"));
    assert!(is_last("prec b.end < done; soft 1 task c duration=1; prec c.end < done"));
    assert!(!is_last("time done - b.end >= -1"));
    assert!(!is_last("prec b.start < done"));
    assert!(!is_last("soft 1 prec b.end < done"));
    assert!(!is_last("soft 1 task c duration=1; prec b.end < c.start; prec c.end < done"));
}

#[test]
fn what_cannot_run_short_is_dropped() {
    let supplies = |amount: u8| {
        let script = format!("{SHOP}resource r capacity=4; stock s initial=4");
        let needs =
            ["a", "b"].map(|task| format!("; use r during={task} amount={amount}; take s amount={amount}"));
        compiled(&(script + &needs.concat()), Goal::Makespan, |compiled| {
            (compiled.capacities.len(), compiled.stocks.len())
        })
    };
    assert_eq!([supplies(2), supplies(3)], [(1, 0), (2, 1)]);
}

#[test]
fn a_soft_pick_is_a_cost_of_the_options_that_break_it() {
    let script = "choice c in [x, y, z]; choice d in [x, y]; soft 2 pick c != x; soft 3 pick c == z; soft 7 pick c == x or d == x";
    let costs = compiled(script, Goal::Cost, |compiled| {
        Vec::from_iter(compiled.switches.all.iter().map(|switch| switch.costs.clone()))
    });
    assert_eq!(costs, [vec![5, 3, 0], vec![0, 0], vec![0, 0], vec![0, 0], vec![0, 7]]);
}

/// The least end of the tasks outside `done` on one machine, where `ends` has those of the others.
fn least_end(tasks: &[[i64; 2]], pause: &dyn Fn(usize, usize) -> i64, ends: &mut Vec<(usize, i64)>) -> i64 {
    let open: Vec<usize> =
        (0..tasks.len()).filter(|task| ends.iter().all(|(done, _)| done != task)).collect();
    let with_next = |task: usize| {
        let start = ends.iter().map(|&(done, end)| end + pause(done, task)).fold(tasks[task][0], i64::max);
        ends.push((task, start + tasks[task][1]));
        (least_end(tasks, pause, ends), ends.pop()).0
    };
    let least = open.into_iter().map(with_next).min();
    least.unwrap_or_else(|| ends[ends.len() - 1].1)
}

#[test]
fn no_order_on_a_machine_with_pauses_beats_the_first_bound() {
    let (mut random, mut tight) = (fastrand::Rng::with_seed(1), 0);
    for round in 0..150 {
        let tasks: Vec<[i64; 2]> =
            (0..random.usize(2..7)).map(|_| [random.i64(0..2), random.i64(1..6)]).collect();
        let kinds: Vec<usize> = tasks.iter().map(|_| random.usize(..4)).collect();
        let times: [i64; 16] = std::array::from_fn(|pair| if pair % 5 == 0 { 0 } else { random.i64(0..9) });
        let pause = |first: usize, second: usize| times[4 * kinds[first] + kinds[second]];
        let mut script = "resource m\n".to_owned();
        for (task, [release, length]) in tasks.iter().enumerate() {
            _ = writeln!(
                script,
                "task t{task} duration={length}; time t{task}.start >= {release}; use m during=t{task} kind=k{}",
                kinds[task]
            );
            for other in (0..task).filter(|_| round % 2 == 0) {
                let [one, two] = [(task, other), (other, task)]
                    .map(|(a, b)| format!("t{b}.start - t{a}.end >= {}", pause(a, b)));
                _ = writeln!(script, "time {one} or {two}");
            }
        }
        for pair in (0..16).filter(|&pair| round % 2 == 1 && times[pair] > 0) {
            _ = writeln!(script, "setup m k{} -> k{} time={}", pair / 4, pair % 4, times[pair]);
        }
        let bound =
            compiled(&script, Goal::Makespan, |compiled| compiled.scale.time(compiled.least_makespan));
        let optimum = least_end(&tasks, &pause, &mut Vec::new());
        assert!(bound <= optimum.into(), "{script}");
        tight += usize::from(
            bound == optimum.into() && optimum > tasks.iter().map(|task| task[1]).sum::<i64>() + 1,
        );
    }
    assert!(tight > 20, "{tight}");
}

/// All tasks run at once, so an assignment fits if no capacity is overdrawn.
#[test]
fn every_assignment_that_fits_the_capacities_fits_the_implied_ones() {
    let (mut random, mut refuted) = (fastrand::Rng::with_seed(2), 0);
    for _ in 0..100 {
        let mut script = "task a duration=1; task b duration=1\n".to_owned();
        (0..4).for_each(|person| _ = writeln!(script, "resource p{person} capacity={}", random.u8(1..3)));
        for _ in 0..random.u8(3..6) {
            let (task, first, soft) =
                (["a", "b"][random.usize(..2)], random.u8(..4), ["soft 1 ", "", "", ""][random.usize(..4)]);
            let seat =
                |person| format!("use p{} during={task} amount={}", person % 4, 1 + random.u8(..4) / 3);
            _ = writeln!(
                script,
                "{soft}{}",
                (first..first + 2 + first % 2).map(seat).collect::<Vec<_>>().join(" or ")
            );
        }
        compiled(&script, Goal::Makespan, |compiled| {
            let (implied, switches) = (compiled.implied_capacities(&|| false), &compiled.switches.all);
            for mut number in 0..switches.iter().map(|switch| switch.costs.len()).product() {
                let mut digit = |base: usize| (number % base, number /= base).0;
                let settings: Vec<usize> = switches.iter().map(|switch| digit(switch.costs.len())).collect();
                let fits = |capacity: &super::Capacity| {
                    capacity
                        .demands
                        .iter()
                        .filter(|each| each.guard.holds(&settings))
                        .map(|each| each.amount)
                        .sum::<i64>()
                        <= capacity.limit
                };
                let fits_implied = implied.iter().all(|each| fits(&each.capacity));
                assert!(fits_implied || !compiled.capacities.iter().all(fits), "{settings:?}\n{script}");
                refuted += usize::from(!fits_implied);
            }
        });
    }
    assert!(refuted > 100, "{refuted}");
}
