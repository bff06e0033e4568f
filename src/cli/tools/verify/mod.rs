//! `gcdo verify`: holds a result from anywhere against a problem.

mod claim;
mod completion;
mod names;
mod report;

use std::collections::BTreeSet;
use std::sync::Arc;

use self::claim::Claim;
use self::names::Names;
use self::report::Report;
use crate::engine::Solver;
use crate::error::Error;
use crate::lang::Diagnostic;
use crate::model::{Goal, Order, Plan, Source, Witness};
use crate::theories::Route;

/// The start of a text from the result, for a message.
fn excerpt(text: &str) -> String {
    crate::chart::shorten(&text.chars().take(200).collect::<String>(), 80)
}

/// Checks the last result in `source`. Fails if there is none that can be read.
pub(super) fn check(solver: &mut Solver, goal: Goal, source: &Arc<Source>) -> Result<Report, Diagnostic> {
    let refusal = |message: String| Diagnostic::new(format!("{}: {message}", source.name));
    let mut results = claim::results(&source.text).map_err(|error| malformed(source, &error))?;
    let mut report = Report::default();
    if results.len() > 1 {
        let count = results.len();
        report
            .notes
            .push(format!("the last of {count} results is checked, against the problem at the file's end"));
    }
    let no_result = || refusal("there is no result here: expected a JSON object with `times`".to_owned());
    let names = Names::of(solver.problem());
    let mut claim = Claim::read(results.pop().ok_or_else(no_result)?, &names).map_err(refusal)?;
    if claim.is_rounded {
        report.notes.push("numbers are rounded to 9 decimals".to_owned());
    }
    let relaxed: BTreeSet<_> = claim.relaxed.iter().copied().collect();
    let lacks_routes =
        claim.routes.is_none() && names.flows.iter().any(|flow| !relaxed.contains(&flow.constraint));
    report.cost = relaxed.iter().filter_map(|&id| solver.problem().constraint(id).weight()).sum();
    std::mem::take(&mut claim.misfits).into_iter().for_each(|misfit| report.add(misfit));
    if report.is_valid() {
        judge(solver, goal, &claim, lacks_routes, &mut report).map_err(|error| refusal(error.to_string()))?;
    }
    Ok(report)
}

fn malformed(source: &Arc<Source>, error: &serde_json::Error) -> Diagnostic {
    let text = &source.text;
    let line_start: usize =
        text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
    let last = text.trim_end().len().saturating_sub(1);
    let start = text.floor_char_boundary((line_start + error.column().saturating_sub(1)).min(last));
    let cause = error.to_string();
    let cause =
        if error.is_eof() { "it is cut short" } else { cause.split(" at line ").next().unwrap_or_default() };
    let rest = text[start..].trim_start_matches('-');
    let mend = match rest.chars().next() {
        Some('N' | 'I') => "JSON has no NaN or Infinity: write null, or leave the key out",
        Some('/' | '#') => "JSON has no comments: remove this one",
        Some('`') => "remove the code fence around the JSON",
        _ => "a result has the form that `gcdo solve --json` prints",
    };
    Diagnostic::at(
        source.at(start..text.ceil_char_boundary(start + 1)),
        format!("this is not valid JSON: {cause}"),
    )
    .with_help(mend.to_owned())
}

fn judge(
    solver: &mut Solver,
    goal: Goal,
    claim: &Claim,
    lacks_routes: bool,
    report: &mut Report,
) -> Result<(), Error> {
    let plan_with = |order: Order, routes: Vec<Route>| {
        let cost = claim.cost.unwrap_or(report.cost);
        let mut plan = Plan::new(order, claim.times.clone(), claim.relaxed.clone(), cost);
        let routes = claim.routes.clone().unwrap_or(routes);
        plan.witnesses.push(Witness::new(Route::KEY, routes.into_iter().map(Route::into_record).collect()));
        plan
    };
    let order =
        claim.order.clone().unwrap_or_else(|| completion::likely_order(solver.problem(), &claim.times));
    let mut plan = plan_with(order, Vec::new());
    let mut remarks = solver.verify(&plan)?;
    let missing = match (claim.order.is_none(), lacks_routes) {
        (true, true) => Some("order and routes"),
        (true, false) => Some("order"),
        (false, true) => Some("routes"),
        (false, false) => None,
    };
    if let Some(missing) = missing {
        let mut is_settled = true;
        if !remarks.is_empty() {
            let found;
            (found, is_settled) = completion::search(solver, claim)?;
            if let Some(found) = found {
                plan = plan_with(found.order.clone(), Route::all(&found));
                remarks = solver.verify(&plan)?;
            }
        }
        // The search picks routes of its own, so its order need not suit the given ones.
        is_settled &= remarks.is_empty() || claim.routes.as_ref().is_none_or(Vec::is_empty);
        let caveat = if is_settled { "" } else { "; another choice might do better" };
        report
            .notes
            .push(format!("the result leaves out its {missing}, which gcdo supplied from the times{caveat}"));
    }
    remarks.into_iter().for_each(|remark| report.add_remark(remark, solver.problem()));
    report.objective = plan.objective(goal);
    match (claim.objective, report.objective) {
        (Some(given), Some(actual)) if given != actual => {
            report.add(format!("the objective is given as {given}, but the plan's is {actual}"));
        }
        (Some(_), None) => {
            report.notes.push("`objective` is not checked: the last query minimises no time".to_owned())
        }
        _ => {}
    }
    if let Some(bound) = claim.lower_bound.filter(|&bound| bound > report.cost) {
        report.add(format!("the lower bound is given as {bound}, but this plan costs only {}", report.cost));
    }
    Ok(())
}
