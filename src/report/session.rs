//! What `show` says about the solver itself.

use super::Look;
use super::outcome::seconds;
use super::plan::Page;
use super::table::{Column, Row, table};
use crate::lang::search_name;
use crate::model::{ConstraintId, Cost, Decimal, Problem, Role};
use crate::search::{Options, Stats};
use crate::theory::BoundingConstraint;

/// What a bounding constraint makes a plan pay at least.
pub(super) fn least_cost(bound: &BoundingConstraint, problem: &Problem) -> Cost {
    let lightest = bound.constraints().iter().filter_map(|&id| price_of_lifting(id, problem)).min();
    let paid =
        |lightest| if lightest == Decimal::ZERO { lightest } else { bound.least_cost().unwrap_or(lightest) };
    lightest.map_or(Cost::INFINITE, |lightest| paid(lightest).into())
}

/// The least that a plan pays for having a constraint or piece out of force; `None` if it cannot.
fn price_of_lifting(id: ConstraintId, problem: &Problem) -> Option<Decimal> {
    let whole = problem.constraint(problem.whole(id));
    if whole.rate().is_some() || !whole.conditions().is_empty() || whole.bodies().count() > 1 {
        return Some(Decimal::ZERO);
    }
    let tasks =
        if let Role::Dependent { tasks, .. } = &problem.constraint(id).role { &tasks[..] } else { &[] };
    let absences = tasks.iter().filter_map(|&task| price_of_lifting(problem.task(task).constraint, problem));
    absences.chain(whole.weight()).min()
}

/// A piece's name, with its alternative counted from 0 as in `chosen`.
fn piece_name(id: ConstraintId, problem: &Problem) -> String {
    let piece = problem.constraint(id);
    match piece.role {
        Role::Dependent { body, .. } => piece_name(body, problem),
        Role::Body { whole, alternative } if problem.constraint(whole).bodies().count() > 1 => {
            format!("{} (alternative {alternative})", piece.name())
        }
        _ => piece.name().to_owned(),
    }
}

pub(super) fn learned(page: Page<'_>) -> String {
    let problem = page.problem();
    let rows = page.solver.bounding_constraints().into_iter().map(|bound| {
        let precedences = bound.precedences().iter();
        let precedences: Vec<String> = precedences
            .map(|p| format!("{} < {}", problem.event_name(p.before), problem.event_name(p.after)))
            .collect();
        let condition = if precedences.is_empty() { "always".to_owned() } else { precedences.join(", ") };
        vec![
            least_cost(bound, problem).to_string().into(),
            bound
                .constraints()
                .iter()
                .map(|&id| piece_name(id, problem))
                .collect::<Vec<_>>()
                .join(", ")
                .into(),
            condition.into(),
        ]
    });
    page.section(
        "bounding constraints",
        &[Column::Number("cost"), Column::Text("among"), Column::Text("where")],
        rows,
    )
}

fn pairs(pairs: impl IntoIterator<Item = (&'static str, String)>, look: Look) -> String {
    let rows: Vec<Row<'_>> = pairs.into_iter().map(|(name, value)| vec![name.into(), value.into()]).collect();
    table(&[Column::Text(""); 2], &rows, look)
}

pub(super) fn stats(stats: &Stats, page: Page<'_>) -> String {
    let first = stats.first_cost.zip(stats.first_solution_seconds);
    let figures = [
        ("time", seconds(stats.seconds)),
        (
            "first plan",
            first.map_or("none".to_owned(), |(cost, time)| format!("cost {cost} after {}", seconds(time))),
        ),
        ("orders", stats.orders.to_string()),
        ("evaluations", stats.evaluations.to_string()),
        ("bounding constraints", stats.bounding_constraints.to_string()),
        ("decisions", stats.decisions.to_string()),
        ("conflicts", stats.conflicts.to_string()),
        ("reused bounding constraints", stats.reused_bounding_constraints.to_string()),
        ("reused clauses", stats.reused_clauses.to_string()),
        ("reused plan", if stats.reused_plan { "yes" } else { "no" }.to_owned()),
    ];
    pairs(figures, page.look)
}

pub(super) fn settings(options: &Options) -> String {
    let settings = [
        ("timeout", options.timeout.map_or("none".to_owned(), |limit| format!("{}s", limit.as_secs_f64()))),
        ("search", search_name(options.search).to_owned()),
        ("threads", options.threads.to_string()),
        ("seed", options.seed.to_string()),
        ("trace", if options.trace { "on" } else { "off" }.to_owned()),
    ];
    pairs(settings, Look::default())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Solver;

    #[test]
    fn a_piece_costs_what_it_takes_to_have_it_out_of_force() {
        let mut solver = Solver::new();
        let script = "event a; soft 3 task t
            way: horizon 1 or horizon 2; firm: prec a < t.start; lax: soft 2 prec t.end < a; kept: task u";
        solver.load(script).unwrap();
        let problem = solver.problem();
        for (label, name, cost) in [
            ("way", "way (alternative 1)", "0"),
            ("firm", "firm", "3"),
            ("lax", "lax", "2"),
            ("kept", "kept", "inf"),
        ] {
            let piece = problem.pieces(problem.find_constraint(label).unwrap()).last().unwrap();
            let least = least_cost(&BoundingConstraint::conflict([], [piece]), problem).finite();
            assert_eq!(least.map_or("inf".to_owned(), |least| least.to_string()), cost, "{label}");
            assert_eq!(piece_name(piece, problem), name);
        }
    }
}
