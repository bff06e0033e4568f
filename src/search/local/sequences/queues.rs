//! A schedule as a queue for each machine, with changes that are cheap to try and to take back.
//!
//! Each job has a key, which is roughly its start. Machines take their jobs in the order of the keys, and
//! no job has a lower key than one that it waits for. So any keys make a schedule, and going through the
//! jobs by key brings the times up to date, as far as a change reaches.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::super::model::{Aim, END};
use super::cooling::Totals;
use super::shop::{NONE, Shop, Way};

#[derive(Clone, Copy)]
pub struct Entry {
    pub way: Way,
    /// Not negative. Among equal keys, the job's rank in the model decides.
    pub key: f64,
    pub start: i64,
    /// What it costs, and by how much it starts too late for its window.
    cost: i64,
    overrun: i64,
    /// Its neighbours on the machine.
    pub before: usize,
    pub after: usize,
}

impl Entry {
    fn time(&self, side: usize) -> i64 {
        self.start + if side == END { self.way.duration } else { 0 }
    }
}

pub struct Queues {
    pub entries: Vec<Entry>,
    /// By machine, in order.
    pub queues: Vec<Vec<usize>>,
    ranks: Vec<u32>,
    sums: Totals,
    /// What undoes the change at hand: ways and keys, then starts, costs and overruns, and the sums.
    moved: Vec<(usize, Way, f64)>,
    timed: Vec<(usize, [i64; 3])>,
    old_sums: Totals,
    stale: BinaryHeap<Reverse<u128>>,
    is_stale: Vec<bool>,
    /// Jobs that turn stale once all keys are set, and those that still have to follow a job that moved.
    disturbed: Vec<usize>,
    dragged: Vec<(usize, Way, f64)>,
    /// The jobs that may end last; none unless that matters.
    sinks: Vec<usize>,
    /// Jobs visited.
    pub steps: u64,
}

impl Queues {
    /// With a way and a key for each job. Keys are raised where the lags need it.
    pub fn new(shop: &Shop, places: impl Iterator<Item = (Way, f64)>) -> Self {
        let entry = |(way, key)| Entry { way, key, start: 0, cost: 0, overrun: 0, before: NONE, after: NONE };
        Self::of_entries(shop, places.map(entry).collect())
    }

    fn of_entries(shop: &Shop, mut entries: Vec<Entry>) -> Self {
        let (model, mut queues) = (&shop.model, vec![Vec::new(); shop.machines.len()]);
        for &job in &model.order {
            entries[job].key = shop.before[job]
                .iter()
                .fold(entries[job].key.max(0.0), |most, link| most.max(entries[link.other].key));
            queues.get_mut(entries[job].way.machine).into_iter().for_each(|queue| queue.push(job));
        }
        for queue in &mut queues {
            queue.sort_by_key(|&job| entries[job].key.to_bits());
            queue
                .windows(2)
                .for_each(|pair| (entries[pair[0]].after, entries[pair[1]].before) = (pair[1], pair[0]));
        }
        let is_followed = |job: usize| {
            shop.after[job].iter().any(|link| {
                link.sides[0] == END && link.least >= 0 && !model.jobs[link.other].may_be_absent()
            })
        };
        let needs_makespan = model.aim == Aim::Makespan || !model.horizons.is_empty();
        let (sums, moved, timed, old_sums, stale, disturbed, dragged) = Default::default();
        let mut this = Self {
            entries,
            queues,
            ranks: model.jobs.iter().map(|job| job.rank as u32).collect(),
            is_stale: vec![false; shop.len()],
            sinks: (0..shop.len()).filter(|&job| needs_makespan && !is_followed(job)).collect(),
            steps: 3 * shop.len() as u64,
            sums,
            moved,
            timed,
            old_sums,
            stale,
            disturbed,
            dragged,
        };
        this.sums.ends = this.entries.iter().map(|entry| entry.way.duration as f64).sum();
        (0..shop.len()).for_each(|job| this.touch(job));
        this.settle(shop);
        this.keep();
        this
    }

    #[inline]
    fn priority(&self, job: usize) -> u128 {
        u128::from(self.entries[job].key.to_bits()) << 64 | u128::from(self.ranks[job]) << 32 | job as u128
    }

    /// Where a job stands, or would stand, in a machine's queue.
    pub fn position(&self, machine: usize, job: usize) -> usize {
        let priority = self.priority(job);
        self.queues[machine].partition_point(|&other| self.priority(other) < priority)
    }

    #[inline]
    fn touch(&mut self, job: usize) {
        if self.is_stale.get_mut(job).is_some_and(|is_stale| !std::mem::replace(is_stale, true)) {
            self.stale.push(Reverse(self.priority(job)));
        }
    }

    fn link(&mut self, before: usize, after: usize) {
        self.entries.get_mut(before).into_iter().for_each(|entry| entry.after = after);
        self.entries.get_mut(after).into_iter().for_each(|entry| entry.before = before);
    }

    /// Returns the job that came after it before.
    fn requeue(&mut self, job: usize, way: Way, key: f64) -> usize {
        let Entry { way: old, before, after, .. } = self.entries[job];
        if old.machine != NONE {
            let position = self.position(old.machine, job);
            self.queues[old.machine].remove(position);
            self.link(before, after);
        }
        self.entries[job] = Entry { way, key, before: NONE, after: NONE, ..self.entries[job] };
        if way.machine != NONE {
            let position = self.position(way.machine, job);
            let queue = &mut self.queues[way.machine];
            queue.insert(position, job);
            let [before, after] = [position.wrapping_sub(1), position + 1]
                .map(|place| queue.get(place).copied().unwrap_or(NONE));
            self.link(before, job);
            self.link(job, after);
        }
        self.steps += 3;
        after
    }

    /// Gives a job a way and a key, and drags along the jobs that must stay before or after it.
    pub fn put(&mut self, shop: &Shop, job: usize, way: Way, key: f64) {
        self.dragged.push((job, way, key.max(0.0)));
        while let Some((job, way, key)) = self.dragged.pop() {
            self.moved.push((job, self.entries[job].way, self.entries[job].key));
            self.sums.ends += (way.duration - self.entries[job].way.duration) as f64;
            let left_behind = self.requeue(job, way, key);
            self.disturbed.extend([left_behind, job]);
            for other in shop.before[job].iter().map(|link| link.other) {
                let Entry { way, key: own, .. } = self.entries[other];
                self.dragged.extend((own > key).then(|| (other, way, (key - way.duration as f64).max(0.0))));
            }
            for other in shop.after[job].iter().map(|link| link.other) {
                let Entry { way: own_way, key: own, .. } = self.entries[other];
                self.dragged.extend((own < key).then_some((other, own_way, key + way.duration as f64)));
            }
        }
    }

    /// Brings the times up to date after some [`put`](Self::put)s.
    pub fn settle_after(&mut self, shop: &Shop) -> Totals {
        while let Some(job) = self.disturbed.pop() {
            self.touch(job);
        }
        for index in 0..self.moved.len() {
            let job = self.moved[index].0;
            self.touch(self.entries[job].after);
            shop.after[job].iter().for_each(|link| self.touch(link.other));
        }
        self.settle(shop)
    }

    fn earliest(&self, shop: &Shop, job: usize) -> i64 {
        let Entry { way, before, .. } = &self.entries[job];
        let mut start = shop.ready(job, way, |other| (&self.entries[other].way, self.entries[other].start));
        if way.machine == NONE {
            return start;
        }
        let (longest, mut earlier) = (shop.model.capacities[way.machine].longest_changeover, *before);
        while let Some(other) = self.entries.get(earlier).filter(|other| other.time(END) + longest > start) {
            start = start.max(other.time(END) + shop.changeover(other.way.kind, way));
            earlier = other.before;
        }
        shop.opening(way, start)
    }

    fn settle(&mut self, shop: &Shop) -> Totals {
        while let Some(Reverse(priority)) = self.stale.pop() {
            let job = priority as u32 as usize;
            self.is_stale[job] = false;
            let start = if self.entries[job].way.present { self.earliest(shop, job) } else { 0 };
            let entry = &mut self.entries[job];
            let (way, old) = (&entry.way, [entry.start, entry.cost, entry.overrun]);
            let (cost, overrun) = shop.charges(job, way, start);
            (entry.start, entry.cost, entry.overrun) = (start, cost, overrun);
            self.sums.cost += entry.cost - old[1];
            self.sums.overrun += overrun - old[2];
            self.sums.ends += (start - old[0]) as f64;
            self.timed.push((job, old));
            self.steps += 1;
            let (after, looks_back) =
                (entry.after, shop.machines.get(way.machine).is_some_and(|machine| machine.looks_back));
            if start != old[0] || looks_back {
                self.touch(after);
            }
            if start != old[0] {
                shop.after[job].iter().for_each(|link| self.touch(link.other));
            }
        }
        self.totals(shop)
    }

    pub fn totals(&mut self, shop: &Shop) -> Totals {
        let makespan = self.sinks.iter().map(|&job| self.entries[job].time(END)).max().unwrap_or(0);
        self.steps += self.sinks.len() as u64 / 16;
        self.sums.finished(shop, makespan, |job, side| self.entries[job].time(side))
    }

    /// Accepts the change at hand.
    pub fn keep(&mut self) {
        self.moved.clear();
        self.timed.clear();
        self.old_sums = self.sums;
    }

    /// Takes the change at hand back.
    pub fn undo(&mut self) {
        while let Some((job, way, key)) = self.moved.pop() {
            self.requeue(job, way, key);
        }
        for (job, old) in self.timed.drain(..).rev() {
            let entry = &mut self.entries[job];
            [entry.start, entry.cost, entry.overrun] = old;
        }
        self.sums = self.old_sums;
    }

    /// The same orders, with keys that are near the starts again.
    pub fn rekeyed(&self, shop: &Shop) -> Self {
        let mut jobs: Vec<usize> = (0..shop.len()).collect();
        jobs.sort_unstable_by_key(|&job| self.priority(job));
        let mut keys = vec![0.0; shop.len()];
        for job in jobs {
            let entry = &self.entries[job];
            let earlier = shop.before[job]
                .iter()
                .map(|link| link.other)
                .chain([entry.before])
                .filter_map(|other| keys.get(other));
            let own = if entry.way.present { entry.start as f64 } else { entry.key };
            keys[job] = earlier.fold(own + 1.0, |most: f64, key: &f64| most.max((key + 0.001).next_up()));
        }
        let mut fresh = Self::new(shop, self.entries.iter().map(|entry| entry.way).zip(keys));
        fresh.steps += self.steps;
        fresh
    }
}
