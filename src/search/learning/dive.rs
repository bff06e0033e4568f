//! A greedy first plan: each task in turn starts as early as propagation and the theories allow.
//!
//! Hard tasks go first, in the order of time; then the soft constraints, most weight for the least
//! energy first. The dive only makes decisions. The search goes on from them, so a poor one is
//! learned from like any other.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use super::Context;
use super::cdcl::Cdcl;
use super::encoding::Encoding;
use super::kernel::{Activity, Literal};
use crate::model::{ConstraintId, Span};

/// How many start times are tried for a task.
const HARD_TRIES: usize = 400;
const SOFT_TRIES: usize = 24;

/// One span that has demands on it.
struct Piece {
    activity: Activity,
    energy: f64,
    /// (theory, number).
    bookings: Vec<(usize, usize)>,
}

struct Dive<'a> {
    encoding: &'a mut Encoding,
    /// When placed tasks end: the only times at which room appears.
    ends: BTreeSet<i64>,
}

/// The pieces of each soft constraint, and under `None` the hard ones.
fn pieces(encoding: &Encoding, context: &Context<'_, '_>) -> BTreeMap<Option<ConstraintId>, BTreeMap<Span, Piece>> {
    let mut jobs = BTreeMap::<_, BTreeMap<_, _>>::new();
    for (theory, posted) in context.facts.iter().enumerate() {
        let booked = posted.bookings.iter().map(|(number, demand)| (demand, Some((theory, *number))));
        let shared = posted.capacities.iter().flat_map(|capacity| &capacity.demands).map(|demand| (demand, None));
        for (demand, booking) in booked.chain(shared) {
            let Some(activity) = encoding.activity(demand.span, encoding.kept[demand.constraint.index()], 1) else { continue };
            let job = jobs.entry(context.query.weight(demand.constraint).map(|_| demand.constraint)).or_default();
            let energy = demand.amount.to_f64() * (activity.duration + 1) as f64;
            let piece: &mut Piece = job.entry(demand.span).or_insert(Piece { activity, energy, bookings: Vec::new() });
            piece.bookings.extend(booking);
        }
    }
    jobs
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

fn release(piece: &Piece, context: &mut Context<'_, '_>) {
    piece.bookings.iter().for_each(|&(theory, number)| context.panel.theories[theory].release(number));
}

/// Starts from a propagated root.
pub fn run(encoding: &mut Encoding, context: &mut Context<'_, '_>) {
    let mut jobs = pieces(encoding, context);
    let hard: Vec<Piece> = jobs.remove(&None).unwrap_or_default().into_values().collect();
    let mut dive = Dive { encoding, ends: BTreeSet::new() };
    dive.place_hard(&hard, context);
    let worth = |id: &Option<ConstraintId>, pieces: &BTreeMap<Span, Piece>| {
        let weight = id.and_then(|id| context.query.weight(id)).unwrap_or_default();
        weight.to_f64() / pieces.values().map(|piece| piece.energy).sum::<f64>()
    };
    let mut soft: Vec<(f64, Vec<&Piece>)> = jobs.iter().map(|(id, pieces)| (worth(id, pieces), pieces.values().collect())).collect();
    soft.sort_by(|a, b| b.0.total_cmp(&a.0));
    for (_, pieces) in &soft {
        let (level, kept) = (dive.encoding.cdcl.level(), pieces[0].activity.present);
        let fits = !context.is_pressed()
            && try_deciding(&mut dive.encoding.cdcl, kept)
            && pieces.iter().all(|piece| dive.place(piece, SOFT_TRIES, context));
        if !fits {
            pieces.iter().for_each(|piece| release(piece, context));
            dive.encoding.cdcl.backtrack(level);
            try_deciding(&mut dive.encoding.cdcl, !kept);
        }
    }
    hard.iter().chain(jobs.values().flat_map(BTreeMap::values)).for_each(|piece| release(piece, context));
}

impl Dive<'_> {
    fn place_hard(&mut self, pieces: &[Piece], context: &mut Context<'_, '_>) {
        let key = |encoding: &Encoding, index: usize| {
            let (start, domains) = (pieces[index].activity.start, &encoding.cdcl.kernel.domains);
            let tail = encoding.tails[start.var.number()] - start.offset;
            Reverse((domains.earliest(start), domains.latest(start), Reverse(tail), index))
        };
        let mut queue: BinaryHeap<_> = (0..pieces.len()).map(|index| key(self.encoding, index)).collect();
        while let Some(Reverse((earliest, .., index))) = queue.pop().filter(|_| !context.should_stop()) {
            let current = key(self.encoding, index);
            if current.0.0 > earliest {
                queue.push(current);
            } else {
                self.place(&pieces[index], HARD_TRIES, context);
            }
        }
    }

    /// Fixes a piece at the first time that works; false, with nothing decided, if none does.
    fn place(&mut self, piece: &Piece, tries: usize, context: &mut Context<'_, '_>) -> bool {
        let (cdcl, tick) = (&mut self.encoding.cdcl, self.encoding.scale.tick);
        let (Activity { start, end, duration, .. }, level) = (piece.activity, cdcl.level());
        let mut from = cdcl.kernel.domains.earliest(start);
        for _ in 0..tries {
            let to = cdcl.kernel.domains.earliest(end).max(from + duration);
            let mut reserve = |&(theory, number): &(usize, usize)| {
                context.panel.theories[theory].reserve(number, tick.times(from), tick.times(to))
            };
            if piece.bookings.iter().all(&mut reserve) {
                if !try_deciding(cdcl, start.at_least(from)) {
                    break;
                }
                let pushed = cdcl.kernel.domains.earliest(start);
                if pushed == from && try_deciding(cdcl, start.at_most(from)) && try_deciding(cdcl, end.at_most(cdcl.kernel.domains.earliest(end))) {
                    self.ends.insert(cdcl.kernel.domains.earliest(end));
                    return true;
                }
                cdcl.backtrack(level);
                from = from.max(pushed - 1);
            }
            // Starts that are nearly the same would fail for the same reason.
            let next = self.ends.range(from + 1 + duration / 8..).next().or(self.ends.range(from + 1..).next_back());
            match next.filter(|&&next| next <= cdcl.kernel.domains.latest(start)) {
                Some(&next) => from = next,
                None => break,
            }
        }
        release(piece, context);
        cdcl.backtrack(level);
        false
    }
}
