//! The best times for the incumbent's order, where waiting can pay. Local searches place one job at a
//! time, and cannot move a whole run of them to where it costs least.

use std::sync::Arc as Shared;

use gcdo_algorithms::best_times::{Arc, cheapest};

use super::compiled::{Distance, Lag};
use super::context::Proposal;
use super::{Context, Technique, Turn};
use crate::error::Error;
use crate::model::{EventId, Goal, Plan};

/// Arcs looked at in one unit of work.
const STEPS_PER_WORK: u64 = 60;
const PATIENCE: u64 = 100_000;

#[derive(Default)]
struct Retiming {
    /// The last plan that it is done with.
    done: Option<Shared<Plan>>,
}

pub(super) fn start(context: &mut Context<'_, '_>) -> Option<Box<dyn Technique>> {
    context.query.rewards_waiting().then(|| Box::new(Retiming::default()) as _)
}

impl Technique for Retiming {
    fn run(&mut self, context: &mut Context<'_, '_>, _: u64) -> Result<Turn, Error> {
        let Some(plan) = context.monitor.incumbent() else { return Ok(Turn::Worked(0)) };
        let (arcs, scale, known) = (arcs(&plan, context), context.scale, context.panel.requirements.len());
        let ticks = plan.times.iter().copied().chain([plan.makespan()]).map(|time| scale.ticks(time));
        let latest = match context.query.goal {
            Goal::Latest(event) if context.monitor.cost_is_settled() => Some(node(Some(event))),
            _ => None,
        };
        let mut steps = 20 * arcs.len() as u64;
        let mut stop = |more: u64| {
            steps += more;
            context.should_stop()
        };
        if let Some(timing) = cheapest(&arcs, [0].into_iter().chain(ticks).collect(), latest, &mut stop) {
            let times = timing.times[1..=plan.times.len()].iter().map(|&ticks| scale.time(ticks)).collect();
            let Plan { order, relaxed, choices, chosen, .. } = Plan::clone(&plan);
            context.propose(Proposal { order, times, relaxed, choices, chosen }, PATIENCE)?;
        }
        // After a theory has asked for more gaps, the same order gets another try.
        self.done = context.monitor.incumbent().filter(|_| context.panel.requirements.len() == known);
        Ok(Turn::Worked(steps / STEPS_PER_WORK))
    }

    fn appetite(&self, context: &Context<'_, '_>) -> f64 {
        let is_done = |plan: &Shared<Plan>| self.done.as_ref().is_some_and(|done| Shared::ptr_eq(done, plan));
        if context.monitor.incumbent().as_ref().is_none_or(is_done) { 0.0 } else { 0.5 }
    }
}

/// Time 0, then the events, then the makespan.
fn node(event: Option<EventId>) -> usize {
    event.map_or(0, |event| event.index() + 1)
}

/// All that the times of a plan must satisfy while its decisions stand, and what they may miss.
fn arcs(plan: &Plan, context: &Context<'_, '_>) -> Vec<Arc> {
    let (query, scale, times, last) =
        (context.query, context.scale, &context.compiled.times, plan.times.len() + 1);
    let settings: Vec<usize> =
        context.compiled.switches.all.iter().map(|switch| switch.value_in(plan)).collect();
    let hard = |from, to, distance| Arc { from, to, distance, price: None };
    let arc = |lag: Lag| hard(node(lag.from), node(lag.to), lag.least);
    let time = |event: Option<EventId>| event.map_or(0, |event| scale.ticks(plan.time(event)));
    let holds = |distance: &Distance| distance.lags().all(|lag| time(lag.to) - time(lag.from) >= lag.least);

    let chain: Vec<usize> =
        [0].into_iter().chain(plan.order.events().iter().map(|&event| node(Some(event)))).collect();
    let mut arcs: Vec<Arc> = chain.windows(2).map(|pair| hard(pair[0], pair[1], 0)).collect();
    let room = plan.times.iter().map(|&time| scale.ticks(time)).fold(scale.horizon, i64::max);
    arcs.extend([hard(chain[chain.len() - 1], 0, -room), hard(0, last, 0)]);
    if let Some(event) = plan.events().rfind(|&event| query.problem.moment_time(event).is_none()) {
        arcs.push(hard(node(Some(event)), last, 0));
        arcs.extend(times.deadline.map(|limit| hard(last, 0, -limit)));
        let horizons = times.horizons.iter().filter(|horizon| horizon.guard.holds(&settings));
        arcs.extend(horizons.map(|horizon| Arc { price: horizon.slope, ..hard(last, 0, -horizon.limit) }));
    }

    let in_force = query.in_force(&plan.relaxed, &plan.choices, &plan.chosen);
    let candidate = query.candidate(&plan.order, &in_force, &|| false);
    let required = context.panel.requirements.iter().filter(|each| each.applies_to(&candidate));
    let open = times.disjunctions.iter().filter(|each| each.guard.holds(&settings));
    let distances =
        (times.firm.iter().copied().filter(|distance| distance.since.is_none() || plan.has(distance.to)))
            .chain(open.filter_map(|each| each.any_of.iter().copied().find(holds)))
            .chain(required.map(|each| Distance::of(each.gap(), &scale)));
    arcs.extend(distances.flat_map(Distance::lags).map(arc));
    for elastic in times.elastics.iter().filter(|elastic| elastic.guard.holds(&settings)) {
        arcs.extend(elastic.distance.lags().map(|lag| Arc { price: Some(elastic.slope), ..arc(lag) }));
    }
    arcs
}

#[cfg(test)]
mod tests {
    use super::super::context::with_context;
    use super::*;
    use crate::model::Order;

    #[test]
    fn a_run_of_tasks_moves_as_one_and_keeps_its_changeover() {
        let script = "resource m; task a duration=4; task b duration=4; use m during=a; use m during=b
            setup m time=2; soft 1/s time a.end == 20; soft 3/s time b.end == 20";
        with_context(script, Goal::Cost, |context| {
            let (order, times) = (Order::as_declared(4), [0, 4, 6, 10].map(Into::into).into());
            let proposal =
                Proposal { order, times, relaxed: Vec::new(), choices: Vec::new(), chosen: Vec::new() };
            assert_eq!(context.propose(proposal, PATIENCE).unwrap().unwrap().cost, 46.into());
            let mut retiming = Retiming::default();
            while retiming.appetite(context) > 0.0 {
                retiming.run(context, 0).unwrap();
            }
            assert_eq!(context.monitor.incumbent().unwrap().times, [10, 14, 16, 20].map(Into::into));
        });
    }
}
