//! What has a price: capacities, the pools of markets, and the cheapest way for each kind of demand.

use std::ops::Range;

use gcdo_algorithms::grouping::distinct;

use crate::error::Error;
use crate::model::{ConstraintId, Decimal, Span};
use crate::search::Context;
use crate::search::dips::lowest;
use crate::theory::{Capacity, Demand, Market};

/// Amounts are shares of a limit, of which this is the whole. Demands are rounded down, and supplies up.
pub(super) const WHOLE: i64 = 1 << 32;

/// A capacity or a pool, in ticks and shares.
pub(super) struct Supply {
    pub limit: i64,
    /// (from, to, what is left), sorted and apart.
    pub dips: Vec<(i64, i64, i64)>,
    /// The mean of the demands that may draw on it.
    pub usual_demand: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Good {
    Row(usize),
    /// The cheapest way for a kind, by its place among those of all markets.
    Way(usize),
    /// A capacity without a price, which only keeps demands out of its dips.
    Fence(usize),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Need {
    pub good: Good,
    pub share: i64,
}

pub(super) struct Stall {
    pub theory: &'static str,
    pub market: Box<dyn Market>,
    pub rows: Range<usize>,
    /// Its kinds, ascending, and the place of the first among all.
    pub kinds: Vec<usize>,
    pub first_way: usize,
}

impl Stall {
    pub fn fault(&self, fault: &str) -> Error {
        Error::FaultyTheory { theory: self.theory, fault: fault.to_owned() }
    }
}

#[derive(Default)]
pub(super) struct Goods {
    pub rows: Vec<Supply>,
    pub fences: Vec<Supply>,
    pub stalls: Vec<Stall>,
}

/// Turns amounts into shares. A supply first loses what is less than a unit, since no demand can use that.
struct Measure {
    unit: i128,
    whole: i128,
}

impl Measure {
    fn new(whole: Decimal, demands: &[Demand]) -> Self {
        let unit = Decimal::common_unit(demands.iter().map(|demand| demand.amount)).billionths();
        let unit = unit.max(whole.billionths() >> 60);
        Self { unit, whole: (whole.billionths() / unit).max(1) }
    }

    /// Whatever is more than the whole comes out as more, but not as much more.
    fn demand(&self, amount: Decimal) -> i64 {
        ((amount.billionths() / self.unit).min(2 * self.whole) * i128::from(WHOLE) / self.whole) as i64
    }

    fn supply(&self, capacity: &Capacity, demands: &[Demand], context: &Context<'_, '_>) -> Supply {
        let share = |amount: Decimal| {
            let units = amount.min(capacity.limit).billionths() / self.unit;
            ((units * i128::from(WHOLE) + self.whole - 1) / self.whole) as i64
        };
        let ticks = |time: Option<Decimal>, open: i64| time.map_or(open, |time| context.scale.ticks(time));
        let firm =
            capacity.dips.iter().filter(|dip| dip.constraint.is_none_or(|id| context.query.is_hard(id)));
        let dips: Vec<_> = firm
            .map(|dip| (ticks(dip.from, 0), ticks(dip.to, context.scale.horizon), share(dip.left)))
            .collect();
        // A sample is enough, since it only steers the steps.
        let sample = demands.iter().step_by(1 + demands.len() / 64);
        let usual_demand =
            sample.clone().map(|d| self.demand(d.amount) as f64).sum::<f64>() / sample.count().max(1) as f64;
        Supply { limit: share(capacity.limit), dips: lowest(&dips, share(capacity.limit)), usual_demand }
    }
}

/// What a constraint needs during a span.
pub(super) type Claim = (ConstraintId, Span, Need);

impl Goods {
    pub fn gather(context: &mut Context<'_, '_>) -> Result<(Self, Vec<Claim>), Error> {
        let (mut goods, mut claims, facts) = (Self::default(), Vec::new(), context.facts);
        for (theory, posted) in facts.iter().enumerate() {
            let market = context.panel.market(theory, context.query)?;
            for capacity in posted.capacities.iter().take_while(|_| !context.should_stop()) {
                goods.add_capacity(capacity, market.is_none(), context, &mut claims);
            }
            if let Some(market) = market {
                goods.add_market(context.panel.theories[theory].name(), market, context, &mut claims);
            }
        }
        Ok((goods, claims))
    }

    fn add_capacity(
        &mut self,
        capacity: &Capacity,
        is_priced: bool,
        context: &Context<'_, '_>,
        claims: &mut Vec<Claim>,
    ) {
        let measure = Measure::new(capacity.limit, &capacity.demands);
        let supply = measure.supply(capacity, &capacity.demands, context);
        let shares = || capacity.demands.iter().map(|demand| measure.demand(demand.amount));
        let least = supply.dips.iter().map(|(.., left)| *left).fold(supply.limit, i64::min);
        let (list, good): (_, fn(usize) -> Good) =
            if is_priced && shares().fold(0, i64::saturating_add) > least {
                (&mut self.rows, Good::Row)
            } else if shares().any(|share| share > least) {
                (&mut self.fences, Good::Fence)
            } else {
                return;
            };
        let needs = shares().map(|share| Need { good: good(list.len()), share });
        claims.extend(
            capacity.demands.iter().zip(needs).map(|(demand, need)| (demand.constraint, demand.span, need)),
        );
        list.push(supply);
    }

    fn add_market(
        &mut self,
        theory: &'static str,
        market: Box<dyn Market>,
        context: &Context<'_, '_>,
        claims: &mut Vec<Claim>,
    ) {
        let (pools, mut demands) = (market.pools(), market.demands());
        demands.retain(|demand| context.query.present[demand.constraint.index()]);
        if demands.is_empty() {
            return;
        }
        let measure = Measure::new(pools.iter().map(|pool| pool.limit).max().unwrap_or_default(), &demands);
        let (first_row, first_way) = (self.rows.len(), self.way_count());
        self.rows.extend(pools.iter().map(|pool| measure.supply(pool, &demands, context)));
        let kinds = distinct(demands.iter().map(|demand| demand.kind));
        claims.extend(demands.iter().map(|demand| {
            let way = first_way + kinds.partition_point(|&kind| kind < demand.kind);
            let need = Need { good: Good::Way(way), share: measure.demand(demand.amount) };
            (demand.constraint, demand.span, need)
        }));
        let rows = first_row..self.rows.len();
        self.stalls.push(Stall { theory, market, rows, kinds, first_way });
    }

    pub fn way_count(&self) -> usize {
        self.stalls.last().map_or(0, |stall| stall.first_way + stall.kinds.len())
    }

    /// The supply that a need must fit by itself.
    pub fn supply(&self, good: Good) -> Option<&Supply> {
        match good {
            Good::Row(row) => Some(&self.rows[row]),
            Good::Fence(fence) => Some(&self.fences[fence]),
            Good::Way(_) => None,
        }
    }
}
