//! Each group's cheapest choice at a tariff.
//!
//! What a mode costs is linear in its start, except at its corners and where it starts or ends on the edge of
//! a slot. A sum of minima of linear functions is least at an end, so only those starts are tried.

use gcdo_algorithms::grouping::distinct;

use super::Effort;
use super::chains;
use super::groups::{Group, Job, are_linked};
use super::modes::{Interval, Mode};
use super::tariff::{Grid, Tariff};

/// What the ceiling is worth in the money of prices.
pub(super) const CEILING: u64 = 1 << 40;
pub(super) const IMPOSSIBLE: u64 = u64::MAX;

/// Turns units of cost into the money of prices, and back.
#[derive(Clone, Copy)]
pub(super) struct Currency {
    /// The cost of a known plan. No bound is higher, so nothing needs to cost more.
    pub ceiling: i64,
}

impl Currency {
    /// Rounded down.
    pub fn money(self, units: i128) -> u64 {
        (units.min(self.ceiling.into()) * i128::from(CEILING) / i128::from(self.ceiling)) as u64
    }

    /// The least whole cost that is worth so much.
    pub fn units(self, money: i128) -> i64 {
        let money = money.clamp(0, CEILING.into()) as u128;
        (money * self.ceiling as u128).div_ceil(CEILING.into()) as i64
    }
}

/// The starts to try for one job.
struct Menu {
    starts: Vec<i64>,
    /// By mode and start: what it costs before prices.
    costs: Vec<u64>,
    /// By start, among linked jobs: those that it stands for.
    stretches: Vec<Interval>,
}

/// The slots on whose edges a mode may start, and those on whose edges it may end, each with its length.
fn edges(grid: Grid, job: &Job) -> impl Iterator<Item = (std::ops::RangeInclusive<usize>, i64)> {
    let priced = job.modes().filter(|mode| !mode.needs.is_empty());
    priced.flat_map(move |Mode { starts, length, .. }| {
        let sides = starts
            .iter()
            .flat_map(move |&(low, high)| [(low, high, 0), (low + length, high + length, *length)]);
        sides.map(move |(low, high, length)| {
            let slots = grid.meeting(low, high);
            (slots.start..=slots.end, length)
        })
    })
}

impl Menu {
    fn new(job: &Job, is_linked: bool, grid: Grid, currency: Currency) -> Self {
        let on_edges =
            edges(grid, job).flat_map(|(slots, length)| slots.map(move |slot| grid.start_of(slot) - length));
        let mut starts = distinct(job.modes().flat_map(Mode::corners).chain(on_edges));
        starts.retain(|&start| job.clauses[0][0].cost_at(start).is_some());
        starts.shrink_to_fit();
        let cost = |mode: &Mode, start| mode.cost_at(start).map_or(IMPOSSIBLE, |units| currency.money(units));
        let costs = job.modes().flat_map(|mode| starts.iter().map(move |&start| cost(mode, start))).collect();
        let stretches = if is_linked { chains::stretches(job, &starts) } else { Vec::new() };
        Self { starts, costs, stretches }
    }
}

pub(super) struct Offers {
    currency: Currency,
    /// For each job of each option of each group.
    menus: Vec<Menu>,
    /// These three go by start: for the job, for one clause, and for one mode.
    totals: Vec<u64>,
    least: Vec<u64>,
    own: Vec<u64>,
    /// The totals of each job of an option with links.
    linked: Vec<Vec<u64>>,
}

impl Offers {
    /// About how many numbers it would hold.
    pub fn size(groups: &[Group], grid: Grid) -> usize {
        let of_job = |job: &Job| {
            let on_edges: usize = edges(grid, job).map(|(slots, _)| slots.size_hint().0).sum();
            let most = job.window().map_or(0, |(first, last)| last - first + 1);
            on_edges.min(most as usize).saturating_mul(job.modes().count())
        };
        groups.iter().flat_map(Group::jobs).map(of_job).fold(0, usize::saturating_add)
    }

    /// `None` if the query stops.
    pub fn new(groups: &[Group], grid: Grid, currency: Currency, effort: &mut Effort<'_>) -> Option<Self> {
        let menu = |(job, is_linked)| {
            Some(Menu::new(job, is_linked, grid, currency))
                .filter(|menu| effort.spend(200 + 20 * menu.costs.len() as u64).is_some())
        };
        let options = groups.iter().flat_map(|group| &group.options);
        let jobs = options.flat_map(|(_, jobs)| jobs.iter().zip(std::iter::repeat(are_linked(jobs))));
        let (menus, (totals, least, own, linked)) =
            (jobs.map(menu).collect::<Option<_>>()?, Default::default());
        Some(Self { currency, menus, totals, least, own, linked })
    }

    /// What all groups pay together. What they choose is drawn from the tariff.
    pub fn take(&mut self, groups: &[Group], tariff: &mut Tariff, effort: &mut Effort<'_>) -> Option<i128> {
        let (mut sum, mut menu, mut picks) = (0, 0, Vec::new());
        for group in groups {
            let mut best = (IMPOSSIBLE, &[][..], 0, 0);
            picks.clear();
            for (cost, jobs) in &group.options {
                let own = if *cost > 0 { self.currency.money((*cost).into()) } else { 0 };
                let total = own.saturating_add(self.cheapest(jobs, menu, tariff, &mut picks, effort)?);
                menu += jobs.len();
                if total < best.0 {
                    best = (total, jobs, menu - jobs.len(), picks.len() - jobs.len());
                }
            }
            let (cost, jobs, first_menu, first_pick) = best;
            for ((job, menu), &pick) in jobs.iter().zip(&self.menus[first_menu..]).zip(&picks[first_pick..]) {
                draw(job, menu, pick, tariff);
            }
            sum += i128::from(cost);
            effort.spend(20)?;
        }
        Some(sum)
    }

    /// The least cost of an option's jobs, whose menus are from `first` on. It appends the start of each to `picks`.
    fn cheapest(
        &mut self,
        jobs: &[Job],
        first: usize,
        tariff: &Tariff,
        picks: &mut Vec<usize>,
        effort: &mut Effort<'_>,
    ) -> Option<u64> {
        if !are_linked(jobs) {
            return Some(jobs.iter().zip(first..).fold(0, |total: u64, (job, menu)| {
                let totals = self.by_start(job, menu, tariff, effort).1.iter().copied();
                let (cost, pick) = totals.zip(0..).min_by_key(|(total, _)| *total).unwrap_or((IMPOSSIBLE, 0));
                picks.push(pick);
                total.saturating_add(cost)
            }));
        }
        self.linked.resize(self.linked.len().max(jobs.len()), Vec::new());
        for (index, job) in jobs.iter().enumerate() {
            self.by_start(job, first + index, tariff, effort);
            std::mem::swap(&mut self.totals, &mut self.linked[index]);
            effort.spend(4 * self.linked[index].len() as u64)?;
        }
        Some(chains::cheapest(jobs, |job| &self.menus[first + job].stretches, &mut self.linked, picks))
    }

    /// The starts of a job's menu, and what the job costs at each.
    pub fn by_start(
        &mut self,
        job: &Job,
        menu: usize,
        tariff: &Tariff,
        effort: &mut Effort<'_>,
    ) -> (&[i64], &[u64]) {
        let Menu { starts, costs, .. } = &self.menus[menu];
        let mut costs = costs.chunks(starts.len().max(1));
        self.totals.clear();
        self.totals.resize(starts.len(), 0);
        for clause in &job.clauses {
            self.least.clear();
            self.least.resize(starts.len(), IMPOSSIBLE);
            for (mode, costs) in clause.iter().zip(&mut costs) {
                costs.clone_into(&mut self.own);
                mode.needs.iter().for_each(|&need| tariff.charge(need, mode.length, starts, &mut self.own));
                self.least.iter_mut().zip(&self.own).for_each(|(least, own)| *least = *own.min(least));
                effort.spend((20 + starts.len() as u64) * (1 + 3 * mode.needs.len() as u64));
            }
            self.totals
                .iter_mut()
                .zip(&self.least)
                .for_each(|(total, least)| *total = total.saturating_add(*least));
        }
        (starts, &self.totals)
    }
}

/// Draws what the cheapest modes need at one start of the menu.
fn draw(job: &Job, Menu { starts, costs, .. }: &Menu, pick: usize, tariff: &mut Tariff) {
    let mut costs = costs[pick..].iter().step_by(starts.len());
    for clause in &job.clauses {
        let priced = |&(mode, &cost): &(&Mode, &u64)| {
            let mut total = [cost];
            mode.needs.iter().for_each(|&need| tariff.charge(need, mode.length, &starts[pick..], &mut total));
            total
        };
        if let Some((mode, _)) = clause.iter().zip(&mut costs).min_by_key(priced) {
            mode.needs.iter().for_each(|&need| tariff.draw(need, starts[pick], mode.length));
        }
    }
}
