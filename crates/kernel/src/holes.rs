//! Stretches of time that a task must keep out of. A year of nights costs no variable, and a search
//! among them for each change.

use std::sync::Arc;

use super::{Activity, Domains, Literal, Propagated};

/// While it applies, a task ends by `from` or starts no earlier than `to`.
#[derive(Clone, Copy, Debug)]
pub struct Hole {
    pub from: i64,
    pub to: i64,
    pub applies: Literal,
}

pub struct Holes {
    pub task: Activity,
    /// By their starts, and also by their ends.
    pub holes: Arc<[Hole]>,
}

impl Holes {
    pub fn propagate(&self, domains: &mut Domains) -> Propagated {
        let Activity { start, end, duration, present, .. } = self.task;
        domains.effort += 20;
        if domains.is_false(present) {
            return Ok(());
        }
        let first = self.holes.partition_point(|hole| hole.to <= domains.earliest(start));
        for hole in &self.holes[first..] {
            // Why it cannot end in time.
            let overruns = match domains.earliest(end) > hole.from {
                true => end.at_least(hole.from + 1),
                false if domains.earliest(start) + duration > hole.from => {
                    start.at_least(hole.from - duration + 1)
                }
                false => break,
            };
            self.push(hole, overruns, start.at_least(hole.to), domains)?;
        }
        let last = self.holes.partition_point(|hole| hole.from < domains.latest(end));
        for hole in self.holes[..last].iter().rev() {
            let is_early = match domains.latest(start) < hole.to {
                true => start.at_most(hole.to - 1),
                false if domains.latest(end) - duration < hole.to => end.at_most(hole.to + duration - 1),
                false => break,
            };
            self.push(hole, is_early, end.at_most(hole.from), domains)?;
        }
        Ok(())
    }

    /// The hole, the task's presence and `reason` imply `bound`. Infers the one of them that is open.
    fn push(&self, hole: &Hole, reason: Literal, bound: Literal, domains: &mut Domains) -> Propagated {
        let present = self.task.present;
        match (domains.is_true(present), domains.is_true(hole.applies)) {
            (true, true) => domains.set_because(bound, &[present, hole.applies, reason]),
            (false, true) if domains.is_false(bound) => {
                domains.set_because(!present, &[hole.applies, reason, !bound])
            }
            (true, false) if domains.is_false(bound) => {
                domains.set_because(!hole.applies, &[present, reason, !bound])
            }
            _ => Ok(()),
        }
    }
}
