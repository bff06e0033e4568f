//! What holds before an alternative is chosen, because it holds in all that are still open (Laborie
//! and Rogerie, *Reasoning with Conditional Time-Intervals*, 2008).

use std::collections::BTreeMap;

use gcdo_algorithms::grouping::{distinct, groups};
use gcdo_kernel::Literal;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::{Encoding, Meaning};
use crate::model::EventId;
use crate::search::compiled::{Distance, Lag};

/// Exactly one member holds if `applies` does, and otherwise none.
#[derive(Clone)]
pub struct Group {
    pub applies: Literal,
    pub members: Vec<Literal>,
}

/// The alternatives of constraints and the options of choices.
#[derive(Default)]
pub struct Groups {
    pub all: Vec<Group>,
    /// For a member: its group.
    places: FxHashMap<Literal, usize>,
    /// By group: the `pick` clauses on its options. Each has some members, of which one holds if it applies.
    picks: FxHashMap<usize, Vec<Group>>,
}

impl Groups {
    pub fn add(&mut self, applies: Literal, members: Vec<Literal>) {
        if members.len() > 1 && applies != Literal::FALSE {
            self.places.extend(members.iter().map(|&member| (member, self.all.len())));
            self.all.push(Group { applies, members });
        }
    }

    pub fn of(&self, member: Literal) -> Option<usize> {
        self.places.get(&member).copied()
    }

    /// Notes a clause, if its literals are some of one group's members or the opposites of some.
    pub fn add_pick(&mut self, applies: Literal, clause: &[Literal]) {
        let Some(group) = clause.first().and_then(|&first| self.of(first).or(self.of(!first))) else {
            return;
        };
        let all = &self.all[group];
        let is_own =
            |&literal: &Literal| [literal, !literal].iter().any(|&each| self.of(each) == Some(group));
        if all.applies == Literal::TRUE && clause.iter().all(is_own) {
            let meets = |member: &Literal, literal: &Literal| match self.of(*literal) == Some(group) {
                true => literal == member,
                false => !*literal != *member,
            };
            let members =
                all.members.iter().filter(|member| clause.iter().any(|literal| meets(member, literal)));
            let pick = Group { applies, members: members.copied().collect() };
            let picks = self.picks.entry(group).or_default();
            picks.insert(picks.partition_point(|other| other.members.len() >= pick.members.len()), pick);
        }
    }

    /// The lists of literals that share groups, by their places. A list with no member of any is in no pool.
    pub fn pools(
        &self,
        lists: impl ExactSizeIterator<Item = impl Iterator<Item = Literal>>,
    ) -> Vec<Vec<usize>> {
        let (mut sets, mut firsts, mut members) =
            (UnionFind::<usize>::new(lists.len()), BTreeMap::new(), Vec::new());
        for (index, list) in lists.enumerate() {
            for group in list.filter_map(|literal| self.of(literal)) {
                sets.union(index, *firsts.entry(group).or_insert(index));
                members.push(index);
            }
        }
        members.dedup();
        let members = members.into_iter().map(|index| (sets.find(index), index));
        groups(members).collect()
    }

    /// The same sum, with what all members of a group weigh counted as soon as the group applies.
    pub fn lifted(&self, terms: impl IntoIterator<Item = (Literal, i64)>) -> Vec<(Literal, i64)> {
        self.lifted_by(terms, |group| std::slice::from_ref(&self.all[group]))
    }

    /// A sum that is no greater, with what all options of a `pick` weigh counted for that instead. `None` if
    /// there is no such weight.
    pub fn lifted_to_picks(&self, terms: &[(Literal, i64)]) -> Option<Vec<(Literal, i64)>> {
        let picks = |group| self.picks.get(&group).map_or(&[][..], Vec::as_slice);
        (!self.picks.is_empty())
            .then(|| self.lifted_by(terms.iter().copied(), picks))
            .filter(|new| new != terms)
    }

    fn lifted_by<'a>(
        &self,
        terms: impl IntoIterator<Item = (Literal, i64)>,
        covers: impl Fn(usize) -> &'a [Group],
    ) -> Vec<(Literal, i64)> {
        let mut weights = BTreeMap::<Literal, i64>::new();
        terms.into_iter().for_each(|(literal, weight)| *weights.entry(literal).or_default() += weight);
        let touched = distinct(weights.keys().filter_map(|&literal| self.of(literal)));
        for Group { applies, members } in touched.into_iter().flat_map(covers) {
            let least =
                members.iter().map(|member| weights.get(member).copied().unwrap_or(0)).min().unwrap_or(0);
            members.iter().for_each(|&member| *weights.entry(member).or_default() -= least);
            *weights.entry(*applies).or_default() += least;
        }
        weights.into_iter().filter(|(_, weight)| *weight > 0).collect()
    }
}

/// From one event to another, where `None` is time 0.
type Ends = (Option<EventId>, Option<EventId>);

impl Encoding {
    /// Where every member of a group implies a least distance between the same two events, the least
    /// among those still open holds at once.
    pub(super) fn add_hulls(&mut self, implied: &[(Literal, Distance)]) {
        let mut distances = BTreeMap::<(usize, Ends), BTreeMap<Literal, i64>>::new();
        for (member, distance) in implied {
            let Some(group) = self.groups.of(*member) else { continue };
            for Lag { from, to, least } in distance.lags() {
                let known = distances.entry((group, (from, to))).or_default().entry(*member).or_insert(least);
                *known = least.max(*known);
            }
        }
        for ((group, (from, to)), members) in distances {
            let applies = self.groups.all[group].applies;
            if members.len() < self.groups.all[group].members.len() {
                continue;
            }
            let mut steps: Vec<(i64, Literal)> =
                members.into_iter().map(|(member, ticks)| (ticks, member)).collect();
            steps.sort();
            let (start, end) = (self.point(from), self.point(to));
            self.imply_at_root(applies, start, end, steps[0].0);
            if let Some(to) = to {
                self.note_duration(applies, &Distance { since: from, to, low: Some(steps[0].0), high: None });
            }
            // The last member's own gap is the last step.
            for step in (1..steps.len() - 1).filter(|&step| steps[step - 1].0 < steps[step].0) {
                let reached = self.new_var(0, 1, Meaning::Internal).at_least(1);
                self.imply_distance(reached, start, end, steps[step].0);
                let shorter = steps[..step].iter().map(|(_, member)| *member);
                self.cdcl.add_clause(shorter.chain([!applies, reached]).collect(), 0);
            }
        }
    }
}
