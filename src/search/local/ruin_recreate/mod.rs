//! The general search on placed times: a first plan by dispatching, and then ruin and recreate under annealing.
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
use super::{Model, SECOND_BEST};
use crate::error::Error;
use crate::search::{Context, Technique, Turn};

pub(in crate::search) fn start(_: &mut Context<'_, '_>) -> Option<Box<dyn Technique>> {
    Some(Box::new(None::<Search>))
}

impl Technique for Option<Search> {
    fn run(&mut self, context: &mut Context<'_, '_>, work: u64) -> Result<Turn, Error> {
        if let Some(search) = self {
            return search.run(context, work).map(Turn::Worked);
        }
        match Model::of(context) {
            Some((model, _)) if model.jobs.iter().any(|job| job.modes.is_empty()) => Ok(Turn::Retired),
            // It has laid the model out, and that suits the other general search better.
            Some((model, work @ 1..)) if model.suits_lists => Ok(Turn::Worked(work)),
            Some((model, work)) => {
                Ok(Turn::Worked(work + self.insert(Search::new(model, context)).run(context, 0)?))
            }
            None => Ok(Turn::Worked(0)),
        }
    }

    fn appetite(&self, context: &Context<'_, '_>) -> f64 {
        let suits = context.model.get().is_none_or(|model| !model.suits_lists);
        let is_second = context.handover.specialist_leads || !suits && context.monitor.incumbent().is_some();
        let share = if is_second { SECOND_BEST } else { 1.0 };
        match self {
            Some(search) => share * search.appetite(),
            None if super::waits_for_prover(context) => 0.0,
            None if suits => f64::INFINITY,
            None => share,
        }
    }
}
