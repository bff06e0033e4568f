//! Getting good cores out of the solver: many at once, or one made small.

use gcdo_kernel::Cdcl;
use gcdo_kernel::Literal;

use super::Context;
use super::worker::{Halt, Worker};
use crate::error::Error;

const SHRINK_TRIES: usize = 30;
const SHRINK_CONFLICTS: u64 = 10;

/// From a propagated root: the cores that propagation alone finds in one pass over the assumptions.
/// Starting again for each would take quadratic time where a problem has many independent parts.
pub fn sweep(assumptions: &[Literal], cdcl: &mut Cdcl, stop: &dyn Fn() -> bool) -> Vec<Vec<Literal>> {
    let mut cores = Vec::new();
    for &assumption in assumptions.iter().take_while(|_| !stop()) {
        if cdcl.kernel.domains.is_false(assumption) {
            let mut core = cdcl.analysis.decisions_behind(&cdcl.kernel, vec![!assumption]);
            core.push(assumption);
            cores.push(core);
            continue;
        }
        cdcl.kernel.decide(assumption);
        if let Err(failure) = cdcl.kernel.propagate() {
            let mut reasons = Vec::new();
            cdcl.kernel.explain_failure(failure, &mut reasons);
            cores.push(cdcl.analysis.decisions_behind(&cdcl.kernel, reasons));
            cdcl.backtrack(cdcl.level() - 1);
        }
    }
    cores
}

/// Drops the members without which a short search still fails.
pub fn shrink(
    mut core: Vec<Literal>,
    worker: &mut Worker,
    context: &mut Context<'_, '_>,
) -> Result<Vec<Literal>, Error> {
    let mut tried: Vec<Literal> = Vec::new();
    while core.len() > 1 && tried.len() < SHRINK_TRIES && worker.encoding.cdcl.restart() {
        let Some(&member) = core.iter().rev().find(|member| !tried.contains(member)) else { break };
        tried.push(member);
        let rest: Vec<Literal> = core.iter().copied().filter(|&other| other != member).collect();
        if let Halt::Core(smaller) = worker.probe(context, &rest, SHRINK_CONFLICTS)? {
            core.retain(|literal| smaller.contains(literal));
        }
    }
    Ok(core)
}
