//! What follows from a capacity: exclusive pairs, time-tabling, edge finding and energy bounds.

use std::cmp::Reverse;

use gcdo_algorithms::grouping::grouped;
use gcdo_kernel::{Activity, Layer, Literal};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Encoding;
use super::calendars::{base_load, closed_for, loads_above_dips};
use super::loads::Load;
use super::pairs::{Machine, Task};
use crate::model::Span;
use crate::search::LARGEST;
use crate::search::compiled::{Capacity, Changeovers, Compiled};
use crate::theory::Facts;

/// Beyond this many pairs in all, capacities are left to time-tabling.
const PAIR_BUDGET: usize = 300_000;
/// The quadratic techniques take no more tasks than this.
const LARGEST_QUADRATIC: usize = 400;

/// The work for the knapsacks of one load, and of all.
const KNAPSACK_STEPS: (usize, usize) = (200_000, 1_500_000);

/// The pairs that are kept apart so far.
struct Separated {
    budget: usize,
    known: FxHashSet<[(Span, Literal); 2]>,
}

impl Encoding {
    pub(super) fn add_capacities(&mut self, compiled: &Compiled, stop: &dyn Fn() -> bool) {
        let implied = compiled.implied_capacities(stop);
        let count = compiled.capacities.len() + implied.len();
        self.relaxations.knapsack_steps = KNAPSACK_STEPS.0.min(KNAPSACK_STEPS.1 / count.max(1));
        compiled.capacities.iter().take_while(|_| !stop()).for_each(|capacity| self.add_holes(capacity));
        self.add_budgets(&compiled.stocks);

        let mut separated = Separated { budget: PAIR_BUDGET, known: FxHashSet::default() };
        for capacity in compiled.capacities.iter().take_while(|_| !stop()) {
            let tasks = self.tasks_of(capacity);
            self.add_closures(capacity, &tasks, &mut separated);
            let total: i64 = tasks.iter().map(|task| task.activity.amount).sum();
            if total > capacity.limit || !capacity.dips.is_empty() && total > 0 {
                let load = self.add_capacity(capacity, &tasks, &mut separated, stop);
                self.add_workload(&load);
            }
        }
        // Time-tabling on a set gains little over its members, unless a task takes several of them.
        for implied in implied.iter().take_while(|_| !stop()) {
            let tasks = self.tasks_of(&implied.capacity);
            if implied.has_crews && !tasks.is_empty() {
                self.add_capacity(&implied.capacity, &tasks, &mut separated, stop);
            } else {
                self.add_energy(
                    &Load::on(&implied.capacity, tasks.iter().map(|task| task.activity).collect()),
                    stop,
                );
            }
        }
        self.cumulative_starts.sort_unstable();
        self.cumulative_starts.dedup();
        self.cumulative_starts.iter().for_each(|&var| self.cdcl.brancher.allow_splitting(var));
    }

    /// There is at least one task, and the largest comes first.
    fn add_capacity(
        &mut self,
        capacity: &Capacity,
        tasks: &[Task],
        separated: &mut Separated,
        stop: &dyn Fn() -> bool,
    ) -> Load {
        let Capacity { limit, ref changeovers, .. } = *capacity;
        let activities: Vec<Activity> = tasks.iter().map(|task| task.activity).collect();
        // Those that all exclude each other are a prefix.
        let clique =
            1 + activities.windows(2).take_while(|pair| pair[0].amount + pair[1].amount > limit).count();

        let pairs =
            self.exclusive_pairs(tasks, limit, changeovers).filter(|pairs| pairs.len() <= separated.budget);
        let mut orders = FxHashMap::default();
        self.cdcl.kernel.domains.effort += 100 * (tasks.len() + pairs.as_ref().map_or(0, Vec::len)) as u64;
        for &(first, second) in
            pairs.iter().flat_map(|pairs| pairs.chunks(1024)).take_while(|_| !stop()).flatten()
        {
            let key = [first, second].map(|index| (tasks[index].span, tasks[index].activity.present));
            let is_new = separated.known.insert([key[0].min(key[1]), key[0].max(key[1])]);
            if is_new || changeovers.longest > 0 {
                separated.budget -= 1;
                if let Some([forward, backward]) = self.separate(tasks[first], tasks[second], changeovers) {
                    orders.extend([((first, second), forward), ((second, first), backward)]);
                }
            }
        }
        let closed = closed_for(capacity, &activities);
        let is_always_open = changeovers.longest == 0 && closed.is_empty();
        let exclusive = self.with_changeovers(&tasks[..clique], changeovers);
        let work: i128 = exclusive.iter().map(|task| i128::from(task.duration)).sum();
        if (3..=LARGEST_QUADRATIC).contains(&clique) && work <= LARGEST {
            self.cdcl.kernel.resources.add_unary(&exclusive);
        }
        // A closure may fall in a changeover, or in time that is closed anyway.
        let closures = |encoding: &mut Self, amount| match is_always_open {
            true => encoding.closures_as_tasks(capacity, amount),
            false => Vec::new(),
        };
        let mut load = Load::new([exclusive, closures(self, 1)].concat(), 1);
        load.closed = if changeovers.longest == 0 { closed.clone() } else { Vec::new() };
        self.add_energy(&load, stop);
        let base = base_load(capacity);
        if clique < tasks.len() {
            // A closure takes all that there is, which in a dip is less than the limit.
            let closures = if base.is_empty() { closures(self, limit) } else { Vec::new() };
            load = Load { tasks: [activities.clone(), closures].concat(), limit, closed, dips: base.clone() };
            self.add_energy(&load, stop);
        }
        if tasks.len() <= LARGEST_QUADRATIC {
            loads_above_dips(capacity, &activities).iter().for_each(|load| self.add_energy(load, stop));
        }
        if (clique < tasks.len() || pairs.is_none()) && tasks.len() <= Facts::LARGEST_CAPACITY
            || !base.is_empty()
        {
            let layers = self.layered(tasks);
            self.cdcl.kernel.resources.add_cumulative(layers, limit, base);
            let most = i128::from(limit) * i128::from(4 * self.scale.horizon) * tasks.len() as i128;
            if tasks.len() <= LARGEST_QUADRATIC && most <= LARGEST {
                self.cdcl.kernel.resources.add_energetic(&activities, limit);
            }
            self.cumulative_starts.extend(activities.iter().map(|task| task.start.var));
        } else if !orders.is_empty() {
            self.pairs.machines.push(Machine {
                tasks: tasks.to_vec(),
                changeovers: changeovers.clone(),
                orders,
            });
        }
        load
    }

    /// The demands that take some of it and can be met, largest first.
    fn tasks_of(&mut self, capacity: &Capacity) -> Vec<Task> {
        let mut tasks = Vec::new();
        for demand in &capacity.demands {
            let present = self.literal(&demand.guard);
            let Some(activity) = self.activity(demand.span, present, demand.amount) else { continue };
            if demand.amount > capacity.limit {
                self.cdcl.add_clause(vec![!present], 0);
            } else if demand.amount > 0 && !self.cdcl.kernel.domains.is_false(present) {
                tasks.push(Task { span: demand.span, kind: demand.kind, activity });
            }
        }
        tasks.sort_by_key(|task| Reverse(task.activity.amount));
        tasks
    }

    /// Whether the bounds at the root let two tasks come closer than their changeovers.
    fn could_meet(&self, first: &Task, second: &Task, changeovers: &Changeovers) -> bool {
        let is_close = |a: &Task, b: &Task| {
            self.root_distance(a.activity.end, b.activity.start).0 < changeovers.time(a.kind, b.kind)
        };
        let (one, other) = (first.activity.present, second.activity.present);
        let are_rivals =
            one != other && self.groups.of(one).is_some_and(|group| self.groups.of(other) == Some(group));
        !are_rivals && is_close(first, second) && is_close(second, first)
    }

    /// The pairs that cannot run together and could meet; `None` if there are too many tasks.
    fn exclusive_pairs(
        &self,
        tasks: &[Task],
        limit: i64,
        changeovers: &Changeovers,
    ) -> Option<Vec<(usize, usize)>> {
        let partners = |first: usize| {
            let too_large = (first + 1..tasks.len()).take_while(move |&second| {
                tasks[first].activity.amount + tasks[second].activity.amount > limit
            });
            too_large
                .filter(move |&second| self.could_meet(&tasks[first], &tasks[second], changeovers))
                .map(move |second| (first, second))
        };
        (tasks.len() <= LARGEST_QUADRATIC).then(|| (0..tasks.len()).flat_map(partners).collect())
    }

    fn add_closures(&mut self, capacity: &Capacity, tasks: &[Task], separated: &mut Separated) {
        let none = Changeovers::default();
        for &(ref guard, span) in &capacity.closures {
            let present = self.literal(guard);
            let activity = self.activity(span, present, 1).filter(|_| tasks.len() <= separated.budget);
            let Some(closure) = activity.map(|activity| Task { span, kind: 0, activity }) else { continue };
            for &task in tasks {
                separated.budget -= 1;
                if self.could_meet(&closure, &task, &none)
                    && !self.cdcl.kernel.domains.is_false(closure.activity.present)
                {
                    self.separate(closure, task, &none);
                }
            }
        }
    }

    /// Tasks that exclude each other, each lengthened by the least changeover out of it and by what is
    /// then left of the least one into it.
    fn with_changeovers(&self, tasks: &[Task], changeovers: &Changeovers) -> Vec<Activity> {
        let (count, mut activities) = (
            tasks.len(),
            tasks.iter().map(|task| Activity { amount: 1, ..task.activity }).collect::<Vec<_>>(),
        );
        if changeovers.longest == 0 || count > LARGEST_QUADRATIC {
            return activities;
        }
        let can_follow = |first: usize, second: usize| {
            let pause = changeovers.time(tasks[first].kind, tasks[second].kind);
            let has_room =
                self.root_distance(tasks[first].activity.end, tasks[second].activity.start).1 >= pause;
            (first != second && has_room).then_some(pause)
        };
        let after: Vec<i64> = (0..count)
            .map(|task| (0..count).filter_map(|next| can_follow(task, next)).min().unwrap_or(0))
            .collect();
        for (task, activity) in activities.iter_mut().enumerate() {
            let before =
                (0..count).filter_map(|last| Some(can_follow(last, task)? - after[last])).min().unwrap_or(0);
            activity.start.offset -= before;
            activity.end.offset += after[task];
            activity.duration += before + after[task];
        }
        activities
    }

    /// The same load, with what all alternatives of a task need counted as soon as one of them applies.
    fn layered(&self, tasks: &[Task]) -> Vec<Layer> {
        if self.groups.all.is_empty() {
            return tasks.iter().map(|task| task.activity.into()).collect();
        }
        let needs = tasks.iter().map(|task| (task.span, (task.activity.present, task.activity.amount)));
        let mut layers = Vec::new();
        for (span, needs) in grouped(needs) {
            for (present, amount) in self.groups.lifted(needs.iter().copied()) {
                let own: i64 = needs.iter().filter(|(other, _)| *other == present).map(|(_, own)| own).sum();
                layers.extend(
                    self.activity(span, present, amount).map(|task| Layer { task, need: own.max(amount) }),
                );
            }
        }
        layers
    }

    /// The closures of a capacity as tasks that take all of it, as far as they cannot overlap each other.
    fn closures_as_tasks(&mut self, capacity: &Capacity, amount: i64) -> Vec<Activity> {
        let closures: Vec<_> =
            capacity.closures.iter().map(|(guard, span)| (self.literal(guard), *span)).collect();
        let mut tasks: Vec<_> =
            closures.into_iter().filter_map(|(present, span)| self.activity(span, present, amount)).collect();
        let domains = &self.cdcl.kernel.domains;
        tasks.sort_by_key(|task| domains.latest(task.end));
        tasks.dedup_by(|next, last| domains.earliest(next.start) < domains.latest(last.end));
        tasks
    }
}
