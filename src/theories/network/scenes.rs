//! A stage apart from its order: the flows that are active in it, and the links that are not at their best.

use petgraph::graph::EdgeIndex;
use rustc_hash::FxHashMap;

use super::Network;
use super::paths::Stopped;
use super::router::{Added, Rider, Router};
use super::topology::{LinkFigures, Path};
use crate::model::Decimal;

#[derive(Clone, Copy, Debug)]
pub(super) struct Shortfall {
    pub link: EdgeIndex,
    pub figures: LinkFigures,
    /// The closure that causes it; without one, the link's windows do.
    pub closure: Option<usize>,
}

#[derive(Clone, Debug)]
pub(super) struct Scene {
    /// The time that the links' windows are read at.
    pub time: Decimal,
    pub flows: Vec<usize>,
    pub shortfalls: Vec<Shortfall>,
}

impl Network {
    /// The scene of these flows at a time, while these closures are active. Each link falls short once.
    pub(super) fn scene(&self, time: Decimal, flows: Vec<usize>, closures: &[usize]) -> Scene {
        let topology = &self.topology;
        let timed = topology.timed_links().iter().map(|&link| Shortfall {
            link,
            figures: topology.windows(link).at(time).1,
            closure: None,
        });
        let closed = closures.iter().flat_map(|&closure| {
            let links = self.closures[closure].links(topology);
            links.map(move |link| Shortfall { link, figures: LinkFigures::DOWN, closure: Some(closure) })
        });
        let mut shortfalls: Vec<Shortfall> =
            timed.filter(|each| each.figures != topology.graph[each.link]).chain(closed).collect();
        shortfalls.sort_by_key(|each| (each.link, each.figures.bandwidth));
        shortfalls.dedup_by_key(|each| each.link);
        Scene { time, flows, shortfalls }
    }

    /// Routes the flows of scenes that follow each other; a fixed route lasts through those that it is in.
    /// The inner `Err` has riders that cannot be routed together.
    pub(super) fn route_scenes<'a>(
        &'a self,
        scenes: &[Scene],
        preferred: impl Fn(Rider) -> Option<&'a Path>,
        stop: &'a dyn Fn() -> bool,
    ) -> Result<Result<Router<'a>, Vec<Rider>>, Stopped> {
        let mut router = Router::new(&self.topology, &self.flows, scenes.len(), stop);
        for (stage, scene) in scenes.iter().enumerate() {
            scene.shortfalls.iter().for_each(|each| router.set_figures(stage, each.link, each.figures));
        }
        for (count, rider) in self.riders(scenes).into_iter().enumerate() {
            if count % 64 == 63 && stop() {
                return Err(Stopped);
            }
            if let Added::Refused(culprits) = router.add(rider, preferred(rider))? {
                return Ok(Err(culprits));
            }
        }
        Ok(Ok(router))
    }

    /// Those on fixed routes come first.
    fn riders(&self, scenes: &[Scene]) -> Vec<Rider> {
        let (mut fixed, mut free): (Vec<Rider>, Vec<Rider>) = Default::default();
        let mut places = FxHashMap::<usize, usize>::default();
        for (stage, scene) in scenes.iter().enumerate() {
            for &flow in &scene.flows {
                let alone = Rider::new(flow, stage..stage + 1);
                match places.get(&flow).map(|&place| &mut fixed[place]) {
                    Some(last) if last.stages().end == stage => {
                        *last = Rider::new(flow, last.stages().start..stage + 1);
                    }
                    _ if self.flows[flow].request.fixed => {
                        places.insert(flow, fixed.len());
                        fixed.push(alone);
                    }
                    _ => free.push(alone),
                }
            }
        }
        fixed.extend(free);
        fixed
    }
}
