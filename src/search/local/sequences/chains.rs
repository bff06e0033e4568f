//! Annealing on the order in which whole chains of jobs are dispatched: a factory's orders, say.
//!
//! Each job in turn goes to the end of the machine on which it ends soonest. So one move sends an order
//! through all stages at another time, and the other orders make room for it by themselves.

use petgraph::unionfind::UnionFind;

use super::super::model::{Aim, Schedule, Score};
use super::Search;
use super::cooling::{Cooling, Totals};
use super::shop::{NONE, Shop, Way};

/// Ways tried in one unit of work.
const STEPS_PER_WORK: u64 = 22;
/// The shares of the moves that force or free a job's way, and that swap two chains; and of the shifts
/// that take several chains along.
const FORCINGS: f64 = 0.15;
const SWAPS: f64 = 0.3;
const BLOCKS: f64 = 0.2;
/// The machines' states before each chain take no more entries than this.
const MOST_STATES: usize = 1 << 22;

/// When a machine is free, and the kind of its last job.
type State = (i64, usize);

/// How things stand before each chain of a list, and after the last.
#[derive(Clone)]
struct Trace {
    /// By place in the list, and then by machine.
    states: Vec<State>,
    /// The time in these is the makespan.
    totals: Vec<Totals>,
}

pub struct Chains {
    /// Each with its jobs in an order that obeys the lags.
    chains: Vec<Vec<usize>>,
    list: Vec<usize>,
    /// By job: the way that it must take, if it is not to choose.
    forced: Vec<Option<usize>>,
    /// By job, as of its latest dispatch: its way and start.
    places: Vec<(Way, i64)>,
    /// Of the list as accepted, and of the move at hand.
    trace: Trace,
    trial: Trace,
    best: Option<(Score, Vec<usize>, Vec<Option<usize>>)>,
    cooling: Cooling,
    steps: u64,
    random: fastrand::Rng,
}

impl Chains {
    /// The shop's chains, if there are several with due dates, and more to them than one way of one job.
    pub fn of(shop: &Shop) -> Option<Vec<Vec<usize>>> {
        let mut sets = UnionFind::<usize>::new(shop.len());
        (0..shop.len())
            .for_each(|job| shop.before[job].iter().for_each(|link| _ = sets.union(job, link.other)));
        let mut chains = vec![Vec::new(); shop.len()];
        shop.model.order.iter().for_each(|&job| chains[sets.find_mut(job)].push(job));
        chains.retain(|chain| !chain.is_empty());
        let suits = chains.len() > 2
            && shop.ways.iter().flatten().count() > chains.len()
            && chains.len() * shop.machines.len() <= MOST_STATES
            && matches!(shop.model.aim, Aim::Nothing | Aim::Makespan)
            && shop.model.jobs.iter().any(|job| !job.prices.is_empty())
            && shop.machines.iter().all(|machine| !machine.looks_back);
        suits.then_some(chains)
    }

    pub fn new(shop: &Shop, random: fastrand::Rng) -> Option<Self> {
        let chains = Self::of(shop)?;
        let size = (chains.len() + 1) * shop.machines.len();
        let due = |job: usize| shop.model.jobs[job].prices.iter().map(|price| price.high).min();
        let mut list: Vec<usize> = (0..chains.len()).collect();
        list.sort_by_key(|&chain| {
            chains[chain]
                .iter()
                .map(|&job| due(job).unwrap_or(0) / 4 + shop.urgency(&shop.ways[job][0]))
                .max()
        });
        let trace =
            Trace { states: vec![(0, NONE); size], totals: vec![Totals::default(); chains.len() + 1] };
        let (forced, places) = (vec![None; shop.len()], shop.ways.iter().map(|ways| (ways[0], 0)).collect());
        let cooling = Cooling::new(shop, 50 * chains.len() as u64);
        let mut this = Self {
            chains,
            list,
            forced,
            places,
            trial: trace.clone(),
            trace,
            best: None,
            cooling,
            steps: 0,
            random,
        };
        this.try_list(shop, 0..usize::MAX, f64::INFINITY);
        Some(this)
    }

    /// Dispatches the chain at a place in the list, from the trial's state before it.
    fn dispatch(&mut self, shop: &Shop, place: usize) {
        let machines = shop.machines.len();
        self.trial.states.copy_within(place * machines..(place + 1) * machines, (place + 1) * machines);
        let (states, mut totals) =
            (&mut self.trial.states[(place + 1) * machines..][..machines], self.trial.totals[place]);
        for &job in &self.chains[self.list[place]] {
            let ways = self.forced[job].map_or(&shop.ways[job][..], |way| &shop.ways[job][way..=way]);
            let mut best = ((i64::MAX, 0, 0), &ways[0], 0);
            for way in ways {
                let mut start = shop.ready(job, way, |other| (&self.places[other].0, self.places[other].1));
                if let Some(&(free, kind)) = states.get(way.machine) {
                    let pause = if kind == NONE { 0 } else { shop.changeover(kind, way) };
                    start = shop.opening(way, start.max(free + pause));
                }
                let (cost, overrun) = shop.charges(job, way, start);
                if (overrun, cost, start + way.duration) < best.0 {
                    best = ((overrun, cost, start + way.duration), way, start);
                }
            }
            let ((overrun, cost, end), way, start) = best;
            self.places[job] = (*way, start);
            states.get_mut(way.machine).into_iter().for_each(|state| *state = (end, way.kind));
            let end = if way.present { end } else { 0 };
            totals = Totals {
                cost: totals.cost + cost,
                overrun: totals.overrun + overrun,
                time: totals.time.max(end),
                ends: totals.ends + end as f64,
            };
            self.steps += ways.len() as u64;
        }
        self.trial.totals[place + 1] = totals;
        self.steps += machines as u64 / 8;
    }

    /// Dispatches a list that differs from the accepted one in these places. Accepts it and returns true,
    /// unless the energy rises by more than `allowance`.
    fn try_list(&mut self, shop: &Shop, changed: std::ops::Range<usize>, allowance: f64) -> bool {
        let (machines, first, count) = (shop.machines.len(), changed.start, self.list.len());
        let row = |place: usize| place * machines..(place + 1) * machines;
        self.trial.states[row(first)].copy_from_slice(&self.trace.states[row(first)]);
        self.trial.totals[first] = self.trace.totals[first];
        let rise =
            |this: &Self, new: Totals, old: Totals| this.cooling.energy(&new) - this.cooling.energy(&old);
        for place in first..count {
            self.dispatch(shop, place);
            // The rest is unlikely to gain more than the machines that are free sooner are worth.
            let states = self.trial.states[row(place + 1)].iter().zip(&self.trace.states[row(place + 1)]);
            let lead = || self.cooling.worth(states.map(|(new, old)| (old.0 - new.0).max(0) as f64).sum());
            let loss = rise(self, self.trial.totals[place + 1], self.trace.totals[place + 1]) - allowance;
            if place + 1 >= changed.end && loss > 0.0 && loss > lead() {
                return false;
            }
        }
        let [new, old] = [&self.trial, &self.trace]
            .map(|trace| trace.totals[count].finished(shop, trace.totals[count].time, |_, _| 0));
        if rise(self, new, old) > allowance {
            return false;
        }
        self.trace.states[first * machines..].copy_from_slice(&self.trial.states[first * machines..]);
        self.trace.totals[first..].copy_from_slice(&self.trial.totals[first..]);
        if let Some(score) = new.score(shop).filter(|score| self.score().is_none_or(|best| *score < best)) {
            self.best = Some((score, self.list.clone(), self.forced.clone()));
        }
        true
    }

    fn step(&mut self, shop: &Shop) {
        let (count, allowance) = (self.list.len(), self.cooling.allowance(&mut self.random));
        let distance = (count as f64).powf(self.random.f64()) as usize;
        let first = self.random.usize(..count - distance.min(count - 1));
        let places = first..first + distance.min(count - 1) + 1;
        let kind = self.random.f64();
        if kind < FORCINGS {
            let chain = &self.chains[self.list[first]];
            let job = chain[self.random.usize(..chain.len())];
            let way = self.forced[job].is_none().then(|| self.random.usize(..shop.ways[job].len()));
            let old = std::mem::replace(&mut self.forced[job], way);
            if !self.try_list(shop, first..first + 1, allowance) {
                self.forced[job] = old;
            }
        } else if kind > 1.0 - SWAPS {
            self.list.swap(first, places.end - 1);
            if !self.try_list(shop, places.clone(), allowance) {
                self.list.swap(first, places.end - 1);
            }
        } else {
            let block =
                if self.random.f64() < BLOCKS { self.random.usize(1..places.len().min(4)) } else { 1 };
            let turn = if self.random.bool() { block } else { places.len() - block };
            self.list[places.clone()].rotate_left(turn);
            if !self.try_list(shop, places.clone(), allowance) {
                self.list[places].rotate_right(turn);
            }
        }
        self.steps += 10;
        if self.cooling.count(&self.trace.totals[count])
            && let Some((_, list, forced)) = self.best.clone()
        {
            (self.list, self.forced) = (list, forced);
            self.try_list(shop, 0..usize::MAX, f64::INFINITY);
        }
    }
}

impl Search for Chains {
    /// Most schedules are those of no list, so it keeps to its own.
    fn adopt(&mut self, _: &Shop, _: &Schedule) {}

    fn advance(&mut self, shop: &Shop) {
        self.step(shop);
    }

    fn work(&self) -> u64 {
        self.steps / STEPS_PER_WORK
    }

    fn score(&self) -> Option<Score> {
        self.best.as_ref().map(|(score, ..)| *score)
    }

    fn best(&mut self, shop: &Shop) -> (Schedule, Vec<(usize, usize)>) {
        let current = (self.list.clone(), self.forced.clone());
        if let Some((_, list, forced)) = self.best.clone() {
            (self.list, self.forced) = (list, forced);
        }
        (0..self.list.len()).for_each(|place| self.dispatch(shop, place));
        let (mut lasts, mut neighbours) = (vec![NONE; shop.machines.len()], Vec::new());
        for &job in self.list.iter().flat_map(|&chain| &self.chains[chain]) {
            let last = lasts.get_mut(self.places[job].0.machine).map(|last| std::mem::replace(last, job));
            neighbours.extend(last.filter(|last| *last != NONE).map(|last| (last, job)));
        }
        (self.list, self.forced) = current;
        (shop.schedule(self.places.iter().copied()), neighbours)
    }
}
