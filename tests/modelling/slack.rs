//! Slack is the critical path method's total float, and using it never makes a plan worse.

use gcdo::{Decimal, Goal, Order, Plan, Solver};

use crate::support::model::Step;
use crate::support::random::Feature::{self, *};
use crate::support::random::{Generator, Shape};
use crate::support::{assert_covered, seeds};

#[test]
fn with_only_precedences_it_is_what_is_left_of_the_total_float() {
    for seed in seeds(30) {
        let mut random = fastrand::Rng::with_seed(seed);
        let lengths: Vec<i64> = (0..random.usize(1..25)).map(|_| random.i64(0..9)).collect();
        let pairs = (0..lengths.len()).flat_map(|after| (0..after).map(move |before| (before, after)));
        let pairs: Vec<_> = pairs.filter(|_| random.u8(..6) == 0).collect();
        let (mut heads, mut tails) = (vec![0; lengths.len()], vec![0; lengths.len()]);
        pairs
            .iter()
            .for_each(|&(before, after)| heads[after] = heads[after].max(heads[before] + lengths[before]));
        pairs
            .iter()
            .rev()
            .for_each(|&(before, after)| tails[before] = tails[before].max(tails[after] + lengths[after]));
        let through: Vec<i64> =
            (0..lengths.len()).map(|task| heads[task] + lengths[task] + tails[task]).collect();
        let longest = *through.iter().max().unwrap();

        let tasks =
            lengths.iter().enumerate().map(|(task, length)| format!("task t{task} duration={length}\n"));
        let script =
            tasks.chain(pairs.iter().map(|(before, after)| format!("prec t{before}.end < t{after}.start\n")));
        let mut solver = Solver::new();
        solver.load(&script.collect::<String>()).unwrap();
        let plan = solver.solve(Goal::Makespan).unwrap().plan.unwrap();
        let slack = solver.slack(&plan, Goal::Makespan).unwrap();
        for (id, task) in solver.problem().tasks() {
            // A plan may have a task later than it needs to be, which uses up as much of the float.
            let used = plan.time(task.span.start) - heads[id.index()].into();
            assert_eq!(
                slack.of(task.span.end),
                Some(Decimal::from(longest - through[id.index()]) - used),
                "seed {seed}"
            );
        }
        let chain = solver.last_chain(&plan).unwrap();
        let lasting: i64 = chain.iter().map(|link| lengths[link.task.unwrap().index()]).sum();
        assert_eq!(lasting, longest, "seed {seed}: {chain:?}");
    }
}

/// The plan with every event as late as its slack allows, or far later where nothing limits it.
fn delayed(solver: &Solver, plan: &Plan, goal: Goal) -> Plan {
    let slack = solver.slack(plan, goal).unwrap();
    let delay =
        |event| slack.of(event).unwrap_or(if plan.has(event) { 100_000_000.into() } else { Decimal::ZERO });
    let times: Vec<Decimal> =
        solver.problem().events().map(|event| plan.time(event) + delay(event)).collect();
    let mut order = plan.order.events().to_vec();
    order.sort_by_key(|event| times[event.index()]);
    let later = Plan::new(Order::new(order).unwrap(), times, plan.relaxed.clone(), plan.cost);
    later.deciding(solver.problem(), plan.choices.clone(), plan.chosen.clone())
}

#[test]
fn using_all_slack_at_once_leaves_a_plan_that_is_no_worse() {
    let families: [&[Feature]; 4] = [
        &[Resources, Windows, Closures],
        &[Setups, Alternatives],
        &[Elastic, Absence, Choices, Resources],
        &[Stocks, Resources, Absence],
    ];
    let mut moved = 0;
    for (features, seed) in
        families.into_iter().flat_map(|features| seeds(80).map(move |seed| (features, seed)))
    {
        let script = Generator::new(seed, features).script(Shape::OneQuery);
        let steps = script.steps.iter().filter(|step| matches!(step, Step::Declare(_) | Step::Add(_)));
        let (text, mut solver) =
            (steps.map(|step| script.units.step(step) + "\n").collect::<String>(), Solver::new());
        solver.load(&text).unwrap();
        let goal = if seed % 2 == 0 { Goal::Makespan } else { Goal::Cost };
        let Some(plan) = solver.solve(goal).unwrap().plan else { continue };
        let later = delayed(&solver, &plan, goal);
        // A limit may now be missed by less.
        let faults: Vec<_> = solver
            .verify(&later)
            .unwrap()
            .into_iter()
            .filter(|fault| !fault.message.starts_with("the cost is given"))
            .collect();
        assert!(faults.is_empty(), "{text}{faults:?}");
        assert!(
            later
                .missed
                .iter()
                .all(|(id, by)| plan.missed.iter().any(|(other, before)| other == id && by <= before)),
            "{text}"
        );
        assert!(goal == Goal::Cost || later.makespan() == plan.makespan(), "{text}");
        moved += usize::from(later.times != plan.times);
    }
    assert_covered("a plan with slack", moved, 80);
}
