//! The changes that learned clauses are least likely to survive, each right after a solve.

use fastrand::Rng;
use gcdo::{Goal, Search};

use crate::support::judge::{Question, Reference, ask};
use crate::support::model::{Atom, Model, ONE, Rule};
use crate::support::settings::Settings;
use crate::support::{families, hold, seeds};

fn soft_problem(seed: u64) -> Model {
    let random = &mut Rng::with_seed(seed);
    match seed % 4 {
        0 => families::optional_tasks(random, 8),
        1 => families::congested(random, 8),
        2 => families::project_with_lags(random, 7),
        _ => families::disjunctive(random, 5),
    }
}

/// Solves the problem, then each of three changes to it in a scope of its own.
fn hold_change(problem: fn(u64) -> Model, change: fn(&mut Model, &mut Rng)) {
    let settings = Settings::of(Search::Learning);
    for seed in seeds(60) {
        hold(seed, problem(seed), |model| {
            let (mut solver, random) = (settings.solver(model)?, &mut Rng::with_seed(seed));
            solver.solve(Goal::Cost)?;
            for _ in 0..3 {
                let mut changed = model.clone();
                change(&mut changed, random);
                // While the last plan stays optimal, a stale clause would prove the right answer.
                for soft in model.softs() {
                    changed.rules[soft].live &= random.u8(..4) > 0;
                }
                solver.push();
                changed.extend(model, &mut solver)?;
                ask(&mut solver, &changed, Question::Solve(Goal::Cost), &[Reference::FreshSolver(settings)])
                    .map_err(|error| format!("{error}\n{changed}# was solved after:"))?;
                solver.pop(1)?;
            }
            Ok(())
        });
    }
}

#[test]
fn a_finer_time_unit() {
    hold_change(soft_problem, |model, random| {
        let (event, fraction) = (random.usize(..model.events), ONE / random.choice([2, 4, 5]).unwrap());
        model.rules.push(Rule::new(Some(ONE), [Atom::at_least(None, event, fraction)]));
    });
}

#[test]
fn a_coarser_time_unit() {
    let with_fraction = |seed| {
        let mut model = soft_problem(seed);
        model.rules.push(Rule::new(Some(ONE), [Atom::at_least(None, 0, ONE / 2)]));
        model
    };
    hold_change(with_fraction, |model, _| {
        model.rules.last_mut().into_iter().for_each(|last| last.live = last.task.is_some());
    });
}

#[test]
fn a_time_beyond_all_earlier_ones() {
    // No deadline is hard here, so only the solver's own horizon bounds the times.
    let open_ended = |seed| {
        let random = &mut Rng::with_seed(seed);
        let mut model = families::disjunctive(random, 5);
        for event in 0..model.events {
            model.rules.push(Rule::new(Some(ONE), [Atom::at_least(None, event, random.i128(1..30) * ONE)]));
        }
        model
    };
    hold_change(open_ended, |model, random| {
        let late = Atom::at_least(None, random.usize(..model.events), random.i128(100..2000) * ONE);
        model.rules.push(Rule::new(Some(50 * ONE), [late]));
    });
}

#[test]
fn soft_constraints_that_take_the_ids_of_popped_ones() {
    hold_change(soft_problem, |model, random| {
        for _ in 0..8 {
            let [since, to] = [(); 2].map(|()| random.usize(..model.events));
            let atom = Atom::at_least(Some(since), to, random.i128(-3..6) * ONE);
            model.rules.push(Rule::new(Some(random.i128(1..6) * ONE), [atom]));
        }
    });
}
