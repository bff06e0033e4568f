//! Capacities, stocks and bookings, in whole numbers.

use rustc_hash::{FxHashMap, FxHashSet};

use super::compile::Compiler;
use super::modes::Effect;
use super::{Job, Measure};
use crate::model::{ConstraintId, Decimal};
use crate::search::dips::lowest;
use crate::theory::{self, Level, Posted};

/// Amounts are rounded against the plan where a limit has more steps than this.
const FINEST: i128 = 1 << 36;

/// What a mode holds of a capacity.
#[derive(Clone, Copy, Debug)]
pub struct Need {
    pub capacity: usize,
    /// Positive, unless it only closes or the capacity has changeovers.
    pub amount: i64,
    pub kind: usize,
    /// Whether nothing is there for others meanwhile. Closures may overlap each other and dips.
    pub closes: bool,
}

impl Need {
    pub(super) fn join(&mut self, other: Self) {
        self.amount = (self.amount + other.amount).min(2 * FINEST as i64);
        self.closes |= other.closes;
    }
}

/// A demand that only its theory can fit in.
#[derive(Clone, Copy, Debug)]
pub struct Booking {
    pub theory: usize,
    pub number: usize,
    /// Its amount, as a share of the mean of its theory's.
    pub size: f32,
}

/// An amount that goes into or out of a stock at one side of a job, or else after all events.
#[derive(Clone, Copy, Debug)]
pub struct Transfer {
    pub stock: usize,
    pub side: Option<usize>,
    pub amount: i64,
}

#[derive(Clone, Debug)]
pub struct Stock {
    pub initial: i64,
    /// With all that is given. Where that is no more, the times of the takes do not matter.
    pub total: i64,
}

#[derive(Clone, Debug, Default)]
pub struct Capacity {
    pub limit: i64,
    /// (from, to, what is left), sorted and apart.
    pub dips: Vec<(i64, i64, i64)>,
    /// Whether no two of its demands fit side by side.
    pub is_machine: bool,
    /// Whether some job closes it.
    pub has_closures: bool,
    /// 0 if it has no changeovers. Soft ones count as hard.
    pub longest_changeover: i64,
    between_kinds: i64,
    changeovers: FxHashMap<(usize, usize), i64>,
}

impl Capacity {
    /// The time that lies between a use of one kind and any later one of another.
    pub fn changeover(&self, from: usize, to: usize) -> i64 {
        let listed = self.changeovers.get(&(from, to)).copied().unwrap_or(0);
        listed.max(if from == to { 0 } else { self.between_kinds })
    }
}

/// Turns amounts into whole numbers, of which `most` is the largest that matters.
struct Unit(i128);

impl Unit {
    fn of(most: Decimal, amounts: impl Iterator<Item = Decimal>) -> Self {
        Self(Decimal::common_unit(amounts).billionths().max(most.billionths() / FINEST + 1))
    }

    fn supply(&self, amount: Decimal) -> i64 {
        (amount.billionths() / self.0).min(FINEST) as i64
    }

    fn demand(&self, amount: Decimal) -> i64 {
        ((amount.billionths() + self.0 - 1) / self.0).min(FINEST + 1) as i64
    }
}

impl Compiler<'_> {
    pub(super) fn add_supplies(&mut self, theory: usize, posted: &Posted) -> Option<()> {
        let total: f64 = posted.bookings.iter().map(|(_, demand)| demand.amount.to_f64()).sum();
        let mean = (total / posted.bookings.len() as f64).max(f64::MIN_POSITIVE);
        for &(number, demand) in &posted.bookings {
            self.poll()?;
            let (job, size) = (self.job_of(demand.span), (demand.amount.to_f64() / mean) as f32);
            self.add_effect(job, demand.constraint, Effect::Booking(Booking { theory, number, size }));
        }
        let booked: FxHashSet<_> =
            posted.bookings.iter().map(|(_, each)| (each.constraint, each.span)).collect();
        for capacity in &posted.capacities {
            // Dips show at once where a booking need not be tried.
            let is_booked = |demand: &theory::Demand| booked.contains(&(demand.constraint, demand.span));
            if !capacity.dips.is_empty() || !capacity.demands.iter().all(is_booked) {
                self.add_capacity(capacity)?;
            }
        }
        posted.levels.iter().try_for_each(|level| self.add_stock(level))
    }

    fn add_capacity(&mut self, posted: &theory::Capacity) -> Option<()> {
        let amounts = posted.demands.iter().map(|demand| demand.amount);
        let is_plain = posted.dips.is_empty() && posted.closures.is_empty() && posted.changeovers.is_empty();
        if is_plain && amounts.clone().sum::<Decimal>() <= posted.limit {
            return Some(());
        }
        let (unit, index) = (Unit::of(posted.limit, amounts.clone()), self.model.capacities.len());
        let mut capacity = Capacity { limit: unit.supply(posted.limit), ..Capacity::default() };
        let mut used = amounts.map(|amount| unit.demand(amount)).filter(|amount| *amount > 0);
        capacity.is_machine = used.all(|amount| 2 * amount > capacity.limit);
        for changeover in &posted.changeovers {
            let time = self.scale.ticks(changeover.time);
            let longest = match changeover.kinds {
                Some(kinds) => capacity.changeovers.entry(kinds).or_default(),
                None => &mut capacity.between_kinds,
            };
            *longest = time.max(*longest);
            capacity.longest_changeover = capacity.longest_changeover.max(time);
        }
        for demand in &posted.demands {
            self.poll()?;
            let need = Need {
                capacity: index,
                amount: unit.demand(demand.amount),
                kind: demand.kind,
                closes: false,
            };
            if need.amount > 0 || capacity.longest_changeover > 0 {
                let job = self.job_of(demand.span);
                self.add_effect(job, demand.constraint, Effect::Need(need));
            }
        }
        let closure = Effect::Need(Need { capacity: index, amount: 0, kind: 0, closes: true });
        for &(constraint, span) in &posted.closures {
            let job = self.job_of(span);
            self.add_effect(job, constraint, closure);
            capacity.has_closures = true;
        }
        let mut dips = Vec::new();
        for dip in &posted.dips {
            let from = dip.from.map_or(0, |time| self.scale.ticks(time));
            let to = dip.to.map_or(self.model.last_tick + 1, |time| self.scale.ticks(time));
            match dip.constraint.filter(|&id| dip.left == Decimal::ZERO && !self.query.is_hard(id)) {
                Some(constraint) => {
                    let job = self.add_fixed_job(from, to.min(self.model.last_tick));
                    self.add_effect(job, constraint, closure);
                    capacity.has_closures = true;
                }
                None => dips.push((from, to, unit.supply(dip.left))),
            }
        }
        capacity.dips = lowest(&dips, capacity.limit);
        self.model.capacities.push(capacity);
        Some(())
    }

    fn add_stock(&mut self, level: &Level) -> Option<()> {
        let gives = level.gives.iter().map(|(_, amount)| *amount);
        let amounts =
            gives.clone().chain(level.takes.iter().map(|(.., amount)| *amount)).chain([level.initial]);
        let (unit, stock) =
            (Unit::of(gives.sum::<Decimal>() + level.initial, amounts), self.model.stocks.len());
        let mut total = unit.supply(level.initial);
        for &(event, amount) in &level.gives {
            let (point, amount) = (self.point_of(event), unit.supply(amount));
            self.model.jobs[point.job].gives.push(Transfer { stock, side: Some(point.side), amount });
            total += amount;
        }
        for &(constraint, event, amount) in &level.takes {
            self.poll()?;
            let point = event.map(|event| self.point_of(event));
            let take = Transfer { stock, side: point.map(|point| point.side), amount: unit.demand(amount) };
            match point {
                Some(point) => self.add_effect(point.job, constraint, Effect::Take(take)),
                None => self.budgeted.push((constraint, take)),
            }
        }
        self.model.stocks.push(Stock { initial: unit.supply(level.initial), total });
        Some(())
    }

    /// Gives each take that names no event to a job that its constraint bears on, or else to a new one.
    pub(super) fn assign_budgeted(&mut self) {
        let mut bearers = FxHashMap::<ConstraintId, usize>::default();
        for (constraint, take) in std::mem::take(&mut self.budgeted) {
            let whole = self.query.problem.whole(constraint);
            let known = self.bearers.get(&whole).or(bearers.get(&whole)).copied();
            let job = known.unwrap_or_else(|| self.add_fixed_job(0, 0));
            bearers.insert(whole, job);
            self.add_effect(job, constraint, Effect::Take(take));
        }
    }

    fn add_fixed_job(&mut self, start: i64, end: i64) -> usize {
        let job = self.add_job(Job::default());
        let mode = &mut self.model.jobs[job].modes[0];
        mode.apply(Effect::Within(Measure::Start, start, start));
        mode.apply(Effect::Within(Measure::End, end, end));
        job
    }
}
