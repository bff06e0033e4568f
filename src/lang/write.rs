//! A problem as a script that loads back to the same answers.

use std::ops::Range;

use super::clock::Clock;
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
    let writer = Writer { solver, clock: Clock::of(problem) };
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
