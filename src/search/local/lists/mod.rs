//! The general search on lists: first lists by rules, and then annealing.
//!
//! Any list of the units gives a schedule, and what that breaks counts as an overrun. So a deadline is a goal to it
//! until it is met, and a schedule from elsewhere is repaired by listing its jobs in the order of their starts.
//!
//! It runs twice over. One search keeps each order together, and so goes far in a step. The other lists single jobs
//! where it can, and goes on from the best plan that any technique has found.

mod annealing;
mod cooling;
mod decoder;
mod genome;
mod layout;
mod limits;
mod moves;
mod placing;
mod rules;

use std::sync::Arc;

pub(super) use self::annealing::Annealing;
pub(super) use self::decoder::Decoder;
pub(super) use self::layout::Grain;
pub(super) use self::rules::Rule;
use super::model::{Model, Score};
use super::proposer::{Answer, Proposer};
use super::{BURST, SECOND_BEST};
use crate::error::Error;
use crate::search::{Context, Target, Technique, Turn};

/// It is set up in its first turn.
struct Lazy(Grain, Option<Lists>);

struct Lists {
    grain: Grain,
    annealing: Annealing,
    proposer: Proposer,
    /// The last comes next.
    rules: Vec<Rule>,
    /// Whether the genome is not the one that the annealing has the figures of.
    is_stale: bool,
    /// The best that it has proposed in vain, and the cycles since its last plan.
    refused: Option<Score>,
    barren_cycles: u32,
}

pub(in crate::search) fn start_order_lists(_: &mut Context<'_, '_>) -> Option<Box<dyn Technique>> {
    Some(Box::new(Lazy(Grain::Orders, None)))
}

pub(in crate::search) fn start_job_lists(_: &mut Context<'_, '_>) -> Option<Box<dyn Technique>> {
    Some(Box::new(Lazy(Grain::Jobs, None)))
}

impl Technique for Lazy {
    fn run(&mut self, context: &mut Context<'_, '_>, work: u64) -> Result<Turn, Error> {
        let (began, mut compiling) = (self.1.as_ref().map_or(0, Lists::effort), 0);
        if self.1.is_none() {
            let Some((model, spent)) = Model::of(context) else { return Ok(Turn::Worked(0)) };
            (self.1, compiling) = (Lists::new(model, self.0, context), spent);
        }
        let Some(lists) = &mut self.1 else { return Ok(Turn::Retired) };
        loop {
            let has_plan = context.monitor.incumbent().is_some();
            lists.advance(context)?;
            // With its first plan, others may be able to prove the rest.
            let is_first = !has_plan && context.monitor.incumbent().is_some();
            if lists.effort() >= began + 1000 * work
                || is_first
                || context.is_settled()
                || context.should_stop()
            {
                return Ok(Turn::Worked(compiling + (lists.effort() - began) / 1000));
            }
        }
    }

    fn appetite(&self, context: &Context<'_, '_>) -> f64 {
        let (suits, incumbent) =
            (context.model.get().is_some_and(|model| model.suits_lists), context.monitor.incumbent());
        let is_second = context.handover.specialist_leads || !suits && incumbent.is_some();
        let share = if is_second { SECOND_BEST } else { 1.0 };
        match (&self.1, self.0, incumbent) {
            _ if super::waits_for_prover(context) => 0.0,
            (_, Grain::Jobs, _) if context.handover.to_repair.is_some() => f64::INFINITY,
            (None, Grain::Jobs, None) if suits => f64::INFINITY,
            // One search is enough for an easy problem.
            (None, Grain::Orders, _) if context.work < 5000 => 0.0,
            (None, ..) => share,
            (Some(lists), _, incumbent) => {
                share * lists.appetite(incumbent.map(|plan| Score::of(&plan, context)))
            }
        }
    }
}

impl Lists {
    fn new(model: Arc<Model>, grain: Grain, context: &mut Context<'_, '_>) -> Option<Self> {
        // It leaves bookings to the theories' checks, which cannot do without some help where most jobs have one.
        let has_work = 2 * context.compiled.bookings.len() < model.jobs.len();
        (has_work && model.jobs.iter().all(|job| !job.modes.is_empty())).then_some(())?;
        let cost =
            (context.target == Target::Time).then(|| context.scale.units(context.monitor.lower_bound()));
        let heats = match grain {
            Grain::Orders => [[0.2, 0.01], [3.0, 0.01]],
            Grain::Jobs => [[0.15, 0.008], [0.02, 0.002]],
        };
        let annealing = Annealing::new(Decoder::new(model, grain), heats, cost, context.random.fork());
        let rules = vec![Rule::Dispatch, Rule::Ratio, Rule::Orders, Rule::Urgency];
        let mut lists = Self {
            grain,
            annealing,
            proposer: Proposer::default(),
            rules,
            is_stale: true,
            refused: None,
            barren_cycles: 0,
        };
        lists.follow_incumbent(context);
        Some(lists)
    }

    /// An easy problem should not wait for it, but a small one may be as hard as any. It asks for less the further it
    /// is behind the incumbent, and the longer ago it found one.
    fn appetite(&self, incumbent: Option<Score>) -> f64 {
        let by_size =
            super::appetite(&self.annealing.decoder.model, 0).max(self.effort() as f64 / 1e7).min(2.0);
        let lag = match (self.annealing.best.as_ref().map(|best| best.rank), incumbent) {
            (Some((0, own)), Some(best)) => own.excess_over(best).min(1.0),
            (Some(_), Some(_)) if self.rules.is_empty() => 1.0,
            _ => 0.0,
        };
        by_size / (1.0 + 8.0 * lag) / (1.0 + f64::from(self.barren_cycles + self.proposer.refusals / 8) / 8.0)
    }

    fn effort(&self) -> u64 {
        self.annealing.decoder.effort
    }

    fn follow_incumbent(&mut self, context: &Context<'_, '_>) {
        let own = self.annealing.best.as_ref().map(|best| best.rank);
        let better = context
            .monitor
            .incumbent()
            .filter(|_| self.grain == Grain::Jobs)
            .filter(|plan| own.is_none_or(|own| (0, Score::of(plan, context)) < own));
        let schedule = better.and_then(|plan| self.annealing.decoder.model.schedule_of(&plan, context));
        for (schedule, keeps_waits) in
            schedule.iter().flat_map(|schedule| [(schedule, true), (schedule, false)])
        {
            self.rules.push(Rule::Follow { schedule: schedule.clone(), keeps_waits });
        }
    }

    /// Tries a rule or anneals for a while, and proposes what is better than the incumbent.
    fn advance(&mut self, context: &mut Context<'_, '_>) -> Result<(), Error> {
        let to_repair = context
            .handover
            .to_repair
            .take_if(|_| self.grain == Grain::Jobs)
            .map(|schedule| Rule::Follow { schedule, keeps_waits: false });
        let (rule, stop) = (to_repair.or_else(|| self.rules.pop()), &|| context.should_stop());
        match &rule {
            Some(rule) => {
                if let Rule::Serial = rule {
                    self.annealing.doubt_best();
                }
                self.annealing.try_rule(rule, stop);
                self.is_stale = true;
            }
            None if std::mem::take(&mut self.is_stale) => self.annealing.return_to_best(stop),
            None => {
                let pause = self.effort() + BURST;
                while self.effort() < pause && !self.is_stale {
                    self.is_stale = self.annealing.step(stop);
                }
                if self.is_stale {
                    self.barren_cycles += 1;
                    self.follow_incumbent(context);
                }
            }
        }
        if rule.is_some() && self.grain == Grain::Jobs && context.monitor.incumbent().is_none() {
            context.handover.draft = self.annealing.best.as_ref().map(|best| best.schedule.clone());
        }
        let is_due = rule.is_some() && (self.proposer.refusals == 0 || context.monitor.incumbent().is_none())
            || self.effort() >= self.proposer.due;
        if is_due && !context.should_stop() { self.propose(context) } else { Ok(()) }
    }

    fn propose(&mut self, context: &mut Context<'_, '_>) -> Result<(), Error> {
        let incumbent = context.monitor.incumbent().map(|plan| Score::of(&plan, context));
        let Annealing { best, decoder, .. } = &mut self.annealing;
        let is_news = |(overrun, score)| {
            overrun == 0 && incumbent.is_none_or(|known| score < known) && self.refused != Some(score)
        };
        let Some(best) = best.as_ref().filter(|best| is_news(best.rank)) else { return Ok(()) };
        match self.proposer.submit_and_learn(
            &mut decoder.model,
            &best.schedule,
            context,
            &mut decoder.effort,
        )? {
            Answer::Plan(_) => self.barren_cycles = 0,
            Answer::Refused => self.refused = Some(best.rank.1),
            Answer::Limits(_) => {
                Arc::make_mut(&mut decoder.layout).add_limits(&decoder.model);
                self.annealing.doubt_best();
                self.is_stale = true;
            }
        }
        self.rules.extend((incumbent.is_none() && self.proposer.refusals == 1).then_some(Rule::Serial));
        Ok(())
    }
}
