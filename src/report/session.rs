//! What `show` says about the solver itself.

use super::Look;
use super::outcome::seconds;
use super::plan::Page;
use super::table::{Column, Row, table};
use crate::lang::search_name;
use crate::model::{Cost, Problem};
use crate::search::{Options, Stats};
use crate::theory::BoundingConstraint;

/// What a bounding constraint makes a plan pay at least.
pub(super) fn least_cost(bound: &BoundingConstraint, problem: &Problem) -> Cost {
    let lightest = bound.constraints().iter().filter_map(|&id| problem.constraint(id).weight()).min();
    lightest.map_or(Cost::INFINITE, |lightest| bound.least_cost().unwrap_or(lightest).into())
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
            page.names(bound.constraints()).into(),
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
