//! The room that the bookings leave on each link over time, in whole units of throughput.

use std::ops::Range;

use gcdo_algorithms::profile::Profile;
use petgraph::graph::EdgeIndex;

use super::Leg;
use crate::model::Decimal;
use crate::theories::network::closures::{Closure, When};
use crate::theories::network::paths::Routable;
use crate::theories::network::topology::{Request, Topology};
use crate::theories::network::windows::Stretch;

/// No bandwidth has more units. A closure takes more than that, so that not even a flow of none fits.
const WIDEST: i64 = 1 << 36;
const CLOSED: i64 = 2 * WIDEST;
/// How much dearer a full link is than an empty one.
const CROWDING: f64 = 2.0;
/// What a hop costs on the widest of links, so that short paths win where there is room to spare.
const HOP: f64 = 0.02;

pub(super) struct Link {
    pub room: Profile<Decimal>,
    /// Below 0 while a flow is on it. Kept only where a task may close it.
    vacancy: Option<Profile<Decimal>>,
    /// (from, to, number), sorted, as of the last commit; and the longest of those.
    holders: Vec<(Decimal, Decimal, usize)>,
    longest: Decimal,
    /// One over its greatest bandwidth.
    share: f64,
    /// What a unit costs while it is empty.
    pub toll: f64,
}

impl Link {
    /// What a unit costs while there is so much room.
    pub fn price(&self, room: f64) -> f64 {
        let used = (1.0 - room * self.share).clamp(0.0, 1.0);
        self.toll * (1.0 + CROWDING * used * used)
    }

    /// The legs that were on it at some of this time when the bookings were last committed.
    pub fn holders(&self, during: &Range<Decimal>) -> impl Iterator<Item = &(Decimal, Decimal, usize)> {
        let first = self.holders.partition_point(|(from, ..)| *from + self.longest <= during.start);
        let started = self.holders[first..].iter().take_while(|(from, ..)| *from < during.end);
        started.filter(|(_, to, _)| *to > during.start)
    }
}

#[derive(Default)]
pub(super) struct Links {
    pub all: Vec<Link>,
    /// In billionths.
    unit: i128,
}

impl Links {
    pub fn new<'a>(
        topology: &Topology,
        flows: &[Routable],
        closures: impl Iterator<Item = &'a Closure>,
    ) -> Self {
        let widest = topology.graph.edge_weights().map(|link| link.bandwidth).max().unwrap_or_default();
        let common = Decimal::common_unit(flows.iter().map(|flow| flow.request.throughput));
        let unit = common.billionths().max(widest.billionths() / i128::from(WIDEST) + 1);
        let units = |bandwidth: Decimal| (bandwidth.billionths() / unit) as i64;
        let share = |bandwidth: Decimal| 1.0 / units(bandwidth).max(1) as f64;
        let hop = HOP * topology.graph.edge_weights().map(|link| share(link.bandwidth)).sum::<f64>();
        let link = |link: EdgeIndex| {
            let mut room = Profile::new(Stretch::ALWAYS.from, -1);
            for (window, figures) in topology.windows(link).all() {
                room.add(window.from, window.to, units(figures.bandwidth) + 1);
            }
            let share = share(topology.graph[link].bandwidth);
            let toll = share + hop / topology.graph.edge_count() as f64;
            Link { room, vacancy: None, holders: Vec::new(), longest: Decimal::ZERO, share, toll }
        };
        let mut all: Vec<Link> = topology.graph.edge_indices().map(link).collect();
        for closure in closures {
            for link in closure.links(topology) {
                let link = &mut all[link.index()];
                match closure.when {
                    When::Fixed(Stretch { from, to }) => link.room.add(from, to, -CLOSED),
                    When::During(_) => link.vacancy = Some(Profile::new(Stretch::ALWAYS.from, 0)),
                }
            }
        }
        Self { all, unit }
    }

    pub fn amount(&self, request: &Request) -> i64 {
        ((request.throughput.billionths() + self.unit - 1) / self.unit).min(i128::from(WIDEST) + 1) as i64
    }

    pub fn is_vacant(&self, link: EdgeIndex, during: &Range<Decimal>) -> bool {
        let vacancy = self.all[link.index()].vacancy.as_ref();
        vacancy.is_some_and(|vacancy| vacancy.least(during.start, during.end) == 0)
    }

    /// Takes the room of a flow, or without an amount all of it; with `sign` -1, gives that back.
    pub fn load(&mut self, legs: &[Leg], amount: Option<i64>, sign: i64) {
        for (Range { start, end }, path) in legs {
            for link in path.iter() {
                let link = &mut self.all[link.index()];
                link.room.add(*start, *end, -sign * amount.unwrap_or(CLOSED));
                if let Some(vacancy) = link.vacancy.as_mut().filter(|_| amount.is_some()) {
                    vacancy.add(*start, *end, -sign);
                }
            }
        }
    }

    pub fn list(&mut self, number: usize, legs: &[Leg]) {
        for (during, path) in legs {
            for link in path.iter() {
                let (link, holder) = (&mut self.all[link.index()], (during.start, during.end, number));
                link.holders.insert(link.holders.partition_point(|other| *other < holder), holder);
                link.longest = link.longest.max(during.end - during.start);
            }
        }
    }

    pub fn unlist(&mut self, number: usize, legs: &[Leg]) {
        for (during, path) in legs {
            for link in path.iter() {
                let holders = &mut self.all[link.index()].holders;
                _ = holders.binary_search(&(during.start, during.end, number)).map(|at| holders.remove(at));
            }
        }
    }
}
