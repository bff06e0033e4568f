//! Annealing on the queues of machines, for any cost that being earlier never raises: due dates,
//! changeovers, shifts, windows and jobs that may be left out.

use super::super::model::{Schedule, Score};
use super::Search;
use super::chains::Chains;
use super::cooling::{Cooling, Totals};
use super::queues::{Entry, Queues};
use super::shop::{NONE, Shop, Way};

/// Jobs visited in one unit of work.
const STEPS_PER_WORK: u64 = 18;
/// The shares of the moves that keep to a job's way, that swap two jobs, and that take several along.
const SAME_WAY: f64 = 0.3;
const SWAPS: f64 = 0.3;
const BLOCKS: f64 = 0.15;
/// Its appetite grows by one with so much work.
const EASY_WORK: f64 = 20_000.0;

pub struct Annealing {
    queues: Queues,
    totals: Totals,
    best: Option<(Score, Vec<Entry>)>,
    cooling: Cooling,
    /// The moves taken since the keys were fresh.
    drift: usize,
    /// Whether whole chains are moved too, which gains much more.
    only_polishes: bool,
    random: fastrand::Rng,
}

impl Annealing {
    pub fn new(shop: &Shop, random: fastrand::Rng) -> Self {
        let mut queues =
            Queues::new(shop, shop.ways.iter().map(|ways| (ways[0], shop.urgency(&ways[0]) as f64)));
        let cooling = Cooling::new(shop, 50 * shop.len() as u64);
        let mut this = Self {
            totals: queues.totals(shop),
            queues,
            best: None,
            cooling,
            drift: 0,
            only_polishes: Chains::of(shop).is_some(),
            random,
        };
        this.note(shop);
        this
    }

    fn note(&mut self, shop: &Shop) {
        if let Some(score) =
            self.totals.score(shop).filter(|score| self.score().is_none_or(|best| *score < best))
        {
            self.queues.steps += self.queues.entries.len() as u64 / 8;
            self.best = Some((score, self.queues.entries.clone()));
        }
    }

    fn restart_from(&mut self, shop: &Shop, places: impl Iterator<Item = (Way, f64)>) {
        let steps = self.queues.steps;
        self.queues = Queues::new(shop, places).rekeyed(shop);
        self.queues.steps += steps;
        self.totals = self.queues.totals(shop);
        self.note(shop);
    }

    /// A job on the machine of `way`, mostly near where `job` would stand there, and whether it is later.
    fn target(&mut self, job: usize, way: &Way) -> Option<(usize, bool)> {
        let queue = self.queues.queues.get(way.machine).filter(|queue| !queue.is_empty())?;
        let (here, is_later) = (self.queues.position(way.machine, job), self.random.bool());
        let distance = ((queue.len() + 1) as f64).powf(self.random.f64()) as usize;
        let is_own = self.queues.entries[job].way.machine == way.machine;
        let place =
            if is_later { here + distance - usize::from(!is_own) } else { here.saturating_sub(distance) };
        Some((queue[place.min(queue.len() - 1)], is_later))
    }

    /// A key just after a job, or just before it.
    fn key_beside(&self, job: usize, is_after: bool) -> f64 {
        let (entries, entry) = (&self.queues.entries, &self.queues.entries[job]);
        match is_after {
            true => entries
                .get(entry.after)
                .map_or(f64::MAX, |next| entry.key.midpoint(next.key))
                .min(entry.key + entry.way.duration as f64 + 1.0),
            false => entries
                .get(entry.before)
                .map_or(0.0, |last| last.key)
                .midpoint(entry.key)
                .max(entry.key - entry.way.duration as f64 - 1.0),
        }
    }

    /// Moves a job, or a few in a row, or lets two change places.
    fn shake(&mut self, shop: &Shop) {
        let job = self.random.usize(..shop.len());
        let (Entry { way: old, key: own_key, after, .. }, ways) = (self.queues.entries[job], &shop.ways[job]);
        let way = if old.machine != NONE && self.random.f64() < SAME_WAY {
            old
        } else {
            ways[self.random.usize(..ways.len())]
        };
        // A job that was left out comes back anywhere in its window.
        if old.machine == NONE && way.machine != NONE {
            let busy_until = self.queues.queues[way.machine]
                .last()
                .map_or(0, |&last| self.queues.entries[last].start + way.duration);
            let start = self.random.i64(way.release..=way.latest_start.min(busy_until).max(way.release));
            return self.queues.put(shop, job, way, start as f64);
        }
        let on =
            |job: usize, machine: usize| shop.ways[job].iter().copied().find(|way| way.machine == machine);
        let Some((other, is_later)) = self.target(job, &way).filter(|(other, _)| *other != job) else {
            return self.queues.put(shop, job, way, own_key);
        };
        let kind = self.random.f64();
        if let Some(their_way) = on(other, old.machine).filter(|_| kind < SWAPS) {
            let key = self.queues.entries[other].key;
            self.queues.put(shop, other, their_way, own_key);
            return self.queues.put(shop, job, way, key);
        }
        self.queues.put(shop, job, way, self.key_beside(other, is_later));
        let (mut last, mut next) = (job, after);
        while kind > 1.0 - BLOCKS
            && next != NONE
            && next != other
            && next != job
            && (last == job || self.random.bool())
        {
            let (Some(way), following) = (on(next, way.machine), self.queues.entries[next].after) else {
                break;
            };
            self.queues.put(shop, next, way, self.key_beside(last, true));
            (last, next) = (next, following);
        }
    }

    fn step(&mut self, shop: &Shop) {
        self.shake(shop);
        let totals = self.queues.settle_after(shop);
        if self.cooling.energy(&totals) - self.cooling.energy(&self.totals)
            <= self.cooling.allowance(&mut self.random)
        {
            self.queues.keep();
            (self.totals, self.drift) = (totals, self.drift + 1);
            self.note(shop);
        } else {
            self.queues.undo();
        }
        self.queues.steps += 4;
        if self.cooling.count(&self.totals)
            && let Some((_, entries)) = self.best.clone()
        {
            self.restart_from(shop, entries.iter().map(|entry| (entry.way, entry.key)));
        } else if self.drift > shop.len() / 2 {
            (self.queues, self.drift) = (self.queues.rekeyed(shop), 0);
            self.totals = self.queues.totals(shop);
        }
    }
}

impl Search for Annealing {
    /// In mid-cycle it is worse than its best by design, so only the next cycle starts from there.
    fn adopt(&mut self, shop: &Shop, schedule: &Schedule) {
        let place =
            |job: usize| (shop.ways[job][shop.way_in(schedule, job)], schedule.places[job].start as f64);
        let current: Vec<_> = self.queues.entries.iter().map(|entry| (entry.way, entry.key)).collect();
        self.restart_from(shop, (0..shop.len()).map(place));
        if self.cooling.is_mid_cycle() {
            self.restart_from(shop, current.into_iter());
        }
    }

    fn advance(&mut self, shop: &Shop) {
        self.step(shop);
    }

    fn work(&self) -> u64 {
        self.queues.steps / STEPS_PER_WORK
    }

    /// Alone, it needs many cycles: the prover is slow to find such plans, however narrow the gap. But an easy
    /// problem should not wait for them.
    fn appetite(&self) -> (f64, f64) {
        if self.only_polishes { (0.1, 0.5) } else { ((0.5 + self.work() as f64 / EASY_WORK).min(3.0), 0.0) }
    }

    fn score(&self) -> Option<Score> {
        self.best.as_ref().map(|(score, _)| *score)
    }

    fn best(&mut self, shop: &Shop) -> (Schedule, Vec<(usize, usize)>) {
        let entries = self.best.as_ref().map_or(&self.queues.entries, |(_, entries)| entries);
        let neighbours = entries.iter().enumerate().map(|(job, entry)| (entry.before, job));
        let schedule = shop.schedule(entries.iter().map(|entry| (entry.way, entry.start)));
        (schedule, neighbours.filter(|(before, _)| *before != NONE).collect())
    }
}
