//! What limits times, in ticks. An event at a fixed time gives way to that time.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::network::rigid_groups;
use super::{Guard, Scale, Switches};
use crate::model::{ConstraintId, EventId, Gap, Precedence, Role, Span};
use crate::search::{Limit, Query};
use crate::theory::{BoundingConstraint, Posted};

/// `low <= time(to) - time(since) <= high`, where no `since` is time 0.
#[derive(Clone, Copy, Debug)]
pub struct Distance {
    pub since: Option<EventId>,
    pub to: EventId,
    pub low: Option<i64>,
    pub high: Option<i64>,
}

/// `time(to) >= time(from) + least`, where `None` is time 0.
#[derive(Clone, Copy, Debug)]
pub struct Lag {
    pub from: Option<EventId>,
    pub to: Option<EventId>,
    pub least: i64,
}

impl Distance {
    pub fn of(gap: &Gap, scale: &Scale) -> Self {
        let [low, high] = [gap.low, gap.high].map(|side| side.map(|time| scale.ticks(time)));
        Self { since: gap.since, to: gap.to, low, high }
    }

    pub fn lags(self) -> impl Iterator<Item = Lag> {
        let (since, to) = (self.since, Some(self.to));
        let forward = self.low.map(|low| Lag { from: since, to, least: low });
        forward.into_iter().chain(self.high.map(|high| Lag { from: to, to: since, least: -high }))
    }

    pub fn span(&self) -> Option<Span> {
        Some(Span { start: self.since?, end: self.to })
    }
}

impl Lag {
    pub fn of(Precedence { before, after }: Precedence) -> Self {
        Self { from: Some(before), to: Some(after), least: 0 }
    }
}

/// While the guard holds, so does one of the distances.
pub struct Disjunction {
    pub owner: ConstraintId,
    pub guard: Guard,
    pub any_of: SmallVec<[Distance; 1]>,
}

/// While the guard holds, each tick by which the distance is missed costs `slope` units.
pub struct Elastic {
    pub guard: Guard,
    pub distance: Distance,
    pub slope: i64,
}

/// A limit on the makespan. With a slope, it may be missed at that price.
pub struct Horizon {
    pub guard: Guard,
    pub limit: i64,
    pub slope: Option<i64>,
}

#[derive(Default)]
pub struct Times {
    /// These two hold in every plan. An absent task keeps its length too, which limits nothing else.
    pub firm: Vec<Distance>,
    pub precedences: Vec<Precedence>,
    pub disjunctions: Vec<Disjunction>,
    /// The other bounding constraints, each with the guard of all that it rests on.
    pub bounds: Vec<(Guard, BoundingConstraint)>,
    pub elastics: Vec<Elastic>,
    /// The least of the horizons that always apply and cannot be missed.
    pub deadline: Option<i64>,
    pub horizons: Vec<Horizon>,
    /// By event: its time, if it has the same in every plan.
    fixed: Vec<Option<i64>>,
    /// The tasks with a fixed event. Their lengths stay lengths.
    anchored: FxHashSet<Span>,
    far: i64,
}

impl Times {
    pub(super) fn new(
        query: &Query<'_>,
        facts: &[Posted],
        switches: &Switches,
        scale: &Scale,
        stop: &dyn Fn() -> bool,
    ) -> Self {
        let (problem, mut times) = (query.problem, Self { far: 2 * scale.horizon + 1, ..Self::default() });
        let is_own = |id| matches!(problem.constraint(id).role, Role::OptionalTask { .. });
        let is_moment = |event| problem.moment_time(event).is_some();
        let goes_on = |count: usize| count % 4096 < 4095 || !stop();
        for (posted, (count, (owner, range))) in facts
            .iter()
            .flat_map(|posted| std::iter::repeat(posted).zip(posted.disjunctions.iter().enumerate()))
        {
            let any_of: SmallVec<_> =
                posted.gaps[range.clone()].iter().map(|gap| Distance::of(gap, scale)).collect();
            match (&any_of[..], switches.guard(query, &[*owner])) {
                _ if !goes_on(count) => break,
                (&[only], guard) if is_own(*owner) || guard.as_ref().is_some_and(Guard::is_empty) => {
                    times.firm.push(only)
                }
                (_, guard) => {
                    times.disjunctions.extend(guard.map(|guard| Disjunction { owner: *owner, guard, any_of }))
                }
            }
        }
        for (_, bound) in facts
            .iter()
            .flat_map(|posted| &posted.bounds)
            .enumerate()
            .take_while(|(count, _)| goes_on(*count))
        {
            let guard = switches.guard(query, bound.constraints());
            let is_firm = matches!(bound.constraints(), &[id] if is_own(id))
                || guard.as_ref().is_some_and(Guard::is_empty);
            match bound.precedences() {
                // No lag of the network leads to a moment, so that tails reach only events that count.
                [only]
                    if is_firm
                        && only.before != only.after
                        && !is_moment(only.before)
                        && !is_moment(only.after) =>
                {
                    times.precedences.push(only.reversed());
                }
                _ => times.bounds.extend(guard.map(|guard| (guard, bound.clone()))),
            }
        }
        for &(owner, limit) in facts.iter().flat_map(|posted| &posted.horizons) {
            times.add_horizon(switches.guard(query, &[owner]), scale.ticks(limit), None);
        }
        for elastic in &query.elastics {
            let (guard, slope) = (switches.guard(query, &[elastic.piece]), scale.slope(elastic.rate));
            match elastic.limit {
                Limit::Horizon(limit) => times.add_horizon(guard, scale.ticks(limit), Some(slope)),
                Limit::Gap(gap) => times.elastics.extend(guard.map(|guard| Elastic {
                    guard,
                    distance: Distance::of(&gap, scale),
                    slope,
                })),
            }
        }
        times.fold_fixed_events(query, scale);
        times
    }

    fn add_horizon(&mut self, guard: Option<Guard>, limit: i64, slope: Option<i64>) {
        match guard {
            Some(guard) if guard.is_empty() && slope.is_none() => {
                self.deadline = self.deadline.into_iter().chain([limit]).min();
            }
            _ => self.horizons.extend(guard.map(|guard| Horizon { guard, limit, slope })),
        }
    }

    fn fold_fixed_events(&mut self, query: &Query<'_>, scale: &Scale) {
        let at = |to, time| Distance { since: None, to, low: Some(time), high: Some(time) };
        self.firm.extend(query.problem.moments().map(|(moment, time)| at(moment, scale.ticks(time))));
        let (origin, is_exact) = (query.event_count(), |each: &&Distance| match each.since {
            Some(_) => each.low == each.high,
            None => each.low.max(Some(0)) == each.high,
        });
        if !self.firm.iter().filter(is_exact).any(|distance| distance.since.is_none()) {
            return;
        }
        let exact = self.firm.iter().filter(is_exact);
        let pairs = exact.filter_map(|each| {
            Some((each.since.map_or(origin, EventId::index), each.to.index(), each.high?))
        });
        let groups = rigid_groups(origin + 1, pairs);
        let (root, zero) = groups[origin];
        let time = |&(own, offset): &(usize, i128)| {
            Some(offset - zero)
                .filter(|time| own == root && (0..=scale.horizon.into()).contains(time))
                .map(|time| time as i64)
        };
        self.fixed = groups[..origin].iter().map(time).collect();
        let is_moment = |event| query.problem.moment_time(event).is_some();
        let spans = query
            .problem
            .tasks()
            .map(|(_, task)| task.span)
            .filter(|span| !is_moment(span.start) && !is_moment(span.end));
        self.anchored = spans
            .filter(|span| self.fixed[span.start.index()].or(self.fixed[span.end.index()]).is_some())
            .collect();

        let (mut firm, mut disjunctions, mut elastics) = (
            std::mem::take(&mut self.firm),
            std::mem::take(&mut self.disjunctions),
            std::mem::take(&mut self.elastics),
        );
        let open = disjunctions.iter_mut().flat_map(|each| &mut each.any_of);
        for distance in firm.iter_mut().chain(open).chain(elastics.iter_mut().map(|each| &mut each.distance))
        {
            *distance = self.folded(*distance);
        }
        // The distances that fixed an event may no longer name it.
        firm.extend(query.problem.events().filter_map(|event| Some(at(event, self.fixed[event.index()]?))));
        (self.firm, self.disjunctions, self.elastics) = (firm, disjunctions, elastics);
    }

    /// The same limit, measured from time 0 if one of its events is fixed.
    pub fn folded(&self, distance: Distance) -> Distance {
        let fixed = |event: EventId| self.fixed.get(event.index()).copied().flatten();
        let Distance { since: Some(since), to, low, high } = distance else { return distance };
        let absolute = |to, sides: [Option<i64>; 2], time: i64| {
            let [low, high] = sides.map(|side| side.map(|side| (side + time).clamp(-self.far, self.far)));
            Distance { since: None, to, low, high }
        };
        match (fixed(since), fixed(to)) {
            (None, None) => distance,
            _ if self.anchored.contains(&Span { start: since, end: to }) => distance,
            (Some(time), _) => absolute(to, [low, high], time),
            (None, Some(time)) => absolute(since, [high, low].map(|side| side.map(|side| -side)), time),
        }
    }

    /// The distances that have no alternative, each with its guard.
    pub fn distances(&self) -> impl Iterator<Item = (&Guard, Distance)> {
        let open = self.disjunctions.iter().filter(|each| each.any_of.len() == 1);
        self.firm
            .iter()
            .map(|&distance| (Guard::ALWAYS, distance))
            .chain(open.map(|each| (&each.guard, each.any_of[0])))
    }

    /// The lags of those, and of the precedences that have no alternative.
    pub fn lags(&self) -> impl Iterator<Item = (&Guard, Lag)> {
        let distances =
            self.distances().flat_map(|(guard, distance)| distance.lags().map(move |lag| (guard, lag)));
        let open = self.bounds.iter().filter_map(|(guard, bound)| match bound.precedences() {
            [forbidden] => Some((guard, Lag::of(forbidden.reversed()))),
            _ => None,
        });
        distances.chain(self.precedences.iter().map(|&each| (Guard::ALWAYS, Lag::of(each)))).chain(open)
    }
}
