//! The sum that holds what is taken from a stock against what it gets.

use super::Cause;
use super::timeline::Timeline;
use crate::model::Decimal;
use crate::search::Query;
use crate::theories::Store;

pub(super) fn shortfall(store: &Store, query: &Query<'_>, timeline: &Timeline) -> Option<Cause> {
    let cause = |by, needed, available| Cause::Stock { name: store.name.clone(), by, needed, available };
    let takes = store.takes.iter().filter(|take| query.is_hard(take.constraint));
    let all: Decimal = takes.clone().map(|take| take.amount).sum();
    if all > store.total() {
        return Some(cause(None, all, store.total()));
    }
    let due = takes.filter_map(|take| Some((timeline.latest(take.at?)?, take.amount, Decimal::ZERO)));
    let given = store.gives.iter().map(|give| (timeline.earliest(give.at), Decimal::ZERO, give.amount));
    let mut changes: Vec<_> = due.chain(given).collect();
    changes.sort();
    let (mut needed, mut available) = (Decimal::ZERO, store.initial);
    changes.chunk_by(|one, other| one.0 == other.0).find_map(|changes| {
        needed += changes.iter().map(|change| change.1).sum();
        available += changes.iter().map(|change| change.2).sum();
        (needed > available).then(|| cause(Some(changes[0].0), needed, available))
    })
}
