//! One greedy plan in the making.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::windows::Windows;
use crate::model::{ConstraintId, Decimal, Span};
use crate::search::Query;
use crate::theory::{Posted, Theory};

#[derive(Clone, Copy)]
pub(super) enum Supply {
    Capacity { index: usize, amount: Decimal, limit: Decimal },
    Booking { theory: usize, number: usize },
}

#[derive(Clone, Copy)]
pub(super) struct Need {
    pub constraint: ConstraintId,
    pub supply: Supply,
}

/// A span with all that is demanded during it.
pub(super) struct Job {
    pub span: Span,
    pub shortest: Decimal,
    pub needs: Vec<Need>,
}

/// A capacity's load from each time on.
#[derive(Clone, Default)]
struct Profile(BTreeMap<Decimal, Decimal>);

impl Profile {
    fn at(&self, time: Decimal) -> Decimal {
        self.0.range(..=time).next_back().map_or(Decimal::ZERO, |(_, load)| *load)
    }

    fn stays_within(&self, during: Range<Decimal>, most: Decimal) -> bool {
        self.at(during.start) <= most && self.0.range(during).all(|(_, load)| *load <= most)
    }

    fn add(&mut self, during: Range<Decimal>, amount: Decimal) {
        for time in [during.start, during.end] {
            self.0.insert(time, self.at(time));
        }
        self.0.range_mut(during).for_each(|(_, load)| *load += amount);
    }
}

pub(super) struct Draft<'a> {
    query: &'a Query<'a>,
    facts: &'a [Posted],
    windows: Windows,
    theories: &'a mut [Box<dyn Theory>],
    profiles: Vec<Profile>,
    /// The times at which something becomes free.
    ends: BTreeSet<Decimal>,
    broken: BTreeSet<ConstraintId>,
}

impl<'a> Draft<'a> {
    pub fn new(
        query: &'a Query<'a>,
        facts: &'a [Posted],
        windows: Windows,
        theories: &'a mut [Box<dyn Theory>],
    ) -> Self {
        let profiles = vec![Profile::default(); facts.iter().map(|posted| posted.capacities.len()).sum()];
        Self { query, facts, windows, theories, profiles, ends: BTreeSet::new(), broken: BTreeSet::new() }
    }

    /// False if the job had to give up its soft demands, or all of them.
    pub fn add(&mut self, job: &Job, stop: &dyn Fn() -> bool) -> bool {
        let wanted = job.needs.iter().filter(|need| !self.broken.contains(&need.constraint));
        let wanted: Vec<Need> = wanted.copied().collect();
        if self.place(job, &wanted, stop) {
            return true;
        }
        let (hard, soft): (Vec<Need>, Vec<Need>) =
            wanted.into_iter().partition(|need| self.query.is_hard(need.constraint));
        self.broken.extend(soft.iter().map(|need| need.constraint));
        if soft.is_empty() || !self.place(job, &hard, stop) {
            self.broken.extend(hard.iter().map(|need| need.constraint));
        }
        false
    }

    fn place(&mut self, job: &Job, needs: &[Need], stop: &dyn Fn() -> bool) -> bool {
        if needs.is_empty() {
            return true;
        }
        let Span { start, end } = job.span;
        let (latest, earliest_end) = (self.windows.latest(start), self.windows.earliest(end));
        // To start any sooner would only stretch it.
        let first = self.windows.earliest(start).max(latest.min(earliest_end - job.shortest));
        let later = self.ends.range(first..=latest).copied().filter(|&time| time > first);
        let times: Vec<Decimal> = [first].into_iter().chain(later).collect();
        for (count, time) in times.into_iter().enumerate() {
            let during = time..earliest_end.max(time + job.shortest);
            if count % 64 == 63 && stop() {
                break;
            } else if during.is_empty() || self.take(needs, &during) {
                self.windows.fix(start, during.start);
                self.windows.fix(end, during.end);
                self.ends.insert(during.end);
                return true;
            }
        }
        false
    }

    /// Takes all that is needed, or nothing.
    fn take(&mut self, needs: &[Need], during: &Range<Decimal>) -> bool {
        let refused = needs.iter().position(|need| match need.supply {
            Supply::Capacity { index, amount, limit } => {
                !self.profiles[index].stays_within(during.clone(), limit - amount)
            }
            Supply::Booking { theory, number } => {
                !self.theories[theory].reserve(number, during.start, during.end)
            }
        });
        for need in &needs[..refused.unwrap_or(needs.len())] {
            match (need.supply, refused) {
                (Supply::Capacity { index, amount, .. }, None) => {
                    self.profiles[index].add(during.clone(), amount)
                }
                (Supply::Booking { theory, number }, Some(_)) => self.theories[theory].release(number),
                _ => {}
            }
        }
        refused.is_none()
    }

    /// The times, and the constraints that the plan breaks. It leaves nothing booked.
    pub fn finish(mut self) -> (Vec<Decimal>, BTreeSet<ConstraintId>) {
        let times: Vec<Decimal> =
            self.query.problem.events().map(|event| self.windows.earliest(event)).collect();
        let last = times.iter().copied().max().unwrap_or_default();
        for (theory, posted) in self.theories.iter_mut().zip(self.facts) {
            posted.bookings.iter().for_each(|(number, _)| theory.release(*number));
            theory.commit_bookings();
            let holds = |gaps: &Range<usize>| posted.gaps[gaps.clone()].iter().any(|gap| gap.holds(&times));
            self.broken.extend(posted.disjunctions.iter().filter(|(_, gaps)| !holds(gaps)).map(|(id, _)| id));
            self.broken.extend(posted.horizons.iter().filter(|(_, limit)| last > *limit).map(|(id, _)| id));
        }
        (times, self.broken)
    }
}
