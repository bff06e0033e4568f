//! Roots from greedy plans. The tasks go, one after another, to the first time at which their demands fit.
//!
//! The theories judge the plan's order, so nothing here need be exact. Each plan after the first moves
//! one task up the list that did best so far, most often a task that was left out.

mod draft;
mod windows;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fastrand::Rng;
use gcdo_algorithms::grouping::grouped;

use self::draft::{Draft, Job, Need, Supply};
use self::windows::{Windows, precedences};
use super::Limits;
use super::overbooking::least_durations;
use crate::model::{ConstraintId, Decimal, EventId, Goal, Order};
use crate::search::Query;
use crate::theory::{Demand, Posted, Theory};

/// What makes a plan, and how that did.
#[derive(Clone, Default)]
struct Recipe {
    list: Vec<usize>,
    /// Its place in [`Greedy::frames`].
    frame: usize,
    /// The places in the list of the jobs that did not fit.
    misfits: Vec<usize>,
    /// How many hard constraints it breaks, and the weight of the soft ones.
    faults: (usize, Decimal),
    objective: Decimal,
}

/// The order of a greedy plan.
pub(super) struct Root {
    pub order: Order,
    /// What the plan leaves out, and the weight of that, unless some of it is hard.
    pub relaxation: Option<(Vec<ConstraintId>, Decimal)>,
}

pub(crate) struct Greedy<'a> {
    query: &'a Query<'a>,
    facts: &'a [Posted],
    jobs: Vec<Job>,
    /// The windows under all constraints, and under the hard ones, as far as there are any.
    frames: Vec<Windows>,
    best: Option<Recipe>,
}

impl<'a> Greedy<'a> {
    /// It does no work until it is asked for a root.
    pub fn new(query: &'a Query<'a>, facts: &'a [Posted]) -> Self {
        Self { query, facts, jobs: Vec::new(), frames: Vec::new(), best: None }
    }

    /// One more plan, unless that is worse than an earlier one.
    pub(super) fn root(
        &mut self,
        theories: &mut [Box<dyn Theory>],
        random: &mut Rng,
        limits: Limits<'_, '_>,
    ) -> Option<Root> {
        let mut recipe = match &self.best {
            Some(best) => self.varied(best, random)?,
            None => self.first_recipe()?,
        };
        let mut draft = Draft::new(self.query, self.facts, self.frames[recipe.frame].clone(), theories);
        let places = (0..recipe.list.len()).take_while(|_| !(limits.stop)());
        recipe.misfits =
            places.filter(|&place| !draft.add(&self.jobs[recipe.list[place]], limits.stop)).collect();
        let (times, broken) = draft.finish();
        let weights = broken.iter().map(|&id| self.query.weight(id));
        recipe.faults = (weights.clone().filter(Option::is_none).count(), weights.flatten().sum());
        recipe.objective = match self.query.goal {
            Goal::Event(event) => times[event.index()],
            _ => times.iter().copied().max().unwrap_or_default(),
        };
        let is_timed = limits.monitor.cost_is_settled();
        let rank = |recipe: &Recipe| (recipe.faults, is_timed.then_some(recipe.objective));
        if self.best.as_ref().is_some_and(|best| rank(best) < rank(&recipe)) {
            return None;
        }
        let relaxation = (recipe.faults.0 == 0).then(|| (broken.into_iter().collect(), recipe.faults.1));
        self.best = Some(recipe);
        Some(Root { order: self.order_of(&times)?, relaxation })
    }

    /// The jobs that must fit come first, the most urgent leading, and then those worth most for their time.
    fn first_recipe(&mut self) -> Option<Recipe> {
        let (query, facts) = (self.query, self.facts);
        // With no list, there is nothing to vary, and a hopeless problem is not looked at again.
        self.best = Some(Recipe::default());
        let hard = Windows::new(query.event_count(), facts, |id| query.is_hard(id))?;
        self.best = None;
        self.jobs = jobs(query, facts);
        let worth = |job: &Job| job.needs.iter().map(|need| query.weight(need.constraint)).max().flatten();
        let is_soft = |job: &Job| job.needs.iter().all(|need| query.weight(need.constraint).is_some());
        let mut list: Vec<usize> = (0..self.jobs.len()).collect();
        list.sort_by_cached_key(|&index| {
            let job = &self.jobs[index];
            // The bits of floats that are not negative sort as the floats do.
            let length = |weight: Decimal| (job.shortest.to_f64() / weight.to_f64()).to_bits();
            (worth(job).filter(|_| is_soft(job)).map(length), hard.latest(job.span.start))
        });
        self.frames = Windows::new(query.event_count(), facts, |_| true).into_iter().chain([hard]).collect();
        Some(Recipe { list, ..Recipe::default() })
    }

    fn varied(&self, best: &Recipe, random: &mut Rng) -> Option<Recipe> {
        let mut recipe = best.clone();
        let misfit = random.choice(&best.misfits).copied().filter(|_| random.bool());
        let place = misfit.or(random.choice(0..best.list.len()))?;
        recipe.list[random.usize(..=place)..=place].rotate_right(1);
        if random.u8(..8) == 0 {
            recipe.frame = random.usize(..self.frames.len());
        }
        Some(recipe)
    }

    /// By time. Among equals, the hard precedences hold, and a job that starts comes after the others.
    fn order_of(&self, times: &[Decimal]) -> Option<Order> {
        let (mut waits, mut successors) = (vec![0; times.len()], vec![Vec::new(); times.len()]);
        for precedence in precedences(self.facts, |id| self.query.is_hard(id)) {
            waits[precedence.after.index()] += 1;
            successors[precedence.before.index()].push(precedence.after.index());
        }
        let mut starts = vec![false; times.len()];
        self.jobs.iter().for_each(|job| starts[job.span.start.index()] = true);
        let key = |event: usize| Reverse((times[event], starts[event], event));
        let mut ready: BinaryHeap<_> = (0..times.len()).filter(|&event| waits[event] == 0).map(key).collect();
        let mut events = Vec::new();
        while let Some(Reverse((.., event))) = ready.pop() {
            events.push(EventId::new(event));
            for &next in &successors[event] {
                waits[next] -= 1;
                ready.extend((waits[next] == 0).then(|| key(next)));
            }
        }
        Order::new(events).filter(|order| order.events().len() == times.len())
    }
}

/// The demands by span, with those on capacities before those that a theory books.
fn jobs(query: &Query<'_>, facts: &[Posted]) -> Vec<Job> {
    let mut needs = Vec::new();
    let mut add = |demand: &Demand, supply| {
        needs.push((demand.span, Need { constraint: demand.constraint, supply }));
    };
    for (index, capacity) in facts.iter().flat_map(|posted| &posted.capacities).enumerate() {
        for demand in &capacity.demands {
            add(demand, Supply::Capacity { index, amount: demand.amount, limit: capacity.limit });
        }
    }
    for (theory, posted) in facts.iter().enumerate() {
        posted.bookings.iter().for_each(|&(number, demand)| add(&demand, Supply::Booking { theory, number }));
    }
    let durations = least_durations(query);
    let shortest = |span| durations.get(&span).map_or(Decimal::ZERO, |&(_, duration)| duration);
    grouped(needs).into_iter().map(|(span, needs)| Job { span, shortest: shortest(span), needs }).collect()
}
