//! One pass along a total order, in which a flow keeps its path until it must change.

use std::collections::BTreeMap;

use petgraph::graph::EdgeIndex;
use rustc_hash::FxHashMap;

use super::Network;
use super::changes::Change;
use super::paths::Stopped;
use super::router::{Added, Rider, Router};
use super::scenes::Scene;
use super::topology::{LinkFigures, Path};
use super::windows::Stretch;
use crate::model::Decimal;

/// By flow: the paths that it takes, each with the stage from which it does.
pub(super) type Legs = Vec<Vec<(usize, Path)>>;

/// What routing some stages together has settled.
#[derive(Default)]
pub(super) struct Pins {
    /// The paths of flows on fixed routes.
    pub paths: FxHashMap<usize, Path>,
    /// For each of those stages, paths for all its flows that agree with these.
    pub stages: BTreeMap<usize, Vec<(Rider, Path)>>,
}

pub(super) struct Sweep<'a> {
    network: &'a Network,
    pins: &'a Pins,
    router: Router<'a>,
    /// The time of the last moment that changed anything.
    now: Decimal,
    closures: Vec<usize>,
    /// By link: how many of those close it.
    closed: FxHashMap<EdgeIndex, usize>,
    /// The flows that are past the first leg of their booking, and the leg that they are on.
    booked_legs: FxHashMap<usize, usize>,
    /// Whether a fixed route has changed in this stage.
    has_strayed: bool,
    pub legs: Legs,
    /// The stages that could be routed only by changing a fixed route.
    pub strays: Vec<(usize, Scene)>,
}

impl<'a> Sweep<'a> {
    pub fn new(network: &'a Network, pins: &'a Pins, stop: &'a dyn Fn() -> bool) -> Self {
        let router = Router::new(&network.topology, &network.flows, 1, stop);
        let legs = vec![Vec::new(); network.flows.len()];
        let (now, (closures, closed, booked_legs, strays)) = (Stretch::ALWAYS.from, Default::default());
        Self { network, pins, router, now, closures, closed, booked_legs, has_strayed: false, legs, strays }
    }

    /// Makes the changes that open a stage. Returns the flows that need a path in it.
    pub fn enter(&mut self, stage: usize, changes: impl Iterator<Item = Change>) -> Vec<usize> {
        let (network, mut waiting, mut is_shaken) = (self.network, Vec::new(), false);
        for change in changes {
            match change {
                Change::Moment(time) => self.now = time,
                Change::End(flow) => _ = self.router.remove(Rider::of(flow)),
                Change::Reopen(closure) => {
                    self.closures.retain(|&other| other != closure);
                    for link in network.closures[closure].links(&network.topology) {
                        *self.closed.entry(link).or_default() -= 1;
                        self.refresh(link);
                    }
                }
                Change::Close(closure) => {
                    self.closures.push(closure);
                    for link in network.closures[closure].links(&network.topology) {
                        *self.closed.entry(link).or_default() += 1;
                        is_shaken |= self.refresh(link);
                    }
                }
                Change::Window(link) => is_shaken |= self.refresh(link),
                Change::Handover(flow, leg) => {
                    self.booked_legs.insert(flow, leg);
                    waiting.extend(self.router.remove(Rider::of(flow)).map(|_| flow));
                }
                Change::Start(flow) if let Some(path) = self.pins.paths.get(&flow) => {
                    self.router.place(Rider::of(flow), path.clone());
                    self.legs[flow].push((stage, path.clone()));
                    is_shaken = true;
                }
                Change::Start(flow) => waiting.push(flow),
            }
        }
        if is_shaken {
            waiting.splice(..0, self.router.shed().into_iter().map(|rider| rider.flow));
        }
        waiting
    }

    /// Tells the router what a link is like now, and returns whether that may be worse for anyone.
    fn refresh(&mut self, link: EdgeIndex) -> bool {
        let is_closed = self.closed.get(&link).is_some_and(|count| *count > 0);
        let figures =
            if is_closed { LinkFigures::DOWN } else { self.network.topology.windows(link).at(self.now).1 };
        self.router.set_figures(0, link, figures);
        figures != self.network.topology.graph[link]
    }

    /// Finds a flow a path. Without one, it is left out from here on, and the result is why.
    pub fn add(&mut self, stage: usize, flow: usize) -> Result<Option<Scene>, Stopped> {
        let leg = self.booked_legs.get(&flow).copied().unwrap_or(0);
        match self.router.add(Rider::of(flow), self.network.bookings.path(flow, leg))? {
            Added::Beside(path) => self.record(stage, flow, path),
            Added::Rerouted => self.record_all(stage),
            Added::Refused(culprits) => return Ok(Some(self.scene(culprits.into_iter()))),
        }
        Ok(None)
    }

    /// Ends a stage in which every flow has a path.
    pub fn leave(&mut self, stage: usize) {
        if !self.has_strayed {
            return;
        }
        if let Some(settled) = self.pins.stages.get(&stage) {
            let riders: Vec<Rider> = self.router.routed().iter().map(|(rider, _)| *rider).collect();
            riders.iter().for_each(|&rider| _ = self.router.remove(rider));
            settled.iter().for_each(|(rider, path)| self.router.place(Rider::of(rider.flow), path.clone()));
            let earlier = |rider: Rider| {
                let (_, path) = self.legs[rider.flow].iter().rfind(|(since, _)| *since < stage)?;
                Some((rider, path.clone()))
            };
            self.router.move_back(riders.into_iter().filter_map(earlier).collect());
            self.record_all(stage);
        } else {
            self.strays.push((stage, self.scene(self.router.routed().iter().map(|(rider, _)| *rider))));
        }
        self.has_strayed = false;
    }

    fn scene(&self, riders: impl Iterator<Item = Rider>) -> Scene {
        self.network.scene(self.now, riders.map(|rider| rider.flow).collect(), &self.closures)
    }

    fn record_all(&mut self, stage: usize) {
        for index in 0..self.router.routed().len() {
            let (rider, path) = self.router.routed()[index].clone();
            self.record(stage, rider.flow, path);
        }
    }

    fn record(&mut self, stage: usize, flow: usize, path: Path) {
        let legs = &mut self.legs[flow];
        if legs.last().is_some_and(|(_, current)| *current == path) {
            return;
        }
        legs.pop_if(|(since, _)| *since == stage);
        if self.network.flows[flow].request.fixed {
            self.has_strayed |= !legs.is_empty() || self.pins.paths.contains_key(&flow);
        }
        if legs.last().is_none_or(|(_, current)| *current != path) {
            legs.push((stage, path));
        }
    }
}
