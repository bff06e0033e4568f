//! No more is taken from a stock by any time than there has been; nor, in the end, from all those that tasks
//! choose among.

use gcdo_kernel::Literal;

use super::Encoding;
use crate::model::EventId;
use crate::search::compiled::Stock;

/// The terms of all the budgets for times before the end.
const EARLY_BUDGET_TERMS: usize = 200_000;

impl Encoding {
    pub(super) fn add_budgets(&mut self, stocks: &[Stock]) {
        let mut takers = Vec::new();
        for stock in stocks {
            let takes: Vec<(Literal, i64)> =
                stock.takes.iter().map(|(guard, _, amount)| (self.literal(guard), *amount)).collect();
            self.add_budget(takes.clone(), stock.total());
            self.add_early_budgets(stock, &takes, EARLY_BUDGET_TERMS / stocks.len());
            takers.push(takes);
        }
        let pools = self.groups.pools(takers.iter().map(|takes| takes.iter().map(|take| take.0)));
        for pool in pools.into_iter().filter(|pool| pool.len() > 1) {
            let takes = pool.iter().flat_map(|&stock| &takers[stock]).copied().collect();
            self.add_budget(takes, pool.iter().map(|&stock| stocks[stock].total()).sum());
        }
    }

    /// What is surely taken before a delivery can come must do with the earlier ones.
    fn add_early_budgets(&mut self, stock: &Stock, takes: &[(Literal, i64)], terms: usize) {
        let (domains, point) = (&self.cdcl.kernel.domains, |event: EventId| self.points[event.index()]);
        let mut gives: Vec<_> =
            stock.gives.iter().map(|&(event, amount)| (domains.earliest(point(event)), amount)).collect();
        gives.sort_unstable();
        let mut takes: Vec<_> = stock
            .takes
            .iter()
            .zip(takes)
            .filter_map(|(own, &take)| Some((domains.latest(point(own.1?)), take)))
            .collect();
        takes.sort_unstable();
        let (stride, mut supply, mut last) = (1 + gives.len() * takes.len() / terms.max(1), stock.initial, 0);
        for (count, (time, amount)) in gives.into_iter().enumerate() {
            let earlier = takes.partition_point(|(latest, _)| *latest < time);
            if (count + 1).is_multiple_of(stride) && std::mem::replace(&mut last, earlier) < earlier {
                self.add_budget(takes[..earlier].iter().map(|(_, take)| *take).collect(), supply);
            }
            supply += amount;
        }
    }

    /// Only whole multiples of what divides all takes are of use.
    fn add_budget(&mut self, takes: Vec<(Literal, i64)>, supply: i64) {
        if takes.iter().map(|take| take.1).sum::<i64>() > supply {
            let unit = takes.iter().fold(0, |unit, take| num_integer::gcd(unit, take.1));
            self.add_knapsack(
                takes.into_iter().map(|(kept, amount)| (kept, amount / unit)).collect(),
                supply / unit,
            );
        }
    }
}
