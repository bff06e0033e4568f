//! Theories that watch partial orders are told what changed, and cannot swamp the search.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use gcdo::{Goal, Search, Solver, Status};

use crate::support::scripted::{LENIENT, Scripted};
use crate::support::settings::Settings;
use crate::support::states::{States, Watch, workshop};
use crate::support::{assert_covered, seeds};

fn solver(watch: Watch, script: &str) -> (Solver, Arc<AtomicUsize>) {
    let (mut solver, objections) = (Solver::new(), Arc::<AtomicUsize>::default());
    let shared = objections.clone();
    solver.register(move || States::new(watch, shared.clone())).unwrap();
    Settings::of(Search::Learning).apply(&mut solver);
    solver.load(script).unwrap();
    (solver, objections)
}

#[test]
fn watching_changes_no_answer() {
    let mut objected = 0;
    for seed in seeds(20) {
        let script = workshop(seed, 6, 2, 2, (seed % 2 == 0).then_some(40));
        let [unwatched, watched @ ..] = [Watch::Nothing, Watch::Everything, Watch::Changes].map(|watch| {
            let (mut solver, objections) = solver(watch, &script);
            let outcome = solver.solve(Goal::Makespan).unwrap();
            objected += usize::from(watch == Watch::Changes && objections.load(Ordering::Relaxed) > 0);
            (outcome.status, outcome.cost(), outcome.objective())
        });
        assert_eq!((unwatched.0, watched), (Status::Optimal, [unwatched; 2]), "seed {seed}");
    }
    assert_covered("an objection", objected, 10);
}

#[test]
fn a_theory_that_looks_only_at_changes_passes_the_audit() {
    let report = gcdo::testkit::audit(&solver(Watch::Changes, &workshop(1, 2, 1, 1, Some(20))).0).unwrap();
    assert!(report.least_cost.is_some());
}

#[test]
fn a_theory_hears_only_of_what_its_statements_name_and_never_of_nothing() {
    static CALLS: AtomicUsize = AtomicUsize::new(0);
    let theory = Scripted {
        statements: || {
            let rule = gcdo::theory::StatementSpec::constraint("rule", "Means nothing.");
            vec![rule.optional("during", gcdo::theory::Kind::Task)]
        },
        post: |facts| facts.watch_partial_orders(),
        propagate: |partial| {
            let problem = partial.problem();
            assert!(partial.changed_events().len() + partial.newly_kept().len() > 0);
            assert!(
                partial.changed_events().iter().all(|&event| problem.event_name(event).starts_with("j0s0."))
            );
            assert!(
                partial
                    .newly_kept()
                    .iter()
                    .all(|&id| partial.keeps(id) && problem.constraint(id).name() == "own")
            );
            CALLS.fetch_add(1, Ordering::Relaxed);
            Vec::new()
        },
        ..LENIENT
    };
    let (mut solver, _) = solver(Watch::Nothing, &workshop(3, 8, 2, 1, None));
    solver.register(move || theory).unwrap();
    solver.load("own: soft 1 rule during=j0s0").unwrap();
    let outcome = solver.solve(Goal::Makespan).unwrap();
    let calls = CALLS.load(Ordering::Relaxed) as u64;
    assert!((2..outcome.stats.decisions).contains(&calls), "{calls} calls, {:?}", outcome.stats);
}
