//! A first bound on the makespan, from the longest chain and the busiest capacity. The prover knows better
//! ones, but a very large problem may never give it the time.

use rustc_hash::FxHashMap;

use super::{Context, Technique, Turn, reach};
use crate::error::Error;
use crate::model::{Decimal, Goal, Span};
use crate::theory::Capacity;

/// With fewer events, the prover has its bounds in no time.
const LEAST_EVENTS: usize = 2000;

struct Sums;

pub(super) fn start(context: &mut Context<'_, '_>) -> Option<Box<dyn Technique>> {
    let applies = context.query.goal == Goal::Makespan && context.query.event_count() >= LEAST_EVENTS;
    (applies && context.thread == 0).then(|| Box::new(Sums) as _)
}

impl Technique for Sums {
    fn run(&mut self, context: &mut Context<'_, '_>, _: u64) -> Result<Turn, Error> {
        if let Some(ticks) = least_makespan(context) {
            context.monitor.tighten_objective_bound(context.scale.time(ticks));
        }
        Ok(Turn::Retired)
    }

    /// It goes next after the first plan.
    fn appetite(&self, context: &Context<'_, '_>) -> f64 {
        if context.monitor.incumbent().is_some() { f64::INFINITY } else { 0.0 }
    }
}

/// In ticks. `None` if there is no plan, or if the query stops.
fn least_makespan(context: &Context<'_, '_>) -> Option<i64> {
    let (query, problem, windows) = (context.query, context.query.problem, reach::windows(context)?);
    let counted = problem
        .events()
        .filter(|&event| problem.moment_time(event).is_none() && problem.optional_task(event).is_none());
    let mut least = counted.map(|event| windows[event.index()].0).max()?;
    let mut lengths = FxHashMap::<Span, i64>::default();
    for gap in reach::firm_gaps(context) {
        if let Some((start, low)) = gap.since.zip(gap.low) {
            let length = lengths.entry(Span { start, end: gap.to }).or_default();
            *length = context.scale.ticks(low).max(*length);
        }
    }
    let finish = |capacity: &Capacity| {
        let firm = capacity.demands.iter().filter(|demand| {
            query.is_hard(demand.constraint) && problem.moment_time(demand.span.end).is_none()
        });
        let unit = Decimal::common_unit(firm.clone().map(|demand| demand.amount));
        let (mut release, mut work) = (i64::MAX, 0i128);
        for demand in firm {
            let length = lengths.get(&demand.span).copied().unwrap_or(0);
            release = release.min(windows[demand.span.start.index()].0);
            work = work.checked_add(demand.amount.in_units(unit).checked_mul(length.into())?)?;
        }
        let limit = Some(capacity.limit.in_units(unit)).filter(|limit| *limit > 0 && work > 0)?;
        Some(release + num_integer::div_ceil(work, limit).min(context.scale.horizon.into()) as i64)
    };
    for capacity in context.facts.iter().flat_map(|posted| &posted.capacities) {
        least = least.max(finish(capacity).unwrap_or(0));
        (!context.should_stop()).then_some(())?;
    }
    Some(least)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::context::with_context;

    #[test]
    fn no_plan_ends_before_the_bound() {
        let (mut random, mut tight) = (fastrand::Rng::with_seed(5), 0);
        for _ in 0..150 {
            let mut script =
                format!("resource r capacity={}; resource m; close m from=30 to=40", random.u8(3..6));
            for task in 0..5 {
                let [own, usage] = [(); 2].map(|()| ["", "", "", "soft 1 "][random.usize(..4)]);
                let (length, amount, release) = (random.u8(..7), random.u8(..4), random.u8(..3));
                script +=
                    &format!("\n{own}task t{task} duration=[{length}, 9]; time t{task}.start >= {release}");
                script += &format!("; {usage}use r during=t{task} amount={amount}");
                script += &match random.u8(..4) {
                    0 => format!("; use m during=t{task} or use r during=t{task} amount=0"),
                    1 if task > 0 => format!("; prec t{}.end < t{task}.start", task - 1),
                    2 => format!("; soft 1 time t{task}.start >= 50; soft 2 time t{task}.end <= 49"),
                    _ => String::new(),
                };
            }
            let bound = with_context(&script, Goal::Makespan, |context| {
                least_makespan(context).map(|ticks| context.scale.time(ticks))
            });
            let mut solver = crate::Solver::new();
            solver.load(&script).unwrap();
            let optimum = solver.solve(Goal::Makespan).unwrap().objective();
            assert!(bound <= optimum, "{script}");
            tight += usize::from(bound == optimum);
        }
        assert!(tight > 10, "{tight}");
    }
}
