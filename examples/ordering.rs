//! The bare ordering search with a sub-solver of your own: in which order to paint five parts.
//!
//! `cargo run --example ordering`

use gcdo::theory::BoundingConstraint;
use gcdo::{ConstraintId, Cost, Error, EventId, Order, OrderingProblem, Precedence};

/// Each part and how dark its paint is.
const PARTS: [(&str, i32); 5] = [("frame", 9), ("door", 2), ("roof", 6), ("trim", 1), ("panel", 4)];

/// A part costs as much rinsing as the darkest paint before it is darker than its own.
fn rinsing(order: &Order) -> (Cost, Vec<BoundingConstraint>) {
    let shade = |part: EventId| PARTS[part.index()].1;
    let (mut total, mut bounds) = (0, Vec::new());
    let mut darkest = order.events()[0];
    for &part in order.events() {
        let rinse = shade(darkest) - shade(part);
        if rinse > 0 {
            total += rinse;
            // The search adds up bounds that share no id, so it counts each part once.
            let id = ConstraintId::new(part.index());
            bounds.push(BoundingConstraint::conflict([Precedence::new(darkest, part)], [id]).costing(rinse));
        } else {
            darkest = part;
        }
    }
    (total.into(), bounds)
}

fn main() -> Result<(), Error> {
    let [frame, door, roof, trim, panel] = [0, 1, 2, 3, 4].map(EventId::new);
    let mut problem = OrderingProblem::new(PARTS.len());
    problem.require([Precedence::new(door, trim)])?;
    problem.require([Precedence::new(frame, panel), Precedence::new(roof, panel)])?;

    let outcome = problem.solve(rinsing)?;
    if let Some(order) = &outcome.order {
        let names: Vec<&str> = order.events().iter().map(|part| PARTS[part.index()].0).collect();
        println!("{} at cost {}: {}", outcome.status, outcome.cost, names.join(", "));
    }
    Ok(())
}
