//! What the prices say of the rest of a schedule, from some time on.

use std::ops::Range;

use gcdo_algorithms::grouping::distinct;

use super::super::Effort;
use super::super::climb::Climb;
use super::super::goods::WHOLE;
use super::super::groups::{Group, Job};
use super::super::modes::Mode;
use super::super::offers::CEILING;
use super::super::relaxation::Relaxation;
use super::super::tariff::Grid;

/// A step function: each value holds from its time on, and the first also before.
#[derive(Default)]
pub struct Steps(Vec<(i64, i64)>);

impl Steps {
    pub fn at(&self, time: i64) -> i64 {
        self.0[self.0.partition_point(|(from, _)| *from <= time).saturating_sub(1)].1
    }
}

pub struct Prospect {
    /// The least that the group costs without drawing on anything before the last slot ends.
    pub idle: i64,
    /// The last time at which it may start to draw.
    pub deadline: i64,
    /// No more than it costs, with prices, if it has not started by a time.
    pub rest: Steps,
}

pub struct Outlook {
    grid: Grid,
    /// By group.
    pub prospects: Vec<Prospect>,
    /// The sum of all groups' `rest`.
    pub rest: Steps,
    /// By slot: the groups that may start in it.
    pub open: Vec<Vec<usize>>,
    /// By slot: what the supplies are worth from it on, and what the limits are worth in it.
    worth: Vec<(i128, i128)>,
    /// The times at which something may start that could not just before, or only at more cost, other than by a job's end.
    pub releases: Vec<i64>,
}

/// The least that a job costs with modes that need nothing, or with any from `end` on. In units.
fn idle_cost(job: &Job, end: i64) -> Option<i128> {
    let at = |start: i64| {
        let is_idle = |mode: &&Mode| start >= end || mode.needs.is_empty();
        let least =
            |clause: &Vec<Mode>| clause.iter().filter(is_idle).filter_map(|mode| mode.cost_at(start)).min();
        job.clauses.iter().try_fold(0, |sum: i128, clause| Some(sum.saturating_add(least(clause)?)))
    };
    job.modes().flat_map(Mode::corners).chain([end]).filter_map(at).min()
}

/// All the starts on the grid at which some mode costs less than a tick sooner, and those between them.
pub fn early_ticks(relaxation: &Relaxation) -> Range<i64> {
    let of_mode = |mode: &Mode| {
        let (first, last) = (mode.starts.first()?.0, mode.starts.last()?.1);
        let due = mode.misses.iter().map(|((low, _), _)| *low).max()?.min(last);
        Some(first + 1..due + 1).filter(|ticks| !ticks.is_empty())
    };
    let all = relaxation.modes().filter_map(of_mode).reduce(|a, b| a.start.min(b.start)..a.end.max(b.end));
    all.map_or(0..0, |ticks| ticks.start..ticks.end.min(relaxation.first_grid.end()))
}

impl Outlook {
    /// At the trial prices, which the tariff has. Every option has one job at most. `None` if the query stops.
    pub fn new(relaxation: &Relaxation, climb: &mut Climb, effort: &mut Effort<'_>) -> Option<Self> {
        let grid = climb.tariff.grid;
        let (mut prospects, mut open, mut menu) = (Vec::new(), vec![Vec::new(); grid.slots()], 0);
        for (index, group) in relaxation.groups.iter().enumerate() {
            let prospect = Self::prospect(relaxation, group, &mut menu, climb, effort)?;
            let first = group.jobs().filter_map(Job::window).map(|(first, _)| first).min().unwrap_or(0);
            open[grid.meeting(first, first.max(prospect.deadline + 1))]
                .iter_mut()
                .for_each(|open| open.push(index));
            prospects.push(prospect);
        }
        let rises = |prospect: &'_ Prospect| {
            prospect.rest.0.windows(2).map(|pair| (pair[1].0, pair[1].1 - pair[0].1)).collect::<Vec<_>>()
        };
        let mut rest: Vec<(i64, i64)> = prospects.iter().flat_map(rises).collect();
        rest.push((i64::MIN, prospects.iter().map(|prospect| prospect.rest.0[0].1).sum()));
        rest.sort_unstable();
        (1..rest.len()).for_each(|index| rest[index].1 += rest[index - 1].1);
        let mut worth = vec![(0, 0); grid.slots() + 1];
        for slot in (0..grid.slots()).rev() {
            worth[slot].0 = worth[slot + 1].0;
            for (row, supply) in relaxation.goods.rows.iter().enumerate() {
                let cell = row * grid.slots() + slot;
                worth[slot].0 +=
                    i128::from(climb.ascent.trial[cell]) * i128::from(climb.tariff.supplies[cell]);
                worth[slot].1 += i128::from(climb.ascent.trial[cell]) * i128::from(supply.limit);
            }
        }
        let dips = relaxation.goods.rows.iter().flat_map(|row| &row.dips).map(|(_, to, _)| *to);
        let windows = relaxation.modes().flat_map(|mode| &mode.starts).map(|(first, _)| *first);
        let releases =
            distinct(windows.chain(dips).chain(early_ticks(relaxation)).filter(|time| *time < grid.end()));
        Some(Self { grid, prospects, rest: Steps(rest), open, worth, releases })
    }

    fn prospect(
        relaxation: &Relaxation,
        group: &Group,
        menu: &mut usize,
        climb: &mut Climb,
        effort: &mut Effort<'_>,
    ) -> Option<Prospect> {
        let (currency, end) = (relaxation.currency, climb.tariff.grid.end());
        let of_option = |(cost, jobs): &(i64, Vec<Job>)| {
            Some(jobs.first().map_or(Some(0), |job| idle_cost(job, end))?.saturating_add((*cost).into()))
        };
        let idle =
            group.options.iter().filter_map(of_option).min().map_or(CEILING, |units| currency.money(units));
        let drawing = group.jobs().flat_map(Job::modes).filter(|mode| !mode.needs.is_empty());
        let deadline =
            drawing.filter_map(|mode| Some(mode.starts.last()?.1.min(end - 1))).max().unwrap_or(-1);
        // Between two starts of a menu, a job costs no less than at one of them. Each such cost is due
        // until the next start of its menu.
        let mut costs: Vec<(i64, u64)> = Vec::new();
        for job in group.jobs() {
            let (starts, totals) = climb.offers.by_start(job, *menu, &climb.tariff, effort);
            let untils = starts.iter().skip(1).copied().chain(starts.last().map(|last| last + 1));
            costs.extend(untils.zip(totals).map(|(until, &total)| (until.min(deadline + 1), total)));
            *menu += 1;
        }
        costs.sort_unstable();
        let (mut rest, mut least) = (Vec::new(), idle);
        for &(until, total) in costs.iter().rev().filter(|(until, _)| *until > 0) {
            if total < least {
                rest.push((until, least as i64));
                least = total;
            }
        }
        rest.push((i64::MIN, least as i64));
        rest.reverse();
        effort.spend(200 + 10 * costs.len() as u64)?;
        Some(Prospect { idle: idle as i64, deadline, rest: Steps(rest) })
    }

    /// No less than the supplies are worth from a time on.
    pub fn worth(&self, time: i64) -> i128 {
        let slot = self.grid.meeting(time, time).start;
        let Some(&(later, _)) = self.worth.get(slot + 1) else { return 0 };
        let (with_it, limits) = self.worth[slot];
        let part = ((limits / i128::from(WHOLE) + 1) * i128::from(self.grid.start_of(slot + 1) - time))
            >> self.grid.shift;
        (later / i128::from(WHOLE) + part + 2).min(with_it / i128::from(WHOLE) + 1)
    }
}
