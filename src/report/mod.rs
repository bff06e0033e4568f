//! Answers and diagnostics as text and as JSON. Nothing here prints.

pub(crate) mod causes;
pub(crate) mod changes;
mod conflicts;
mod decisions;
pub(crate) mod diagnostics;
mod explanations;
mod folding;
pub(crate) mod help;
mod json;
mod outcome;
mod plan;
#[cfg(test)]
mod plugin_tests;
mod prose;
pub(crate) mod repairs;
mod session;
pub(crate) mod sheet;
mod slack;
mod snippet;
mod table;
mod timetable;
mod totals;
pub(crate) mod trace;
pub(crate) mod verdict;
mod why;

use std::borrow::Cow;

pub(crate) use self::json::write_json;
pub(crate) use self::outcome::gap;
use crate::engine::{Alternatives, ChainLink, Explanation, Outcome, Repairs, Slack, Solver, Why};
use crate::lang::ScriptError;
use crate::model::{ConstraintId, Plan};
use crate::search::Stats;
use crate::text::plain;

/// What a command has to say.
#[derive(Clone, Copy)]
pub(crate) enum Answer<'a> {
    /// With the texts of the problem's warnings.
    Outcome(&'a Outcome, &'a [String]),
    Explanation(&'a Explanation),
    Why(ConstraintId, &'a Why),
    /// With how many were asked for.
    Alternatives(&'a Alternatives, usize),
    /// With the soft constraint that is to be kept.
    Repairs(&'a Repairs, Option<ConstraintId>),
    Plan(&'a Plan),
    Schedule(&'a Plan),
    Routes(&'a Plan),
    Slack(&'a Plan, &'a Slack),
    Chain(&'a Plan, &'a [ChainLink]),
    Learned,
    Stats(&'a Stats),
    Settings,
    Errors(&'a ScriptError),
    /// Finished text, and its key in JSON.
    Text(&'static str, &'a str),
    /// With the name of its problem, in a file of several.
    OfInstance(&'a str, &'a Answer<'a>),
}

/// Where text is going.
#[derive(Clone, Copy, Default)]
pub(crate) struct Look {
    pub has_colour: bool,
    /// The width, if it is a terminal. There, a query's long tables are cut and it gets a chart.
    pub columns: Option<usize>,
    /// What that chart shows.
    pub chart: crate::chart::View,
}

impl Look {
    pub fn paint<'a>(self, style: anstyle::Style, text: &'a str) -> Cow<'a, str> {
        if self.has_colour { format!("{style}{text}{style:#}").into() } else { text.into() }
    }
}

pub(crate) mod styles {
    use anstyle::{AnsiColor, Style};

    pub const HEADING: Style = Style::new().bold();
    pub const FAINT: Style = Style::new().dimmed();
    pub const GOOD: Style = AnsiColor::Green.on_default().bold();
    pub const DOUBTFUL: Style = AnsiColor::Yellow.on_default().bold();
    pub const BAD: Style = AnsiColor::Red.on_default().bold();
}

/// An answer for people, ending in a line end.
pub(crate) fn text(answer: Answer<'_>, solver: &Solver, look: Look) -> String {
    let plan = match answer {
        Answer::Outcome(outcome, _) => outcome.plan.as_ref(),
        Answer::Why(_, Why::Kept { plan, .. }) => Some(plan),
        Answer::Plan(plan) | Answer::Schedule(plan) | Answer::Routes(plan) => Some(plan),
        Answer::Slack(plan, _) | Answer::Chain(plan, _) => Some(plan),
        _ => None,
    };
    let problem = solver.problem();
    let units = plan.map_or(problem.units(), |plan| problem.units().until(plan.makespan()));
    let page = plan::Page { solver, look, units, most_rows: usize::MAX };
    match answer {
        Answer::Outcome(outcome, _) => outcome::text(outcome, page),
        Answer::Explanation(explanation) => explanations::explanation(explanation, page),
        Answer::Why(constraint, why) => why::text(constraint, why, page),
        Answer::Alternatives(alternatives, asked) => explanations::alternatives(alternatives, asked, page),
        Answer::Repairs(found, kept) => repairs::text(found, kept, page),
        Answer::Plan(plan) => format!("cost {}\n{}", plan.cost, page.plan(plan)),
        Answer::Schedule(plan) => alone(&page.schedule(plan), "there are no events"),
        Answer::Routes(plan) => alone(&page.routes(plan), "the plan has no routes"),
        Answer::Slack(plan, found) => slack::text(plan, found, page),
        Answer::Chain(plan, chain) => slack::chain_text(plan, chain, page),
        Answer::Learned => alone(&session::learned(page), "no bounding constraints are known"),
        Answer::Stats(stats) => session::stats(stats, page),
        Answer::Settings => session::settings(solver.options()),
        Answer::Errors(errors) => diagnostics::errors(errors, look),
        Answer::OfInstance(name, answer) => {
            format!("instance {}\n{}", plain(name), text(*answer, solver, look))
        }
        Answer::Text(_, text) => text.lines().flat_map(|line| [plain(line), "\n".into()]).collect(),
    }
}

/// Sections without the blank line that sets them apart from what comes before.
fn alone(sections: &str, otherwise: &str) -> String {
    sections.strip_prefix('\n').map_or_else(|| format!("{otherwise}\n"), str::to_owned)
}

/// "1 error", "2 errors".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
