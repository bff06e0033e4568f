//! Holds `repair` against the oracle: each repair is enough, less is not, and none is missing.

use gcdo::{Change, Problem, Solver, Subject};

use crate::support::model::{Aim, Declaration, Flow, Model, Part, Price, Supply};
use crate::support::oracle::{self, LATEST};
use crate::support::random::{BUILT_IN, Generator, Shape};
use crate::support::{Finding, assert_covered, ensure, hold, seeds};

/// More than any generated figure.
const PLENTY: i64 = 40;

#[derive(Clone, Debug, PartialEq)]
enum Lever {
    Rule(String),
    /// By its end.
    Task(usize),
    Supply(Supply),
    Stock,
}

fn parts(model: &Model) -> impl Iterator<Item = &Part> {
    model.rules.iter().flat_map(|rule| rule.bodies.iter().flatten())
}

fn levers(model: &Model) -> Vec<Lever> {
    let rules = model.rules.iter().filter(|rule| rule.price == Price::Hard && !rule.is_plain_task());
    let tasks = model.rules.iter().flat_map(|rule| rule.tasks()).map(|task| Lever::Task(task.end));
    let has_setups = parts(model).any(|part| matches!(part, Part::Setup { .. }));
    let supplies = model.windows().map(|window| window.of).filter(|of| *of != Supply::Machine || !has_setups);
    let rules = rules.map(|rule| Lever::Rule(rule.name.clone()));
    rules.chain(tasks).chain(supplies.map(Lever::Supply)).chain([Lever::Stock]).collect()
}

/// `None` drops a rule. One that holds tasks stays, with an empty body, so that they are absent.
fn eased(mut model: Model, lever: &Lever, by: Option<i64>) -> Model {
    let amount = by.unwrap_or(PLENTY);
    for rule in &mut model.rules {
        let is_meant = *lever == Lever::Rule(rule.name.clone());
        if is_meant && by.is_none() {
            rule.bodies.push(Vec::new());
        }
        for part in rule.bodies.iter_mut().flatten() {
            match part {
                Part::Horizon(limit) if is_meant => *limit += amount,
                Part::Time(gaps) if is_meant => gaps.iter_mut().for_each(|gap| {
                    (gap.low, gap.high) =
                        (gap.low.map(|low| low - amount), gap.high.map(|high| high + amount));
                }),
                Part::Task(task)
                | Part::Use { task, .. }
                | Part::CloseDuring(_, task)
                | Part::Flow(Flow { task, .. })
                    if *lever == Lever::Task(task.end) =>
                {
                    task.shortest = (task.shortest - amount).max(0);
                    task.longest = task.longest.map(|longest| longest + amount);
                }
                _ => {}
            }
        }
    }
    for declaration in &mut model.declarations {
        match declaration {
            Declaration::Window(window) if *lever == Lever::Supply(window.of) => window.capacity += amount,
            Declaration::Stock { initial } if *lever == Lever::Stock => *initial += amount,
            _ => {}
        }
    }
    model
}

/// A change in the oracle's terms: its amount rounded up to a tick, and whether that is exact.
fn read(change: &Change, model: &Model, problem: &Problem) -> (Lever, Option<i64>, bool) {
    let node = |name: &str| name.chars().next().unwrap();
    let (lever, unit) = match &change.subject {
        &Subject::Constraint(id) => match problem.constraint(id) {
            own if own.task().is_some() => {
                (Lever::Task(2 * own.name()[1..].parse::<usize>().unwrap() + 1), model.units.seconds(1))
            }
            rule => (Lever::Rule(rule.name().to_owned()), model.units.seconds(1)),
        },
        Subject::Resource(name) if name == "crew" => (Lever::Supply(Supply::Crew), 1.into()),
        Subject::Resource(_) => (Lever::Supply(Supply::Machine), 1.into()),
        Subject::Link(arrow) => (Lever::Supply(Supply::Link(node(&arrow.from), node(&arrow.to))), 1.into()),
        _ => (Lever::Stock, 1.into()),
    };
    let (by, unit) = (change.by.map(|by| by.billionths()), unit.billionths());
    (lever, by.map(|by| ((by + unit - 1) / unit) as i64), by.is_none_or(|by| by % unit == 0))
}

/// Returns the sizes of the repairs.
fn judge(
    model: &Model,
    solver: &mut Solver,
    kept: Option<&str>,
) -> Result<Vec<usize>, Box<dyn std::error::Error>> {
    let best = |model: &Model, aim| oracle::best_among(model, aim, 3 * LATEST, |_| true);
    let budget = kept.and_then(|_| best(model, Aim::Cost));
    let is_enough = |model: &Model| {
        let mut model = model.clone();
        let asked = model.rules.iter_mut().filter(|rule| Some(&*rule.name) == kept);
        asked.for_each(|rule| rule.price = Price::Hard);
        match budget {
            Some(budget) => best(&model, Aim::Cost).is_some_and(|cost| cost <= budget),
            None => best(&model, Aim::Check).is_some(),
        }
    };
    let found = match kept.and_then(|name| solver.problem().find_constraint(name)) {
        Some(constraint) => solver.repair_for(constraint)?,
        None => solver.repair()?,
    };
    ensure!(found.complete && found.needed != is_enough(model), "{kept:?}: {found:?}");
    let mut singles = Vec::new();
    for repair in &found.repairs {
        let changes: Vec<_> = repair.iter().map(|change| read(change, model, solver.problem())).collect();
        let with = |changes: &[(Lever, Option<i64>, bool)]| {
            is_enough(&changes.iter().fold(model.clone(), |model, (lever, by, _)| eased(model, lever, *by)))
        };
        ensure!(with(&changes), "{kept:?}: {changes:?} is not enough");
        for place in (0..changes.len()).filter(|_| changes.len() == 1 || changes.iter().all(|each| each.2)) {
            let mut less = changes.clone();
            less[place].1 = Some(less[place].1.map_or(PLENTY, |by| by - 1));
            ensure!(!with(&less), "{kept:?}: {less:?} is enough, and less than {changes:?}");
        }
        singles.extend((changes.len() == 1).then(|| changes[0].0.clone()));
    }
    for lever in levers(model).iter().filter(|lever| found.needed && !singles.contains(lever)) {
        ensure!(!is_enough(&eased(model.clone(), lever, None)), "{kept:?}: {lever:?} is not in {found:?}");
    }
    let drops = found.repairs.iter().map(|repair| repair[0].by.is_none());
    ensure!(drops.is_sorted(), "a drop comes before an easing: {found:?}");
    Ok(found.repairs.iter().map(Vec::len).collect())
}

fn hold_repairs(rounds: u64, is_for_soft: bool) -> Vec<usize> {
    let mut sizes = Vec::new();
    for seed in seeds(rounds) {
        hold(seed, Generator::new(seed, &BUILT_IN).script(Shape::Smallest), |script| -> Finding {
            let (mut solver, model) = script.loaded()?;
            let soft = model.rules.iter().find(|rule| rule.price != Price::Hard && is_for_soft);
            if oracle::is_exact(&model) && soft.is_some() == is_for_soft {
                sizes.extend(judge(&model, &mut solver, soft.map(|rule| &*rule.name))?);
            }
            Ok(())
        });
    }
    sizes
}

#[test]
fn repairs_are_enough_least_and_all_there() {
    let sizes = hold_repairs(300, false);
    assert_covered("a single change", sizes.iter().filter(|size| **size == 1).count(), 50);
    assert_covered("a combination", sizes.iter().filter(|size| **size > 1).count(), 2);
}

#[test]
fn so_are_those_that_keep_a_soft_constraint_at_no_extra_cost() {
    assert_covered("a repair", hold_repairs(150, true).len(), 30);
}
