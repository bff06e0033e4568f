//! Contact plans: what ION's and HDTN's files describe. A contact is a window of a link.

use std::collections::{BTreeMap, BinaryHeap};

use gcdo_algorithms::grouping::distinct;

use super::{Link, Network};
use crate::import::Warnings;
use crate::model::Decimal;

/// Something that holds from one time up to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Period<T> {
    pub from: Decimal,
    pub to: Decimal,
    pub value: T,
    /// Its offset in the file.
    pub place: usize,
}

/// The greater of two is the one that holds where contacts overlap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Figures {
    pub kbps: Decimal,
    pub delay: Decimal,
}

/// By the numbers of source and target.
pub(super) type ByPair<T> = BTreeMap<(u64, u64), Vec<Period<T>>>;

/// Leaves out what can carry nothing, and makes the contacts of each link follow each other.
pub(super) fn tidy<T: Copy + Ord>(contacts: &mut ByPair<T>, warnings: &mut Warnings) {
    for (&(source, target), periods) in contacts.iter_mut() {
        periods.retain(|contact| {
            let fault = if source == target {
                "a contact from a node to itself is left out"
            } else if contact.from >= contact.to {
                "a contact that does not end after it starts is left out"
            } else {
                return true;
            };
            warnings.add(contact.place, fault);
            false
        });
        let message =
            "contacts of one link overlap; while they do, the fastest holds, and they do not add up";
        *periods = flatten(periods, |place| warnings.add(place, message));
    }
}

/// Periods in order and without overlap, in which the greatest value holds. `on_overlap` gets the place of each
/// period that starts while another holds.
pub(super) fn flatten<T: Copy + Ord>(
    periods: &[Period<T>],
    mut on_overlap: impl FnMut(usize),
) -> Vec<Period<T>> {
    let mut waiting: Vec<_> = periods.iter().filter(|period| period.from < period.to).collect();
    waiting.sort_by_key(|period| period.from);
    let times = distinct(waiting.iter().flat_map(|period| [period.from, period.to]));
    let (mut waiting, mut open) = (waiting.into_iter().peekable(), BinaryHeap::new());
    let mut flat: Vec<Period<T>> = Vec::new();
    for pair in times.windows(2) {
        let (from, to) = (pair[0], pair[1]);
        while open.peek().is_some_and(|&(_, end, _)| end <= from) {
            open.pop();
        }
        while let Some(period) = waiting.next_if(|period| period.from == from) {
            if !open.is_empty() {
                on_overlap(period.place);
            }
            open.push((period.value, period.to, period.place));
        }
        match (open.peek(), flat.last_mut()) {
            (Some(&(value, ..)), Some(last)) if last.to == from && last.value == value => last.to = to,
            (Some(&(value, _, place)), _) => flat.push(Period { from, to, value, place }),
            (None, _) => {}
        }
    }
    flat
}

/// The network of contacts that are tidy.
pub(super) fn network(preamble: String, contacts: ByPair<Figures>) -> Network {
    let link = |Period { from, to, value: Figures { kbps, delay }, .. }| Link {
        kbps,
        delay,
        window: Some((from, to)),
        remark: None,
    };
    let links = contacts.into_iter().map(|((source, target), periods)| {
        ((source.to_string(), target.to_string()), periods.into_iter().map(link).collect())
    });
    Network::new(preamble, links.collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn flattening_keeps_the_greatest_value_of_each_second() {
        for seed in 0..500 {
            let mut random = fastrand::Rng::with_seed(seed);
            let periods: Vec<Period<u8>> = (0..random.usize(..6))
                .map(|place| {
                    let from = random.i32(0..12);
                    Period {
                        from: from.into(),
                        to: (from + random.i32(0..6)).into(),
                        value: random.u8(..3),
                        place,
                    }
                })
                .collect();
            let values_at = |periods: &[Period<u8>], time: i32| -> Vec<u8> {
                periods
                    .iter()
                    .filter(|each| (each.from..each.to).contains(&time.into()))
                    .map(|each| each.value)
                    .collect()
            };
            let mut has_overlap = false;
            let flat = flatten(&periods, |_| has_overlap = true);
            for time in 0..18 {
                let greatest = values_at(&periods, time).into_iter().max();
                assert_eq!(values_at(&flat, time), Vec::from_iter(greatest), "{periods:?}");
            }
            assert_eq!(has_overlap, (0..18).any(|time| values_at(&periods, time).len() > 1), "{periods:?}");
        }
    }
}
