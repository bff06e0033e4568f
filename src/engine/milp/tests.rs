//! Answers stay right, and limits are kept, whatever the back end does.

use std::cell::Cell;
use std::time::Duration;

use super::linked_back_end;
use super::worker::{BackEnd, Job, Report};
use crate::theories::{Resource, Use};
use crate::{Constraint, Gap, Goal, Outcome, Search, Solver, Status, TaskDuration};

thread_local! {
    /// Takes the place of the linked back end in this thread's queries.
    pub(super) static INJECTED: Cell<Option<BackEnd>> = const { Cell::new(None) };
}

/// Three lifts of which two fit: the best plan drops the lightest, and ends at 20.
fn lifts(back_end: BackEnd) -> Solver {
    INJECTED.set(Some(back_end));
    let mut solver = Solver::new();
    solver.options_mut().search = Search::Milp;
    solver.declare(Resource::new("crane", 1)).unwrap();
    for weight in [3, 2, 4] {
        let lift = solver.add_task(&format!("lift{weight}"), TaskDuration::exactly(10)).unwrap();
        let end = solver.problem().task(lift).span.end;
        solver
            .add(Constraint::soft(weight, Use::new("crane", lift, 1)).and(Gap::at(end).at_most(25)))
            .unwrap();
    }
    solver
}

fn assert_best(outcome: &Outcome, rests_on_floating_point: bool) {
    assert_eq!(
        (outcome.status, outcome.cost(), outcome.lower_bound),
        (Status::Optimal, Some(2.into()), 2.into())
    );
    assert_eq!(outcome.objective(), Some(20.into()));
    assert_eq!(outcome.rests_on_floating_point, rests_on_floating_point);
}

/// Calls a solution optimal in which every variable has one value.
fn claim_uniform(job: &Job, value: f64) -> Report {
    let variables = job.program.variables.iter_variables_with_def();
    job.report(Report::Solution(variables.map(|(variable, _)| (variable, value)).collect()));
    Report::Proved
}

/// Outlasts the tests.
fn hang(job: &Job) -> Report {
    std::thread::sleep(Duration::from_secs(3600));
    linked_back_end(job)
}

#[test]
fn a_sound_back_end_answers_by_itself() {
    assert_best(&lifts(linked_back_end).solve(Goal::Makespan).unwrap(), true);
}

#[test]
fn an_exact_search_takes_over_from_a_faulty_back_end() {
    let faults: [BackEnd; 5] = [
        |_| Report::Failed,
        |_| panic!("singular matrix"),
        |_| Report::Proved,
        |job| claim_uniform(job, 0.0),
        |job| claim_uniform(job, f64::NAN),
    ];
    for back_end in faults {
        assert_best(&lifts(back_end).solve(Goal::Makespan).unwrap(), false);
    }
}

#[test]
fn a_false_infeasibility_is_not_believed() {
    let outcome = lifts(|job| {
        let mut program = job.program.clone();
        program.require(0.into(), 1.0).unwrap();
        linked_back_end(&Job { program, deadline: None, listener: job.listener.clone() })
    })
    .solve(Goal::Makespan);
    assert_best(&outcome.unwrap(), false);
}

#[test]
fn a_false_least_cost_does_not_outlive_a_later_failure() {
    // It drops every lift and calls that optimal; then its makespan of one step fails the exact check.
    assert_best(&lifts(|job| claim_uniform(job, 1.0)).solve(Goal::Makespan).unwrap(), false);
}

#[test]
fn the_time_limit_holds_when_the_back_end_ignores_it() {
    let mut solver = lifts(hang);
    solver.options_mut().timeout = Some(Duration::from_millis(20));
    let outcome = solver.solve(Goal::Cost).unwrap();
    assert_eq!((outcome.status, outcome.rests_on_floating_point), (Status::Unknown, false));
}

#[test]
fn cancelling_returns_the_plan_so_far_and_no_unproved_bound() {
    let mut solver = lifts(|job| {
        claim_uniform(job, 1.0);
        hang(job)
    });
    let (canceller, (found, wait)) = (solver.canceller(), std::sync::mpsc::channel());
    solver.on_progress(move |_, _| _ = found.send(()));
    std::thread::spawn(move || {
        wait.recv().unwrap();
        // Let the query go back to waiting.
        std::thread::sleep(Duration::from_millis(20));
        canceller.cancel();
    });
    let outcome = solver.solve(Goal::Cost).unwrap();
    assert_eq!(
        (outcome.status, outcome.cost(), outcome.lower_bound),
        (Status::Feasible, Some(9.into()), 0.into())
    );
    assert!(!outcome.rests_on_floating_point);
}
