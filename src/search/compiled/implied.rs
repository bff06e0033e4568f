//! The capacities that choices imply.
//!
//! Where tasks choose among people or machines, no more of them can draw on a set of those at once than the set
//! holds together: Hall's condition. The sets worth stating are those that tasks choose from, and their unions.

use std::collections::BTreeMap;

use gcdo_algorithms::grouping::distinct;
use gcdo_algorithms::profile::Profile;

use super::{Capacity, Compiled, Demand, Dip, Guard};
use crate::model::Span;

const MOST_SETS: usize = 32;

pub struct Implied {
    pub capacity: Capacity,
    /// Whether some task makes several choices within the set, as for a crew of three.
    pub has_crews: bool,
}

/// One task's choice among capacities.
struct Chooser {
    /// When the task has to choose.
    guard: Guard,
    span: Span,
    /// By value: (capacity, place among its demands).
    demands: Vec<Vec<(usize, usize)>>,
}

impl Compiled {
    pub fn implied_capacities(&self, stop: &dyn Fn() -> bool) -> Vec<Implied> {
        let choosers = self.choosers();
        let mut counts = BTreeMap::<Vec<usize>, usize>::new();
        for Chooser { demands, .. } in &choosers {
            let is_open =
                |&capacity: &usize| !demands.iter().all(|own| own.iter().any(|each| each.0 == capacity));
            *counts
                .entry(distinct(demands.iter().flatten().map(|each| each.0).filter(is_open)))
                .or_default() += 1;
        }
        let mut sets: Vec<Vec<usize>> = counts.keys().filter(|set| set.len() > 1).cloned().collect();
        let everything = distinct(sets.concat());
        sets.sort_by_key(|set| std::cmp::Reverse(counts[set]));
        sets.truncate(MOST_SETS / 2);
        for (later, earlier) in
            (1..MOST_SETS).flat_map(|later| (0..later).map(move |earlier| (later, earlier)))
        {
            let Some((one, other)) =
                sets.get(later).zip(sets.get(earlier)).filter(|_| sets.len() < MOST_SETS)
            else {
                break;
            };
            let union = distinct([&one[..], other].concat());
            if union.len() < one.len() + other.len() && !sets.contains(&union) {
                sets.push(union);
            }
        }
        if counts.len() > MOST_SETS / 2 && !sets.contains(&everything) {
            sets.push(everything);
        }
        sets.iter().take_while(|_| !stop()).filter_map(|set| self.pooled(set, &choosers)).collect()
    }

    /// The demands that come in all the alternatives of a switch.
    fn choosers(&self) -> Vec<Chooser> {
        let mut found = BTreeMap::<(usize, Guard, Span), Vec<Vec<(usize, usize)>>>::new();
        for (index, capacity) in
            self.capacities.iter().enumerate().filter(|(_, capacity)| !capacity.is_booked)
        {
            for (place, demand) in capacity.demands.iter().enumerate() {
                let alternatives = |switch: usize| self.switches.all[switch].alternatives();
                let mut splits = demand.guard.splits();
                if let Some((own, rest)) = splits.find(|(own, _)| alternatives(own.switch) > own.value.max(1))
                {
                    let none = || vec![Vec::new(); alternatives(own.switch)];
                    found.entry((own.switch, rest, demand.span)).or_insert_with(none)[own.value]
                        .push((index, place));
                }
            }
        }
        let complete = found.into_iter().filter(|(_, demands)| demands.iter().all(|own| !own.is_empty()));
        let chooser = |((switch, rest, span), demands): ((usize, Guard, Span), _)| Chooser {
            guard: Guard(distinct(rest.0.into_iter().chain(self.switches.keeping(switch)))),
            span,
            demands,
        };
        complete.map(chooser).collect()
    }

    /// A set as one capacity, unless that can never run short.
    fn pooled(&self, set: &[usize], choosers: &[Chooser]) -> Option<Implied> {
        let (members, mut amounts) = (set.iter().map(|&index| &self.capacities[index]), BTreeMap::new());
        let mut is_counted: Vec<Vec<bool>> =
            members.clone().map(|each| vec![false; each.demands.len()]).collect();
        let mut has_crews = false;
        for Chooser { guard, span, demands } in choosers {
            let mut within = |&(capacity, place): &(usize, usize)| {
                is_counted[set.binary_search(&capacity).ok()?][place] = true;
                Some(self.capacities[capacity].demands[place].amount)
            };
            let least: i64 = demands.iter().map(|own| own.iter().filter_map(&mut within).sum()).min()?;
            if least > 0 {
                let known = amounts.entry((*span, guard)).or_insert(0);
                has_crews |= *known > 0;
                *known += least;
            }
        }
        let others =
            members.clone().zip(&is_counted).flat_map(|(member, marks)| member.demands.iter().zip(marks));
        for (demand, _) in others.filter(|(_, is_counted)| !**is_counted) {
            *amounts.entry((demand.span, &demand.guard)).or_insert(0) += demand.amount;
        }

        let limit = members.clone().map(|member| member.limit).sum();
        let mut left = Profile::new(i64::MIN, limit);
        for member in members {
            member.dips.iter().for_each(|dip| left.add(dip.from, dip.to, dip.left - member.limit));
        }
        let steps =
            left.since(i64::MIN).array_windows().map(|&[(from, left), (to, _)]| Dip { from, to, left });
        let dips: Vec<Dip> = steps.filter(|dip| dip.left < limit).collect();
        let can_run_short = amounts.values().sum::<i64>() > limit;
        let demands = amounts.into_iter().map(|((span, guard), amount)| Demand {
            guard: guard.clone(),
            span,
            amount,
            kind: 0,
        });
        let capacity = Capacity { limit, demands: demands.collect(), dips, ..Capacity::default() };
        can_run_short.then_some(Implied { capacity, has_crews })
    }
}
