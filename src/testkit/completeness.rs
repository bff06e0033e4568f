//! Holds a promise that the posted facts say all that `check` would.

use super::Failure;
use super::bounds::pays;
use super::table::{Answer, Table};
use crate::model::{Constraint, ConstraintId, Decimal, Goal, Order, Part, Problem};
use crate::search::Query;
use crate::theories::temporal::{Schedule, earliest_schedule};
use crate::theory::{BoundingConstraint, Posted};

/// Whatever `check` refuses, the posted bounding constraints, gaps and horizons must rule out too.
pub(super) fn hold(table: &Table<'_>, theory: usize, posted: &Posted) -> Result<(), Failure> {
    let query = Query::new(table.problem, Goal::Cost);
    let mut problem = table.problem.clone();
    let mut stand_in =
        |owner, part: Part| (table.set_of([owner]), problem.push_constraint(Constraint::hard(part)));
    let gaps =
        posted.disjunctions.iter().map(|(id, range)| (*id, Part::Time(posted.gaps[range.clone()].to_vec())));
    let horizons = posted.horizons.iter().map(|&(id, limit)| (id, Part::Horizon(limit)));
    let mut timed: Vec<_> = gaps.chain(horizons).map(|(owner, part)| stand_in(owner, part)).collect();
    // A horizon binds the events of an optional task while that exists.
    let optional =
        table.problem.tasks().filter(|(_, task)| table.problem.optional_task(task.span.end).is_some());
    timed.extend(optional.map(|(_, task)| (table.set_of([task.constraint]), task.constraint)));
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
    let (query, mut flags) = (Query::only(problem, []), vec![false; problem.all_constraints().len()]);
    kept.into_iter().for_each(|id| flags[id.index()] = true);
    match earliest_schedule(&query.candidate(order, &flags, &|| false)) {
        Schedule::Times(times) => Some(times),
        _ => None,
    }
}
