//! Looks for a plan that refutes each posted fact.

use rustc_hash::FxHashSet;

use super::Failure;
use super::bounds::{Claims, Method, pays};
use super::table::{Answer, Table, subsets};
use crate::model::{Constraint, ConstraintId, Decimal, Gap, Goal, Order, Part, Problem};
use crate::search::{Panel, Query};
use crate::theories::temporal::{Schedule, earliest_schedule};
use crate::theory::{BoundingConstraint, Demand, Posted};

/// The least positive difference between two numbers.
const EPSILON: Decimal = Decimal::from_billionths(1);

#[derive(Clone, PartialEq, Eq, Hash)]
enum Fact {
    Capacity(Decimal, Vec<Demand>),
    AnyGap(ConstraintId, Vec<Gap>),
    Horizon(ConstraintId, Decimal),
}

fn facts(posted: &Posted) -> impl Iterator<Item = Fact> {
    let capacities = posted.capacities.iter().map(|c| Fact::Capacity(c.limit, c.demands.clone()));
    let gaps =
        posted.disjunctions.iter().map(|(id, range)| Fact::AnyGap(*id, posted.gaps[range.clone()].to_vec()));
    capacities.chain(gaps).chain(posted.horizons.iter().map(|&(id, limit)| Fact::Horizon(id, limit)))
}

/// Holds the facts and counts them. Bounding constraints go to `claims`.
pub(super) fn audit(table: &Table<'_>, panel: &mut Panel, claims: &mut Claims) -> Result<usize, Failure> {
    let (mut known, mut promises) = (FxHashSet::default(), 0);
    // `explain` leaves constraints out, and a theory may then post other facts.
    for absent in [None].into_iter().chain(table.live.iter().map(Some)) {
        let mut query = Query::new(table.problem, Goal::Cost);
        if let Some(id) = absent {
            (query.present[id.index()], query.weights[id.index()]) = (false, None);
        }
        for (theory, posted) in panel.post(&query, &|| false)?.iter().enumerate() {
            posted.bounds.iter().for_each(|bound| claims.add(theory, Method::Post, bound.clone()));
            for fact in facts(posted).filter(|fact| known.insert(fact.clone())) {
                hold(table, theory, &fact)?;
            }
            if posted.complete && absent.is_none() {
                hold_completeness(table, theory, posted)?;
                promises += 1;
            }
            if posted.watches_partial_orders && absent.is_none() {
                claims.propagate(table, panel, theory)?;
            }
        }
    }
    Ok(known.len() + promises)
}

fn hold(table: &Table<'_>, theory: usize, fact: &Fact) -> Result<(), Failure> {
    match fact {
        Fact::Capacity(limit, demands) => hold_capacity(table, theory, *limit, demands),
        Fact::AnyGap(id, gaps) => {
            let outside = |gap: &Gap| {
                let below = gap.low.map(|low| Gap { low: None, high: Some(low - EPSILON), ..*gap });
                let above = gap.high.map(|high| Gap { low: Some(high + EPSILON), high: None, ..*gap });
                Part::Time(below.into_iter().chain(above).collect())
            };
            hold_times(table, theory, "gap", *id, gaps.iter().map(outside).collect())
        }
        Fact::Horizon(id, limit) => {
            let late = table.problem.events().map(|event| Gap::at(event).at_least(*limit + EPSILON));
            hold_times(table, theory, "horizon", *id, vec![Part::Time(late.collect())])
        }
    }
}

fn hold_capacity(
    table: &Table<'_>,
    theory: usize,
    limit: Decimal,
    demands: &[Demand],
) -> Result<(), Failure> {
    for set in subsets(table.set_of(demands.iter().map(|demand| demand.constraint))) {
        let kept: Vec<&Demand> = demands.iter().filter(|d| table.set_of([d.constraint]) & set != 0).collect();
        for (index, order) in table.orders.iter().enumerate().filter(|(index, _)| table.has_plan(*index, set))
        {
            let load = |stage: usize| -> Decimal {
                kept.iter().filter(|d| order.stages(d.span).contains(&stage)).map(|d| d.amount).sum()
            };
            if let Some(peak) = (0..order.events().len()).map(load).find(|load| *load > limit) {
                let claim = format!(
                    "`post` states a capacity of {limit}, but the theories accept a load of {peak} in"
                );
                return Err(table.refuted(theory, &claim, index, set));
            }
        }
    }
    Ok(())
}

/// No plan that keeps `owner` may have times that satisfy the fact's `negation`.
fn hold_times(
    table: &Table<'_>,
    theory: usize,
    kind: &str,
    owner: ConstraintId,
    negation: Vec<Part>,
) -> Result<(), Failure> {
    let mut problem = table.problem.clone();
    let probe = problem.push_constraint(Constraint::group(negation, None));
    let set = table.set_of([owner]);
    for (index, order) in table.orders.iter().enumerate().filter(|(index, _)| table.has_plan(*index, set)) {
        if let Some(times) = schedule(&problem, order, [owner, probe]) {
            let times: Vec<Decimal> = order.events().iter().map(|event| times[event.index()]).collect();
            let claim = format!(
                "`post` states a {kind} that the times {times:?} break, but the theories accept them in"
            );
            return Err(table.refuted(theory, &claim, index, set));
        }
    }
    Ok(())
}

/// Whatever `check` refuses, the posted bounding constraints, gaps and horizons must rule out too.
fn hold_completeness(table: &Table<'_>, theory: usize, posted: &Posted) -> Result<(), Failure> {
    let query = Query::new(table.problem, Goal::Cost);
    let mut problem = table.problem.clone();
    let mut stand_in =
        |owner, part: Part| (table.set_of([owner]), problem.push_constraint(Constraint::hard(part)));
    let timed = facts(posted).filter_map(|fact| match fact {
        Fact::AnyGap(owner, gaps) => Some(stand_in(owner, Part::Time(gaps))),
        Fact::Horizon(owner, limit) => Some(stand_in(owner, Part::Horizon(limit))),
        Fact::Capacity(..) => None,
    });
    let timed: Vec<_> = timed.collect();
    for (index, order) in table.orders.iter().enumerate() {
        for set in 0..=table.everything() {
            let rules_out = |bound: &BoundingConstraint| {
                let relaxed = table.set_of(bound.constraints().iter().copied()) & !set;
                bound.is_manifested_by(order) && !pays(table, &query, bound, relaxed)
            };
            let kept = timed.iter().filter(|(owner, _)| owner & set != 0).map(|(_, id)| *id);
            let claim = match table.answer(theory, index, set) {
                Answer::AcceptedWithWitness => {
                    "`post` promises to be complete, but `check` has a witness for"
                }
                Answer::Refused
                    if !posted.bounds.iter().any(rules_out) && schedule(&problem, order, kept).is_some() =>
                {
                    "`post` promises to be complete, but only `check` refuses"
                }
                _ => continue,
            };
            return Err(table.refuted(theory, claim, index, set));
        }
    }
    Ok(())
}

/// Times along the order that satisfy the temporal parts of these constraints.
fn schedule(
    problem: &Problem,
    order: &Order,
    kept: impl IntoIterator<Item = ConstraintId>,
) -> Option<Vec<Decimal>> {
    let query = Query::only(problem, kept);
    match earliest_schedule(&query.candidate(order, &query.present, &|| false)) {
        Schedule::Times(times) => Some(times),
        _ => None,
    }
}
