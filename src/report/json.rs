//! Each answer as one line of JSON, streamed, with exact numbers.

use std::io::{self, Write};

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use super::Answer;
use super::session::least_cost;
use super::timetable::timetable;
use crate::engine::{Conflict, Explanation, Outcome, Solver, Status, Why};
use crate::json::{Array, Exact, Inert, Object, object};
use crate::lang::{CellPlace, Mistake, search_name};
use crate::model::{ConstraintId, Datum, Plan, Problem, Record};
use crate::search::Stats;
use crate::theories::Route;

/// Plugins may use this key, but under its own name their witness would pass for the flag.
const FLOATING_POINT: &str = "rests_on_floating_point";

/// The last three keys are there only for an error in a loop or a table.
#[derive(Serialize)]
struct ErrorEntry {
    message: String,
    help: Option<String>,
    source: Option<String>,
    line: Option<usize>,
    column: Option<usize>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    bindings: Vec<(String, String)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cell: Option<CellPlace>,
    #[serde(skip_serializing_if = "Option::is_none")]
    repeats: Option<usize>,
}

pub(crate) fn write_json(writer: &mut impl Write, answer: Answer<'_>, solver: &Solver) -> io::Result<()> {
    let mut serializer = serde_json::Serializer::with_formatter(&mut *writer, Inert);
    let mut object = serializer.serialize_map(None)?;
    entries(&mut object, answer, solver)?;
    object.end()?;
    writer.write_all(b"\n")
}

fn entries<M: SerializeMap>(object: &mut M, answer: Answer<'_>, solver: &Solver) -> Result<(), M::Error> {
    let problem = solver.problem();
    match answer {
        Answer::Outcome(outcome, warnings) => outcome_entries(object, outcome, warnings, solver),
        Answer::Explanation(Explanation::Conflict(conflict)) => conflict_entries(object, conflict, problem),
        Answer::Explanation(explanation) => {
            object.serialize_entry("conflict", &names(&[], problem))?;
            object.serialize_entry("complete", &(*explanation == Explanation::Feasible))
        }
        Answer::Why(constraint, why) => {
            object.serialize_entry("why", problem.constraint(constraint).name())?;
            match why {
                Why::Kept { plan, optimal, difference } => {
                    object.serialize_entry("cost", &Exact(plan.cost))?;
                    object.serialize_entry("relaxed", &names(&plan.relaxed, problem))?;
                    if !plan.missed.is_empty() {
                        object.serialize_entry("missed", &missed(plan, problem))?;
                    }
                    if let Some(difference) = difference {
                        object.serialize_entry("difference", &super::why::json(difference, problem))?;
                    }
                    object.serialize_entry("complete", optimal)
                }
                Why::Conflict(conflict) => conflict_entries(object, conflict, problem),
                Why::Unknown => object.serialize_entry("complete", &false),
            }
        }
        Answer::Alternatives(alternatives, _) => {
            let relaxations = alternatives.relaxations.iter();
            let list = relaxations
                .map(|each| object!({"cost": Exact(each.cost), "relaxed": names(&each.relaxed, problem)}));
            object.serialize_entry("alternatives", &Array(list))?;
            object.serialize_entry("complete", &alternatives.complete)
        }
        Answer::Repairs(found, _) => super::repairs::entries(object, found, problem),
        Answer::Plan(plan) => {
            object.serialize_entry("cost", &Exact(plan.cost))?;
            plan_entries(object, plan, solver)
        }
        Answer::Schedule(plan) => schedule_entries(object, plan, problem),
        Answer::Routes(plan) => {
            object.serialize_entry(Route::KEY, &records(plan.records(Route::KEY), problem))
        }
        Answer::Slack(plan, slack) => super::slack::entries(object, plan, slack, problem),
        Answer::Chain(plan, chain) => {
            object.serialize_entry("why", "makespan")?;
            object.serialize_entry("chain", &super::slack::chain_json(plan, chain, problem))
        }
        Answer::Learned => {
            let known = solver.bounding_constraints();
            let list = known.iter().map(|bound| {
                let pairs = bound.precedences().iter().map(|p| [p.before, p.after].map(|event| problem.event_name(event)));
                let cost = least_cost(bound, problem).finite().map(Exact);
                object!({"precedences": Array(pairs), "constraints": names(bound.constraints(), problem), "cost": cost})
            });
            object.serialize_entry("learned", &Array(list))
        }
        Answer::Stats(figures) => object.serialize_entry("stats", &stats(figures)),
        Answer::Settings => {
            let options = solver.options();
            let settings = object!({
                "timeout": options.timeout.map(|limit| limit.as_secs_f64()),
                "search": search_name(options.search),
                "threads": options.threads,
                "seed": options.seed,
                "trace": options.trace,
            });
            object.serialize_entry("settings", &settings)
        }
        Answer::Errors(errors) => {
            let (line, column) = errors.position().unzip();
            let each = errors.mistakes().map(|mistake| {
                let Mistake { message, help, source, line, column, bindings, cell, repeats, .. } = mistake;
                ErrorEntry {
                    message,
                    help,
                    source,
                    line,
                    column,
                    bindings,
                    cell,
                    repeats: (repeats > 0).then_some(repeats),
                }
            });
            object.serialize_entry("error", &errors.to_string())?;
            object.serialize_entry("line", &line)?;
            object.serialize_entry("column", &column)?;
            object.serialize_entry("errors", &Array(each))
        }
        Answer::Text(key, text) => object.serialize_entry(key, text),
        Answer::OfInstance(name, answer) => {
            let plan = if let Answer::Outcome(outcome, ..) = answer { outcome.plan.as_ref() } else { None };
            yielding_entry(object, plan, "instance", name)?;
            entries(object, *answer, solver)
        }
    }
}

fn outcome_entries<M: SerializeMap>(
    object: &mut M,
    outcome: &Outcome,
    warnings: &[String],
    solver: &Solver,
) -> Result<(), M::Error> {
    object.serialize_entry("status", &outcome.status.to_string())?;
    let lower_bound = (outcome.status != Status::Infeasible).then_some(outcome.lower_bound);
    for (key, number) in
        [("cost", outcome.cost()), ("lower_bound", lower_bound), ("objective", outcome.objective())]
    {
        if let Some(number) = number {
            object.serialize_entry(key, &Exact(number))?;
        }
    }
    let plan = outcome.plan.as_ref();
    if let Some(bound) = outcome.objective_bound {
        yielding_entry(object, plan, "objective_bound", &Exact(bound))?;
    }
    if let Some(changes) = &outcome.changes {
        yielding_entry(object, plan, "changes", &super::changes::json(changes, solver.problem()))?;
    }
    if outcome.rests_on_floating_point {
        object.serialize_entry(FLOATING_POINT, &true)?;
    }
    if let Some(plan) = plan {
        plan_entries(object, plan, solver)?;
    }
    yielding_entry(object, plan, "warnings", warnings)?;
    object.serialize_entry("stats", &stats(&outcome.stats))
}

fn schedule_entries<M: SerializeMap>(object: &mut M, plan: &Plan, problem: &Problem) -> Result<(), M::Error> {
    let events = || plan.events();
    object.serialize_entry("order", &Array(events().map(|event| problem.event_name(event))))?;
    object.serialize_entry(
        "times",
        &Object(events().map(|event| (problem.event_name(event), Exact(plan.time(event))))),
    )
}

/// An entry that gives way to a plugin's witness of the same key.
fn yielding_entry<M: SerializeMap>(
    object: &mut M,
    plan: Option<&Plan>,
    key: &str,
    value: &(impl Serialize + ?Sized),
) -> Result<(), M::Error> {
    let is_claimed = plan.is_some_and(|plan| plan.witnesses.iter().any(|witness| witness.key == key));
    if is_claimed { Ok(()) } else { object.serialize_entry(key, value) }
}

fn decision_entries<M: SerializeMap>(object: &mut M, plan: &Plan, solver: &Solver) -> Result<(), M::Error> {
    let problem = solver.problem();
    let name = |id: ConstraintId| problem.constraint(id).name();
    let options: Vec<_> =
        problem.choices().map(|(id, each)| (&each.name, &each.options[plan.option(id)])).collect();
    yielding_entry(object, Some(plan), "choices", &Object(options.iter().copied()))?;
    let chosen = plan.chosen.iter().map(|&(id, alternative)| (name(id), alternative));
    yielding_entry(object, Some(plan), "chosen", &Object(chosen))?;
    yielding_entry(object, Some(plan), "missed", &missed(plan, problem))?;
    yielding_entry(object, Some(plan), "tasks", &timetable(plan, solver))
}

fn plan_entries<M: SerializeMap>(object: &mut M, plan: &Plan, solver: &Solver) -> Result<(), M::Error> {
    let problem = solver.problem();
    schedule_entries(object, plan, problem)?;
    object.serialize_entry("relaxed", &names(&plan.relaxed, problem))?;
    decision_entries(object, plan, solver)?;
    object.serialize_entry(Route::KEY, &records(plan.records(Route::KEY), problem))?;
    for witness in plan.witnesses.iter().filter(|witness| !["", Route::KEY].contains(&witness.key)) {
        let prefix = if witness.key == FLOATING_POINT { "theory_" } else { "" };
        object.serialize_entry(&format!("{prefix}{}", witness.key), &records(&witness.records, problem))?;
    }
    Ok(())
}

fn conflict_entries<M: SerializeMap>(
    object: &mut M,
    conflict: &Conflict,
    problem: &Problem,
) -> Result<(), M::Error> {
    let reasons = conflict.reasons.iter();
    let reasons = reasons.map(
        |reason| object!({"constraints": names(&reason.constraints, problem), "message": &reason.message}),
    );
    object.serialize_entry("conflict", &names(&conflict.members, problem))?;
    if let Some(cause) = &conflict.cause {
        object.serialize_entry("cause", &super::causes::json(cause, problem))?;
    }
    object.serialize_entry("reasons", &Array(reasons))?;
    object.serialize_entry("minimal", &conflict.minimal)?;
    object.serialize_entry("complete", &conflict.minimal)
}

fn stats(stats: &Stats) -> impl Serialize {
    object!({
        "seconds": stats.seconds,
        "first_solution_seconds": stats.first_solution_seconds,
        "first_cost": stats.first_cost.map(Exact),
        "orders": stats.orders,
        "evaluations": stats.evaluations,
        "bounding_constraints": stats.bounding_constraints,
        "decisions": stats.decisions,
        "conflicts": stats.conflicts,
        "reused_bounding_constraints": stats.reused_bounding_constraints,
        "reused_clauses": stats.reused_clauses,
        "reused_plan": stats.reused_plan,
    })
}

fn missed<'a>(plan: &'a Plan, problem: &'a Problem) -> impl Serialize + 'a {
    Object(plan.missed.iter().map(|&(id, seconds)| (problem.constraint(id).name(), Exact(seconds))))
}

pub(super) fn names<'a>(constraints: &'a [ConstraintId], problem: &'a Problem) -> impl Serialize + 'a {
    Array(constraints.iter().map(|&id| problem.constraint(id).name()))
}

fn records<'a>(records: &'a [Record], problem: &'a Problem) -> impl Serialize + 'a {
    Array(
        records
            .iter()
            .map(move |record| Object(record.iter().map(move |(key, datum)| (key, Named(datum, problem))))),
    )
}

/// A value of a witness, with ids shown by their names.
struct Named<'a>(&'a Datum, &'a Problem);

impl Serialize for Named<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(datum, problem) = *self;
        match datum {
            Datum::Event(event) => serializer.serialize_str(problem.event_name(*event)),
            Datum::Constraint(constraint) => serializer.serialize_str(problem.constraint(*constraint).name()),
            Datum::Number(number) => Exact(*number).serialize(serializer),
            Datum::Text(text) => serializer.serialize_str(text),
            Datum::List(items) => serializer.collect_seq(items.iter().map(|item| Named(item, problem))),
        }
    }
}
