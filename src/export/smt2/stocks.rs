//! Stocks. A level falls only where something is taken, so only those events are checked.

use gcdo_algorithms::grouping::distinct;

use super::script::{BYTES_PER_PAIR, Script};
use super::terms::{FALSE, TRUE, all, at_most, not};
use crate::error::Error;
use crate::model::EventId;
use crate::theories::Store;

/// What is taken by then, and what is yet to be given, is no more than the stock ever has.
pub(super) fn encode(script: &mut Script<'_>, store: &Store) -> Result<(), Error> {
    let events = distinct(store.takes.iter().map(|take| take.at));
    script.reserve(events.len().saturating_mul(store.takes.len() * BYTES_PER_PAIR))?;
    script.section(&format!("Stock {}, which has {} in all", store.name, store.total()));
    for now in events {
        let mut amounts = Vec::new();
        for take in &store.takes {
            let is_taken = not(&is_later(script, take.at, now));
            amounts.push((all([script.in_force(take.constraint), is_taken]), take.amount));
        }
        amounts.extend(store.gives.iter().map(|give| (is_later(script, Some(give.at), now), give.amount)));
        script.assert(&at_most(amounts, store.total()))?;
    }
    Ok(())
}

/// `None` is after the last event.
fn is_later(script: &mut Script<'_>, event: Option<EventId>, now: Option<EventId>) -> String {
    match (now, event) {
        (None, _) => FALSE.to_owned(),
        (Some(_), None) => TRUE.to_owned(),
        (Some(now), Some(event)) => script.before(now, event),
    }
}
