//! Lags and limits in the model's terms. What a theory says when it refuses a proposal is added so too.

use super::limits::FAR;
use super::modes::push_tightly;
use super::{Atom, Charge, Guard, Lag, Limit, Model};
use crate::model::{ConstraintId, EventId, Gap, Precedence};
use crate::search::{Query, Scale};
use crate::theory::{BoundingConstraint, Requirement};

impl Model {
    /// The conditions under which all these constraints or pieces are in force; `None` if they never are.
    pub(super) fn guard(&self, query: &Query<'_>, constraints: &[ConstraintId]) -> Option<Guard> {
        let mut guard = Guard::default();
        constraints
            .iter()
            .try_for_each(|&id| self.names.switchboard.add_conditions(query, id, &mut guard))?;
        guard.0.sort_unstable();
        guard.0.dedup();
        Some(guard)
    }

    pub(super) fn atom(&self, query: &Query<'_>, scale: &Scale, gap: &Gap) -> Atom {
        let locate = |event: EventId| match self.names.points[event.index()] {
            None => (None, query.problem.moment_time(event).map_or(0, |time| scale.ticks(time))),
            point => (point, 0),
        };
        let ((since, since_moment), (to, to_moment)) = (gap.since.map_or((None, 0), locate), locate(gap.to));
        let shifted = |bound| scale.ticks(bound) + since_moment - to_moment;
        Atom {
            since,
            to,
            low: gap.low.map_or(-FAR, shifted),
            high: gap.high.map_or(FAR, shifted),
            order: None,
        }
    }

    /// The ways in which these precedences do not all hold.
    pub(super) fn escapes(&self, query: &Query<'_>, scale: &Scale, precedences: &[Precedence]) -> Vec<Atom> {
        let escape = |precedence: &Precedence| {
            let order = precedence.reversed();
            let atom = self.atom(query, scale, &Gap::between(order.before, order.after).at_least(0));
            let is_backwards =
                atom.since.zip(atom.to).is_some_and(|(a, b)| a.job == b.job && a.side >= b.side);
            (!is_backwards).then_some(Atom { order: Some(order), ..atom })
        };
        precedences.iter().filter_map(escape).collect()
    }

    pub(super) fn add_lag(&mut self, lag: Lag) {
        push_tightly(&mut self.jobs[lag.from.job].lags_out, self.lags.len());
        push_tightly(&mut self.jobs[lag.to.job].lags_in, self.lags.len());
        for condition in &lag.guard.0 {
            self.switches[condition.switch].jobs.extend([lag.from.job, lag.to.job]);
        }
        self.lags.push(lag);
    }

    pub(super) fn add_limit(&mut self, mut limit: Limit) {
        let owners = limit.guard.0.iter().filter_map(|condition| self.switches[condition.switch].owner);
        limit.jobs = limit.atoms.iter().flat_map(Atom::points).map(|point| point.job).chain(owners).collect();
        limit.jobs.sort_unstable();
        limit.jobs.dedup();
        let index = self.limits.len();
        limit.jobs.iter().for_each(|&job| self.jobs[job].limits.push(index));
        for condition in &limit.guard.0 {
            let guarded = &mut self.switches[condition.switch].limits;
            guarded.extend((guarded.last() != Some(&index)).then_some(index));
        }
        self.limits.push(limit);
    }

    fn forbid(&mut self, query: &Query<'_>, constraints: &[ConstraintId], atoms: Vec<Atom>) {
        if let Some(guard) = self.guard(query, constraints) {
            self.add_limit(Limit { guard, atoms, charge: Charge::Forbidden, jobs: Vec::new() });
        }
    }

    pub(in crate::search) fn require(&mut self, query: &Query<'_>, scale: &Scale, requirement: &Requirement) {
        let mut atoms = self.escapes(query, scale, requirement.precedences());
        // At a tie the order is open, and only the gap is sure to do.
        atoms.iter_mut().for_each(|atom| (atom.low, atom.order) = (atom.low + 1, None));
        atoms.push(self.atom(query, scale, requirement.gap()));
        self.forbid(query, requirement.constraints(), atoms);
    }

    pub(in crate::search) fn learn(&mut self, query: &Query<'_>, scale: &Scale, bound: &BoundingConstraint) {
        self.forbid(query, bound.constraints(), self.escapes(query, scale, bound.precedences()));
    }
}
