//! Seeded temporal network configuration problems, as `.gco` text.
//!
//! With the paper's ranges most flows have no route even on an empty network, which its costs near 0
//! contradict. Such a flow is drawn again, so these problems are like the paper's, not the same.
//!
//! ```
//! use gcdo::generate::{self, Interval, Parameters};
//!
//! let mut parameters = Parameters::default();
//! (parameters.flows, parameters.seed) = (3, 7);
//! parameters.duration = Interval::new(10, 20)?;
//! let mut solver = gcdo::Solver::new();
//! solver.load(&generate::problem(&parameters)?)?;
//! assert_eq!(solver.problem().tasks().count(), 3);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod interval;
mod mesh;
mod parameters;
#[cfg(test)]
mod tests;

use fastrand::Rng;

pub use self::interval::Interval;
use self::mesh::{Connection, Mesh};
pub use self::parameters::Parameters;
use crate::error::Error;
use crate::model::Decimal;

/// There is one hard flow, and one temporal constraint, to this many flows.
const FIFTH: u32 = 5;
const NO_ROUTES: &str = "next to no flow in these ranges has a route: \
                         lower --throughput, raise --delay or --loss, or give the mesh better links";

/// What `gcdo generate` prints, or why the parameters allow no problem. Its hard constraints may conflict, as the
/// paper's may.
pub fn problem(parameters: &Parameters) -> Result<String, Error> {
    parameters.vet().map_err(Error::Invalid)?;
    let &Parameters { flows, horizon, duration, gap, seed, .. } = parameters;
    let random = &mut Rng::with_seed(seed);
    let mesh = Mesh::draw(parameters, random);
    let mut lines = vec![parameters.to_string()];
    lines.extend(mesh.links().map(Connection::as_link));
    lines.push(format!("horizon {horizon}s"));
    let duration = Interval { high: duration.high.min(horizon), ..duration };
    for index in 0..flows {
        let flow = mesh.draw_flow(parameters, random).ok_or_else(|| Error::Invalid(NO_ROUTES.to_owned()))?;
        let (task, weight) = (format!("t{index}"), if index % FIFTH == 0 { "" } else { "soft 1 " });
        lines.push(format!("task {task} duration=[{}s, inf]", duration.draw(Decimal::ONE, random)));
        lines.push(format!("f{index}: {weight}{}", flow.as_flow(&task)));
    }
    for index in 0..flows / FIFTH {
        let (first, second) = two_different(flows, random);
        let mut event = |task| format!("t{task}.{}", if random.bool() { "start" } else { "end" });
        let (since, to) = (event(first), event(second));
        lines.push(format!("gap{index}: time {to} - {since} in [0, {}s]", gap.draw(Decimal::ONE, random)));
    }
    lines.push("minimize\n".to_owned());
    Ok(lines.join("\n"))
}

/// Two different numbers below `count`. Draws are 32 bits wide, so that they agree on all platforms.
fn two_different(count: u32, random: &mut Rng) -> (u32, u32) {
    let first = random.u32(..count);
    (first, (first + random.u32(1..count)) % count)
}
