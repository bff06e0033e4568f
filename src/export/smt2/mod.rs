//! The problem as SMT-LIB with Z3's `assert-soft` and `minimize`.
//!
//! Each event has a time and a rank. `before a b` implies that `a` has no later time and a lower rank,
//! and its negation the reverse. So sorting by time and then rank gives a strict order that agrees with
//! every `before`, and any plan gives ranks by its positions. No tie is broken by a margin of time.

mod capacity;
mod routing;
mod script;

use self::script::{Script, all, any, number};
use super::refuse_plugins;
use crate::error::Error;
use crate::model::{Gap, Goal, Part, Problem};
use crate::theories::Pool;

/// A script whose first objective is the cost, and whose second is the goal's time, if it has one.
pub(crate) fn smt2(problem: &Problem, goal: Goal) -> Result<String, Error> {
    refuse_plugins(problem)?;
    if let Some(construct) = crate::theories::calendar_construct(problem) {
        return Err(Error::Unsupported(format!("the SMT-LIB export has no encoding for {construct}")));
    }
    let mut script = Script::new(problem);
    script.section("The cost is the sum of the weights of the soft constraints that are not kept.");
    // It makes the cost the first objective even where nothing is soft.
    script.line("(assert-soft true :weight 1 :id cost)")?;
    for (id, constraint) in problem.constraints() {
        let Some(weight) = constraint.weight() else { continue };
        let keep = script.keep(id);
        script
            .line(&format!("(declare-const {keep} Bool)\n(assert-soft {keep} :weight {weight} :id cost)"))?;
    }
    events(&mut script, problem, goal)?;
    script.section("Tasks, precedences and times");
    temporal(&mut script, problem)?;
    for pool in Pool::all(problem) {
        capacity::encode(&mut script, problem, &pool)?;
    }
    routing::encode(&mut script, problem)?;
    script.section("Add (get-model) at the end to see the plan.");
    match goal {
        Goal::Check | Goal::Cost => {}
        Goal::Makespan => script.line("(minimize makespan)")?,
        Goal::Latest(event) => script.line(&format!("(maximize {})", script.time(event)))?,
        Goal::Event(event) => script.line(&format!("(minimize {})", script.time(event)))?,
    }
    script.line("(check-sat)\n(get-objectives)")?;
    Ok(script.finish())
}

fn events(script: &mut Script<'_>, problem: &Problem, goal: Goal) -> Result<(), Error> {
    script.section("Events. Ranks order those that share a time.");
    let mut parts = problem.constraints().flat_map(|(_, constraint)| constraint.parts());
    let has_makespan = goal == Goal::Makespan || parts.any(|part| matches!(part, Part::Horizon(_)));
    if has_makespan {
        script.line("(declare-const makespan Real)\n(assert (>= makespan 0.0))")?;
    }
    for event in problem.events() {
        let (time, rank) = (script.time(event), script.rank(event));
        script.line(&format!("(declare-const {time} Real)\n(declare-const {rank} Real)"))?;
        script.assert(&format!("(<= 0.0 {time}{})", if has_makespan { " makespan" } else { "" }))?;
    }
    Ok(())
}

fn temporal(script: &mut Script<'_>, problem: &Problem) -> Result<(), Error> {
    for (id, constraint) in problem.constraints() {
        for part in constraint.parts() {
            let term = match part {
                Part::Order(clause) => any(clause.iter().map(|p| script.before(p.before, p.after))),
                Part::Time(gaps) => any(gaps.iter().map(|gap| holds(script, gap))),
                Part::Horizon(limit) if problem.events().len() > 0 => {
                    format!("(<= makespan {})", number(*limit))
                }
                Part::Horizon(_) | Part::Statement(_) | Part::Pick(_) | Part::Task(_) => continue,
            };
            script.assert_if(&script.keep(id), &term)?;
        }
    }
    Ok(())
}

fn holds(script: &Script<'_>, gap: &Gap) -> String {
    let to = script.time(gap.to);
    let distance = gap.since.map_or(to.clone(), |since| format!("(- {to} {})", script.time(since)));
    let bounds = [(">=", gap.low), ("<=", gap.high)].into_iter();
    all(bounds.filter_map(|(relation, bound)| Some(format!("({relation} {distance} {})", number(bound?)))))
}
