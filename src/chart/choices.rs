//! What a plan chose and left out, in a few words each.

use super::schedule::need_description;
use crate::model::{ConstraintId, Part, Plan, Problem};

/// The label of a constraint or of a piece's whole, or else its place without its text.
pub(crate) fn short_name(problem: &Problem, owner: ConstraintId) -> &str {
    let constraint = problem.constraint(problem.whole(owner));
    constraint.label().or(constraint.name().split(": ").next()).unwrap_or_default()
}

/// The tasks, resources and flows of an alternative; empty if it has none.
pub(crate) fn gist(problem: &Problem, id: ConstraintId, alternative: usize) -> String {
    let parts = problem.constraint(id).bodies().nth(alternative).unwrap_or_default();
    let words = parts.iter().filter_map(|part| match part {
        Part::Task(task) => Some(problem.task_name(*task).to_owned()),
        Part::Statement(statement) => Some(need_description(statement)),
        _ => None,
    });
    words.collect::<Vec<_>>().join(", ")
}

/// The options taken, and then the alternatives: `crew = red`, `tool (laser)`.
pub(super) fn chosen(problem: &Problem, plan: &Plan) -> Vec<String> {
    let options = problem
        .choices()
        .map(|(id, choice)| format!("{} = {}", choice.name, choice.options[plan.option(id)]));
    let alternatives = plan.chosen.iter().map(|&(id, alternative)| {
        let (name, gist) = (short_name(problem, id), gist(problem, id, alternative));
        if gist.is_empty() {
            format!("{name} (alternative {alternative})")
        } else {
            format!("{name} ({gist})")
        }
    });
    options.chain(alternatives).collect()
}

/// The names of the tasks that do not exist.
pub(super) fn left_out(problem: &Problem, plan: &Plan) -> Vec<String> {
    let absent = problem.tasks().filter(|(_, task)| !plan.has(task.span.start));
    absent.map(|(id, _)| problem.task_name(id).to_owned()).collect()
}
