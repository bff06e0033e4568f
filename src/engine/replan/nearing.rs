//! Finds plans that change less: from the disruption outwards, and then one neighbourhood at a time.

use super::pins::View;
use super::trials::{Effort, Finding, Grip, Trials};
use crate::engine::sift::sift;
use crate::error::Error;
use crate::model::Decimal;

/// A neighbourhood has between so many tasks.
const NEIGHBOURS: std::ops::RangeInclusive<usize> = 4..=40;

impl Trials<'_> {
    /// Frees the suspects alone, and then lets the others shift in time too.
    pub fn mend(&mut self, suspects: &[bool], effort: Effort) -> Result<(), Error> {
        for others in [Grip::Held, Grip::Timed] {
            let grips: Vec<Grip> = suspects.iter().map(|&is| if is { Grip::Free } else { others }).collect();
            if !self.is_cheapest {
                self.solve(&grips, false, effort)?;
            }
        }
        Ok(())
    }

    /// Every pin as the best plan has it.
    fn standing(&self) -> Vec<Grip> {
        (0..self.pins.len())
            .map(|place| if self.has_moved(place) { Grip::Still } else { Grip::Held })
            .collect()
    }

    /// Puts back as many of these as it can at no cost, while only the others of them may move.
    pub fn restore(
        &mut self,
        places: &[usize],
        effort: Effort,
        stop: &dyn Fn(&Self) -> bool,
    ) -> Result<(), Error> {
        let moved: Vec<usize> = places.iter().copied().filter(|&place| self.has_moved(place)).collect();
        sift(&moved, |run| {
            let mut grips = self.standing();
            moved
                .iter()
                .filter(|&&place| self.has_moved(place))
                .for_each(|&place| grips[place] = Grip::Loose);
            run.iter().for_each(|&place| grips[place] = Grip::Held);
            Ok(match run.iter().any(|&place| self.has_moved(place)) {
                _ if self.is_over() || stop(self) => None,
                true => Some(matches!(self.solve(&grips, true, effort)?, Finding::Enough)),
                false => Some(true),
            })
        })
        .map(drop)
    }

    /// Solves again around one task, with all that is further away standing still.
    pub fn explore(&mut self, random: &mut fastrand::Rng, effort: Effort) -> Result<(), Error> {
        let Some(best) = &self.best else { return Ok(()) };
        let (plan, problem, cost) = (&best.plan, &self.solver.problem, self.cost());
        let is_for_cost = !self.is_cheapest && (best.count == 0 || random.bool());
        let places = 0..self.pins.len();
        let centre = match is_for_cost {
            true => {
                let paid = plan.relaxed.iter().chain(plan.missed.iter().map(|(id, _)| id));
                let parts = random.choice(paid.collect::<Vec<_>>()).map(|&id| problem.constraint(id).parts());
                let events: Vec<_> =
                    parts.into_iter().flatten().flat_map(|part| problem.events_of(part)).collect();
                let is_named = |&place: &usize| events.contains(&self.pins[place].span.end);
                random
                    .choice(places.clone().filter(is_named).collect::<Vec<_>>())
                    .or_else(|| random.choice(places))
            }
            false => random.choice(places.filter(|&place| best.has_moved[place]).collect::<Vec<_>>()),
        };
        let Some(centre) = centre else { return Ok(()) };
        let times = |place: usize| {
            let pin = &self.pins[place];
            pin.start
                .into_iter()
                .chain(plan.has(pin.span.start).then(|| plan.time(pin.span.start)))
                .map(Decimal::to_f64)
        };
        let anywhere = random.f64() * plan.makespan().to_f64();
        let marks: Vec<f64> = times(centre).chain((times(centre).count() == 0).then_some(anywhere)).collect();
        let mut distance = |place: usize| {
            let apart = times(place).flat_map(|time| marks.iter().map(move |mark| (time - mark).abs()));
            let apart = apart.reduce(f64::min).unwrap_or_else(|| random.f64() * plan.makespan().to_f64());
            (apart + 0.02 * plan.makespan().to_f64())
                * random.f64()
                * if best.has_moved[place] { 0.3 } else { 1.0 }
        };
        let mut nearest: Vec<(f64, usize)> =
            (0..self.pins.len()).map(|place| (distance(place), place)).collect();
        nearest.sort_unstable_by(|one, other| one.0.total_cmp(&other.0));
        let mut inside: Vec<usize> =
            nearest.iter().take(random.usize(NEIGHBOURS)).map(|(_, place)| *place).collect();
        inside.extend((!inside.contains(&centre)).then_some(centre));
        let (mut grips, view, is_wide) =
            (self.standing(), View::of(plan, problem), is_for_cost && random.bool());
        for &place in &inside {
            let is_timed = !is_wide && self.pins[place].is_decided_alike(&view);
            grips[place] = if is_timed { Grip::Timed } else { Grip::Free };
        }
        grips[centre] = if is_for_cost { Grip::Free } else { Grip::Held };
        self.solve(&grips, false, effort)?;
        if self.cost() < cost { self.restore(&inside, effort, &|_| false) } else { Ok(()) }
    }
}
