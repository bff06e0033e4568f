//! Closes the gap that prices leave, by a best-first search along time in which capacities hold exactly.
//!
//! A state is a time, the groups that have started and could still start, and what is running. All schedules
//! that reach one state have the same future, so only the cheapest counts; where windows are narrow, states are
//! few. The prices bound that future, and the least bound of any open state is a bound on the cost. A job
//! starts only where something is released, where another ends, or where a tick sooner would cost it more.

mod outlook;

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use self::outlook::{Outlook, early_ticks};
use super::Effort;
use super::climb::Climb;
use super::goods::{Good, Need};
use super::groups::{Group, Job};
use super::modes::Mode;
use super::relaxation::Relaxation;

/// The combinations of modes of one job, and the groups, that it takes at most.
const MOST_COMBINATIONS: usize = 256;
const MOST_GROUPS: usize = 1 << 20;
/// The ticks that it visits one by one, at most.
const MOST_EARLY_TICKS: i64 = 4096;

#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct State {
    time: i64,
    /// These two are sorted.
    started: Vec<u32>,
    /// (end, row, share)
    running: Vec<(i64, usize, i64)>,
}

pub(super) struct Sweep {
    pub climb: Box<Climb>,
    outlook: Outlook,
    /// What the groups that have started cost in the cheapest known way to a state, less the idle cost of those
    /// that it no longer lists.
    paid: FxHashMap<Rc<State>, i64>,
    /// With their bounds, and what was paid.
    open: BinaryHeap<Reverse<(i64, i64, Rc<State>)>>,
    /// About what its states take.
    pub bytes: usize,
    /// In the money of prices.
    pub bound: i64,
}

impl Sweep {
    /// Whether every group is one job that draws on capacities alone.
    pub fn suits(relaxation: &Relaxation) -> bool {
        let is_simple =
            |job: &Job| job.clauses.iter().map(Vec::len).fold(1, usize::saturating_mul) <= MOST_COMBINATIONS;
        let is_single = |group: &Group| {
            group.options.iter().all(|(_, jobs)| jobs.len() <= 1) && group.jobs().all(is_simple)
        };
        let (Relaxation { goods, groups, .. }, early) = (relaxation, early_ticks(relaxation));
        goods.markets.is_empty()
            && groups.len() <= MOST_GROUPS
            && groups.iter().all(is_single)
            && early.end - early.start <= MOST_EARLY_TICKS
    }

    /// At the trial prices, which the tariff has. `None` if the query stops.
    pub fn new(relaxation: &Relaxation, mut climb: Box<Climb>, effort: &mut Effort<'_>) -> Option<Self> {
        let (outlook, time) = (Outlook::new(relaxation, &mut climb, effort)?, climb.tariff.grid.first);
        let (paid, open) = Default::default();
        let mut sweep = Self { climb, outlook, paid, open, bytes: 0, bound: 0 };
        sweep.reach(State { time, ..State::default() }, 0, i64::MAX, effort);
        Some(sweep)
    }

    /// Goes on from the state with the least bound. States that cannot end below `cutoff` are dropped. Returns
    /// whether there is more to do.
    pub fn step(&mut self, relaxation: &Relaxation, cutoff: i64, effort: &mut Effort<'_>) -> bool {
        let Some(Reverse((bound, paid, state))) = self.open.pop() else {
            self.bound = self.bound.max(cutoff);
            return false;
        };
        self.bound = self.bound.max(bound.min(cutoff));
        if self.paid[&state] < paid {
            return true;
        } else if state.time >= self.climb.tariff.grid.end() || bound >= cutoff {
            return false;
        }
        let slot = self.climb.tariff.grid.meeting(state.time, state.time).start;
        let mut starts = Vec::new();
        for &group in &self.outlook.open[slot] {
            let Err(place) = state.started.binary_search(&(group as u32)) else { continue };
            for (cost, jobs) in &relaxation.groups[group].options {
                let Some(job) = jobs.first() else { continue };
                let mut running = state.running.clone();
                combine(
                    &job.clauses,
                    state.time,
                    (*cost).into(),
                    &mut running,
                    relaxation,
                    &mut |cost, running| {
                        if running.len() > state.running.len() {
                            let mut next = State { running: running.to_vec(), ..State::clone(&state) };
                            next.started.insert(place, group as u32);
                            next.running.sort_unstable();
                            starts.push((next, paid + relaxation.currency.money(cost) as i64));
                        }
                    },
                );
                effort.spend(40 * job.modes().count() as u64);
            }
        }
        for (next, paid) in starts.into_iter().chain([self.later(&state, paid)]) {
            self.reach(next, paid, cutoff, effort);
        }
        true
    }

    /// The state at the next time at which anything new can start.
    fn later(&self, state: &State, mut paid: i64) -> (State, i64) {
        let Outlook { releases, prospects, .. } = &self.outlook;
        let release = releases.get(releases.partition_point(|time| *time <= state.time)).copied();
        let ends = state.running.first().map(|(end, ..)| *end);
        let time = release.into_iter().chain(ends).fold(self.climb.tariff.grid.end(), i64::min);
        let mut next = State { time, ..state.clone() };
        next.running.retain(|(end, ..)| *end > time);
        for past in next.started.extract_if(.., |group| prospects[*group as usize].deadline < time) {
            paid -= prospects[past as usize].idle;
        }
        (next, paid)
    }

    fn reach(&mut self, state: State, paid: i64, cutoff: i64, effort: &mut Effort<'_>) {
        let (time, outlook) = (state.time, &self.outlook);
        effort.spend(250 + 30 * (state.started.len() + state.running.len()) as u64);
        let started: i64 =
            state.started.iter().map(|&group| outlook.prospects[group as usize].rest.at(time)).sum();
        let mut running = [0];
        for &(end, row, share) in &state.running {
            self.climb.tariff.charge(Need { good: Good::Row(row), share }, end - time, &[time], &mut running);
        }
        let bound =
            i128::from(paid + outlook.rest.at(time) - started) + i128::from(running[0]) - outlook.worth(time);
        if bound < cutoff.into() && self.paid.get(&state).is_none_or(|known| paid < *known) {
            self.bytes += 200 + size_of_val(&*state.started) + size_of_val(&*state.running);
            let state = Rc::new(state);
            self.paid.insert(state.clone(), paid);
            self.open.push(Reverse((bound.max(self.bound.into()) as i64, paid, state)));
        }
    }
}

/// Finds each way to take a mode of each clause at `time`, beside what is running.
fn combine(
    clauses: &[Vec<Mode>],
    time: i64,
    cost: i128,
    running: &mut Vec<(i64, usize, i64)>,
    relaxation: &Relaxation,
    found: &mut impl FnMut(i128, &[(i64, usize, i64)]),
) {
    let Some((clause, others)) = clauses.split_first() else { return found(cost, running) };
    for mode in clause {
        let (Some(own), count) = (mode.cost_at(time), running.len()) else { continue };
        let end = time + mode.length;
        let fits = |need: &Need| {
            let Good::Row(row) = need.good else { return true };
            running.push((end, row, need.share));
            let load = |at: i64| {
                running.iter().filter(|each| each.1 == row && each.0 > at).map(|each| each.2).sum::<i64>()
            };
            let supply = &relaxation.goods.rows[row];
            let later = &supply.dips[supply.dips.partition_point(|(_, to, _)| *to <= time)..];
            load(time) <= supply.limit
                && later
                    .iter()
                    .take_while(|(from, ..)| *from < end)
                    .all(|&(from, _, left)| load(from.max(time)) <= left)
        };
        if mode.needs.iter().all(fits) {
            combine(others, time, cost.saturating_add(own), running, relaxation, found);
        }
        running.truncate(count);
    }
}
