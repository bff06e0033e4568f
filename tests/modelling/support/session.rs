//! Runs a script on several solvers side by side, and holds each answer against the oracle.

use std::time::Duration;

use gcdo::{Error, Goal, Search, Solver, Status};

use super::battery::Batteries;
use super::model::{Aim, Declaration, Model, Step};
use super::oracle::{self, Value};
use super::pauses::Pauses;
use super::random::{Feature, Generator, Shape};
use super::script::{Script, event_name};
use super::{Case, Finding, assert_covered, ensure, hold, questions, reading, seeds};

/// Only turns a hang into a failure with a seed: the queries take milliseconds.
const PATIENCE: Duration = Duration::from_secs(20);

/// What a refusal may name, each with the text that shows it in a script.
const CONSTRUCTS: [(&str, &[&str]); 11] = [
    ("`maximize`", &["maximize"]),
    ("`choice`", &["choice "]),
    ("left out", &["{ task", "; task", " task t"]),
    ("elastic", &["/s ", "/min "]),
    ("alternatives", &["} or {"]),
    ("`from=`", &[" from=", " to="]),
    ("`close`", &["close "]),
    ("`setup`", &["setup "]),
    ("`take`", &["take "]),
    ("`route=fixed`", &["route=fixed"]),
    ("plugin", &["battery ", "pause "]),
];

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub search: Search,
    pub threads: usize,
    pub has_lazy_pauses: bool,
}

const fn settings(search: Search, threads: usize, has_lazy_pauses: bool) -> Settings {
    Settings { search, threads, has_lazy_pauses }
}

/// The searches that take every construct.
pub const COMPLETE: [Settings; 4] = [
    settings(Search::Auto, 1, true),
    settings(Search::Learning, 1, false),
    settings(Search::Auto, 2, false),
    settings(Search::Learning, 2, true),
];

/// Those that may refuse some.
pub const BASELINES: [Settings; 3] =
    [settings(Search::Tree, 1, true), settings(Search::Cdito, 1, false), settings(Search::Milp, 1, false)];

impl Settings {
    pub fn solver(self, seed: u64) -> Solver {
        let mut solver = Solver::new();
        solver.register(Batteries::default).unwrap();
        solver.register(move || Pauses::new(self.has_lazy_pauses)).unwrap();
        let options = solver.options_mut();
        (options.search, options.threads, options.seed) = (self.search, self.threads, seed);
        options.timeout = Some(PATIENCE);
        if seed % 2 == 1 {
            // Limits so tiny that small problems reach them.
            (options.restart_interval, options.clause_limit) = (1 + seed % 3, 1 + seed as usize % 5);
        }
        solver
    }
}

/// How the rounds' answers came out.
#[derive(Default)]
pub struct Tally {
    pub free: usize,
    pub costly: usize,
    pub infeasible: usize,
    pub refused: usize,
}

/// Runs random scripts, and fails unless they met plans with and without a cost, and problems with no plan.
pub fn hold_family(rounds: u64, features: &[Feature], shape: Shape, all: &[Settings]) -> Tally {
    let mut tally = Tally::default();
    for seed in seeds(rounds) {
        hold(seed, Generator::new(seed, features).script(shape), |script| run(script, seed, all, &mut tally));
    }
    let rarest = tally.free.min(tally.costly).min(tally.infeasible);
    assert_covered("the rarest outcome", rarest, rounds as usize / 25);
    tally
}

fn run(script: &Script, seed: u64, all: &[Settings], tally: &mut Tally) -> Finding {
    let mut solvers: Vec<(Settings, Solver)> = all.iter().map(|&each| (each, each.solver(seed))).collect();
    // After so many retractions, a solver works on a copy that has only the live constraints.
    for (_, solver) in solvers.iter_mut().filter(|_| seed.is_multiple_of(3)) {
        for _ in 0..200 {
            let gone = solver.add(gcdo::Constraint::hard(gcdo::Part::Horizon(0.into())))?;
            solver.retract(gone)?;
        }
    }
    let mut model = Model::new(script.units);
    for (line, step) in script.steps.iter().enumerate() {
        model.apply(step);
        let mut claims = Vec::new();
        for (settings, solver) in &mut solvers {
            let finding = match step {
                Step::Solve(aim) => match claim(&model, solver, *aim) {
                    Err(error) if is_fair_refusal(&*error, settings.search, script) => {
                        tally.refused += 1;
                        Ok(())
                    }
                    claimed => claimed.map(|value| claims.push((*settings, value))),
                },
                Step::Explain => questions::explain(&model, solver),
                Step::Why(name) => questions::why(&model, solver, name),
                Step::Alternatives(count) => questions::alternatives(&model, solver, *count),
                _ => solver.load(&script.units.step(step)).map_err(Into::into),
            };
            finding.map_err(|error| format!("line {}, {settings:?}: {error}", line + 1))?;
        }
        if let (Step::Solve(aim), false) = (step, claims.is_empty()) {
            compare(&model, *aim, &claims, tally).map_err(|error| format!("line {}: {error}", line + 1))?;
        }
    }
    Ok(())
}

fn is_fair_refusal(error: &(dyn std::error::Error + 'static), search: Search, script: &Script) -> bool {
    let (Some(Error::Unsupported(message)), text) = (error.downcast_ref(), script.to_string()) else {
        return false;
    };
    let is_named = |(name, signs): &(&str, &[&str])| {
        message.contains(name) && signs.iter().any(|sign| text.contains(sign))
    };
    !matches!(search, Search::Auto | Search::Learning) && CONSTRUCTS.iter().any(is_named)
}

/// The value that a solver proves best, with a plan that has it; `None` if it proves that there is no plan.
fn claim(model: &Model, solver: &mut Solver, aim: Aim) -> Result<Option<Value>, Box<dyn std::error::Error>> {
    let event = |event| solver.problem().find_event(&event_name(event)).expect("a declared event");
    let outcome = solver.solve(match aim {
        Aim::Check => Goal::Check,
        Aim::Cost => Goal::Cost,
        Aim::Makespan => Goal::Makespan,
        Aim::Earliest(each) => Goal::Event(event(each)),
        Aim::Latest(each) => Goal::Latest(event(each)),
    })?;
    match (outcome.status, &outcome.plan) {
        (Status::Infeasible, None) => Ok(None),
        (Status::Optimal, Some(plan)) => reading::judge(model, solver.problem(), plan, aim).map(Some),
        (Status::Feasible, Some(plan)) if aim == Aim::Check => {
            reading::judge(model, solver.problem(), plan, aim).map(Some)
        }
        (status, _) => Err(format!("it ends with {status}").into()),
    }
}

/// Each claim has a plan behind it, so one solver refutes another where the oracle does not reach.
fn compare(model: &Model, aim: Aim, claims: &[(Settings, Option<Value>)], tally: &mut Tally) -> Finding {
    let enumerated = oracle::best(model, aim);
    let best = claims.iter().filter_map(|(_, value)| *value).chain(enumerated).min();
    ensure!(best == enumerated || !oracle::is_exact(model), "the oracle misses {best:?}");
    for (settings, value) in claims {
        ensure!(*value == best, "{settings:?} proves {value:?}, but there is {best:?}");
    }
    match best {
        None => tally.infeasible += 1,
        Some((0, _)) => tally.free += 1,
        Some(_) => tally.costly += 1,
    }
    Ok(())
}

impl Case for Script {
    fn size(&self) -> usize {
        self.steps.len()
    }

    /// A step can go if the others still make sense.
    fn without(&self, part: usize) -> Option<Self> {
        let mut smaller = self.clone();
        smaller.steps.remove(part);
        let (mut solver, mut model) = (COMPLETE[0].solver(0), Model::new(self.units));
        for step in &smaller.steps {
            let has = |event| solver.problem().find_event(&event_name(event)).is_some();
            let makes_sense = match step {
                Step::Solve(Aim::Earliest(event)) => has(*event),
                Step::Solve(Aim::Latest(event)) => has(*event) && model.horizon().is_some(),
                Step::Solve(_) | Step::Explain => true,
                Step::Why(name) => solver.problem().find_constraint(name).is_some(),
                Step::Alternatives(_) => oracle::is_exact(&model),
                Step::Declare(Declaration::Choice { number, .. }) if *number != model.choices().len() => {
                    false
                }
                _ => solver.load(&self.units.step(step)).is_ok(),
            };
            makes_sense.then(|| model.apply(step))?;
        }
        Some(smaller)
    }
}
