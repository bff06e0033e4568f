//! The complete technique: one solver that closes the gap from both sides.

use std::sync::Arc;

use super::cores::Cores;
use super::guide::Guide;
use super::odds::appetite;

use super::lateness::least_weight;
use super::lesson::Lesson;
use super::packing::Packing;
use super::phases::{Phase, Side};
use super::probes::Probes;
use super::worker::{Halt, Worker};
use crate::error::Error;
use crate::model::{Decimal, Goal};
use crate::search::compiled::Aim;
use crate::search::symmetry::Twins;
use crate::search::{Context, Target, Technique, Turn};

/// The first phase lasts this many restart intervals.
const FIRST_PHASE: u64 = 10;
/// A problem that takes more restart intervals than this is not easy.
const EASY_PHASE: u64 = 3;
/// Other threads' news is taken in after this many conflicts.
const SHARING_SLICE: u64 = 300;
/// The steps that packing gets for each conflict of a phase, and at most.
const PACKING_STEPS: u64 = 20;
const MOST_PACKING_STEPS: u64 = 400_000;

/// The solver is built in the first turn.
pub fn start(_: &mut Context<'_, '_>) -> Option<Box<dyn Technique>> {
    Some(Box::new(None::<Prover>))
}

impl Technique for Option<Prover> {
    fn run(&mut self, context: &mut Context<'_, '_>, work: u64) -> Result<Turn, Error> {
        let before = self.as_ref().map_or(0, |prover| prover.worker.work());
        let prover = self.get_or_insert_with(|| Prover::new(context));
        prover.worker.last_work = prover.worker.work() + work;
        let goes_on = prover.advance(context)?;
        if prover.worker.encoding.cdcl.is_refuted && !prover.worker.encoding.assumes_incumbent {
            context.monitor.rule_out_all_plans();
        }
        Ok(if goes_on { Turn::Worked(prover.worker.work() - before) } else { Turn::Proved })
    }

    fn appetite(&self, context: &Context<'_, '_>) -> f64 {
        appetite(context)
    }

    fn into_lesson(self: Box<Self>) -> Option<Lesson> {
        self.map(|mut prover| prover.lesson.take().unwrap_or_else(|| prover.snapshot()))
    }
}

pub(super) struct Prover {
    pub worker: Worker,
    pub cores: Cores,
    pub probes: Option<Probes>,
    /// `None` until the linear bound is worked out.
    packings: Option<Vec<Packing>>,
    /// Set when the solver first rests on an incumbent's bound, or on an order among twins: what it had learned until then.
    pub lesson: Option<Lesson>,
    clauses_seen: usize,
    pub phase: Phase,
    /// In conflicts. It grows after each round of phases.
    pub length: u64,
    /// Whether the last turn ended in the middle of a search, which can go on from there.
    was_cut_short: bool,
    is_strengthened: bool,
}

impl Prover {
    fn new(context: &mut Context<'_, '_>) -> Self {
        let mut worker = Worker::new(context);
        context.encoding_work = Some(worker.work());
        let options = context.monitor.options;
        worker.shares_clauses = options.threads > 1;
        let encoding = &mut worker.encoding;
        let mut cores = Cores::new(context.query, encoding, &mut context.random);
        if let Some(lesson) = context.background.lesson.filter(|_| encoding.cdcl.restart()) {
            cores.replay(&lesson.cores, encoding);
        }
        if context.background.lesson_is_reused && context.thread == 0 {
            context.monitor.count(|stats| stats.reused_clauses = worker.imported + cores.found.len() as u64);
        }
        if encoding.cdcl.restart() {
            cores.count_knapsacks(encoding.open_knapsacks(context.query), encoding);
            objective_bound(&worker, context)
                .into_iter()
                .for_each(|bound| context.monitor.tighten_objective_bound(bound));
        }
        let probed = match context.target {
            Target::Cost => (!context.query.elastics.is_empty()).then_some(worker.encoding.cost.into()),
            Target::Time => worker.encoding.objective,
        };
        let phase =
            Phase { side: Side::Above, last_conflict: 0, extensions: 0, interruptions: 0, bounds: (0, 0) };
        let length = options.restart_interval.max(1).saturating_mul(FIRST_PHASE);
        let probes = probed.map(Probes::new);
        Self {
            worker,
            cores,
            probes,
            packings: None,
            lesson: None,
            clauses_seen: 0,
            phase,
            length,
            was_cut_short: false,
            is_strengthened: false,
        }
    }

    fn snapshot(&self) -> Lesson {
        let encoding = &self.worker.encoding;
        Lesson { scale: encoding.scale, clauses: encoding.export_learned(), cores: self.cores.found.clone() }
    }

    /// Works until the turn is over. False if the incumbent is proved.
    fn advance(&mut self, context: &mut Context<'_, '_>) -> Result<bool, Error> {
        while !self.worker.is_tired() && !context.should_stop() && !context.is_settled() {
            if !self.is_strengthened
                && self.worker.conflicts
                    >= context.monitor.options.restart_interval.saturating_sub(1).saturating_mul(EASY_PHASE)
            {
                self.strengthen(context);
                continue;
            }
            if context.monitor.incumbent().is_none() {
                if self.find_first_plan(context)? == Halt::Refuted {
                    return Ok(false);
                }
                continue;
            }
            let is_new_phase = self.is_phase_over();
            if is_new_phase {
                self.next_phase(context);
                self.pack(context);
            }
            let is_resumed =
                std::mem::take(&mut self.was_cut_short) && !is_new_phase && self.worker.follows(context);
            // The first cores do without the incumbent's bound, so that later queries can reuse them.
            if !is_resumed && !self.refresh(context, self.lesson.is_some() || self.phase.side != Side::Cores)
            {
                return Ok(false);
            }
            let slice = if self.worker.shares_clauses { SHARING_SLICE } else { u64::MAX };
            let budget = slice.min(self.phase.last_conflict.saturating_sub(self.worker.conflicts));
            match (self.phase.side, &mut self.probes) {
                (Side::Cores, _) => {
                    if !self.cores.run(&mut self.worker, context, budget, is_resumed)? {
                        self.phase.last_conflict = 0;
                    }
                }
                (Side::Probes, Some(probes)) => {
                    _ = probes.run(&mut self.worker, context, budget, is_resumed)?
                }
                _ => _ = self.worker.search(context, &[], budget)?,
            }
        }
        self.was_cut_short = std::mem::take(&mut self.worker.paused_tired);
        Ok(!self.worker.encoding.cdcl.is_refuted)
    }

    /// Adds what is too dear for easy problems: the bound from due work, and an order among twins.
    fn strengthen(&mut self, context: &Context<'_, '_>) {
        (self.is_strengthened, self.was_cut_short) = (true, false);
        let (query, stop) = (context.query, &|| context.should_stop());
        let encoding = &mut self.worker.encoding;
        let weights = encoding.weighted(query).collect();
        let (bound, states) = least_weight(std::mem::take(&mut encoding.relaxations.queues), weights, stop);
        context.monitor.raise_lower_bound(context.scale.tally(bound));
        encoding.cdcl.kernel.domains.effort += 5 * states as u64 + 400 * query.present.len() as u64;
        if query.blocked.is_empty() && context.facts.iter().all(|posted| posted.ignores_names) {
            let twins = Twins::of(query, stop);
            if (!twins.tasks.is_empty() || !twins.softs.is_empty()) && encoding.cdcl.restart() {
                self.lesson = self.lesson.take().or_else(|| Some(self.snapshot()));
                self.worker.encoding.order_twins(query, &twins);
            }
        }
    }

    /// Raises the bound on the makespan by sharing work out, with more steps in each phase.
    fn pack(&mut self, context: &Context<'_, '_>) {
        let (monitor, scale, encoding) = (context.monitor, context.scale, &mut self.worker.encoding);
        let applies = (context.target, context.compiled.aim) == (Target::Time, Aim::Makespan);
        let Some((plan, packings)) = monitor.incumbent().filter(|_| applies).zip(self.packings.as_mut())
        else {
            return;
        };
        let given = self.length.saturating_mul(PACKING_STEPS).min(MOST_PACKING_STEPS);
        let mut steps = given;
        packings.retain(|packing| {
            let (low, high) =
                (scale.ticks(monitor.objective_bound().unwrap_or_default()), scale.ticks(plan.makespan()));
            let (bound, goes_on) = packing.raise(low, high, &mut steps, &|| context.should_stop());
            monitor.bound_better_plans(scale.time(bound));
            goes_on && given < MOST_PACKING_STEPS
        });
        encoding.cdcl.kernel.domains.effort += 60 * (given - steps);
    }

    /// Searches for any plan, in phases that end where a check is interrupted.
    fn find_first_plan(&mut self, context: &mut Context<'_, '_>) -> Result<Halt, Error> {
        if self.worker.conflicts >= self.phase.last_conflict
            || self.worker.interruptions > self.phase.interruptions
        {
            if self.phase.last_conflict > 0 {
                self.lengthen();
            }
            self.phase.last_conflict = self.worker.conflicts.saturating_add(self.length);
            self.phase.interruptions = self.worker.interruptions;
        }
        self.worker.search(context, &[], self.phase.last_conflict - self.worker.conflicts)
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
            encoding.assumes_incumbent = true;
            let shared = context.exchange.collect(context.thread, &mut self.clauses_seen);
            shared.iter().for_each(|clause| _ = encoding.import(clause));
            let cost = encoding.scale.units(plan.tally()) - i64::from(context.target == Target::Cost);
            encoding.cdcl.add_clause(vec![encoding.cost.at_most(cost)], 0);
            let goal = context.query.goal;
            if let (Target::Time, Some(point), Some(time)) =
                (context.target, encoding.objective, plan.objective(goal))
            {
                let better = -encoding.scale.ticks(-goal.signed(time)) - 1;
                encoding.cdcl.add_clause(vec![point.at_most(better)], 0);
            }
            if encoding.cdcl.restart() {
                self.cores.post_bound(encoding);
                if self.is_strengthened && self.packings.is_none() {
                    let relaxed = encoding.weighted(context.query).map(|(kept, weight)| (!kept, weight));
                    let is_for_cost = context.target == Target::Cost || context.compiled.aim != Aim::Makespan;
                    let prices = encoding
                        .add_linear_bound(is_for_cost.then(|| relaxed.collect()), &|| context.should_stop());
                    self.packings = Some(encoding.packings(&prices));
                    self.pack(context);
                }
            }
        }
        let encoding = &mut self.worker.encoding;
        if self.worker.guide.as_ref().is_none_or(|guide| !Arc::ptr_eq(&guide.plan, &plan)) {
            self.worker.guide = Some(Guide::new(plan, context, encoding));
        }
        if !encoding.cdcl.restart() {
            return false;
        }
        encoding.report_cost_bound(encoding.cdcl.kernel.domains.lower(encoding.cost), context.monitor);
        let bound = objective_bound(&self.worker, context).filter(|_| context.target == Target::Time);
        bound.into_iter().for_each(|bound| context.monitor.bound_better_plans(bound));
        !context.is_settled()
    }
}

/// From a propagated root.
fn objective_bound(worker: &Worker, context: &Context<'_, '_>) -> Option<Decimal> {
    let least = worker.encoding.cdcl.kernel.domains.earliest(worker.encoding.objective?);
    // A latest time that only the horizon of the scale limits is no bound.
    let is_real = !matches!(context.query.goal, Goal::Latest(_)) || -least <= context.scale.last_limit;
    is_real.then(|| context.query.goal.signed(context.scale.time(least)))
}
