//! Theories that watch partial orders.

use super::Context;
use super::worker::Worker;
use crate::error::Error;
use crate::model::{ConstraintId, Precedence};
use crate::theory::PartialOrder;

impl Worker {
    /// Lets the theories that asked for it object to the partial order. True if one said something new.
    pub(super) fn consult_theories(&mut self, context: &mut Context<'_, '_>) -> Result<bool, Error> {
        let mut objected = false;
        for theory in (0..context.facts.len()).filter(|&theory| context.facts[theory].watches_partial_orders)
        {
            let (encoding, domains) = (&self.encoding, &self.encoding.cdcl.kernel.domains);
            let implies = |precedence: Precedence| {
                let ends =
                    [precedence.before, precedence.after].map(|event| encoding.points.get(event.index()));
                let [Some(&before), Some(&after)] = ends else { return false };
                encoding.cdcl.kernel.moves_bounds && domains.latest(before) < domains.earliest(after)
                    || encoding.known_precedence(precedence).is_some_and(|literal| domains.is_true(literal))
            };
            let keeps =
                |id: ConstraintId| encoding.kept.get(id.index()).is_some_and(|&kept| domains.is_true(kept));
            let partial = PartialOrder { problem: context.query.problem, implies: &implies, keeps: &keeps };
            for bound in context.panel.propagate(theory, context.query, &partial)? {
                if self.encoding.objections.insert(bound.clone()) {
                    objected = true;
                    self.learn_bounds(context, &[bound]);
                }
            }
        }
        Ok(objected)
    }
}
