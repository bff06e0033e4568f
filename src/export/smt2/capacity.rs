//! Resources. A load rises only where a task starts, so only the stages after starts are checked.

use std::collections::BTreeSet;

use super::script::{Script, all, at_most, not};
use crate::error::Error;
use crate::model::{Decimal, Problem};
use crate::theories::Pool;

/// Fewer bytes than any pair of uses takes.
const BYTES_PER_PAIR: usize = 10;

pub(super) fn encode(script: &mut Script<'_>, problem: &Problem, pool: &Pool<'_>) -> Result<(), Error> {
    let mut uses = pool.uses.clone();
    uses.retain(|usage| usage.amount > Decimal::ZERO);
    if uses.iter().map(|usage| usage.amount).sum::<Decimal>() <= pool.capacity {
        return Ok(());
    }
    script.reserve(uses.len().saturating_pow(2).saturating_mul(BYTES_PER_PAIR))?;
    script.section(&format!("Resource {}, of capacity {}", pool.name, pool.capacity));
    let span = |task| problem.task(task).span;
    let mut can_share = false;
    for (place, first) in uses.iter().enumerate() {
        if first.amount > pool.capacity {
            script.assert(&not(&script.keep(first.constraint)))?;
        }
        // Solvers do far better on these clauses than on the sums that imply them.
        for second in &uses[place + 1..] {
            if first.amount + second.amount <= pool.capacity {
                can_share = true;
                continue;
            }
            let (one, other) = (span(first.task), span(second.task));
            let overlap = [script.before(one.start, other.end), script.before(other.start, one.end)];
            let kept = [first.constraint, second.constraint].map(|id| script.keep(id));
            script.assert(&not(&all(kept.into_iter().chain(overlap))))?;
        }
    }
    if can_share {
        for start in uses.iter().map(|usage| span(usage.task).start).collect::<BTreeSet<_>>() {
            let loads = uses
                .iter()
                .map(|usage| (script.is_active(usage.constraint, span(usage.task), start), usage.amount));
            let fits = at_most(loads, pool.capacity);
            script.assert(&fits)?;
        }
    }
    Ok(())
}
