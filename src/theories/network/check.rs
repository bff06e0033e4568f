//! Routes the kept flows along a total order.
//!
//! A sweep routes each stage by itself. Where that changes a fixed route, the stage is noted; the noted
//! stages are then routed together, and the next sweep starts each fixed route on the path that this gave
//! it. A stage is noted once at most, so this ends, with routes or with stages that clash.

use std::collections::BTreeMap;

use super::changes::Change;
use super::clashes::Clash;
use super::paths::Stopped;
use super::router::Rider;
use super::scenes::Scene;
use super::sweep::{Legs, Pins, Sweep};
use super::{Network, Route};
use crate::model::{Precedence, Span, Witness};
use crate::theory::{BoundingConstraint, Candidate};

/// A badly overloaded order reports only its first conflicts, of about this many precedences together.
const PRECEDENCE_BUDGET: usize = 20_000;

pub(super) type Refusals = Vec<(BoundingConstraint, Clash)>;

impl Network {
    /// Two moments that are the wrong way round. Windows mean nothing in such an order, and no times fit it.
    pub(super) fn swapped_moments(&self, candidate: &Candidate<'_>) -> Option<BoundingConstraint> {
        if self.topology.timed_links().is_empty() && self.closures.is_empty() {
            return None;
        }
        let moments = candidate.problem().moments().map(|(moment, _)| moment);
        let mut swaps =
            moments.clone().skip(1).zip(moments).map(|(late, early)| Precedence::new(late, early));
        let swap = swaps.find(|&swap| candidate.order().implies(swap))?;
        Some(BoundingConstraint::conflict([swap], []))
    }

    pub(super) fn route_stages(
        &self,
        candidate: &Candidate<'_>,
    ) -> Result<Result<Witness, Refusals>, Stopped> {
        let (changes, stop) = (self.changes(candidate), || candidate.should_stop());
        let (mut pins, mut noted) = (Pins::default(), BTreeMap::new());
        loop {
            let mut sweep = Sweep::new(self, &pins, &stop);
            let mut refusals = Vec::new();
            let outcome = self.run(&mut sweep, &changes, candidate, &mut refusals);
            if !refusals.is_empty() {
                return Ok(Err(refusals));
            }
            outcome?;
            let Sweep { legs, strays, .. } = sweep;
            if strays.is_empty() {
                return Ok(Ok(self.witness(&legs, candidate)));
            }
            noted.extend(strays);
            pins = match self.pin(&noted, &legs, &stop)? {
                Ok(pins) => pins,
                Err(scenes) => return Ok(Err(vec![self.refusal(scenes, candidate)])),
            };
        }
    }

    fn run(
        &self,
        sweep: &mut Sweep<'_>,
        changes: &[(Option<u32>, Change)],
        candidate: &Candidate<'_>,
        refusals: &mut Refusals,
    ) -> Result<(), Stopped> {
        let mut spent = 0;
        for (count, changes) in changes.chunk_by(|a, b| a.0 == b.0).enumerate() {
            if count % 64 == 63 && candidate.should_stop() {
                return Err(Stopped);
            }
            let stage = changes[0].0.unwrap_or(0) as usize;
            for (count, flow) in
                sweep.enter(stage, changes.iter().map(|(_, change)| *change)).into_iter().enumerate()
            {
                if count % 64 == 63 && candidate.should_stop() {
                    return Err(Stopped);
                }
                let Some(scene) = sweep.add(stage, flow)? else { continue };
                let (bound, clash) = self.refusal(vec![scene], candidate);
                spent += bound.precedences().len();
                refusals.push((bound, clash));
                if spent > PRECEDENCE_BUDGET {
                    return Ok(());
                }
            }
            if refusals.is_empty() {
                sweep.leave(stage);
            }
        }
        Ok(())
    }

    fn refusal(&self, scenes: Vec<Scene>, candidate: &Candidate<'_>) -> (BoundingConstraint, Clash) {
        let clash = self.clash(scenes, candidate);
        (self.bound(&clash, candidate), clash)
    }

    /// Routes the noted stages together, as near as it can to the last sweep. The inner `Err` has scenes
    /// that cannot be routed.
    fn pin(
        &self,
        noted: &BTreeMap<usize, Scene>,
        legs: &Legs,
        stop: &dyn Fn() -> bool,
    ) -> Result<Result<Pins, Vec<Scene>>, Stopped> {
        let (stages, mut scenes): (Vec<usize>, Vec<Scene>) =
            noted.iter().map(|(stage, scene)| (*stage, scene.clone())).unzip();
        let last_path = |rider: Rider| {
            let stage = stages[rider.stages().end - 1];
            legs[rider.flow].iter().rfind(|(since, _)| *since <= stage).map(|(_, path)| path)
        };
        let router = match self.route_scenes(&scenes, last_path, stop)? {
            Ok(router) => router,
            Err(culprits) => {
                scenes.iter_mut().for_each(|scene| scene.flows.clear());
                for rider in culprits {
                    scenes[rider.stages()].iter_mut().for_each(|scene| scene.flows.push(rider.flow));
                }
                return Ok(Err(scenes));
            }
        };
        let mut pins = Pins::default();
        for (rider, path) in router.routed() {
            if self.flows[rider.flow].request.fixed {
                pins.paths.insert(rider.flow, path.clone());
            }
            for &stage in &stages[rider.stages()] {
                pins.stages.entry(stage).or_default().push((*rider, path.clone()));
            }
        }
        Ok(Ok(pins))
    }

    fn witness(&self, legs: &Legs, candidate: &Candidate<'_>) -> Witness {
        let (events, mut records) = (candidate.order().events(), Vec::new());
        for (flow, legs) in legs.iter().enumerate() {
            let request = &self.flows[flow].request;
            for (index, (stage, path)) in legs.iter().enumerate() {
                let end = legs.get(index + 1).map_or(request.span.end, |(next, _)| events[*next]);
                let route = Route {
                    flow: request.constraint,
                    part: self.part_number(flow),
                    span: Span { start: events[*stage], end },
                    path: self.topology.node_names(request.source, path),
                };
                records.push(route.into_record());
            }
        }
        Witness::new(Route::KEY, records)
    }
}
