//! Makes a plan of a claim, and holds the claim's figures against it.

use super::claim::Claim;
use super::completion::{self, likely_order};
use super::names::Names;
use super::report::Verification;
use crate::engine::Solver;
use crate::error::Error;
use crate::model::{ChoiceId, ConstraintId, Decimal, EventId, Goal, Plan, Problem, Tally, Witness};
use crate::theories::Route;

pub(super) fn judge(
    solver: &Solver,
    goal: Goal,
    claim: &Claim,
    names: &Names<'_>,
    report: &mut Verification,
) -> Result<(), Error> {
    let (problem, mut verifier) = (solver.problem(), solver.fork());
    let mut plan = assemble(claim, names, None);
    let mut remarks = verifier.verify(&plan)?;
    let missing = omissions(claim, names, &plan);
    if let Some((last, others)) = missing.split_last() {
        let mut is_settled = true;
        if !remarks.is_empty() || !existence_faults(claim, problem, &plan).is_empty() {
            let found;
            (found, is_settled) = completion::search(solver, claim)?;
            if let Some(found) = found {
                plan = assemble(claim, names, Some(&found));
                remarks = verifier.verify(&plan)?;
            }
        }
        // The search is not held to the given routes, alternatives and moments, so its plan need not suit them.
        let has_moments = claim.order.is_some() && problem.moments().len() > 0;
        let is_held =
            claim.routes.as_ref().is_none_or(Vec::is_empty) && claim.chosen.is_empty() && !has_moments;
        let caveat = if is_settled && (remarks.is_empty() || is_held) {
            ""
        } else {
            "; another choice might do better"
        };
        let missing =
            if others.is_empty() { (*last).to_owned() } else { format!("{} and {last}", others.join(", ")) };
        report
            .notes
            .push(format!("the result leaves out its {missing}, which gcdo supplied from the times{caveat}"));
    }
    report.cost = cost(&plan, problem);
    let faults = existence_faults(claim, problem, &plan);
    if faults.is_empty() {
        remarks.into_iter().for_each(|remark| report.add_remark(remark, problem));
        report.objective = plan.objective(goal);
        check_figures(claim, goal, report);
        check_misses(claim, problem, &plan, report);
    }
    faults.into_iter().for_each(|fault| report.add(fault));
    Ok(())
}

/// What the claim leaves out comes from `found`, or else is a guess.
fn assemble(claim: &Claim, names: &Names<'_>, found: Option<&Plan>) -> Plan {
    let problem = names.problem;
    let given = claim.order.as_deref().unwrap_or_default();
    let is_timed = |event: &EventId| claim.times[event.index()].is_some();
    let searched = found.map(|found| found.events().filter(is_timed).collect::<Vec<_>>()).filter(|events| {
        let mut events = events.iter();
        given.iter().all(|event| events.any(|other| other == event))
    });
    let order = likely_order(problem, &claim.times, searched.as_deref().unwrap_or(given));
    let times = claim.times.iter().map(|time| time.unwrap_or_default()).collect();
    let option = |(id, _): (ChoiceId, _)| {
        claim.choices[id.index()].or(found.map(|found| found.option(id))).unwrap_or(0)
    };
    let supplied = found.iter().flat_map(|found| &found.chosen).filter(|(id, _)| !is_chosen(claim, *id));
    let chosen = claim.chosen.iter().chain(supplied).copied().collect();
    let undecided = Plan::new(order, times, claim.relaxed.clone(), Decimal::ZERO);
    let mut plan = undecided.deciding(problem, problem.choices().map(option).collect(), chosen);
    plan.cost = claim.cost.unwrap_or_else(|| cost(&plan, problem));
    let in_force = plan.in_force(problem);
    let routes = match &claim.routes {
        Some(routes) => {
            routes.iter().filter_map(|route| names.route(route, &plan.order, &in_force)).collect()
        }
        None => found.map(Route::all).unwrap_or_default(),
    };
    plan.witnesses.push(Witness::new(Route::KEY, routes.into_iter().map(Route::into_record).collect()));
    plan
}

fn is_chosen(claim: &Claim, constraint: ConstraintId) -> bool {
    claim.chosen.binary_search_by_key(&constraint, |(id, _)| *id).is_ok()
}

fn cost(plan: &Plan, problem: &Problem) -> Decimal {
    let weights: Decimal = plan.relaxed.iter().filter_map(|&id| problem.constraint(id).weight()).sum();
    let misses =
        plan.missed.iter().filter_map(|&(id, miss)| Some(problem.constraint(id).rate()?.tally(miss)));
    (misses.sum::<Tally>() + weights.into()).rounded()
}

/// What `guess` has that the claim does not say.
fn omissions(claim: &Claim, names: &Names<'_>, guess: &Plan) -> Vec<&'static str> {
    let in_force = guess.in_force(names.problem);
    let moments = |events: &mut dyn Iterator<Item = EventId>| {
        events.filter(|&event| names.problem.moment_time(event).is_some()).count()
    };
    let omissions = [
        (claim.order.is_none(), "order"),
        (
            claim
                .order
                .as_ref()
                .is_some_and(|order| moments(&mut order.iter().copied()) < moments(&mut guess.events())),
            "moments",
        ),
        (claim.choices.contains(&None), "choices"),
        (guess.chosen.iter().any(|(id, _)| !is_chosen(claim, *id)), "alternatives"),
        (
            claim.routes.is_none() && names.flows.iter().any(|flow| in_force[flow.constraint.index()]),
            "routes",
        ),
    ];
    omissions.into_iter().filter_map(|(is_missing, what)| is_missing.then_some(what)).collect()
}

/// Where the events that have times are not those that exist.
fn existence_faults(claim: &Claim, problem: &Problem, plan: &Plan) -> Vec<String> {
    let optional = problem.events().filter_map(|event| Some((event, problem.optional_task(event)?)));
    let faults = optional.filter(|&(event, _)| plan.has(event) != claim.times[event.index()].is_some());
    let describe = |(event, task)| match (problem.event_name(event), problem.task_name(task), plan.has(event))
    {
        (event, task, true) => {
            format!("`times` leaves out `{event}`, though task `{task}` exists in this plan")
        }
        (event, task, false) => {
            format!("`times` has `{event}`, though task `{task}` does not exist in this plan")
        }
    };
    faults.map(describe).collect()
}

fn check_figures(claim: &Claim, goal: Goal, report: &mut Verification) {
    match (claim.objective, report.objective) {
        (Some(given), Some(actual)) if given != actual => {
            report.add(format!("the objective is given as {given}, but the plan's is {actual}"));
        }
        (Some(_), None) => {
            report.notes.push("`objective` is not checked: the last query minimises no time".to_owned())
        }
        _ => {}
    }
    if let Some(bound) = claim.lower_bound.filter(|&bound| bound > report.cost) {
        report.add(format!("the lower bound is given as {bound}, but this plan costs only {}", report.cost));
    }
    if let Some((bound, actual)) = claim.objective_bound.zip(report.objective)
        && goal.signed(bound) > goal.signed(actual)
    {
        report.add(format!("the objective's bound is given as {bound}, but this plan reaches {actual}"));
    }
}

fn check_misses(claim: &Claim, problem: &Problem, plan: &Plan, report: &mut Verification) {
    let Some(given) = &claim.missed else { return };
    let unlisted =
        plan.missed.iter().filter(|(id, _)| given.binary_search_by_key(id, |(id, _)| *id).is_err());
    for (id, seconds) in given.iter().copied().chain(unlisted.map(|&(id, _)| (id, Decimal::ZERO))) {
        let (name, actual) = (problem.constraint(id).name(), plan.miss(id));
        if seconds != actual {
            report.add(format!("{name} is missed by {actual}, but `missed` says {seconds}"));
        }
    }
}
