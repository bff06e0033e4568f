//! Finds what the names in a result stand for. An error completes the sentence "the result names …".

use unicode_normalization::UnicodeNormalization;

use super::claim::ClaimedRoute;
use super::excerpt;
use crate::model::{ChoiceId, ConstraintId, ConstraintNames, EventId, Order, Problem, Span};
use crate::theories::Route;
use crate::theories::network::topology::{Request, Topology};

pub(super) struct Names<'a> {
    pub problem: &'a Problem,
    pub flows: Vec<Request>,
    topology: Topology,
    constraints: ConstraintNames<'a>,
}

pub(super) fn composed(name: &str) -> String {
    name.nfc().collect()
}

impl<'a> Names<'a> {
    pub fn of(problem: &'a Problem) -> Self {
        let (topology, flows) = Topology::of(problem);
        Self { problem, flows, topology, constraints: problem.constraint_names() }
    }

    pub fn event(&self, name: &str) -> Result<EventId, String> {
        let event = self.problem.find_event(name).or_else(|| self.problem.find_event(&composed(name)));
        let event = event.or_else(|| self.problem.moment_at(name.strip_prefix('@')?.parse().ok()?));
        event.ok_or_else(|| format!("`{}`, which is no event of the problem", excerpt(name)))
    }

    pub fn constraint(&self, name: &str) -> Result<ConstraintId, String> {
        let name = composed(name);
        match self.constraints.find(&name) {
            Some(Some(id)) => Ok(id),
            Some(None) => {
                Err(format!("`{}`, which fits several constraints: give them labels", excerpt(&name)))
            }
            None => Err(format!("`{}`, which is no constraint of the problem", excerpt(&name))),
        }
    }

    pub fn option(&self, choice: &str, option: &str) -> Result<(ChoiceId, usize), String> {
        let id = self.problem.find_choice(choice).or_else(|| self.problem.find_choice(&composed(choice)));
        let id = id.ok_or_else(|| format!("`{}`, which is no choice of the problem", excerpt(choice)))?;
        let spellings = [option.to_owned(), composed(option)];
        let place = self.problem.choice(id).options.iter().position(|known| spellings.contains(known));
        let unknown = || format!("`{}`, which is no option of `{}`", excerpt(option), excerpt(choice));
        Ok((id, place.ok_or_else(unknown)?))
    }

    /// The flows of a user's constraint, each with its number among those of its piece.
    fn flows_of(&self, whole: ConstraintId) -> impl Iterator<Item = (usize, &Request)> {
        let last = self.problem.pieces(whole).last().unwrap_or(whole);
        let flows = &self.flows[self.flows.partition_point(|flow| flow.constraint < whole)..];
        let flows = &flows[..flows.partition_point(|flow| flow.constraint <= last)];
        flows
            .chunk_by(|one, other| one.constraint == other.constraint)
            .flat_map(|piece| piece.iter().enumerate())
    }

    /// The constraint that a route is for.
    pub fn flow(&self, name: &str, part: Option<usize>) -> Result<ConstraintId, String> {
        let id = self.constraint(name)?;
        let has_flow = self.flows_of(id).any(|(number, _)| part.is_none_or(|part| part == number));
        if has_flow { Ok(id) } else { Err(format!("`{}`, which has no such flow", excerpt(name))) }
    }

    /// A route for the flow that it most likely serves. Without `from` or `to`, it runs from the start,
    /// or to the end, of that flow's task.
    pub fn route(&self, claimed: &ClaimedRoute, order: &Order, in_force: &[bool]) -> Option<Route> {
        let ClaimedRoute { constraint, part, ends: [from, to], ref path } = *claimed;
        let graph = &self.topology.graph;
        let span = |flow: &Request| Span {
            start: from.unwrap_or(flow.span.start),
            end: to.unwrap_or(flow.span.end),
        };
        let faults = |flow: &Request| {
            let joins = path.first() == Some(&graph[flow.source]) && path.last() == Some(&graph[flow.target]);
            let is_within = order.position(flow.span.start) <= order.position(span(flow).start)
                && order.position(span(flow).end) <= order.position(flow.span.end);
            (!in_force[flow.constraint.index()], !joins, !is_within)
        };
        let flows = self.flows_of(constraint).filter(|(number, _)| part.is_none_or(|part| part == *number));
        let (_, flow) = flows.min_by_key(|(_, flow)| faults(flow))?;
        Some(Route { flow: flow.constraint, part, span: span(flow), path: path.clone() })
    }
}
