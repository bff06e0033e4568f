//! A problem as a script that loads back to the same answers.

use std::ops::Range;

use super::names::quote_name;
pub(crate) use super::naming::one_line;
pub(crate) use super::wording::Writer;
use crate::engine::Solver;
use crate::model::{ConstraintId, EventId, Problem, TaskId};

/// How long a line of events may grow.
const LINE_BYTES: usize = 100;

/// The problem as it stands, without its scopes. Events that always exist keep their order of declaration.
pub(crate) fn problem(solver: &Solver) -> String {
    let problem = solver.problem();
    let writer = Writer { solver, units: problem.units(), is_for_people: false };
    let mut lines: Vec<String> = problem.time_origin().iter().map(|date| format!("origin {date}")).collect();
    let mut declared = 0;
    for (id, task) in problem.tasks().filter(|(_, task)| problem.optional_task(task.span.start).is_none()) {
        let (start, end) = (task.span.start.index(), task.span.end.index());
        let declares_ends = start >= declared && end == start + 1 && has_own_events(problem, id);
        let needed = if declares_ends { start } else { problem.events().len().min(start.max(end) + 1) };
        lines.extend(event_lines(problem, declared..needed));
        declared = declared.max(start.max(end) + 1);
        lines.push(writer.task(id, declares_ends));
    }
    lines.extend(event_lines(problem, declared..problem.events().len()));
    lines.extend(problem.choices().map(|(_, choice)| writer.choice(choice)));
    lines.extend(problem.declarations().iter().map(|declaration| writer.statement(declaration)));
    lines.extend(holders_first(problem).into_iter().map(|id| writer.constraint(problem.constraint(id))));
    lines.iter().flat_map(|line| [line, "\n"]).collect()
}

/// Whether a task's events are called `NAME.start` and `NAME.end`.
pub(crate) fn has_own_events(problem: &Problem, task: TaskId) -> bool {
    let (name, span) = (problem.task_name(task), problem.task(task).span);
    let suffix = |event| problem.event_name(event).strip_prefix(name);
    suffix(span.start) == Some(".start") && suffix(span.end) == Some(".end")
}

/// Moments come with their statements, and the events of an optional task with that.
fn event_lines(problem: &Problem, indices: Range<usize>) -> Vec<String> {
    let is_declared =
        |&event: &EventId| problem.moment_time(event).is_none() && problem.optional_task(event).is_none();
    let mut lines: Vec<String> = Vec::new();
    for name in
        indices.map(EventId::new).filter(is_declared).map(|event| quote_name(problem.event_name(event)))
    {
        match lines.last_mut().filter(|line| line.len() + name.len() < LINE_BYTES) {
            Some(line) => line.extend([", ", &name]),
            None => lines.push(format!("event {name}")),
        }
    }
    lines
}

/// The constraints in their order, but each after those that hold the tasks it names. A program may
/// have added them the other way round.
fn holders_first(problem: &Problem) -> Vec<ConstraintId> {
    let stated = problem.constraints().filter(|(_, constraint)| constraint.task().is_none());
    let mut stack: Vec<(ConstraintId, bool)> = stated.map(|(id, _)| (id, false)).collect();
    stack.reverse();
    let (mut sorted, mut is_seen) = (Vec::new(), vec![false; problem.all_constraints().len()]);
    while let Some((id, is_ready)) = stack.pop() {
        if is_ready || !problem.has_optional_tasks() {
            sorted.push(id);
        } else if !std::mem::replace(&mut is_seen[id.index()], true) {
            stack.push((id, true));
            let events = problem.constraint(id).bodies().flatten().flat_map(|part| problem.events_of(part));
            let holders = events.filter_map(|event| problem.holder(problem.optional_task(event)?));
            stack.extend(holders.map(|body| (problem.whole(body), false)));
        }
    }
    sorted
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lang::token::scan_all;
    use crate::{Constraint, Gap, Part, TaskDuration};

    #[test]
    fn a_holder_is_written_before_what_names_its_task() {
        let mut solver = Solver::new();
        let task = solver.add_optional_task("t", TaskDuration::default()).unwrap();
        solver.add(Constraint::hard(Gap::at(solver.problem().task(task).span.end).at_most(5))).unwrap();
        solver.add(Constraint::soft(2, Part::Task(task))).unwrap();
        assert_eq!(problem(&solver), "soft 2 task t\ntime t.end <= 5\n");
    }

    #[test]
    fn a_script_with_a_word_changed_is_refused_whole_or_survives_saving() {
        let examples = [
            include_str!("../../tests/flat/satellite-day.gco"),
            include_str!("../../examples/maintenance-night.gco"),
            include_str!("../../tests/flat/factory-week.gco"),
        ];
        let (mut random, mut loaded) = (fastrand::Rng::with_seed(1), 0);
        for example in examples.into_iter().cycle().take(240) {
            let tokens: Vec<_> = scan_all(example).collect();
            let (kind, place) = tokens[random.usize(..tokens.len())].clone();
            let is_alike = random.bool();
            let others = tokens.iter().filter(|(other, _)| !is_alike || *other == kind);
            let (_, other) = random.choice(others.collect::<Vec<_>>()).unwrap();
            let script = [&example[..place.start], &example[other.clone()], &example[place.end..]].concat();
            let (mut solver, mut again) = (Solver::new(), Solver::new());
            let is_loaded = solver.load(&script).is_ok();
            let saved = problem(&solver);
            again.load(&saved).unwrap_or_else(|error| panic!("{error}\n{saved}"));
            assert_eq!((problem(&again), saved.is_empty()), (saved.clone(), !is_loaded), "{script}");
            loaded += usize::from(is_loaded);
        }
        assert!(loaded > 20, "{loaded}");
    }
}
