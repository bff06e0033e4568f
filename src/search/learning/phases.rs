//! The prover's phases: which side of the gap it works on, and for how many conflicts. They go on across
//! the scheduler's turns.

use super::odds::odds_of_proof;
use super::prover::Prover;
use super::worker::Polarity;
use crate::search::{Context, Target};

/// The phase without a bound goes on for this many half phases while it finds cores, since those can be reused.
const UNBOUNDED_EXTENSIONS: u32 = 6;
/// Where a proof is in reach, probes get this share of a phase: unlike cores, they bring it little nearer.
const LEAST_PROBE_SHARE: f64 = 0.1;
/// What the solver is at.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    /// Raise the lower bound on the cost by cores.
    Cores,
    /// Raise the bound on the goal's time, or on a cost with misses, by probes.
    Probes,
    /// Look for better plans near the incumbent.
    Above,
}

pub struct Phase {
    pub side: Side,
    pub last_conflict: u64,
    pub extensions: u32,
    /// As they were at its start.
    pub interruptions: u64,
    pub bounds: (i64, i64),
}

impl Prover {
    /// Checks get more patience too, so that each is decided in the end.
    pub fn lengthen(&mut self) {
        self.worker.patience = self.worker.patience.saturating_add(self.worker.patience / 3);
        self.length = self.length.saturating_add(self.length / 3 + 1);
    }

    fn bounds(&self) -> (i64, i64) {
        let domains = &self.worker.encoding.cdcl.kernel.domains;
        let probed = self.probes.as_ref().map_or(0, |probes| domains.root_lower(probes.point().var));
        (self.cores.lower_bound, probed)
    }

    pub fn is_phase_over(&mut self) -> bool {
        let (bounds, phase) = (self.bounds(), &mut self.phase);
        if self.worker.conflicts >= phase.last_conflict && phase.extensions > 0 && bounds > phase.bounds {
            (phase.last_conflict, phase.bounds) =
                (phase.last_conflict.saturating_add(self.length / 2), bounds);
            phase.extensions -= 1;
        }
        self.worker.guide.is_none()
            || self.worker.conflicts >= phase.last_conflict
            || self.worker.interruptions > phase.interruptions
    }

    pub fn next_phase(&mut self, context: &Context<'_, '_>) {
        let (is_first, bounds) = (self.worker.guide.is_none(), self.bounds());
        match (self.phase.side, &mut self.probes) {
            // More assumptions may have easier cores.
            (Side::Cores, _) if bounds.0 == self.phase.bounds.0 => _ = self.cores.widen(),
            (Side::Probes, Some(probes)) if bounds.1 == self.phase.bounds.1 => probes.narrow(),
            (Side::Above, _) if !is_first => self.lengthen(),
            _ => {}
        }
        let has_cores = context.target == Target::Cost && context.query.softs().next().is_some();
        let side = match self.phase.side {
            Side::Above if has_cores => Side::Cores,
            Side::Above | Side::Cores if self.probes.is_some() => Side::Probes,
            _ => Side::Above,
        };
        // Of several threads, each favours one side.
        let is_shunned =
            context.monitor.options.threads > 1 && (side == Side::Above) == (context.thread % 2 == 1);
        let share = match (side, self.probes.is_some()) {
            (Side::Probes, _) => (1.0 - odds_of_proof(context)).powi(2).max(LEAST_PROBE_SHARE),
            (Side::Above, true) => odds_of_proof(context).max(LEAST_PROBE_SHARE),
            _ => 1.0,
        } * if is_shunned && !is_first { 0.5 } else { 1.0 };
        self.worker.encoding.cdcl.kernel.resources.is_thorough = side == Side::Probes;
        self.worker.polarity = if side == Side::Above { Polarity::Guide } else { Polarity::Saved };
        self.phase = Phase {
            side,
            last_conflict: self.worker.conflicts.saturating_add((self.length as f64 * share).ceil() as u64),
            extensions: if side == Side::Cores && self.lesson.is_none() { UNBOUNDED_EXTENSIONS } else { 0 },
            interruptions: self.worker.interruptions,
            bounds,
        };
    }
}
