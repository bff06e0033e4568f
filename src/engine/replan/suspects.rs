//! A guess at the tasks that a disruption hits: those that the theories object to where they were.

use super::pins::Pin;
use crate::engine::Solver;
use crate::error::Error;
use crate::model::{Decimal, EventId, Goal, Order, Part};
use crate::search::Query;
use crate::theory::Verdict;

/// By pin. It only says where the search looks first.
pub(super) fn suspects(
    solver: &Solver,
    pins: &[Pin],
    times: &[Option<Decimal>],
    stop: &dyn Fn() -> bool,
) -> Result<Vec<bool>, Error> {
    let (mut held, at_events) = (solver.fork(), Pin::by_event(pins));
    let (problem, query) = (&solver.problem, Query::new(&solver.problem, Goal::Cost));
    let mut kept: Vec<bool> = problem.all_constraints().map(|(id, _)| query.is_hard(id)).collect();
    for pin in pins {
        pin.decisions.iter().for_each(|&(owner, was)| kept[owner.index()] = was);
        pin.lanes.iter().for_each(|lane| held.confine(lane));
    }
    let time = |event: EventId| problem.moment_time(event).or(times[event.index()]);
    for (owner, part) in problem.parts() {
        kept[owner.index()] &= problem.events_of(part).into_iter().all(|event| time(event).is_some());
    }
    let mut hit: Vec<EventId> = Vec::new();
    let numbers: Vec<Decimal> = problem.events().map(|event| time(event).unwrap_or_default()).collect();
    for (_, part) in problem.parts().filter(|(owner, _)| kept[owner.index()]) {
        let is_broken = match part {
            Part::Order(any) => any.iter().all(|pair| time(pair.before) > time(pair.after)),
            Part::Time(any) => !any.iter().any(|gap| gap.holds(&numbers)),
            Part::Horizon(limit) => {
                hit.extend(problem.events().filter(|event| times[event.index()] > Some(*limit)));
                false
            }
            _ => false,
        };
        hit.extend(if is_broken { problem.events_of(part) } else { Vec::new() });
    }
    // At one time, tasks end before a moment passes, and others start after it.
    let mut ties = vec![1; numbers.len()];
    for pin in pins.iter().filter(|pin| pin.task.is_some()) {
        let is_instant = time(pin.span.start) == time(pin.span.end);
        (ties[pin.span.start.index()], ties[pin.span.end.index()]) = (2, if is_instant { 3 } else { 0 });
    }
    let mut events: Vec<EventId> = problem.events().collect();
    events.sort_by_key(|event| (numbers[event.index()], ties[event.index()]));
    if let Some(order) = Order::new(events) {
        let query = Query::new(&held.problem, Goal::Cost);
        // The first theory is the temporal one, which would object to the ties.
        for mut theory in held.fresh_theories()?.into_iter().skip(1) {
            let Verdict::Inconsistent(bounds) = theory.check(&query.candidate(&order, &kept, stop)) else {
                continue;
            };
            let owners =
                bounds.iter().flat_map(|bound| bound.constraints()).filter(|&&id| problem.is_live(id));
            hit.extend(
                owners
                    .flat_map(|&id| problem.constraint(id).parts())
                    .flat_map(|part| problem.events_of(part)),
            );
        }
    }
    let mut suspects = vec![false; pins.len()];
    hit.iter().filter_map(|event| at_events.get(event)).flatten().for_each(|&place| suspects[place] = true);
    Ok(suspects)
}
