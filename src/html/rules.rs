//! The constraints that bear on each task, and those that the plan pays for.

use std::cmp::Reverse;

use gcdo_algorithms::grouping::distinct;
use serde::Serialize;

use super::data::{Loss, LossKind, Rough, shown};
use super::tasks::Tasks;
use crate::chart::calendar::Scene;
use crate::chart::choices::{is_void, short_name};
use crate::chart::schedule::tasks_of;
use crate::engine::Solver;
use crate::lang::write::{Writer, one_line};
use crate::model::{ConstraintId, Decimal, Gap, Part, Units};
use crate::text::shorten;

const MOST_COLUMNS: usize = 400;
/// Past this many, a task lists only those that the plan pays for.
const MOST_FOR_A_TASK: usize = 40;

/// A constraint. Where the plan takes one of its alternatives, the text is that one's.
#[derive(Serialize)]
pub(super) struct Rule {
    pub name: String,
    pub text: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    price: Option<String>,
}

impl Rule {
    pub fn as_written(id: ConstraintId, solver: &Solver) -> Self {
        let (constraint, writer) =
            (solver.problem().constraint(id), Writer::for_people(solver, solver.problem().units()));
        let text =
            constraint.task().map_or_else(|| writer.bodies(constraint), |task| writer.task(task, true));
        Self::saying(id, &text, solver)
    }

    fn saying(id: ConstraintId, text: &str, solver: &Solver) -> Self {
        let constraint = solver.problem().constraint(id);
        let rate = constraint.rate().map(|rate| format!("{}/{}", rate.amount, Units::period(rate.per)));
        Self {
            name: shown(short_name(solver.problem(), id)),
            text: shown(&shorten(&one_line(text), MOST_COLUMNS)),
            price: constraint.weight().map(|weight| weight.to_string()).or(rate),
        }
    }
}

/// Gives each task its rules and its due time. The losses come dearest first.
pub(super) fn gather(solver: &Solver, scene: &Scene<'_>, tasks: &mut Tasks) -> (Vec<Rule>, Vec<Loss>) {
    let (problem, plan) = (scene.problem, scene.plan);
    let (mut rules, mut losses, writer) =
        (Vec::new(), Vec::new(), Writer::for_people(solver, problem.units()));
    for (id, constraint) in problem.constraints().filter(|(_, constraint)| constraint.task().is_none()) {
        if !constraint.conditions().iter().all(|pick| pick.holds(&plan.choices)) {
            continue;
        }
        let taken = plan.alternative(id).and_then(|alternative| constraint.bodies().nth(alternative));
        // A task that is left out has chosen nothing.
        let taken = taken.filter(|body| !body.iter().all(|part| is_void(part, problem, plan)));
        let parts: Vec<&Part> =
            taken.map_or_else(|| constraint.bodies().flatten().collect(), |body| body.iter().collect());
        let (about, loss) = (subjects(&parts, scene, tasks), loss(id, &parts, scene));
        let is_listed = |place: usize| loss.is_some() || tasks.all[place].rules.len() < MOST_FOR_A_TASK;
        let listing: Vec<usize> = about.iter().copied().filter(|&place| is_listed(place)).collect();
        listing.iter().for_each(|&place| tasks.all[place].rules.push(rules.len()));
        if taken.is_some() || constraint.bodies().count() == 1 {
            note_due_times(&parts, scene, tasks);
        }
        if loss.is_some() || !listing.is_empty() {
            let rule = taken.map_or_else(
                || Rule::as_written(id, solver),
                |body| Rule::saying(id, &writer.parts(body), solver),
            );
            losses.extend(loss.map(|(kind, cost, what)| Loss {
                rule: rules.len(),
                kind,
                cost: Rough(cost),
                what,
                tasks: about,
                name: rule.name.clone(),
            }));
            rules.push(rule);
        }
    }
    losses.sort_by_key(|loss| Reverse(loss.cost));
    (rules, losses)
}

/// The places of the tasks that some parts name, that of the first part first.
fn subjects(parts: &[&Part], scene: &Scene<'_>, tasks: &Tasks) -> Vec<usize> {
    let named = |part: &&Part| -> Vec<usize> {
        match part {
            Part::Task(task) => vec![tasks.of_task(*task)],
            Part::Statement(statement) if tasks_of(statement).next().is_some() => {
                tasks_of(statement).map(|task| tasks.of_task(task)).collect()
            }
            _ => scene
                .problem
                .events_of(part)
                .into_iter()
                .rev()
                .filter_map(|event| tasks.of_event(event))
                .collect(),
        }
    };
    let all: Vec<usize> = parts.iter().flat_map(named).collect();
    let others = distinct(all.iter().copied()).into_iter().filter(|place| Some(place) != all.first());
    all.first().copied().into_iter().chain(others).collect()
}

fn only_gap<'a>(part: &&'a Part) -> Option<&'a Gap> {
    if let Part::Time(gaps) = part
        && let [gap] = &gaps[..]
    {
        Some(gap)
    } else {
        None
    }
}

fn note_due_times(parts: &[&Part], scene: &Scene<'_>, tasks: &mut Tasks) {
    for gap in parts.iter().filter_map(only_gap).filter(|gap| gap.since.is_none() && gap.low != gap.high) {
        let Some((limit, place)) = gap.high.zip(tasks.of_event(gap.to)) else { continue };
        let task = &mut tasks.all[place];
        let Some([_, end]) = task.at else { continue };
        // A limit on the start is shown where it puts the end.
        let due = Rough(limit + end.0 - scene.plan.time(gap.to));
        task.due = Some(task.due.map_or(due, |known| known.min(due)));
    }
}

/// What became of a constraint, what that costs, and the same in words.
fn loss(id: ConstraintId, parts: &[&Part], scene: &Scene<'_>) -> Option<(LossKind, Decimal, String)> {
    let (plan, constraint) = (scene.plan, scene.problem.constraint(id));
    let cost = match constraint.rate() {
        Some(rate) if plan.miss(id) > Decimal::ZERO => rate.cost(plan.miss(id)),
        _ => constraint.weight().filter(|_| plan.relaxes(id))?,
    };
    let gap = parts
        .first()
        .and_then(only_gap)
        .filter(|gap| parts.len() == 1 && gap.events().all(|event| plan.has(event)));
    let (kind, word, by) = match (parts, gap) {
        ([Part::Horizon(limit)], _) => (LossKind::Late, "late", plan.makespan() - *limit),
        (_, Some(gap)) if gap.since.is_some() => (LossKind::Missed, "missed", gap.miss(&plan.times)),
        (_, Some(gap)) if gap.low.is_some_and(|low| plan.time(gap.to) < low) => {
            (LossKind::Early, "early", gap.miss(&plan.times))
        }
        (_, Some(gap)) => (LossKind::Late, "late", gap.miss(&plan.times)),
        _ => (LossKind::GivenUp, "", Decimal::ZERO),
    };
    Some(match by > Decimal::ZERO {
        true => (kind, cost, format!("{word} by {}", scene.axis.units.span(by))),
        false => (LossKind::GivenUp, cost, "given up".to_owned()),
    })
}
