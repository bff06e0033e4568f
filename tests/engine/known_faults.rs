//! Faults that other solvers have shipped.

use gcdo::theories::{Flow, Link, Resource, Use};
use gcdo::{
    Constraint, Decimal, Error, EventId, Explanation, Gap, Goal, Part, Precedence, Solver, TaskDuration,
    TaskId,
};

use crate::support::SEARCHES;
use crate::support::model::Model;
use crate::support::settings::Settings;

pub fn under_every_search(test: impl Fn(&mut Solver) -> Result<(), Error>) {
    for search in SEARCHES {
        println!("{search:?}");
        test(&mut Settings::of(search).solver(&Model::default()).unwrap()).unwrap();
    }
}

/// The proved cost and time, in words.
pub fn best(solver: &mut Solver, goal: Goal) -> Result<String, Error> {
    let outcome = solver.solve(goal)?;
    let figures = outcome.cost().into_iter().chain(outcome.objective());
    Ok(figures.fold(outcome.status.to_string(), |text, figure| format!("{text} {figure}")))
}

fn events<const COUNT: usize>(solver: &mut Solver) -> [EventId; COUNT] {
    std::array::from_fn(|index| solver.add_event(&format!("e{index}")).unwrap())
}

/// Tasks of these lengths on one machine.
pub fn machine<const COUNT: usize>(solver: &mut Solver, durations: [i32; COUNT]) -> [TaskId; COUNT] {
    solver.declare(Resource::new("machine", 1)).unwrap();
    std::array::from_fn(|index| {
        let task = solver.add_task(&format!("t{index}"), TaskDuration::exactly(durations[index])).unwrap();
        solver.add(Constraint::hard(Use::new("machine", task, 1))).unwrap();
        task
    })
}

#[test]
fn an_earlier_query_makes_no_later_one_infeasible() {
    under_every_search(|solver| {
        machine(solver, [3, 4, 5]);
        solver.push();
        solver.add(Constraint::hard(Part::Horizon(11.into())))?;
        assert_eq!(best(solver, Goal::Cost)?, "infeasible");
        solver.pop(1)?;
        // The new constraint takes the popped one's id.
        let horizon = solver.add(Constraint::hard(Part::Horizon(12.into())))?;
        assert_eq!(best(solver, Goal::Makespan)?, "optimal 0 12");
        solver.add_task("long", TaskDuration::exactly(13))?;
        assert_eq!(best(solver, Goal::Check)?, "infeasible");
        solver.retract(horizon)?;
        assert_eq!(best(solver, Goal::Makespan)?, "optimal 0 13");
        Ok(())
    });
}

#[test]
fn a_new_link_voids_what_the_old_network_refused_until_it_is_popped() {
    under_every_search(|solver| {
        solver.declare(Link::new("a", "b", 10))?;
        for name in ["first", "second"] {
            let task = solver.add_task(name, TaskDuration::exactly(5))?;
            solver.add(Constraint::hard(Flow::new("a", "b", task, 10)))?;
        }
        assert_eq!(best(solver, Goal::Makespan)?, "optimal 0 10");
        solver.push();
        solver.declare(Link::new("a", "c", 10))?;
        solver.declare(Link::new("c", "b", 10))?;
        assert_eq!(best(solver, Goal::Makespan)?, "optimal 0 5");
        solver.pop(1)?;
        assert_eq!(best(solver, Goal::Makespan)?, "optimal 0 10");
        Ok(())
    });
}

#[test]
fn no_bound_leaks_into_the_next_query() {
    under_every_search(|solver| {
        let ends = machine(solver, [3, 4, 5]).map(|task| solver.problem().task(task).span.end);
        assert_eq!(best(solver, Goal::Event(ends[0]))?, "optimal 0 3");
        assert_eq!(best(solver, Goal::Event(ends[2]))?, "optimal 0 5");
        assert_eq!(best(solver, Goal::Makespan)?, "optimal 0 12");
        solver.add(Constraint::hard(Gap::at(ends[1]).at_least(20)))?;
        assert_eq!(best(solver, Goal::Makespan)?, "optimal 0 20");
        let wish = solver.add(Constraint::soft(7, Gap::at(ends[1]).at_most(9)))?;
        assert_eq!(best(solver, Goal::Cost)?, "optimal 7");
        solver.retract(wish)?;
        assert_eq!(solver.solve(Goal::Cost)?.lower_bound, Decimal::ZERO);
        Ok(())
    });
}

#[test]
fn duplicate_and_hopeless_soft_constraints_are_each_paid_once() {
    under_every_search(|solver| {
        let [a, b] = events(solver);
        for _ in 0..3 {
            solver.add(Constraint::soft(2, Precedence::new(a, b)))?;
        }
        solver.add(Constraint::soft(5, Precedence::new(b, a)).and(Precedence::new(b, a)))?;
        assert_eq!(best(solver, Goal::Cost)?, "optimal 5");
        let task = solver.add_task("task", TaskDuration::default())?;
        solver.declare(Resource::new("none", 0))?;
        let hopeless: [Part; 8] = [
            Precedence::new(a, a).into(),
            Gap::between(a, a).at_least(1).into(),
            Gap::at(b).at_most(-1).into(),
            Part::Horizon((-1).into()),
            Part::Order(Vec::new()),
            Part::Time(Vec::new()),
            Use::new("none", task, 1).into(),
            Flow::new("nowhere", "elsewhere", task, 0).into(),
        ];
        for part in hopeless {
            solver.add(Constraint::soft(100, part.clone()))?;
            solver.add(Constraint::soft(10, part))?;
        }
        assert_eq!(best(solver, Goal::Makespan)?, "optimal 885 0");
        Ok(())
    });
}

#[test]
fn the_objective_is_that_of_the_plan() {
    under_every_search(|solver| {
        let [a, b] = events(solver);
        // The earliest time is the last alternative's, and relaxing the wish would beat it.
        solver.add(Constraint::hard(Part::Time(
            [9, 7, 4].map(|low| Gap::at(a).at_least(low).at_most(low)).into(),
        )))?;
        solver.add(Constraint::soft(1, Gap::between(a, b).at_least(2)))?;
        let outcome = solver.solve(Goal::Event(b))?;
        assert_eq!(outcome.objective(), Some(6.into()));
        assert_eq!(outcome.plan.unwrap().times, [4.into(), 6.into()]);
        Ok(())
    });
}

#[test]
fn weights_may_sum_past_any_machine_word() {
    for weight in [(1 << 30) + 1, (1 << 31) - 1, (1i64 << 32) + 1, 999_999_999_999_999] {
        under_every_search(|solver| {
            let [a, b] = events(solver);
            for (weight, precedence) in [(weight, Precedence::new(a, b)), (weight - 1, Precedence::new(b, a))]
            {
                for _ in 0..5 {
                    solver.add(Constraint::soft(weight, precedence))?;
                }
            }
            assert_eq!(best(solver, Goal::Cost)?, format!("optimal {}", 5 * (weight - 1)));
            Ok(())
        });
    }
}

#[test]
fn tasks_of_no_length_and_empty_problems_have_plans() {
    under_every_search(|solver| {
        assert_eq!(best(solver, Goal::Check)?, "feasible 0");
        assert_eq!(best(solver, Goal::Makespan)?, "optimal 0 0");
        assert_eq!(solver.explain()?, Explanation::Feasible);
        let [a] = events(solver);
        assert_eq!(best(solver, Goal::Event(a))?, "optimal 0 0");
        let [instant, _, long] = machine(solver, [0, 0, 4]).map(|task| solver.problem().task(task).span);
        assert_eq!(best(solver, Goal::Makespan)?, "optimal 0 4");
        // It still has a stage, so it cannot lie inside another task on the machine.
        solver.add(Constraint::soft(1, Gap::between(long.start, instant.start).at_least(1).at_most(3)))?;
        assert_eq!(best(solver, Goal::Makespan)?, "optimal 1 4");
        Ok(())
    });
}

/// The lags make the three tasks overlap wherever they lie, and a timestamp gives them years to lie in.
#[test]
fn a_far_horizon_does_not_stall_a_proof() {
    let script = "resource r capacity=5
        task a duration=6; use r during=a amount=4
        task b duration=5; use r during=b amount=1
        task c duration=4; use r during=c amount=1
        time b.start - a.start in [-4, 0]
        time c.start - a.start in [-3, 5]
        soft 3 time c.start - b.start in [-3, 1]
        event later; time later >= 1800000000";
    under_every_search(|solver| {
        solver.load(script).unwrap();
        solver.options_mut().work_limit = Some(20_000);
        assert_eq!(best(solver, Goal::Cost)?, "optimal 3");
        Ok(())
    });
}

#[test]
fn a_conflict_leaves_the_innocent_out() {
    under_every_search(|solver| {
        let chain: [EventId; 6] = events(solver);
        let mut guilty = Vec::new();
        for pair in chain.windows(2) {
            solver.add(Constraint::hard(Gap::between(pair[0], pair[1]).at_most(100)))?;
            solver.add(Constraint::soft(1, Gap::between(pair[0], pair[1]).at_least(50)))?;
            guilty.push(solver.add(Constraint::hard(Gap::between(pair[0], pair[1]).at_least(10)))?);
        }
        guilty.push(solver.add(Constraint::hard(Gap::between(chain[0], chain[5]).at_most(49)))?);
        let Explanation::Conflict(conflict) = solver.explain()? else { panic!("no conflict") };
        assert_eq!((conflict.members, conflict.minimal), (guilty, true));
        Ok(())
    });
}
