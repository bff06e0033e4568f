//! Holds the promises by which a theory's work outlives a change of the problem.

use super::Failure;
use super::bounds::Claims;
use super::facts::Facts;
use super::gaps::TimeClaim;
use super::table::{Answer, Set, Table};
use super::timing::Bench;
use crate::engine::Solver;
use crate::model::Goal;
use crate::search::Query;
use crate::theories::temporal::{Schedule, earliest_schedule};
use crate::theory::{Requirement, Verdict};

/// After `forget`, keeping the forgotten constraints must make no difference.
pub(super) fn forgetting_works(table: &Table<'_>, solver: &Solver) -> Result<(), Failure> {
    let query = Query::new(table.problem, Goal::Cost);
    for (bit, &first) in table.live.iter().enumerate() {
        let earlier: Set = (1 << bit) - 1;
        let names_forgotten =
            |all: &[Requirement]| all.iter().flat_map(Requirement::constraints).any(|&id| id >= first);
        for (theory, mut instance) in solver.fresh_theories()?.into_iter().enumerate() {
            if !instance.forget(first) {
                continue;
            }
            let (states_too_much, kept) =
                (names_forgotten(&instance.requirements(table.problem)), table.flags(earlier));
            for (index, order) in table.orders.iter().enumerate() {
                let candidate = query.candidate(order, &query.present, &|| false);
                let accepts = matches!(instance.check(&candidate), Verdict::Consistent(_));
                let requires_too_much = instance.needs_times()
                    && match earliest_schedule(&query.candidate(order, &kept, &|| false)) {
                        Schedule::Times(times) => {
                            matches!(instance.check(&candidate.timed(&times)), Verdict::Mistimed(all) if names_forgotten(&all))
                        }
                        _ => false,
                    };
                if states_too_much
                    || requires_too_much
                    || accepts == (table.answer(theory, index, earlier) == Answer::Refused)
                {
                    let name = table.problem.constraint(first).name();
                    let claim = format!("after `forget` from {name} on, it differs from a new instance on");
                    return Err(table.refuted(theory, &claim, index, earlier));
                }
            }
        }
    }
    Ok(())
}

/// The solver keeps all that a theory has said when it reads a declaration that never loosens.
pub(super) fn nothing_loosens_unannounced(solver: &Solver) -> Result<(), Failure> {
    let problem = solver.problem();
    for (place, theory) in solver.firm_declarations() {
        let bench = |also_that| Bench::new(solver.theories_before(theory, place, also_that)?, problem);
        let (mut before, mut claims) = (bench(false)?, Claims::default());
        let table = Table::enumerate(problem, &mut before, &mut claims)?;
        let facts = Facts::gather(&table, &mut before, &mut claims)?;
        let mut after = bench(true)?;
        let table = Table::enumerate(problem, &mut after, &mut Claims::default())?;
        let mut required = before.stated.iter().chain(&before.returned).filter(|(other, _)| *other == theory);
        let mut held = claims.hold(&table).and_then(|()| facts.hold(&table, &mut after)).and_then(|()| {
            required.try_for_each(|(_, each)| {
                TimeClaim::required("it requires a gap", each).hold(&table, &mut after, theory)
            })
        });
        if let Err(Failure::Refuted { message, .. }) = &mut held {
            let keyword = problem.declarations()[place].keyword();
            *message =
                format!("`{keyword}` loosens, against its `never_loosens`: before it, {message} after it");
        }
        held?;
    }
    Ok(())
}
