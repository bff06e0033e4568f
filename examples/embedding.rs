//! The typed API: two downlinks that share a link and an antenna.
//!
//! `cargo run --example embedding`

use std::time::Duration;

use gcdo::theories::{Flow, Link, Resource, Route, Use};
use gcdo::{
    Constraint, ConstraintId, Error, Explanation, Gap, Goal, Part, Pick, Progress, Rate, Solver,
    TaskDuration, Why,
};

fn names(solver: &Solver, constraints: &[ConstraintId]) -> String {
    let names: Vec<&str> = constraints.iter().map(|&id| solver.problem().constraint(id).name()).collect();
    names.join(", ")
}

fn main() -> Result<(), Error> {
    let mut solver = Solver::new();
    solver.declare(Link::new("probe", "relay", 500))?;
    solver.declare(Link::new("relay", "ground", 800).delay(2))?;
    solver.declare(Resource::new("antenna", 2))?;

    let mut downlink = |name: &str, seconds: i32, weight: i32| {
        let task = solver.add_task(&format!("{name}_pass"), TaskDuration::exactly(seconds))?;
        let flow = Flow::new("probe", "ground", task, 300).max_delay(5);
        solver.add(Constraint::soft(weight, flow).and(Use::new("antenna", task, 1)).labelled(name))
    };
    downlink("images", 40, 5)?;
    let logs = downlink("logs", 30, 2)?;
    solver.add(Constraint::soft(3, Part::Horizon(60.into())).labelled("sunset"))?;

    solver.options_mut().timeout = Some(Duration::from_secs(10));
    let outcome = solver.solve(Goal::Makespan)?;
    if let Some(plan) = &outcome.plan {
        println!("{}: cost {}, done at {}", outcome.status, plan.cost, plan.makespan());
        println!("relaxed: {}", names(&solver, &plan.relaxed));
        for route in Route::all(plan) {
            println!("route of {}: {}", names(&solver, &[route.flow]), route.path.join(" -> "));
        }
    }

    if let Why::Kept { plan, .. } = solver.why(logs)? {
        println!("keeping logs costs {}: {}", plan.cost, names(&solver, &plan.relaxed));
    }
    for relaxation in solver.alternatives(3)?.relaxations {
        println!("alternative at {}: {}", relaxation.cost, names(&solver, &relaxation.relaxed));
    }

    solver.push();
    let end = solver.problem().find_event("images_pass.end").expect("the task declared it");
    solver.add(Constraint::hard(Gap::at(end).at_most(35)).labelled("hurry"))?;
    if let Explanation::Conflict(conflict) = solver.explain()? {
        println!("conflict: {}", names(&solver, &conflict.members));
    }
    solver.pop(1)?;

    // Any thread may cancel. Here the callback does, once a plan is good enough.
    let canceller = solver.canceller();
    solver.on_progress(move |_problem, progress| {
        if let Progress::Plan(plan) = progress
            && plan.cost <= 3.into()
        {
            println!("good enough: cost {}", plan.cost);
            canceller.cancel();
        }
    });
    solver.solve(Goal::Cost)?;
    solver.canceller().reset();
    choose()
}

fn choose() -> Result<(), Error> {
    const HOUR: i32 = 3600;
    let mut solver = Solver::new();
    solver.declare(Resource::new("saw", 1).since(8 * HOUR).until(12 * HOUR))?;
    solver.declare(Resource::new("laser", 1).since(10 * HOUR))?;
    let cut = solver.add_task("cut", TaskDuration::exactly(3 * HOUR))?;
    let tool = solver.add(Constraint::hard(Use::new("saw", cut, 1)).or(Use::new("laser", cut, 1)))?;

    let delivery = solver.add_choice("delivery", ["van", "post"])?;
    let due = Gap::at(solver.problem().task(cut).span.end).at_most(10 * HOUR);
    let late = solver.add(Constraint::elastic(Rate::per_hour(20), due).when(Pick::is(delivery, 1)))?;
    solver.add(Constraint::soft(30, Pick::is_not(delivery, 0)))?;

    let sample = solver.add_optional_task("sample", TaskDuration::exactly(5 * HOUR))?;
    solver.add(Constraint::soft(5, Part::Task(sample)).and(Use::new("saw", sample, 1)))?;

    let plan = solver.solve(Goal::Cost)?.plan.expect("the hard constraints have a plan");
    let option = &solver.problem().choice(delivery).options[plan.option(delivery)];
    let (machine, miss) = (plan.alternative(tool), plan.miss(late));
    println!("cost {}: tool {machine:?}, by {option}, {miss} s late", plan.cost);
    println!("sample: {}", plan.has(solver.problem().task(sample).span.start));
    Ok(())
}
