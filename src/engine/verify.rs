//! Holds a plan against the definitions and the theories. It shares the `Query` with the searches, and nothing of how
//! they find plans: not the compiled problem, and not the facts that theories post.

use super::Solver;
use crate::error::Error;
use crate::model::{Datum, Decimal, Goal, Part, Plan, Tally};
use crate::search::{Query, vet_requirement};
use crate::theory::{Remark, Requirement, Theory, Verdict};

impl Solver {
    /// Everything that is wrong with a plan for the current problem. It says nothing of optimality.
    pub fn verify(&mut self, plan: &Plan) -> Result<Vec<Remark>, Error> {
        let mut theories = self.registry.take(&self.problem)?;
        let found = violations(&Query::new(&self.problem, Goal::Cost), &mut theories, plan);
        self.registry.put_back(theories);
        let mut found: Vec<Remark> = found.into_iter().map(|(_, violation)| violation).collect();
        found.iter_mut().for_each(|violation| violation.name_wholes(&self.problem));
        Ok(found)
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
        return vec![(
            None,
            Remark::new([], "the plan's events, choices or constraints are not the problem's"),
        )];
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
    let in_force = query.in_force(&soft, &plan.choices, &plan.chosen);
    let mut expected = Plan { witnesses: Vec::new(), ..plan.clone() };
    expected.take_stock(problem, &in_force);
    found.extend(account_faults(query, plan, &expected));
    let kept = query.binding(in_force);
    for (id, part) in problem.parts().filter(|(id, _)| kept[id.index()]) {
        if matches!(part, Part::Pick(picks) if !picks.iter().any(|pick| pick.holds(&plan.choices))) {
            found.push(Remark::new(
                [id],
                format!("{} is kept, but the choices break it", problem.constraint(id).name()),
            ));
        }
    }
    let candidate = query.candidate(&plan.order, &kept, &|| false).timed(&plan.times);
    let mut found: Vec<_> = found.into_iter().map(|violation| (None, violation)).collect();
    for theory in theories {
        let name = theory.name();
        let unmet = |requirement: &Requirement| {
            let gap = requirement.gap();
            let since = gap.since.map_or("time 0", |event| problem.event_name(event));
            let (to, miss) = (problem.event_name(gap.to), problem.units().span(gap.miss(&plan.times)));
            let message =
                format!("the time from {since} to {to} is {miss} from what theory `{name}` requires");
            Remark::new(requirement.constraints().iter().copied(), message)
        };
        let is_broken = |requirement: &&Requirement| {
            vet_requirement(requirement, problem).is_ok()
                && requirement.applies_to(&candidate)
                && !requirement.gap().holds(&plan.times)
        };
        found.extend(
            theory.requirements(problem).iter().filter(is_broken).map(|each| (Some(name), unmet(each))),
        );
        let violations = theory.verify(plan, &candidate).unwrap_or_else(|| {
            let generic = format!("theory `{name}` refuses the order");
            match theory.check(&candidate) {
                Verdict::Consistent(_) => Vec::new(),
                Verdict::Mistimed(requirements) if requirements.iter().any(|each| is_broken(&each)) => {
                    requirements.iter().filter(is_broken).map(unmet).collect()
                }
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

/// Where a plan's own account of itself is not the `expected` one.
fn account_faults(query: &Query<'_>, plan: &Plan, expected: &Plan) -> Vec<Remark> {
    let (problem, mut found) = (query.problem, Vec::new());
    for (moment, time) in problem.moments().filter(|&(moment, time)| plan.time(moment) != time) {
        found.push(format!("the moment @{time} is at {}", plan.time(moment)));
    }
    let weights: Decimal = plan.relaxed.iter().filter_map(|&id| query.weight(id)).sum();
    let misses =
        expected.missed.iter().filter_map(|&(id, miss)| Some(problem.constraint(id).rate()?.tally(miss)));
    let cost = (misses.sum::<Tally>() + weights.into()).rounded();
    if cost != plan.cost {
        let what = if expected.missed.is_empty() { "weights" } else { "weights and the misses" };
        found.push(format!("the cost is given as {}, but the relaxed {what} add up to {cost}", plan.cost));
    }
    for (differs, what) in [
        (plan.absent != expected.absent, "absent events"),
        (plan.missed != expected.missed, "amounts missed"),
        (plan.chosen != expected.chosen, "chosen alternatives"),
    ] {
        found.extend(differs.then(|| format!("the {what} are not those of its order, times and choices")));
    }
    found.into_iter().map(|message| Remark::new([], message)).collect()
}

/// Whether every id in the plan is the problem's.
fn fits(query: &Query<'_>, plan: &Plan) -> bool {
    let (events, constraints) = (query.event_count(), query.present.len());
    let mut data = plan.witnesses.iter().flat_map(|witness| witness.records.iter().flatten());
    plan.order.events().len() == events
        && plan.times.len() == events
        && plan.relaxed.iter().all(|id| id.index() < constraints)
        && plan.choices.len() == query.problem.choices().len()
        && query.problem.choices().all(|(id, choice)| plan.option(id) < choice.options.len())
        && plan.chosen.iter().all(|&(id, alternative)| {
            id.index() < constraints && alternative < query.problem.constraint(id).bodies().count()
        })
        && data.all(|(_, datum)| match datum {
            Datum::Event(event) => event.index() < events,
            Datum::Constraint(id) => id.index() < constraints,
            _ => true,
        })
}
