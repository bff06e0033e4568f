//! Paths that are set aside for flows at given times, so that plans can be built without a search.
//!
//! Bookings respect the windows, every closure at fixed times as if it were hard, and the booked closures.
//! A check follows them, and finds room on each path at once if they are for the times of its order.

mod links;
mod quotes;
mod rivals;
mod search;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::sync::Arc;

use self::links::Links;
use self::quotes::Quotes;
use self::search::Search;
use super::closures::Closure;
use super::paths::Routable;
use super::topology::{Path, Request, Topology};
use crate::model::Decimal;
use crate::theory::{Facts, Inquiry, Wish};

/// The least time. What has no length is booked for so long.
const INSTANT: Decimal = Decimal::from_billionths(1);

type Leg = (Range<Decimal>, Path);

#[derive(Clone, Default, PartialEq)]
struct Booking {
    /// In the order of time. They outlast their release, as the paths that a check tries first.
    legs: Arc<[Leg]>,
    /// While it is held.
    during: Option<Range<Decimal>>,
    /// `None` for a closure, whose one leg has the links that it closes.
    amount: Option<i64>,
}

#[derive(Default)]
pub(super) struct Bookings {
    /// By number: the flows, and then the closures.
    booked: Vec<Booking>,
    /// Each booking that has changed since the last commit, as it was then.
    journal: Vec<(usize, Booking)>,
    is_journalled: Vec<bool>,
    /// By flow: its legs in a plan that is being taken over, until they are reserved.
    pub recalled: Vec<Vec<Leg>>,
    links: Links,
    search: Search,
    quotes: Quotes,
}

impl Bookings {
    /// Gets ready for a query, with nothing held.
    pub fn prepare(
        &mut self,
        topology: &Topology,
        flows: &[Routable],
        closures: &[Closure],
        facts: &Facts<'_>,
    ) {
        self.truncate(flows.len());
        self.booked.resize(flows.len() + closures.len(), Booking::default());
        self.is_journalled = vec![false; self.booked.len()];
        let closures = closures.iter().filter(|closure| facts.includes(closure.constraint));
        self.links = Links::new(topology, flows, closures.take_while(|_| !facts.should_stop()));
        self.search = Search::new(topology);
    }

    /// Lets go of all bookings, and forgets the paths of all but the first flows.
    pub fn truncate(&mut self, flows: usize) {
        let is_flow = |each: &&Booking| each.amount.is_some() || each.legs.is_empty();
        self.booked.truncate(self.booked.iter().take(flows).take_while(is_flow).count());
        self.booked.iter_mut().for_each(|booking| booking.during = None);
        self.journal.clear();
        self.recalled.clear();
        self.quotes.clear();
    }

    /// The path of one leg of the flow's last booking.
    pub fn path(&self, flow: usize, leg: usize) -> Option<&Path> {
        self.booked.get(flow)?.legs.get(leg).map(|(_, path)| path)
    }

    /// When a flow or closure is booked, if it is now.
    pub fn times(&self, number: usize) -> Option<Range<Decimal>> {
        self.booked.get(number)?.during.clone()
    }

    /// The times at which the flow's booking changes path.
    pub fn handovers(&self, flow: usize) -> impl Iterator<Item = Decimal> {
        let legs = self.booked.get(flow).into_iter().flat_map(|each| each.legs.iter().skip(1));
        legs.map(|(during, _)| during.start)
    }

    /// Books the recalled paths, or the cheapest that were last quoted for these times, or else quotes anew.
    pub fn reserve(
        &mut self,
        topology: &Topology,
        request: &Request,
        number: usize,
        during: Range<Decimal>,
    ) -> bool {
        self.release(number);
        let amount = self.links.amount(request);
        let mut legs = self.recall(number, amount, &during).or_else(|| self.quotes.legs(number, &during));
        for wish in [Wish::Steady, Wish::Cheapest] {
            if legs.is_none() {
                let mut inquiry = Inquiry::new(during.start, INSTANT, 1, during.end - during.start, wish);
                self.quote(topology, request, number, &mut inquiry);
                legs = self.quotes.legs(number, &during);
            }
        }
        let Some(legs) = legs else { return false };
        self.replace(number, Booking { legs, during: Some(during), amount: Some(amount) });
        true
    }

    /// The recalled legs, if they are for these times and have room.
    fn recall(&mut self, number: usize, amount: i64, during: &Range<Decimal>) -> Option<Arc<[Leg]>> {
        let legs = std::mem::take(self.recalled.get_mut(number)?);
        let has_room = |(during, path): &Leg| {
            path.iter()
                .all(|link| self.links.all[link.index()].room.least(during.start, during.end) >= amount)
        };
        (*during == (legs.first()?.0.start..legs.last()?.0.end) && legs.iter().all(has_room))
            .then(|| legs.into())
    }

    /// Whether no flow is booked on these links for a time.
    pub fn can_close(&self, links: &Path, during: &Range<Decimal>) -> bool {
        links.iter().all(|&link| self.links.is_vacant(link, &lasting(during)))
    }

    /// Closes links for a time, if it can.
    pub fn close(&mut self, links: Path, number: usize, during: Range<Decimal>) -> bool {
        self.release(number);
        let can_close = self.can_close(&links, &during);
        if can_close {
            let legs = Arc::new([(lasting(&during), links)]);
            self.replace(number, Booking { legs, during: Some(during), amount: None });
        }
        can_close
    }

    pub fn release(&mut self, number: usize) {
        if let Some(booking) = self.booked.get(number).filter(|booking| booking.during.is_some()) {
            self.replace(number, Booking { during: None, ..booking.clone() });
        }
    }

    pub fn commit(&mut self) {
        for (number, old) in self.journal.drain(..) {
            self.is_journalled[number] = false;
            if old != self.booked[number] {
                self.links.unlist(number, old.held_legs());
                self.links.list(number, self.booked[number].held_legs());
            }
        }
    }

    pub fn revert(&mut self) {
        while let Some((number, old)) = self.journal.pop() {
            if old != self.booked[number] {
                self.replace(number, old);
            }
            self.is_journalled[number] = false;
        }
    }

    fn replace(&mut self, number: usize, booking: Booking) {
        self.quotes.clear();
        self.links.load(booking.held_legs(), booking.amount, 1);
        let old = std::mem::replace(&mut self.booked[number], booking);
        self.links.load(old.held_legs(), old.amount, -1);
        if !std::mem::replace(&mut self.is_journalled[number], true) {
            self.journal.push((number, old));
        }
    }
}

impl Booking {
    fn held_legs(&self) -> &[Leg] {
        if self.during.is_some() { &self.legs } else { &[] }
    }
}

fn lasting(during: &Range<Decimal>) -> Range<Decimal> {
    during.start..during.end.max(during.start + INSTANT)
}
