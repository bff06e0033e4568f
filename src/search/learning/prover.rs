//! The complete technique: one solver that closes the gap from both sides.

use std::sync::Arc;

use super::cores::Cores;
use super::guide::Guide;
use super::hope::appetite;
use super::lagrangian::Lagrangian;
use super::lateness::least_weight;
use super::lesson::Lesson;
use super::probes::Probes;
use super::spells::{Side, Spell};
use super::worker::{Halt, Worker};
use crate::error::Error;
use crate::model::{Goal, Tally};
use crate::search::symmetry::Twins;
use crate::search::{Context, Target, Technique, Turn};

/// The first spell lasts this many restart intervals.
const FIRST_SPELL: u64 = 10;
/// A problem that takes more restart intervals than this is not easy.
const EASY_SPELL: u64 = 3;
/// Other threads' news is taken in after this many conflicts.
const SHARING_SLICE: u64 = 300;
/// The steps that packing gets for each conflict of a spell, and at most.
const PACKING_STEPS: u64 = 20;
const MOST_PACKING_STEPS: u64 = 400_000;

/// The solver is built in the first turn.
pub fn start(_: &mut Context<'_, '_>) -> Option<Box<dyn Technique>> {
    Some(Box::new(None::<Prover>))
}

impl Technique for Option<Prover> {
    fn run(&mut self, context: &mut Context<'_, '_>, work: u64) -> Result<Turn, Error> {
        let before = self.as_ref().map_or(0, |prover| prover.worker.work());
        if self.is_none() {
            *self = Prover::new(context);
        }
        let Some(prover) = self else { return Ok(Turn::Proved) };
        prover.worker.last_work = prover.worker.work() + work;
        Ok(if prover.advance(context)? { Turn::Worked(prover.worker.work() - before) } else { Turn::Proved })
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
    lagrangian: Option<Lagrangian>,
    /// Set when the solver first rests on an incumbent's bound, or on an order among twins: what it had learned until then.
    pub lesson: Option<Lesson>,
    clauses_seen: usize,
    pub spell: Spell,
    /// In conflicts. It grows after each round of spells.
    pub length: u64,
    /// Whether the last turn ended in the middle of a search, which can go on from there.
    was_cut_short: bool,
    is_entrenched: bool,
}

impl Prover {
    /// `None` if there is no plan.
    fn new(context: &mut Context<'_, '_>) -> Option<Self> {
        let mut worker = Worker::new(context)?;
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
        let mut lagrangian = None;
        if encoding.cdcl.restart() {
            let knapsacks = encoding.open_knapsacks(context.query);
            lagrangian = Lagrangian::new(context.query, encoding, &knapsacks);
            cores.count_knapsacks(knapsacks, encoding);
            report_objective_bound(&worker, context);
        }
        if let Some(bound) = &lagrangian {
            context.monitor.raise_lower_bound(context.scale.tally(bound.lower_bound()));
        }
        let probed = match context.target {
            Target::Cost => (!context.query.elastics.is_empty()).then_some(worker.encoding.cost.into()),
            Target::Time => worker.encoding.objective,
        };
        let spell = Spell { side: Side::Above, last_conflict: 0, extensions: 0, stalls: 0, bounds: (0, 0) };
        let length = options.restart_interval.max(1).saturating_mul(FIRST_SPELL);
        let probes = probed.map(Probes::new);
        Some(Self {
            worker,
            cores,
            probes,
            lagrangian,
            lesson: None,
            clauses_seen: 0,
            spell,
            length,
            was_cut_short: false,
            is_entrenched: false,
        })
    }

    fn snapshot(&self) -> Lesson {
        let encoding = &self.worker.encoding;
        Lesson { scale: encoding.scale, clauses: encoding.export_learned(), cores: self.cores.found.clone() }
    }

    /// Works until the turn is over. False if the incumbent is proved.
    fn advance(&mut self, context: &mut Context<'_, '_>) -> Result<bool, Error> {
        while !self.worker.is_tired() && !context.should_stop() && !context.is_settled() {
            if !self.is_entrenched
                && self.worker.conflicts
                    >= context.monitor.options.restart_interval.saturating_sub(1).saturating_mul(EASY_SPELL)
            {
                self.entrench(context);
                self.pack(context);
                continue;
            }
            if context.monitor.incumbent().is_none() {
                if self.find_first_plan(context)? == Halt::Refuted {
                    return Ok(false);
                }
                continue;
            }
            let is_new_spell = self.is_spell_over();
            if is_new_spell {
                self.next_spell(context);
                self.pack(context);
            }
            let is_resumed =
                std::mem::take(&mut self.was_cut_short) && !is_new_spell && self.worker.follows(context);
            // The first cores do without the incumbent's bound, so that later queries can reuse them.
            if !is_resumed && !self.refresh(context, self.lesson.is_some() || self.spell.side != Side::Cores)
            {
                return Ok(false);
            }
            let slice = if self.worker.shares_clauses { SHARING_SLICE } else { u64::MAX };
            let budget = slice.min(self.spell.last_conflict.saturating_sub(self.worker.conflicts));
            match (self.spell.side, &mut self.probes) {
                (Side::Cores, _) => {
                    if !self.cores.run(&mut self.worker, context, budget, is_resumed)? {
                        self.spell.last_conflict = 0;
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
    fn entrench(&mut self, context: &Context<'_, '_>) {
        (self.is_entrenched, self.was_cut_short) = (true, false);
        let (query, stop) = (context.query, &|| context.should_stop());
        let encoding = &mut self.worker.encoding;
        let weights = encoding.weighted(query).collect();
        let (bound, states) = least_weight(std::mem::take(&mut encoding.queues), weights, stop);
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

    /// Raises the bound on the makespan by sharing work out, with more steps in each spell.
    fn pack(&mut self, context: &Context<'_, '_>) {
        let (monitor, scale, encoding) = (context.monitor, context.scale, &mut self.worker.encoding);
        let applies =
            self.is_entrenched && (context.target, context.query.goal) == (Target::Time, Goal::Makespan);
        let Some(plan) = monitor.incumbent().filter(|_| applies) else { return };
        let given = self.length.saturating_mul(PACKING_STEPS).min(MOST_PACKING_STEPS);
        let mut steps = given;
        encoding.packings.retain(|packing| {
            let (low, high) =
                (scale.ticks(monitor.objective_bound().unwrap_or_default()), scale.ticks(plan.makespan()));
            let (bound, goes_on) = packing.raise(low, high, &mut steps, &|| context.should_stop());
            monitor.tighten_objective_bound(scale.time(bound));
            goes_on && given < MOST_PACKING_STEPS
        });
        encoding.cdcl.kernel.domains.effort += 60 * (given - steps);
    }

    /// Searches for any plan, in spells that end where a check stalls.
    fn find_first_plan(&mut self, context: &mut Context<'_, '_>) -> Result<Halt, Error> {
        if self.worker.conflicts >= self.spell.last_conflict || self.worker.stalls > self.spell.stalls {
            if self.spell.last_conflict > 0 {
                self.lengthen();
            }
            self.spell.last_conflict = self.worker.conflicts.saturating_add(self.length);
            self.spell.stalls = self.worker.stalls;
        }
        self.worker.search(context, &[], self.spell.last_conflict - self.worker.conflicts)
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
                self.lagrangian.iter_mut().for_each(|bound| bound.bound_cost(cost, encoding));
            }
        }
        if self.worker.guide.as_ref().is_none_or(|guide| !Arc::ptr_eq(&guide.plan, &plan)) {
            self.worker.guide = Some(Guide::new(plan, context.query, encoding));
        }
        if !encoding.cdcl.restart() {
            return false;
        }
        let least: Tally = encoding.scale.tally(encoding.cdcl.kernel.domains.lower(encoding.cost));
        context.monitor.raise_lower_bound(least);
        if context.target == Target::Time {
            report_objective_bound(&self.worker, context);
        }
        !context.is_settled()
    }
}

/// From a propagated root.
fn report_objective_bound(worker: &Worker, context: &Context<'_, '_>) {
    let Some(point) = worker.encoding.objective else { return };
    let least = worker.encoding.cdcl.kernel.domains.earliest(point);
    // A latest time that only the horizon of the scale limits is no bound.
    if !matches!(context.query.goal, Goal::Latest(_)) || -least <= context.scale.last_limit {
        context.monitor.tighten_objective_bound(context.query.goal.signed(context.scale.time(least)));
    }
}
