//! What one thread does, and in which turns: a first plan, cores, branch and bound, local search.

use super::cores::Cores;
use super::dive::Diver;
use super::encoding::Encoding;
use super::guide::Guide;
use super::lesson::Lesson;
use super::neighbourhoods::Neighbourhoods;
use super::tabu::Sequencer;
use super::worker::{Halt, Worker};
use super::{Context, knob};
use crate::error::Error;
use crate::model::Goal;
use crate::search::Ending;

const FIRST_TABU_WORK: u64 = 20_000;
/// How much work a theory's check may take at first. One hard routing problem must not hold up the rest.
const FIRST_PATIENCE: u64 = 400;
const DIVE_TRIES: usize = 4;

/// The conflicts of the first turn.
fn first_budget(context: &Context<'_, '_>) -> u64 {
    context.monitor.options.restart_interval.max(1).saturating_mul(knob("B0", 20.0) as u64)
}

/// What is being minimised.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Target {
    Cost,
    /// The goal's time, among the plans of the incumbent's cost.
    Time,
}

pub struct Strategy {
    worker: Worker,
    cores: Cores,
    target: Target,
    random: fastrand::Rng,
    /// Set when the solver first rests on an incumbent's bound: what it had learned until then.
    lesson: Option<Lesson>,
    clauses_seen: usize,
    sequencer: Option<Sequencer>,
    diver: Option<Diver>,
}

/// A solver that knows what earlier queries and searches learned. `None` if there is no plan.
fn new_worker(context: &Context<'_, '_>, random: &mut fastrand::Rng) -> Result<Option<(Worker, u64)>, Error> {
    let Some(mut encoding) = Encoding::new(context.query, context.facts, &|| context.should_stop())? else {
        return Ok(None);
    };
    for bound in context.known.iter().chain(context.panel.learned.iter().map(|(_, bound)| bound)) {
        encoding.add_bound(context.query, bound);
    }
    let scale = encoding.scale;
    let clauses =
        context.lessons.iter().filter(|lesson| lesson.suits(&scale)).flat_map(|lesson| &lesson.clauses);
    let reused = clauses.filter(|clause| encoding.import(clause)).count() as u64;

    encoding.cdcl.brancher.shuffle(random);
    Ok(Some((Worker::new(encoding, context), reused)))
}

impl Strategy {
    /// `None` if there is no plan.
    pub fn new(context: &Context<'_, '_>, target: Target) -> Result<Option<Self>, Error> {
        let options = context.monitor.options;
        let mut random = fastrand::Rng::with_seed(options.seed.wrapping_add((context.thread as u64) << 32));
        let Some((mut worker, reused)) = new_worker(context, &mut random)? else { return Ok(None) };
        worker.shares_clauses = options.threads > 1;
        let mut cores = Cores::new(context.query, &worker.encoding, &mut random);
        if let Some(lesson) = context.lessons.last().filter(|_| worker.encoding.cdcl.restart()) {
            cores.replay(&lesson.cores, &mut worker.encoding);
        }
        if context.thread == 0 {
            context.monitor.count(|stats| {
                stats.reused_clauses = stats.reused_clauses.max(reused + cores.found.len() as u64)
            });
        }
        if knob("KNAP", 1.0) > 0.0 && worker.encoding.cdcl.restart() {
            cores.count_knapsacks(&mut worker.encoding);
        }
        Ok(Some(Self {
            worker,
            cores,
            target,
            random,
            lesson: None,
            clauses_seen: 0,
            sequencer: None,
            diver: None,
        }))
    }

    fn snapshot(&self) -> Lesson {
        let encoding = &self.worker.encoding;
        Lesson { scale: encoding.scale, clauses: encoding.export_learned(), cores: self.cores.found.clone() }
    }

    /// What it learned that rests on no incumbent.
    pub fn into_lesson(mut self) -> Lesson {
        self.lesson.take().unwrap_or_else(|| self.snapshot())
    }

    pub fn run(&mut self, context: &mut Context<'_, '_>) -> Result<Ending, Error> {
        let wants_makespan = self.target == Target::Time && context.query.goal == Goal::Makespan;
        if wants_makespan && knob("TABU", 1.0) > 0.0 && self.worker.encoding.cdcl.restart() {
            self.sequencer = Sequencer::new(&self.worker.encoding, self.random.fork());
            self.resequence(context, FIRST_TABU_WORK)?;
        }
        self.worker.patience = FIRST_PATIENCE;
        let mut budget = first_budget(context);
        while context.monitor.incumbent().is_none() {
            if self.dive(context, budget)? == Halt::Refuted {
                return Ok(Ending::Exhausted);
            } else if context.should_stop() {
                return Ok(Ending::Stopped);
            }
            budget = self.longer(budget);
        }
        match self.target {
            Target::Cost => self.minimize_cost(context),
            Target::Time => self.minimize_time(context),
        }
    }

    /// The next turn's budget. Checks get more patience too, so that each is decided in the end.
    fn longer(&mut self, budget: u64) -> u64 {
        self.worker.patience = self.worker.patience.saturating_add(self.worker.patience / 3);
        budget.saturating_add(budget / 3 + 1)
    }

    /// Builds a plan greedily, and searches on from it.
    fn dive(&mut self, context: &mut Context<'_, '_>, budget: u64) -> Result<Halt, Error> {
        let encoding = &mut self.worker.encoding;
        for _ in 0..DIVE_TRIES {
            if !encoding.cdcl.restart() {
                break;
            }
            if self.diver.get_or_insert_with(|| Diver::new(encoding, context)).dive(
                encoding,
                context,
                &mut self.random,
            ) {
                break;
            }
        }
        self.worker.search(context, &[], budget)
    }

    /// Goes to the root and takes in the incumbent. With `bound`, only better plans remain, and the
    /// other threads' clauses come in. False if the search is over.
    fn refresh(&mut self, context: &Context<'_, '_>, bound: bool) -> bool {
        self.worker.encoding.cdcl.restart();
        if bound && self.lesson.is_none() {
            self.lesson = Some(self.snapshot());
        }
        let shared =
            if bound { context.exchange.collect(context.thread, &mut self.clauses_seen) } else { Vec::new() };
        let Some(plan) = context.monitor.incumbent() else { return true };
        let encoding = &mut self.worker.encoding;
        if bound {
            shared.iter().for_each(|clause| _ = encoding.import(clause));
            let cost = encoding.scale.units(plan.cost) - i64::from(self.target == Target::Cost);
            encoding.cdcl.add_clause(vec![encoding.cost.at_most(cost)], 0);
            let objective = match context.query.goal {
                Goal::Event(event) => Some(encoding.points[event.index()]),
                _ => encoding.makespan.map(Into::into),
            };
            if let (Target::Time, Some(point), Some(time)) =
                (self.target, objective, plan.objective(context.query.goal))
            {
                encoding.cdcl.add_clause(vec![point.at_most(encoding.scale.ticks(time) - 1)], 0);
            }
            self.cores.post_bound(encoding);
        }
        if self.worker.guide.as_ref().is_none_or(|guide| !std::sync::Arc::ptr_eq(&guide.plan, &plan)) {
            self.worker.guide = Some(Guide::new(plan, encoding));
        }
        encoding.cdcl.restart() && !(self.target == Target::Cost && context.monitor.cost_is_settled())
    }

    /// Searches for better plans for `budget` conflicts. False if there are none.
    fn branch_and_bound(&mut self, context: &mut Context<'_, '_>, budget: u64) -> Result<bool, Error> {
        let (last_conflict, stalls) = (self.worker.conflicts.saturating_add(budget), self.worker.stalls);
        while self.refresh(context, true) {
            if self.worker.conflicts >= last_conflict || self.worker.stalls > stalls || context.should_stop()
            {
                return Ok(true);
            }
            self.worker.search(context, &[], last_conflict - self.worker.conflicts)?;
        }
        Ok(false)
    }

    /// Raises the lower bound for `budget` conflicts. False if the incumbent is proved.
    fn extract_cores(
        &mut self,
        context: &mut Context<'_, '_>,
        budget: u64,
        bound: bool,
    ) -> Result<bool, Error> {
        let (last_conflict, stalls) = (self.worker.conflicts.saturating_add(budget), self.worker.stalls);
        let lower_bound = self.cores.lower_bound;
        while self.refresh(context, bound) {
            if self.worker.conflicts >= last_conflict || self.worker.stalls > stalls || context.should_stop()
            {
                // More assumptions may have easier cores.
                if self.cores.lower_bound == lower_bound && knob("WIDEN", 1.0) > 0.0 {
                    self.cores.widen();
                }
                return Ok(true);
            }
            let remaining = last_conflict - self.worker.conflicts;
            self.cores.run(&mut self.worker, context, remaining)?;
        }
        Ok(false)
    }

    fn minimize_cost(&mut self, context: &mut Context<'_, '_>) -> Result<Ending, Error> {
        let mut neighbourhoods: Option<Neighbourhoods> = None;
        let mut turn = first_budget(context);
        for round in 0.. {
            let (budget, stalls) = (turn as f64, self.worker.stalls);
            self.worker.follows_guide = knob("CGUIDE", 0.0) > 0.0;
            if !self.extract_cores(context, (budget * knob("CORE", 1.0)) as u64, round > 0)? {
                return Ok(Ending::Exhausted);
            }
            if knob("LOG", 0.0) > 0.0 {
                eprintln!(
                    "round {round} lb {} ub {} conflicts {} vars {} t {:?}",
                    self.cores.lower_bound,
                    context.monitor.incumbent().unwrap().cost,
                    self.worker.conflicts,
                    self.worker.encoding.meanings.len(),
                    context.monitor.remaining()
                );
            }
            if self.worker.stalls > stalls {
                // Where full orders are too hard to judge, only plans that come with their routes make progress.
                for _ in 0..DIVE_TRIES {
                    if !context.monitor.cost_is_settled() {
                        self.dive(context, 10)?;
                    }
                }
            } else if self.worker.encoding.cdcl.kernel.moves_bounds
                && knob("LNS", 1.0) > 0.0
                && !context.should_stop()
            {
                if neighbourhoods.is_none() {
                    let worker = new_worker(context, &mut self.random)?;
                    neighbourhoods =
                        worker.map(|(worker, _)| Neighbourhoods::new(worker, context, self.random.fork()));
                }
                neighbourhoods
                    .iter_mut()
                    .try_for_each(|search| search.run(context, (budget * knob("LNS", 1.0)) as u64))?;
            }
            self.worker.follows_guide = knob("GUIDE", 1.0) > 0.0;
            if !self.branch_and_bound(context, (budget * knob("BB", 1.0)) as u64)? {
                return Ok(Ending::Exhausted);
            } else if context.should_stop() {
                break;
            }
            turn = self.longer(turn);
        }
        Ok(Ending::Stopped)
    }

    fn minimize_time(&mut self, context: &mut Context<'_, '_>) -> Result<Ending, Error> {
        self.worker.follows_guide = knob("GUIDE", 1.0) > 0.0;
        let (mut budget, mut tabu_share) = (10.0_f64, knob("SHARE", 30.0));
        while !context.should_stop() {
            let work = self.worker.encoding.cdcl.kernel.domains.undone;
            if !self.branch_and_bound(context, budget as u64)? {
                return Ok(Ending::Exhausted);
            }
            let work = (self.worker.encoding.cdcl.kernel.domains.undone - work) as f64 * tabu_share;
            if knob("LOG", 0.0) > 0.0 {
                eprintln!(
                    "bb {} conflicts {} t {:?}",
                    context.monitor.incumbent().unwrap().makespan(),
                    self.worker.conflicts,
                    context.monitor.remaining()
                );
            }
            let improved = self.resequence(context, work as u64)?;
            if knob("LOG", 0.0) > 0.0 {
                eprintln!(
                    "ts {} share {tabu_share} t {:?}",
                    context.monitor.incumbent().unwrap().makespan(),
                    context.monitor.remaining()
                );
            }
            tabu_share = if improved {
                knob("SHAREUP", 100.0)
            } else {
                (tabu_share * knob("SHAREDOWN", 0.6)).max(knob("SHAREMIN", 5.0))
            };
            budget = (budget * 1.5).min(5000.0);
            self.longer(0);
        }
        Ok(Ending::Stopped)
    }

    /// Gives the tabu search a turn, from the root. True if that led to a better plan.
    fn resequence(&mut self, context: &mut Context<'_, '_>, work: u64) -> Result<bool, Error> {
        let (Some(sequencer), encoding) = (&mut self.sequencer, &self.worker.encoding) else {
            return Ok(false);
        };
        self.worker.guide.iter().for_each(|guide| sequencer.consider(guide, encoding));
        let floor = encoding.makespan.map_or(0, |var| encoding.cdcl.kernel.domains.lower(var));
        sequencer.run(work, floor, &|| context.should_stop());
        if context
            .monitor
            .incumbent()
            .is_some_and(|plan| encoding.scale.ticks(plan.makespan()) <= sequencer.makespan())
        {
            return Ok(false);
        }
        let improved = self.worker.search_within(context, &sequencer.suggestion(), 100)? == Halt::Plan;
        // A refusal means that the rest of the problem matters, which the tabu search cannot see.
        self.sequencer.take_if(|_| !improved);
        Ok(improved)
    }
}
