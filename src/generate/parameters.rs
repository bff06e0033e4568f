//! The generator's flags.

use std::fmt;
use std::ops::RangeInclusive;

use clap::{Args, value_parser};

use super::interval::Interval;
use crate::model::Decimal;

const FLOWS: RangeInclusive<i64> = 1..=100_000;
const NODES: RangeInclusive<i64> = 2..=1000;

/// The flags of `gcdo generate`. The defaults are the experiment of Chen, Zhang, Fang and Williams (2021).
#[derive(Args, Clone, Debug, PartialEq, Eq)]
#[command(about = None, long_about = None)]
#[non_exhaustive]
pub struct Parameters {
    /// How many flows; every fifth is hard, and each of the others costs 1 to drop
    #[arg(long, value_name = "N", default_value_t = Parameters::default().flows)]
    #[arg(value_parser = value_parser!(u32).range(FLOWS))]
    pub flows: u32,
    /// How many nodes the mesh has
    #[arg(long, value_name = "N", default_value_t = Parameters::default().nodes)]
    #[arg(value_parser = value_parser!(u32).range(NODES))]
    pub nodes: u32,
    /// How many links leave each node: one along a ring, the others at random [default: to every other node]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..))]
    pub links_per_node: Option<u32>,
    /// The time by which every task ends
    #[arg(long, value_name = "SECONDS", default_value_t = Parameters::default().horizon)]
    pub horizon: Decimal,
    /// The same seed and flags give the same problem
    #[arg(long, value_name = "N", default_value_t = Parameters::default().seed)]
    pub seed: u64,
    /// The links' bandwidths, in kbps
    #[arg(long, value_name = "LOW..HIGH", default_value_t = Parameters::default().link_bandwidth)]
    pub link_bandwidth: Interval,
    /// The links' delays, in seconds
    #[arg(long, value_name = "LOW..HIGH", default_value_t = Parameters::default().link_delay)]
    pub link_delay: Interval,
    /// The links' losses, in percent
    #[arg(long, value_name = "LOW..HIGH", default_value_t = Parameters::default().link_loss)]
    pub link_loss: Interval,
    /// The flows' throughputs, in kbps
    #[arg(long, value_name = "LOW..HIGH", default_value_t = Parameters::default().throughput)]
    pub throughput: Interval,
    /// The flows' limits on delay, in seconds
    #[arg(long, value_name = "LOW..HIGH", default_value_t = Parameters::default().delay)]
    pub delay: Interval,
    /// The flows' limits on loss, in percent
    #[arg(long, value_name = "LOW..HIGH", default_value_t = Parameters::default().loss)]
    pub loss: Interval,
    /// The flows' least durations, in seconds; none is drawn longer than the horizon
    #[arg(long, value_name = "LOW..HIGH", default_value_t = Parameters::default().duration)]
    pub duration: Interval,
    /// The greatest distances between random events, in seconds; one for every five flows
    #[arg(long, value_name = "LOW..HIGH", default_value_t = Parameters::default().gap)]
    pub gap: Interval,
}

impl Default for Parameters {
    fn default() -> Self {
        let small = Interval::of_tenths(1, 3);
        Self {
            flows: 10,
            nodes: 6,
            links_per_node: None,
            horizon: 300.into(),
            seed: 0,
            link_bandwidth: Interval::of_wholes(500, 1000),
            link_delay: small,
            link_loss: small,
            throughput: Interval::of_wholes(600, 1000),
            delay: small,
            loss: small,
            duration: Interval::of_wholes(20, 80),
            gap: Interval::of_wholes(1, 100),
        }
    }
}

impl Parameters {
    pub(super) fn links_per_node(&self) -> u32 {
        self.links_per_node.unwrap_or(self.nodes - 1)
    }

    /// Refuses figures that are out of range, or contradict each other.
    pub(super) fn vet(&self) -> Result<(), String> {
        let Self { flows, nodes, horizon, duration, .. } = self;
        for (flag, count, range) in [("flows", flows, FLOWS), ("nodes", nodes, NODES)] {
            if !range.contains(&i64::from(*count)) {
                return Err(format!("--{flag} must be from {} to {}", range.start(), range.end()));
            }
        }
        if self.links_per_node() == 0 {
            return Err("--links-per-node must be at least 1".to_owned());
        }
        if *horizon > Decimal::MAX {
            return Err(format!("--horizon can be at most {}", Decimal::MAX));
        }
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
