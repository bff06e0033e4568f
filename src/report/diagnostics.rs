//! Errors and warnings at their source lines.

use super::snippet::{Mark, Severity, Snippet};
use super::{Look, counted, plain, styles};
use crate::lang::{Diagnostic, ScriptError};
use crate::model::Problem;
use crate::theory::Remark;

/// How many are shown with their source. Later errors get a line each.
const MOST_IN_FULL: usize = 10;

pub(crate) fn errors(errors: &ScriptError, look: Look) -> String {
    let (full, short) = errors.diagnostics.split_at(errors.diagnostics.len().min(MOST_IN_FULL));
    let mut paragraphs: Vec<String> = full.iter().map(|error| in_full(error, look)).collect();
    if !short.is_empty() {
        let heading = Severity::Error.heading(look);
        paragraphs
            .push(short.iter().map(|error| format!("{heading}: {}\n", plain(&error.to_string()))).collect());
    }
    match errors.remainder() {
        Some(remainder) => paragraphs.push(format!("… {remainder} errors\n")),
        None if errors.count() > 1 => paragraphs.push(format!("{}\n", counted(errors.count(), "error"))),
        None => {}
    }
    paragraphs.join("\n")
}

fn in_full(error: &Diagnostic, look: Look) -> String {
    let (here, help) = match (&error.origin, &error.earlier) {
        (Some(_), Some(_)) => ("declared again here", error.help.as_deref()),
        (Some(_), None) => (error.help.as_deref().unwrap_or("here"), None),
        (None, _) => ("", error.help.as_deref()),
    };
    let places = [(&error.origin, here), (&error.earlier, "first declared here")];
    let marks = places
        .into_iter()
        .filter_map(|(origin, message)| Some(Mark { origin: origin.as_ref()?, message: message.into() }));
    Snippet { severity: Severity::Error, message: &error.message, marks: marks.collect(), help }.render(look)
        + &error
            .notes()
            .map(|note| format!("{}: {}\n", look.paint(styles::HEADING, "note"), plain(&note)))
            .collect::<String>()
}

pub(crate) fn warnings(warnings: &[Remark], problem: &Problem, look: Look) -> String {
    let mut text = String::new();
    for warning in warnings.iter().take(MOST_IN_FULL) {
        let constraints = warning.constraints.iter().take(MOST_IN_FULL).map(|&id| problem.constraint(id));
        let marks = constraints.filter_map(|constraint| {
            let message = format!("in {}", constraint.label().unwrap_or("this constraint"));
            Some(Mark { origin: constraint.origin.as_ref()?, message })
        });
        let snippet = Snippet {
            severity: Severity::Warning,
            message: &warning.message,
            marks: marks.collect(),
            help: None,
        };
        text += &snippet.render(look);
    }
    if warnings.len() > MOST_IN_FULL {
        text += &format!("… and {}\n", counted(warnings.len() - MOST_IN_FULL, "more warning"));
    }
    text
}

/// A warning that has no place.
pub(crate) fn warning(message: &str, look: Look) -> String {
    Snippet { severity: Severity::Warning, message, marks: Vec::new(), help: None }.render(look)
}
