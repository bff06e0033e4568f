//! Sorted sets and groups as plain vectors, which searches index and go through in a fixed order.

use std::collections::BTreeMap;

/// The items in ascending order, each once.
pub fn distinct<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.sort_unstable();
    items.dedup();
    items
}

/// Each key, in ascending order, with its values in the order given.
pub fn grouped<K: Ord, V>(pairs: impl IntoIterator<Item = (K, V)>) -> BTreeMap<K, Vec<V>> {
    let mut groups = BTreeMap::<K, Vec<V>>::new();
    pairs.into_iter().for_each(|(key, value)| groups.entry(key).or_default().push(value));
    groups
}

/// As [`grouped`], without the keys.
pub fn groups<K: Ord, V>(pairs: impl IntoIterator<Item = (K, V)>) -> impl Iterator<Item = Vec<V>> {
    grouped(pairs).into_values()
}
