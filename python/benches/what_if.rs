//! The library's side of benches/package.py. It takes a script's path and then a weight and two events for each round,
//! and prints the seconds that all rounds took and the cost of each.

use std::error::Error;
use std::time::Instant;

use gcdo::{Constraint, Decimal, Goal, Precedence, Solver};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let (path, changes) = arguments.split_first().ok_or("benches/package.py runs this")?;
    let mut solver = Solver::new();
    solver.load(&std::fs::read_to_string(path)?)?;
    solver.solve(Goal::Cost)?;

    let (started, mut costs) = (Instant::now(), Vec::new());
    for [weight, before, after] in changes.as_chunks().0 {
        let event = |name| solver.problem().find_event(name).ok_or("unknown event");
        let change =
            Constraint::soft(weight.parse::<Decimal>()?, Precedence::new(event(before)?, event(after)?));
        solver.push();
        solver.add(change)?;
        costs.push(solver.solve(Goal::Cost)?.cost().ok_or("a round has no plan")?);
        solver.pop(1)?;
    }
    println!("{} {costs:?}", started.elapsed().as_secs_f64());
    Ok(())
}
