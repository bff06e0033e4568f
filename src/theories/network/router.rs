//! Exact routing of flows that are active together.
//!
//! Every flow holds a path, and links may be overloaded. The search picks a flow on an overloaded
//! link and branches: the flow either avoids that link, or is committed to it, which sets its share
//! of the bandwidth aside. Only flows in a dispute ever move, and no paths are listed, so it works
//! as well on a mesh with millions of them. Failures backjump, and name the flows they rest on.

use std::collections::BTreeSet;

use petgraph::graph::EdgeIndex;

use super::paths::{Routable, Stopped};
use super::topology::{Path, Topology};
use crate::model::Decimal;

/// What a failure rests on: depths of the decision stack, and flows.
#[derive(Default)]
struct Blame {
    depths: BTreeSet<usize>,
    flows: BTreeSet<usize>,
}

struct Decision {
    flow: usize,
    link: EdgeIndex,
    /// `None` while the flow avoids the link; once it is committed, why avoiding failed.
    committed: Option<Blame>,
}

/// The paths of a changing set of flows. Between calls, no link is overloaded.
pub(super) struct Router<'a> {
    topology: &'a Topology,
    flows: &'a [Routable],
    stop: &'a dyn Fn() -> bool,
    /// The active flows and their paths.
    routed: Vec<(usize, Path)>,
    spare: Vec<Decimal>,
    decisions: Vec<Decision>,
}

impl<'a> Router<'a> {
    pub fn new(topology: &'a Topology, flows: &'a [Routable], stop: &'a dyn Fn() -> bool) -> Self {
        let spare = topology.graph.edge_weights().map(|link| link.bandwidth).collect();
        Self { topology, flows, stop, routed: Vec::new(), spare, decisions: Vec::new() }
    }

    pub fn routed(&self) -> &[(usize, Path)] {
        &self.routed
    }

    fn throughput(&self, flow: usize) -> Decimal {
        self.flows[flow].request.throughput
    }

    fn place(&mut self, flow: usize, path: Path) {
        let throughput = self.throughput(flow);
        path.iter().for_each(|link| self.spare[link.index()] -= throughput);
        self.routed.push((flow, path));
    }

    pub fn remove(&mut self, flow: usize) -> Option<Path> {
        let (_, path) = self.routed.remove(self.routed.iter().position(|(other, _)| *other == flow)?);
        let throughput = self.throughput(flow);
        path.iter().for_each(|link| self.spare[link.index()] += throughput);
        Some(path)
    }

    /// Adds a flow on `preferred` or another path that has room, moving no other flow.
    pub fn add_if_room(&mut self, flow: usize, preferred: Option<&Path>) -> Result<Option<Path>, Stopped> {
        let has_room = |link: EdgeIndex| self.spare[link.index()] >= self.throughput(flow);
        let path = match preferred.filter(|path| path.iter().all(|&link| has_room(link))) {
            Some(path) => Some(path.clone()),
            None => self.flows[flow].find_path(self.topology, has_room, self.stop)?,
        };
        Ok(path.inspect(|path| self.place(flow, path.clone())))
    }

    /// Adds a flow, moving others as needed. If they cannot all fit, nothing changes and the result
    /// is a set of flows that cannot be routed together.
    pub fn add_by_rerouting(&mut self, flow: usize) -> Result<Result<(), Vec<usize>>, Stopped> {
        let Some(path) = self.flows[flow].find_path(self.topology, |_| true, self.stop)? else {
            return Ok(Err(vec![flow]));
        };
        let before = (self.routed.clone(), self.spare.clone());
        self.place(flow, path);
        let outcome = self.settle();
        self.decisions.clear();
        if !matches!(outcome, Ok(Ok(()))) {
            (self.routed, self.spare) = before;
        }
        outcome
    }

    fn settle(&mut self) -> Result<Result<(), Vec<usize>>, Stopped> {
        while let Some((flow, link)) = self.next_dispute() {
            if (self.stop)() {
                return Err(Stopped);
            }
            self.decisions.push(Decision { flow, link, committed: None });
            let mut failure = self.reroute(flow)?;
            while let Some(mut blame) = failure {
                let Some(depth) = blame.depths.pop_last() else {
                    return Ok(Err(blame.flows.into_iter().collect()));
                };
                self.decisions.truncate(depth + 1);
                let decision = &mut self.decisions[depth];
                blame.flows.insert(decision.flow);
                failure = if let Some(first) = decision.committed.take() {
                    blame.depths.extend(first.depths);
                    blame.flows.extend(first.flows);
                    Some(blame)
                } else {
                    decision.committed = Some(blame);
                    let link = decision.link;
                    self.evict(link)?
                };
            }
        }
        Ok(Ok(()))
    }

    /// An overloaded link and a flow on it that is not committed; one exists since commitments fit.
    /// Flows with few paths come first, because their branches fail soonest.
    fn next_dispute(&self) -> Option<(usize, EdgeIndex)> {
        let disputes = self.routed.iter().flat_map(|(flow, path)| {
            let overloaded = path.iter().filter(|link| self.spare[link.index()] < Decimal::ZERO);
            overloaded.map(|&link| (*flow, link))
        });
        disputes.filter(|&(flow, link)| !self.is_committed(flow, link)).min_by_key(|&(flow, _)| {
            let paths = self.flows[flow].listed(self.topology).map_or(usize::MAX, <[Path]>::len);
            (paths, std::cmp::Reverse(self.throughput(flow)))
        })
    }

    fn is_committed(&self, flow: usize, link: EdgeIndex) -> bool {
        self.decisions.iter().any(|d| d.flow == flow && d.link == link && d.committed.is_some())
    }

    /// Whether the decisions leave the link open to the flow.
    fn is_open(&self, flow: usize, link: EdgeIndex) -> bool {
        let mut room = self.topology.graph[link].bandwidth;
        for decision in self.decisions.iter().filter(|decision| decision.link == link) {
            if decision.flow == flow {
                return decision.committed.is_some();
            } else if decision.committed.is_some() {
                room -= self.throughput(decision.flow);
            }
        }
        room >= self.throughput(flow)
    }

    /// Moves the flows that a new commitment leaves no room for.
    fn evict(&mut self, link: EdgeIndex) -> Result<Option<Blame>, Stopped> {
        let users =
            self.routed.iter().filter(|(flow, path)| path.contains(&link) && !self.is_open(*flow, link));
        for flow in users.map(|(flow, _)| *flow).collect::<Vec<usize>>() {
            if let Some(blame) = self.reroute(flow)? {
                return Ok(Some(blame));
            }
        }
        Ok(None)
    }

    /// Moves a flow to open links, with room if possible. If there is no such path it stays, and the
    /// caller undoes at least the newest decision, which makes its old path legal again.
    fn reroute(&mut self, flow: usize) -> Result<Option<Blame>, Stopped> {
        let Some(old) = self.remove(flow) else { return Ok(None) };
        let routable = &self.flows[flow];
        let mut closed = Vec::new();
        let has_room = |link: EdgeIndex| self.spare[link.index()] >= self.throughput(flow);
        let mut path = routable.find_path(
            self.topology,
            |link| has_room(link) && self.is_open(flow, link),
            self.stop,
        )?;
        if path.is_none() {
            let open = |link| {
                let open = self.is_open(flow, link);
                closed.extend((!open).then_some(link));
                open
            };
            path = routable.find_path(self.topology, open, self.stop)?;
        }
        let failed = path.is_none();
        self.place(flow, path.unwrap_or(old));
        Ok(failed.then(|| Blame { depths: self.closers(flow, &closed), flows: [flow].into() }))
    }

    /// The decisions that close these links to the flow.
    fn closers(&self, flow: usize, closed: &[EdgeIndex]) -> BTreeSet<usize> {
        let mut depths = BTreeSet::new();
        for &link in closed {
            let here =
                || self.decisions.iter().enumerate().filter(move |(_, decision)| decision.link == link);
            match here().find(|(_, decision)| decision.flow == flow) {
                Some((depth, _)) => _ = depths.insert(depth),
                None => depths.extend(here().filter(|(_, d)| d.committed.is_some()).map(|(depth, _)| depth)),
            }
        }
        depths
    }
}

#[cfg(test)]
mod tests {
    use super::super::paths::list_paths;
    use super::super::topology::Request;
    use super::*;
    use crate::model::{ConstraintId, EventId, Span};
    use crate::theories::Link;

    fn fits_by_enumeration(topology: &Topology, requests: &[Request], spare: &[Decimal]) -> bool {
        let Some((request, rest)) = requests.split_first() else { return true };
        list_paths(topology, request, 1000, 100_000).unwrap().iter().any(|path| {
            let mut spare = spare.to_vec();
            path.iter().for_each(|link| spare[link.index()] -= request.throughput);
            spare.iter().all(|left| *left >= Decimal::ZERO) && fits_by_enumeration(topology, rest, &spare)
        })
    }

    #[test]
    fn agrees_with_enumeration_and_blames_only_unroutable_sets() {
        let mut random = fastrand::Rng::with_seed(3);
        let (mut moved, mut refused) = (0, 0);
        for round in 0..1500 {
            let mut topology = Topology::default();
            for _ in 0..18 {
                let link =
                    Link::new(&random.u8(..5).to_string(), &random.u8(..5).to_string(), random.i32(3..9));
                _ = topology.add_link(&link.delay(random.i32(0..3)).loss(random.i32(0..3)).into());
            }
            let bandwidths: Vec<Decimal> = topology.graph.edge_weights().map(|link| link.bandwidth).collect();
            let nodes = topology.graph.node_count() as u32;
            let request = |_| Request {
                constraint: ConstraintId::new(0),
                span: Span { start: EventId::new(0), end: EventId::new(1) },
                source: random.u32(..nodes).into(),
                target: random.u32(..nodes).into(),
                throughput: random.i32(2..5).into(),
                delay: random.bool().then(|| random.i32(2..6).into()),
                loss: random.bool().then(|| random.i32(2..6).into()),
            };
            let wrap = if round % 2 == 0 { Routable::new } else { Routable::unlisted };
            let flows: Vec<Routable> = (0..9).map(request).map(wrap).collect();
            let fits = |set: &[usize]| {
                let requests: Vec<Request> = set.iter().map(|&flow| flows[flow].request).collect();
                fits_by_enumeration(&topology, &requests, &bandwidths)
            };
            let mut router = Router::new(&topology, &flows, &|| false);
            for flow in 0..flows.len() {
                if router.add_if_room(flow, None).ok().unwrap().is_none() {
                    match router.add_by_rerouting(flow).ok().unwrap() {
                        Ok(()) => moved += 1,
                        Err(culprits) => {
                            refused += 1;
                            assert!(!fits(&culprits));
                            assert!(
                                culprits.iter().all(|&c| c == flow || router.routed.iter().any(|r| r.0 == c))
                            );
                        }
                    }
                }
                let mut spare = bandwidths.clone();
                for (flow, path) in router.routed() {
                    assert!(
                        list_paths(&topology, &flows[*flow].request, 1000, 100_000).unwrap().contains(path)
                    );
                    path.iter().for_each(|link| spare[link.index()] -= flows[*flow].request.throughput);
                }
                assert!(spare.iter().all(|left| *left >= Decimal::ZERO));
            }
        }
        assert!(moved > 100 && refused > 100, "{moved} {refused}");
    }
}
