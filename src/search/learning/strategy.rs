//! What one thread does, and in which turns: a first plan, cores, branch and bound, local search.
//!
//! Turns are measured in conflicts and other counts, never in time, so one thread with one seed
//! always does the same.

use std::sync::Arc;

use super::Context;
use super::cores::Cores;
use super::dive::Diver;
use super::guide::Guide;
use super::lagrangian::Lagrangian;
use super::lesson::Lesson;
use super::neighbourhoods::Neighbourhoods;
use super::tabu::Sequencer;
use super::worker::{Halt, Worker};
use crate::error::Error;
use crate::model::{Decimal, Goal};
use crate::search::Ending;

/// The first turn lasts this many restart intervals.
const FIRST_TURN: u64 = 10;
const LONGEST_TIME_TURN: u64 = 5000;
const SHARING_SLICE: u64 = 300;
/// The turn without a bound goes on for this many half turns while it finds cores, since those can be reused.
const UNBOUNDED_EXTENSIONS: u32 = 6;
const DIVE_TRIES: usize = 4;
/// The tabu search's node updates for each change on the trail: after a success, and at the least.
const TABU_SHARES: (u64, u64) = (100, 4);

/// What is being minimised.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Target {
    Cost,
    /// The goal's time, among the plans of the incumbent's cost.
    Time,
}

/// The two ways to close the gap.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    /// Raise the lower bound by cores.
    Below,
    /// Look for better plans near the incumbent.
    Above,
}

pub struct Strategy {
    worker: Worker,
    cores: Cores,
    lagrangian: Option<Lagrangian>,
    target: Target,
    random: fastrand::Rng,
    /// Set when the solver first rests on an incumbent's bound: what it had learned until then.
    lesson: Option<Lesson>,
    clauses_seen: usize,
    diver: Option<Diver>,
    neighbourhoods: Option<Neighbourhoods>,
    sequencer: Option<Sequencer>,
}

impl Strategy {
    /// `None` if there is no plan.
    pub fn new(context: &Context<'_, '_>, target: Target) -> Result<Option<Self>, Error> {
        let options = context.monitor.options;
        let mut random = fastrand::Rng::with_seed(options.seed.wrapping_add((context.thread as u64) << 32));
        let Some(mut worker) = Worker::new(context, &mut random)? else { return Ok(None) };
        worker.shares_clauses = options.threads > 1;
        let mut cores = Cores::new(context.query, &worker.encoding, &mut random);
        if let Some(lesson) = context.lesson.filter(|_| worker.encoding.cdcl.restart()) {
            cores.replay(&lesson.cores, &mut worker.encoding);
        }
        if context.lesson_is_reused && context.thread == 0 {
            context.monitor.count(|stats| stats.reused_clauses = worker.imported + cores.found.len() as u64);
        }
        let mut lagrangian = None;
        if worker.encoding.cdcl.restart() {
            lagrangian = Lagrangian::new(context.query, &worker.encoding);
            cores.count_knapsacks(&mut worker.encoding);
        }
        if let Some(bound) = &lagrangian {
            context.monitor.raise_lower_bound(worker.encoding.scale.weight_unit.times(bound.lower_bound()));
        }
        let (lesson, diver, neighbourhoods, sequencer) = Default::default();
        Ok(Some(Self {
            worker,
            cores,
            lagrangian,
            target,
            random,
            lesson,
            clauses_seen: 0,
            diver,
            neighbourhoods,
            sequencer,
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
        if self.target == Target::Time
            && context.query.goal == Goal::Makespan
            && self.worker.encoding.cdcl.restart()
        {
            self.sequencer = Sequencer::new(&self.worker.encoding, self.random.fork());
            self.resequence(context, 0)?;
        }
        let first_turn = context.monitor.options.restart_interval.max(1).saturating_mul(FIRST_TURN);
        let mut turn = first_turn;
        while context.monitor.incumbent().is_none() {
            if self.dive(context, turn)? == Halt::Refuted {
                return Ok(Ending::Exhausted);
            } else if context.should_stop() {
                return Ok(Ending::Stopped);
            }
            turn = self.lengthen(turn);
        }
        match self.target {
            Target::Cost => self.minimize_cost(context, first_turn),
            Target::Time => self.minimize_time(context),
        }
    }

    /// The next turn's length. Checks get more patience too, so that each is decided in the end.
    fn lengthen(&mut self, turn: u64) -> u64 {
        self.worker.patience = self.worker.patience.saturating_add(self.worker.patience / 3);
        turn.saturating_add(turn / 3 + 1)
    }

    fn minimize_cost(&mut self, context: &mut Context<'_, '_>, mut turn: u64) -> Result<Ending, Error> {
        // The first turn does without the incumbent's bound, so that later queries can reuse what it learns.
        let mut is_bounded = false;
        // Several threads each favour one side, and divide their turns on the other by these.
        let (below, above) = match (context.monitor.options.threads, context.thread % 2) {
            (0 | 1, _) => (1, 1),
            (_, 0) => (2, 1),
            _ => (1, 2),
        };
        while !context.should_stop() {
            let stalls = self.worker.stalls;
            if !self.take_turn(
                context,
                Side::Below,
                turn.div_ceil(if is_bounded { below } else { 1 }),
                is_bounded,
            )? {
                return Ok(Ending::Exhausted);
            }
            if self.worker.stalls > stalls {
                // Where orders are too hard to judge, only plans that come with their routes make progress.
                for _ in 0..DIVE_TRIES {
                    if !context.monitor.cost_is_settled() {
                        self.dive(context, 10)?;
                    }
                }
            } else {
                self.search_neighbourhoods(context, turn)?;
            }
            is_bounded = true;
            if !self.take_turn(context, Side::Above, turn.div_ceil(above), true)? {
                return Ok(Ending::Exhausted);
            }
            turn = self.lengthen(turn);
        }
        Ok(Ending::Stopped)
    }

    fn minimize_time(&mut self, context: &mut Context<'_, '_>) -> Result<Ending, Error> {
        let (mut turn, mut tabu_share) = (10, if self.sequencer.is_some() { TABU_SHARES.0 } else { 0 });
        while !context.should_stop() {
            let work = self.worker.encoding.cdcl.kernel.domains.undone;
            // While the tabu search improves the plan, this turn only looks whether the root refutes a better one.
            let conflicts = if tabu_share == TABU_SHARES.0 { 0 } else { turn };
            if !self.take_turn(context, Side::Above, conflicts, true)? {
                return Ok(Ending::Exhausted);
            }
            let work = self.worker.encoding.cdcl.kernel.domains.undone - work;
            let improved = self.resequence(context, work * tabu_share)?;
            tabu_share = if improved { TABU_SHARES.0 } else { (tabu_share * 3 / 5).max(TABU_SHARES.1) };
            if conflicts > 0 {
                turn = self.lengthen(turn).min(LONGEST_TIME_TURN);
            }
        }
        Ok(Ending::Stopped)
    }

    /// Works on one side for `turn` conflicts. False if the incumbent is proved.
    fn take_turn(
        &mut self,
        context: &mut Context<'_, '_>,
        side: Side,
        turn: u64,
        is_bounded: bool,
    ) -> Result<bool, Error> {
        let mut last_conflict = self.worker.conflicts.saturating_add(turn);
        let mut extensions = if is_bounded { 0 } else { UNBOUNDED_EXTENSIONS };
        let (stalls, mut lower_bound) = (self.worker.stalls, self.cores.lower_bound);
        // Other threads' news is taken in between slices.
        let slice = if self.worker.shares_clauses { SHARING_SLICE } else { u64::MAX };
        self.worker.follows_guide = side == Side::Above;
        while self.refresh(context, is_bounded) {
            if self.worker.conflicts >= last_conflict
                && extensions > 0
                && self.cores.lower_bound > lower_bound
            {
                (last_conflict, lower_bound) =
                    (last_conflict.saturating_add(turn / 2), self.cores.lower_bound);
                extensions -= 1;
            }
            if self.worker.conflicts >= last_conflict || self.worker.stalls > stalls || context.should_stop()
            {
                // More assumptions may have easier cores.
                if side == Side::Below && self.cores.lower_bound == lower_bound {
                    self.cores.widen();
                }
                return Ok(true);
            }
            let budget = slice.min(last_conflict - self.worker.conflicts);
            match side {
                Side::Below => self.cores.run(&mut self.worker, context, budget)?,
                Side::Above => self.worker.search(context, &[], budget)?,
            };
        }
        Ok(false)
    }

    /// Goes to the root and takes in the incumbent. If bounded, only better plans remain, and the other
    /// threads' clauses come in. False if the incumbent is proved.
    fn refresh(&mut self, context: &Context<'_, '_>, is_bounded: bool) -> bool {
        self.worker.encoding.cdcl.restart();
        if is_bounded && self.lesson.is_none() {
            self.lesson = Some(self.snapshot());
        }
        let Some(plan) = context.monitor.incumbent() else { return true };
        let encoding = &mut self.worker.encoding;
        if is_bounded {
            let shared = context.exchange.collect(context.thread, &mut self.clauses_seen);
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
                encoding
                    .cdcl
                    .add_clause(vec![point.at_most(encoding.scale.ticks(time - Decimal::EPSILON))], 0);
            }
            if encoding.cdcl.restart() {
                self.cores.post_bound(encoding);
                self.lagrangian.iter_mut().for_each(|bound| bound.bound_cost(cost, encoding));
            }
        }
        if self.worker.guide.as_ref().is_none_or(|guide| !Arc::ptr_eq(&guide.plan, &plan)) {
            self.worker.guide = Some(Guide::new(plan, encoding));
        }
        encoding.cdcl.restart() && !(self.target == Target::Cost && context.monitor.cost_is_settled())
    }

    /// Builds a plan greedily, and searches on from it for `turn` conflicts.
    fn dive(&mut self, context: &mut Context<'_, '_>, turn: u64) -> Result<Halt, Error> {
        let encoding = &mut self.worker.encoding;
        let diver = self.diver.get_or_insert_with(|| Diver::new(encoding, context));
        for _ in 0..DIVE_TRIES {
            if !encoding.cdcl.restart()
                || context.should_stop()
                || diver.dive(encoding, context, &mut self.random)
            {
                break;
            }
        }
        self.worker.search(context, &[], turn)
    }

    fn search_neighbourhoods(&mut self, context: &mut Context<'_, '_>, turn: u64) -> Result<(), Error> {
        // Neighbourhoods hold times by their bounds.
        if self.neighbourhoods.is_none()
            && self.worker.encoding.cdcl.kernel.moves_bounds
            && !context.should_stop()
        {
            self.neighbourhoods = Neighbourhoods::new(context, self.random.fork())?;
        }
        self.neighbourhoods.iter_mut().try_for_each(|search| search.run(context, turn))
    }

    /// Gives the tabu search a turn, from the root. True if that led to a better plan.
    fn resequence(&mut self, context: &mut Context<'_, '_>, work: u64) -> Result<bool, Error> {
        let (Some(sequencer), encoding) = (&mut self.sequencer, &self.worker.encoding) else {
            return Ok(false);
        };
        self.worker.guide.iter().for_each(|guide| sequencer.consider(guide, encoding));
        // Time is set aside for turning its best schedule into a plan.
        sequencer.run(work, &|| context.should_stop() || context.has_less_time_than(0.04));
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
