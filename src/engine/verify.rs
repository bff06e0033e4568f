//! Holds a plan against the definitions, with none of the searches' code.

use super::Solver;
use crate::error::Error;
use crate::model::{Datum, Decimal, Goal, Plan};
use crate::search::Query;
use crate::theory::{Remark, Theory, Verdict};

impl Solver {
    /// Everything that is wrong with a plan for the current problem. It says nothing of optimality.
    pub fn verify(&mut self, plan: &Plan) -> Result<Vec<Remark>, Error> {
        let mut theories = self.registry.take(&self.problem)?;
        let found = violations(&Query::new(&self.problem, Goal::Cost), &mut theories, plan);
        self.registry.put_back(theories);
        Ok(found.into_iter().map(|(_, violation)| violation).collect())
    }
}

pub(super) fn ensure(query: &Query<'_>, theories: &mut [Box<dyn Theory>], plan: &Plan) -> Result<(), Error> {
    match violations(query, theories, plan).into_iter().next() {
        None => Ok(()),
        Some((None, violation)) => Err(Error::Unverified(violation.message)),
        Some((Some(theory), violation)) => {
            Err(Error::Unverified(format!("theory `{theory}` says: {}", violation.message)))
        }
    }
}

/// Each with the theory that found it, if one did.
fn violations(
    query: &Query<'_>,
    theories: &mut [Box<dyn Theory>],
    plan: &Plan,
) -> Vec<(Option<&'static str>, Remark)> {
    let problem = query.problem;
    if !fits(query, plan) {
        return vec![(None, Remark::new([], "the plan's events or constraints are not the problem's"))];
    }
    let mut found = Vec::new();
    let mut previous = Decimal::ZERO;
    for &event in plan.order.events() {
        let time = plan.time(event);
        if time < previous {
            let name = problem.event_name(event);
            found.push(Remark::new(
                [],
                format!("{name} is at {time}, but its place in the order needs at least {previous}"),
            ));
        }
        previous = time.max(Decimal::ZERO);
    }
    let (soft, not_soft): (Vec<_>, Vec<_>) = plan.relaxed.iter().partition(|&&id| query.weight(id).is_some());
    for id in not_soft {
        found.push(Remark::new(
            [id],
            format!("{} is relaxed, but it is not soft", problem.constraint(id).name()),
        ));
    }
    let cost: Decimal = soft.iter().filter_map(|&id| query.weight(id)).sum();
    if cost != plan.cost {
        found.push(Remark::new(
            [],
            format!("the cost is given as {}, but the relaxed weights add up to {cost}", plan.cost),
        ));
    }
    let kept = query.keeping_all_but(&soft);
    let candidate = query.candidate(&plan.order, &kept, &|| false);
    let mut found: Vec<_> = found.into_iter().map(|violation| (None, violation)).collect();
    for theory in theories {
        let violations = theory.verify(plan, &candidate).unwrap_or_else(|| {
            let generic = format!("theory `{}` refuses the order", theory.name());
            match theory.check(&candidate) {
                Verdict::Consistent(_) => Vec::new(),
                Verdict::Inconsistent(bounds) if !bounds.is_empty() => (bounds.iter())
                    .map(|bound| {
                        let blamed = bound.constraints().iter().copied().filter(|&id| problem.is_live(id));
                        Remark::new(
                            blamed,
                            theory.explain(bound, &candidate).unwrap_or_else(|| generic.clone()),
                        )
                    })
                    .collect(),
                _ => vec![Remark::new([], generic)],
            }
        });
        found.extend(violations.into_iter().map(|violation| (Some(theory.name()), violation)));
    }
    found
}

/// Whether every id in the plan is the problem's.
fn fits(query: &Query<'_>, plan: &Plan) -> bool {
    let (events, constraints) = (query.event_count(), query.present.len());
    let mut data = plan.witnesses.iter().flat_map(|witness| witness.records.iter().flatten());
    plan.order.events().len() == events
        && plan.times.len() == events
        && plan.relaxed.iter().all(|id| id.index() < constraints)
        && data.all(|(_, datum)| match datum {
            Datum::Event(event) => event.index() < events,
            Datum::Constraint(id) => id.index() < constraints,
            _ => true,
        })
}
