//! What each task waits for in this plan, and the chain of waits that leads up to the plan's end.
//!
//! An event waits for whatever would be broken if it alone came a little earlier. That says nothing of other plans,
//! which may take the tasks in another order.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::data::shown;
use super::tasks::{Tasks, Wait};
use crate::chart::calendar::Scene;
use crate::chart::choices::short_name;
use crate::chart::load::{Load, Share, Traffic};
use crate::model::{Decimal, EventId, Part, TaskId};
use crate::theories::Store;

const MOST_FOR_AN_EVENT: usize = 6;

struct Cause {
    /// The event that it has to follow.
    after: Option<EventId>,
    /// The task of that event, where it has several.
    task: Option<TaskId>,
    /// They go before the name of that task, if there is one. A task's own least duration has none.
    words: Option<String>,
}

struct Waits<'a> {
    scene: &'a Scene<'a>,
    /// By event.
    causes: Vec<Vec<Cause>>,
    /// By event: of those that it has to follow, the one that allows it least, and how early it could then be.
    latest: Vec<Option<(Decimal, EventId)>>,
}

/// Gives each task its waits, and returns the chain.
pub(super) fn gather(scene: &Scene<'_>, traffic: &Traffic<'_>, tasks: &mut Tasks) -> Vec<usize> {
    let (problem, events) = (scene.problem, scene.problem.events().len());
    let mut waits =
        Waits { scene, causes: (0..events).map(|_| Vec::new()).collect(), latest: vec![None; events] };
    waits.add_times();
    traffic.loads.iter().for_each(|load| waits.add_load(load));
    Store::all(problem).iter().for_each(|store| waits.add_stock(store));
    for event in scene.plan.events() {
        let Some(place) = tasks.of_event(event) else { continue };
        for Cause { after, task, words } in &waits.causes[event.index()] {
            let other =
                task.map(|task| tasks.of_task(task)).or(after.and_then(|event| tasks.of_event(event)));
            let (Some(words), true) = (words, other != Some(place)) else { continue };
            let wait = Wait(shown(words), other);
            if !tasks.all[place].waits.contains(&wait) {
                tasks.all[place].waits.push(wait);
            }
        }
    }
    for (id, task) in problem.tasks().filter(|(_, task)| scene.plan.has(task.span.start)) {
        let (place, owner) = (tasks.of_task(id), tasks.of_event(task.span.start));
        tasks.all[place]
            .waits
            .extend((owner != Some(place)).then(|| Wait("shares its start with".into(), owner)));
    }
    waits.chain().into_iter().map(|task| tasks.of_task(task)).collect()
}

impl Waits<'_> {
    fn add(&mut self, event: EventId, after: Option<EventId>, task: Option<TaskId>, words: Option<String>) {
        let causes = &mut self.causes[event.index()];
        causes.extend((causes.len() < MOST_FOR_AN_EVENT).then_some(Cause { after, task, words }));
    }

    /// `event` comes at least `gap` after another, or after time 0.
    fn follow(&mut self, event: EventId, after: Option<EventId>, gap: Decimal, rule: &str) {
        let (plan, units) = (self.scene.plan, self.scene.axis.units);
        let earliest = after.map_or(Decimal::ZERO, |other| plan.time(other)) + gap;
        if earliest > plan.time(event) {
            return;
        }
        self.latest[event.index()] = self.latest[event.index()].max(after.map(|other| (earliest, other)));
        let words = match after {
            _ if earliest < plan.time(event) => return,
            None if gap == Decimal::ZERO => return,
            None => format!("{rule} allows no earlier time than {}", units.time(gap)),
            Some(_) if gap == Decimal::ZERO => "comes after".to_owned(),
            Some(_) if gap > Decimal::ZERO => format!("comes {} after", units.span(gap)),
            Some(_) => format!("comes at most {} before", units.span(-gap)),
        };
        self.add(event, after, None, Some(words));
    }

    fn add_times(&mut self) {
        let Scene { problem, plan, .. } = *self.scene;
        for (_, task) in problem.tasks().filter(|(_, task)| plan.has(task.span.start)) {
            if plan.time(task.span.end) - plan.time(task.span.start) == task.shortest {
                self.add(task.span.end, Some(task.span.start), None, None);
            }
        }
        for (owner, constraint) in
            problem.owners().filter(|&(id, each)| self.scene.is_in_force(id) && each.task().is_none())
        {
            let rule = short_name(problem, owner);
            for part in constraint.own_parts() {
                match part {
                    Part::Order(clause) => {
                        if let Some(pair) = sole(clause.iter().filter(|&&pair| plan.order.implies(pair))) {
                            self.follow(pair.after, Some(pair.before), Decimal::ZERO, rule);
                        }
                    }
                    Part::Time(gaps) => {
                        let Some(gap) = sole(gaps.iter().filter(|gap| gap.holds(&plan.times))) else {
                            continue;
                        };
                        gap.low.into_iter().for_each(|low| self.follow(gap.to, gap.since, low, rule));
                        if let Some((since, high)) = gap.since.zip(gap.high) {
                            self.follow(since, Some(gap.to), -high, rule);
                        }
                    }
                    _ => {}
                }
            }
        }
    }

    fn add_load(&mut self, load: &Load<'_>) {
        let (plan, name) = (self.scene.plan, &load.name);
        let event = |stage: usize| plan.order.events()[stage];
        let mut ending = BTreeMap::<Decimal, Vec<&Share<'_>>>::new();
        load.shares
            .iter()
            .for_each(|share| ending.entry(plan.time(event(share.stages.end))).or_default().push(share));
        let openings: FxHashSet<Decimal> = load.calendar.closed.iter().map(|band| band.times[1]).collect();
        let changeovers: FxHashMap<_, _> =
            load.calendar.changeovers.iter().map(|band| (band.times[1], band.times[0])).collect();
        for share in &load.shares {
            let (start, time) = (event(share.stages.start), plan.time(event(share.stages.start)));
            if start != self.scene.problem.task(share.task).span.start {
                continue;
            }
            let before = |time| {
                ending.get(&time).into_iter().flatten().filter(|other| other.stages.end <= share.stages.start)
            };
            let mut note = |other: &Share<'_>, words: String| {
                self.add(start, Some(event(other.stages.end)), Some(other.task), Some(words));
            };
            let steps_before = load.steps.partition_point(|&(stage, _)| plan.time(event(stage)) < time);
            let carried = steps_before.checked_sub(1).map_or(Decimal::ZERO, |last| load.steps[last].1);
            let windows = &load.calendar.windows;
            let window = windows.get(windows.partition_point(|([_, to], _)| *to < time));
            if let Some(other) = changeovers.get(&time).and_then(|&from| before(from).next()) {
                note(other, format!("{name} changes over after"));
            } else if carried + share.amount > window.map_or(load.capacity, |(_, capacity)| *capacity) {
                before(time).take(2).for_each(|other| note(other, format!("{name} is held by")));
            }
            if openings.contains(&time) {
                let last_use =
                    ending.range(..=time).next_back().map(|(_, shares)| event(shares[0].stages.end));
                let ready = self.latest[start.index()].map(|(_, other)| other).into_iter().chain(last_use);
                let after = ready
                    .filter(|&other| plan.order.position(other) < share.stages.start)
                    .max_by_key(|&other| plan.time(other));
                let words = if after.is_some() {
                    "is closed until then; before that comes"
                } else {
                    "is closed until then"
                };
                self.add(start, after, None, Some(format!("{name} {words}")));
            }
        }
    }

    fn add_stock(&mut self, store: &Store) {
        let plan = self.scene.plan;
        let takes = store.takes.iter().filter(|take| self.scene.is_in_force(take.constraint));
        let mut by_time = BTreeMap::<Decimal, [Vec<(EventId, Decimal)>; 2]>::new();
        store
            .gives
            .iter()
            .for_each(|give| by_time.entry(plan.time(give.at)).or_default()[0].push((give.at, give.amount)));
        for (at, amount) in takes.filter_map(|take| Some((take.at?, take.amount))) {
            by_time.entry(plan.time(at)).or_default()[1].push((at, amount));
        }
        let mut level = store.initial;
        for [gives, takes] in by_time.values() {
            for (&(at, _), &(giver, _)) in
                takes.iter().filter(|(_, amount)| *amount > level).zip(gives.iter().cycle())
            {
                self.add(at, Some(giver), None, Some(format!("{} is given by", store.name)));
            }
            level +=
                gives.iter().map(|(_, amount)| *amount).chain(takes.iter().map(|(_, amount)| -*amount)).sum();
        }
    }

    /// From the last event backwards, always by the wait that reaches furthest back.
    fn chain(&self) -> Vec<TaskId> {
        let Scene { problem, plan, .. } = *self.scene;
        let mut reach = plan.times.clone();
        // Events that share a time may wait for each other against their order, hence a second pass.
        for event in plan.events().chain(plan.events()) {
            let earlier =
                self.causes[event.index()].iter().filter_map(|cause| Some(reach[cause.after?.index()]));
            reach[event.index()] = earlier.fold(reach[event.index()], Decimal::min);
        }
        let spans: FxHashMap<_, _> =
            problem.tasks().map(|(id, task)| ([task.span.start, task.span.end], id)).collect();
        let makespan = plan.makespan();
        let last = plan
            .events()
            .filter(|&event| plan.time(event) == makespan && problem.moment_time(event).is_none());
        let (mut next, mut seen, mut chain) =
            (last.min_by_key(|event| reach[event.index()]), FxHashSet::default(), Vec::new());
        while let Some(event) = next.filter(|&event| seen.insert(event)) {
            let earlier = self.causes[event.index()].iter().filter_map(|cause| cause.after);
            next = earlier.filter(|after| !seen.contains(after)).min_by_key(|after| reach[after.index()]);
            chain.extend(next.and_then(|start| spans.get(&[start, event])));
        }
        chain.reverse();
        chain
    }
}

/// The item, if there is just one.
fn sole<T>(mut items: impl Iterator<Item = T>) -> Option<T> {
    items.next().filter(|_| items.next().is_none())
}
