//! Supplies the order, the decisions or the routes that a result leaves out.
//!
//! What is supplied goes through the verifier like the rest, so a search cannot make a wrong plan pass.

use std::time::Duration;

use super::claim::Claim;
use crate::engine::{Solver, Status};
use crate::error::Error;
use crate::model::{Constraint, Decimal, EventId, Gap, Goal, Order, Part, Pick, Plan, Precedence, Problem};

const PATIENCE: Duration = Duration::from_secs(30);

/// Where an event stands among those that share its time.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Tie {
    End,
    Moment,
    /// The ends of a task of no length stand side by side.
    Instant(usize),
    Start,
}

/// All events: first those that do not exist, then `given` as it is, with the others put in by their times.
pub(super) fn likely_order(problem: &Problem, times: &[Option<Decimal>], given: &[EventId]) -> Order {
    let mut ties = vec![Tie::Instant(0); times.len()];
    problem.moments().for_each(|(moment, _)| ties[moment.index()] = Tie::Moment);
    for (id, task) in problem.tasks() {
        let (start, end) = (task.span.start.index(), task.span.end.index());
        (ties[start], ties[end]) = match times[start] == times[end] {
            true => (Tie::Instant(2 * id.index()), Tie::Instant(2 * id.index() + 1)),
            false => (Tie::Start, Tie::End),
        };
    }
    let rank = |event: &EventId| (times[event.index()], ties[event.index()]);
    let mut is_given = vec![false; times.len()];
    given.iter().for_each(|event| is_given[event.index()] = true);
    let mut others: Vec<EventId> = problem.events().filter(|event| !is_given[event.index()]).collect();
    others.sort_by_key(rank);
    let (mut others, mut events) = (others.into_iter().peekable(), Vec::new());
    for event in given {
        events.extend(std::iter::from_fn(|| others.next_if(|other| rank(other) < rank(event))));
        events.push(*event);
    }
    events.extend(others);
    Order::new(events).expect("a claim's order has no event twice")
}

/// The plan that keeps the claim's times, options and order, and relaxes least beyond what it does.
/// With it comes whether the search was finished.
pub(super) fn search(solver: &Solver, claim: &Claim) -> Result<(Option<Plan>, bool), Error> {
    if !claim.times.iter().flatten().all(|time| time.is_in_range()) {
        return Ok((None, false));
    }
    let (problem, mut pinned) = (solver.problem(), solver.fork());
    pinned.options_mut().timeout = Some(PATIENCE);
    let is_free = |event: &EventId| problem.moment_time(*event).is_none();
    for event in problem.events().filter(is_free) {
        // Only an event that does not exist can be before time 0.
        let time = claim.times[event.index()].unwrap_or(-Decimal::ONE);
        pinned.add(Constraint::hard(Gap::at(event).at_least(time).at_most(time)))?;
    }
    let order: Vec<EventId> = claim.order.iter().flatten().copied().filter(is_free).collect();
    for pair in order.windows(2) {
        pinned.add(Constraint::hard(Precedence::new(pair[0], pair[1])))?;
    }
    for (choice, option) in problem.choices().filter_map(|(id, _)| Some((id, claim.choices[id.index()]?))) {
        pinned.add(Constraint::hard(Pick::is(choice, option)))?;
    }
    for &condition in
        claim.holders(problem).flat_map(|body| problem.constraint(problem.whole(body)).conditions())
    {
        pinned.add(Constraint::hard(condition))?;
    }
    for &id in &claim.relaxed {
        let holds_task = problem.constraint(id).bodies().flatten().any(|part| matches!(part, Part::Task(_)));
        if pinned.problem().is_live(id) && problem.constraint(id).weight().is_some() && !holds_task {
            pinned.retract(id)?;
        }
    }
    let outcome = pinned.solve(Goal::Cost)?;
    Ok((outcome.plan, matches!(outcome.status, Status::Optimal | Status::Infeasible)))
}
