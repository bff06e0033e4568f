//! The distances, precedences and horizons, and the makespan.

use gcdo_kernel::{Literal, Var};
use petgraph::visit::EdgeRef;

use super::{Encoding, Meaning};
use crate::search::Query;
use crate::search::compiled::{Compiled, Disjunction, Distance, Lag, Times};

impl Encoding {
    pub(super) fn add_network(&mut self, Compiled { network, times, .. }: &Compiled) {
        for edge in network.graph.edge_references() {
            let (from, to) =
                (Var::numbered(edge.source().index() + 1), Var::numbered(edge.target().index() + 1));
            self.imply_distance(Literal::TRUE, from.into(), to.into(), *edge.weight());
        }
        times.firm.iter().for_each(|distance| self.note_duration(Literal::TRUE, distance));
    }

    pub(super) fn note_duration(&mut self, condition: Literal, distance: &Distance) {
        if let Some((span, low)) = distance.span().zip(distance.low)
            && self.point(distance.since).var != self.points[span.end.index()].var
        {
            let duration = self.durations.entry((span, condition)).or_insert(0);
            *duration = low.max(*duration);
        }
    }

    pub(super) fn add_makespan(
        &mut self,
        query: &Query<'_>,
        Compiled { network, least_makespan, .. }: &Compiled,
    ) {
        let (Some(makespan), problem) = (self.makespan, query.problem) else { return };
        let mut reach = vec![None; self.time_vars];
        for (event, &(node, offset)) in problem.events().zip(&network.places) {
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
        self.cdcl.add_clause(vec![makespan.at_least(*least_makespan)], 0);
        // A node whose successors reach further than it does is bounded through them.
        let is_last = |&(node, reach): &(usize, i64)| {
            network.tails[node] <= reach || network.tails[node] == self.scale.horizon
        };
        for (node, reach) in counted().filter(is_last).collect::<Vec<_>>() {
            self.imply_distance(Literal::TRUE, Var::numbered(node + 1).into(), makespan.into(), reach);
        }
    }

    pub(super) fn add_orderings(&mut self, query: &Query<'_>, times: &Times) {
        let open = || times.bounds.iter().map(|(_, bound)| bound);
        for event in open().flat_map(|bound| bound.precedences()).flat_map(|p| [p.before, p.after]) {
            if !self.ranks.contains_key(&event) {
                let rank = self.new_var(0, self.scale.horizon, Meaning::Internal);
                self.ranks.insert(event, rank);
            }
        }
        for &precedence in &times.precedences {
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

    pub(super) fn add_times(&mut self, query: &Query<'_>, times: &Times) {
        let mut implied = Vec::new();
        for Disjunction { owner, any_of, .. } in &times.disjunctions {
            let kept = self.kept[owner.index()];
            if let [Distance { since: None, to, low, high }] = any_of[..] {
                let point = self.points[to.index()];
                let sides = [low.map(|low| point.at_least(low)), high.map(|high| point.at_most(high))];
                sides.into_iter().flatten().for_each(|side| self.windows.note(kept, side));
                let deadline =
                    high.filter(|_| query.weight(*owner).is_some()).map(|high| (kept, high - point.offset));
                deadline.into_iter().for_each(|deadline| {
                    self.relaxations.deadlines.entry(point.var).or_default().push(deadline)
                });
            }
            if let ([distance], None) = (&any_of[..], query.weight(*owner)) {
                // Nothing follows from a piece's distance being broken, so it needs no literal of its own.
                for Lag { from, to, least } in distance.lags() {
                    self.imply_at_root(kept, self.point(from), self.point(to), least);
                }
                self.note_duration(kept, distance);
                implied.push((kept, *distance));
                continue;
            }
            let mut clause = vec![!kept];
            for distance in any_of {
                clause.push(match self.sides(distance) {
                    [Literal::TRUE, side] | [side, Literal::TRUE] => side,
                    sides => {
                        let both = if any_of.len() == 1 { kept } else { self.new_boolean(Meaning::Internal) };
                        sides.into_iter().for_each(|side| self.cdcl.add_clause(vec![!both, side], 0));
                        both
                    }
                });
            }
            self.cdcl.add_clause(clause, 0);
        }
        self.add_hulls(&implied);
        self.add_horizons(query, times);
    }

    fn add_horizons(&mut self, query: &Query<'_>, times: &Times) {
        let Some(makespan) = self.makespan else { return };
        let strict = times.horizons.iter().filter(|horizon| horizon.slope.is_none());
        let mut limits: Vec<(Literal, i64)> =
            strict.map(|horizon| (self.literal(&horizon.guard), horizon.limit)).collect();
        limits.extend(times.deadline.map(|limit| (Literal::TRUE, limit)));
        for (kept, limit) in limits {
            self.cdcl.add_clause(vec![!kept, makespan.at_most(limit.max(0))], 0);
            // With no event, there is none that is too late.
            for exists in existence(query, &self.kept).take_while(|_| limit < 0) {
                self.cdcl.add_clause(vec![!kept, !exists], 0);
            }
        }
        let (problem, last) = (query.problem, self.cdcl.kernel.domains.upper(makespan));
        for (_, task) in problem.tasks().filter(|(_, task)| problem.optional_task(task.span.end).is_some()) {
            self.windows
                .note(self.kept[task.constraint.index()], self.points[task.span.end.index()].at_most(last));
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
