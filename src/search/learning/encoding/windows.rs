//! Where a task lies if it is present. The times of an absent one are free, so its variables' bounds say little.

use gcdo_kernel::{Activity, Domains, Literal, Point, Var};
use rustc_hash::FxHashMap;

/// The bounds that literals imply.
#[derive(Default)]
pub(super) struct Windows {
    /// By condition and variable: the least value.
    bounds: FxHashMap<(Literal, Var), i64>,
    /// For a conjunction: its members.
    members: FxHashMap<Literal, Vec<Literal>>,
}

impl Windows {
    pub fn note(&mut self, condition: Literal, Literal { var, bound }: Literal) {
        let known = self.bounds.entry((condition, var)).or_insert(bound);
        *known = bound.max(*known);
    }

    pub fn note_conjunction(&mut self, all: Literal, members: Vec<Literal>) {
        self.members.insert(all, members);
    }

    /// At the root: the earliest start and the latest end.
    pub fn of(&self, task: &Activity, domains: &Domains) -> (i64, i64) {
        let earliest =
            |point: Point| self.least(task.present, point.var).max(domains.lower(point.var)) + point.offset;
        (earliest(task.start), -earliest(-task.end))
    }

    fn least(&self, condition: Literal, var: Var) -> i64 {
        let own = self.bounds.get(&(condition, var)).copied().unwrap_or(i64::MIN);
        let members = self.members.get(&condition).into_iter().flatten();
        members.map(|&member| self.least(member, var)).fold(own, i64::max)
    }
}
