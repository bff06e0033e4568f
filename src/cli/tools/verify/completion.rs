//! Supplies the order or the routes where a result gives only times.
//!
//! What is supplied goes through the verifier like the rest, so a search cannot make a wrong plan pass.

use std::time::Duration;

use super::claim::Claim;
use crate::engine::{Solver, Status};
use crate::error::Error;
use crate::model::{Constraint, Decimal, EventId, Gap, Goal, Order, Plan, Precedence, Problem};

const PATIENCE: Duration = Duration::from_secs(30);

/// The events by time. Among those that share one, tasks end, then those of no length run, then others start.
pub(super) fn likely_order(problem: &Problem, times: &[Decimal]) -> Order {
    const ENDS: u8 = 0;
    const INSTANTS: u8 = 1;
    const STARTS: u8 = 2;
    let mut ties = vec![(INSTANTS, 0); times.len()];
    for (id, task) in problem.tasks() {
        let (start, end) = (task.span.start.index(), task.span.end.index());
        (ties[start], ties[end]) = match times[start] == times[end] {
            true => ((INSTANTS, 2 * id.index()), (INSTANTS, 2 * id.index() + 1)),
            false => ((STARTS, 0), (ENDS, 0)),
        };
    }
    let mut events: Vec<EventId> = problem.events().collect();
    events.sort_by_key(|event| (times[event.index()], ties[event.index()]));
    Order::new(events).expect("sorting keeps each event once")
}

/// The plan that keeps the claim's times, and its order if it has one, and relaxes least beyond what it does.
/// With it comes whether the search was finished.
pub(super) fn search(solver: &Solver, claim: &Claim) -> Result<(Option<Plan>, bool), Error> {
    if !claim.times.iter().all(|time| time.is_in_range()) {
        return Ok((None, false));
    }
    let mut pinned = solver.fork();
    pinned.options_mut().timeout = Some(PATIENCE);
    for (event, &time) in solver.problem().events().zip(&claim.times) {
        pinned.add(Constraint::hard(Gap::at(event).at_least(time).at_most(time)))?;
    }
    for pair in claim.order.iter().flat_map(|order| order.events().windows(2)) {
        pinned.add(Constraint::hard(Precedence::new(pair[0], pair[1])))?;
    }
    for &id in &claim.relaxed {
        if pinned.problem().is_live(id) && pinned.problem().constraint(id).weight().is_some() {
            pinned.retract(id)?;
        }
    }
    let outcome = pinned.solve(Goal::Cost)?;
    Ok((outcome.plan, matches!(outcome.status, Status::Optimal | Status::Infeasible)))
}
