//! The network state theory: in each stage, every kept flow takes one path within its limits.

mod check;
mod cuts;
pub(crate) mod paths;
mod reasons;
mod router;
mod statements;
pub(crate) mod topology;
mod verify;

use std::ops::Range;

pub use statements::{Flow, Link, Route};

use self::paths::Routable;
use self::topology::{Path, Request, Topology};
use super::list_names;
use super::timeline::Timeline;
use crate::model::{ConstraintId, Decimal, Plan, Precedence, Problem, Statement};
use crate::theory::{
    BoundingConstraint, Candidate, Demand, Facts, Remark, StatementError, StatementSpec, Theory, Verdict,
};

#[derive(Default)]
pub(crate) struct Network {
    topology: Topology,
    /// In the order of their constraints.
    flows: Vec<Routable>,
    /// By flow: the path that a check tries first, which is the one last reserved.
    preferred: Vec<Option<Path>>,
    /// By flow: when its preferred path is reserved.
    reserved: Vec<Option<Range<Decimal>>>,
    /// By link.
    timelines: Vec<Timeline>,
    /// Whether paths may have been listed, which a new link makes incomplete.
    has_searched: bool,
}

impl Network {
    /// The flow's place among those of its constraint, if that holds several.
    fn part_number(&self, flow: usize) -> Option<usize> {
        let constraint = self.flows[flow].request.constraint;
        let is_sibling = |other: &&Routable| other.request.constraint == constraint;
        let earlier = self.flows[..flow].iter().rev().take_while(is_sibling).count();
        (earlier > 0 || self.flows.get(flow + 1).filter(is_sibling).is_some()).then_some(earlier)
    }

    fn load_preferred(&mut self, flow: usize, during: &Range<Decimal>, amount: Decimal) {
        for link in self.preferred[flow].iter().flat_map(|path| path.iter()) {
            self.timelines[link.index()].add(during, amount);
        }
    }
}

impl Theory for Network {
    fn name(&self) -> &'static str {
        "network"
    }

    fn statements(&self) -> Vec<StatementSpec> {
        statements::specs()
    }

    fn read(
        &mut self,
        statement: &Statement,
        owner: Option<ConstraintId>,
        problem: &Problem,
    ) -> Result<(), StatementError> {
        if let Some(owner) = owner {
            self.flows.push(Routable::new(self.topology.read_flow(statement, owner, problem)?));
            self.preferred.push(None);
            self.reserved.push(None);
        } else {
            self.topology.add_link(statement)?;
            self.timelines.resize(self.topology.graph.edge_count(), Timeline::default());
            if std::mem::take(&mut self.has_searched) {
                self.flows.iter_mut().for_each(|flow| *flow = Routable::new(flow.request));
            }
        }
        Ok(())
    }

    fn check(&mut self, candidate: &Candidate<'_>) -> Verdict {
        self.has_searched = true;
        self.route_stages(candidate).unwrap_or(Verdict::Interrupted)
    }

    fn post(&mut self, facts: &mut Facts<'_>) {
        self.has_searched = true;
        let mut routable = Vec::new();
        for (index, flow) in self.flows.iter().enumerate() {
            if !facts.includes(flow.request.constraint) || facts.should_stop() {
                continue;
            }
            if flow.listed(&self.topology).is_some_and(<[Path]>::is_empty) {
                facts.capacity(Decimal::ZERO, [Demand::new(flow.request.constraint, flow.request.span, 1)]);
            } else {
                facts.booking(index, flow.request.demand());
                routable.push(flow);
            }
        }
        cuts::post(&self.topology, &routable, facts);
    }

    fn reserve(&mut self, booking: usize, from: Decimal, to: Decimal) -> bool {
        self.release(booking);
        let (flow, during) = (&self.flows[booking], from..to);
        if during.is_empty() {
            return true;
        }
        let throughput = flow.request.throughput;
        let has_room = |link: petgraph::graph::EdgeIndex| {
            self.timelines[link.index()].peak(&during) + throughput <= self.topology.graph[link].bandwidth
        };
        let polls = std::cell::Cell::new(0);
        let impatient = || polls.replace(polls.get() + 1) > 20;
        let Ok(Some(path)) = flow.find_path(&self.topology, has_room, &impatient) else { return false };
        self.preferred[booking] = Some(path);
        self.load_preferred(booking, &during, throughput);
        self.reserved[booking] = Some(during);
        true
    }

    fn release(&mut self, booking: usize) {
        if let Some(during) = self.reserved[booking].take() {
            self.load_preferred(booking, &during, -self.flows[booking].request.throughput);
        }
    }

    fn forget(&mut self, first: ConstraintId) -> bool {
        let kept = self.flows.partition_point(|flow| flow.request.constraint < first);
        (kept..self.flows.len()).for_each(|flow| self.release(flow));
        self.flows.truncate(kept);
        self.preferred.truncate(kept);
        self.reserved.truncate(kept);
        true
    }

    fn explain(&mut self, bound: &BoundingConstraint, candidate: &Candidate<'_>) -> Option<String> {
        let is_culprit = |Request { constraint, span, .. }: Request| {
            bound.constraints().contains(&constraint)
                && bound.precedences().contains(&Precedence::new(span.start, span.end))
        };
        let flows: Vec<&Routable> = self.flows.iter().filter(|flow| is_culprit(flow.request)).collect();
        Some(reasons::no_room(&self.topology, &flows, &list_names(candidate.problem(), bound.constraints())))
    }

    fn verify(&self, plan: &Plan, candidate: &Candidate<'_>) -> Option<Vec<Remark>> {
        let requests: Vec<Request> = self.flows.iter().map(|flow| flow.request).collect();
        Some(verify::violations(&self.topology, &requests, plan, candidate))
    }

    fn warnings(&mut self, problem: &Problem) -> Vec<Remark> {
        let live =
            self.flows.iter().map(|flow| &flow.request).filter(|request| problem.is_live(request.constraint));
        live.filter_map(|request| {
            Some(Remark::new([request.constraint], reasons::no_route(&self.topology, request)?))
        })
        .collect()
    }
}
