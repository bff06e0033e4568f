//! Sorting and grouping.
//!
//! The standard library compiles a whole sort for each closure, and a whole B-tree for each pair of types. With a few
//! hundred of those, they are a large part of the build. [`Arrange`] and [`grouped`] share one sort, for an allocation
//! and an indirect call at each comparison. Inner loops keep the standard ones.

use std::cmp::Ordering;

/// Stable sorts, with the results of `sort`, `sort_by` and `sort_by_key`.
pub(crate) trait Arrange<T> {
    fn arrange_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering);

    fn arrange_by_key<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        self.arrange_by(|one, other| key(one).cmp(&key(other)));
    }

    fn arrange(&mut self)
    where
        T: Ord,
    {
        self.arrange_by(T::cmp);
    }
}

impl<T> Arrange<T> for [T] {
    fn arrange_by(&mut self, mut compare: impl FnMut(&T, &T) -> Ordering) {
        let partners = partners(self.len(), &mut |one, other| compare(&self[one], &self[other]));
        for (place, partner) in partners.into_iter().enumerate() {
            self.swap(place, partner);
        }
    }
}

/// For each place in turn, the one to swap it with so that the items end up sorted. None are listed if they are.
fn partners(count: usize, compare: &mut dyn FnMut(usize, usize) -> Ordering) -> Vec<usize> {
    if (1..count).all(|place| compare(place - 1, place).is_le()) {
        return Vec::new();
    }
    let mut sources: Vec<usize> = (0..count).collect();
    sources.sort_by(|&one, &other| compare(one, other));
    for place in 0..count {
        // An item at an earlier place has been swapped away, to that place's partner.
        while sources[place] < place {
            sources[place] = sources[sources[place]];
        }
    }
    sources
}

/// The items in ascending order, each once.
pub(crate) fn distinct<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.sort_unstable();
    items.dedup();
    items
}

/// Each key, in ascending order, with its values in the order given.
pub(crate) fn grouped<K: Ord, V>(mut pairs: Vec<(K, V)>) -> Vec<(K, Vec<V>)> {
    pairs.arrange_by(|one, other| one.0.cmp(&other.0));
    let mut groups: Vec<(K, Vec<V>)> = Vec::new();
    for (key, value) in pairs {
        match groups.last_mut() {
            Some((last, values)) if *last == key => values.push(value),
            _ => groups.push((key, vec![value])),
        }
    }
    groups
}

/// As [`grouped`], without the keys.
pub(crate) fn groups<K: Ord, V>(pairs: Vec<(K, V)>) -> impl Iterator<Item = Vec<V>> {
    grouped(pairs).into_iter().map(|(_, values)| values)
}

#[cfg(test)]
mod tests {
    use std::collections::{BTreeMap, BTreeSet};

    use super::*;

    #[test]
    fn all_agree_with_the_standard_library() {
        let mut random = fastrand::Rng::with_seed(1);
        for count in (0..400).map(|round| round / 4) {
            let keys = random.usize(1..=2 * count + 1);
            let pairs: Vec<(usize, usize)> = (0..count).map(|value| (random.usize(..keys), value)).collect();
            let (mut ours, mut theirs) = (pairs.clone(), pairs.clone());
            ours.arrange_by_key(|pair| pair.0);
            theirs.sort_by_key(|pair| pair.0);
            assert_eq!(ours, theirs);

            let keys = || pairs.iter().map(|pair| pair.0);
            assert_eq!(distinct(keys()), Vec::from_iter(BTreeSet::from_iter(keys())));

            let mut map = BTreeMap::<usize, Vec<usize>>::new();
            pairs.iter().for_each(|&(key, value)| map.entry(key).or_default().push(value));
            assert!(groups(pairs.clone()).eq(map.values().cloned()));
            assert_eq!(grouped(pairs), Vec::from_iter(map));
        }
    }
}
