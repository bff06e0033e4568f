//! The learning loop: decide, propagate, learn from conflicts, and put each full order to the theories.

use std::sync::Arc;

use gcdo_kernel::{Cause, Literal};

use super::Context;
use super::encoding::Encoding;
use super::guide::{Guide, natural_value};
use super::splitting::Splitting;
use super::watchers::Watchers;
use crate::error::Error;
use crate::model::Plan;
use crate::theory::BoundingConstraint;

/// Threads share the learned clauses that span no more levels, and are no longer, than this.
const SHARED_LBD: u32 = 8;
const SHARED_LENGTH: usize = 40;
/// How much work a theory's check may take at first. One hard routing problem must not hold up the rest.
const FIRST_PATIENCE: u64 = 400;
/// The kernel's effort in one unit of work.
const EFFORT_PER_WORK: u64 = 200;
const PROBE_DECISIONS: u64 = 20;

/// Why [`Worker::search`] returned.
#[derive(Debug, PartialEq, Eq)]
pub enum Halt {
    /// It offered this plan to the monitor.
    Plan(Arc<Plan>),
    /// These assumptions cannot all hold.
    Core(Vec<Literal>),
    /// No plan agrees with the floor.
    Refuted,
    /// The conflicts or the work are spent, or the query is to stop.
    Paused,
}

/// Which value a decision tries first.
#[derive(Clone, Copy)]
pub enum Polarity {
    /// That in the guide.
    Guide,
    /// That which it had last.
    Saved,
    /// That which suits the earliest times.
    Natural,
}

pub struct Worker {
    pub encoding: Encoding,
    pub guide: Option<Guide>,
    pub polarity: Polarity,
    pub shares_clauses: bool,
    /// How often a theory may ask whether to stop before a check is given up.
    pub patience: u64,
    /// The clauses that it took over from a lesson.
    pub imported: u64,
    /// Theories' refusals count too.
    pub conflicts: u64,
    pub decisions: u64,
    /// The checks that were given up.
    pub interruptions: u64,
    /// The count of work at which to pause.
    pub last_work: u64,
    /// Whether the last search paused for that.
    pub paused_tired: bool,
    /// How many of the panel's requirements the encoding has.
    pub required: usize,
    pub watchers: Watchers,
    /// While probing, the count of decisions at which to give up.
    last_decision: Option<u64>,
    splitting: Splitting,
    /// Whether plans may have other times than the earliest.
    pub rewards_waiting: bool,
    next_restart: u64,
    restarts: u64,
    clause_limit: usize,
}

impl Worker {
    /// A solver that knows what earlier queries and searches learned.
    pub fn new(context: &mut Context<'_, '_>) -> Self {
        let mut encoding = Encoding::new(context);
        let known =
            context.background.bounds.iter().chain(context.panel.learned.iter().map(|(_, bound)| bound));
        for bound in known.take_while(|_| !context.should_stop()) {
            encoding.add_bound(context.query, bound);
        }
        let lesson = context.background.lesson.filter(|lesson| lesson.suits(&encoding.scale));
        let imported =
            lesson.iter().flat_map(|lesson| &lesson.clauses).filter(|clause| encoding.import(clause)).count()
                as u64;
        encoding.cdcl.brancher.shuffle(&mut context.random);
        let options = context.monitor.options;
        let splitting = Splitting::new(context, &encoding);
        encoding.cdcl.kernel.domains.effort += 200 * encoding.meanings.len() as u64;
        encoding.cdcl.brancher.set_splits(splitting.is_on(0, &encoding));
        let mut worker = Self {
            encoding,
            imported,
            splitting,
            rewards_waiting: context.query.rewards_waiting(),
            guide: None,
            polarity: Polarity::Guide,
            shares_clauses: false,
            patience: FIRST_PATIENCE,
            conflicts: 0,
            decisions: 0,
            next_restart: options.restart_interval,
            restarts: 0,
            interruptions: 0,
            last_decision: None,
            clause_limit: options.clause_limit,
            last_work: u64::MAX,
            required: 0,
            paused_tired: false,
            watchers: Watchers::new(context),
        };
        worker.learn_requirements(context);
        worker
    }

    /// All that it has done, in the scheduler's units.
    pub fn work(&self) -> u64 {
        self.encoding.cdcl.kernel.domains.effort / EFFORT_PER_WORK
    }

    /// Whether its guide is still the incumbent.
    pub fn follows(&self, context: &Context<'_, '_>) -> bool {
        self.guide
            .as_ref()
            .zip(context.monitor.incumbent())
            .is_some_and(|(guide, plan)| Arc::ptr_eq(&guide.plan, &plan))
    }

    pub fn is_tired(&self) -> bool {
        self.work() >= self.last_work
    }

    /// Goes on from the current assignment, with `assumptions` as the first decisions above the root.
    pub fn search(
        &mut self,
        context: &mut Context<'_, '_>,
        assumptions: &[Literal],
        budget: u64,
    ) -> Result<Halt, Error> {
        let (conflicts, decisions) = (self.conflicts, self.decisions);
        let halt = self.run(context, assumptions, conflicts.saturating_add(budget));
        context.monitor.count(|stats| {
            stats.conflicts += self.conflicts - conflicts;
            stats.decisions += self.decisions - decisions;
        });
        halt
    }

    /// From a propagated root: searches the plans in which all these literals hold.
    pub fn search_within(
        &mut self,
        context: &mut Context<'_, '_>,
        fixed: &[Literal],
        budget: u64,
    ) -> Result<Halt, Error> {
        let cdcl = &mut self.encoding.cdcl;
        cdcl.kernel.domains.open_level();
        cdcl.floor = 1;
        cdcl.floor_is_refuted =
            fixed.iter().any(|&literal| cdcl.kernel.domains.set(literal, Cause::Given).is_err());
        self.search(context, &[], budget)
    }

    /// As [`search`](Self::search), but it gives up after a few decisions, and asks no theory about a full order.
    pub fn probe(
        &mut self,
        context: &mut Context<'_, '_>,
        assumptions: &[Literal],
        budget: u64,
    ) -> Result<Halt, Error> {
        self.last_decision = Some(self.decisions + PROBE_DECISIONS);
        let halt = self.search(context, assumptions, budget);
        self.last_decision = None;
        halt
    }

    fn run(
        &mut self,
        context: &mut Context<'_, '_>,
        assumptions: &[Literal],
        last_conflict: u64,
    ) -> Result<Halt, Error> {
        let floor = self.encoding.cdcl.floor;
        for step in 0u64.. {
            let cdcl = &mut self.encoding.cdcl;
            if cdcl.is_refuted || cdcl.floor_is_refuted {
                return Ok(Halt::Refuted);
            }
            if let Err(failure) = cdcl.kernel.propagate() {
                self.conflicts += 1;
                if let Some(lbd) = cdcl.resolve(failure) {
                    self.share(context, lbd);
                }
                continue;
            }
            if self.conflicts >= last_conflict
                || cdcl.floor != floor
                || cdcl.kernel.was_alarmed
                || step % 4 == 0 && context.should_stop()
            {
                break;
            }
            if self.last_decision.is_none() && self.is_tired() {
                self.paused_tired = true;
                break;
            }
            if self.conflicts >= self.next_restart {
                self.restart(context, assumptions.len() as u32);
            } else if self.consult_theories(context)? {
                self.conflicts += 1;
            } else if let Some(&assumption) = assumptions.get(self.encoding.cdcl.level() as usize) {
                let cdcl = &mut self.encoding.cdcl;
                if cdcl.kernel.domains.is_false(assumption) {
                    let mut core = cdcl.analysis.decisions_behind(&cdcl.kernel, vec![!assumption]);
                    core.push(assumption);
                    return Ok(Halt::Core(core));
                }
                cdcl.kernel.decide(assumption);
            } else if self.last_decision.is_some_and(|last| self.decisions >= last) {
                break;
            } else if let Some(literal) = self.next_decision() {
                self.decisions += 1;
                self.encoding.cdcl.kernel.decide(literal);
            } else if self.last_decision.is_some() {
                break;
            } else if let Some(halt) = self.judge(context)? {
                return Ok(halt);
            }
        }
        Ok(Halt::Paused)
    }

    fn share(&self, context: &Context<'_, '_>, lbd: u32) {
        let clause = &self.encoding.cdcl.analysis.clause;
        if self.shares_clauses && lbd <= SHARED_LBD && clause.len() <= SHARED_LENGTH {
            self.encoding
                .export(clause)
                .into_iter()
                .for_each(|clause| context.exchange.publish(context.thread, clause));
        }
    }

    /// Intervals follow the Luby sequence.
    fn restart(&mut self, context: &Context<'_, '_>, assumptions: u32) {
        self.restarts += 1;
        let interval = context.monitor.options.restart_interval.max(1).saturating_mul(luby(self.restarts));
        self.next_restart = self.conflicts.saturating_add(interval);
        let splits = self.splitting.is_on(self.restarts, &self.encoding);
        let cdcl = &mut self.encoding.cdcl;
        cdcl.backtrack(cdcl.floor + assumptions);
        cdcl.brancher.set_splits(splits);
        if cdcl.floor == 0 {
            self.reduce_if_due();
        }
    }

    pub fn reduce_if_due(&mut self) {
        let cdcl = &mut self.encoding.cdcl;
        if cdcl.kernel.clauses.deletable > self.clause_limit && cdcl.restart() {
            cdcl.kernel.clauses.reduce(&cdcl.kernel.domains);
            cdcl.kernel.differences.reduce(&cdcl.kernel.domains);
            self.clause_limit += (self.clause_limit / 20).clamp(1, 200);
        }
    }

    fn next_decision(&mut self) -> Option<Literal> {
        let encoding = &mut self.encoding;
        let favourite = loop {
            match encoding.cdcl.brancher.next(&encoding.cdcl.kernel.domains) {
                Some((literal, _)) if encoding.is_beside_the_point(literal) => {}
                found => break found,
            }
        };
        let Some((literal, last_value)) =
            favourite.or_else(|| Some((encoding.collision(self.rewards_waiting)?, None)))
        else {
            // All that is left is to start the earliest open task of a cumulative resource.
            let domains = &encoding.cdcl.kernel.domains;
            let starts = encoding.cumulative_starts.iter().filter(|_| encoding.cdcl.brancher.splits());
            let open = starts.filter(|&&var| domains.lower(var) < domains.upper(var));
            let earliest = open.min_by_key(|&&var| (domains.lower(var), domains.upper(var)))?;
            return Some(earliest.at_most(domains.lower(*earliest)));
        };
        let guided = || self.guide.as_ref()?.value(literal, &self.encoding);
        let value = match self.polarity {
            Polarity::Guide => guided().or(last_value),
            Polarity::Saved => last_value.or_else(guided),
            Polarity::Natural => None,
        };
        Some(if value.unwrap_or_else(|| natural_value(literal, &self.encoding)) { literal } else { !literal })
    }

    pub fn learn_bounds(&mut self, context: &Context<'_, '_>, bounds: &[BoundingConstraint]) {
        for bound in bounds {
            let clause = self.encoding.add_bound(context.query, bound);
            self.encoding.cdcl.brancher.reward(&clause);
        }
        context.monitor.count(|stats| stats.bounding_constraints += bounds.len() as u64);
    }
}

/// 1, 1, 2, 1, 1, 2, 4, … counted from 1.
fn luby(mut index: u64) -> u64 {
    while !(index + 1).is_power_of_two() {
        index -= (index + 1).next_power_of_two() / 2 - 1;
    }
    index.div_ceil(2)
}
