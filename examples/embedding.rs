//! The typed API: two downlinks that share a link and an antenna.
//!
//! `cargo run --example embedding`

use std::time::Duration;

use gcdo::theories::{Flow, Link, Resource, Route, Use};
use gcdo::{
    Constraint, ConstraintId, Error, Explanation, Gap, Goal, Part, Progress, Solver, TaskDuration, Why,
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
    Ok(())
}
