//! Whole-number prices over slots of time, and what the jobs' choices draw at them.
//!
//! A price is for the whole of a good during one slot, and part of a slot costs its share. Outside the slots
//! everything is free. All that is charged is rounded down, and all that is refunded up.

use std::ops::Range;

use super::Effort;
use super::goods::{Good, Goods, Need, Supply, WHOLE};
use super::groups::Group;
use crate::error::Error;

/// Slots of equal width, which is a power of two.
#[derive(Clone, Copy, Debug)]
pub(super) struct Grid {
    pub first: i64,
    pub last: i64,
    pub shift: u32,
}

impl Grid {
    pub fn slots(self) -> usize {
        ((self.last - self.first - 1) >> self.shift) as usize + 1
    }

    /// The ticks since the first slot began, of which none pass after the last.
    fn offset(self, time: i64) -> i64 {
        (time - self.first).clamp(0, (self.slots() as i64) << self.shift)
    }

    /// The slots that have a tick of `from..to`.
    pub fn meeting(self, from: i64, to: i64) -> Range<usize> {
        (self.offset(from) >> self.shift) as usize..(((self.offset(to) - 1) >> self.shift) + 1) as usize
    }

    pub fn start_of(self, slot: usize) -> i64 {
        self.first + ((slot as i64) << self.shift)
    }

    /// When the last slot ends.
    pub fn end(self) -> i64 {
        self.start_of(self.slots())
    }

    /// By slot: the mean of a supply, in shares.
    fn supplies(self, supply: &Supply) -> impl Iterator<Item = i64> {
        let mut missing = vec![0i128; self.slots()];
        for &(from, to, left) in &supply.dips {
            for slot in self.meeting(from, to) {
                let ticks = to.min(self.start_of(slot + 1)) - from.max(self.start_of(slot));
                missing[slot] += i128::from(ticks) * i128::from(supply.limit - left);
            }
        }
        missing.into_iter().map(move |missing| supply.limit - (missing >> self.shift) as i64)
    }

    /// By way: the slots in which it may be needed.
    pub fn reaches(self, groups: &[Group], ways: usize) -> Vec<Range<usize>> {
        let mut reaches = vec![0..0; ways];
        for mode in groups.iter().flat_map(Group::jobs).flat_map(|job| job.modes()) {
            let (Some(first), Some(last)) = (mode.starts.first(), mode.starts.last()) else { continue };
            let own = self.meeting(first.0, last.1 + mode.length);
            for need in &mode.needs {
                if let Good::Way(way) = need.good {
                    let Range { start, end } = reaches[way];
                    reaches[way] =
                        if start < end { start.min(own.start)..end.max(own.end) } else { own.clone() };
                }
            }
        }
        reaches
    }
}

/// Where a good's slots are in the tariff's lists. After them come two spare places.
#[derive(Clone, Copy)]
struct Table {
    place: usize,
    first_slot: usize,
    slots: usize,
}

pub(super) struct Tariff {
    pub grid: Grid,
    /// By row and slot.
    pub supplies: Vec<i64>,
    /// The rows, and then the ways.
    tables: Vec<Table>,
    rows: usize,
    /// By place: the sum of the good's prices in the slots before.
    sums: Vec<u64>,
    /// By place: how much more of the good is drawn than in the slot before.
    rises: Vec<f64>,
    /// By slot: the ways that may be needed, each with the end of its pools in `pools`.
    wanted: Vec<Vec<(u32, u32)>>,
    pools: Vec<usize>,
}

impl Tariff {
    pub fn new(grid: Grid, goods: &Goods, groups: &[Group]) -> Self {
        let (reaches, rows) = (grid.reaches(groups, goods.way_count()), goods.rows.len());
        let (mut wanted, mut places) = (vec![Vec::new(); grid.slots()], 0);
        for (reach, way) in reaches.iter().zip(0..) {
            wanted[reach.clone()].iter_mut().for_each(|ways| ways.push((way, 0)));
        }
        let table = |reach: Range<usize>| {
            places += reach.len() + 2;
            Table { place: places - reach.len() - 2, first_slot: reach.start, slots: reach.len() }
        };
        let tables = std::iter::repeat_n(0..grid.slots(), rows).chain(reaches).map(table).collect();
        let supplies = goods.rows.iter().flat_map(|row| grid.supplies(row)).collect();
        Self {
            grid,
            supplies,
            tables,
            rows,
            sums: vec![0; places],
            rises: vec![0.0; places],
            wanted,
            pools: Vec::new(),
        }
    }

    fn table(&self, good: Good) -> Table {
        match good {
            Good::Row(row) => self.tables[row],
            Good::Way(way) => self.tables[self.rows + way],
            Good::Unpriced(_) => Table { place: 0, first_slot: 0, slots: 0 },
        }
    }

    /// Takes prices by row and slot, and has the markets find their ways. Returns what the supplies are
    /// worth at them; `None` if the query stops.
    pub fn set(
        &mut self,
        prices: &[u64],
        goods: &mut Goods,
        effort: &mut Effort<'_>,
    ) -> Result<Option<i128>, Error> {
        let slots = self.grid.slots();
        for (table, prices) in self.tables.iter().zip(prices.chunks(slots)) {
            let mut sum = 0u64;
            for (place, &price) in self.sums[table.place + 1..].iter_mut().zip(prices.iter().chain([&0])) {
                sum = sum.saturating_add(price);
                *place = sum;
            }
        }
        self.rises.fill(0.0);
        self.pools.clear();
        let mut local = Vec::new();
        for (slot, wanted) in self.wanted.iter_mut().enumerate().filter(|(_, wanted)| !wanted.is_empty()) {
            let (mut wanted, mut steps) = (wanted.iter_mut().peekable(), 0);
            for marketplace in &mut goods.markets {
                local.clear();
                local.extend(marketplace.rows.clone().map(|row| prices[row * slots + slot]));
                marketplace.market.set_prices(&local);
                while let Some((way, end)) = wanted
                    .next_if(|(way, _)| (*way as usize) < marketplace.first_way + marketplace.kinds.len())
                {
                    let (first, table) = (self.pools.len(), self.tables[self.rows + *way as usize]);
                    steps += 16
                        + marketplace
                            .market
                            .cheapest_way(
                                marketplace.kinds[*way as usize - marketplace.first_way],
                                &mut self.pools,
                            )
                            .min(1 << 40);
                    let place = table.place + slot - table.first_slot;
                    let mut sum = self.sums[place];
                    for pool in
                        self.pools.get_mut(first..).ok_or_else(|| marketplace.fault("it shortened a way"))?
                    {
                        sum = sum.saturating_add(
                            *local
                                .get(*pool)
                                .ok_or_else(|| marketplace.fault("a way has an unknown pool"))?,
                        );
                        *pool += marketplace.rows.start;
                    }
                    self.sums[place + 1..place + 3].fill(sum);
                    *end = self.pools.len() as u32;
                }
                steps += local.len() as u64;
            }
            if effort.spend(steps).is_none() {
                return Ok(None);
            }
        }
        let worth =
            prices.iter().zip(&self.supplies).map(|(&price, &supply)| i128::from(price) * i128::from(supply));
        Ok(effort.spend(4 * prices.len() as u64).map(|()| worth.sum::<i128>() / i128::from(WHOLE) + 1))
    }

    /// The place of the slot that a time is in, and the ticks since that began.
    #[inline]
    fn locate(&self, table: Table, time: i64) -> (usize, i64) {
        let shift = self.grid.shift;
        let ticks = (time - self.grid.start_of(table.first_slot)).clamp(0, (table.slots as i64) << shift);
        (table.place + (ticks >> shift) as usize, ticks & ((1 << shift) - 1))
    }

    /// Adds to each total what a need costs from its start on, for `length` ticks.
    pub fn charge(&self, need: Need, length: i64, starts: &[i64], totals: &mut [u64]) {
        let (table, shift) = (self.table(need.good), self.grid.shift);
        let until = |time: i64| match self.locate(table, time) {
            (place, _) if shift == 0 => self.sums[place],
            (place, ticks) => {
                let price = u128::from(self.sums[place + 1] - self.sums[place]);
                self.sums[place] + ((price * ticks as u128) >> shift) as u64
            }
        };
        for (&start, total) in starts.iter().zip(totals) {
            let whole = (until(start + length) - until(start)).saturating_sub(1);
            let due = (u128::from(whole) * need.share as u128 / WHOLE as u128).min(u64::MAX.into());
            *total = total.saturating_add(due as u64);
        }
    }

    pub fn draw(&mut self, need: Need, start: i64, length: i64) {
        let (table, width) = (self.table(need.good), (1u64 << self.grid.shift) as f64);
        for (time, amount) in [(start, need.share as f64), (start + length, -need.share as f64)] {
            let (place, ticks) = self.locate(table, time);
            self.rises[place] += amount * (1.0 - ticks as f64 / width);
            self.rises[place + 1] += amount * ticks as f64 / width;
        }
    }

    /// By row and slot: how much more was drawn than is there, in wholes. That is the slope of the bound.
    pub fn overdrafts(&mut self, overdrafts: &mut [f64]) {
        for table in &self.tables {
            (table.place + 1..table.place + table.slots)
                .for_each(|place| self.rises[place] += self.rises[place - 1]);
        }
        let slots = self.grid.slots();
        for (table, row) in self.tables.iter().zip(overdrafts.chunks_mut(slots)) {
            row.copy_from_slice(&self.rises[table.place..][..slots]);
        }
        let mut first = 0;
        for (slot, wanted) in self.wanted.iter().enumerate() {
            for &(way, end) in wanted {
                let table = self.tables[self.rows + way as usize];
                let drawn = self.rises[table.place + slot - table.first_slot];
                self.pools[first..end as usize]
                    .iter()
                    .for_each(|row| overdrafts[row * slots + slot] += drawn);
                first = end as usize;
            }
        }
        for (overdraft, &supply) in overdrafts.iter_mut().zip(&self.supplies) {
            *overdraft = (*overdraft - supply as f64) / WHOLE as f64;
        }
    }
}
