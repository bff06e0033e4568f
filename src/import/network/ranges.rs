//! Gives ION's contacts the delays of its ranges.

use super::contacts::{ByPair, Figures, Period, flatten};
use crate::import::Warnings;
use crate::model::Decimal;

/// Cuts each contact where its range changes. The contacts are tidy.
pub(super) fn with_delays(
    rates: ByPair<Decimal>,
    ranges: &ByPair<Decimal>,
    warnings: &mut Warnings,
) -> ByPair<Figures> {
    for range in ranges.values().flatten().filter(|range| range.from >= range.to) {
        warnings.add(range.place, "a range that does not end after it starts is left out");
    }
    let overlap = "ranges of one link overlap; while they do, the longest holds";
    let stated: ByPair<Decimal> = ranges
        .iter()
        .map(|(&pair, periods)| (pair, flatten(periods, |place| warnings.add(place, overlap))))
        .collect();
    let link = |(pair, contacts): (_, Vec<Period<Decimal>>)| {
        let ranges = ranges_of(pair, &stated);
        let pieces: Vec<_> = contacts.iter().flat_map(|contact| cut(contact, &ranges, warnings)).collect();
        (pair, flatten(&pieces, |_| {}))
    };
    rates.into_iter().map(link).collect()
}

/// A range from a lower node number to a higher holds the other way too, unless that way has one of its own.
fn ranges_of((source, target): (u64, u64), stated: &ByPair<Decimal>) -> Vec<Period<Decimal>> {
    let ranked = |pair, is_own| {
        let periods = stated.get(&pair).into_iter().flatten();
        periods.map(move |&Period { from, to, value, place }| Period {
            from,
            to,
            value: (is_own, value),
            place,
        })
    };
    let implied = ranked((target, source), false).filter(|_| target < source);
    let both: Vec<_> = ranked((source, target), true).chain(implied).collect();
    let unranked = |Period { from, to, value: (_, value), place }| Period { from, to, value, place };
    flatten(&both, |_| {}).into_iter().map(unranked).collect()
}

/// Each range holds until the next starts, and the first from the beginning.
fn cut(
    contact: &Period<Decimal>,
    ranges: &[Period<Decimal>],
    warnings: &mut Warnings,
) -> Vec<Period<Figures>> {
    let &Period { mut from, value: kbps, place, .. } = contact;
    if ranges.is_empty() {
        warnings.add(place, "a contact's link has no range, so it has no delay");
        return vec![Period { from, to: contact.to, value: Figures { kbps, delay: Decimal::ZERO }, place }];
    }
    let (mut pieces, mut is_covered) = (Vec::new(), true);
    let mut index = ranges.partition_point(|range| range.from <= from).saturating_sub(1);
    while from < contact.to {
        let range = ranges[index];
        index += 1;
        let to = ranges.get(index).map_or(contact.to, |next| next.from.min(contact.to));
        is_covered &= range.from <= from && to <= range.to;
        pieces.push(Period { from, to, value: Figures { kbps, delay: range.value }, place });
        from = to;
    }
    if !is_covered {
        warnings.add(place, "a contact lies outside its link's ranges, so its delay is that of the last one before it, or of the first");
    }
    pieces
}
