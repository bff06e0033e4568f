//! What the MILP search refuses, and the fine points of its encoding.

use gcdo::theories::{Flow, Link, Resource, Use};
use gcdo::theory::{Candidate, StatementError, StatementSpec, Theory, Verdict};
use gcdo::{
    Constraint, ConstraintId, Error, Gap, Goal, Part, Precedence, Problem, Search, Solver, Statement, Status,
    TaskDuration, Witness,
};

use crate::problems::number;

fn milp_solver() -> Solver {
    let mut solver = Solver::new();
    solver.options_mut().search = Search::Milp;
    solver
}

fn assert_refused(solver: &mut Solver, cause: &str) {
    match solver.solve(Goal::Cost) {
        Err(Error::Unsupported(message)) => assert!(message.contains(cause), "{message}"),
        other => panic!("{other:?}"),
    }
}

/// Tasks of these lengths on one machine.
fn queue(lengths: impl Iterator<Item = i32>) -> Solver {
    let mut solver = milp_solver();
    solver.declare(Resource::new("machine", 1)).unwrap();
    for (index, length) in lengths.enumerate() {
        let task = solver.add_task(&format!("t{index}"), TaskDuration::exactly(length)).unwrap();
        solver.add(Constraint::hard(Use::new("machine", task, 1))).unwrap();
    }
    solver
}

struct Lenient;

impl Theory for Lenient {
    fn name(&self) -> &'static str {
        "lenient"
    }

    fn statements(&self) -> Vec<StatementSpec> {
        vec![StatementSpec::constraint("wish", "Always holds.")]
    }

    fn read(&mut self, _: &Statement, _: Option<ConstraintId>, _: &Problem) -> Result<(), StatementError> {
        Ok(())
    }

    fn check(&mut self, _: &Candidate<'_>) -> Verdict {
        Verdict::Consistent(Witness::none())
    }
}

#[test]
fn a_plugins_statement_is_refused_until_it_is_retracted() {
    let mut solver = queue(1..3);
    solver.register(|| Lenient).unwrap();
    let wish = solver.add(Constraint::hard(Statement::new("wish"))).unwrap();
    assert_refused(&mut solver, "`wish`");
    solver.retract(wish).unwrap();
    assert_eq!(solver.solve(Goal::Makespan).unwrap().objective(), Some(3.into()));
}

#[test]
fn too_many_rows_are_refused() {
    assert_refused(&mut queue(1..300), "too large");
}

#[test]
fn too_many_paths_are_refused() {
    let mut solver = milp_solver();
    for (from, to) in (0..10).flat_map(|from| (0..from).map(move |to| (from, to))) {
        solver.declare(Link::two_way(&format!("n{from}"), &format!("n{to}"), 1)).unwrap();
    }
    let task = solver.add_task("t", TaskDuration::default()).unwrap();
    solver.add(Constraint::hard(Flow::new("n0", "n1", task, 1))).unwrap();
    assert_refused(&mut solver, "too many paths");
}

#[test]
fn numbers_too_wide_for_floating_point_are_refused() {
    let (tiny, task) = (number("0.000000001"), gcdo::TaskId::new(0));
    let start = queue(1..2).problem().task(task).span.start;
    let cases = [
        ("times", vec![Constraint::hard(Gap::at(start).at_least(tiny))]),
        ("costs", [tiny, 1.into()].map(|weight| Constraint::soft(weight, Part::Horizon(0.into()))).to_vec()),
        ("loads", vec![Constraint::soft(1, Use::new("machine", task, tiny))]),
    ];
    for (quantity, constraints) in cases {
        let mut solver = queue(1..2);
        constraints.into_iter().for_each(|constraint| _ = solver.add(constraint).unwrap());
        assert_refused(&mut solver, quantity);
    }
}

#[test]
fn large_numbers_in_coarse_steps_and_idle_limits_are_taken() {
    let mut solver = queue([1_000_000_000, 2_000_000_000].into_iter());
    solver.add(Constraint::hard(Part::Horizon(number("999999999999999.5")))).unwrap();
    let outcome = solver.solve(Goal::Makespan).unwrap();
    assert_eq!((outcome.objective(), outcome.rests_on_floating_point), (Some(number("3e9")), true));
}

#[test]
fn events_that_share_a_time_are_still_in_a_strict_order() {
    let mut solver = milp_solver();
    let [a, b, c] = ["a", "b", "c"].map(|name| solver.add_event(name).unwrap());
    for (weight, before, after) in [(3, c, b), (2, b, a), (1, a, c)] {
        solver.add(Constraint::soft(weight, Precedence::new(before, after))).unwrap();
    }
    let outcome = solver.solve(Goal::Makespan).unwrap();
    assert!(outcome.rests_on_floating_point);
    assert_eq!((outcome.cost(), outcome.objective()), (Some(1.into()), Some(0.into())));
    assert_eq!(outcome.plan.unwrap().order.events(), [c, b, a]);
}

#[test]
fn the_sooner_of_two_alternatives_is_scheduled() {
    let mut solver = milp_solver();
    let event = solver.add_event("a").unwrap();
    let gaps = vec![Gap::at(event).at_least(9), Gap::at(event).at_least(4)];
    solver.add(Constraint::hard(Part::Time(gaps))).unwrap();
    let outcome = solver.solve(Goal::Event(event)).unwrap();
    assert_eq!((outcome.objective(), outcome.rests_on_floating_point), (Some(4.into()), true));
}

#[test]
fn an_empty_problem_is_optimal() {
    assert_eq!(milp_solver().solve(Goal::Makespan).unwrap().status, Status::Optimal);
}

#[test]
fn a_time_limit_ends_a_hopeless_proof() {
    let mut solver = queue(1..30);
    solver.options_mut().timeout = Some(std::time::Duration::from_millis(100));
    let outcome = solver.solve(Goal::Makespan).unwrap();
    assert!(matches!(outcome.status, Status::Feasible | Status::Unknown));
    assert!(!outcome.rests_on_floating_point);
}
