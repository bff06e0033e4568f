//! Exact routing of flows that are active together, in one stage or in several that fixed routes tie.

mod disputes;
#[cfg(test)]
mod tests;

use std::ops::Range;

use petgraph::Direction;
use petgraph::graph::EdgeIndex;

use self::disputes::Decision;
use super::paths::{Routable, Stages, Stopped};
use super::topology::{LinkFigures, Path, Request, Topology};
use crate::model::Decimal;
use crate::theories::overload;

/// A flow that takes one path in some consecutive stages of a router.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rider {
    pub flow: usize,
    first: u32,
    end: u32,
}

impl Rider {
    pub fn new(flow: usize, stages: Range<usize>) -> Self {
        Self { flow, first: stages.start as u32, end: stages.end as u32 }
    }

    /// In a router of one stage.
    pub fn of(flow: usize) -> Self {
        Self::new(flow, 0..1)
    }

    pub fn stages(self) -> Range<usize> {
        self.first as usize..self.end as usize
    }
}

pub(super) enum Added {
    /// On this path, and no other rider moved.
    Beside(Path),
    /// Others had to move.
    Rerouted,
    /// Nothing changed. These riders cannot be routed together.
    Refused(Vec<Rider>),
}

/// The paths of a changing set of riders. Between calls to `add`, no link is overloaded.
pub(super) struct Router<'a> {
    topology: &'a Topology,
    flows: &'a [Routable],
    stop: &'a dyn Fn() -> bool,
    routed: Vec<(Rider, Path)>,
    /// These two go by stage and then by link.
    figures: Vec<LinkFigures>,
    spare: Vec<Decimal>,
    decisions: Vec<Decision>,
}

impl<'a> Router<'a> {
    /// Every link starts at its best.
    pub fn new(
        topology: &'a Topology,
        flows: &'a [Routable],
        stages: usize,
        stop: &'a dyn Fn() -> bool,
    ) -> Self {
        let mut figures = Vec::with_capacity(stages * topology.graph.edge_count());
        (0..stages).for_each(|_| figures.extend(topology.graph.edge_weights()));
        let spare = figures.iter().map(|link: &LinkFigures| link.bandwidth).collect();
        Self { topology, flows, stop, routed: Vec::new(), figures, spare, decisions: Vec::new() }
    }

    pub fn routed(&self) -> &[(Rider, Path)] {
        &self.routed
    }

    fn request(&self, rider: Rider) -> &'a Request {
        &self.flows[rider.flow].request
    }

    fn slot(&self, stage: usize, link: EdgeIndex) -> usize {
        stage * self.topology.graph.edge_count() + link.index()
    }

    fn stages(&self, rider: Rider) -> Stages<impl Fn(usize, EdgeIndex) -> LinkFigures> {
        Stages { numbers: rider.stages(), figures: |stage, link| self.figures[self.slot(stage, link)] }
    }

    /// Changes a link. After that, [`shed`](Self::shed) mends the riders that are there.
    pub fn set_figures(&mut self, stage: usize, link: EdgeIndex, figures: LinkFigures) {
        let slot = self.slot(stage, link);
        self.spare[slot] += figures.bandwidth - self.figures[slot].bandwidth;
        self.figures[slot] = figures;
    }

    fn load(&mut self, rider: Rider, path: &[EdgeIndex], amount: Decimal) {
        for stage in rider.stages() {
            for &link in path {
                let slot = self.slot(stage, link);
                self.spare[slot] -= amount;
            }
        }
    }

    /// Puts a rider on a path, whether it fits or not.
    pub fn place(&mut self, rider: Rider, path: Path) {
        self.load(rider, &path, self.request(rider).throughput);
        self.routed.push((rider, path));
    }

    pub fn remove(&mut self, rider: Rider) -> Option<Path> {
        let (_, path) = self.routed.remove(self.routed.iter().position(|(other, _)| *other == rider)?);
        self.load(rider, &path, -self.request(rider).throughput);
        Some(path)
    }

    fn has_spare(&self, rider: Rider, link: EdgeIndex, amount: Decimal) -> bool {
        rider.stages().all(|stage| self.spare[self.slot(stage, link)] >= amount)
    }

    /// Whether a path has this much to spare, and keeps to the rider's limits.
    fn suits(&self, rider: Rider, path: &[EdgeIndex], amount: Decimal) -> bool {
        path.iter().all(|&link| {
            self.has_spare(rider, link, amount) && self.topology.admits(self.request(rider), link)
        }) && self.stages(rider).allow(self.topology, self.request(rider), path)
    }

    /// Takes riders out until the others fit their paths. Those on fixed routes stay if they can.
    pub fn shed(&mut self) -> Vec<Rider> {
        let is_sound =
            |router: &Self, (rider, path): &(Rider, Path)| router.suits(*rider, path, Decimal::ZERO);
        let mut shaky: Vec<(Rider, Path)> =
            self.routed.iter().rev().filter(|routed| !is_sound(self, routed)).cloned().collect();
        shaky.sort_by_cached_key(|&(rider, ref path)| {
            let fits_alone = path.iter().all(|&link| self.is_open(rider, link))
                && self.stages(rider).allow(self.topology, self.request(rider), path);
            (fits_alone, self.request(rider).fixed)
        });
        shaky.retain(|routed| !is_sound(self, routed) && self.remove(routed.0).is_some());
        shaky.into_iter().rev().map(|(rider, _)| rider).collect()
    }

    /// Adds a rider: on `preferred` or another path that has room, or else by moving others.
    pub fn add(&mut self, rider: Rider, preferred: Option<&Path>) -> Result<Added, Stopped> {
        let throughput = self.request(rider).throughput;
        let path = match preferred.filter(|path| self.suits(rider, path, throughput)) {
            Some(path) => Some(path.clone()),
            None => self.find_path(rider, |link| self.has_spare(rider, link, throughput))?,
        };
        if let Some(path) = path {
            self.place(rider, path.clone());
            return Ok(Added::Beside(path));
        }
        let Some(path) = self.find_path(rider, |link| self.is_open(rider, link))? else {
            return Ok(Added::Refused(vec![rider]));
        };
        if let Some(culprits) = self.crowded_node(rider) {
            return Ok(Added::Refused(culprits));
        }
        let before = (self.routed.clone(), self.spare.clone());
        self.place(rider, path);
        let outcome = self.settle();
        self.decisions.clear();
        match outcome {
            Ok(Added::Rerouted) => self.move_back(before.0),
            _ => (self.routed, self.spare) = before,
        }
        outcome
    }

    fn find_path(
        &self,
        rider: Rider,
        usable: impl FnMut(EdgeIndex) -> bool,
    ) -> Result<Option<Path>, Stopped> {
        self.flows[rider.flow].find_path(self.topology, &self.stages(rider), usable, self.stop)
    }

    /// Returns riders to their earlier paths, as far as those have room.
    pub fn move_back(&mut self, mut earlier: Vec<(Rider, Path)>) {
        earlier.sort_unstable_by_key(|(rider, _)| *rider);
        for index in 0..self.routed.len() {
            let (rider, path) = &self.routed[index];
            let place = earlier.binary_search_by_key(rider, |(rider, _)| *rider).ok();
            let Some(old) = place.map(|place| &earlier[place].1).filter(|old| *old != path) else { continue };
            let (rider, path, throughput) = (*rider, path.clone(), self.request(*rider).throughput);
            self.load(rider, &path, -throughput);
            let path = if self.suits(rider, old, throughput) { old.clone() } else { path };
            self.load(rider, &path, throughput);
            self.routed[index].1 = path;
        }
    }

    /// Riders that need more than the new one's source can send or its target can receive. The search
    /// cannot count, so it would try every way to share those links out.
    fn crowded_node(&self, new: Rider) -> Option<Vec<Rider>> {
        let ends = [Direction::Outgoing, Direction::Incoming];
        new.stages().flat_map(|stage| ends.map(|end| (stage, end))).find_map(|(stage, direction)| {
            let node = self.request(new).end(direction)?;
            let is_here = |rider: &Rider| {
                rider.stages().contains(&stage) && self.request(*rider).end(direction) == Some(node)
            };
            let here = self.routed.iter().map(|(rider, _)| *rider).chain([new]).filter(is_here).collect();
            let figures = &self.figures[self.slot(stage, EdgeIndex::new(0))..];
            let capacity = self.topology.node_capacity(node, direction, figures);
            overload(here, |rider| self.request(rider).throughput, capacity)
        })
    }
}
