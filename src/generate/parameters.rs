//! The generator's flags.

use std::fmt;

use clap::{Args, value_parser};

use super::interval::Interval;
use crate::model::Decimal;

// The defaults are the experiment of Chen, Zhang, Fang and Williams (2021).
#[derive(Args, Clone, Debug, PartialEq, Eq)]
pub(crate) struct Parameters {
    /// How many flows; every fifth is hard, and each of the others costs 1 to drop
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = value_parser!(u32).range(1..=100_000))]
    pub flows: u32,
    /// How many nodes the mesh has
    #[arg(long, value_name = "N", default_value_t = 6, value_parser = value_parser!(u32).range(2..=1000))]
    pub nodes: u32,
    /// How many links leave each node: one along a ring, the others at random [default: to every other node]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..))]
    pub links_per_node: Option<u32>,
    /// The time by which every task ends
    #[arg(long, value_name = "SECONDS", default_value = "300")]
    pub horizon: Decimal,
    /// The same seed and flags give the same problem
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// The links' bandwidths, in kbps
    #[arg(long, value_name = "LOW..HIGH", default_value = "500..1000")]
    pub link_bandwidth: Interval,
    /// The links' delays, in seconds
    #[arg(long, value_name = "LOW..HIGH", default_value = "0.1..0.3")]
    pub link_delay: Interval,
    /// The links' losses, in percent
    #[arg(long, value_name = "LOW..HIGH", default_value = "0.1..0.3")]
    pub link_loss: Interval,
    /// The flows' throughputs, in kbps
    #[arg(long, value_name = "LOW..HIGH", default_value = "600..1000")]
    pub throughput: Interval,
    /// The flows' limits on delay, in seconds
    #[arg(long, value_name = "LOW..HIGH", default_value = "0.1..0.3")]
    pub delay: Interval,
    /// The flows' limits on loss, in percent
    #[arg(long, value_name = "LOW..HIGH", default_value = "0.1..0.3")]
    pub loss: Interval,
    /// The flows' least durations, in seconds; none is drawn longer than the horizon
    #[arg(long, value_name = "LOW..HIGH", default_value = "20..80")]
    pub duration: Interval,
    /// The greatest distances between random events, in seconds; one for every five flows
    #[arg(long, value_name = "LOW..HIGH", default_value = "1..100")]
    pub gap: Interval,
}

impl Parameters {
    pub(super) fn links_per_node(&self) -> u32 {
        self.links_per_node.unwrap_or(self.nodes - 1)
    }

    /// Refuses flags that contradict each other.
    pub(super) fn vet(&self) -> Result<(), String> {
        let Self { nodes, horizon, duration, .. } = self;
        if self.links_per_node() >= *nodes {
            return Err(format!("--links-per-node can be at most {} with {nodes} nodes", nodes - 1));
        }
        if *horizon < duration.low {
            return Err(format!("no task fits --horizon {horizon}: --duration starts at {}", duration.low));
        }
        if self.link_loss.high.max(self.loss.high) > 100.into() {
            return Err("--loss and --link-loss are percentages, so at most 100".to_owned());
        }
        Ok(())
    }
}

/// The flags that give this problem again, as comment lines.
impl fmt::Display for Parameters {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { flows, nodes, horizon, seed, link_bandwidth, link_delay, link_loss, .. } = self;
        let Self { throughput, delay, loss, duration, gap, .. } = self;
        let links = self.links_per_node();
        write!(
            formatter,
            "# gcdo generate --flows {flows} --nodes {nodes} --links-per-node {links} --horizon {horizon} \
             --seed {seed}\n\
             #   --link-bandwidth {link_bandwidth} --link-delay {link_delay} --link-loss {link_loss}\n\
             #   --throughput {throughput} --delay {delay} --loss {loss} --duration {duration} --gap {gap}"
        )
    }
}
