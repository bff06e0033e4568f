//! Looks for a plan and prices that refute a market.
//!
//! The bound from prices rests on one inequality. At any prices and in any stage of any plan, what the active
//! demands pay on their cheapest ways is no more than what the pools then hold is worth.

use super::Failure;
use super::table::{Set, Table, subsets};
use crate::error::Error;
use crate::model::{Decimal, Order};
use crate::theory::{Capacity, Demand, Market};

/// With no more pools than this, each set of them gets a price of its own.
const FEW_POOLS: usize = 6;
const RANDOM_PRICES: usize = 24;

/// One list of prices, and what each demand pays at them for a unit.
struct Tariff {
    prices: Vec<u64>,
    fares: Vec<u64>,
}

pub(super) fn hold(table: &Table<'_>, theory: usize, mut market: Box<dyn Market>) -> Result<(), Failure> {
    let (pools, mut demands) = (market.pools(), market.demands());
    demands.retain(|demand| table.set_of([demand.constraint]) != 0);
    demands.sort_by_key(|demand| demand.kind);
    let tariffs = tariffs(&mut *market, pools.len(), &demands)
        .map_err(|fault| Error::FaultyTheory { theory: table.name(theory), fault })?;
    let dips = pools.iter().flat_map(|pool| &pool.dips).filter_map(|dip| dip.constraint);
    let mut seen = rustc_hash::FxHashSet::default();
    for set in subsets(table.set_of(demands.iter().map(|demand| demand.constraint).chain(dips))) {
        for (index, order) in table.plans(set) {
            for stage in 0..order.events().len() {
                let is_active = |demand: &Demand| {
                    table.set_of([demand.constraint]) & set != 0 && order.stages(demand.span).contains(&stage)
                };
                let amounts: Vec<_> = demands
                    .iter()
                    .map(|each| if is_active(each) { each.amount } else { Decimal::ZERO })
                    .collect();
                let held: Vec<_> = pools.iter().map(|pool| holding(pool, table, order, set, stage)).collect();
                if !seen.insert((amounts.clone(), held.clone())) {
                    continue;
                }
                if let Some(tariff) =
                    tariffs.iter().find(|it| worth(&amounts, &it.fares) > worth(&held, &it.prices))
                {
                    let (prices, event) = (&tariff.prices, table.problem.event_name(order.events()[stage]));
                    let claim = format!(
                        "at the prices {prices:?}, its `market` charges the demands after {event} more than \
                         the pools are worth, but the theories accept"
                    );
                    return Err(table.refuted(theory, &claim, index, set));
                }
            }
        }
    }
    Ok(())
}

fn worth(amounts: &[Decimal], prices: &[u64]) -> i128 {
    amounts.iter().zip(prices).map(|(amount, &price)| amount.billionths() * i128::from(price)).sum()
}

fn holding(pool: &Capacity, table: &Table<'_>, order: &Order, set: Set, stage: usize) -> Decimal {
    let place = |time: Option<Decimal>| Some(order.position(table.problem.moment_at(time?)?));
    let dips = pool.dips.iter().filter(|dip| {
        dip.constraint.is_none_or(|id| table.set_of([id]) & set != 0)
            && (place(dip.from).unwrap_or(0)..place(dip.to).unwrap_or(usize::MAX)).contains(&stage)
    });
    dips.map(|dip| dip.left).fold(pool.limit, Decimal::min)
}

/// The demands are sorted by kind. It is a fault if a way that the market knows beats its cheapest.
fn tariffs(market: &mut dyn Market, pools: usize, demands: &[Demand]) -> Result<Vec<Tariff>, String> {
    let mut ways_at = Vec::new();
    for prices in sample_prices(pools) {
        market.set_prices(&prices);
        let mut ways = Vec::new();
        for kind in demands.chunk_by(|a, b| a.kind == b.kind) {
            let mut way = Vec::new();
            market.cheapest_way(kind[0].kind, &mut way);
            if way.iter().any(|&pool| pool >= pools) {
                return Err(format!("the way {way:?} of its `market` has an unknown pool"));
            }
            ways.extend(std::iter::repeat_n(way, kind.len()));
        }
        ways_at.push((prices, ways));
    }
    let tariff = |(prices, ways): &(Vec<u64>, Vec<Vec<usize>>)| {
        let fare = |way: &Vec<usize>| way.iter().map(|&pool| prices[pool]).sum::<u64>();
        let mut rivals = ways_at.iter().flat_map(|(_, others)| ways.iter().zip(others));
        match rivals.find(|(way, other)| fare(other) < fare(way)) {
            Some((way, other)) => Err(format!(
                "at the prices {prices:?}, its `cheapest_way` is {way:?}, though it knows the cheaper {other:?}"
            )),
            None => Ok(Tariff { prices: prices.clone(), fares: ways.iter().map(fare).collect() }),
        }
    };
    ways_at.iter().map(tariff).collect()
}

fn sample_prices(pools: usize) -> Vec<Vec<u64>> {
    let list = |price: &mut dyn FnMut(usize) -> u64| (0..pools).map(price).collect::<Vec<u64>>();
    let mut samples: Vec<Vec<u64>> = match pools {
        ..=FEW_POOLS => (0..1 << pools).map(|set: u64| list(&mut |pool| set >> pool & 1)).collect(),
        _ => (0..pools).map(|dear| list(&mut |pool| u64::from(pool == dear))).collect(),
    };
    let mut random = fastrand::Rng::with_seed(1);
    samples.extend((0..RANDOM_PRICES).map(|round| list(&mut |_| random.u64(..[2, 10, 100][round % 3]))));
    samples
}
