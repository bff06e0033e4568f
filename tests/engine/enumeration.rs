//! Every search against the oracle, on small problems that use every construct.

use std::sync::{Arc, Mutex};

use fastrand::Rng;
use gcdo::{Error, Goal, Progress, Search};

use crate::support::judge::{Question, Reference, ask, is_as_reported, judge_outcome, value};
use crate::support::model::{Atom, Model, Number, ONE, Rule};
use crate::support::oracle::Oracle;
use crate::support::random::Generator;
use crate::support::settings::Settings;
use crate::support::{SEARCHES, assert_covered, ensure, hold, seeds};

fn small(generator: &mut Generator) -> Model {
    let events = generator.random.choice([0, 1, 2, 3, 4, 4, 4, 5, 5, 5, 5, 6, 6]).unwrap();
    let rules = generator.random.usize(..=4 + events.min(5));
    generator.model(events, rules)
}

#[test]
fn every_search_finds_the_optimum() {
    let (mut infeasible, mut free, mut dear) = (0, 0, 0);
    for seed in seeds(800) {
        let mut generator = Generator::new(seed);
        let model = small(&mut generator);
        let goal = generator.goal(&model);
        let stressed = Settings::stressed(Search::Learning, &mut generator.random);
        hold(seed, model, |model| {
            let optimum = Oracle::new(model).optimum(goal);
            match optimum {
                None => infeasible += 1,
                Some((0, _)) => free += 1,
                Some(_) => dear += 1,
            }
            for settings in SEARCHES.map(Settings::of).into_iter().chain([stressed]) {
                let outcome =
                    settings.solver(model)?.solve(goal).map_err(|error| format!("{settings:?}: {error}"))?;
                judge_outcome(model, &outcome, optimum, false)
                    .map_err(|error| format!("{settings:?}: {error}"))?;
            }
            Ok(())
        });
    }
    assert_covered("each kind of verdict", infeasible.min(free).min(dear), 100);
}

/// Problems this small would end within the first walk's first turn, so the turns are made tiny.
#[test]
fn the_tree_finds_the_optimum_with_restarts_and_with_nothing_added() {
    let mut restarted = 0;
    for seed in seeds(400) {
        let mut generator = Generator::new(seed);
        let model = generator.model(5 + seed as usize % 2, 9);
        let goal = generator.goal(&model);
        hold(seed, model, |model| {
            let (optimum, mut steps) = (Oracle::new(model).optimum(goal), Vec::new());
            for (search, interval) in [(Search::Plain, 1), (Search::Tree, 1), (Search::Tree, u64::MAX)] {
                let settings = Settings { seed, limits: Some((interval, 1)), ..Settings::of(search) };
                let outcome = settings.solver(model)?.solve(goal)?;
                judge_outcome(model, &outcome, optimum, false)
                    .map_err(|error| format!("{settings:?}: {error}"))?;
                steps.push(outcome.stats.orders);
            }
            restarted += usize::from(steps[1] != steps[2]);
            Ok(())
        });
    }
    assert_covered("a restart", restarted, 50);
}

#[test]
fn idle_events_change_no_optimum() {
    for seed in seeds(200) {
        let mut generator = Generator::new(seed);
        let model = small(&mut generator);
        let goal = generator.goal(&model);
        let settings = Settings::stressed(Search::Auto, &mut generator.random);
        hold(seed, model, |model| {
            let padded = model.clone().with_idle_events();
            judge_outcome(
                &padded,
                &settings.solver(&padded)?.solve(goal)?,
                Oracle::new(model).optimum(goal),
                false,
            )
        });
    }
}

#[test]
fn a_query_that_is_cut_short_says_nothing_false() {
    let mut open = 0;
    for seed in seeds(150) {
        let mut generator = Generator::new(seed);
        let model = generator.model(5, 8);
        let goal = generator.goal(&model);
        let settings = Settings::stressed(SEARCHES[seed as usize % 4], &mut generator.random);
        hold(seed, model, |model| {
            let optimum = Oracle::new(model).optimum(goal);
            for limit in (0..12).chain([16, 24, 40, 70, 120, 250]) {
                let mut solver = settings.solver(model)?;
                solver.options_mut().work_limit = Some(limit);
                let outcome = solver.solve(goal)?;
                open += usize::from(value(&outcome) != optimum);
                judge_outcome(model, &outcome, optimum, true)
                    .map_err(|error| format!("{settings:?}, work limit {limit}: {error}"))?;
            }
            Ok(())
        });
    }
    assert_covered("an early stop", open, 100);
}

#[test]
fn progress_only_improves_and_ends_at_the_answer() {
    for seed in seeds(200) {
        let mut generator = Generator::new(seed);
        let model = generator.model(5, 8);
        let goal = generator.goal(&model);
        let settings = Settings::stressed(SEARCHES[seed as usize % 4], &mut generator.random);
        hold(seed, model, |model| {
            let news = Arc::new(Mutex::new((Vec::new(), Vec::new())));
            let (mut solver, inbox) = (settings.solver(model)?, news.clone());
            solver.on_progress(move |_, progress| match progress {
                Progress::Plan(plan) => inbox.lock().unwrap().0.push(plan.clone()),
                Progress::LowerBound(bound) => inbox.lock().unwrap().1.push(bound),
                _ => {}
            });
            let outcome = solver.solve(goal)?;
            let (plans, bounds) = &*news.lock().unwrap();
            plans.iter().try_for_each(|plan| model.check_plan(plan))?;
            let ranks: Vec<_> = plans.iter().map(|plan| (plan.cost, plan.objective(goal))).collect();
            ensure!(ranks.is_sorted_by(|a, b| a > b), "{settings:?}: the plans go {ranks:?}");
            ensure!(
                is_as_reported(outcome.plan.as_ref(), plans.last(), goal),
                "{settings:?}: the last plan reported is not the answer"
            );
            let is_true = bounds.last().zip(outcome.cost()).is_none_or(|(bound, cost)| *bound <= cost);
            ensure!(bounds.is_sorted() && is_true, "{settings:?}: the bounds go {bounds:?}");
            Ok(())
        });
    }
}

fn hold_question(rounds: u64, hard_share: u8, question: fn(&Model, &mut Rng) -> Option<Question>) {
    for seed in seeds(rounds) {
        let mut generator = Generator::new(seed);
        generator.hard_share = hard_share;
        let model = small(&mut generator);
        let settings = Settings::stressed(Search::Auto, &mut generator.random);
        hold(seed, model, |model| {
            let Some(question) = question(model, &mut Rng::with_seed(seed)) else { return Ok(()) };
            let references = [Reference::Enumeration, Reference::FreshSolver(Settings::of(Search::Tree))];
            ask(&mut settings.solver(model)?, model, question, &references)
                .map_err(|error| format!("{settings:?}, {question:?}: {error}").into())
        });
    }
}

#[test]
fn a_conflict_is_one_and_is_minimal() {
    hold_question(300, 8, |_, _| Some(Question::Explain));
}

#[test]
fn why_gives_the_cheapest_plan_that_keeps_the_constraint() {
    hold_question(300, 2, |model, random| random.choice(model.softs()).map(Question::Why));
}

#[test]
fn alternatives_are_the_cheapest_minimal_relaxations() {
    hold_question(200, 1, |_, random| Some(Question::Alternatives(random.usize(..7))));
}

/// Numbers from 10^-9 to 10^15 in one problem may be refused, but may not wrap.
#[test]
fn extreme_magnitudes_are_solved_or_refused() {
    const LARGEST: Number = 1_000_000_000_000_000 * ONE;
    let mut solved = 0;
    for seed in seeds(200) {
        let mut generator = Generator::new(seed);
        let mut model = generator.model(4, 4);
        let goal = generator.goal(&model);
        let random = &mut generator.random;
        let scale =
            random.choice([LARGEST, LARGEST / 1000, 1 << 61, 1 << 62, 1 << 63, (1 << 60) * 1000]).unwrap();
        let [times, weights, amounts] = [(); 3].map(|()| if random.bool() { scale } else { 3 * ONE });
        model.resources.push(amounts);
        for event in 0..3 {
            let mut atoms = vec![Atom::at_least(Some(event), event + 1, times - random.i128(0..2))];
            atoms.extend(random.choice(0..model.tasks.len()).map(|task| Atom::Use {
                resource: model.resources.len() - 1,
                task,
                amount: amounts / 2 + random.i128(0..2),
            }));
            model.rules.push(Rule::new(Some(weights - random.i128(0..2)), atoms));
        }
        hold(seed, model, |model| {
            let optimum = Oracle::new(model).optimum(goal);
            for search in SEARCHES {
                match Settings::of(search).solver(model)?.solve(goal) {
                    Err(Error::Limit(_) | Error::Unsupported(_)) => {}
                    outcome => {
                        solved += 1;
                        judge_outcome(model, &outcome?, optimum, false)
                            .map_err(|error| format!("{search:?}: {error}"))?
                    }
                }
            }
            Ok(())
        });
    }
    assert_covered("an answer", solved, 200);
}

#[test]
fn the_oracle_solves_a_problem_worked_by_hand() {
    // Tasks of 3 and 4 on one machine need 7, so the horizon of 6 goes, or else the cheaper use.
    let mut model = Model { resources: vec![ONE], ..Model::default() };
    for (duration, weight) in [(3, 2), (4, 5)] {
        let task = model.new_task(duration * ONE, None);
        model.rules.push(Rule::new(Some(weight * ONE), [Atom::Use { resource: 0, task, amount: ONE }]));
    }
    model.rules.push(Rule::new(Some(ONE), [Atom::Horizon(6 * ONE)]));
    let oracle = Oracle::new(&model);
    assert_eq!(oracle.optimum(Goal::Makespan), Some((ONE, Some(7 * ONE))));
    assert_eq!(oracle.minimal_relaxations(), [[4], [1], [3]]);
}
