//! The complete technique: one solver that closes the gap from both sides.
//!
//! Its spells on each side are measured in conflicts, and go on across the scheduler's turns.

use std::sync::Arc;

use super::cores::Cores;
use super::guide::Guide;
use super::lagrangian::Lagrangian;
use super::lateness::least_weight;
use super::lesson::Lesson;
use super::probes::Probes;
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
/// The spell without a bound goes on for this many half spells while it finds cores, since those can be reused.
const UNBOUNDED_EXTENSIONS: u32 = 6;
/// Where a proof is in reach, probes get this share of a spell: unlike cores, they bring it little nearer.
const LEAST_PROBE_SHARE: f64 = 0.1;
/// Its appetite where a proof is in reach, or the query is still this young; and where none is.
const KEENEST: f64 = 8.0;
const DOUBT_WORK: f64 = 30_000.0;
const LEAST_APPETITE: f64 = 0.15;
/// The gap, in tasks, at which a proof is as likely as not.
const EVEN_ODDS: f64 = 8.0;

/// What the solver is at.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    /// Raise the lower bound on the cost by cores.
    Cores,
    /// Raise the bound on the goal's time, or on a cost with misses, by probes.
    Probes,
    /// Look for better plans near the incumbent.
    Above,
}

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
        // Where a proof is in doubt, every other thread leaves more to the local searches.
        (KEENEST * hope(context).powi(1 + context.thread as i32 % 2)).max(LEAST_APPETITE)
    }

    fn into_lesson(self: Box<Self>) -> Option<Lesson> {
        self.map(|mut prover| prover.lesson.take().unwrap_or_else(|| prover.snapshot()))
    }
}

struct Prover {
    worker: Worker,
    cores: Cores,
    probes: Option<Probes>,
    lagrangian: Option<Lagrangian>,
    /// Set when the solver first rests on an incumbent's bound, or on an order among twins: what it had learned until then.
    lesson: Option<Lesson>,
    clauses_seen: usize,
    spell: Spell,
    /// In conflicts. It grows after each round of spells.
    length: u64,
    /// Whether the last turn ended in the middle of a search, which can go on from there.
    was_cut_short: bool,
    is_entrenched: bool,
}

struct Spell {
    side: Side,
    last_conflict: u64,
    extensions: u32,
    /// As they were at its start.
    stalls: u64,
    bounds: (i64, i64),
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
            let knapsacks = encoding.open_knapsacks();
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
        let weights =
            query.softs().map(|(id, weight)| (encoding.kept[id.index()], context.scale.units(weight)));
        let weights = weights.collect();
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

    /// Checks get more patience too, so that each is decided in the end.
    fn lengthen(&mut self) {
        self.worker.patience = self.worker.patience.saturating_add(self.worker.patience / 3);
        self.length = self.length.saturating_add(self.length / 3 + 1);
    }

    fn bounds(&self) -> (i64, i64) {
        let domains = &self.worker.encoding.cdcl.kernel.domains;
        let probed = self.probes.as_ref().map_or(0, |probes| domains.root_lower(probes.point().var));
        (self.cores.lower_bound, probed)
    }

    fn is_spell_over(&mut self) -> bool {
        let (bounds, spell) = (self.bounds(), &mut self.spell);
        if self.worker.conflicts >= spell.last_conflict && spell.extensions > 0 && bounds > spell.bounds {
            (spell.last_conflict, spell.bounds) =
                (spell.last_conflict.saturating_add(self.length / 2), bounds);
            spell.extensions -= 1;
        }
        self.worker.guide.is_none()
            || self.worker.conflicts >= spell.last_conflict
            || self.worker.stalls > spell.stalls
    }

    fn next_spell(&mut self, context: &Context<'_, '_>) {
        let (is_first, bounds) = (self.worker.guide.is_none(), self.bounds());
        match (self.spell.side, &mut self.probes) {
            // More assumptions may have easier cores.
            (Side::Cores, _) if bounds.0 == self.spell.bounds.0 => _ = self.cores.widen(),
            (Side::Probes, Some(probes)) if bounds.1 == self.spell.bounds.1 => probes.narrow(),
            (Side::Above, _) if !is_first => self.lengthen(),
            _ => {}
        }
        let has_cores = context.target == Target::Cost && context.query.softs().next().is_some();
        let side = match self.spell.side {
            Side::Above if has_cores => Side::Cores,
            Side::Above | Side::Cores if self.probes.is_some() => Side::Probes,
            _ => Side::Above,
        };
        // Of several threads, each favours one side.
        let is_shunned =
            context.monitor.options.threads > 1 && (side == Side::Above) == (context.thread % 2 == 1);
        let share = match (side, self.probes.is_some()) {
            (Side::Probes, _) => (1.0 - hope(context)).powi(2).max(LEAST_PROBE_SHARE),
            (Side::Above, true) => hope(context).max(LEAST_PROBE_SHARE),
            _ => 1.0,
        } * if is_shunned && !is_first { 0.5 } else { 1.0 };
        self.worker.encoding.cdcl.kernel.resources.is_thorough = side == Side::Probes;
        self.worker.follows_guide = side == Side::Above;
        self.spell = Spell {
            side,
            last_conflict: self.worker.conflicts.saturating_add((self.length as f64 * share).ceil() as u64),
            extensions: if side == Side::Cores && self.lesson.is_none() { UNBOUNDED_EXTENSIONS } else { 0 },
            stalls: self.worker.stalls,
            bounds,
        };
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

/// From 0 to 1. A proof is the likelier, the fewer tasks' worth of the best value the gap comes to.
fn hope(context: &Context<'_, '_>) -> f64 {
    let (monitor, goal) = (context.monitor, context.query.goal);
    let Some(plan) = monitor.incumbent() else { return 1.0 };
    let (value, bound) = match context.target {
        Target::Cost => (plan.cost, monitor.lower_bound().rounded()),
        Target::Time => {
            (plan.objective(goal).unwrap_or_default(), monitor.objective_bound().unwrap_or_default())
        }
    };
    let gap = (value - bound).to_f64().abs() / value.max(bound).to_f64().max(f64::MIN_POSITIVE);
    let tasks = gap * context.query.event_count() as f64 / 2.0;
    let benefit_of_doubt = DOUBT_WORK / (DOUBT_WORK + context.work as f64);
    benefit_of_doubt.max(1.0 / (1.0 + (tasks / EVEN_ODDS).powi(2)))
}
