//! The temporal theory: `prec`, `time`, `horizon` and the tasks' own constraints.
//!
//! These have grammar of their own, so the theory claims no keyword and reads them from the problem.

mod schedule;
mod stn;

pub(crate) use schedule::{Schedule, earliest_schedule, required_schedule};

use self::stn::Label;
use crate::model::{ConstraintId, EventId, Part, Plan, Precedence, Problem, Statement, Witness};
use crate::theory::{
    BoundingConstraint, Candidate, Facts, Remark, StatementError, StatementSpec, Theory, Verdict,
};

#[derive(Default)]
pub(crate) struct Temporal;

/// The paper's `InitBC` for one ordering clause: it is broken where every precedence is reversed.
fn clause_bound(constraint: ConstraintId, clause: &[Precedence]) -> BoundingConstraint {
    let possible = clause.iter().filter(|precedence| precedence.before != precedence.after);
    BoundingConstraint::conflict(possible.map(|precedence| precedence.reversed()), [constraint])
}

fn has_empty_clause(constraints: &[ConstraintId], problem: &Problem) -> bool {
    let mut parts = constraints.iter().flat_map(|&id| problem.constraint(id).parts());
    parts.any(|part| matches!(part, Part::Order(clause) if clause.is_empty()))
}

fn broken_clauses(candidate: &Candidate<'_>) -> Vec<BoundingConstraint> {
    let broken = candidate.problem().parts().filter_map(|(id, part)| match part {
        Part::Order(clause)
            if candidate.keeps(id) && !clause.iter().any(|&p| candidate.order().implies(p)) =>
        {
            Some(clause_bound(id, clause))
        }
        _ => None,
    });
    broken.collect()
}

impl Theory for Temporal {
    fn name(&self) -> &'static str {
        "temporal"
    }

    fn statements(&self) -> Vec<StatementSpec> {
        Vec::new()
    }

    fn read(
        &mut self,
        statement: &Statement,
        _: Option<ConstraintId>,
        _: &Problem,
    ) -> Result<(), StatementError> {
        Err(StatementError::new(format!("`{}` is no temporal statement", statement.keyword())))
    }

    fn check(&mut self, candidate: &Candidate<'_>) -> Verdict {
        let broken = broken_clauses(candidate);
        if !broken.is_empty() {
            return Verdict::Inconsistent(broken);
        }
        match earliest_schedule(candidate) {
            Schedule::Times(_) => Verdict::Consistent(Witness::none()),
            Schedule::Conflict { bound, .. } => Verdict::Inconsistent(vec![bound]),
            Schedule::Interrupted => Verdict::Interrupted,
        }
    }

    fn post(&mut self, facts: &mut Facts<'_>) {
        facts.ignore_names();
        for (id, part) in facts.problem().parts() {
            match part {
                Part::Order(clause) => facts.bound(clause_bound(id, clause)),
                Part::Time(gaps) => facts.any_gap(id, gaps),
                Part::Horizon(limit) => facts.horizon(id, *limit),
                Part::Statement(_) | Part::Pick(_) | Part::Task(_) => {}
            }
        }
        facts.complete();
    }

    fn explain(&mut self, bound: &BoundingConstraint, candidate: &Candidate<'_>) -> Option<String> {
        let say = |precedences: &[Precedence]| {
            let name = |event| candidate.problem().event_name(event);
            let pairs =
                precedences.iter().take(3).map(|p| format!("{} before {}", name(p.before), name(p.after)));
            pairs.chain((precedences.len() > 3).then(|| "so on".to_owned())).collect::<Vec<_>>().join(" and ")
        };
        if broken_clauses(candidate).contains(bound) {
            return Some(match bound.precedences() {
                [] if has_empty_clause(bound.constraints(), candidate.problem()) => {
                    "it has no alternative to choose".to_owned()
                }
                [] => "an event cannot come before itself".to_owned(),
                pairs => format!("this rules out {}, which the others need", say(pairs)),
            });
        }
        let Schedule::Conflict { cycle: Some(cycle), .. } = earliest_schedule(candidate) else { return None };
        let condition = if cycle.precedences.is_empty() {
            String::new()
        } else {
            format!("with {}, ", say(&cycle.precedences))
        };
        let has_choice = cycle.labels.iter().any(|label| matches!(label, Label::Choice(_)));
        let others = if has_choice { "; no other `or` alternative fits either" } else { "" };
        let [needed, allowed] =
            [cycle.needed, cycle.allowed].map(|time| candidate.problem().units().span(time));
        Some(format!("{condition}these add up to {needed}, over the {allowed} allowed{others}"))
    }

    fn verify(&self, plan: &Plan, candidate: &Candidate<'_>) -> Option<Vec<Remark>> {
        let problem = candidate.problem();
        let counts = |&event: &EventId| {
            problem.moment_time(event).is_none()
                && problem
                    .optional_task(event)
                    .is_none_or(|task| candidate.keeps(problem.task(task).constraint))
        };
        let latest = problem.events().filter(counts).map(|event| plan.time(event)).max();
        let violations =
            candidate.problem().parts().filter(|(id, _)| candidate.keeps(*id)).filter_map(|(id, part)| {
                let fault = match part {
                    Part::Order(clause) if !clause.iter().any(|&p| plan.order.implies(p)) => {
                        "the order breaks it"
                    }
                    Part::Time(gaps) if !gaps.iter().any(|gap| gap.holds(&plan.times)) => {
                        "the times break it"
                    }
                    Part::Horizon(limit) if latest > Some(*limit) => "an event is later",
                    _ => return None,
                };
                Some(Remark::new(
                    [id],
                    format!("{} is kept, but {fault}", candidate.problem().constraint(id).name()),
                ))
            });
        Some(violations.collect())
    }
}
