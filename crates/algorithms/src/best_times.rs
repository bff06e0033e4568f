//! The cheapest times for least distances, some of which may be missed at a price.
//!
//! This linear program is the dual of a circulation of greatest profit, in which an arc earns its
//! distance and carries at most its price (Ahuja, Magnanti and Orlin, *Network Flows*, 1993). Times are
//! the potentials, and successive shortest paths find both. Node 0 is time 0.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// `time(to) >= time(from) + distance`.
#[derive(Clone, Copy, Debug)]
pub struct Arc {
    pub from: usize,
    pub to: usize,
    pub distance: i64,
    /// For each unit by which it is missed; `None` if it must hold.
    pub price: Option<i64>,
}

pub struct Timing {
    /// The earliest among the cheapest.
    pub times: Vec<i64>,
    pub cost: i128,
    /// The arcs that are enough to make any times cost so much.
    pub blamed: Vec<usize>,
}

/// `times` satisfy the arcs that must hold, and those lead from node 0 to every node. With `latest`,
/// that node is as late as the least cost allows, and they lead back from it too. `None` once `stop`,
/// which is told of the arcs looked at, returns true.
pub fn cheapest(
    arcs: &[Arc],
    times: Vec<i64>,
    latest: Option<usize>,
    stop: &mut dyn FnMut(u64) -> bool,
) -> Option<Timing> {
    let mut network = Network::new(arcs, times);
    let mut source = 0;
    while let Some(found) = (source..network.times.len()).find(|&node| network.excess[node] > 0) {
        source = found;
        if stop(network.augment(source)) {
            return None;
        }
    }
    let zero = network.times[0];
    network.times.iter_mut().for_each(|time| *time -= zero);
    // The cheapest times are those that leave no arc with room to spare in both ways.
    let mut sources = vec![(0, 0)];
    sources.extend(latest.map(|node| {
        network.search(&[(node, 0)], |other, _| other == 0);
        (node, -network.slacks[0])
    }));
    network.search(&sources, |_, _| false);
    let times = network.times.iter().zip(&network.slacks).map(|(time, slack)| time - slack).collect();
    let blamed: Vec<usize> = (0..arcs.len()).filter(|&arc| network.flows[arc] > 0).collect();
    let cost =
        blamed.iter().map(|&arc| i128::from(network.flows[arc]) * i128::from(arcs[arc].distance)).sum();
    Some(Timing { times, cost, blamed })
}

/// A step `2k` goes along arc `k`, and `2k + 1` takes some of its flow back.
struct Network<'a> {
    arcs: &'a [Arc],
    /// No step with room left is missed by these.
    times: Vec<i64>,
    flows: Vec<i64>,
    excess: Vec<i64>,
    /// By node.
    exits: Vec<Vec<usize>>,
    /// From the last search, by node: its distance in slack, and the step that led to it.
    slacks: Vec<i64>,
    entries: Vec<Option<usize>>,
    settled: Vec<usize>,
    reached: Vec<usize>,
}

impl<'a> Network<'a> {
    fn new(arcs: &'a [Arc], times: Vec<i64>) -> Self {
        let count = times.len();
        let (mut flows, mut excess, mut exits) =
            (vec![0; arcs.len()], vec![0; count], vec![Vec::new(); count]);
        for (index, arc) in arcs.iter().enumerate() {
            exits[arc.from].push(2 * index);
            exits[arc.to].push(2 * index + 1);
            if let Some(price) = arc.price.filter(|_| times[arc.to] < times[arc.from] + arc.distance) {
                flows[index] = price;
                excess[arc.from] -= price;
                excess[arc.to] += price;
            }
        }
        let (slacks, entries) = (vec![i64::MAX; count], vec![None; count]);
        Self { arcs, times, flows, excess, exits, slacks, entries, settled: Vec::new(), reached: Vec::new() }
    }

    /// Where a step starts and ends, its distance, and the flow it has room for.
    fn step(&self, step: usize) -> (usize, usize, i64, i64) {
        let (Arc { from, to, distance, price }, flow) = (self.arcs[step / 2], self.flows[step / 2]);
        match step % 2 {
            0 => (from, to, distance, price.map_or(i64::MAX, |price| price - flow)),
            _ => (to, from, -distance, flow),
        }
    }

    /// Dijkstra's algorithm on the slack of the steps, up to the first node that is sought.
    fn search(&mut self, sources: &[(usize, i64)], is_sought: impl Fn(usize, i64) -> bool) -> Option<usize> {
        self.reached.drain(..).for_each(|node| self.slacks[node] = i64::MAX);
        self.settled.clear();
        let mut open = BinaryHeap::new();
        for &(node, slack) in sources {
            (self.slacks[node], self.entries[node]) = (slack, None);
            self.reached.push(node);
            open.push(Reverse((slack, node)));
        }
        while let Some(Reverse((slack, node))) = open.pop() {
            if slack > self.slacks[node] {
                continue;
            }
            self.settled.push(node);
            if is_sought(node, self.excess[node]) {
                return Some(node);
            }
            for &step in &self.exits[node] {
                let (_, to, distance, room) = self.step(step);
                let further = slack + self.times[to] - self.times[node] - distance;
                if room > 0 && further < self.slacks[to] {
                    (self.slacks[to], self.entries[to]) = (further, Some(step));
                    self.reached.push(to);
                    open.push(Reverse((further, to)));
                }
            }
        }
        None
    }

    /// Sends excess to the nearest node that lacks some. Returns how many arcs it looked at.
    fn augment(&mut self, source: usize) -> u64 {
        let Some(sink) = self.search(&[(source, 0)], |_, excess| excess < 0) else {
            unreachable!("the flow that made the excess can be taken back")
        };
        for &node in &self.settled {
            self.times[node] += self.slacks[sink] - self.slacks[node];
        }
        let path: Vec<usize> =
            std::iter::successors(self.entries[sink], |&step| self.entries[self.step(step).0]).collect();
        let amount = path
            .iter()
            .map(|&step| self.step(step).3)
            .fold(self.excess[source].min(-self.excess[sink]), i64::min);
        path.iter().for_each(|&step| self.flows[step / 2] += if step % 2 == 0 { amount } else { -amount });
        self.excess[source] -= amount;
        self.excess[sink] += amount;
        self.settled.iter().map(|&node| self.exits[node].len() as u64).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const NODES: usize = 5;
    const LAST: i64 = 6;

    /// All times up to `LAST` that satisfy the arcs which must hold, each with its cost.
    fn enumerate<'a>(arcs: impl Iterator<Item = &'a Arc> + Clone) -> Vec<(i128, Vec<i64>)> {
        let decode = |code: i64| {
            (0..NODES as u32).map(|node| code * (LAST + 1) / (LAST + 1).pow(node) % (LAST + 1)).collect()
        };
        let priced = |times: Vec<i64>| {
            let cost = |arc: &Arc| match times[arc.from] + arc.distance - times[arc.to] {
                ..=0 => Some(0),
                miss => Some(i128::from(arc.price? * miss)),
            };
            Some((arcs.clone().map(cost).sum::<Option<i128>>()?, times))
        };
        (0..(LAST + 1).pow(NODES as u32 - 1)).map(decode).filter_map(priced).collect()
    }

    #[test]
    fn agrees_with_trying_all_times() {
        let (mut random, mut costly) = (fastrand::Rng::with_seed(5), 0);
        for round in 0..300 {
            let frame = (1..NODES).flat_map(|node| [(0, node, 0), (node, 0, -LAST)]);
            let mut arcs: Vec<Arc> =
                frame.map(|(from, to, distance)| Arc { from, to, distance, price: None }).collect();
            for _ in 0..7 {
                let (from, to, price) = (random.usize(..NODES), random.usize(..NODES), random.i64(0..4));
                arcs.push(Arc { from, to, distance: random.i64(-3..5), price: (price > 0).then_some(price) });
            }
            let mut all = enumerate(arcs.iter());
            let Some((_, start)) = random.choice(&all).cloned() else { continue };
            let latest = (round % 2 == 0).then_some(1);
            let timing = cheapest(&arcs, start, latest, &mut |_| false).unwrap();
            all.sort_by_key(|(cost, times)| {
                (*cost, latest.map(|node| -times[node]), times.iter().sum::<i64>())
            });
            assert_eq!((timing.cost, timing.times), all[0]);
            let blamed = enumerate(timing.blamed.iter().map(|&arc| &arcs[arc]));
            assert!(blamed.iter().all(|(cost, _)| *cost >= timing.cost));
            costly += usize::from(timing.cost > 0);
        }
        assert!(costly > 50, "{costly}");
    }
}
