//! What limits times, as windows, prices, lags, limits and horizons.

use gcdo_algorithms::grouping::distinct;
use rustc_hash::FxHashSet;

use super::compile::Builder;
use super::modes::{Effect, push_tightly};
use super::{Atom, Charge, Condition, END, Guard, Horizon, Lag, Limit, Point, Price, START};
use crate::model::{Part, Span};
use crate::search::Context;
use crate::search::compiled::{Distance, Subject};

impl Builder<'_, '_, '_> {
    /// A distance between the events of a job is on that job, also where they are another's too.
    fn atom(&self, distance: Distance) -> Atom {
        let atom = self.model.atom(self.context, distance);
        match distance.span().and_then(|span| self.tied.get(&span)) {
            Some(&job) if atom.points().count() == 2 => {
                Atom { since: Some(Point { job, side: START }), to: Some(Point { job, side: END }), ..atom }
            }
            _ => atom,
        }
    }

    /// A constraint that only limits times needs no decision, unless it is on one job, whose modes it then makes.
    fn imply_switches(&mut self) {
        let Context { query, compiled, .. } = *self.context;
        let blocked = FxHashSet::from_iter(query.blocked.iter().flatten());
        let priced =
            FxHashSet::from_iter(compiled.switches.clauses.iter().filter_map(|clause| clause.priced));
        for (index, switch) in compiled.switches.all.iter().enumerate() {
            let Subject::Constraint(id) = switch.subject else { continue };
            let parts = || query.problem.constraint(id).bodies().flatten();
            let is_simple = |part: &Part| {
                matches!(part, Part::Time(gaps) if gaps.len() == 1)
                    || matches!(part, Part::Order(all) if all.len() == 1)
            };
            let jobs = || {
                distinct(
                    parts()
                        .flat_map(|part| query.problem.events_of(part))
                        .map(|event| self.model.points[event.index()].map(|at| at.job)),
                )
            };
            let is_single = parts().count() == 1
                && parts().all(|part| matches!(part, Part::Time(_) | Part::Order(_) | Part::Horizon(_)));
            let is_compound = !is_single && parts().all(is_simple) && jobs().len() > 1;
            if (is_single || is_compound || priced.contains(&id)) && !blocked.contains(&id) {
                let own = &mut self.model.switches[index];
                (own.is_implied, own.relaxed, own.costs) = (true, None, vec![0; own.costs.len()]);
                if is_compound {
                    let (bodies, charge) = (vec![Vec::new(); switch.alternatives()], self.charge(index));
                    self.compounds.insert(
                        index,
                        Limit { bodies, decides: Some(id), ..Limit::any_of(Guard::default(), [], charge) },
                    );
                }
            }
        }
    }

    /// What breaking the constraint of an implied switch comes to.
    fn charge(&self, switch: usize) -> Charge {
        let own = &self.context.compiled.switches.all[switch];
        match (own.subject, own.relaxed) {
            (Subject::Constraint(id), Some(relaxed)) => Charge::Weight(id, own.costs[relaxed]),
            _ => Charge::Forbidden,
        }
    }

    fn implied(&self, guard: &Guard) -> Option<Condition> {
        guard.0.iter().find(|condition| self.model.switches[condition.switch].is_implied).copied()
    }

    /// Under a guard, one of the atoms holds. `is_own` says that one constraint alone asks for that.
    fn add_any(&mut self, guard: &Guard, atoms: Vec<Atom>, is_own: bool) -> Option<()> {
        let (implied, guard) = (self.implied(guard).filter(|_| is_own), self.model.decided(guard));
        if let Some((own, compound)) =
            implied.and_then(|own| Some((own, self.compounds.get_mut(&own.switch)?)))
        {
            let never = Atom { since: None, to: None, low: 1, high: 1, order: None };
            compound
                .bodies
                .get_mut(own.value)
                .into_iter()
                .for_each(|body| body.push(atoms.first().copied().unwrap_or(never)));
            compound.guard = guard;
        } else {
            atoms.iter().flat_map(Atom::points).for_each(|point| self.note_bearer(point.job, &guard));
            self.add_limit(Limit::any_of(
                guard,
                atoms,
                implied.map_or(Charge::Forbidden, |own| self.charge(own.switch)),
            ));
        }
        self.poll()
    }

    pub fn add_times(&mut self) -> Option<()> {
        let (context, times) = (self.context, &self.context.compiled.times);
        self.imply_switches();
        for &distance in
            times.firm.iter().filter(|distance| context.query.problem.moment_time(distance.to).is_none())
        {
            self.add_any(Guard::ALWAYS, vec![self.atom(distance)], false)?;
        }
        for &order in &times.precedences {
            if self.known_job(Span { start: order.before, end: order.after }).is_none() {
                self.add_any(Guard::ALWAYS, Vec::from_iter(self.model.ordering(context, order)), false)?;
            }
        }
        for each in &times.disjunctions {
            self.add_any(
                &each.guard,
                each.any_of.iter().map(|&distance| self.atom(distance)).collect(),
                true,
            )?;
        }
        for (guard, bound) in &times.bounds {
            if !matches!(bound.precedences(), [only] if self.known_job(Span { start: only.after, end: only.before }).is_some())
            {
                self.add_any(
                    guard,
                    self.model.escapes(context, bound.precedences()),
                    bound.constraints().len() == 1,
                )?;
            }
        }
        std::mem::take(&mut self.compounds).into_values().for_each(|compound| self.add_limit(compound));
        for each in &times.elastics {
            self.add_limit(Limit::any_of(
                each.guard.clone(),
                [self.atom(each.distance)],
                Charge::Slope(each.slope),
            ));
        }
        for each in &times.horizons {
            let breaking = self.implied(&each.guard).map_or(Charge::Forbidden, |own| self.charge(own.switch));
            let (guard, charge) =
                (self.model.decided(&each.guard), each.slope.map_or(breaking, Charge::Slope));
            self.model.horizons.push(Horizon { guard, limit: each.limit, charge });
        }
        for clause in context.compiled.switches.clauses.iter().filter(|clause| clause.priced.is_none()) {
            let failing = clause.any_of.iter().map(|each| Condition { taken: !each.taken, ..*each });
            let guard = Guard(distinct(clause.guard.0.iter().copied().chain(failing)));
            self.add_limit(Limit::any_of(guard, [], Charge::Forbidden));
        }
        Some(())
    }

    pub fn add_limit(&mut self, mut limit: Limit) {
        let jobs = limit.bodies.iter().flatten().flat_map(Atom::points).map(|point| point.job);
        jobs.for_each(|job| limit.guard.0.retain(|condition| !self.presences[job].0.contains(condition)));
        match (limit.only_atom().and_then(Atom::on_one_job), limit.charge) {
            (Some((job, measure, low, high)), Charge::Forbidden) => {
                self.add_effect(job, &limit.guard, Effect::Within(measure, low, high))
            }
            (Some((job, measure, low, high)), charge) if limit.guard.is_empty() => {
                push_tightly(&mut self.model.jobs[job].prices, Price { measure, low, high, charge });
            }
            _ => self.limits.push(limit),
        }
    }

    pub fn link(&mut self) -> Option<()> {
        for limit in std::mem::take(&mut self.limits) {
            self.poll()?;
            let is_shared = limit.guard.0.iter().all(|each| self.model.switches[each.switch].owner.is_none());
            match limit.only_atom() {
                Some(&Atom { since: Some(since), to: Some(to), low, high, .. })
                    if since.job != to.job && limit.charge == Charge::Forbidden && is_shared =>
                {
                    for (from, to, least) in [(since, to, low), (to, since, -high)] {
                        if least > -self.model.last_tick {
                            self.model.add_lag(Lag { from, to, least, guard: limit.guard.clone() });
                        }
                    }
                }
                _ => self.model.add_limit(limit),
            }
        }
        Some(())
    }
}
