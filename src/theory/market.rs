//! Demands that may draw on pools in more than one way, for the bound from prices.

use super::{Capacity, Demand};

/// Pools, and demands that choose among them anew in each stage, as flows choose among links. For
/// [`Theory::market`](super::Theory::market).
///
/// A *way* is a set of pools. In every stage of every plan, each active kept demand takes its amount from all
/// the pools of one of its ways, and no pool is overdrawn. The search puts a price on each pool at each time.
/// What the cheapest ways then cost gives it a lower bound, as good as that of a linear program over time.
///
/// ```
/// use gcdo::theory::{Capacity, Demand, Market};
///
/// /// Each lorry unloads at any one of the docks.
/// struct Docks {
///     count: usize,
///     lorries: Vec<Demand>,
///     cheapest: usize,
/// }
///
/// impl Market for Docks {
///     fn pools(&self) -> Vec<Capacity> {
///         vec![Capacity::new(1.into(), []); self.count]
///     }
///
///     fn demands(&self) -> Vec<Demand> {
///         self.lorries.clone()
///     }
///
///     fn set_prices(&mut self, prices: &[u64]) {
///         self.cheapest = (0..self.count).min_by_key(|&dock| prices[dock]).unwrap_or(0);
///     }
///
///     fn cheapest_way(&mut self, _kind: usize, way: &mut Vec<usize>) -> u64 {
///         way.push(self.cheapest);
///         1
///     }
/// }
///
/// let (mut docks, mut way) = (Docks { count: 3, lorries: Vec::new(), cheapest: 0 }, Vec::new());
/// docks.set_prices(&[7, 2, 5]);
/// docks.cheapest_way(0, &mut way);
/// assert_eq!(way, [1]);
/// ```
pub trait Market {
    /// What each pool holds: its limit and its dips. Pools go by their places in this list.
    fn pools(&self) -> Vec<Capacity>;

    /// Demands of one [kind](Demand::of_kind) have the same ways. Few kinds make it quick.
    fn demands(&self) -> Vec<Demand>;

    /// Takes the price of one unit of each pool. Each is below 2^45.
    fn set_prices(&mut self, prices: &[u64]);

    /// Appends the pools of a way that no way of this kind is cheaper than at those prices. It need not be
    /// one that a plan could take. Kinds are asked for in ascending order. Returns about how many simple
    /// steps it took, by which the search shares out its time.
    fn cheapest_way(&mut self, kind: usize, way: &mut Vec<usize>) -> u64;
}
