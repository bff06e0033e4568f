//! Plugins under the new constructs, and plugins that use the new interface.

use gcdo::theory::{Candidate, Kind, StatementError, StatementSpec, Theory, Verdict};
use gcdo::{ConstraintId, Error, Goal, Problem, Search, Solver, Statement, Status, Witness};

use crate::support::random::Feature::*;
use crate::support::random::Shape;
use crate::support::session::{BASELINES, COMPLETE, Settings, hold_family};

#[test]
fn the_battery_works_unchanged_under_conditions_and_on_absent_tasks() {
    hold_family(150, &[Battery, Choices, Alternatives, Absence], Shape::OneQuery, &COMPLETE);
    hold_family(40, &[Battery, Choices, Alternatives, Absence, Elastic], Shape::Questions, &COMPLETE[..2]);
}

#[test]
fn requirements_hold_up_front_and_lazily() {
    hold_family(120, &[Pauses, Resources], Shape::OneQuery, &COMPLETE);
    let features = [Pauses, Choices, Alternatives, Absence, Elastic, Resources, Windows];
    hold_family(40, &features, Shape::Session, &COMPLETE);
    hold_family(30, &features, Shape::Questions, &COMPLETE[..2]);
}

#[test]
fn requirements_may_be_off_the_grid_and_beyond_all_other_times() {
    hold_family(100, &[OddPauses, Resources], Shape::OneQuery, &[&COMPLETE[..], &BASELINES[..2]].concat());
    hold_family(40, &[OddPauses, Alternatives, Absence, Elastic, Resources], Shape::Session, &COMPLETE);
}

#[test]
fn an_odd_pause_is_met_exactly() {
    for (pause, makespan) in [("0.001", "20.001"), ("7", "27"), ("1e12", "1000000000020")] {
        let script = format!(
            "resource oven; task a duration=10; task b duration=10; use oven during=a; use oven during=b
             pause a.end b.start time={pause}; pause b.end a.start time=2e12"
        );
        for settings in COMPLETE.iter().chain(&BASELINES[..2]) {
            for has_lazy_pauses in [false, true] {
                let mut solver = Settings { has_lazy_pauses, ..*settings }.solver(0);
                solver.load(&script).unwrap();
                let outcome = solver.solve(Goal::Makespan).unwrap();
                let found = (outcome.status, outcome.plan.map(|plan| plan.makespan().to_string()));
                assert_eq!(
                    found,
                    (Status::Optimal, Some(makespan.to_owned())),
                    "{settings:?}, {has_lazy_pauses}"
                );
            }
        }
    }
}

/// Claims one keyword, for a constraint that always holds.
struct Claimant(&'static str);

impl Theory for Claimant {
    fn name(&self) -> &'static str {
        "claimant"
    }

    fn statements(&self) -> Vec<StatementSpec> {
        vec![StatementSpec::constraint(self.0, "Means nothing.").item("resource", Kind::Word)]
    }

    fn read(&mut self, _: &Statement, _: Option<ConstraintId>, _: &Problem) -> Result<(), StatementError> {
        Ok(())
    }

    fn check(&mut self, _: &Candidate<'_>) -> Verdict {
        Verdict::Consistent(Witness::none())
    }
}

#[test]
fn a_plugin_keeps_a_keyword_that_a_built_in_theory_has_too() {
    for keyword in ["close", "setup", "stock", "give", "take"] {
        let mut solver = Solver::new();
        solver.register(move || Claimant(keyword)).unwrap();
        solver.reset();
        solver
            .load(&format!("resource oven; task bake duration=3; use oven during=bake; {keyword} oven"))
            .unwrap();
        assert_eq!(solver.solve(Goal::Makespan).unwrap().plan.unwrap().makespan(), 3.into(), "{keyword}");

        solver.options_mut().search = Search::Milp;
        let refusal = solver.solve(Goal::Cost).unwrap_err().to_string();
        assert!(refusal.contains(&format!("a plugin's `{keyword}`")), "{refusal}");
        assert!(matches!(solver.register(move || Claimant(keyword)), Err(Error::FaultyTheory { .. })));
    }
}

#[test]
fn the_other_built_in_keywords_work_beside_a_claimed_one() {
    let mut solver = Solver::new();
    solver.register(|| Claimant("take")).unwrap();
    solver
        .load("resource oven; task bake duration=3; use oven during=bake; take cake; close oven to=2")
        .unwrap();
    assert_eq!(solver.solve(Goal::Makespan).unwrap().plan.unwrap().makespan(), 5.into());
}
