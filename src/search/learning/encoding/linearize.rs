//! From a full assignment to a schedule and a total order.

use gcdo_kernel::{Literal, Var};

use super::Encoding;
use crate::model::{Order, Problem};
use crate::search::ties;

impl Encoding {
    /// The earliest time of a variable under the active edges.
    pub fn earliest(&self, var: Var) -> i64 {
        let kernel = &self.cdcl.kernel;
        let Some(matrix) = kernel.all_pairs.as_ref().filter(|_| !kernel.moves_bounds && var != Var::ZERO)
        else {
            return kernel.domains.lower(var);
        };
        let through = |from: usize| {
            Some(kernel.domains.lower(Var::numbered(from)) + matrix.length(from, var.number())?)
        };
        (1..=self.time_vars).filter_map(through).max().unwrap_or(0)
    }

    /// By event.
    pub fn earliest_times(&self) -> Vec<i64> {
        self.points.iter().map(|point| self.earliest(point.var) + point.offset).collect()
    }

    /// Sorts the events by time. Ties obey the true precedences; if those form a cycle, the result is a
    /// clause against it.
    pub fn linearize(&self, problem: &Problem, times: &[i64]) -> Result<Order, Vec<Literal>> {
        let holding = self.enforced.iter().filter(|(_, literal)| self.cdcl.kernel.domains.is_true(*literal));
        ties::linearize(problem, times, holding.map(|&(precedence, literal)| (precedence, !literal)))
    }
}
