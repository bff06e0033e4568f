//! Searches on the orders of machines, for problems in which each job holds at most one machine and
//! otherwise only waits for earlier jobs. Times are then the earliest that the orders allow.

mod annealing;
mod chains;
mod cooling;
mod graph;
mod moves;
mod queues;
mod shop;
mod tabu;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use self::annealing::Annealing;
use self::chains::Chains;
use self::shop::Shop;
pub(super) use self::shop::is_shop;
use self::tabu::Tabu;
use super::Model;
use super::model::{Schedule, Score};
use crate::error::Error;
use crate::model::{Plan, Precedence};
use crate::search::{Context, Technique, Turn};

/// A proposal's work for each job, and the polls that the theories may spend on it.
const PROPOSAL_WORK: u64 = 2;
const POLL_WORK: u64 = 20;
const PATIENCE: u64 = 100_000;
/// After this many refusals in a row, the rest of the problem matters too much.
const MOST_REFUSALS: u32 = 5;
const APPETITE: (f64, f64) = (0.3, 2.0);

/// One of the searches.
trait Search {
    /// Goes on from a schedule that is better than its own best.
    fn adopt(&mut self, shop: &Shop, schedule: &Schedule);

    /// Tries one move.
    fn advance(&mut self, shop: &Shop);

    /// All that it has done, in the scheduler's units.
    fn work(&self) -> u64;

    /// Its appetite once better plans have stopped coming, and how much more it has while they come.
    fn appetite(&self) -> (f64, f64) {
        APPETITE
    }

    /// Of its best schedule that breaks nothing.
    fn score(&self) -> Option<Score>;

    /// That schedule, and the jobs that follow each other on a machine.
    fn best(&mut self, shop: &Shop) -> (Schedule, Vec<(usize, usize)>);
}

/// Makes a search, if it suits the shop.
type Make = fn(&Shop, fastrand::Rng) -> Option<Box<dyn Search>>;

struct Sequences {
    make: Make,
    running: Option<(Shop, Box<dyn Search>)>,
    /// The best score that it has proposed or adopted.
    known: Option<Score>,
    refusals: u32,
}

/// Moves single jobs.
pub(in crate::search) fn start(context: &mut Context<'_, '_>) -> Option<Box<dyn Technique>> {
    start_with(context, |shop, mut random| match Tabu::new(shop, random.fork()) {
        Some(tabu) => Some(Box::new(tabu)),
        None => Some(Box::new(Annealing::new(shop, random))),
    })
}

/// Moves whole chains of jobs.
pub(in crate::search) fn start_chains(context: &mut Context<'_, '_>) -> Option<Box<dyn Technique>> {
    start_with(context, |shop, random| Some(Box::new(Chains::new(shop, random)?)))
}

fn start_with(context: &Context<'_, '_>, make: Make) -> Option<Box<dyn Technique>> {
    let has_capacities = context.facts.iter().any(|posted| !posted.capacities.is_empty());
    let has_bookings = context.facts.iter().any(|posted| !posted.bookings.is_empty());
    (has_capacities && !has_bookings)
        .then(|| Box::new(Sequences { make, running: None, known: None, refusals: 0 }) as _)
}

impl Technique for Sequences {
    fn run(&mut self, context: &mut Context<'_, '_>, work: u64) -> Result<Turn, Error> {
        let Some((model, mut spent)) = Model::of(context) else { return Ok(Turn::Worked(0)) };
        let incumbent = context.monitor.incumbent();
        let score = incumbent.as_ref().map(|plan| Score::of(plan, context));
        let is_news = score.is_some_and(|score| self.known.is_none_or(|known| score < known));
        let schedule = incumbent.filter(|_| is_news).and_then(|plan| model.schedule_of(&plan, context));
        if self.running.is_none() {
            let shop = Shop::of(&model, schedule.as_ref());
            self.running =
                shop.and_then(|shop| (self.make)(&shop, context.random.fork()).map(|search| (shop, search)));
        }
        let Some((shop, search)) = &mut self.running else { return Ok(Turn::Retired) };
        if let Some(schedule) = schedule {
            search.adopt(shop, &schedule);
            (self.known, spent) = (score, spent + model.jobs.len() as u64 / 4);
        }
        let floor = context.monitor.objective_bound().map_or(0, |bound| context.scale.ticks(bound));
        let floor = Score { cost: context.scale.units(context.monitor.lower_bound()), time: floor };
        let (first, mut polled) = (search.work(), search.work());
        while search.work() < first + work && search.score().is_none_or(|score| score > floor) {
            search.advance(shop);
            if search.work() > polled + POLL_WORK {
                polled = search.work();
                if context.should_stop() {
                    break;
                }
            }
        }
        spent += work.max(search.work() - first);
        if search.score().is_some_and(|own| self.known.is_none_or(|known| own < known)) {
            let is_plan = propose(&mut **search, shop, context)?.is_some();
            (self.known, self.refusals) = (search.score(), if is_plan { 0 } else { self.refusals + 1 });
            spent += PROPOSAL_WORK * model.jobs.len() as u64;
        }
        Ok(if self.refusals < MOST_REFUSALS { Turn::Worked(spent) } else { Turn::Retired })
    }

    fn appetite(&self, context: &Context<'_, '_>) -> f64 {
        let (least, more) = self.running.as_ref().map_or(APPETITE, |(_, search)| search.appetite());
        least + more * context.freshness()
    }
}

/// Offers a search's best schedule.
fn propose(
    search: &mut dyn Search,
    shop: &Shop,
    context: &mut Context<'_, '_>,
) -> Result<Option<Arc<Plan>>, Error> {
    let ((schedule, neighbours), model) = (search.best(shop), &shop.model);
    let order = |(first, second): (usize, usize)| {
        Some(Precedence::new(model.jobs[first].span?.end, model.jobs[second].span?.start))
    };
    let ties: Vec<Precedence> =
        neighbours.into_iter().filter_map(order).filter(|each| each.before != each.after).collect();
    model.proposal(&schedule, &ties, context).map_or(Ok(None), |proposal| context.propose(proposal, PATIENCE))
}
