//! The times that a resource needs between uses of given kinds.
//!
//! A changeover holds between all pairs of uses, not just neighbours. Yet of the uses that ended
//! before another starts, only the last of each kind can bind, and only if it ended lately.
//! A use whose task ends before it starts, as it may while a conflict is explained, needs none.

use gcdo_algorithms::grouping::distinct;
use rustc_hash::FxHashMap;

use crate::model::{Arrow, ConstraintId, Decimal, Gap, Precedence};
use crate::theory::{Candidate, Demand, Requirement};

#[derive(Clone, Copy, Debug)]
pub(super) struct Changeover {
    pub constraint: ConstraintId,
    /// From the first to the second; `None` is any two different kinds.
    pub kinds: Option<(usize, usize)>,
    pub time: Decimal,
}

#[derive(Default)]
struct Kind {
    name: String,
    /// The kinds from which a changeover leads here, or once did.
    sources: Vec<usize>,
    /// None of those changeovers is longer.
    longest: Decimal,
}

#[derive(Default)]
pub(super) struct Changeovers {
    /// By constraint.
    all: Vec<Changeover>,
    by_kinds: FxHashMap<Option<(usize, usize)>, Vec<Changeover>>,
    kinds: Vec<Kind>,
    numbers: FxHashMap<String, usize>,
}

impl Changeovers {
    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    pub fn all(&self) -> &[Changeover] {
        &self.all
    }

    pub fn kind_count(&self) -> usize {
        self.kinds.len()
    }

    pub fn kind_name(&self, kind: usize) -> &str {
        &self.kinds[kind].name
    }

    /// The number of a kind, which may be new.
    pub fn kind(&mut self, name: &str) -> usize {
        self.numbers.get(name).copied().unwrap_or_else(|| {
            self.numbers.insert(name.to_owned(), self.kinds.len());
            self.kinds.push(Kind { name: name.to_owned(), ..Kind::default() });
            self.kinds.len() - 1
        })
    }

    pub fn add(&mut self, constraint: ConstraintId, arrow: Option<&Arrow>, time: Decimal) {
        let kinds = arrow.map(|arrow| (self.kind(&arrow.from), self.kind(&arrow.to)));
        self.push(Changeover { constraint, kinds, time });
        if arrow.is_some_and(|arrow| arrow.both_ways) {
            self.push(Changeover { constraint, kinds: kinds.map(|(from, to)| (to, from)), time });
        }
    }

    fn push(&mut self, changeover: Changeover) {
        if let Some((from, to)) = changeover.kinds {
            let kind = &mut self.kinds[to];
            kind.longest = kind.longest.max(changeover.time);
            kind.sources.extend((!self.by_kinds.contains_key(&changeover.kinds)).then_some(from));
        }
        self.by_kinds.entry(changeover.kinds).or_default().push(changeover);
        self.all.push(changeover);
    }

    pub fn forget(&mut self, first: ConstraintId) {
        while let Some(last) = self.all.pop_if(|last| last.constraint >= first) {
            self.by_kinds.entry(last.kinds).or_default().pop();
        }
    }

    /// The longest of the changeovers with just these kinds, among the constraints that count.
    pub fn longest(
        &self,
        kinds: Option<(usize, usize)>,
        counts: impl Fn(ConstraintId) -> bool,
    ) -> Option<&Changeover> {
        self.by_kinds.get(&kinds)?.iter().filter(|each| counts(each.constraint)).max_by_key(|each| each.time)
    }

    /// For each use that starts too soon, the requirement that it misses by most.
    pub fn missed(
        &self,
        demands: &[Demand],
        candidate: &Candidate<'_>,
        times: &[Decimal],
    ) -> Vec<Requirement> {
        let (order, keeps) = (candidate.order(), |id| candidate.keeps(id));
        let mut by_start: Vec<&Demand> = demands
            .iter()
            .filter(|each| keeps(each.constraint) && !order.stages(each.span).is_empty())
            .collect();
        let mut by_end = by_start.clone();
        by_start.sort_by_key(|demand| order.position(demand.span.start));
        by_end.sort_by_key(|demand| order.position(demand.span.end));
        let end_of = |demand: &Demand| times[demand.span.end.index()];
        let general = self.longest(None, keeps);
        let mut last_of_kind: Vec<Option<&Demand>> = vec![None; self.kinds.len()];
        // The last use that ended, and the last of any other kind.
        let mut latest: [Option<&Demand>; 2] = [None; 2];
        let (mut ended, mut missed) = (0, Vec::new());
        for next in by_start {
            let has_ended =
                |each: &&&Demand| order.position(each.span.end) <= order.position(next.span.start);
            while let Some(&demand) = by_end.get(ended).filter(has_ended) {
                last_of_kind[demand.kind] = Some(demand);
                latest = [Some(demand), latest.into_iter().flatten().find(|other| other.kind != demand.kind)];
                ended += 1;
            }
            let (start, kind) = (times[next.span.start.index()], &self.kinds[next.kind]);
            let lately =
                &by_end[by_end[..ended].partition_point(|each| end_of(each) + kind.longest <= start)..ended];
            // Either list has all that can bind, so the shorter does.
            let (lately, sources) = if lately.len() <= kind.sources.len() {
                (lately, &[][..])
            } else {
                (&[][..], &kind.sources[..])
            };
            let specific = (lately
                .iter()
                .copied()
                .chain(sources.iter().filter_map(|&kind| last_of_kind[kind])))
            .filter_map(|earlier| Some((earlier, self.longest(Some((earlier.kind, next.kind)), keeps)?)));
            let different = latest.into_iter().flatten().find(|earlier| earlier.kind != next.kind);
            let ready = |(earlier, changeover): &(&Demand, &Changeover)| end_of(earlier) + changeover.time;
            let worst =
                specific.chain(different.zip(general)).max_by_key(ready).filter(|pair| ready(pair) > start);
            missed.extend(worst.map(|(earlier, changeover)| requirement(earlier, next, changeover)));
        }
        missed
    }
}

fn requirement(earlier: &Demand, later: &Demand, changeover: &Changeover) -> Requirement {
    let (end, start) = (earlier.span.end, later.span.start);
    let constraints = distinct([earlier.constraint, later.constraint, changeover.constraint]);
    // Where one task starts with the event that ends the other, no order makes room.
    Requirement::new(Gap::between(end, start).at_least(changeover.time))
        .if_kept(constraints)
        .if_ordered((end != start).then_some(Precedence::new(end, start)))
        .if_ordered([earlier, later].map(|demand| Precedence::new(demand.span.start, demand.span.end)))
}
