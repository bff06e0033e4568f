//! Routes the kept flows along a total order, one event after another.

use petgraph::Direction;

use super::paths::{Routable, Stopped};
use super::router::Router;
use super::topology::{Path, Topology};
use super::{Network, Route};
use crate::model::{Decimal, Span, Witness};
use crate::theories::overload;
use crate::theory::{BoundingConstraint, Candidate, Verdict, overlap, shrink};

/// A conflict of k flows has k² precedences, so a badly overloaded order reports only its first ones.
const PRECEDENCE_BUDGET: usize = 20_000;
/// Larger sets are not worth the routing problems that it takes to shrink them.
const LARGEST_SHRUNK: usize = 12;

/// The paths that each flow takes, with the stage from which it takes them.
type Legs = Vec<Vec<(usize, Path)>>;

impl Network {
    pub(super) fn route_stages(&mut self, candidate: &Candidate<'_>) -> Result<Verdict, Stopped> {
        let stop = || candidate.should_stop();
        let mut router = Router::new(&self.topology, &self.flows, &stop);
        let mut legs: Legs = vec![Vec::new(); self.flows.len()];
        let (mut bounds, mut spent) = (Vec::new(), 0);
        for (stage, starts, flow) in self.changes(candidate) {
            if !starts {
                router.remove(flow);
                continue;
            }
            if let Some(path) = router.add_if_room(flow, self.preferred[flow].as_ref())? {
                legs[flow].push((stage, path));
                continue;
            }
            let outcome = match crowded_node(&self.topology, &self.flows, &router, flow) {
                Some(culprits) => Err(culprits),
                None => match router.add_by_rerouting(flow) {
                    Err(Stopped) if !bounds.is_empty() => break,
                    outcome => outcome?,
                },
            };
            let Err(culprits) = outcome else {
                record_moves(&mut legs, &router, stage);
                continue;
            };
            let requests: Vec<_> =
                self.shrunk(culprits, &stop).into_iter().map(|f| self.flows[f].request).collect();
            let precedences = overlap(requests.iter().map(|request| request.span));
            spent += precedences.len();
            bounds.push(BoundingConstraint::conflict(
                precedences,
                requests.iter().map(|request| request.constraint),
            ));
            if spent > PRECEDENCE_BUDGET {
                break;
            }
        }
        if !bounds.is_empty() {
            return Ok(Verdict::Inconsistent(bounds));
        }
        Ok(Verdict::Consistent(self.witness(&legs, candidate)))
    }

    /// (position, whether it starts, flow) for the kept flows; at one event, ends come first.
    fn changes(&self, candidate: &Candidate<'_>) -> Vec<(usize, bool, usize)> {
        let mut changes = Vec::new();
        for (flow, Routable { request, .. }) in self.flows.iter().enumerate() {
            let stages = candidate.order().stages(request.span);
            if candidate.keeps(request.constraint) && !stages.is_empty() {
                changes.extend([(stages.start, true, flow), (stages.end, false, flow)]);
            }
        }
        changes.sort_unstable();
        changes
    }

    fn shrunk(&self, culprits: Vec<usize>, stop: &dyn Fn() -> bool) -> Vec<usize> {
        if !(3..=LARGEST_SHRUNK).contains(&culprits.len()) {
            return culprits;
        }
        shrink(culprits, |flows| {
            let mut router = Router::new(&self.topology, &self.flows, stop);
            flows.iter().any(|&flow| {
                matches!(router.add_if_room(flow, None), Ok(None))
                    && matches!(router.add_by_rerouting(flow), Ok(Err(_)))
            })
        })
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

fn record_moves(legs: &mut Legs, router: &Router<'_>, stage: usize) {
    for (flow, path) in router.routed() {
        let legs = &mut legs[*flow];
        legs.pop_if(|(since, _)| *since == stage);
        if legs.last().is_none_or(|(_, current)| current != path) {
            legs.push((stage, path.clone()));
        }
    }
}

/// Flows that need more than the new flow's source can send or its target can receive. The router
/// cannot count, so it would try every way to share those links out.
fn crowded_node(
    topology: &Topology,
    flows: &[Routable],
    router: &Router<'_>,
    new: usize,
) -> Option<Vec<usize>> {
    [Direction::Outgoing, Direction::Incoming].into_iter().find_map(|direction| {
        let node = flows[new].request.end(direction)?;
        let active = router.routed().iter().map(|(flow, _)| *flow).chain([new]);
        let here: Vec<usize> =
            active.filter(|&flow| flows[flow].request.end(direction) == Some(node)).collect();
        let capacity: Decimal = topology.node_capacity(node, direction);
        overload(here, |flow| flows[flow].request.throughput, capacity)
    })
}
