//! A shop with its capacities and budgets, laid out for speed.
//!
//! The amounts of all capacities are packed into a few words, each with a guard bit above it. A need then
//! fits if subtracting it clears no guard bit.

use crate::search::compiled::Dip;
use crate::search::local::model::{Model, START};
use crate::search::local::shop::{self, Shop};

pub type Amounts<const WORDS: usize> = [u64; WORDS];

/// The capacities that do not fit these are left out.
pub const MOST_WORDS: usize = 16;

#[derive(Clone)]
pub struct Way<const WORDS: usize> {
    /// Its place among the job's modes.
    pub mode: usize,
    pub length: i64,
    pub needs: Amounts<WORDS>,
    pub release: i64,
    pub deadline: i64,
    /// (stock, amount).
    pub takes: Vec<(usize, i64)>,
}

pub struct Project<const WORDS: usize> {
    /// By job, and never empty.
    pub ways: Vec<Vec<Way<WORDS>>>,
    /// By direction and job: the jobs that go before it, each with the lag from its end.
    pub before: [Vec<Vec<(u32, i64)>>; 2],
    pub guards: Amounts<WORDS>,
    /// By direction: what is there from each time on, guard bits included. Backwards, there are no dips.
    pub supply: [Vec<(i64, Amounts<WORDS>)>; 2],
    pub budgets: Vec<i64>,
    /// The jobs that have several ways.
    pub flexible: Vec<usize>,
}

/// By capacity: its word, and the places of its lowest bit and of its guard bit.
pub fn layout(model: &Model) -> Vec<(usize, u32, u32)> {
    let (mut word, mut used) = (0, 0);
    let place = |limit: i64| {
        let bits = limit.max(1).ilog2() + 2;
        if used + bits > u64::BITS {
            (word, used) = (word + 1, 0);
        }
        used += bits;
        (word, used - bits, used - 1)
    };
    model
        .capacities
        .iter()
        .map(|capacity| capacity.limit)
        .map(place)
        .take_while(|(word, ..)| *word < MOST_WORDS)
        .collect()
}

impl<const WORDS: usize> Project<WORDS> {
    /// `None` if some job fits in no way.
    pub fn new(shop: &Shop) -> Option<Self> {
        let (model, layout) = (&shop.model, layout(&shop.model));
        let packed = |amounts: &mut dyn Iterator<Item = (usize, i64)>| {
            let mut words = [0; WORDS];
            amounts.filter(|(capacity, _)| *capacity < layout.len()).for_each(|(capacity, amount)| {
                words[layout[capacity].0] += (amount as u64) << layout[capacity].1
            });
            words
        };
        let way = |job: usize, way: &shop::Way| {
            let mode = &model.jobs[job].modes[way.mode];
            let needs =
                || mode.needs.iter().filter(|_| way.duration > 0).map(|need| (need.capacity, need.amount));
            needs().all(|(capacity, amount)| amount <= model.capacities[capacity].limit).then(|| Way {
                mode: way.mode,
                length: way.duration,
                needs: packed(&mut needs()),
                release: way.release,
                deadline: if mode.present { mode.latest[START] + way.duration } else { model.last_tick },
                takes: mode.takes.iter().map(|take| (take.stock, take.amount)).collect(),
            })
        };
        let of_job = |job: usize| {
            shop.ways[job].iter().filter_map(|own| way(job, own)).take(u16::MAX.into()).collect()
        };
        let ways: Vec<Vec<_>> = (0..shop.len()).map(of_job).collect();
        let mut guards = [0; WORDS];
        layout.iter().for_each(|&(word, _, guard)| guards[word] |= 1 << guard);
        let limits = packed(&mut model.capacities.iter().map(|capacity| capacity.limit).enumerate());
        let full: Amounts<WORDS> = std::array::from_fn(|word| limits[word] | guards[word]);
        let mut changes = Vec::new();
        for (index, capacity) in model.capacities.iter().enumerate().take(layout.len()) {
            for &Dip { from, to, left } in &capacity.dips {
                changes.extend([(from, index, left - capacity.limit), (to, index, capacity.limit - left)]);
            }
        }
        changes.sort_by_key(|&(time, _, change)| (time, -change));
        let (mut supply, mut now) = (vec![(0, full)], full);
        for (time, capacity, change) in changes {
            let (word, shift, _) = layout[capacity];
            now[word] = now[word].wrapping_add((change as u64) << shift);
            supply.pop_if(|(last, _)| *last >= time);
            supply.push((time.max(0), now));
        }
        let pauses = |arcs: &Vec<(usize, i64)>| {
            arcs.iter().filter(|arc| arc.1 >= 0).map(|&(job, pause)| (job as u32, pause)).collect()
        };
        let before = shop.before.each_ref().map(|lists| lists.iter().map(pauses).collect());
        let flexible = (0..ways.len()).filter(|&job| ways[job].len() > 1).collect();
        let (supply, budgets) =
            ([supply, vec![(0, full)]], model.stocks.iter().map(|stock| stock.total).collect());
        ways.iter().all(|ways| !ways.is_empty()).then_some(Self {
            ways,
            before,
            guards,
            supply,
            budgets,
            flexible,
        })
    }
}
