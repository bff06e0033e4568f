//! What is left of a capacity where its dips overlap.

use std::collections::BTreeMap;

/// The stretches in which dips that may overlap leave less than `limit`.
pub(super) fn lowest(dips: &[(i64, i64, i64)], limit: i64) -> Vec<(i64, i64, i64)> {
    let lasting = dips.iter().filter(|(from, to, _)| from < to);
    let mut changes: Vec<_> =
        lasting.flat_map(|&(from, to, left)| [(from, left, 1), (to, left, -1)]).collect();
    changes.sort();
    let (mut open, mut stretches) = (BTreeMap::<i64, i64>::new(), Vec::new());
    for (&(from, left, change), &(to, ..)) in changes.iter().zip(changes.iter().skip(1)) {
        *open.entry(left).or_default() += change;
        while open.first_key_value().is_some_and(|(_, count)| *count == 0) {
            open.pop_first();
        }
        stretches.extend(
            open.keys().next().filter(|&&left| from < to && left < limit).map(|&left| (from, to, left)),
        );
    }
    stretches
}
