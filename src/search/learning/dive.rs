//! Greedy plans: each task in turn starts as early as propagation allows.
//!
//! Hard tasks go first, in the order of time; then the soft constraints, most weight for the least
//! energy first. What did not fit goes to the front of the next dive (Joslin and Clements, *"Squeaky
//! Wheel" Optimization*, 1999). A dive only makes decisions. The search goes on from them, so a poor
//! one is learned from like any other.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use rustc_hash::FxHashMap;

use super::Context;
use super::cdcl::Cdcl;
use super::encoding::Encoding;
use super::kernel::{Activity, Cause, Literal, Var};
use crate::model::{ConstraintId, Span};

/// After this many start times for one task, the steps between them grow geometrically.
const SHORT_STEPS: u32 = 8;

/// One span that has demands on it.
struct Piece {
    activity: Activity,
    energy: f64,
}

/// One hard span, or all the spans of one soft constraint.
struct Job {
    kept: Literal,
    pieces: Vec<Piece>,
}

pub struct Diver {
    /// The hard ones, then the soft ones in the order in which they are tried.
    jobs: Vec<Job>,
    hard_count: usize,
    /// The jobs that start on each variable.
    starting: FxHashMap<Var, Vec<usize>>,
    /// The jobs that earlier dives failed on; the last goes first.
    promoted: Vec<usize>,
}

impl Diver {
    pub fn new(encoding: &Encoding, context: &Context<'_, '_>) -> Self {
        let mut spans = BTreeMap::<Option<ConstraintId>, BTreeMap<Span, Piece>>::new();
        for posted in context.facts {
            let booked = posted.bookings.iter().map(|(_, demand)| demand);
            for demand in booked.chain(posted.capacities.iter().flat_map(|capacity| &capacity.demands)) {
                let Some(activity) =
                    encoding.activity(demand.span, encoding.kept[demand.constraint.index()], 1)
                else {
                    continue;
                };
                let owner = context.query.weight(demand.constraint).map(|_| demand.constraint);
                let energy = demand.amount.to_f64() * (activity.duration + 1) as f64;
                let piece = spans.entry(owner).or_default().entry(demand.span);
                piece.or_insert(Piece { activity, energy });
            }
        }
        let hard = spans.remove(&None).unwrap_or_default().into_values();
        let mut jobs: Vec<Job> = hard.map(|piece| Job { kept: Literal::TRUE, pieces: vec![piece] }).collect();
        let soft_job = |(owner, pieces): (Option<ConstraintId>, BTreeMap<Span, Piece>)| {
            let worth = context.query.weight(owner?)?.to_f64()
                / pieces.values().map(|piece| piece.energy).sum::<f64>();
            Some((worth, Job { kept: encoding.kept[owner?.index()], pieces: pieces.into_values().collect() }))
        };
        let mut soft: Vec<(f64, Job)> = spans.into_iter().filter_map(soft_job).collect();
        soft.sort_by(|a, b| b.0.total_cmp(&a.0));
        let hard_count = jobs.len();
        jobs.extend(soft.into_iter().map(|(_, job)| job));
        let mut starting = FxHashMap::<Var, Vec<usize>>::default();
        for (index, job) in jobs.iter().enumerate() {
            job.pieces
                .iter()
                .for_each(|piece| starting.entry(piece.activity.start.var).or_default().push(index));
        }
        Self { jobs, hard_count, starting, promoted: Vec::new() }
    }

    /// Starts from a propagated root. False if a hard task did not fit.
    pub fn dive(&mut self, encoding: &mut Encoding, context: &mut Context<'_, '_>) -> bool {
        let done = vec![false; self.jobs.len()];
        let mut dive = Dive { diver: self, encoding, ends: BTreeSet::new(), done, failed: Vec::new() };
        self.promoted.iter().rev().for_each(|&job| dive.place_with_followers(job, context));
        let mut queue: BinaryHeap<_> = (0..self.hard_count).map(|job| dive.urgency(job)).collect();
        while let Some(Reverse((earliest, .., job))) = queue.pop().filter(|_| !context.should_stop()) {
            match dive.urgency(job) {
                current if current.0.0 > earliest => queue.push(current),
                _ => dive.place_with_followers(job, context),
            }
        }
        let fits = dive.failed.iter().all(|&job| job >= self.hard_count);
        (self.hard_count..self.jobs.len())
            .filter(|_| fits)
            .for_each(|job| dive.place_with_followers(job, context));
        let mut failed = dive.failed;
        // Soft jobs that went first may be what pushed a hard one out.
        failed.retain(|&job| fits || job < self.hard_count);
        self.promoted.retain(|job| !failed.contains(job) && (fits || *job < self.hard_count));
        self.promoted.extend(failed);
        fits
    }
}

struct Dive<'a> {
    diver: &'a Diver,
    encoding: &'a mut Encoding,
    /// When placed tasks end: the only times at which room appears.
    ends: BTreeSet<i64>,
    /// By job.
    done: Vec<bool>,
    failed: Vec<usize>,
}

/// Decides a literal, unless propagation refutes it.
fn try_deciding(cdcl: &mut Cdcl, literal: Literal) -> bool {
    if !cdcl.kernel.domains.is_open(literal) {
        return cdcl.kernel.domains.is_true(literal);
    }
    cdcl.kernel.decide(literal);
    let holds = cdcl.kernel.propagate().is_ok();
    if !holds {
        cdcl.backtrack(cdcl.level() - 1);
    }
    holds
}

/// Whether half the time is gone with no plan, so that any plan is better than a good one.
fn is_pressed(context: &Context<'_, '_>) -> bool {
    context.should_stop() || context.has_less_time_than(0.5) && context.monitor.incumbent().is_none()
}

impl Dive<'_> {
    /// Earliest start first, then earliest deadline, then the most work still to follow.
    fn urgency(&self, job: usize) -> Reverse<(i64, i64, i64, usize)> {
        let (start, domains) =
            (self.diver.jobs[job].pieces[0].activity.start, &self.encoding.cdcl.kernel.domains);
        let tail = self.encoding.tails[start.var.number()] - start.offset;
        Reverse((domains.earliest(start), domains.latest(start), -tail, job))
    }

    /// Places a job, and then those that a fixed distance ties to it, before their room is taken.
    fn place_with_followers(&mut self, job: usize, context: &mut Context<'_, '_>) {
        let mut waiting = vec![job];
        while let Some(job) = waiting.pop() {
            if std::mem::replace(&mut self.done[job], true) {
                continue;
            }
            let Job { kept, pieces } = &self.diver.jobs[job];
            let (level, length) = (self.encoding.cdcl.level(), self.encoding.cdcl.kernel.domains.trail.len());
            let fits = (*kept == Literal::TRUE || !is_pressed(context))
                && try_deciding(&mut self.encoding.cdcl, *kept)
                && pieces.iter().all(|piece| self.place(piece));
            if !fits {
                self.encoding.cdcl.backtrack(level);
                try_deciding(&mut self.encoding.cdcl, !*kept);
                self.failed.push(job);
                continue;
            }
            let kernel = &self.encoding.cdcl.kernel;
            for change in &kernel.domains.trail[length..] {
                if matches!(change.cause, Cause::Edge(edge) if kernel.differences.edges[edge as usize].enabler == Literal::TRUE)
                {
                    waiting.extend(self.diver.starting.get(&-change.var).into_iter().flatten());
                }
            }
        }
    }

    fn place(&mut self, piece: &Piece) -> bool {
        let (Activity { start, end, duration, .. }, domains) =
            (piece.activity, &self.encoding.cdcl.kernel.domains);
        // Starting earlier than its end requires would only stretch it.
        let latest = domains.latest(start);
        let earliest = (domains.earliest(end) - duration).clamp(domains.earliest(start), latest);
        self.place_from(earliest, piece)
    }

    /// Fixes a piece at the first time that is found to work.
    fn place_from(&mut self, mut from: i64, piece: &Piece) -> bool {
        let cdcl = &mut self.encoding.cdcl;
        let (Activity { start, end, duration, .. }, level) = (piece.activity, cdcl.level());
        let latest = cdcl.kernel.domains.latest(start);
        for step in 0u32.. {
            let is_fixed = try_deciding(cdcl, start.at_least(from))
                && try_deciding(cdcl, start.at_most(from))
                && try_deciding(cdcl, end.at_most(cdcl.kernel.domains.earliest(end)));
            if is_fixed {
                self.ends.insert(cdcl.kernel.domains.earliest(end));
                return true;
            }
            from = from.max(cdcl.kernel.domains.earliest(start) - 1);
            cdcl.backtrack(level);
            if from >= latest {
                break;
            }
            // Starts that are nearly the same would fail for the same reason.
            let stride =
                (1 + duration / 8).saturating_mul(1 << (step.saturating_sub(SHORT_STEPS) / 2).min(60));
            let mut later = self.ends.range(from.saturating_add(stride).min(latest)..=latest);
            let Some(&next) = later.next().or(self.ends.range(from + 1..=latest).next_back()) else { break };
            from = next;
        }
        false
    }
}
