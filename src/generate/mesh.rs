//! A random network, and random flows that it can carry.

use std::collections::VecDeque;

use fastrand::Rng;

use super::interval::Interval;
use super::{Parameters, two_different};
use crate::model::Decimal;

const THOUSANDTH: Decimal = Decimal::from_billionths(1_000_000);
/// How many nodes and links may be looked at for one flow before the flags count as impossible.
const PATIENCE: usize = 5_000_000;

/// A link and what it offers, or a flow and what it needs.
#[derive(Clone, Copy)]
pub(super) struct Connection {
    from: u32,
    to: u32,
    rate: Decimal,
    delay: Decimal,
    loss: Decimal,
}

impl Connection {
    fn draw((from, to): (u32, u32), [rate, delay, loss]: [Interval; 3], random: &mut Rng) -> Self {
        let rate = rate.draw(Decimal::ONE, random);
        Self { from, to, rate, delay: delay.draw(THOUSANDTH, random), loss: loss.draw(THOUSANDTH, random) }
    }

    pub fn as_link(&self) -> String {
        let Self { from, to, rate, delay, loss } = self;
        format!("link n{from} -> n{to} bandwidth={rate}kbps delay={delay}s loss={loss}%")
    }

    pub fn as_flow(&self, task: &str) -> String {
        let Self { from, to, rate, delay, loss } = self;
        format!("flow n{from} -> n{to} during={task} throughput={rate}kbps delay={delay}s loss={loss}%")
    }
}

pub(super) struct Mesh {
    /// By node.
    exits: Vec<Vec<Connection>>,
}

impl Mesh {
    /// The ring lets every node reach every other, however few the links.
    pub fn draw(parameters: &Parameters, random: &mut Rng) -> Self {
        let &Parameters { nodes, link_bandwidth, link_delay, link_loss, .. } = parameters;
        let exits_of = |from: u32| {
            let mut others: Vec<u32> = (2..nodes).map(|ahead| (from + ahead) % nodes).collect();
            let mut targets = vec![(from + 1) % nodes];
            for _ in 1..parameters.links_per_node() {
                targets.push(others.swap_remove(random.u32(..others.len() as u32) as usize));
            }
            targets.sort();
            let link = |to| Connection::draw((from, to), [link_bandwidth, link_delay, link_loss], random);
            targets.into_iter().map(link).collect()
        };
        Self { exits: (0..nodes).map(exits_of).collect() }
    }

    pub fn links(&self) -> impl Iterator<Item = &Connection> {
        self.exits.iter().flatten()
    }

    /// Draws until a flow has a route on the empty network; `None` if next to none has.
    pub fn draw_flow(&self, parameters: &Parameters, random: &mut Rng) -> Option<Connection> {
        let &Parameters { nodes, throughput, delay, loss, .. } = parameters;
        let mut patience = PATIENCE;
        loop {
            let flow = Connection::draw(two_different(nodes, random), [throughput, delay, loss], random);
            if self.can_carry(&flow, &mut patience)? {
                return Some(flow);
            }
        }
    }

    /// Spreads the undominated sums of delay and loss from the source; `None` once out of patience.
    fn can_carry(&self, flow: &Connection, patience: &mut usize) -> Option<bool> {
        *patience = patience.checked_sub(self.exits.len())?;
        let mut reached: Vec<Vec<(Decimal, Decimal)>> = vec![Vec::new(); self.exits.len()];
        let mut frontier = VecDeque::from([(flow.from, Decimal::ZERO, Decimal::ZERO)]);
        while let Some((node, delay, loss)) = frontier.pop_front() {
            let exits = &self.exits[node as usize];
            *patience = patience.checked_sub(exits.len())?;
            for link in exits.iter().filter(|link| link.rate >= flow.rate) {
                let (delay, loss) = (delay + link.delay, loss + link.loss);
                let sums = &mut reached[link.to as usize];
                let is_dominated = sums.iter().any(|sum| sum.0 <= delay && sum.1 <= loss);
                if is_dominated || delay > flow.delay || loss > flow.loss {
                    continue;
                }
                if link.to == flow.to {
                    return Some(true);
                }
                sums.push((delay, loss));
                frontier.push_back((link.to, delay, loss));
            }
        }
        Some(false)
    }
}
