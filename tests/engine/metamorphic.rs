//! Problems too large to enumerate: no other way to state or to solve one may change its optimum.
//!
//! Every plan is checked, so of two answers that differ, the dearer one is a false proof.

use fastrand::Rng;
use gcdo::{Goal, Plan, Search};

use crate::support::judge::{Reference, judge_outcome, value};
use crate::support::model::{Atom, Model, Number};
use crate::support::oracle::Optimum;
use crate::support::random::{Generator, MICROSECOND, TIMESTAMP};
use crate::support::settings::Settings;
use crate::support::{Finding, ensure, families, hold, seeds};

fn expect(change: &str, model: &Model, settings: Settings, goal: Goal, optimum: Optimum) -> Finding {
    let verdict = || judge_outcome(model, &settings.solver(model)?.solve(goal)?, optimum, false);
    verdict().map_err(|error| format!("{change}, {settings:?}: {error}\n{model}# is a variant of:").into())
}

/// Hard constraints that this plan keeps cannot make the optimum any worse.
fn pinned(mut model: Model, plan: &Plan, random: &mut Rng) -> Model {
    let events = plan.order.events();
    for _ in 0..3 {
        let later = random.usize(1..events.len());
        let (a, b) = (events[random.usize(..later)], events[later]);
        let distance = (plan.time(b) - plan.time(a)).billionths();
        model.require(match random.u8(..3) {
            0 => Atom::Prec(vec![(a.index(), b.index())]),
            1 => Atom::at_least(Some(a.index()), b.index(), distance),
            _ => Atom::at_most(Some(a.index()), b.index(), distance),
        });
    }
    model
}

fn all_variants_agree(model: &Model, goal: Goal, seed: u64) -> Finding {
    let (random, plain) = (&mut Rng::with_seed(seed), Settings::of(Search::Learning));
    let outcome = plain.solver(model)?.solve(goal)?;
    let optimum = value(&outcome);
    judge_outcome(model, &outcome, optimum, false)?;
    let mapped =
        |cost: fn(Number) -> Number, time: fn(Number) -> Number| optimum.map(|(c, t)| (cost(c), t.map(time)));
    let (same, triple, huge, later) = (|n| n, |n| 3 * n, |n| n * 100_003, |n| n + TIMESTAMP + MICROSECOND);

    expect("the default search", model, Settings::of(Search::Auto), goal, optimum)?;
    expect("two threads", model, Settings { threads: 2, seed, ..plain }, goal, optimum)?;
    let mut variants = vec![
        ("nothing", model.clone(), optimum),
        ("renamed and shuffled", Model { salt: 0x2d5, ..model.clone().shuffled(random) }, optimum),
        ("idle events", model.clone().with_idle_events(), optimum),
        ("times scaled", model.clone().with_times_scaled(triple), mapped(same, triple)),
        ("weights scaled", model.clone().with_weights_scaled(huge), mapped(huge, same)),
        ("repeats", model.clone().with_repeats(random), optimum),
        ("resources as links", model.clone().with_resources_as_links(), optimum),
    ];
    // Timestamps are promised to six decimals only.
    let rounded_to = |unit: Number| model.clone().with_times_scaled(|time| time - time % unit).to_string();
    let step = if rounded_to(MICROSECOND) == rounded_to(1) { MICROSECOND } else { 1 };
    if step == MICROSECOND {
        variants.push(("timestamps", model.clone().delayed(later(0)), mapped(same, later)));
    }
    variants.extend(outcome.plan.iter().map(|plan| ("pinned", pinned(model.clone(), plan, random), optimum)));
    for (change, variant, optimum) in variants {
        expect(change, &variant, Settings::stressed(Search::Learning, random), goal, optimum)?;
    }

    let Some(plan) = outcome.plan else { return Ok(()) };
    let (cost, makespan) = (plan.cost.billionths(), plan.makespan().billionths());
    expect("mirrored", &model.clone().mirrored(makespan), plain, Goal::Cost, Some((cost, None)))?;
    if goal == Goal::Makespan {
        let hurried =
            Reference::FreshSolver(plain).optimum(&model.clone().mirrored(makespan - step), Goal::Cost)?;
        ensure!(
            hurried.is_none_or(|(dearer, _)| dearer > cost),
            "mirrored, it ends before {}",
            plan.makespan()
        );
    }
    Ok(())
}

fn hold_family(rounds: u64, goals: &[Goal], family: impl Fn(&mut Rng) -> Model) {
    for seed in seeds(rounds) {
        let goal = goals[seed as usize % goals.len()];
        hold(seed, family(&mut Rng::with_seed(seed)), |model| all_variants_agree(model, goal, seed));
    }
}

#[test]
fn job_shops() {
    hold_family(10, &[Goal::Makespan], |random| families::job_shop(random, 6, 5));
}

#[test]
fn cumulative_projects() {
    hold_family(10, &[Goal::Makespan], |random| families::project(random, 12));
}

#[test]
fn projects_with_lags() {
    hold_family(10, &[Goal::Makespan], |random| families::project_with_lags(random, 10));
}

#[test]
fn optional_tasks() {
    hold_family(12, &[Goal::Cost, Goal::Makespan], |random| families::optional_tasks(random, 10));
}

#[test]
fn congested_networks() {
    hold_family(12, &[Goal::Cost, Goal::Makespan], |random| families::congested(random, 11));
}

#[test]
fn disjunctive_temporal_problems() {
    hold_family(10, &[Goal::Cost, Goal::Makespan], |random| families::disjunctive(random, 7));
}

#[test]
fn every_construct_at_once() {
    hold_family(30, &[Goal::Cost, Goal::Makespan], |random| {
        let mut generator = Generator::new(random.u64(..));
        generator.hard_share = 1;
        generator.model(12, 24)
    });
}
