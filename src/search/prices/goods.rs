//! What has a price: capacities, the pools of markets, and the cheapest way for each kind of demand.

use std::ops::Range;

use gcdo_algorithms::grouping::distinct;

use crate::error::Error;
use crate::model::Span;
use crate::search::Context;
use crate::search::compiled::{Capacity, Guard, Unit};
use crate::theory::Market;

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
    Unpriced(usize),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Need {
    pub good: Good,
    pub share: i64,
}

pub(super) struct Marketplace {
    pub theory: &'static str,
    pub market: Box<dyn Market>,
    pub rows: Range<usize>,
    /// Its kinds, ascending, and the place of the first among all.
    pub kinds: Vec<usize>,
    pub first_way: usize,
}

impl Marketplace {
    pub fn fault(&self, fault: &str) -> Error {
        Error::FaultyTheory { theory: self.theory, fault: fault.to_owned() }
    }
}

#[derive(Default)]
pub(super) struct Goods {
    pub rows: Vec<Supply>,
    pub unpriced: Vec<Supply>,
    pub markets: Vec<Marketplace>,
}

/// An amount as a share of `whole`, rounded down.
fn share(amount: i64, whole: i64) -> i64 {
    (i128::from(amount) * i128::from(WHOLE) / i128::from(whole.max(1))) as i64
}

impl Supply {
    fn new(capacity: &Capacity, whole: i64, shares: impl ExactSizeIterator<Item = i64>) -> Self {
        let rounded_up = |amount: i64| {
            num_integer::div_ceil(i128::from(amount) * i128::from(WHOLE), whole.max(1).into()) as i64
        };
        let dips = capacity.dips.iter().map(|dip| (dip.from, dip.to, rounded_up(dip.left))).collect();
        // A sample is enough, since it only steers the steps.
        let stride = 1 + shares.len() / 64;
        let sample: Vec<f64> = shares.step_by(stride).map(|share| share as f64).collect();
        Self {
            limit: rounded_up(capacity.limit),
            dips,
            usual_demand: sample.iter().sum::<f64>() / sample.len().max(1) as f64,
        }
    }
}

/// What is needed during a span, while a guard holds.
pub(super) type Claim = (Guard, Span, Need);

impl Goods {
    pub fn gather(context: &mut Context<'_, '_>) -> Result<(Self, Vec<Claim>), Error> {
        let (mut goods, mut claims) = (Self::default(), Vec::new());
        for theory in 0..context.panel.theories.len() {
            let market = context.panel.market(theory, context.query)?;
            let own = context.compiled.capacities.iter().filter(|capacity| capacity.theory == theory);
            own.take_while(|_| !context.should_stop())
                .for_each(|each| goods.add_capacity(each, market.is_none(), &mut claims));
            if let Some(market) = market {
                goods.add_market(context.panel.theories[theory].name(), market, context, &mut claims);
            }
        }
        Ok((goods, claims))
    }

    fn add_capacity(&mut self, capacity: &Capacity, is_priced: bool, claims: &mut Vec<Claim>) {
        let shares = || capacity.demands.iter().map(|demand| share(demand.amount, capacity.limit));
        let supply = Supply::new(capacity, capacity.limit, shares());
        let least = supply.dips.iter().map(|(.., left)| *left).fold(supply.limit, i64::min);
        let (list, good): (_, fn(usize) -> Good) =
            if is_priced && shares().fold(0, i64::saturating_add) > least {
                (&mut self.rows, Good::Row)
            } else if shares().any(|share| share > least) {
                (&mut self.unpriced, Good::Unpriced)
            } else {
                return;
            };
        let needs = shares().map(|share| Need { good: good(list.len()), share });
        claims.extend(
            capacity
                .demands
                .iter()
                .zip(needs)
                .map(|(demand, need)| (demand.guard.clone(), demand.span, need)),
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
        let (query, compiled, pools, mut demands) =
            (context.query, context.compiled, market.pools(), market.demands());
        demands.retain(|demand| query.present[demand.constraint.index()]);
        if demands.is_empty() {
            return;
        }
        let largest = pools.iter().map(|pool| pool.limit).max().unwrap_or_default();
        let unit = Unit::of(largest, demands.iter().map(|demand| demand.amount));
        let whole = unit.count(largest);
        let shares: Vec<i64> = demands.iter().map(|demand| share(unit.count(demand.amount), whole)).collect();
        let (first_row, first_way) = (self.rows.len(), self.way_count());
        self.rows.extend(
            pools.iter().map(|pool| {
                Supply::new(&compiled.capacity(query, pool, unit), whole, shares.iter().copied())
            }),
        );
        let kinds = distinct(demands.iter().map(|demand| demand.kind));
        claims.extend(demands.iter().zip(shares).filter_map(|(demand, share)| {
            let good = Good::Way(first_way + kinds.partition_point(|&kind| kind < demand.kind));
            Some((compiled.switches.guard(query, &[demand.constraint])?, demand.span, Need { good, share }))
        }));
        self.markets.push(Marketplace { theory, market, rows: first_row..self.rows.len(), kinds, first_way });
    }

    pub fn way_count(&self) -> usize {
        self.markets.last().map_or(0, |marketplace| marketplace.first_way + marketplace.kinds.len())
    }

    /// The supply that a need must fit by itself.
    pub fn supply(&self, good: Good) -> Option<&Supply> {
        match good {
            Good::Row(row) => Some(&self.rows[row]),
            Good::Unpriced(index) => Some(&self.unpriced[index]),
            Good::Way(_) => None,
        }
    }
}
