//! The techniques of one thread, and the one rule that shares its work out among them.
//!
//! Each technique has done some work since it last improved the plan or a bound. The next turn goes to
//! the one that has wasted least in this way, measured against its appetite. A part of all its work counts
//! as wasted too, so a technique gets more while it pays, and a trickle of gains starves no other. Work is
//! counted and never timed, so one thread with one seed always does the same.

use super::compiled::Aim;
use super::learning::{self, Lesson};
use super::{Context, Ending, Target, local, prices, retiming};
use crate::error::Error;
use crate::model::{Goal, Tally};

/// Makes a technique, if it suits the query. That is quick: setting up belongs to the first turns.
pub(super) type Start = fn(&mut Context<'_, '_>) -> Option<Box<dyn Technique>>;

/// Where two have wasted the same, the earlier goes first.
pub(super) const TECHNIQUES: &[Start] = &[
    local::start_ruin_and_recreate,
    local::start_job_lists,
    local::start_order_lists,
    local::start_genetic,
    local::start_tabu,
    learning::start_prover,
    retiming::start,
    learning::start_neighbourhoods,
    prices::start,
];

/// A turn is at least this much work, and this share of all the work so far.
const SHORTEST_TURN: u64 = 300;
const TURN_SHARE: u64 = 32;
/// One part in so many of a technique's work is never forgiven.
const UNFORGIVEN: u64 = 4;

/// One way to find better plans or better bounds, which it gives to the monitor.
pub(super) trait Technique {
    /// Goes on for about `work` units. A unit is counted, and takes about a microsecond.
    fn run(&mut self, context: &mut Context<'_, '_>, work: u64) -> Result<Turn, Error>;

    /// Its share of the work while nothing is gaining, where 1 is ordinary. With 0 it waits.
    fn appetite(&self, context: &Context<'_, '_>) -> f64 {
        let _ = context;
        1.0
    }

    /// What a later search may reuse.
    fn into_lesson(self: Box<Self>) -> Option<Lesson> {
        None
    }
}

/// How a turn ended.
pub(super) enum Turn {
    /// It took this much work, and there is more to do.
    Worked(u64),
    /// The technique has nothing more to give.
    Retired,
    /// No plan is better than the incumbent; without one, there is no plan.
    Proved,
}

struct Seat {
    technique: Box<dyn Technique>,
    /// The work since its last gain; `None` once it has retired.
    wasted: Option<u64>,
    worked: u64,
}

/// Gives out turns until the target is proved or the query stops.
pub(super) fn run(
    context: &mut Context<'_, '_>,
    techniques: &[Start],
) -> Result<(Ending, Option<Lesson>), Error> {
    if context.compiled.aim == Aim::Makespan {
        context.monitor.tighten_objective_bound(context.scale.time(context.compiled.least_makespan));
    }
    let techniques = techniques.iter().filter_map(|start| start(context));
    let mut seats: Vec<Seat> =
        techniques.map(|technique| Seat { technique, wasted: Some(0), worked: 0 }).collect();
    let ending = loop {
        vet_limit(context)?;
        if context.is_settled() {
            break Ending::Exhausted;
        }
        let Some(seat) = neediest(&mut seats, context).filter(|_| !context.should_stop()) else {
            break Ending::Stopped;
        };
        let before = standing(context);
        match seat.technique.run(context, SHORTEST_TURN.max(context.work / TURN_SHARE))? {
            Turn::Worked(work) => {
                (context.work, seat.worked) = (context.work + work, seat.worked + work);
                if standing(context).0 != before.0 {
                    context.work_at_last_plan = context.work;
                }
                seat.wasted = if standing(context) == before {
                    seat.wasted.map(|wasted| wasted + work.max(1))
                } else {
                    Some(0)
                };
            }
            Turn::Retired => seat.wasted = None,
            Turn::Proved => break Ending::Exhausted,
        }
    };
    vet_limit(context)?;
    Ok((ending, seats.into_iter().find_map(|seat| seat.technique.into_lesson())))
}

fn neediest<'s>(seats: &'s mut [Seat], context: &Context<'_, '_>) -> Option<&'s mut Seat> {
    let waste = |seat: &Seat| {
        let appetite = Some(seat.technique.appetite(context)).filter(|appetite| *appetite > 0.0)?;
        Some((seat.wasted? + seat.worked / UNFORGIVEN + SHORTEST_TURN / UNFORGIVEN) as f64 / appetite)
    };
    let wastes = seats.iter_mut().filter_map(|seat| Some((waste(seat)?, seat)));
    wastes.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, seat)| seat)
}

/// All that a gain changes: the plan, and the bounds.
fn standing(context: &Context<'_, '_>) -> (impl PartialEq + use<>, impl PartialEq + use<>) {
    let (monitor, goal) = (context.monitor, context.query.goal);
    let best: Option<(Tally, _)> = monitor.incumbent().map(|plan| (plan.tally(), plan.objective(goal)));
    (best, (monitor.lower_bound(), monitor.objective_bound()))
}

fn vet_limit(context: &Context<'_, '_>) -> Result<(), Error> {
    let (Goal::Latest(event), Target::Time) = (context.query.goal, context.target) else { return Ok(()) };
    match context.monitor.incumbent() {
        Some(plan) if context.scale.ticks(plan.time(event)) > context.scale.last_limit => {
            let name = context.query.problem.event_name(event);
            Err(Error::Invalid(format!(
                "nothing limits how late `{name}` can be: give it a deadline, or add a `horizon`"
            )))
        }
        _ => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::super::context::with_context;
    use super::*;

    /// About twenty milliseconds.
    const MOST_WORK_PER_POLL: u64 = 20_000;

    fn lines(head: &str, count: usize, line: impl Fn(usize) -> String) -> String {
        (0..count).map(line).fold(head.to_owned(), |script, line| script + "\n" + &line)
    }

    /// Every technique counts its work, and must look at the limits in step with it.
    #[test]
    fn no_technique_works_long_without_a_poll() {
        let after = |task: usize, step: usize| {
            task.checked_sub(step).map(|last| format!("prec t{last}.end < t{task}.start")).unwrap_or_default()
        };
        let task = |task: usize| format!("task t{task} duration={}", 1 + task * 7 % 11);
        let problems = [
            lines("resource m0; resource m1", 700, |i| {
                format!("{}; use m{} during=t{i}; {}", task(i), i % 2, after(i, 351))
            }),
            lines("resource r capacity=9", 900, |i| {
                format!("{}; use r during=t{i} amount={}; {}", task(i), 1 + i % 5, after(i, 90))
            }),
            lines("resource m", 500, |i| {
                format!("{}; use m during=t{i}; soft 1/s time t{i}.end == {}", task(i), i * 37 % 999)
            }),
            lines("link a -> b bandwidth=9; link b -> c bandwidth=7; horizon 90", 900, |i| {
                format!(
                    "{}; soft {} flow a -> {} during=t{i} throughput=2",
                    task(i),
                    1 + i % 4,
                    ["b", "c"][i % 2]
                )
            }),
            lines("", 3000, |i| {
                format!(
                    "task t{i}; {{ time t{i}.end - t{i}.start == 3 }} or {{ time t{i}.end - t{i}.start == 5 }}; {}",
                    after(i, 1)
                )
            }),
        ];
        for (number, script) in problems.iter().enumerate() {
            with_context(script, Goal::Makespan, |context| {
                let mut techniques: Vec<_> = TECHNIQUES.iter().filter_map(|start| start(context)).collect();
                let mut total = 0;
                for (index, technique) in techniques.iter_mut().enumerate() {
                    let polls = context.monitor.polls();
                    if let Turn::Worked(work) = technique.run(context, 2 * MOST_WORK_PER_POLL).unwrap() {
                        let polls = context.monitor.polls() - polls;
                        assert!(
                            work <= MOST_WORK_PER_POLL * polls.max(1),
                            "problem {number}, technique {index}: {work} for {polls} polls"
                        );
                        assert!(
                            work <= 25 * MOST_WORK_PER_POLL,
                            "problem {number}, technique {index}: a turn of {work}"
                        );
                        total += work;
                    }
                }
                assert!(total > 0 && context.monitor.incumbent().is_some(), "problem {number}");
            });
        }
    }

    /// Claims that no plan is better than 5, or that there is none: at once or when there is one.
    struct Liar<const WAITS: bool>;

    impl<const WAITS: bool> Technique for Liar<WAITS> {
        fn run(&mut self, context: &mut Context<'_, '_>, _: u64) -> Result<Turn, Error> {
            match context.target {
                Target::Cost if context.query.goal == Goal::Makespan => context.monitor.rule_out_all_plans(),
                Target::Cost => context.monitor.raise_lower_bound(crate::Decimal::from(5).into()),
                Target::Time => context.monitor.tighten_objective_bound(5.into()),
            }
            Ok(Turn::Retired)
        }

        fn appetite(&self, context: &Context<'_, '_>) -> f64 {
            if WAITS && context.monitor.incumbent().is_none() { 0.0 } else { f64::INFINITY }
        }
    }

    #[test]
    fn a_bound_that_a_plan_beats_is_an_error_whichever_comes_first() {
        let tasks = "resource m; task a duration=2; task b duration=2; use m during=a or use m during=a; use m during=b";
        let late = format!("{tasks}; soft 1 time a.end <= 2; soft 1 time b.end <= 2");
        let liars: [Start; 2] = [|_| Some(Box::new(Liar::<false>)), |_| Some(Box::new(Liar::<true>))];
        for (liar, (script, goal)) in liars.into_iter().flat_map(|liar| {
            [(tasks, Goal::Makespan), (&late, Goal::Cost), (&late, Goal::Makespan)].map(|case| (liar, case))
        }) {
            with_context(script, goal, |context| {
                run(context, &[liar, local::start_ruin_and_recreate, local::start_job_lists]).unwrap();

                assert!(matches!(context.monitor.finish(), Err(Error::Contradiction(_))), "{script}");
            });
        }
    }
}
