//! Lags and limits in the model's terms. What a theory says when it refuses a proposal is added so too.

use super::limits::FAR;
use super::modes::push_tightly;
use super::{Atom, Charge, Guard, Lag, Limit, Model};
use crate::model::{ConstraintId, EventId, Precedence};
use crate::search::Context;
use crate::search::compiled::Distance;
use crate::theory::{BoundingConstraint, Requirement};

impl Model {
    /// A guard without its implied switches.
    pub(super) fn decided(&self, guard: &Guard) -> Guard {
        Guard(
            guard.0.iter().filter(|condition| !self.switches[condition.switch].is_implied).copied().collect(),
        )
    }

    pub(super) fn atom(&self, context: &Context<'_, '_>, distance: Distance) -> Atom {
        let locate = |event: EventId| match self.points[event.index()] {
            None => (None, context.compiled.network.window(event).0),
            point => (point, 0),
        };
        let ((since, since_moment), (to, to_moment)) =
            (distance.since.map_or((None, 0), locate), locate(distance.to));
        let shifted = |bound| bound + since_moment - to_moment;
        Atom {
            since,
            to,
            low: distance.low.map_or(-FAR, shifted),
            high: distance.high.map_or(FAR, shifted),
            order: None,
        }
    }

    /// `None` if it cannot hold.
    pub(super) fn ordering(&self, context: &Context<'_, '_>, order: Precedence) -> Option<Atom> {
        let distance = Distance { since: Some(order.before), to: order.after, low: Some(0), high: None };
        let atom = self.atom(context, context.compiled.times.folded(distance));
        let is_backwards = atom.since.zip(atom.to).is_some_and(|(a, b)| a.job == b.job && a.side >= b.side);
        (!is_backwards).then_some(Atom { order: Some(order), ..atom })
    }

    /// The ways in which these precedences do not all hold.
    pub(super) fn escapes(&self, context: &Context<'_, '_>, precedences: &[Precedence]) -> Vec<Atom> {
        precedences.iter().filter_map(|precedence| self.ordering(context, precedence.reversed())).collect()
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
        limit.jobs = limit.atoms().flat_map(Atom::points).map(|point| point.job).chain(owners).collect();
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

    fn forbid(&mut self, context: &Context<'_, '_>, constraints: &[ConstraintId], atoms: Vec<Atom>) {
        if let Some(guard) = context.compiled.switches.guard(context.query, constraints) {
            self.add_limit(Limit::any_of(self.decided(&guard), atoms, Charge::Forbidden));
        }
    }

    pub(in crate::search::local) fn require(&mut self, context: &Context<'_, '_>, requirement: &Requirement) {
        let mut atoms = self.escapes(context, requirement.precedences());
        // At a tie the order is open, and only the gap is sure to do.
        atoms
            .iter_mut()
            .for_each(|atom| *atom = Atom { low: atom.low + 1, high: atom.high - 1, order: None, ..*atom });
        atoms.push(self.atom(context, Distance::of(requirement.gap(), &context.scale)));
        self.forbid(context, requirement.constraints(), atoms);
    }

    pub(in crate::search::local) fn learn(&mut self, context: &Context<'_, '_>, bound: &BoundingConstraint) {
        self.forbid(context, bound.constraints(), self.escapes(context, bound.precedences()));
    }
}
