//! Holds the searches' incremental times against the problem itself: what they call their best schedule must be a
//! plan, with the very score that they claim.

use std::fmt::Write;

use super::lists::{Annealing, Decoder, Grain, Rule};
use super::model::{Model, Score};
use super::proposer::Proposer;
use super::shop::Shop;
use super::{genetic, tabu};
use crate::Goal;
use crate::search::context::with_context;

/// Four orders of three steps on three machines, with `extras` of a dozen traits.
fn workshop(random: &mut fastrand::Rng, extras: usize) -> String {
    let mut traits = [false; 12];
    (0..extras).for_each(|_| traits[random.usize(..12)] = true);
    let [setups, closures, crew, waits, blocking, parts, rates, weights, refusals, relative, pairs, visits] =
        traits;
    let mut script =
        "resource m0; resource m1; resource m2; resource crew capacity=3; event begin, lorry\n".to_owned();
    script += "time begin <= 3; time lorry == 12; stock parts initial=3; give parts amount=9 at=lorry\n";
    for order in 0..4 {
        let tasks = (0..3)
            .map(|step| format!("task t{order}_{step} duration=[0, 40]"))
            .collect::<Vec<_>>()
            .join("; ");
        let end = format!("time t{order}_2.end{}", if relative { " - begin" } else { "" });
        _ = writeln!(
            script,
            "{}",
            if refusals { format!("soft 30 {{ {tasks}; {end} <= {} }}", random.u8(15..40)) } else { tasks }
        );
        for step in 0..3 {
            let (task, relation) =
                (format!("t{order}_{step}"), if blocking && step < 2 { ">=" } else { "==" });
            let ways = (0..random.usize(1..4)).map(|machine| {
                let (machine, kind, length) = ((order + step + machine) % 3, random.u8(..3), random.u8(u8::from(!visits) * 2..7));
                format!("{{ use m{machine} during={task} kind=k{kind}; time {task}.end - {task}.start {relation} {length} }}")
            });
            _ = writeln!(script, "{}", ways.collect::<Vec<_>>().join(" or "));
            let lag = if blocking {
                "== 0"
            } else if waits {
                "in [0, 3]"
            } else {
                ">= 1"
            };
            let lines = [
                (step > 0, format!("time {task}.start - t{order}_{}.end {lag}", step.max(1) - 1)),
                (step == 0, format!("time {task}.start - begin >= {}", random.u8(..9))),
                (crew, format!("use crew during={task} amount={}", random.u8(1..3))),
                (parts && step == 0, format!("take parts amount=2 at={task}.start")),
                (rates && step == 2, format!("soft 2/s {end} in [{0}, {0}]", random.u8(10..30))),
                (weights && step == 2, format!("soft 5 {end} <= {}", random.u8(10..30))),
            ];
            lines.iter().filter(|line| line.0).for_each(|line| _ = writeln!(script, "{}", line.1));
        }
        for other in (0..order).filter(|_| pairs) {
            let ahead =
                |a, b| format!("{{ prec t{a}_0.end < t{b}_0.start; prec t{a}_2.end < t{b}_2.start }}");
            _ = writeln!(script, "{} or {}", ahead(order, other), ahead(other, order));
        }
    }
    for machine in 0..3 {
        let (from, time) = (random.u8(5..20), random.u8(1..12));
        script += &if setups { format!("setup m{machine} k0 -> k1 time={time}\n") } else { String::new() };
        let closure = format!(
            "close m{machine} from={from} to={0}; soft 4 close m{machine} from={0} to={1}\n",
            from + 3,
            from + 6
        );
        script += if closures { &closure } else { "" };
    }
    script
}

#[test]
fn the_best_lists_are_plans_whatever_the_problem_mixes() {
    let (mut random, mut plans, mut refused) = (fastrand::Rng::with_seed(3), 0, 0);
    for round in 0..150 {
        let script = workshop(&mut random, round % 6);
        with_context(&script, [Goal::Makespan, Goal::Cost][round % 4 / 2], |context| {
            let (model, _) = Model::of(context).unwrap();
            let (mut annealing, mut known) = (
                Annealing::new(
                    Decoder::new(model.clone(), [Grain::Jobs, Grain::Orders][round / 4 % 2]),
                    [[1.0, 0.1]; 2],
                    None,
                    random.fork(),
                ),
                None,
            );
            annealing
                .try_rule(&[Rule::Urgency, Rule::Orders, Rule::Ratio, Rule::Dispatch][round % 4], &|| false);
            annealing.return_to_best(&|| false);
            for _ in 0..400 {
                annealing.step(&|| false);
                let best = annealing.best.as_ref().unwrap();
                if best.rank.0 == 0 && known.replace(best.rank) != Some(best.rank) {
                    assert_eq!(model.score(&best.schedule), Some(best.rank.1), "{script}");
                    // Only tasks of no length may have times that no order has.
                    match Proposer::default().submit(&model, &best.schedule, context, &mut 0).unwrap() {
                        Some(plan) => {
                            (plans += 1, assert!(Score::of(&plan, context) <= best.rank.1, "{script}")).0
                        }
                        None => (refused += 1, assert!(script.contains("= 0 }"), "{script}")).0,
                    }
                }
            }
        });
    }
    assert!(plans > 250 && 20 * refused < plans, "{plans} plans, {refused} refused");
}

#[test]
fn the_specialists_schedules_are_plans_where_they_see_the_whole_problem() {
    let (mut random, mut plans) = (fastrand::Rng::with_seed(4), 0);
    for make in [tabu::make, genetic::make].into_iter().cycle().take(40) {
        let script = workshop(&mut random, 0);
        with_context(&script, Goal::Makespan, |context| {
            let (model, _) = Model::of(context).unwrap();
            let shop = Shop::of(&model, None).unwrap();
            let (mut search, mut known) = (make(&shop, random.fork()).unwrap(), i64::MAX);
            for _ in 0..300 {
                search.advance(&shop);
                if std::mem::replace(&mut known, search.makespan()) > known {
                    let plan =
                        Proposer::default().submit(&model, &search.best(&shop), context, &mut 0).unwrap();
                    assert_eq!(plan.map(|plan| Score::of(&plan, context).time), Some(known), "{script}");
                    plans += 1;
                }
            }
        });
    }
    assert!(plans > 80, "{plans}");
}
