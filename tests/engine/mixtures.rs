//! Problems that mix shapes get their plans and proofs within a limit on work.

use std::fmt::Write;

use gcdo::theory::{BoundingConstraint, Candidate, Kind, StatementError, StatementSpec, Theory, Verdict};
use gcdo::{ConstraintId, Goal, Outcome, Precedence, Problem, Solver, Span, Statement, Status, Witness};

fn solve(mut solver: Solver, script: &str, goal: Goal, work: u64) -> Outcome {
    solver.load(script).unwrap();
    solver.options_mut().work_limit = Some(work);
    solver.solve(goal).unwrap()
}

/// Takes one task at a time, and says no more than that two of them overlap.
#[derive(Default)]
struct Turnstile(Vec<(ConstraintId, Span)>);

impl Theory for Turnstile {
    fn name(&self) -> &'static str {
        "turnstile"
    }

    fn statements(&self) -> Vec<StatementSpec> {
        vec![StatementSpec::constraint("pass", "A task needs the turnstile.").key("during", Kind::Task)]
    }

    fn read(
        &mut self,
        statement: &Statement,
        owner: Option<ConstraintId>,
        problem: &Problem,
    ) -> Result<(), StatementError> {
        self.0.extend(owner.zip(Some(problem.task(statement.task("during")?).span)));
        Ok(())
    }

    fn check(&mut self, candidate: &Candidate<'_>) -> Verdict {
        let (order, mut kept) = (candidate.order(), self.0.clone());
        kept.retain(|(owner, _)| candidate.keeps(*owner));
        kept.sort_by_key(|(_, span)| order.position(span.start));
        let overlap = kept.array_windows().find_map(|&[(one, first), (other, second)]| {
            let both = [Precedence::new(second.start, first.end), Precedence::new(first.start, second.end)];
            both.iter()
                .all(|&each| order.implies(each))
                .then(|| BoundingConstraint::conflict(both, [one, other]))
        });
        overlap.map_or(Verdict::Consistent(Witness::none()), |bound| Verdict::Inconsistent(vec![bound]))
    }
}

#[test]
fn a_theory_that_only_checks_gets_a_plan_for_many_tasks_and_leaves_the_bound() {
    let (mut solver, mut script) = (Solver::new(), "resource m0; resource m1\n".to_owned());
    solver.register(Turnstile::default).unwrap();
    for task in 0..300 {
        _ = writeln!(
            script,
            "task t{task} duration={}; use m{} during=t{task}; pass during=t{task}",
            2 + task % 2,
            task % 2
        );
    }
    let outcome = solve(solver, &script, Goal::Makespan, 600);
    assert_eq!((outcome.objective(), outcome.objective_bound), (Some(750.into()), Some(450.into())));
}

/// Each machine has 420 seconds of work.
#[test]
fn a_horizon_that_the_first_lists_miss_is_met() {
    let (mut random, mut script) = (fastrand::Rng::with_seed(1), String::new());
    (0..6).for_each(|machine| _ = writeln!(script, "resource m{machine}"));
    for job in 0..40 {
        let mut route: Vec<usize> = (0..6).collect();
        random.shuffle(&mut route);
        for (step, machine) in route.into_iter().enumerate() {
            _ = writeln!(
                script,
                "task t{job}_{step} duration={}; use m{machine} during=t{job}_{step}",
                1 + (job * 7 + machine * 3) % 20
            );
            _ = (step > 0).then(|| writeln!(script, "prec t{job}_{}.end < t{job}_{step}.start", step - 1));
        }
    }
    assert_eq!(solve(Solver::new(), &(script + "horizon 424"), Goal::Check, 3000).status, Status::Feasible);
}

/// Each task takes two of five people, so only two run at once.
#[test]
fn crews_from_one_pool_are_proved_by_counting() {
    let mut script: String = (0..5).map(|person| format!("resource p{person}\n")).collect();
    for task in 0..9 {
        let seat =
            (0..5).map(|person| format!("use p{person} during=t{task}")).collect::<Vec<_>>().join(" or ");
        _ = writeln!(script, "task t{task} duration=3\n{seat}\n{seat}");
    }
    let outcome = solve(Solver::new(), &script, Goal::Makespan, 3000);
    assert_eq!((outcome.status, outcome.objective()), (Status::Optimal, Some(15.into())));
}

/// Work costs 1, 2 or 3 a second on three machines, and the cheaper two can be filled exactly.
#[test]
fn priced_machines_under_a_deadline_are_proved_by_the_linear_bound() {
    let mut script = "resource m1; resource m2; resource m3; horizon 100\n".to_owned();
    for (task, length) in [31, 17, 23, 29, 41, 13, 19, 27, 11, 22, 16, 14].into_iter().enumerate() {
        _ = writeln!(script, "task t{task} duration={length}; choice c{task} in [m1, m2, m3]");
        for rate in 1..4 {
            _ = writeln!(
                script,
                "when c{task} == m{rate} {{ use m{rate} during=t{task} }}; soft {} pick c{task} != m{rate}",
                rate * length
            );
        }
    }
    let outcome = solve(Solver::new(), &script, Goal::Cost, 20_000);
    assert_eq!(
        (outcome.status, outcome.plan.map(|plan| plan.cost)),
        (Status::Optimal, Some((100 + 2 * 100 + 3 * 63).into()))
    );
}
