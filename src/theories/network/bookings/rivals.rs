//! The bookings that stand in another's way.

use std::ops::Range;

use petgraph::graph::EdgeIndex;

use super::quotes::wear;
use super::search::Passage;
use super::{Bookings, lasting};
use crate::model::Decimal;
use crate::theories::network::topology::{Path, Request, Topology};
use crate::theories::network::windows::Stretch;

const MOST_RIVALS: usize = 12;
/// How much dearer a link is that lacks all the room that is needed.
const SHORTAGE: f64 = 3.0;
/// How much chance sways the choice of the path.
const DETOUR: f64 = 1.5;

impl Bookings {
    /// Clears a path that is cheap and lacks little room, of flows that are picked by chance.
    pub fn rivals(
        &mut self,
        topology: &Topology,
        request: &Request,
        during: &Range<Decimal>,
        seed: u64,
    ) -> Vec<usize> {
        let (links, amount, during) = (&self.links, self.links.amount(request), lasting(during));
        let (mut random, mut cleared) = (fastrand::Rng::with_seed(seed), Vec::new());
        let stretch = Stretch { from: during.start, to: during.end };
        let pass = |index: usize| {
            let (link, wear) = (&links.all[index], wear(topology, request, index, stretch));
            let lacking = (amount - link.room.least(during.start, during.end)).clamp(0, 4 * amount + 4);
            let dearer =
                (1.0 + SHORTAGE * lacking as f64 / (amount + 1) as f64) * (1.0 + DETOUR * random.f64());
            let is_wide = topology.graph[EdgeIndex::new(index)].bandwidth >= request.throughput;
            Passage { starts: is_wide.into(), price: link.toll * dearer, wear }
        };
        self.search.aim(topology, links, request);
        self.search.run(topology, request, 1, pass, |_, path| {
            cleared.extend(path);
            false
        });
        let mut rivals = Vec::new();
        cleared.into_iter().for_each(|link| self.clear(link, amount, &during, &mut rivals, &mut random));
        rivals
    }

    /// Adds rivals until the link would have room without them.
    fn clear(
        &self,
        link: EdgeIndex,
        amount: i64,
        during: &Range<Decimal>,
        rivals: &mut Vec<usize>,
        random: &mut fastrand::Rng,
    ) {
        let link = &self.links.all[link.index()];
        let steps = link.room.since(during.start).iter().take_while(|(time, _)| *time < during.end);
        let mut short = steps.filter(|(_, room)| *room < amount).peekable();
        if short.peek().is_none() {
            return;
        }
        let mut holders: Vec<_> =
            link.holders(during).filter(|(.., number)| self.booked[*number].during.is_some()).collect();
        random.shuffle(&mut holders);
        // Those that are named already go first, so that they count.
        holders.sort_by_key(|(.., number)| !rivals.contains(number));
        let mut named = holders.partition_point(|(.., number)| rivals.contains(number));
        for &(time, mut room) in short {
            let time = time.max(during.start);
            for index in 0..holders.len() {
                let &(from, to, number) = holders[index];
                if room >= amount || rivals.len() >= MOST_RIVALS {
                    break;
                } else if (from..to).contains(&time) {
                    room = self.booked[number].amount.map_or(amount, |freed| room + freed);
                    if index >= named {
                        rivals.push(number);
                        holders.swap(index, named);
                        named += 1;
                    }
                }
            }
        }
    }

    /// The flows on links that are to be closed.
    pub fn users(&self, links: &Path, during: &Range<Decimal>) -> Vec<usize> {
        let during = lasting(during);
        let holders = links.iter().flat_map(|link| self.links.all[link.index()].holders(&during));
        holders.map(|&(.., number)| number).filter(|&number| self.booked[number].amount.is_some()).collect()
    }
}
