//! `gcdo verify`: holds a result from anywhere against a problem.

pub(crate) mod baseline;
mod claim;
mod completion;
mod json;
mod judge;
mod names;
mod report;

use std::sync::Arc;

use gcdo_algorithms::grouping::distinct;

use self::claim::Claim;
use self::names::Names;
pub use self::report::Verification;
use crate::engine::Solver;
use crate::json::Fault;
use crate::lang::Diagnostic;
use crate::model::{Goal, Source};

/// The start of a text from the result, for a message.
fn excerpt(text: &str) -> String {
    crate::text::shorten(&text.chars().take(200).collect::<String>(), 80)
}

/// Checks the last result in `source`. Fails if there is none that can be read.
pub(crate) fn check(
    solver: &mut Solver,
    goal: Goal,
    source: &Arc<Source>,
) -> Result<Verification, Diagnostic> {
    let refusal = |message: String| Diagnostic::new(format!("{}: {message}", source.name));
    let mut results = json::results(&source.text).map_err(|error| malformed(source, error))?;
    let mut report = Verification::default();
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
    let relaxed = distinct(claim.relaxed.iter().copied());
    report.cost = relaxed.iter().filter_map(|&id| solver.problem().constraint(id).weight()).sum();
    std::mem::take(&mut claim.misfits).into_iter().for_each(|misfit| report.add(misfit));
    if report.is_valid() {
        judge::judge(solver, goal, &claim, &names, &mut report)
            .map_err(|error| refusal(error.to_string()))?;
    }
    Ok(report)
}

fn malformed(source: &Arc<Source>, fault: Fault) -> Diagnostic {
    let text = &source.text;
    let last = text.trim_end().len().saturating_sub(1);
    let character = |byte: usize| {
        let start = text.floor_char_boundary(byte.min(last));
        (start, source.at(start..text.ceil_char_boundary(start + 1)))
    };
    let ((start, place), cause) = match fault {
        Fault::CutShort => (character(last), "it is cut short".to_owned()),
        Fault::Syntax(byte, cause) => (character(byte), cause),
        Fault::KeyTwice(byte, key) => {
            let twice = Diagnostic::at(character(byte).1, json::twice(&key));
            return twice.with_help("keep the one that is meant".to_owned());
        }
    };
    let rest = text[start..].trim_start_matches('-');
    let mend = match rest.chars().next() {
        Some('N' | 'I') => "JSON has no NaN or Infinity: write null, or leave the key out",
        Some('/' | '#') => "JSON has no comments: remove this one",
        Some('`') => "remove the code fence around the JSON",
        _ => "a result has the form that `gcdo solve --json` prints",
    };
    Diagnostic::at(place, format!("this is not valid JSON: {cause}")).with_help(mend.to_owned())
}
