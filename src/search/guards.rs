//! What a theory's answers and facts must satisfy. A fault is told in words that follow its name.

use crate::model::{ConstraintId, Datum, Decimal, EventId, Problem, Witness};
use crate::theory::{BoundingConstraint, Candidate, Market, Posted, Requirement};

/// The keys of a JSON result that a witness may not take. All other keys give way to it.
const RESULT_KEYS: [&str; 9] =
    ["status", "cost", "lower_bound", "objective", "order", "times", "relaxed", "stats", "note"];
/// Beyond any sum of a problem's numbers, and far from overflow.
const LARGEST_SUM: Decimal = Decimal::from_billionths(1 << 104);

type Vetted = Result<(), String>;

fn vet_events(problem: &Problem, events: impl IntoIterator<Item = EventId>) -> Vetted {
    let unknown = events.into_iter().find(|event| event.index() >= problem.events().len());
    unknown.map_or(Ok(()), |event| Err(format!("it named an unknown event, number {}", event.index())))
}

fn vet_constraints(problem: &Problem, constraints: &[ConstraintId]) -> Vetted {
    let unknown = constraints.iter().find(|id| id.index() >= problem.all_constraints().len());
    unknown.map_or(Ok(()), |id| Err(format!("it named an unknown constraint, number {}", id.index())))
}

pub(super) fn vet_bound(bound: &BoundingConstraint, problem: &Problem) -> Vetted {
    vet_events(
        problem,
        bound.precedences().iter().flat_map(|precedence| [precedence.before, precedence.after]),
    )?;
    vet_constraints(problem, bound.constraints())?;
    if bound.precedences().is_empty() && bound.constraints().is_empty() {
        return Err(
            "it gave no reason: a bounding constraint with no precedence and no constraint".to_owned()
        );
    }
    match bound.least_cost() {
        Some(cost) if cost <= Decimal::ZERO || cost > LARGEST_SUM => {
            Err(format!("a bounding constraint costs {cost}, which is not positive or out of range"))
        }
        _ => Ok(()),
    }
}

pub(crate) fn vet_requirement(requirement: &Requirement, problem: &Problem) -> Vetted {
    let ordered =
        requirement.precedences().iter().flat_map(|precedence| [precedence.before, precedence.after]);
    vet_events(problem, requirement.gap().events().chain(ordered))?;
    vet_constraints(problem, requirement.constraints())?;
    match requirement.gap().distances().all(Decimal::is_in_range) {
        true => Ok(()),
        false => Err("it required a time beyond 10^15".to_owned()),
    }
}

pub(super) fn vet_mistiming(requirements: &[Requirement], candidate: &Candidate<'_>) -> Vetted {
    let times = candidate.times.ok_or("it objected to the times, and had none")?;
    if requirements.is_empty() {
        return Err("it objected to the times and gave no requirement".to_owned());
    }
    requirements.iter().try_for_each(|requirement| {
        vet_requirement(requirement, candidate.problem)?;
        match requirement.applies_to(candidate) && !requirement.gap().holds(times) {
            true => Ok(()),
            false => Err("the candidate does not break its requirement".to_owned()),
        }
    })
}

/// A refusal must rule the candidate out, or the search would propose it for ever.
pub(super) fn vet_refusal(bound: &BoundingConstraint, candidate: &Candidate<'_>) -> Vetted {
    let problem = candidate.problem;
    vet_bound(bound, problem)?;
    if let Some(broken) = bound.precedences().iter().find(|&&precedence| !candidate.order.implies(precedence))
    {
        let (before, after) = (problem.event_name(broken.before), problem.event_name(broken.after));
        return Err(format!(
            "the order does not manifest its bounding constraint, which needs {before} < {after}"
        ));
    }
    let mut paid = Decimal::ZERO;
    for &id in bound.constraints().iter().filter(|&&id| !candidate.keeps(id)) {
        match candidate.weight(id).filter(|_| bound.least_cost().is_some()) {
            Some(weight) => paid += weight,
            None => {
                return Err(format!(
                    "it blamed {}, which the candidate does not keep",
                    problem.constraint(id).name()
                ));
            }
        }
    }
    match bound.least_cost() {
        Some(cost) if paid >= cost => {
            Err(format!("it asked for a cost of {cost} where the candidate pays {paid}"))
        }
        _ => Ok(()),
    }
}

pub(super) fn vet_facts(posted: &Posted, problem: &Problem) -> Vetted {
    posted.bounds.iter().try_for_each(|bound| vet_bound(bound, problem))?;
    vet_events(problem, posted.gaps.iter().flat_map(|gap| gap.since.into_iter().chain([gap.to])))?;
    let capacities = posted.capacities.iter();
    let demands = capacities
        .clone()
        .flat_map(|capacity| &capacity.demands)
        .chain(posted.bookings.iter().map(|(_, d)| d));
    vet_events(problem, demands.clone().flat_map(|demand| [demand.span.start, demand.span.end]))?;
    let closures = capacities.clone().flat_map(|capacity| &capacity.closures);
    vet_events(problem, closures.flat_map(|(_, span)| [span.start, span.end]))?;
    let gives = posted.levels.iter().flat_map(|level| &level.gives).map(|&(at, amount)| (Some(at), amount));
    let takes = posted.levels.iter().flat_map(|level| &level.takes).map(|&(_, at, amount)| (at, amount));
    vet_events(problem, gives.clone().chain(takes.clone()).filter_map(|(at, _)| at))?;
    let dips = capacities.clone().flat_map(|capacity| &capacity.dips);
    if dips
        .clone()
        .flat_map(|dip| dip.from.into_iter().chain(dip.to))
        .any(|time| problem.moment_at(time).is_none())
    {
        return Err("it posted a dip from or to a time that is no moment".to_owned());
    }
    let changeovers = capacities.clone().flat_map(|capacity| &capacity.changeovers).map(|each| each.time);
    let amounts = (demands.map(|demand| demand.amount).chain(capacities.map(|capacity| capacity.limit)))
        .chain(dips.map(|dip| dip.left).chain(changeovers.clone()))
        .chain(
            gives
                .chain(takes)
                .map(|(_, amount)| amount)
                .chain(posted.levels.iter().map(|level| level.initial)),
        );
    let times = posted.gaps.iter().flat_map(|gap| gap.distances()).chain(changeovers);
    if !times.chain(posted.horizons.iter().map(|(_, limit)| *limit)).all(Decimal::is_in_range) {
        return Err("it posted a time beyond 10^15".to_owned());
    }
    if amounts.into_iter().any(|amount| !(Decimal::ZERO..=LARGEST_SUM).contains(&amount)) {
        return Err("it posted an amount or capacity that is negative or out of range".to_owned());
    }
    Ok(())
}

pub(super) fn vet_market(market: &dyn Market, problem: &Problem) -> Vetted {
    let (capacities, bookings) = (market.pools(), (0..).zip(market.demands()).collect::<Vec<_>>());
    let dips = capacities.iter().flat_map(|pool| &pool.dips).filter_map(|dip| dip.constraint);
    let owners: Vec<_> = bookings.iter().map(|(_, demand)| demand.constraint).chain(dips).collect();
    vet_constraints(problem, &owners)?;
    vet_facts(&Posted { capacities, bookings, ..Posted::default() }, problem)
}

pub(super) fn vet_witness(witness: &Witness, earlier: &[Witness], problem: &Problem) -> Vetted {
    if RESULT_KEYS.contains(&witness.key) || earlier.iter().any(|other| other.key == witness.key) {
        return Err(format!("its witness has the key `{}`, which is taken", witness.key));
    }
    let mut data: Vec<&Datum> = witness.records.iter().flatten().map(|(_, datum)| datum).collect();
    while let Some(datum) = data.pop() {
        match datum {
            Datum::Event(event) => vet_events(problem, [*event])?,
            Datum::Constraint(id) => vet_constraints(problem, &[*id])?,
            Datum::List(list) => data.extend(list),
            Datum::Number(_) | Datum::Text(_) => {}
        }
    }
    Ok(())
}
