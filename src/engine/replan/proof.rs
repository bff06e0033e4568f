//! Proves that no plan of the least cost changes less, by implicit hitting sets.
//!
//! A core is a set of tasks that cannot all stay at that cost. Each plan moves one of each core, so the smallest
//! set that meets all known cores is a lower bound. If all others can stay, it is also enough.

use super::trials::{Effort, Finding, Grip, Trials};
use crate::engine::hitting_set::{cheapest, components};
use crate::engine::sift::sift;
use crate::error::Error;
use crate::model::{ConstraintId, Decimal};
use crate::search::tree::Priced;
use crate::theory::BoundingConstraint;

/// The cores so far, with the places of pins for ids.
#[derive(Default)]
pub(super) struct Cores(Vec<Priced>);

impl Cores {
    fn add(&mut self, places: &[usize]) {
        let softs = places.iter().copied().map(ConstraintId::new).collect();
        self.0.push(Priced { cost: 1.into(), softs, bound: BoundingConstraint::conflict([], []) });
    }

    fn smallest_cover(&self, stop: &dyn Fn() -> bool) -> Option<Vec<usize>> {
        let covers = components(&self.0).into_iter().map(|group| cheapest(&group, &|_| Decimal::ONE, stop));
        let covers: Vec<_> = covers.collect::<Option<_>>()?;
        Some(covers.into_iter().flat_map(|(_, cover)| cover).map(ConstraintId::index).collect())
    }
}

impl Trials<'_> {
    fn can_stay(&mut self, places: &[usize], effort: Effort) -> Result<Finding, Error> {
        if !places.iter().any(|&place| self.has_moved(place)) {
            return Ok(Finding::Enough);
        }
        let mut grips = vec![Grip::Loose; self.pins.len()];
        places.iter().for_each(|&place| grips[place] = Grip::Held);
        self.solve(&grips, true, effort)
    }

    /// The suspects that the hard constraints alone do not let stay are the first cores.
    pub fn first_cores(
        &mut self,
        suspects: &[bool],
        effort: Effort,
        stop: &dyn Fn(&Self) -> bool,
    ) -> Result<Cores, Error> {
        let mut cores = Cores::default();
        for place in (0..suspects.len()).filter(|&place| suspects[place]) {
            if self.has_moved(place) && !self.is_over() && !stop(self) && self.must_move(place, effort)? {
                cores.add(&[place]);
                self.least_count = self.least_count.max(cores.0.len());
            }
        }
        Ok(cores)
    }

    /// Goes on until the best plan is proved, a solve has no answer, or it is told to stop. The least cost is known.
    pub fn prove(
        &mut self,
        cores: &mut Cores,
        effort: Effort,
        stop: &dyn Fn(&Self) -> bool,
    ) -> Result<(), Error> {
        while let Some(mut free) = cores.smallest_cover(&|| self.is_over() || stop(self)) {
            self.least_count = self.least_count.max(free.len());
            let known = cores.0.len();
            // Cores that share nothing raise the bound fastest, and the last solve gives a plan.
            while !self.is_over() && !stop(self) {
                let held: Vec<usize> = (0..self.pins.len()).filter(|place| !free.contains(place)).collect();
                if !matches!(self.can_stay(&held, effort)?, Finding::Short) {
                    break;
                }
                let core = self.shrunk(held, effort, stop)?;
                cores.add(&core);
                free.extend(core);
            }
            if cores.0.len() == known {
                break;
            }
        }
        Ok(())
    }

    fn shrunk(
        &mut self,
        mut core: Vec<usize>,
        effort: Effort,
        stop: &dyn Fn(&Self) -> bool,
    ) -> Result<Vec<usize>, Error> {
        core.sort_by_key(|&place| self.has_moved(place));
        sift(&core.clone(), |run| {
            let rest: Vec<usize> = core.iter().copied().filter(|place| !run.contains(place)).collect();
            let is_short = matches!(self.can_stay(&rest, effort)?, Finding::Short);
            core = if is_short { rest } else { std::mem::take(&mut core) };
            Ok((!self.is_over() && !stop(self)).then_some(is_short))
        })?;
        Ok(core)
    }
}
