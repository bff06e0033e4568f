//! The network state theory: in each stage, every kept flow takes one path within its limits.

mod blackouts;
mod bookings;
mod changes;
mod check;
mod clashes;
pub(crate) mod closures;
mod cuts;
mod market;
pub(crate) mod paths;
mod reasons;
mod router;
mod scenes;
mod statements;
mod sweep;
pub(crate) mod topology;
mod verify;
pub(crate) mod windows;

pub use statements::{Flow, Link, Route};

use self::blackouts::Blackouts;
use self::bookings::Bookings;
use self::clashes::Clash;
use self::closures::{Closure, When};
use self::market::LinkMarket;
use self::paths::{Routable, Stopped};
use self::topology::{Path, Request, Topology};
use crate::model::{ConstraintId, Decimal, Plan, Problem, Statement};
use crate::theory::{
    BoundingConstraint, Candidate, Demand, Facts, Inquiry, Market, Remark, StatementError, StatementSpec,
    Theory, Verdict,
};

#[derive(Default)]
pub(crate) struct Network {
    topology: Topology,
    /// These two are in the order of their constraints.
    flows: Vec<Routable>,
    closures: Vec<Closure>,
    bookings: Bookings,
    blackouts: Blackouts,
    /// What the last check refused its order for.
    clashes: Vec<Clash>,
    /// Whether paths may have been listed, which a new link makes incomplete.
    has_searched: bool,
}

impl Network {
    /// What can be booked, with its number: the flows, and then the closures that last as long as a task.
    fn bookable(&self) -> impl Iterator<Item = (usize, Demand)> {
        let closures = self.closures.iter().zip(self.flows.len()..).filter_map(|(closure, number)| {
            let When::During(span) = closure.when else { return None };
            let bandwidths = closure.links(&self.topology).map(|link| self.topology.graph[link].bandwidth);
            Some((number, Demand::new(closure.constraint, span, bandwidths.max().unwrap_or_default())))
        });
        self.flows.iter().map(|flow| flow.request.demand()).enumerate().chain(closures)
    }

    /// The links of a booking that is a closure.
    fn closed_by(&self, booking: usize) -> Option<Path> {
        Some(self.closures[booking.checked_sub(self.flows.len())?].links(&self.topology).collect())
    }

    /// The flow's place among those of its constraint, if that holds several.
    fn part_number(&self, flow: usize) -> Option<usize> {
        let constraint = self.flows[flow].request.constraint;
        let is_sibling = |other: &&Routable| other.request.constraint == constraint;
        let earlier = self.flows[..flow].iter().rev().take_while(is_sibling).count();
        (earlier > 0 || self.flows.get(flow + 1).filter(is_sibling).is_some()).then_some(earlier)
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
        match owner {
            Some(owner) if statement.keyword() == "close" => {
                Closure::read(&mut self.closures, &self.topology, statement, owner, problem)?;
            }
            Some(owner) => {
                self.flows.push(Routable::new(self.topology.read_flow(statement, owner, problem)?))
            }
            None => {
                self.topology.add_link(statement, problem.units())?;
                if std::mem::take(&mut self.has_searched) {
                    self.flows.iter_mut().for_each(|flow| *flow = Routable::new(flow.request));
                    self.blackouts = Blackouts::default();
                }
            }
        }
        Ok(())
    }

    fn check(&mut self, candidate: &Candidate<'_>) -> Verdict {
        self.has_searched = true;
        self.clashes.clear();
        if let Some(bound) = self.swapped_moments(candidate) {
            return Verdict::Inconsistent(vec![bound]);
        }
        match self.route_stages(candidate) {
            Ok(Ok(witness)) => Verdict::Consistent(witness),
            Ok(Err(refusals)) => {
                let bounds;
                (bounds, self.clashes) = refusals.into_iter().unzip();
                Verdict::Inconsistent(bounds)
            }
            Err(Stopped) => Verdict::Interrupted,
        }
    }

    fn post(&mut self, facts: &mut Facts<'_>) {
        facts.ignore_names();
        self.has_searched = true;
        self.bookings.prepare(&self.topology, &self.flows, &self.closures, facts);
        let mut routable = Vec::new();
        for (index, flow) in self.flows.iter().enumerate() {
            if !facts.includes(flow.request.constraint) || facts.should_stop() {
                continue;
            }
            if flow.listed(&self.topology).is_some_and(<[Path]>::is_empty) {
                facts.capacity(Decimal::ZERO, [Demand::new(flow.request.constraint, flow.request.span, 1)]);
            } else {
                facts.booking(index, flow.request.demand());
                routable.push(index);
            }
        }
        self.bookable().skip(self.flows.len()).for_each(|(number, demand)| facts.booking(number, demand));
        let flows: Vec<&Routable> = routable.iter().map(|&index| &self.flows[index]).collect();
        cuts::post(&self.topology, &flows, &self.closures, facts);
        if !facts.should_stop() && flows.iter().all(|flow| matches!(flow.listed(&self.topology), Some([_]))) {
            facts.capacities_suffice();
        }
        _ = self.post_blackouts(&routable, facts);
    }

    fn reserve(&mut self, booking: usize, from: Decimal, to: Decimal) -> bool {
        match self.closed_by(booking) {
            None => self.bookings.reserve(&self.topology, &self.flows[booking].request, booking, from..to),
            Some(links) => self.bookings.close(links, booking, from..to),
        }
    }

    fn quote(&mut self, booking: usize, inquiry: &mut Inquiry) {
        let Some(links) = self.closed_by(booking) else {
            return self.bookings.quote(&self.topology, &self.flows[booking].request, booking, inquiry);
        };
        let during = |index| inquiry.start(index)..inquiry.start(index) + inquiry.length();
        let free = (0..inquiry.count()).filter(|&index| self.bookings.can_close(&links, &during(index)));
        inquiry.offer(free.map(|index| 1 << index).sum(), 0.0);
        inquiry.spend(50 * inquiry.count() as u64);
    }

    fn rivals(&mut self, booking: usize, from: Decimal, to: Decimal, seed: u64) -> Vec<usize> {
        match self.closed_by(booking) {
            None => self.bookings.rivals(&self.topology, &self.flows[booking].request, &(from..to), seed),
            Some(links) => self.bookings.users(&links, &(from..to)),
        }
    }

    fn recall_bookings(&mut self, plan: &Plan) {
        let mut legs = vec![Vec::new(); self.flows.len()];
        for Route { flow, part, span, path } in Route::all(plan) {
            let first = self.flows.partition_point(|each| each.request.constraint < flow);
            let links = path.windows(2).filter_map(|hop| self.topology.find_link(&hop[0], &hop[1]));
            let during = plan.time(span.start)..plan.time(span.end);
            if let Some(legs) = legs.get_mut(first + part.unwrap_or(0)).filter(|_| !during.is_empty()) {
                legs.push((during, links.collect()));
            }
        }
        self.bookings.recalled = legs;
    }

    fn commit_bookings(&mut self) {
        self.bookings.commit();
    }

    fn revert_bookings(&mut self) -> bool {
        self.bookings.revert();
        true
    }

    fn release(&mut self, booking: usize) {
        self.bookings.release(booking);
    }

    fn market(&mut self, problem: &Problem) -> Option<Box<dyn Market>> {
        self.has_searched = true;
        Some(Box::new(LinkMarket::new(self, problem)))
    }

    fn forget(&mut self, first: ConstraintId) -> bool {
        self.flows.truncate(self.flows.partition_point(|flow| flow.request.constraint < first));
        self.closures.truncate(self.closures.partition_point(|closure| closure.constraint < first));
        self.bookings.truncate(self.flows.len());
        self.clashes.clear();
        true
    }

    fn explain(&mut self, bound: &BoundingConstraint, candidate: &Candidate<'_>) -> Option<String> {
        let clash = self.clashes.iter().find(|clash| self.bound(clash, candidate) == *bound)?;
        Some(self.describe(clash, candidate.problem()))
    }

    fn verify(&self, plan: &Plan, candidate: &Candidate<'_>) -> Option<Vec<Remark>> {
        let requests: Vec<Request> = self.flows.iter().map(|flow| flow.request).collect();
        Some(verify::violations(&self.topology, &requests, &self.closures, plan, candidate))
    }

    fn warnings(&mut self, problem: &Problem) -> Vec<Remark> {
        self.has_searched |= !self.topology.timed_links().is_empty();
        let live = self.flows.iter().enumerate().filter(|(_, flow)| problem.is_live(flow.request.constraint));
        live.filter_map(|(index, flow)| {
            Some(Remark::new([flow.request.constraint], self.never_fits(index, problem)?))
        })
        .collect()
    }
}
