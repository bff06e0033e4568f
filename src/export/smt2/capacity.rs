//! Resources. Room shrinks only where a task or a window starts, so only the stages after those are checked.

use gcdo_algorithms::grouping::{distinct, grouped};

use super::script::{BYTES_PER_PAIR, Script, Sides};
use super::temporal::distance;
use super::terms::{TRUE, all, any, at_most, not, number};
use crate::error::Error;
use crate::model::{Decimal, EventId, Problem};
use crate::theories::{Pool, Usage};

pub(super) fn encode(script: &mut Script<'_>, problem: &Problem, pool: &Pool<'_>) -> Result<(), Error> {
    let mut uses = pool.uses.clone();
    uses.retain(|usage| usage.amount > Decimal::ZERO);
    script.section(&format!("Resource {}, of capacity {}", pool.name, pool.capacity));
    if uses.iter().map(|usage| usage.amount).sum::<Decimal>() > pool.capacity {
        capacity(script, problem, pool, &uses)?;
    }
    closed_time(script, problem, pool, &uses)?;
    lesser_windows(script, problem, pool, &uses)?;
    if pool.setups.is_empty() { Ok(()) } else { changeovers(script, problem, pool) }
}

fn sides(problem: &Problem, usage: &Usage<'_>) -> Sides {
    let span = problem.task(usage.task).span;
    [Some(span.start), Some(span.end)]
}

fn starts(problem: &Problem, uses: &[Usage<'_>]) -> Vec<EventId> {
    distinct(uses.iter().map(|usage| problem.task(usage.task).span.start))
}

/// Whether the uses in the stage after an event add up to no more than `limit`.
fn fits(
    script: &mut Script<'_>,
    problem: &Problem,
    uses: &[Usage<'_>],
    event: EventId,
    limit: Decimal,
) -> String {
    let load =
        |usage: &Usage<'_>| (script.is_active(usage.constraint, sides(problem, usage), event), usage.amount);
    at_most(uses.iter().map(load), limit)
}

fn capacity(
    script: &mut Script<'_>,
    problem: &Problem,
    pool: &Pool<'_>,
    uses: &[Usage<'_>],
) -> Result<(), Error> {
    script.reserve(uses.len().saturating_pow(2).saturating_mul(BYTES_PER_PAIR))?;
    let mut can_share = false;
    for (place, first) in uses.iter().enumerate() {
        if first.amount > pool.capacity {
            script.assert(&not(&script.in_force(first.constraint)))?;
        }
        // Solvers do far better on these clauses than on the sums that imply them.
        for second in &uses[place + 1..] {
            if first.amount + second.amount <= pool.capacity {
                can_share = true;
                continue;
            }
            let overlap = script.overlap(sides(problem, first), sides(problem, second));
            let [one, other] = [first.constraint, second.constraint].map(|id| script.in_force(id));
            script.assert(&not(&all([one, other, overlap])))?;
        }
    }
    for start in starts(problem, uses).into_iter().filter(|_| can_share) {
        let fits = fits(script, problem, uses, start, pool.capacity);
        script.assert(&fits)?;
    }
    Ok(())
}

/// No use shares a stage with a closure, or with the time outside the windows.
fn closed_time(
    script: &mut Script<'_>,
    problem: &Problem,
    pool: &Pool<'_>,
    uses: &[Usage<'_>],
) -> Result<(), Error> {
    let gaps = pool.gaps().map(|times| (TRUE.to_owned(), script.moments(times)));
    let closures = pool.closures.iter().map(|each| (script.in_force(each.constraint), each.events(problem)));
    for (is_closed, closed) in gaps.chain(closures).collect::<Vec<_>>() {
        for usage in uses {
            let overlap = script.overlap(sides(problem, usage), closed);
            script.assert(&not(&all([is_closed.clone(), script.in_force(usage.constraint), overlap])))?;
        }
    }
    Ok(())
}

/// The windows that have less than the greatest capacity.
fn lesser_windows(
    script: &mut Script<'_>,
    problem: &Problem,
    pool: &Pool<'_>,
    uses: &[Usage<'_>],
) -> Result<(), Error> {
    let dips = pool.windows.iter().filter(|window| window.capacity < pool.capacity);
    let dips = dips.map(|window| (window.capacity, script.moments([window.from, window.to])));
    for (capacity, windows) in grouped(dips) {
        for event in starts(problem, uses).into_iter().chain(windows.iter().filter_map(|[from, _]| *from)) {
            let is_inside = any(windows.iter().map(|&window| script.covers(window, event)));
            let fits = fits(script, problem, uses, event, capacity);
            script.assert_if(&is_inside, &fits)?;
        }
    }
    Ok(())
}

fn changeovers(script: &mut Script<'_>, problem: &Problem, pool: &Pool<'_>) -> Result<(), Error> {
    script.reserve(pool.uses.len().saturating_pow(2).saturating_mul(BYTES_PER_PAIR))?;
    for earlier in &pool.uses {
        for later in pool.uses.iter().filter(|later| later.task != earlier.task) {
            let (end, start) = (problem.task(earlier.task).span.end, problem.task(later.task).span.start);
            for setup in pool.setups_between(earlier.kind, later.kind) {
                let follows = not(&script.before(start, end));
                let in_force =
                    [setup.constraint, earlier.constraint, later.constraint].map(|id| script.in_force(id));
                let waits = format!("(>= {} {})", distance(script, Some(end), start), number(setup.time));
                script.assert_if(&all(in_force.into_iter().chain([follows])), &waits)?;
            }
        }
    }
    Ok(())
}
