//! Finds where an order asks more of a resource than is there, in one sweep.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::FxHashSet;

use super::calendar::Shortage;
use super::pool::Pool;
use crate::model::{Decimal, Order, Precedence};
use crate::theory::{BoundingConstraint, Candidate, overlap_in};

/// A badly overloaded order reports only its first conflicts, up to so many precedences.
const PRECEDENCE_BUDGET: usize = 20_000;
const STEPS_PER_POLL: usize = 8192;

/// Uses that need more than the capacity, or than a shortage leaves of it.
pub(super) struct Overload<'a> {
    pub pool: &'a Pool,
    /// Indices of the pool's demands.
    pub demands: Vec<usize>,
    pub shortage: Option<Shortage>,
    pub bound: BoundingConstraint,
}

/// The first overloads; `None` if it was asked to stop before it found any.
pub(super) fn find<'a>(pools: &'a [Pool], candidate: &Candidate<'_>) -> Option<Vec<Overload<'a>>> {
    let mut findings = Findings::default();
    let stopped = pools.iter().any(|pool| !findings.sweep(pool, candidate));
    (!stopped || !findings.overloads.is_empty()).then_some(findings.overloads)
}

/// At one event, what ends does so before anything begins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Change {
    UseEnds,
    ShortageEnds,
    UseBegins,
    ShortageBegins,
}

/// The active uses, largest first.
type Active = BTreeSet<(Reverse<Decimal>, usize)>;

#[derive(Default)]
struct Findings<'a> {
    overloads: Vec<Overload<'a>>,
    seen: FxHashSet<BoundingConstraint>,
    precedences: usize,
    steps: usize,
}

impl<'a> Findings<'a> {
    /// False if the budget is spent, or it was asked to stop.
    fn sweep(&mut self, pool: &'a Pool, candidate: &Candidate<'_>) -> bool {
        let (changes, shortages) = changes(pool, candidate);
        let (mut active, mut load, mut lowest) =
            (Active::new(), Decimal::ZERO, BTreeSet::<(Decimal, usize)>::new());
        let mut is_peak = false;
        for (_, change, index) in changes {
            let begins = change >= Change::UseBegins;
            if is_peak && !begins {
                let shortage = lowest.first().map(|&(_, index)| shortages[index]);
                if load > pool.calendar.capacity() {
                    self.report(pool, fewest(&active, pool.calendar.capacity()), None, candidate.order());
                }
                if let Some(shortage) = shortage.filter(|shortage| load > shortage.left) {
                    self.report_shortage(pool, &active, shortage, candidate.order());
                }
            }
            is_peak = begins;
            match change {
                Change::UseBegins => {
                    active.insert((Reverse(pool.demands[index].amount), index));
                    load += pool.demands[index].amount;
                }
                Change::UseEnds => {
                    active.remove(&(Reverse(pool.demands[index].amount), index));
                    load -= pool.demands[index].amount;
                }
                Change::ShortageBegins => _ = lowest.insert((shortages[index].left, index)),
                Change::ShortageEnds => _ = lowest.remove(&(shortages[index].left, index)),
            }
            self.steps += 1;
            if self.is_full() || self.steps.is_multiple_of(STEPS_PER_POLL) && candidate.should_stop() {
                return false;
            }
        }
        true
    }

    fn is_full(&self) -> bool {
        self.precedences > PRECEDENCE_BUDGET
    }

    /// Each use that is too much by itself has a conflict of its own.
    fn report_shortage(&mut self, pool: &'a Pool, active: &Active, shortage: Shortage, order: &Order) {
        let mut too_large =
            active.iter().take_while(|(Reverse(amount), _)| *amount > shortage.left).peekable();
        if too_large.peek().is_none() {
            self.report(pool, fewest(active, shortage.left), Some(shortage), order);
        }
        while let Some(&(_, index)) = too_large.next().filter(|_| !self.is_full()) {
            self.report(pool, vec![index], Some(shortage), order);
        }
    }

    fn report(&mut self, pool: &'a Pool, demands: Vec<usize>, shortage: Option<Shortage>, order: &Order) {
        let uses = || demands.iter().map(|&index| &pool.demands[index]);
        let mut precedences = overlap_in(order, uses().map(|demand| demand.span));
        let (start, end) = shortage.map_or((None, None), |shortage| (shortage.start, shortage.end));
        precedences.extend(uses().filter_map(|demand| Some(Precedence::new(start?, demand.span.end))));
        precedences.extend(uses().filter_map(|demand| Some(Precedence::new(demand.span.start, end?))));
        precedences.extend(start.zip(end).map(|(start, end)| Precedence::new(start, end)));
        self.precedences += precedences.len();
        let closure = shortage.and_then(|shortage| shortage.constraint);
        let bound =
            BoundingConstraint::conflict(precedences, uses().map(|demand| demand.constraint).chain(closure));
        if self.seen.insert(bound.clone()) {
            self.overloads.push(Overload { pool, demands, shortage, bound });
        }
    }
}

/// Where the kept uses and the shortages that may meet them begin and end, in order, each with its index.
fn changes(pool: &Pool, candidate: &Candidate<'_>) -> (Vec<(usize, Change, usize)>, Vec<Shortage>) {
    let (order, mut changes) = (candidate.order(), Vec::with_capacity(2 * pool.demands.len()));
    let mut busy = Range { start: usize::MAX, end: 0 };
    for (index, demand) in
        pool.demands.iter().enumerate().filter(|(_, each)| candidate.keeps(each.constraint))
    {
        let stages = order.stages(demand.span);
        if !stages.is_empty() {
            changes.extend([(stages.start, Change::UseBegins, index), (stages.end, Change::UseEnds, index)]);
            busy = busy.start.min(stages.start)..busy.end.max(stages.end);
        }
    }
    // Moments are in order of time wherever a plan is possible, so a long calendar is cut by bisection.
    let calendar = pool.calendar.shortages(candidate.problem());
    let first = calendar.partition_point(|shortage| shortage.stages(order).end <= busy.start);
    let near = calendar[first..].iter().take_while(|shortage| shortage.stages(order).start < busy.end);
    let closures =
        pool.closures.iter().filter(|closure| closure.constraint.is_some_and(|id| candidate.keeps(id)));
    let meets = |shortage: &&Shortage| {
        let stages = shortage.stages(order);
        stages.start.max(busy.start) < stages.end.min(busy.end)
    };
    let shortages: Vec<Shortage> = near.chain(closures).filter(meets).copied().collect();
    for (index, stages) in shortages.iter().map(|shortage| shortage.stages(order)).enumerate() {
        changes.extend([
            (stages.start, Change::ShortageBegins, index),
            (stages.end, Change::ShortageEnds, index),
        ]);
    }
    changes.sort_unstable();
    (changes, shortages)
}

/// The fewest of the active uses that exceed `limit`.
fn fewest(active: &Active, limit: Decimal) -> Vec<usize> {
    let mut load = Decimal::ZERO;
    let needed = active.iter().take_while(|(Reverse(amount), _)| {
        let fitted = load <= limit;
        load += *amount;
        fitted
    });
    needed.map(|&(_, index)| index).collect()
}
