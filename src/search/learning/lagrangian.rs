//! A bound on the cost from knapsacks with unequal weights, by Lagrangian relaxation.
//!
//! Any price on a knapsack's room gives a bound: charge each kept constraint for what it takes and
//! refund the room. The best price for one knapsack makes that its linear programming bound. What
//! is left of a constraint's weight says how much it costs to go against the relaxation's choice.

use gcdo_kernel::{Literal, Point, Var};
use rustc_hash::FxHashMap;

use super::encoding::{Encoding, Knapsack, Meaning};
use crate::search::Query;

/// Keeps the scaled sums far from overflow.
const LARGEST_SUM: i128 = 1 << 58;
const FINEST_SCALE: i128 = 1 << 30;

/// `scale * cost >= base +` the weights of the true `deviations`.
pub struct Lagrangian {
    scale: i64,
    base: i64,
    deviations: Vec<(Literal, i64)>,
    /// Stands for `scale * cost`, once the sum is posted.
    scaled_cost: Option<Var>,
}

impl Lagrangian {
    /// From a propagated root. `None` if the knapsacks prove nothing.
    pub fn new(query: &Query<'_>, encoding: &Encoding, knapsacks: &[Knapsack]) -> Option<Self> {
        Self::of(&encoding.weighted(query).collect::<Vec<_>>(), knapsacks)
    }

    /// `softs` are `kept` literals with their weights; each knapsack is priced once, in turn.
    fn of(softs: &[(Literal, i64)], knapsacks: &[Knapsack]) -> Option<Self> {
        let total: i128 = softs.iter().map(|(_, weight)| i128::from(*weight)).sum();
        let scale = (LARGEST_SUM / 1024 / total.max(1)).clamp(1, FINEST_SCALE);
        let mut reduced: FxHashMap<Literal, i128> =
            softs.iter().map(|&(kept, weight)| (kept, scale * i128::from(weight))).collect();
        let mut base = 0;
        for Knapsack { items, room } in knapsacks {
            let worth = |(kept, size): &(Literal, i64)| {
                reduced.get(kept).map_or(0, |weight| weight.max(&0) / i128::from(*size))
            };
            let mut prices: Vec<(i128, i64)> = items.iter().map(|item| (worth(item), item.1)).collect();
            prices.sort_unstable_by(|a, b| b.cmp(a));
            // The price is the worth of the first item that does not fit.
            let mut left = *room;
            let critical = prices.iter().find(|(_, size)| {
                left -= size;
                left < 0
            });
            let Some(&(price, _)) = critical else { continue };
            base -= price * i128::from(*room);
            // An item that is no soft constraint may stay out at no cost, as far as this bound knows.
            for (kept, size) in items {
                if let Some(weight) = reduced.get_mut(kept) {
                    base += price * i128::from(*size);
                    *weight -= price * i128::from(*size);
                }
            }
            if base.abs() > LARGEST_SUM {
                return None;
            }
        }
        base += reduced.values().map(|&weight| weight.min(0)).sum::<i128>();
        if base <= 0 || reduced.values().map(|weight| weight.abs()).sum::<i128>() > LARGEST_SUM {
            return None;
        }
        let deviation = |&(kept, _): &(Literal, i64)| {
            (if reduced[&kept] > 0 { !kept } else { kept }, reduced[&kept].abs() as i64)
        };
        let deviations = softs.iter().map(deviation).filter(|(_, weight)| *weight > 0).collect();
        Some(Self { scale: scale as i64, base: base as i64, deviations, scaled_cost: None })
    }

    /// In units.
    pub fn lower_bound(&self) -> i64 {
        (self.base + self.scale - 1) / self.scale
    }

    /// At the root: rules out the deviations that would take the cost above `limit`.
    pub fn bound_cost(&mut self, limit: i64, encoding: &mut Encoding) {
        let scaled_cost = *self.scaled_cost.get_or_insert_with(|| {
            let var = encoding.new_var(0, self.scale * encoding.scale.total_weight, Meaning::Internal);
            let kernel = &mut encoding.cdcl.kernel;
            kernel.linears.add(self.deviations.clone(), Point { var, offset: -self.base }, &kernel.domains);
            var
        });
        encoding
            .cdcl
            .add_clause(vec![scaled_cost.at_most(self.scale * limit.min(encoding.scale.total_weight))], 0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bound_holds_for_every_choice_that_fits() {
        let mut random = fastrand::Rng::with_seed(9);
        let mut tight = 0;
        for _ in 0..500 {
            let softs: Vec<(Literal, i64)> =
                (0..8).map(|number| (Var::numbered(number).at_least(1), random.i64(1..10))).collect();
            let knapsack = |_| {
                let items =
                    softs.iter().map(|&(kept, _)| (kept, random.i64(-5..20))).filter(|item| item.1 > 0);
                Knapsack { items: items.collect(), room: random.i64(0..40) }
            };
            let knapsacks: Vec<Knapsack> = (0..2).map(knapsack).collect();
            let softs = &softs[random.usize(..3)..];
            let Some(bound) = Lagrangian::of(softs, &knapsacks) else { continue };
            let weigh = |terms: &[(Literal, i64)], set: u32| -> i64 {
                let holds =
                    |literal: Literal| (set >> literal.var.number() & 1 == 1) != literal.var.is_negated();
                terms.iter().filter(|term| holds(term.0)).map(|term| term.1).sum()
            };
            for set in (0..256).filter(|&set| knapsacks.iter().all(|k| weigh(&k.items, set) <= k.room)) {
                let cost = weigh(softs, !set);
                assert!(bound.scale * cost >= bound.base + weigh(&bound.deviations, set));
                assert!(cost >= bound.lower_bound());
                tight += usize::from(cost == bound.lower_bound());
            }
        }
        assert!(tight > 20, "{tight}");
    }
}
