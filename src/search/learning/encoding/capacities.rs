//! What follows from a capacity: exclusive pairs, time-tabling, edge finding and energy knapsacks.

use std::cmp::Reverse;

use super::super::kernel::{Activity, Literal, Point, Var};
use super::scale::LARGEST;
use super::{Encoding, Meaning};
use crate::model::{Decimal, Precedence, Span};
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
            self.add_knapsacks(&exclusive, 1);
            let work: i128 = exclusive.iter().map(|task| i128::from(task.duration)).sum();
            if (3..=LARGEST_QUADRATIC).contains(&clique) && work <= LARGEST {
                self.cdcl.kernel.resources.add_unary(&exclusive);
            }
            if clique == tasks.len() && pairs.is_some() {
                self.machines.push(exclusive);
            } else if tasks.len() <= Facts::LARGEST_CAPACITY {
                self.add_knapsacks(&activities, limit);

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

    /// The present tasks that lie within a window need no more energy than it has. Clauses cannot
    /// count, and would take factorial time to find that out. Each release gets its fullest window.
    fn add_knapsacks(&mut self, tasks: &[Activity], limit: i64) {
        let kernel = &mut self.cdcl.kernel;
        let domains = &kernel.domains;
        if !(3..=LARGEST_QUADRATIC).contains(&tasks.len()) {
            return;
        }
        let window = |task: &Activity| {
            (
                domains.latest(task.end),
                domains.earliest(task.start),
                i128::from(task.duration) * i128::from(task.amount),
                task.present,
            )
        };
        let mut windows: Vec<(i64, i64, i128, Literal)> =
            tasks.iter().map(window).filter(|window| window.2 > 0).collect();
        windows.sort_unstable();
        let releases: std::collections::BTreeSet<i64> = windows.iter().map(|window| window.1).collect();
        for release in releases {
            let within = || windows.iter().filter(|window| window.1 >= release);
            let (mut energy, mut fullest) = (0, None);
            for &(deadline, _, needed, _) in within() {
                energy += needed;
                let room = i128::from(deadline - release) * i128::from(limit);
                if energy > LARGEST {
                    break;
                } else if energy > room {
                    fullest = fullest.max(Some((energy - room, deadline, room as i64)));
                }
            }
            if let Some((excess, deadline, room)) = fullest {
                let members = within().take_while(|window| window.0 <= deadline).scan(0, |energy, window| {
                    *energy += window.2;
                    (*energy <= excess + i128::from(room)).then_some((window.3, window.2 as i64))
                });
                let members: Vec<(Literal, i64)> = members.collect();
                kernel.linears.add(members.clone(), Point { var: Var::ZERO, offset: room }, domains);
                self.knapsacks.push((members, room));
            }
        }
    }
}
