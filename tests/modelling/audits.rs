//! The test kit passes the built-in theories' conflicts, requirements and facts, under moments and pieces.

use gcdo::Solver;
use gcdo::testkit::{Failure, audit};

use crate::support::model::{Aim, Model, Step};
use crate::support::random::Feature::{self, *};
use crate::support::random::{Generator, Shape};
use crate::support::{assert_covered, ensure, hold, oracle, reading, seeds};

/// The most candidates that a round may have, roughly.
const LARGEST: usize = 30_000;

/// Returns how many requirements were held.
fn hold_audits(features: &[Feature]) -> usize {
    let (mut audited, mut requirements) = (0, 0);
    for seed in seeds(20) {
        hold(seed, Generator::new(seed, features).script(Shape::Smallest), |script| {
            let (mut solver, mut model) = (Solver::new(), Model::new(script.units));
            for step in &script.steps {
                model.apply(step);
                if matches!(step, Step::Declare(_) | Step::Add(_)) {
                    solver.load(&script.units.step(step))?;
                }
            }
            let problem = solver.problem();
            let orders: usize = (problem.moments().len() + 1..=problem.events().len()).product();
            if orders << model.rules.iter().map(|rule| rule.bodies.len()).sum::<usize>() > LARGEST {
                return Ok(());
            }
            let report = match audit(&solver) {
                Err(Failure::TooLarge { .. }) => return Ok(()),
                report => report?,
            };
            (audited, requirements) = (audited + 1, requirements + report.requirements);
            let agrees = match (report.least_cost, oracle::best(&model, Aim::Cost)) {
                (Some(found), Some((expected, _))) => reading::costs(found, expected),
                (found, expected) => found.is_none() && expected.is_none(),
            };
            ensure!(agrees || !oracle::is_exact(&model), "the oracle disagrees with {report:?}");
            Ok(())
        });
    }
    assert_covered("a problem small enough", audited, 4);
    requirements
}

#[test]
fn windows_and_closures() {
    hold_audits(&[Resources, Windows, Closures]);
}

#[test]
fn changeovers() {
    assert_covered("a requirement", hold_audits(&[Setups]), 3);
}

#[test]
fn stocks() {
    hold_audits(&[Stocks]);
}

#[test]
fn pieces() {
    hold_audits(&[Sampled, Choices, Alternatives, Absence, Elastic, Resources, Stocks]);
}
