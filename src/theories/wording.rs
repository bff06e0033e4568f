//! What the reasons and warnings of several theories have in common.

use crate::model::{ConstraintId, Doubt, Problem};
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

/// A remark on each time that is doubtful as it was written.
pub(crate) fn bare_time_warnings(problem: &Problem) -> impl Iterator<Item = Remark> {
    problem.doubtful_times().map(|time| {
        let (text, (line, _)) = (time.origin.text(), time.origin.line_and_column());
        let doubt = match time.doubt {
            Doubt::NoUnit if !text.starts_with(|first: char| first.is_ascii_digit() || "+-−.".contains(first)) => {
                "has no unit, so it means seconds; multiply it by 1min, or end its column's heading in (min)".to_owned()
            }
            Doubt::NoUnit => format!("has no unit, so it means seconds; write {text}s, {text}min or {text}h"),
            Doubt::NumberAsDate => "is a number of seconds after the origin; write a date like 2027-03-01".to_owned(),
            Doubt::ClockAfterOrigin(seconds) => {
                let (meant, span) = (problem.units().time(seconds), problem.units().span(seconds));
                format!("counts from the origin, which is not midnight, so it means {meant}; write a date, or {span}")
            }
            Doubt::DayAsLimit => "means the start of that day; to allow the whole day, give the next with T00:00".to_owned(),
        };
        Remark::new(time.constraint, format!("the {text} on line {line} {doubt}"))
    })
}
