//! Runs a search for the makespan of a [`Shop`], whatever else the problem has.
//!
//! Its best schedule is proposed. If that is no plan, or a dearer one, the annealing on lists repairs it. A
//! specialist keeps its share of the work for as long as the plans stay near its own schedules.

use super::model::{Aim, END, Model, Schedule, Score};
use super::proposer::Proposer;
use super::shop::Shop;
use super::{BURST, SECOND_BEST, genetic, tabu};
use crate::error::Error;
use crate::search::{Context, Target, Technique, Turn};

pub trait Specialist {
    /// Goes on from a schedule that is shorter than its own best.
    fn adopt(&mut self, shop: &Shop, schedule: &Schedule);
    /// Takes one step.
    fn advance(&mut self, shop: &Shop);
    /// All that it has done, in thousandths of a unit of work.
    fn effort(&self) -> u64;
    /// `freshness` is near 1 while better plans keep coming.
    fn appetite(&self, shop: &Shop, freshness: f64) -> f64;
    /// Of its best schedule.
    fn makespan(&self) -> i64;
    fn best(&self, shop: &Shop) -> Schedule;
}

pub type Make = fn(&Shop, fastrand::Rng) -> Option<Box<dyn Specialist>>;

struct Driver {
    make: Make,
    running: Option<(Shop, Box<dyn Specialist>)>,
    proposer: Proposer,
    /// The makespan that it last proposed or adopted, and whether that was a better plan.
    known: i64,
    was_plan: bool,
}

pub(in crate::search) fn start_tabu(context: &mut Context<'_, '_>) -> Option<Box<dyn Technique>> {
    start(context, true, tabu::make)
}

pub(in crate::search) fn start_genetic(context: &mut Context<'_, '_>) -> Option<Box<dyn Technique>> {
    start(context, false, genetic::make)
}

fn start(context: &Context<'_, '_>, is_for_machines: bool, make: Make) -> Option<Box<dyn Technique>> {
    let suits = context
        .compiled
        .capacities
        .iter()
        .any(|each| !each.is_booked && each.is_machine() == is_for_machines);
    suits.then(|| {
        Box::new(Driver {
            make,
            running: None,
            proposer: Proposer::default(),
            known: i64::MAX,
            was_plan: true,
        }) as _
    })
}

/// Whether a shorter schedule is what the query needs now. One that is short can also start late.
fn is_wanted(context: &Context<'_, '_>) -> bool {
    let (times, has_plan) = (&context.compiled.times, context.monitor.incumbent().is_some());
    match (context.target, context.compiled.aim) {
        (Target::Time, Aim::Makespan) => true,
        (Target::Time, Aim::Latest(_)) => times.deadline.is_some(),
        _ => !times.horizons.is_empty() || times.deadline.is_some() && !has_plan,
    }
}

impl Technique for Driver {
    fn run(&mut self, context: &mut Context<'_, '_>, work: u64) -> Result<Turn, Error> {
        let Some((model, mut spent)) = Model::of(context) else { return Ok(Turn::Worked(0)) };
        let incumbent = context.monitor.incumbent();
        let news = incumbent.as_ref().filter(|plan| context.scale.ticks(plan.makespan()) < self.known);
        let given = news.and_then(|plan| model.schedule_of(plan, context));
        let given = given.or_else(|| context.handover.draft.clone().filter(|_| self.running.is_none()));
        if self.running.is_none() {
            let shop = Shop::of(&model, given.as_ref());
            self.running =
                shop.and_then(|shop| (self.make)(&shop, context.random.fork()).map(|search| (shop, search)));
        }
        let Some((shop, search)) = &mut self.running else { return Ok(Turn::Retired) };
        let began = search.effort();
        if let Some(schedule) = given {
            search.adopt(shop, &schedule);
            self.known = news.map_or(self.known, |_| model.makespan(&schedule));
        }

        let deadline = context.compiled.times.deadline.unwrap_or(i64::MAX - 1);
        let bound = context.monitor.objective_bound().filter(|_| model.aim == Aim::Makespan);
        let enough =
            if incumbent.is_some() { bound.map_or(0, |bound| context.scale.ticks(bound)) } else { deadline };
        let is_enough =
            |search: &dyn Specialist| search.makespan() <= enough && search.makespan() < self.known;
        while search.effort() < began + 1000 * work && !is_enough(&**search) && !context.should_stop() {
            let pause = (search.effort() + BURST).min(began + 1000 * work);
            while search.effort() < pause && !is_enough(&**search) {
                search.advance(shop);
            }
        }

        let mut effort = search.effort() - began;
        if search.makespan() < self.known && search.makespan() <= deadline {
            let (schedule, best) = (
                as_late_as_wished(search.best(shop), &model),
                incumbent.map(|plan| Score::of(&plan, context)),
            );
            let is_better = model.score(&schedule).is_some_and(|score| best.is_none_or(|best| score < best));
            self.known = search.makespan();
            self.was_plan =
                is_better && self.proposer.submit(&model, &schedule, context, &mut effort)?.is_some();
            context.handover.specialist_leads = self.was_plan;
            context.handover.to_repair = (!self.was_plan).then_some(schedule);
            spent += model.jobs.len() as u64 / 4;
        }
        Ok(Turn::Worked(spent + effort / 1000))
    }

    fn appetite(&self, context: &Context<'_, '_>) -> f64 {
        let reached = context.monitor.incumbent().map(|plan| context.scale.ticks(plan.makespan()));
        let is_near = self.was_plan || reached.is_some_and(|reached| reached - self.known <= self.known / 50);
        match &self.running {
            _ if !is_wanted(context) => 0.0,
            // Until a deadline is met, little else matters. After some seconds, it is likelier that it cannot be.
            Some((shop, search)) if reached.is_none() && self.was_plan => {
                12.0 * super::appetite(&shop.model, 0) / (1.0 + search.effort() as f64 / 1e9)
            }
            Some((shop, search)) => {
                search.appetite(shop, context.freshness()) * if is_near { 1.0 } else { SECOND_BEST }
            }
            None if reached.is_none() && context.work < 20 * context.query.event_count() as u64 => 0.0,
            None => 1.0,
        }
    }
}

/// Where later is better, the whole schedule is put off until something is due.
fn as_late_as_wished(mut schedule: Schedule, model: &Model) -> Schedule {
    if let Aim::Latest(_) = model.aim {
        let moving =
            |job: &usize| model.jobs[*job].counts && model.jobs[*job].earliest != model.jobs[*job].latest;
        let jobs: Vec<usize> =
            (0..model.jobs.len()).filter(moving).filter(|&job| model.mode(&schedule, job).present).collect();
        let slack =
            jobs.iter().map(|&job| model.mode(&schedule, job).latest[END] - schedule.places[job].end).min();
        let slack = slack.unwrap_or(0).max(0);
        for job in jobs {
            schedule.places[job].start += slack;
            schedule.places[job].end += slack;
        }
    }
    schedule
}
