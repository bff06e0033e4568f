//! What the reasons and warnings of several theories have in common.

use crate::model::{ConstraintId, Problem};
use crate::theory::Remark;

/// "A", "A and B" or "A, B and C", cut short where the list is long.
pub(super) fn list_names(problem: &Problem, constraints: &[ConstraintId]) -> String {
    const SHOWN: usize = 8;
    let mut names: Vec<String> =
        constraints.iter().take(SHOWN).map(|&id| problem.constraint(id).name().to_owned()).collect();
    if constraints.len() > SHOWN {
        names.push(format!("{} more", constraints.len() - SHOWN));
    }
    match names.pop() {
        Some(last) if !names.is_empty() => format!("{} and {last}", names.join(", ")),
        last => last.unwrap_or_default(),
    }
}

/// A remark on each time that has no unit, where others are in minutes or more.
pub(crate) fn bare_time_warnings(problem: &Problem) -> impl Iterator<Item = Remark> {
    problem.doubtful_times().map(|bare| {
        let (number, (line, _)) = (bare.origin.text(), bare.origin.line_and_column());
        let message = format!(
            "the {number} on line {line} has no unit, so it means seconds; write {number}s, {number}min or {number}h"
        );
        Remark::new(bare.constraint, message)
    })
}
