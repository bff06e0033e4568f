//! Holds `explain`, `why` and `alternatives` against the oracle.

use gcdo::{Conflict, Explanation, Solver, Why};

use super::model::{Aim, Model, Price};
use super::oracle::{self, LATEST};
use super::reading::{costs, judge};
use super::{Finding, ensure};

fn has_plan(model: &Model) -> bool {
    [LATEST, 2 * LATEST, 4 * LATEST]
        .iter()
        .any(|&latest| oracle::best_among(model, Aim::Check, latest, |_| true).is_some())
}

fn hard_part(model: &Model) -> Model {
    let mut hard = model.clone();
    hard.rules.retain(|rule| rule.price == Price::Hard);
    hard
}

/// The members conflict, and each is needed. The tasks stay in place, since a user cannot retract them.
fn judge_conflict(model: &Model, solver: &Solver, conflict: &Conflict) -> Finding {
    let names: Vec<&str> =
        conflict.members.iter().map(|&id| solver.problem().constraint(id).name()).collect();
    let mut core = hard_part(model);
    ensure!(
        names.iter().all(|name| core.rules.iter().any(|rule| rule.name == *name)),
        "{names:?} are not all hard"
    );
    core.rules.retain(|rule| rule.is_plain_task() || names.contains(&&*rule.name));
    ensure!(conflict.minimal && oracle::best(&core, Aim::Check).is_none(), "{names:?} do not conflict");
    for (index, rule) in core.rules.iter().enumerate().filter(|(_, rule)| !rule.is_plain_task()) {
        let mut rest = core.clone();
        rest.rules.remove(index);
        ensure!(has_plan(&rest), "{names:?} conflict without {}", rule.name);
    }
    let named = conflict.reasons.iter().flat_map(|reason| &reason.constraints);
    ensure!(
        named.clone().all(|id| conflict.members.contains(id)),
        "a reason is about no member: {conflict:?}"
    );
    Ok(())
}

pub fn explain(model: &Model, solver: &mut Solver) -> Finding {
    match solver.explain()? {
        Explanation::Conflict(conflict) => judge_conflict(model, solver, &conflict),
        Explanation::Feasible if has_plan(&hard_part(model)) => Ok(()),
        other => Err(format!("`explain` answers {other:?}").into()),
    }
}

pub fn why(model: &Model, solver: &mut Solver, name: &str) -> Finding {
    let mut model = model.clone();
    model.rules.iter_mut().filter(|rule| rule.name == name).for_each(|rule| rule.price = Price::Hard);
    let constraint = solver.problem().find_constraint(name).expect("a live rule");
    match solver.why(constraint)? {
        Why::Kept { plan, optimal: true, .. } => {
            let (found, best) =
                (judge(&model, solver.problem(), &plan, Aim::Cost)?, oracle::best(&model, Aim::Cost));
            ensure!(best.is_none_or(|best| found <= best), "keeping {name} costs {best:?}, not {found:?}");
            Ok(())
        }
        Why::Conflict(conflict) => judge_conflict(&model, solver, &conflict),
        other => Err(format!("`why {name}` answers {other:?}").into()),
    }
}

/// For a problem on which the oracle is exact.
pub fn alternatives(model: &Model, solver: &mut Solver, count: usize) -> Finding {
    let answer = solver.alternatives(count)?;
    ensure!(answer.complete && answer.relaxations.len() <= count, "{answer:?}");
    let mut earlier: Vec<Vec<bool>> = Vec::new();
    let cheapest_new = |earlier: &[Vec<bool>]| {
        let is_new = |set: &[bool]| earlier.iter().all(|old| old.iter().zip(set).any(|(old, new)| old > new));
        oracle::best_among(model, Aim::Cost, LATEST, is_new)
    };
    for relaxation in &answer.relaxations {
        let is_named =
            |name: &str| relaxation.relaxed.iter().any(|&id| solver.problem().constraint(id).name() == name);
        let set: Vec<bool> = model.rules.iter().map(|rule| is_named(&rule.name)).collect();
        let (own, next) =
            (oracle::best_among(model, Aim::Cost, LATEST, |each| each == set), cheapest_new(&earlier));
        ensure!(
            own == next && own.is_some_and(|(cost, _)| costs(relaxation.cost, cost)),
            "{relaxation:?} costs {own:?}, and the next alternative {next:?}"
        );
        earlier.push(set);
    }
    ensure!(earlier.len() == count || cheapest_new(&earlier).is_none(), "there are more than {answer:?}");
    Ok(())
}
