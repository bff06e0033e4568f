//! The answer to `check` and `minimize`, verdict first.

use super::plan::Page;
use super::{changes, plain, styles, totals};
use crate::chart;
use crate::engine::{Outcome, Status};
use crate::model::{Decimal, Goal, Plan, Problem};

/// On a terminal, longer tables would scroll the verdict away.
const MOST_TERMINAL_ROWS: usize = 30;
const SCREEN_ROWS: usize = 24;

pub(super) fn text(outcome: &Outcome, page: Page<'_>) -> String {
    let style = match outcome.status {
        Status::Infeasible => styles::BAD,
        _ if is_cut_short(outcome) => styles::DOUBTFUL,
        _ => styles::GOOD,
    };
    let status = outcome.status.to_string();
    let mut text = format!("{}: {}", page.look.paint(style, &status), summary(outcome, page));
    if page.look.columns.is_some() {
        text += &page.look.paint(styles::FAINT, &format!("  ({})", seconds(outcome.stats.seconds)));
    }
    text.push('\n');
    if outcome.rests_on_floating_point {
        let checked = if outcome.plan.is_some() { "; the plan itself is checked exactly" } else { "" };
        text += &format!("note: this verdict rests on floating point{checked}\n");
    }
    let Some(plan) = &outcome.plan else { return text };
    if outcome.goal == Goal::Changes {
        let most_rows = page.look.columns.map_or(usize::MAX, |_| MOST_TERMINAL_ROWS);
        text += &changes::section(outcome.changes.as_ref(), plan.makespan(), Page { most_rows, ..page });
    }
    let sections =
        Page { most_rows: page.look.columns.map_or(usize::MAX, |_| MOST_TERMINAL_ROWS), ..page }.plan(plan);
    if sections.lines().nth(SCREEN_ROWS).is_some() {
        text += &totals::section(plan, page);
    }
    text += &sections;
    let Some(columns) = page.look.columns else { return text };
    let chart = chart::terminal(page.problem(), plan, page.look.chart, columns);
    if chart.is_empty() { text } else { format!("{text}\n{chart}") }
}

fn is_cut_short(outcome: &Outcome) -> bool {
    outcome.status == Status::Unknown || outcome.status == Status::Feasible && outcome.goal != Goal::Check
}

fn summary(outcome: &Outcome, page: Page<'_>) -> String {
    let Some(plan) = &outcome.plan else {
        return match outcome.status {
            Status::Infeasible => "the hard constraints conflict; `explain` shows how".to_owned(),
            _ => format!("stopped with neither a plan nor a proof; lower bound {}", outcome.lower_bound),
        };
    };
    let moved = outcome.changes.iter().map(|changes| format!(", {}", changes::count(changes)));
    let figures = figures(plan, outcome.goal, page.problem()) + &moved.collect::<String>();
    let (lower_bound, is_cheapest) = (outcome.lower_bound, outcome.lower_bound == plan.cost);
    let better = if matches!(outcome.goal, Goal::Latest(_)) { "later" } else { "earlier" };
    let time_bound = outcome.objective().zip(outcome.objective_bound).map(|(objective, bound)| {
        format!(
            "{better} than {}{}",
            objective_text(bound, outcome.goal, page.problem()),
            gap(objective, bound)
        )
    });
    let standing = match time_bound {
        _ if !is_cut_short(outcome) => return figures,
        Some(limit) if is_cheapest => format!(": no plan is cheaper, and none as cheap is {limit}"),
        None if let Some(changes) = outcome.changes.as_ref().filter(|_| is_cheapest) => {
            format!(": no plan is cheaper, and none as cheap has fewer than {}", changes.lower_bound)
        }
        None if is_cheapest && outcome.goal.has_time() => {
            format!(": no plan is cheaper, but one may be {better}")
        }
        Some(limit) => format!(
            ", at a lower bound of {lower_bound}{}; no plan of this cost is {limit}",
            gap(plan.cost, lower_bound)
        ),
        None => format!(", at a lower bound of {lower_bound}{}", gap(plan.cost, lower_bound)),
    };
    format!("{figures}; stopped early{standing}")
}

/// ", gap 2.5%": how far apart a value and its bound are, as a share of the larger. It is rounded up.
pub(crate) fn gap(value: Decimal, bound: Decimal) -> String {
    let (larger, smaller) = (value.max(bound).billionths(), value.min(bound).billionths().max(0));
    if larger <= smaller {
        return String::new();
    }
    let thousandths = num_integer::div_ceil(1000 * (larger - smaller), larger);
    format!(", gap {}.{}%", thousandths / 10, thousandths % 10)
}

/// "cost 1, makespan 80".
pub(super) fn figures(plan: &Plan, goal: Goal, problem: &Problem) -> String {
    let cost = plan.cost;
    match goal {
        Goal::Check | Goal::Cost | Goal::Changes => format!("cost {cost}"),
        Goal::Makespan => format!("cost {cost}, makespan {}", objective_text(plan.makespan(), goal, problem)),
        Goal::Event(event) | Goal::Latest(event) => {
            format!(
                "cost {cost}, {} at {}",
                plain(problem.event_name(event)),
                objective_text(plan.time(event), goal, problem)
            )
        }
    }
}

fn objective_text(time: Decimal, goal: Goal, problem: &Problem) -> String {
    if goal == Goal::Makespan { problem.units().makespan(time) } else { problem.units().time(time) }
}

pub(super) fn seconds(seconds: f64) -> String {
    if seconds < 1.0 { format!("{:.1} ms", seconds * 1e3) } else { format!("{seconds:.2} s") }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Solver;
    use crate::report::{self, Answer, Look};

    #[test]
    fn a_programs_constraint_without_a_label_is_shown_with_its_text() {
        let mut solver = Solver::new();
        solver.load("event a; time a == 80").unwrap();
        solver.add(crate::Constraint::soft(4, crate::Part::Horizon(1.into()))).unwrap();
        let outcome = solver.solve(Goal::Cost).unwrap();
        let text = report::text(Answer::Outcome(&outcome, &[]), &solver, Look::default());
        assert!(text.contains("constraint 2  horizon 1\n"), "{text}");
    }

    #[test]
    fn a_stopped_query_says_how_far_from_the_best_it_may_be() {
        let mut solver = Solver::new();
        solver.load("event a; time a == 80; soft 4 horizon 1").unwrap();
        let (solved, latest) = (solver.solve(Goal::Makespan).unwrap(), Goal::Latest(crate::EventId::new(0)));
        for (goal, lower_bound, objective_bound, ending) in [
            (Goal::Cost, 3, None, "at a lower bound of 3, gap 25.0%"),
            (Goal::Makespan, 4, Some(79), "none as cheap is earlier than 79, gap 1.3%"),
            (Goal::Makespan, 0, Some(40), "gap 100.0%; no plan of this cost is earlier than 40, gap 50.0%"),
            (latest, 4, Some(100), "none as cheap is later than 100, gap 20.0%"),
            (latest, 4, None, "no plan is cheaper, but one may be later"),
        ] {
            let (lower_bound, objective_bound) =
                (lower_bound.into(), objective_bound.map(|bound: i32| bound.into()));
            let outcome =
                Outcome { goal, status: Status::Feasible, lower_bound, objective_bound, ..solved.clone() };
            let text = report::text(Answer::Outcome(&outcome, &[]), &solver, Look::default());
            assert!(text.lines().next().unwrap().ends_with(ending), "{text}");
        }
    }
}
