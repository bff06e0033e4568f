//! Paths that are set aside for flows at given times, so that plans can be built without a search.
//!
//! Bookings respect the windows, the hard closures at fixed times, and the booked closures.
//! A check follows them, and finds room
//! on each path at once if they are for the times of its order.

use std::ops::Range;

use petgraph::graph::EdgeIndex;

use super::closures::{Closure, When};
use super::paths::{Routable, Stages, patience};
use super::topology::{Path, Topology};
use super::windows::Stretch;
use crate::model::Decimal;
use crate::theories::timeline::Timeline;
use crate::theory::Facts;

#[derive(Clone, Default)]
struct Booking {
    /// In the order of time. They outlast their release, as the paths that a check tries first.
    legs: Vec<(Range<Decimal>, Path)>,
    /// While it is held.
    during: Option<Range<Decimal>>,
    /// `None` for a closure, whose one leg has the links that it closes.
    throughput: Option<Decimal>,
}

#[derive(Default)]
pub(super) struct Bookings {
    /// By number: the flows, and then the closures.
    booked: Vec<Booking>,
    /// By link: the throughput that is set aside, and the number of closures.
    loads: Vec<Timeline>,
    closed: Vec<Timeline>,
    /// The times at which a link changes, sorted. Each booked closure adds its two.
    moments: Vec<Decimal>,
}

impl Bookings {
    /// Gets ready for a query.
    pub fn prepare(&mut self, topology: &Topology, flows: usize, closures: &[Closure], facts: &Facts<'_>) {
        let (links, problem) = (topology.graph.edge_count(), facts.problem());
        self.truncate(flows);
        self.booked.resize(flows + closures.len(), Booking::default());
        self.loads.resize(links, Timeline::default());
        self.closed = vec![Timeline::default(); links];
        let windows = topology.timed_links().iter().flat_map(|&link| topology.windows(link).all());
        let mut stretches: Vec<Stretch> = windows.map(|(window, _)| *window).collect();
        for closure @ &Closure { constraint: id, when, .. } in
            closures.iter().take_while(|_| !facts.should_stop())
        {
            let is_hard =
                facts.includes(id) && problem.whole(id) == id && problem.constraint(id).weight().is_none();
            if let (When::Fixed(stretch), true) = (when, is_hard) {
                let during = stretch.from..stretch.to;
                closure.links(topology).for_each(|link| self.closed[link.index()].add(&during, Decimal::ONE));
                stretches.push(stretch);
            }
        }
        self.moments = stretches.into_iter().flat_map(|each| [each.start(), each.end()]).flatten().collect();
        self.moments.sort_unstable();
        self.moments.dedup();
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
        self.booked
            .get(flow)
            .into_iter()
            .flat_map(|each| each.legs.iter().skip(1))
            .map(|(during, _)| during.start)
    }

    /// Books one path if it can. Failing that, a flow whose route is not fixed changes path at moments.
    pub fn reserve(
        &mut self,
        topology: &Topology,
        flow: &Routable,
        number: usize,
        during: Range<Decimal>,
    ) -> bool {
        self.release(number);
        if during.is_empty() {
            self.booked[number] = Booking { during: Some(during), ..Booking::default() };
            return true;
        }
        let later = &self.moments[self.moments.partition_point(|time| *time <= during.start)..];
        let within = &later[..later.partition_point(|time| *time < during.end)];
        let legs = match self.find_path(topology, flow, &during, within) {
            Some(path) => Some(vec![(during.clone(), path)]),
            None if flow.request.fixed || within.is_empty() => None,
            None => self.find_legs(topology, flow, &during, within),
        };
        let Some(legs) = legs else { return false };
        self.booked[number] =
            Booking { legs, during: Some(during), throughput: Some(flow.request.throughput) };
        self.load(number, true);
        true
    }

    /// Closes links for a time, if no flow is booked on them then.
    pub fn close(&mut self, links: Path, number: usize, during: Range<Decimal>) -> bool {
        self.release(number);
        let is_free = |link: &EdgeIndex| self.loads[link.index()].peak(&during) == Decimal::ZERO;
        if !during.is_empty() && !links.iter().all(is_free) {
            return false;
        }
        self.booked[number] =
            Booking { legs: vec![(during.clone(), links)], during: Some(during), throughput: None };
        self.load(number, true);
        true
    }

    pub fn release(&mut self, number: usize) {
        if self.booked.get_mut(number).and_then(|booking| booking.during.take()).is_some() {
            self.load(number, false);
        }
    }

    /// Drops the bookings of the closures, and of all but the first flows.
    pub fn truncate(&mut self, flows: usize) {
        let flows = self
            .booked
            .iter()
            .take(flows)
            .take_while(|each| each.throughput.is_some() || each.legs.is_empty());
        let kept = flows.count();
        (kept..self.booked.len()).for_each(|number| self.release(number));
        self.booked.truncate(kept);
    }

    /// Puts a booking into the timelines, or takes it out.
    fn load(&mut self, number: usize, adds: bool) {
        let Booking { legs, throughput, .. } = &self.booked[number];
        let (timelines, amount) = match throughput {
            Some(throughput) => (&mut self.loads, *throughput),
            None => (&mut self.closed, Decimal::ONE),
        };
        for (during, path) in legs {
            path.iter()
                .for_each(|link| timelines[link.index()].add(during, if adds { amount } else { -amount }));
            for time in [during.start, during.end].into_iter().filter(|_| throughput.is_none()) {
                let place = self.moments.partition_point(|other| *other < time);
                if adds { self.moments.insert(place, time) } else { _ = self.moments.remove(place) }
            }
        }
    }

    fn has_room(
        &self,
        topology: &Topology,
        link: EdgeIndex,
        during: &Range<Decimal>,
        throughput: Decimal,
    ) -> bool {
        let mut pieces = topology.windows(link).during(Stretch { from: during.start, to: during.end });
        let load = &self.loads[link.index()];
        pieces.all(|(piece, figures)| load.peak(&(piece.from..piece.to)) + throughput <= figures.bandwidth)
            && self.closed[link.index()].peak(during) == Decimal::ZERO
    }

    /// One path for a time that has these moments within it.
    fn find_path(
        &self,
        topology: &Topology,
        flow: &Routable,
        during: &Range<Decimal>,
        within: &[Decimal],
    ) -> Option<Path> {
        let has_room = |link| self.has_room(topology, link, during, flow.request.throughput);
        let start = |stage: usize| stage.checked_sub(1).map_or(during.start, |moment| within[moment]);
        let figures = |stage, link| topology.windows(link).at(start(stage)).1;
        let stages = Stages { numbers: 0..within.len() + 1, figures };
        flow.find_path(topology, &stages, has_room, &patience(20)).ok()?
    }

    /// A path for each time between two moments, which stays the same while it can.
    fn find_legs(
        &self,
        topology: &Topology,
        flow: &Routable,
        during: &Range<Decimal>,
        within: &[Decimal],
    ) -> Option<Vec<(Range<Decimal>, Path)>> {
        let (mut legs, mut from): (Vec<(Range<Decimal>, Path)>, _) = (Vec::new(), during.start);
        for to in within.chunk_by(Decimal::eq).map(|same| same[0]).chain([during.end]) {
            let stage = Stages { numbers: 0..1, figures: |_, link| topology.windows(link).at(from).1 };
            let lasts = |path: &Path| {
                path.iter().all(|&link| self.has_room(topology, link, &(from..to), flow.request.throughput))
                    && stage.allow(topology, &flow.request, path)
            };
            match legs.last_mut() {
                Some((leg, path)) if lasts(path) => leg.end = to,
                _ => legs.push((from..to, self.find_path(topology, flow, &(from..to), &[])?)),
            }
            from = to;
        }
        Some(legs)
    }
}
