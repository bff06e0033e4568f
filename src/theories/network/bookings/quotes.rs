//! The starts at which a flow fits: on one path, or else on one after another.

use std::ops::Range;
use std::sync::Arc;

use petgraph::graph::EdgeIndex;

use super::search::{Passage, billionths};
use super::{Bookings, INSTANT, Leg, lasting};
use crate::model::Decimal;
use crate::theories::network::topology::{Request, Topology};
use crate::theories::network::windows::Stretch;
use crate::theory::{Inquiry, Wish};

/// How much dearer a flow that changes path is made out to be, for each change.
const HANDOVER: f64 = 0.02;

/// One way to route the flow that was last quoted.
struct Offer {
    starts: u128,
    price: f64,
    /// In `Quotes::legs`.
    legs: Range<usize>,
}

/// What the last quote found. It holds until a booking changes.
#[derive(Default)]
pub(super) struct Quotes {
    /// The flow, its first start, the step, and its length.
    subject: (usize, Decimal, Decimal, Decimal),
    offers: Vec<Offer>,
    /// An offer's are the last first. Each has when it begins, and its range in `links`.
    legs: Vec<(Decimal, Range<usize>)>,
    /// A path's are the last first.
    links: Vec<EdgeIndex>,
}

impl Quotes {
    pub fn clear(&mut self) {
        self.offers.clear();
        self.legs.clear();
        self.links.clear();
    }

    pub fn legs(&self, number: usize, during: &Range<Decimal>) -> Option<Arc<[Leg]>> {
        let (flow, first, step, length) = self.subject;
        if self.offers.is_empty() || (flow, length) != (number, during.end - during.start) {
            return None;
        }
        let index = u32::try_from((during.start - first).in_units(step)).ok()?;
        let start = 1u128.checked_shl(index).filter(|_| first + step.times(index.into()) == during.start)?;
        let offer = self
            .offers
            .iter()
            .filter(|offer| offer.starts & start != 0)
            .min_by(|a, b| a.price.total_cmp(&b.price))?;
        let legs = &self.legs[offer.legs.clone()];
        let leg = |index: usize| {
            let (from, links) = &legs[index];
            let to = index.checked_sub(1).map_or(lasting(during).end, |later| legs[later].0);
            (during.start.max(*from)..to, self.links[links.clone()].iter().rev().copied().collect())
        };
        Some((0..legs.len()).rev().map(leg).collect())
    }

    fn add_leg(&mut self, from: Decimal, path: &mut dyn Iterator<Item = EdgeIndex>) {
        let first = self.links.len();
        self.links.extend(path);
        self.legs.push((from, first..self.links.len()));
    }
}

/// The delay and the loss that count against a flow's limits, at their worst in a stretch.
pub(super) fn wear(topology: &Topology, request: &Request, link: usize, stretch: Stretch) -> [i64; 2] {
    if request.delay.is_none() && request.loss.is_none() {
        return [0; 2];
    }
    let figures = topology.windows(EdgeIndex::new(link)).during(stretch).map(|(_, figures)| figures);
    let usable = figures.filter(|figures| figures.bandwidth >= request.throughput);
    let worst =
        usable.fold([Decimal::ZERO; 2], |[delay, loss], each| [delay.max(each.delay), loss.max(each.loss)]);
    [request.delay.map_or(0, |_| billionths(worst[0])), request.loss.map_or(0, |_| billionths(worst[1]))]
}

impl Bookings {
    pub fn quote(&mut self, topology: &Topology, request: &Request, number: usize, inquiry: &mut Inquiry) {
        self.quotes.clear();
        self.quotes.subject = (number, inquiry.start(0), inquiry.step().max(INSTANT), inquiry.length());
        self.search.aim(topology, &self.links, request);
        // Where changing path does not help, keeping one cannot.
        let first = if request.fixed || inquiry.wish() == Wish::Steady {
            Some(0)
        } else {
            self.first_relay(topology, request, inquiry)
        };
        if let Some(first) = first {
            let is_enough = inquiry.wish() == Wish::Earliest && !self.quotes.offers.is_empty();
            let starts = if is_enough { 1 << first } else { inquiry.starts() >> first << first };
            if starts != 1 << first || self.quotes.offers.first().is_none_or(|offer| offer.legs.len() > 1) {
                self.offer_paths(topology, request, inquiry, starts);
            }
        }
        let amount = self.links.amount(request) as f64;
        self.quotes.offers.iter().for_each(|offer| inquiry.offer(offer.starts, offer.price * amount));
        inquiry.spend(std::mem::take(&mut self.search.effort));
    }

    /// Offers the cheapest single paths for these starts.
    fn offer_paths(&mut self, topology: &Topology, request: &Request, inquiry: &Inquiry, starts: u128) {
        let (links, amount, (_, first, step, length)) =
            (&self.links, self.links.amount(request), self.quotes.subject);
        let (length, mut effort) = (length.max(INSTANT), 0);
        let whole = Stretch {
            from: inquiry.start(starts.trailing_zeros() as usize),
            to: inquiry.start(starts.ilog2() as usize) + length,
        };
        // The starts before a time.
        let before = |time: Decimal| match (time - first - INSTANT).billionths() {
            ..0 => 0,
            distance => u128::MAX >> (127 - (distance / step.billionths()).min(127)),
        };
        let pass = |index: usize| {
            let (link, mut open, mut barred_since) = (&links.all[index], starts, None);
            let (mut count, mut sum) = (0u64, 0.0);
            for &(time, room) in link.room.since(whole.from).iter().take_while(|(time, _)| *time < whole.to) {
                (count, sum) = (count + 1, sum + room.max(0) as f64);
                if room < amount {
                    barred_since.get_or_insert(time);
                } else if let Some(since) = barred_since.take() {
                    open &= before(since - length + INSTANT) | !before(time);
                    effort += 25;
                    if open == 0 {
                        break;
                    }
                }
            }
            open &= barred_since.map_or(u128::MAX, |since| before(since - length + INSTANT));
            effort += 40 + 5 * count;
            Passage {
                starts: open,
                price: link.price(sum / count as f64),
                wear: wear(topology, request, index, whole),
            }
        };
        let quotes = &mut self.quotes;
        self.search.run(topology, request, starts, pass, |found, path| {
            quotes.add_leg(first, path);
            quotes.offers.push(Offer {
                starts: found.starts,
                price: found.price,
                legs: quotes.legs.len() - 1..quotes.legs.len(),
            });
            inquiry.wish() != Wish::Cheapest
        });
        self.search.effort += effort;
    }

    /// Offers the first start after which there is some path all along, and returns its number.
    ///
    /// It works back from the end, so that an instant with no path rules out as many starts as it can.
    fn first_relay(&mut self, topology: &Topology, request: &Request, inquiry: &Inquiry) -> Option<usize> {
        let (_, first, step, length) = self.quotes.subject;
        let (length, mut index) = (length.max(INSTANT), 0);
        'starts: while index < inquiry.count() {
            let (start, mut price) = (inquiry.start(index), 0.0);
            let mut until = start + length;
            self.quotes.clear();
            while until > start {
                match self.leg_before(topology, request, start, until) {
                    Ok((from, rate)) => {
                        price += rate * (until - from).to_f64();
                        until = from;
                    }
                    Err(reopening) => {
                        index = usize::try_from((reopening - first + step - INSTANT).in_units(step)).ok()?;
                        continue 'starts;
                    }
                }
            }
            let legs = 0..self.quotes.legs.len();
            let price = price / length.to_f64() * (1.0 + HANDOVER * (legs.len() - 1) as f64);
            self.quotes.offers.push(Offer { starts: 1 << index, price, legs });
            return Some(index);
        }
        None
    }

    /// Adds the cheapest path in the instant before `until`, from as near to `start` as it has room. The result
    /// is when that is, and its price; without a path, the first time at which there may be one.
    fn leg_before(
        &mut self,
        topology: &Topology,
        request: &Request,
        start: Decimal,
        until: Decimal,
    ) -> Result<(Decimal, f64), Decimal> {
        let (links, amount, now) = (&self.links, self.links.amount(request), until - INSTANT);
        let has_limits = request.delay.is_some() || request.loss.is_some();
        let window = |link: usize| {
            if has_limits { topology.windows(EdgeIndex::new(link)).at(now).0 } else { Stretch::ALWAYS }
        };
        let (mut reopening, mut effort, mut price) = (Stretch::ALWAYS.to, 40, None);
        let pass = |index: usize| {
            let (link, steps) = (&links.all[index], links.all[index].room.since(now));
            effort += 40;
            reopening = reopening.min(window(index).to);
            if steps[0].1 >= amount {
                let wear = wear(topology, request, index, Stretch { from: now, to: until });
                return Passage { starts: 1, price: link.price(steps[0].1 as f64), wear };
            }
            let sooner = steps.iter().take_while(|(time, _)| *time < reopening).inspect(|_| effort += 2);
            reopening = sooner
                .enumerate()
                .find(|&(count, (_, room))| *room >= amount || count == 256)
                .map_or(reopening, |(_, step)| step.0);
            Passage::default()
        };
        let quotes = &mut self.quotes;
        self.search.run(topology, request, 1, pass, |found, path| {
            quotes.add_leg(start, path);
            price = Some(found.price);
            false
        });
        self.search.effort += effort;
        let (price, (from, path)) = price.zip(quotes.legs.last_mut()).ok_or(reopening)?;
        for link in &quotes.links[path.clone()] {
            let steps = links.all[link.index()].room.since(*from).iter().take_while(|(time, _)| *time <= now);
            let mut was_barred = false;
            for &(time, room) in steps {
                if std::mem::replace(&mut was_barred, room < amount) {
                    *from = time;
                }
                self.search.effort += 2;
            }
            *from = window(link.index()).from.max(*from);
            self.search.effort += 25;
        }
        Ok((*from, price))
    }
}
