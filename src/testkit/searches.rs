//! Holds each exact search's least cost against the table's.

use super::Failure;
use super::table::{MOST_CANDIDATES, Table};
use crate::engine::{Solver, Status};
use crate::error::Error;
use crate::model::{ConstraintId, Decimal, Goal, Part};
use crate::search::{Options, Query, Search};

/// The least cost, if all searches that take the problem find it.
pub(super) fn least_cost(table: &Table<'_>, solver: &Solver) -> Result<Option<Decimal>, Failure> {
    let query = Query::new(table.problem, Goal::Cost);
    let (mut expected, mut is_exact) = (least_weight(table, &query)?, query.elastics.is_empty());
    for search in [Search::Tree, Search::Cdito, Search::Learning, Search::Auto] {
        let mut fresh = solver.fork();
        *fresh.options_mut() = Options { search, ..Options::default() };
        let outcome = match fresh.solve(Goal::Cost) {
            Err(Error::Unsupported(_)) if matches!(search, Search::Tree | Search::Cdito) => continue,
            outcome => outcome?,
        };
        if !std::mem::replace(&mut is_exact, true) && expected.is_some() {
            expected = expected.max(outcome.cost());
        }
        let status = if expected.is_some() { Status::Optimal } else { Status::Infeasible };
        if (outcome.status, outcome.cost()) != (status, expected) {
            let say = |status: Status, cost: Option<Decimal>| {
                cost.map_or(status.to_string(), |cost| format!("{status} at cost {cost}"))
            };
            let (found, expected) = (say(outcome.status, outcome.cost()), say(status, expected));
            return Err(Failure::WrongAnswer {
                search,
                message: format!("it answers {found}, and enumeration {expected}"),
            });
        }
    }
    Ok(expected)
}

/// The least that the relaxed constraints weigh, over all options and alternatives.
fn least_weight(table: &Table<'_>, query: &Query<'_>) -> Result<Option<Decimal>, Failure> {
    let problem = table.problem;
    let softs: Vec<(ConstraintId, Decimal)> = query.softs().collect();
    let forks = problem.constraints().map(|(id, constraint)| (id, constraint.bodies().count()));
    let forks: Vec<(ConstraintId, usize)> = forks.filter(|(_, count)| *count > 1).collect();
    let options = || problem.choices().map(|(_, choice)| choice.options.len());
    let ways = options().chain(forks.iter().map(|(_, count)| *count)).chain(softs.iter().map(|_| 2));
    let total = ways.fold(1, usize::saturating_mul);
    if total > MOST_CANDIDATES {
        return Err(Failure::TooLarge { events: problem.events().len(), constraints: table.live.len() });
    }
    let weight_of = |mut number: usize| {
        let mut digit = |base: usize| {
            let digit = number % base;
            number /= base;
            digit
        };
        let choices: Vec<usize> = options().map(&mut digit).collect();
        let chosen: Vec<_> = forks.iter().map(|&(id, count)| (id, digit(count))).collect();
        let (relaxed, weights): (Vec<_>, Vec<Decimal>) =
            softs.iter().copied().filter(|_| digit(2) == 1).unzip();
        let in_force = query.in_force(&relaxed, &choices, &chosen);
        let breaks =
            |part: &Part| matches!(part, Part::Pick(picks) if !picks.iter().any(|pick| pick.holds(&choices)));
        let set = table.set_of(table.live.iter().copied().filter(|id| in_force[id.index()]));
        let is_picked = !problem.parts().any(|(id, part)| in_force[id.index()] && breaks(part));
        (is_picked && table.plans(set).next().is_some()).then(|| weights.into_iter().sum())
    };
    Ok((0..total).filter_map(weight_of).min())
}
