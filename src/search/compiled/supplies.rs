//! Capacities, stocks and bookings, in whole numbers. Where amounts must be rounded, that is in favour of the plan.

use std::collections::BTreeMap;

use gcdo_algorithms::grouping::distinct;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Compiled, Guard};
use crate::model::{Decimal, EventId, Span};
use crate::search::Query;
use crate::theory::{self, Level, Posted};

/// The step in which the amounts of one supply are counted.
#[derive(Clone, Copy)]
pub struct Unit {
    billionths: i128,
    most: Decimal,
}

impl Unit {
    /// It divides all the amounts, unless `most` would then have more than 2^36 steps.
    pub fn of(most: Decimal, amounts: impl Iterator<Item = Decimal>) -> Self {
        Self {
            billionths: Decimal::common_unit(amounts).billionths().max((most.billionths() >> 36) + 1),
            most,
        }
    }

    /// Rounded down. Any amount beyond the most is one step beyond it.
    pub fn count(self, amount: Decimal) -> i64 {
        (amount.min(self.most).billionths() / self.billionths) as i64 + i64::from(amount > self.most)
    }
}

#[derive(Clone, Debug)]
pub struct Demand {
    pub guard: Guard,
    pub span: Span,
    pub amount: i64,
    /// Its place among the kinds of its capacity.
    pub kind: usize,
}

/// A stretch in which only so much is left. An open side lies beyond all times.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dip {
    pub from: i64,
    pub to: i64,
    pub left: i64,
}

/// The times that lie between a use of one kind and any later use of another.
#[derive(Clone, Debug, Default)]
pub struct Changeovers {
    /// 0 if there are none.
    pub longest: i64,
    between_any: i64,
    listed: FxHashMap<(usize, usize), i64>,
    /// All pairs, unless the kinds are too many.
    table: Vec<i64>,
    kinds: usize,
}

impl Changeovers {
    /// A time with no kinds is for any two different ones.
    fn new(kinds: usize, times: impl Iterator<Item = (Option<(usize, usize)>, i64)>) -> Self {
        let mut all = Self { kinds, ..Self::default() };
        for (pair, time) in times {
            let known = pair.map_or(&mut all.between_any, |pair| all.listed.entry(pair).or_default());
            (*known, all.longest) = (time.max(*known), time.max(all.longest));
        }
        if kinds * kinds <= 8 * all.listed.len() {
            all.table = (0..kinds * kinds).map(|pair| all.time(pair / kinds, pair % kinds)).collect();
        }
        all
    }

    #[inline]
    pub fn time(&self, from: usize, to: usize) -> i64 {
        if self.longest == 0 {
            return 0;
        } else if let Some(&time) = self.table.get(from * self.kinds + to) {
            return time;
        }
        self.listed.get(&(from, to)).copied().unwrap_or(0).max(if from == to { 0 } else { self.between_any })
    }
}

#[derive(Clone, Debug, Default)]
pub struct Capacity {
    pub theory: usize,
    pub limit: i64,
    pub demands: Vec<Demand>,
    /// Those that always apply, sorted and apart.
    pub dips: Vec<Dip>,
    pub guarded_dips: Vec<(Guard, Dip)>,
    pub closures: Vec<(Guard, Span)>,
    /// Those that always apply, and all that may, if there are more.
    pub changeovers: Changeovers,
    pub possible_changeovers: Option<Changeovers>,
    /// Whether each demand is a booking too, which its theory fits in more exactly.
    pub is_booked: bool,
}

impl Capacity {
    /// Whether no two of its demands fit side by side.
    pub fn is_machine(&self) -> bool {
        self.demands.iter().all(|demand| demand.amount == 0 || 2 * demand.amount > self.limit)
    }
}

#[derive(Clone, Debug)]
pub struct Stock {
    pub initial: i64,
    pub gives: Vec<(EventId, i64)>,
    /// One with no event comes after all events.
    pub takes: Vec<(Guard, Option<EventId>, i64)>,
}

impl Stock {
    pub fn total(&self) -> i64 {
        self.initial + self.gives.iter().map(|(_, amount)| amount).sum::<i64>()
    }
}

/// A demand that only its theory can fit in.
#[derive(Clone, Debug)]
pub struct Booking {
    pub guard: Guard,
    pub span: Span,
    pub theory: usize,
    pub number: usize,
    /// Its amount, as a share of the mean of its theory's.
    pub size: f32,
}

impl Compiled {
    pub(super) fn add_supplies(
        &mut self,
        query: &Query<'_>,
        theory: usize,
        posted: &Posted,
        stop: &dyn Fn() -> bool,
    ) {
        let total: f64 = posted.bookings.iter().map(|(_, demand)| demand.amount.to_f64()).sum();
        let mean = (total / posted.bookings.len() as f64).max(f64::MIN_POSITIVE);
        self.bookings.extend(posted.bookings.iter().filter_map(|&(number, demand)| {
            let (guard, size) =
                (self.switches.guard(query, &[demand.constraint])?, (demand.amount.to_f64() / mean) as f32);
            Some(Booking { guard, span: demand.span, theory, number, size })
        }));
        let booked: FxHashSet<_> =
            posted.bookings.iter().map(|(_, each)| (each.constraint, each.span)).collect();
        for capacity in posted.capacities.iter().take_while(|_| !stop()) {
            let amounts = capacity.demands.iter().map(|demand| demand.amount);
            let is_plain =
                capacity.dips.is_empty() && capacity.closures.is_empty() && capacity.changeovers.is_empty();
            if !is_plain || amounts.clone().sum::<Decimal>() > capacity.limit {
                let is_booked =
                    capacity.demands.iter().all(|each| booked.contains(&(each.constraint, each.span)));
                let own = self.capacity(query, capacity, Unit::of(capacity.limit, amounts));
                self.capacities.push(Capacity { theory, is_booked, ..own });
            }
        }
        for level in posted.levels.iter().take_while(|_| !stop()) {
            if level.takes.iter().map(|(.., amount)| *amount).sum::<Decimal>() > level.initial {
                self.stocks.push(self.stock(query, level));
            }
        }
    }

    pub fn capacity(&self, query: &Query<'_>, posted: &theory::Capacity, unit: Unit) -> Capacity {
        let (limit, guard) = (unit.count(posted.limit), |id| self.switches.guard(query, &[id]));
        let kinds = distinct(
            posted.demands.iter().map(|demand| demand.kind).filter(|_| !posted.changeovers.is_empty()),
        );
        let kind = |kind: usize| kinds.binary_search(&kind).ok();
        let demands = posted.demands.iter().filter_map(|demand| {
            let (amount, kind) = (unit.count(demand.amount), kind(demand.kind).unwrap_or(0));
            Some(Demand { guard: guard(demand.constraint)?, span: demand.span, amount, kind })
        });
        let dips = posted.dips.iter().filter_map(|dip| {
            let from = dip.from.map_or(-1, |time| self.scale.ticks(time));
            let to = dip.to.map_or(2 * self.scale.horizon + 1, |time| self.scale.ticks(time));
            let own = Some(Dip { from, to, left: unit.count(dip.left) })
                .filter(|dip| from < to && dip.left < limit);
            self.switches.guard(query, dip.constraint.as_slice()).zip(own)
        });
        let (firm, guarded_dips): (Vec<_>, _) = dips.partition(|(guard, _)| guard.is_empty());
        let is_firm =
            |changeover: &&theory::Changeover| guard(changeover.constraint).is_some_and(|own| own.is_empty());
        let changeovers = |only_firm: bool| {
            let counted = posted.changeovers.iter().filter(|changeover| !only_firm || is_firm(changeover));
            let times = counted.filter_map(|each| match each.kinds {
                Some((from, to)) => Some((Some((kind(from)?, kind(to)?)), self.scale.ticks(each.time))),
                None => Some((None, self.scale.ticks(each.time))),
            });
            Changeovers::new(kinds.len(), times)
        };
        Capacity {
            limit,
            demands: demands.collect(),
            dips: lowest(firm.into_iter().map(|(_, dip)| dip)),
            guarded_dips,
            closures: posted.closures.iter().filter_map(|&(id, span)| Some((guard(id)?, span))).collect(),
            changeovers: changeovers(true),
            possible_changeovers: (!posted.changeovers.iter().all(|each| is_firm(&each)))
                .then(|| changeovers(false)),
            ..Capacity::default()
        }
    }

    fn stock(&self, query: &Query<'_>, level: &Level) -> Stock {
        let total = level.initial + level.gives.iter().map(|(_, amount)| *amount).sum();
        let unit = Unit::of(
            total,
            level.takes.iter().map(|(.., amount)| *amount).chain(level.gives.iter().map(|give| give.1)),
        );
        let rounded_up = |amount: Decimal| num_integer::div_ceil(amount.billionths(), unit.billionths) as i64;
        let takes = level.takes.iter().filter_map(|&(id, at, amount)| {
            Some((self.switches.guard(query, &[id])?, at, unit.count(amount)))
        });
        let gives = level.gives.iter().map(|&(at, amount)| (at, rounded_up(amount)));
        Stock { initial: unit.count(level.initial), gives: gives.collect(), takes: takes.collect() }
    }
}

/// What dips that may overlap leave, in stretches that are sorted and apart.
pub fn lowest(dips: impl Iterator<Item = Dip>) -> Vec<Dip> {
    let mut changes: Vec<_> =
        dips.flat_map(|Dip { from, to, left }| [(from, left, 1), (to, left, -1)]).collect();
    changes.sort_unstable();
    let (mut open, mut stretches) = (BTreeMap::<i64, i64>::new(), Vec::new());
    for &[(from, left, change), (to, ..)] in changes.array_windows() {
        *open.entry(left).or_default() += change;
        while open.first_key_value().is_some_and(|(_, count)| *count == 0) {
            open.pop_first();
        }
        stretches.extend(open.keys().next().filter(|_| from < to).map(|&left| Dip { from, to, left }));
    }
    stretches
}
