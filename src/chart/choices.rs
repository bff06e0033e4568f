//! What a plan chose and left out, in a few words each.

use super::schedule::need_description;
use crate::model::{ConstraintId, Part, Plan, Problem};

/// The label of a constraint or of a piece's whole, or else its place without its text.
pub(crate) fn short_name(problem: &Problem, owner: ConstraintId) -> &str {
    let constraint = problem.constraint(problem.whole(owner));
    constraint.label().or(constraint.name().split(": ").next()).unwrap_or_default()
}

/// Whether a part asks nothing, since it names an event that is left out.
pub(crate) fn is_void(part: &Part, problem: &Problem, plan: &Plan) -> bool {
    !plan.absent.is_empty() && problem.events_of(part).into_iter().any(|event| !plan.has(event))
}

/// An alternative that a plan takes, as far as it is about things that exist.
pub(crate) struct Taken {
    pub constraint: ConstraintId,
    pub alternative: usize,
    pub parts: Vec<Part>,
}

impl Taken {
    /// A task that is left out has chosen nothing, so alternatives that are only about such tasks are not here.
    pub fn all<'a>(problem: &'a Problem, plan: &'a Plan) -> impl Iterator<Item = Self> + 'a {
        plan.chosen.iter().filter_map(|&(constraint, alternative)| {
            let body = problem.constraint(constraint).bodies().nth(alternative)?;
            let parts: Vec<Part> =
                body.iter().filter(|part| !is_void(part, problem, plan)).cloned().collect();
            (!parts.is_empty()).then_some(Self { constraint, alternative, parts })
        })
    }

    /// Its tasks, resources and flows; empty if it has none.
    pub fn gist(&self, problem: &Problem) -> String {
        let words = self.parts.iter().filter_map(|part| match part {
            Part::Task(task) => Some(problem.task_name(*task).to_owned()),
            Part::Statement(statement) => Some(need_description(statement)),
            _ => None,
        });
        words.collect::<Vec<_>>().join(", ")
    }
}

/// Each choice with its option, but for those that only decide about tasks that are left out.
pub(crate) fn options<'a>(problem: &'a Problem, plan: &Plan) -> Vec<(&'a str, &'a str)> {
    let mut matters = vec![None; problem.choices().len()];
    for (_, constraint) in problem.constraints().filter(|_| !plan.absent.is_empty()) {
        let parts = || constraint.bodies().flatten();
        let picks = parts().flat_map(|part| if let Part::Pick(picks) = part { &picks[..] } else { &[] });
        for pick in constraint.conditions().iter().chain(picks) {
            *matters[pick.choice.index()].get_or_insert(false) |=
                parts().any(|part| matches!(part, Part::Task(_)) || !is_void(part, problem, plan));
        }
    }
    let choices = problem.choices().filter(|(id, _)| matters[id.index()] != Some(false));
    choices.map(|(id, choice)| (&*choice.name, &*choice.options[plan.option(id)])).collect()
}

/// The options taken, and then the alternatives: `crew = red`, `tool (laser)`.
pub(super) fn chosen(problem: &Problem, plan: &Plan) -> Vec<String> {
    let options = options(problem, plan).into_iter().map(|(choice, option)| format!("{choice} = {option}"));
    let alternatives = Taken::all(problem, plan).map(|taken| {
        let (name, gist) = (short_name(problem, taken.constraint), taken.gist(problem));
        if gist.is_empty() {
            format!("{name} (alternative {})", taken.alternative)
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
