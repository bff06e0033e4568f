//! Bounds from assuming that a variable is little above its least value, and refuting that.

use gcdo_kernel::{Literal, Point};

use super::Context;
use super::worker::{Halt, Worker};
use crate::error::Error;

/// The step doubles while probes are refuted, and halves when one is too hard.
pub struct Probes {
    point: Point,
    /// The latest probe.
    assumption: Literal,
    step: i64,
}

impl Probes {
    pub fn new(point: Point) -> Self {
        Self { point, assumption: Literal::TRUE, step: 1 }
    }

    pub fn point(&self) -> Point {
        self.point
    }

    /// One probe from a propagated root, or more of the last one, for at most `budget` conflicts.
    pub fn run(
        &mut self,
        worker: &mut Worker,
        context: &mut Context<'_, '_>,
        budget: u64,
        is_resumed: bool,
    ) -> Result<Halt, Error> {
        if !is_resumed {
            let domains = &worker.encoding.cdcl.kernel.domains;
            let (least, most) = (domains.earliest(self.point), domains.latest(self.point));
            self.step = self.step.min((most - least) / 3).max(1);
            self.assumption = self.point.at_most(least + self.step - 1);
        }
        let assumption = self.assumption;
        let halt = worker.search(context, &[assumption], budget)?;
        if let Halt::Core(_) = halt {
            worker.conflicts += 1;
            worker.encoding.cdcl.add_clause(vec![!assumption], 0);
            self.step *= 2;
        }
        Ok(halt)
    }

    /// After a turn that raised nothing.
    pub fn narrow(&mut self) {
        self.step /= 2;
    }
}
