//! The posted gaps, precedences and horizons, and the makespan.

use gcdo_kernel::{Literal, Point, Var};
use petgraph::visit::EdgeRef;

use super::firm::{forced_precedence, open_disjunctions};
use super::skeleton::{HardFacts, Skeleton};
use super::{Encoding, Meaning};
use crate::model::{Decimal, Gap, Span};
use crate::search::Query;
use crate::theory::Posted;

impl Encoding {
    pub(super) fn add_hard_facts(&mut self, skeleton: &Skeleton, hard: &HardFacts) {
        for edge in skeleton.graph.edge_references() {
            let (from, to) =
                (Var::numbered(edge.source().index() + 1), Var::numbered(edge.target().index() + 1));
            self.imply_distance(Literal::TRUE, from.into(), to.into(), *edge.weight());
        }
        hard.gaps.iter().for_each(|gap| self.note_duration(Literal::TRUE, gap));
    }

    pub(super) fn note_duration(&mut self, condition: Literal, gap: &Gap) {
        if let (Some(start), Some(low)) = (gap.since, gap.low)
            && self.point(gap.since).var != self.point(Some(gap.to)).var
        {
            let duration = self.durations.entry((Span { start, end: gap.to }, condition)).or_insert(0);
            *duration = self.scale.ticks(low).max(*duration);
        }
    }

    pub(super) fn add_makespan(&mut self, query: &Query<'_>, skeleton: &Skeleton) {
        let (Some(makespan), problem) = (self.makespan, query.problem) else { return };
        let mut reach = vec![None; self.time_vars];
        for (event, &(node, offset)) in problem.events().zip(&skeleton.places) {
            match problem.optional_task(event).map(|task| problem.task(task)) {
                Some(task) if task.span.end == event => {
                    self.imply_at_root(
                        self.kept[task.constraint.index()],
                        self.points[event.index()],
                        makespan.into(),
                        0,
                    );
                }
                None if problem.moment_time(event).is_none() => reach[node] = reach[node].max(Some(offset)),
                _ => {}
            }
        }
        let counted = || reach.iter().enumerate().filter_map(|(node, reach)| Some((node, (*reach)?)));
        counted().for_each(|(node, _)| self.counted[node + 1] = true);
        let earliest = counted().map(|(node, reach)| skeleton.earliest[node] + reach).max().unwrap_or(0);
        self.cdcl.add_clause(vec![makespan.at_least(earliest)], 0);
        // A node whose successors reach further than it does is bounded through them.
        let is_last = |&(node, reach): &(usize, i64)| {
            skeleton.tails[node] <= reach || skeleton.tails[node] == self.scale.horizon
        };
        for (node, reach) in counted().filter(is_last).collect::<Vec<_>>() {
            self.imply_distance(Literal::TRUE, Var::numbered(node + 1).into(), makespan.into(), reach);
        }
    }

    pub(super) fn add_orderings(&mut self, query: &Query<'_>, facts: &[Posted], hard: &HardFacts) {
        let open = || {
            facts
                .iter()
                .flat_map(|posted| &posted.bounds)
                .filter(|bound| forced_precedence(query, bound).is_none())
        };
        for event in open().flat_map(|bound| bound.precedences()).flat_map(|p| [p.before, p.after]) {
            if !self.ranks.contains_key(&event) {
                let rank = self.new_var(0, self.scale.horizon, Meaning::Internal);
                self.ranks.insert(event, rank);
            }
        }
        for &precedence in &hard.precedences {
            let is_ranked =
                self.ranks.contains_key(&precedence.before) && self.ranks.contains_key(&precedence.after);
            match self.known_precedence(precedence) {
                None if !is_ranked => self.enforce(precedence, Literal::TRUE),
                _ => {
                    let literal = self.enforced_precedence(precedence);
                    self.cdcl.add_clause(vec![literal], 0);
                }
            }
        }
        open().for_each(|bound| _ = self.add_bound(query, bound));
    }

    pub(super) fn add_times(&mut self, query: &Query<'_>, facts: &[Posted]) {
        let mut implied = Vec::new();
        for (constraint, gaps) in open_disjunctions(query, facts) {
            let kept = self.kept[constraint.index()];
            if let [Gap { since: None, to, low, high, .. }] = *gaps {
                let point = self.points[to.index()];
                let sides = [
                    low.map(|low| point.at_least(self.scale.ticks(low))),
                    high.map(|high| point.at_most(self.scale.ticks(high))),
                ];
                sides.into_iter().flatten().for_each(|side| self.windows.note(kept, side));
            }
            if let ([gap], None) = (gaps, query.weight(constraint)) {
                // Nothing follows from a piece's gap being broken, so it needs no literal of its own.
                let (since, to) = (self.point(gap.since), self.point(Some(gap.to)));
                for (from, to, distance) in [(since, to, gap.low), (to, since, gap.high.map(|high| -high))] {
                    distance
                        .into_iter()
                        .for_each(|distance| self.imply_at_root(kept, from, to, self.scale.ticks(distance)));
                }
                self.note_duration(kept, gap);
                implied.push((kept, *gap));
                continue;
            }
            if let [Gap { since: None, to, high: Some(high), .. }] = *gaps {
                let Point { var, offset } = self.points[to.index()];
                self.deadlines.entry(var).or_default().push((kept, self.scale.ticks(high) - offset));
            }
            let mut clause = vec![!kept];
            for gap in gaps {
                clause.push(match self.sides(gap) {
                    [Literal::TRUE, side] | [side, Literal::TRUE] => side,
                    sides => {
                        let both = if gaps.len() == 1 { kept } else { self.new_boolean(Meaning::Internal) };
                        sides.into_iter().for_each(|side| self.cdcl.add_clause(vec![!both, side], 0));
                        both
                    }
                });
            }
            self.cdcl.add_clause(clause, 0);
        }
        self.add_hulls(&implied);
        if let Some(makespan) = self.makespan {
            for &(id, limit) in facts.iter().flat_map(|posted| &posted.horizons) {
                let kept = self.kept[id.index()];
                self.cdcl.add_clause(vec![!kept, makespan.at_most(self.scale.ticks(limit).max(0))], 0);
                // With no event, there is none that is too late.
                for exists in existence(query, &self.kept).take_while(|_| limit < Decimal::ZERO) {
                    self.cdcl.add_clause(vec![!kept, !exists], 0);
                }
            }
            let last = self.cdcl.kernel.domains.upper(makespan);
            for (_, task) in
                query.problem.tasks().filter(|(_, task)| query.problem.optional_task(task.span.end).is_some())
            {
                self.windows.note(
                    self.kept[task.constraint.index()],
                    self.points[task.span.end.index()].at_most(last),
                );
            }
        }
    }
}

/// For each event that counts for a horizon, the literal of its existence.
fn existence<'a>(query: &'a Query<'_>, kept: &'a [Literal]) -> impl Iterator<Item = Literal> {
    let problem = query.problem;
    let counted = problem.events().filter(|&event| problem.moment_time(event).is_none());
    counted.map(|event| {
        problem.optional_task(event).map_or(Literal::TRUE, |task| kept[problem.task(task).constraint.index()])
    })
}
