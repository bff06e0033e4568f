//! Holds `minimize changes` against enumeration.

use gcdo::theories::Route;
use gcdo::{Goal, Plan, Problem, Status};

use crate::support::meaning::{InForce, Walk};
use crate::support::model::{
    Aim, Declaration, Event, FREE_EVENT, Gap, Model, Part, Price, Rule, Step, Stretch, Supply,
};
use crate::support::oracle::{self, LATEST};
use crate::support::random::{BUILT_IN, Generator, Shape};
use crate::support::script::event_name;
use crate::support::{Finding, assert_covered, ensure, hold, reading, seeds};

/// A task by its start and end, or the lone event twice.
type Unit = (Event, Event);

fn units(model: &Model) -> Vec<Unit> {
    let tasks = model.rules.iter().flat_map(|rule| rule.tasks()).map(|task| (task.start, task.end));
    let tasks = tasks.collect::<Vec<_>>().into_iter();
    let is_lone = model.declarations.contains(&Declaration::FreeEvent)
        && tasks.clone().all(|(start, _)| start != FREE_EVENT);
    tasks.chain(is_lone.then_some((FREE_EVENT, FREE_EVENT))).collect()
}

/// The parts in force that say how a task is done, by their addresses in the model.
fn way(model: &Model, case: &InForce<'_>, (start, end): Unit) -> Vec<*const Part> {
    let bears = |&&(rule, part): &&(usize, &Part)| match part {
        Part::Task(task) | Part::Use { task, .. } | Part::CloseDuring(_, task) => task.end == end,
        Part::Flow(flow) => flow.task.end == end,
        Part::Take { at, .. } => [Some(start), Some(end)].contains(at),
        Part::Time(gaps) if model.rules[rule].price == Price::Hard => {
            matches!(gaps[..], [gap] if (gap.since, gap.to) == (Some(start), end))
        }
        _ => false,
    };
    case.all_parts.iter().filter(bears).map(|(_, part)| std::ptr::from_ref(*part)).collect()
}

/// The least cost, and then the fewest changes to a plan of the model without its last rule, which is hard.
fn fewest_changes(model: &Model, problem: &Problem, old: &Plan) -> Option<oracle::Value> {
    let (ids, decisions) = reading::decisions(model, problem, old);
    let before = InForce::all(model, &decisions).remove(0);
    let old_time = |event| {
        let event = problem.find_event(&event_name(event)).filter(|&event| old.has(event))?;
        Some((old.time(event).billionths() / model.units.seconds(1).billionths()) as i64)
    };
    let routes = Route::all(old);
    let took = |rule: usize, path: &[Supply]| {
        routes
            .iter()
            .any(|route| problem.whole(route.flow) == ids[rule] && route.path.len() == path.len() + 1)
    };
    // Each flow may also be confined to any one of its paths.
    let mut cases = oracle::cases(model, |_| true);
    for flow in 0..cases.iter().map(|case| case.flows.len()).max().unwrap_or(0) {
        for case in cases
            .clone()
            .into_iter()
            .filter(|case| case.flows.get(flow).is_some_and(|(_, paths)| paths.len() > 1))
        {
            cases.extend(case.flows[flow].1.chunks(1).map(|path| {
                let mut case = case.clone();
                case.flows[flow].1 = path;
                case
            }));
        }
    }
    let units = units(model);
    let value = |case: &InForce<'_>, walk: &Walk| {
        let has_moved = |&&unit: &&Unit| {
            let (start, end) = unit;
            let rules = case
                .all_parts
                .iter()
                .filter(|(_, part)| matches!(part, Part::Flow(_)))
                .map(|(rule, _)| *rule);
            let mut flows = rules.zip(&case.flows).filter(|(_, (flow, _))| flow.task.end == end);
            way(model, case, unit) != way(model, &before, unit)
                || case.events.contains(&end)
                    && walk.time(start).is_some_and(|time| Some(time) != old_time(start))
                || flows.any(|(rule, (_, paths))| paths.iter().any(|path| !took(rule, path)))
        };
        (case.cost(walk), units.iter().filter(has_moved).count() as i64)
    };
    oracle::best_by(model, cases, LATEST, value)
}

/// A closure or a delay.
fn disruption(model: &Model, random: &mut fastrand::Rng) -> Step {
    let (from, supplies) = (random.i64(0..4), model.windows().map(|window| window.of).collect::<Vec<_>>());
    let part = match (random.choice(supplies).filter(|_| random.u8(..3) > 0), random.choice(units(model))) {
        (None, Some((to, _))) => Part::Time(vec![Gap { to, since: None, low: Some(from + 1), high: None }]),
        (Some(supply), _) => Part::CloseAt(supply, Stretch(Some(from), Some(from + random.i64(1..4)))),
        (None, None) => Part::Horizon(LATEST),
    };
    Step::Add(Rule {
        name: "blow".to_owned(),
        price: Price::Hard,
        conditions: Vec::new(),
        bodies: vec![vec![part]],
    })
}

#[test]
fn replanning_has_the_least_cost_and_then_the_fewest_changes() {
    let (mut counts, mut other_ways) = ([0; 5], 0);
    for seed in seeds(400) {
        hold(seed, Generator::new(seed, &BUILT_IN).script(Shape::OneQuery), |script| -> Finding {
            let (mut solver, mut model) = script.loaded()?;
            let mut bodies = model.rules.iter().flat_map(|rule| &rule.bodies);
            let has_twin_flows =
                bodies.any(|body| body.iter().filter(|part| matches!(part, Part::Flow(_))).count() > 1);
            let first = if seed % 3 == 0 { Goal::Check } else { Goal::Makespan };
            let Some(old) = solver.solve(first)?.plan.filter(|_| oracle::is_exact(&model) && !has_twin_flows)
            else {
                return Ok(());
            };
            let blow = disruption(&model, &mut fastrand::Rng::with_seed(seed));
            model.apply(&blow);
            solver.load(&script.units.step(&blow))?;
            let (best, outcome) =
                (fewest_changes(&model, solver.problem(), &old), solver.solve(Goal::Changes)?);
            let (Some(plan), Some(changes)) = (&outcome.plan, &outcome.changes) else {
                ensure!(
                    best.is_none() && outcome.status == Status::Infeasible,
                    "{blow:?}: {best:?}, not {outcome:?}"
                );
                return Ok(());
            };
            let found =
                (reading::judge(&model, solver.problem(), plan, Aim::Cost)?.0, changes.moved.len() as i64);
            ensure!(
                Some(found) == best
                    && outcome.status == Status::Optimal
                    && changes.lower_bound == changes.moved.len(),
                "after {blow:?} the best is {best:?}, not {found:?}: {changes:?} from {old:?}"
            );
            counts[changes.moved.len()] += 1;
            other_ways += changes.moved.iter().filter(|moved| !moved.constraints.is_empty()).count();
            Ok(())
        });
    }
    assert_covered("one change", counts[1], 20);
    assert_covered("several changes", counts[2..].iter().sum(), 10);
    assert_covered("a task that is done another way", other_ways, 10);
}
