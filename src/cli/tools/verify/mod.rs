//! `gcdo verify`: holds a result from anywhere against a problem.

mod claim;
mod completion;
mod json;
mod judge;
mod names;
mod report;

use std::collections::BTreeSet;
use std::sync::Arc;

use self::claim::Claim;
use self::names::Names;
use self::report::Report;
use crate::engine::Solver;
use crate::lang::Diagnostic;
use crate::model::{Goal, Source};

/// The start of a text from the result, for a message.
fn excerpt(text: &str) -> String {
    crate::chart::shorten(&text.chars().take(200).collect::<String>(), 80)
}

/// Checks the last result in `source`. Fails if there is none that can be read.
pub(super) fn check(solver: &mut Solver, goal: Goal, source: &Arc<Source>) -> Result<Report, Diagnostic> {
    let refusal = |message: String| Diagnostic::new(format!("{}: {message}", source.name));
    let mut results = json::results(&source.text).map_err(|error| malformed(source, &error))?;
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
    report.cost = relaxed.iter().filter_map(|&id| solver.problem().constraint(id).weight()).sum();
    std::mem::take(&mut claim.misfits).into_iter().for_each(|misfit| report.add(misfit));
    if report.is_valid() {
        judge::judge(solver, goal, &claim, &names, &mut report)
            .map_err(|error| refusal(error.to_string()))?;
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
    let place = source.at(start..text.ceil_char_boundary(start + 1));
    if error.is_data() {
        let duplicate = error.to_string();
        let cause = duplicate.rsplit_once(" at line ").map_or(&*duplicate, |(cause, _)| cause);
        return Diagnostic::at(place, cause).with_help("keep the one that is meant".to_owned());
    }
    let rest = text[start..].trim_start_matches('-');
    let mend = match rest.chars().next() {
        Some('N' | 'I') => "JSON has no NaN or Infinity: write null, or leave the key out",
        Some('/' | '#') => "JSON has no comments: remove this one",
        Some('`') => "remove the code fence around the JSON",
        _ => "a result has the form that `gcdo solve --json` prints",
    };
    Diagnostic::at(place, format!("this is not valid JSON: {cause}")).with_help(mend.to_owned())
}
