//! Events, and the constraints that need no state theory.

use super::script::Script;
use super::terms::{all, any, not, number};
use crate::error::Error;
use crate::model::{Decimal, EventId, Gap, Goal, Part, Problem};

pub(super) fn events(script: &mut Script<'_>, problem: &Problem, goal: Goal) -> Result<(), Error> {
    script.section("Events. Ranks order those that share a time.");
    let has_makespan =
        goal == Goal::Makespan || problem.parts().any(|(_, part)| matches!(part, Part::Horizon(_)));
    if has_makespan {
        script.line("(declare-const makespan Real)\n(assert (>= makespan 0.0))")?;
    }
    for event in problem.events() {
        let (time, rank) = (script.time(event), script.rank(event));
        script.line(&format!("(declare-const {rank} Real)"))?;
        if let Some(fixed) = problem.moment_time(event) {
            script.line(&format!("(define-fun {time} () Real {})", number(fixed)))?;
        } else {
            // Nothing else binds an event that does not exist, so it can stay at time 0.
            let limit = if has_makespan { " makespan" } else { "" };
            script.line(&format!("(declare-const {time} Real)\n(assert (<= 0.0 {time}{limit}))"))?;
        }
    }
    Ok(())
}

pub(super) fn encode(script: &mut Script<'_>, problem: &Problem) -> Result<(), Error> {
    script.section("Tasks, precedences, times and picks");
    for (owner, part) in problem.parts() {
        let whole = problem.whole(owner);
        let miss = problem.constraint(whole).rate().map(|_| script.miss(whole));
        let miss = miss.as_deref();
        let term = match part {
            Part::Order(clause) => any(clause.iter().map(|p| script.before(p.before, p.after))),
            Part::Time(gaps) => any(gaps.iter().map(|gap| holds(script, gap, miss))),
            Part::Horizon(limit) if *limit < Decimal::ZERO && miss.is_none() => {
                let events = problem.events().filter(|&event| problem.moment_time(event).is_none());
                not(&any(events.map(|event| script.exists(event))))
            }
            Part::Horizon(limit) => bound("<=", "makespan", *limit, miss),
            Part::Pick(picks) => any(picks.iter().map(|pick| script.pick(pick))),
            Part::Statement(_) | Part::Task(_) => continue,
        };
        script.assert_if(&script.in_force(owner), &term)?;
    }
    Ok(())
}

pub(super) fn distance(script: &Script<'_>, since: Option<EventId>, to: EventId) -> String {
    let to = script.time(to);
    since.map_or(to.clone(), |since| format!("(- {to} {})", script.time(since)))
}

fn holds(script: &Script<'_>, gap: &Gap, miss: Option<&str>) -> String {
    let distance = distance(script, gap.since, gap.to);
    let bounds = [(">=", gap.low), ("<=", gap.high)].into_iter();
    all(bounds.filter_map(|(relation, limit)| Some(bound(relation, &distance, limit?, miss))))
}

/// An elastic limit gives way by its `miss`.
fn bound(relation: &str, value: &str, limit: Decimal, miss: Option<&str>) -> String {
    let (limit, sign) = (number(limit), if relation == "<=" { '+' } else { '-' });
    match miss {
        Some(miss) => format!("({relation} {value} ({sign} {limit} {miss}))"),
        None => format!("({relation} {value} {limit})"),
    }
}
