//! Holds the searches' incremental times against the problem itself: what they call their best schedule
//! must be a plan, with the very score that they claim.

use std::fmt::Write;

use super::*;
use crate::model::Goal;
use crate::search::context::with_context;

/// Four chains of three tasks on three machines, with what `extras` adds.
fn random_shop(random: &mut fastrand::Rng, extras: bool, longest_changeover: u32) -> String {
    let mut script = "resource m0; resource m1; resource m2\n".to_owned();
    for task in 0..12 {
        let ways = (0..random.usize(1..4)).map(|machine| {
            let (machine, kind, duration) = ((task + machine) % 3, random.u8(..3), random.u8(2..9));
            format!("{{ use m{machine} during=t{task} kind=k{kind}; time t{task}.end - t{task}.start == {duration} }}")
        });
        let ways = ways.collect::<Vec<_>>().join(" or ");
        let soft = if extras && random.u8(..5) == 0 { "soft 9 " } else { "" };
        _ = writeln!(
            script,
            "{soft}task t{task} duration=[1, 9]; {ways}; time t{task}.start >= {}",
            random.u8(..9)
        );
        if task % 3 > 0 {
            _ = writeln!(script, "time t{task}.start - t{}.end >= {}", task - 1, random.i8(-1..3));
        }
        if extras {
            _ = writeln!(script, "soft {} time t{task}.end <= {}", ["2/s", "5"][task % 2], random.u8(5..30));
        }
    }
    for machine in (0..3).filter(|_| extras) {
        let (from, time) = (random.u8(5..20), random.u32(1..=longest_changeover));
        _ = writeln!(
            script,
            "close m{machine} from={from} to={}; setup m{machine} k0 -> k1 time={time}",
            from + 4
        );
    }
    script
}

fn bests_are_plans(make: Make, extras: bool, longest_changeover: u32) {
    let (mut random, mut proposed) = (fastrand::Rng::with_seed(3), 0);
    for _ in 0..25 {
        let script = random_shop(&mut random, extras, longest_changeover);
        with_context(&script, Goal::Makespan, |context| {
            let (model, _) = Model::of(context).unwrap();
            let shop = Shop::of(&model, None).unwrap();
            let (mut search, mut known) = (make(&shop, random.fork()).unwrap(), None);
            for _ in 0..1500 {
                search.advance(&shop);
                if std::mem::replace(&mut known, search.score()) != known {
                    let plan = propose(&mut *search, &shop, context).unwrap().expect(&script);
                    assert_eq!(Some(Score::of(&plan, context)), known, "{script}");
                    proposed += 1;
                }
            }
        });
    }
    assert!(proposed > 60, "{proposed}");
}

#[test]
fn tabu_schedules_are_plans() {
    bests_are_plans(|shop, random| Some(Box::new(Tabu::new(shop, random)?)), false, 1);
}

#[test]
fn annealed_queues_are_plans_also_where_a_changeover_reaches_past_a_job() {
    bests_are_plans(|shop, random| Some(Box::new(Annealing::new(shop, random))), true, 12);
}

#[test]
fn dispatched_chains_are_plans() {
    bests_are_plans(|shop, random| Some(Box::new(Chains::new(shop, random)?)), true, 2);
}
