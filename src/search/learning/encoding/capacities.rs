//! What follows from a capacity: exclusive pairs, time-tabling, edge finding and energy knapsacks.

use std::cmp::Reverse;

use super::super::kernel::Activity;
use super::{Encoding, Meaning};
use crate::model::{Decimal, Precedence, Span};
use crate::search::LARGEST;
use crate::theory::{Capacity, Facts, Posted};

/// Beyond this many pairs in all, capacities are left to time-tabling.
const PAIR_BUDGET: usize = 300_000;
/// The quadratic techniques take no more tasks than this.
const LARGEST_QUADRATIC: usize = 400;

type Task = (Span, Activity);

impl Encoding {
    pub(super) fn add_capacities(&mut self, facts: &[Posted], stop: &dyn Fn() -> bool) {
        let mut pair_budget = PAIR_BUDGET;
        let mut separated = rustc_hash::FxHashSet::default();
        for capacity in facts.iter().flat_map(|posted| &posted.capacities).take_while(|_| !stop()) {
            let Some((tasks, limit)) = self.tasks_of(capacity) else { continue };
            let activities: Vec<Activity> = tasks.iter().map(|(_, activity)| *activity).collect();
            // The tasks are largest first, so those that all exclude each other are a prefix.
            let clique =
                1 + activities.windows(2).take_while(|pair| pair[0].amount + pair[1].amount > limit).count();
            let pairs = self.exclusive_pairs(&activities, limit).filter(|pairs| pairs.len() <= pair_budget);
            for &(first, second) in pairs.iter().flatten() {
                let key = [first, second].map(|index| (tasks[index].0, tasks[index].1.present));
                if separated.insert([key[0].min(key[1]), key[0].max(key[1])]) {
                    self.separate(tasks[first], tasks[second]);
                    pair_budget -= 1;
                }
            }
            let exclusive: Vec<Activity> =
                activities[..clique].iter().map(|&task| Activity { amount: 1, ..task }).collect();
            self.bound_makespan(&exclusive, 1);
            self.add_knapsacks(&exclusive, 1);
            if clique < tasks.len() {
                self.bound_makespan(&activities, limit);
                self.add_knapsacks(&activities, limit);
            }
            let work: i128 = exclusive.iter().map(|task| i128::from(task.duration)).sum();
            if (3..=LARGEST_QUADRATIC).contains(&clique) && work <= LARGEST {
                self.cdcl.kernel.resources.add_unary(&exclusive);
            }
            if clique == tasks.len() && pairs.is_some() {
                self.machines.push(exclusive);
            } else if tasks.len() <= Facts::LARGEST_CAPACITY {
                self.cdcl.kernel.resources.add_cumulative(&activities, limit);
                self.cumulative_starts.extend(activities.iter().map(|task| task.start.var));
            }
        }
        self.cumulative_starts.sort_unstable();
        self.cumulative_starts.dedup();
        self.cumulative_starts.iter().for_each(|&var| self.cdcl.brancher.allow_splitting(var));
    }

    /// The tasks that could overload it, largest first, and its limit in their common unit.
    fn tasks_of(&mut self, capacity: &Capacity) -> Option<(Vec<Task>, i64)> {
        let unit = Decimal::common_unit(capacity.demands.iter().map(|demand| demand.amount));
        let (limit, mut total, mut tasks) = (capacity.limit.in_units(unit), 0, Vec::new());
        for demand in &capacity.demands {
            let (amount, present) = (demand.amount.in_units(unit), self.kept[demand.constraint.index()]);
            let Some(activity) = self.activity(demand.span, present, amount.min(LARGEST) as i64) else {
                continue;
            };
            if amount > limit {
                self.cdcl.add_clause(vec![!present], 0);
            } else if amount > 0 && !self.cdcl.kernel.domains.is_false(present) {
                total += amount;
                tasks.push((demand.span, activity));
            }
        }
        tasks.sort_by_key(|(_, activity)| Reverse(activity.amount));
        (limit < total && total <= LARGEST).then_some((tasks, limit as i64))
    }

    /// The pairs that cannot run together and whose windows meet; `None` if there are too many tasks.
    fn exclusive_pairs(&self, tasks: &[Activity], limit: i64) -> Option<Vec<(usize, usize)>> {
        let could_meet = |a: &Activity, b: &Activity| {
            self.root_distance(a.end, b.start).0 < 0 && self.root_distance(b.end, a.start).0 < 0
        };
        let partners = |first: usize| {
            let too_large = (first + 1..tasks.len())
                .take_while(move |&second| tasks[first].amount + tasks[second].amount > limit);
            too_large
                .filter(move |&second| could_meet(&tasks[first], &tasks[second]))
                .map(move |second| (first, second))
        };
        (tasks.len() <= LARGEST_QUADRATIC).then(|| (0..tasks.len()).flat_map(partners).collect())
    }

    /// If both are present, one ends before the other starts.
    fn separate(&mut self, (first_span, first): Task, (second_span, second): Task) {
        let orders = [
            Precedence::new(first_span.end, second_span.start),
            Precedence::new(second_span.end, first_span.start),
        ];
        let domains = &self.cdcl.kernel.domains;
        let is_plain = |order: &Precedence| {
            self.points[order.before.index()].var != self.points[order.after.index()].var
                && self.known_precedence(*order).is_none()
                && !self.ranks.contains_key(&order.before)
        };
        if domains.is_true(first.present) && domains.is_true(second.present) && orders.iter().all(is_plain) {
            // Exactly one of the two orders holds, so one Boolean serves both.
            let literal = self.new_boolean(Meaning::Before(orders[0]));
            self.imply_distance(literal, first.end, second.start, 0);
            self.imply_distance(!literal, second.end, first.start, 0);
            self.enforce(orders[0], literal);
            self.enforce(orders[1], !literal);
        } else {
            let [forward, backward] = orders.map(|order| self.enforced_precedence(order));
            self.cdcl.add_clause(vec![!first.present, !second.present, forward, backward], 0);
            self.cdcl.add_clause(vec![!forward, !backward], 0);
        }
    }
}
