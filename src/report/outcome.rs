//! The answer to `check` and `minimize`, verdict first.

use super::plan::Page;
use super::{plain, styles};
use crate::chart;
use crate::engine::{Outcome, Status};
use crate::model::{Goal, Plan, Problem};

/// On a terminal, longer tables would scroll the verdict away.
const MOST_TERMINAL_ROWS: usize = 30;

pub(super) fn text(outcome: &Outcome, page: Page<'_>) -> String {
    let style = match outcome.status {
        Status::Infeasible => styles::BAD,
        _ if is_cut_short(outcome) => styles::DOUBTFUL,
        _ => styles::GOOD,
    };
    let status = outcome.status.to_string();
    let mut text = format!("{}: {}", page.look.paint(style, &status), summary(outcome, page.problem()));
    if page.look.columns.is_some() {
        text += &page.look.paint(styles::FAINT, &format!("  ({})", seconds(outcome.stats.seconds)));
    }
    text.push('\n');
    if outcome.rests_on_floating_point {
        let checked = if outcome.plan.is_some() { "; the plan itself is checked exactly" } else { "" };
        text += &format!("note: this verdict rests on floating point{checked}\n");
    }
    let Some(plan) = &outcome.plan else { return text };
    let Some(columns) = page.look.columns else { return text + &page.plan(plan) };
    text += &Page { most_rows: MOST_TERMINAL_ROWS, ..page }.plan(plan);
    if (1..=MOST_TERMINAL_ROWS).contains(&page.problem().tasks().len()) {
        text += &format!("\n{}", chart::terminal(page.problem(), plan, columns));
    }
    text
}

fn is_cut_short(outcome: &Outcome) -> bool {
    outcome.status == Status::Unknown || outcome.status == Status::Feasible && outcome.goal != Goal::Check
}

fn summary(outcome: &Outcome, problem: &Problem) -> String {
    let Some(plan) = &outcome.plan else {
        return match outcome.status {
            Status::Infeasible => "the hard constraints conflict; `explain` shows how".to_owned(),
            _ => format!("stopped with neither a plan nor a proof; lower bound {}", outcome.lower_bound),
        };
    };
    let figures = figures(plan, outcome.goal, problem);
    match is_cut_short(outcome) {
        false => figures,
        true if outcome.lower_bound == plan.cost && outcome.objective().is_some() => {
            format!("{figures}; stopped early: no plan is cheaper, but one may be earlier")
        }
        true => format!("{figures}; stopped early, at a lower bound of {}", outcome.lower_bound),
    }
}

/// "cost 1, makespan 80".
pub(super) fn figures(plan: &Plan, goal: Goal, problem: &Problem) -> String {
    let cost = plan.cost;
    match goal {
        Goal::Check | Goal::Cost => format!("cost {cost}"),
        Goal::Makespan => format!("cost {cost}, makespan {}", plan.makespan()),
        Goal::Event(event) | Goal::Latest(event) => {
            format!("cost {cost}, {} at {}", plain(problem.event_name(event)), plan.time(event))
        }
    }
}

pub(super) fn seconds(seconds: f64) -> String {
    if seconds < 1.0 { format!("{:.1} ms", seconds * 1e3) } else { format!("{seconds:.2} s") }
}
