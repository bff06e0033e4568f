//! The relaxed problem, and the grids on which it is priced.

use super::extraction;
use super::goods::{Claim, Goods};
use super::groups::{Group, JOBS_PER_LINK};
use super::modes::Mode;
use super::offers::{Currency, Offers};
use super::tariff::Grid;
use crate::error::Error;
use crate::search::Context;

/// The first grid holds about so many numbers at most, and so does the finest: in all, or else for each mode.
const FIRST_SIZE: (usize, usize) = (1 << 18, 16);
const LARGEST_SIZE: (usize, usize) = (1 << 22, 64);
/// The numbers that are held for one slot of one good.
const NUMBERS_PER_SLOT: usize = 8;

pub(super) struct Relaxation {
    pub goods: Goods,
    pub groups: Vec<Group>,
    pub currency: Currency,
    pub first_grid: Grid,
}

impl Relaxation {
    /// Some plan costs `ceiling`, which is positive, and ends at `makespan`. `None` if prices cannot raise
    /// the bound, or if the query stops.
    pub fn new(context: &mut Context<'_, '_>, ceiling: i64, makespan: i64) -> Result<Option<Self>, Error> {
        let (goods, claims) = Goods::gather(context)?;
        if goods.rows.is_empty() || claims.is_empty() || context.should_stop() {
            return Ok(None);
        }
        let (mut first, mut busy, mut last) = (i64::MAX, makespan, 0);
        for (_, span, _) in &claims {
            let (start, end) =
                (extraction::window(context, span.start), extraction::window(context, span.end));
            (first, busy, last) = (first.min(start.0), busy.max(end.0), last.max(end.1));
        }
        // What happens long after a whole plan could have is not worth slots.
        let last = last.min(busy + (busy - first) / 4 + 1).max(first + 1);
        // Each mode lists its starts between the dips.
        let dips = |(_, span, need): &Claim| {
            let (from, to) = (
                extraction::window(context, span.start).0,
                extraction::window(context, span.end).1.min(last),
            );
            let dips = goods.supply(need.good).map_or(&[][..], |supply| &supply.dips);
            dips.partition_point(|dip| dip.0 < to).saturating_sub(dips.partition_point(|dip| dip.1 <= from))
        };
        if claims.iter().map(dips).sum::<usize>() > LARGEST_SIZE.0 {
            return Ok(None);
        }
        let Some(groups) = extraction::groups(context, &goods, &claims, last) else {
            return Ok(None);
        };
        let first_grid = Grid { first, last, shift: 0 };
        let mut relaxation = Self { goods, groups, currency: Currency { ceiling }, first_grid };
        let lengths =
            relaxation.modes().filter(|mode| !mode.needs.is_empty()).map(|mode| i128::from(mode.length));
        let (count, total) = lengths.fold((0, 0), |(count, total), length| (count + 1, total + length));
        let costs = relaxation.modes().any(|mode| mode.cost > 0 || !mode.misses.is_empty())
            || relaxation.groups.iter().flat_map(|group| &group.options).any(|(cost, _)| *cost > 0);
        if count == 0 || !costs {
            return Ok(None);
        }
        let mut grid = Grid { shift: (total / count / 2).max(1).ilog2(), ..first_grid };
        while grid.slots() > 1 && !relaxation.fits(grid, FIRST_SIZE) {
            grid.shift += 1;
            if context.should_stop() {
                return Ok(None);
            }
        }
        relaxation.first_grid = grid;
        Ok(Some(relaxation))
    }

    pub fn modes(&self) -> impl Iterator<Item = &Mode> {
        self.groups.iter().flat_map(Group::jobs).flat_map(|job| job.modes())
    }

    /// Whether its jobs are largely the steps of orders.
    pub fn is_chained(&self) -> bool {
        let jobs = || self.groups.iter().flat_map(Group::jobs);
        JOBS_PER_LINK * jobs().filter(|job| job.link.is_some()).count() >= jobs().count()
    }

    fn fits(&self, grid: Grid, (in_all, for_each_mode): (usize, usize)) -> bool {
        let most = in_all.max(for_each_mode * self.modes().count());
        grid.slots() <= most / NUMBERS_PER_SLOT && {
            let ways: usize =
                grid.reaches(&self.groups, self.goods.way_count()).iter().map(|reach| reach.len()).sum();
            let slots = ways + self.goods.rows.len() * grid.slots();
            Offers::size(&self.groups, grid).saturating_add(NUMBERS_PER_SLOT * slots) <= most
        }
    }

    /// The grid with slots half as wide, unless that is too large.
    pub fn finer(&self, grid: Grid) -> Option<Grid> {
        Some(Grid { shift: grid.shift.checked_sub(1)?, ..grid })
            .filter(|&finer| self.fits(finer, LARGEST_SIZE))
    }
}
