//! What limits times, as windows, prices, lags, limits and horizons.

use super::compile::Compiler;
use super::modes::{Effect, push_tightly};
use super::{Atom, Charge, Condition, END, Guard, Horizon, Lag, Limit, Point, Price, START};
use crate::model::{ConstraintId, Decimal, Gap, Part, Span};
use crate::search;
use crate::theory::Posted;

impl Compiler<'_> {
    /// A gap between the events of a job is on that job, also where they are another's too.
    fn atom(&self, gap: &Gap) -> Atom {
        let atom = self.model.atom(self.query, &self.scale, gap);
        match gap.since.and_then(|start| self.tied.get(&Span { start, end: gap.to })) {
            Some(&job) if atom.points().count() == 2 => {
                Atom { since: Some(Point { job, side: START }), to: Some(Point { job, side: END }), ..atom }
            }
            _ => atom,
        }
    }

    /// What breaking a constraint or piece that only limits times comes to.
    fn charge(&self, id: ConstraintId) -> Charge {
        let whole = self.query.problem.whole(id);
        let weight =
            self.query.weight(whole).filter(|_| self.model.names.switchboard.switch(whole).is_none());
        weight.map_or(Charge::Forbidden, |weight| Charge::Weight(whole, self.scale.units(weight)))
    }

    pub fn add_times(&mut self, posted: &Posted) -> Option<()> {
        for (id, range) in &posted.disjunctions {
            self.poll()?;
            let Some(guard) = self.model.guard(self.query, &[*id]) else { continue };
            let atoms: Vec<Atom> = posted.gaps[range.clone()].iter().map(|gap| self.atom(gap)).collect();
            atoms.iter().flat_map(Atom::points).for_each(|point| self.note_bearer(point.job, &guard));
            self.add_limit(guard, atoms, self.charge(*id));
        }
        for bound in &posted.bounds {
            self.poll()?;
            let Some(guard) = self.model.guard(self.query, bound.constraints()) else { continue };
            let charge = if let &[id] = bound.constraints() { self.charge(id) } else { Charge::Forbidden };
            let is_of_job = |span| self.known_job(span).is_some();
            if !matches!(bound.precedences(), [only] if is_of_job(Span { start: only.after, end: only.before }))
            {
                self.add_limit(
                    guard,
                    self.model.escapes(self.query, &self.scale, bound.precedences()),
                    charge,
                );
            }
        }
        posted.horizons.iter().for_each(|&(id, limit)| self.add_horizon(id, limit, self.charge(id)));
        Some(())
    }

    fn add_horizon(&mut self, id: ConstraintId, limit: Decimal, charge: Charge) {
        let (guard, limit) = (self.model.guard(self.query, &[id]), self.scale.ticks(limit));
        self.model.horizons.extend(guard.map(|guard| Horizon { guard, limit, charge }));
    }

    /// Elastic limits, picks, and the relaxations that are ruled out.
    pub fn add_rest_of_query(&mut self) -> Option<()> {
        let query = self.query;
        for elastic in &query.elastics {
            self.poll()?;
            let charge = Charge::Slope(self.scale.slope(elastic.rate));
            match (elastic.limit, self.model.guard(query, &[elastic.piece])) {
                (search::Limit::Horizon(limit), _) => self.add_horizon(elastic.piece, limit, charge),
                (search::Limit::Gap(gap), Some(guard)) => {
                    self.add_limit(guard, vec![self.atom(&gap)], charge)
                }
                _ => {}
            }
        }
        for (id, part) in query.problem.parts().filter(|_| query.problem.choices().len() > 0) {
            if let (Part::Pick(picks), Some(mut guard)) = (part, self.model.guard(query, &[id])) {
                guard
                    .0
                    .extend(picks.iter().map(|pick| Condition { taken: !pick.taken, ..Condition::of(pick) }));
                self.add_limit(guard, Vec::new(), Charge::Forbidden);
            }
        }
        for set in &query.blocked {
            let relaxes = |&id: &ConstraintId| {
                let switch = self.model.names.switchboard.switch(id)?;
                Some(Condition { switch, value: self.model.switches[switch].relaxed?, taken: true })
            };
            if let Some(conditions) = set.iter().map(relaxes).collect() {
                self.add_limit(Guard(conditions), Vec::new(), Charge::Forbidden);
            }
        }
        Some(())
    }

    pub fn add_limit(&mut self, mut guard: Guard, atoms: Vec<Atom>, charge: Charge) {
        for point in atoms.iter().flat_map(Atom::points) {
            guard.0.retain(|condition| !self.presences[point.job].0.contains(condition));
        }
        match (if let [only] = &atoms[..] { only.on_one_job() } else { None }, charge) {
            (Some((job, measure, low, high)), Charge::Forbidden) => {
                self.add_guarded_effect(job, guard, Effect::Within(measure, low, high));
            }
            (Some((job, measure, low, high)), _) if guard.is_empty() => {
                push_tightly(&mut self.model.jobs[job].prices, Price { measure, low, high, charge });
            }
            _ => self.limits.push((guard, atoms, charge)),
        }
    }

    pub fn link(&mut self) -> Option<()> {
        for (guard, atoms, charge) in std::mem::take(&mut self.limits) {
            self.poll()?;
            let is_shared = guard.0.iter().all(|each| self.model.switches[each.switch].owner.is_none());
            match atoms[..] {
                [Atom { since: Some(since), to: Some(to), low, high, .. }]
                    if since.job != to.job && charge == Charge::Forbidden && is_shared =>
                {
                    for (from, to, least) in [(since, to, low), (to, since, -high)] {
                        if least > -self.model.last_tick {
                            self.model.add_lag(Lag { from, to, least, guard: guard.clone() });
                        }
                    }
                }
                _ => self.model.add_limit(Limit { guard, atoms, charge, jobs: Vec::new() }),
            }
        }
        Some(())
    }
}
