//! The tasks of a plan, with their times and what they use.

use serde::{Serialize, Serializer};

use crate::engine::Solver;
use crate::json::Exact;
use crate::model::{Decimal, Plan, TaskId, Value};

#[derive(Serialize)]
pub(super) struct Entry<'a> {
    #[serde(skip)]
    task: TaskId,
    pub name: &'a str,
    #[serde(serialize_with = "exact")]
    pub start: Decimal,
    #[serde(serialize_with = "exact")]
    pub end: Decimal,
    /// The resources of its uses that are in force.
    pub uses: Vec<&'a str>,
}

fn exact<S: Serializer>(number: &Decimal, serializer: S) -> Result<S::Ok, S::Error> {
    Exact(*number).serialize(serializer)
}

/// The tasks that exist, by their start.
pub(super) fn timetable<'a>(plan: &Plan, solver: &'a Solver) -> Vec<Entry<'a>> {
    let (problem, in_force) = (solver.problem(), plan.in_force(solver.problem()));
    let mut entries: Vec<Entry<'a>> = (problem.tasks())
        .map(|(task, each)| {
            let (start, end) = (plan.time(each.span.start), plan.time(each.span.end));
            Entry { task, name: problem.task_name(task), start, end, uses: Vec::new() }
        })
        .collect();
    let owners = problem.owners().filter(|(id, _)| in_force[id.index()]);
    for statement in owners.flat_map(|(_, owner)| owner.statements()).filter(|each| each.keyword() == "use") {
        if let (Some(Value::Name(resource)), Some(Value::Task(task))) =
            (statement.get("resource"), statement.get("during"))
            && !entries[task.index()].uses.contains(&&**resource)
        {
            entries[task.index()].uses.push(resource);
        }
    }
    entries.retain(|entry| plan.has(problem.task(entry.task).span.start));
    entries.sort_by_key(|entry| plan.order.position(problem.task(entry.task).span.start));
    entries
}
