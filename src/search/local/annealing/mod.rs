//! The general local search: a first plan by dispatching, and then ruin and recreate under annealing.
//!
//! A schedule that beats the incumbent is proposed while its bookings still stand, so the theories only
//! have to confirm them. Until it is, no move may make it worse.

mod cooling;
mod dispatch;
mod editor;
mod insertion;
mod moves;
mod neighbours;
mod quotes;
mod recreate;
mod room;
mod ruin;
mod search;
mod state;
mod stocks;
#[cfg(test)]
mod tests;
mod tidying;
mod traits;
mod victims;
mod window;

pub(in crate::search) use self::tidying::tidy;

use self::search::Search;
use super::Model;
use crate::error::Error;
use crate::search::{Context, Technique, Turn};
use crate::theory::Posted;

/// The work for each event that others get first, where nothing is shared.
const HEAD_START: u64 = 20;

#[derive(Default)]
struct Annealing {
    search: Option<Search>,
}

pub(in crate::search) fn start(_: &mut Context<'_, '_>) -> Option<Box<dyn Technique>> {
    Some(Box::new(Annealing::default()))
}

impl Technique for Annealing {
    fn run(&mut self, context: &mut Context<'_, '_>, work: u64) -> Result<Turn, Error> {
        if let Some(search) = &mut self.search {
            return search.run(context, work);
        }
        match Model::of(context) {
            Some((model, _)) if model.jobs.iter().any(|job| job.modes.is_empty()) => Ok(Turn::Retired),
            Some((model, compiling)) => {
                match self.search.insert(Search::new(model, context)).run(context, 0)? {
                    Turn::Worked(work) => Ok(Turn::Worked(work + compiling)),
                    turn => Ok(turn),
                }
            }
            None => Ok(Turn::Worked(0)),
        }
    }

    /// It makes the first plan, unless there are only times to find: propagation is quicker at that.
    fn appetite(&self, context: &Context<'_, '_>) -> f64 {
        let is_bare = |posted: &Posted| {
            posted.capacities.is_empty() && posted.bookings.is_empty() && posted.levels.is_empty()
        };
        match &self.search {
            Some(search) => search.appetite(),
            None if context.work < HEAD_START * context.query.event_count() as u64
                && context.facts.iter().all(is_bare) =>
            {
                0.0
            }
            None => f64::INFINITY,
        }
    }
}
