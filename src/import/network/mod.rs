//! Networks, as `link` declarations to include beside one's own flows.

mod contacts;
mod gml;
pub(super) mod hdtn;
pub(super) mod ion;
mod ion_hosts;
mod ion_number;
mod ion_time;
mod ranges;
pub(super) mod repetita;
mod topology;
pub(super) mod zoo;

use std::collections::BTreeMap;
use std::fmt;

use jiff::Timestamp;

use crate::model::Decimal;

/// A link, or one window of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Link {
    kbps: Decimal,
    delay: Decimal,
    /// Seconds from and to.
    window: Option<(Decimal, Decimal)>,
    /// A comment that marks a figure which is not the file's, for those who edit the script.
    remark: Option<&'static str>,
}

pub(super) struct Network {
    /// A comment.
    preamble: String,
    /// The date of time 0. With one, windows are written as dates, which mean the same under any origin.
    origin: Option<Timestamp>,
    /// Whether the script goes into one that has an `origin` of its own.
    pub is_under_origin: bool,
    /// By the names of source and target.
    links: BTreeMap<(String, String), Vec<Link>>,
    /// Links that are not built yet, each with whether it runs both ways. They are written as comments.
    planned: Vec<([String; 2], bool, Link)>,
}

impl Network {
    fn new(preamble: String, links: BTreeMap<(String, String), Vec<Link>>) -> Self {
        Self { preamble, origin: None, is_under_origin: false, links, planned: Vec::new() }
    }

    fn write_link(
        &self,
        out: &mut fmt::Formatter<'_>,
        ends: [&str; 2],
        is_two_way: bool,
        link: &Link,
    ) -> fmt::Result {
        let [source, target] = ends.map(|name| name.replace('"', "\"\""));
        let arrow = if is_two_way { "<->" } else { "->" };
        write!(out, "link \"{source}\" {arrow} \"{target}\" bandwidth={}", Bandwidth(link.kbps))?;
        if link.delay > Decimal::ZERO {
            write!(out, " delay={}s", link.delay)?;
        }
        if let Some((from, to)) = link.window {
            write!(out, " from={} to={}", self.time(from), self.time(to))?;
        }
        link.remark.iter().try_for_each(|remark| write!(out, "  # {remark}"))?;
        writeln!(out)
    }

    fn time(&self, seconds: Decimal) -> String {
        let date = self.origin.and_then(|origin| date_after(origin, seconds));
        date.map_or_else(|| format!("{seconds}s"), |date| date.to_string())
    }
}

/// `None` past the calendar's end.
fn date_after(origin: Timestamp, seconds: Decimal) -> Option<Timestamp> {
    let whole = i64::try_from(seconds.in_units(Decimal::ONE)).ok()?;
    Timestamp::from_second(origin.as_second() + whole).ok()
}

/// A rate in the largest unit in which it is whole.
struct Bandwidth(Decimal);

impl fmt::Display for Bandwidth {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let units = [(Decimal::from(1_000_000), "Gbps"), (Decimal::from(1000), "Mbps")];
        match units
            .into_iter()
            .find(|&(unit, _)| self.0 >= unit && self.0.billionths() % unit.billionths() == 0)
        {
            Some((unit, symbol)) => write!(out, "{}{symbol}", self.0.in_units(unit)),
            None => write!(out, "{}kbps", self.0),
        }
    }
}

impl fmt::Display for Network {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "{}\n", self.preamble)?;
        if let Some(origin) = self.origin.filter(|_| !self.is_under_origin) {
            writeln!(out, "origin {origin}")?;
        }
        for ((source, target), links) in &self.links {
            let is_mirrored = self.links.get(&(target.clone(), source.clone())) == Some(links);
            if is_mirrored && source > target {
                continue;
            }
            links.iter().try_for_each(|link| self.write_link(out, [source, target], is_mirrored, link))?;
        }
        for ([source, target], is_two_way, link) in &self.planned {
            write!(out, "# Not built yet: ")?;
            self.write_link(out, [source, target], *is_two_way, link)?;
        }
        Ok(())
    }
}
