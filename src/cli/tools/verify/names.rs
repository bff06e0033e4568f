//! Finds what the names in a result stand for. An error completes the sentence "the result names …".

use std::sync::Arc;

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::excerpt;
use crate::model::{ConstraintId, EventId, Problem, Span};
use crate::theories::network::topology::{Request, Topology};

pub(super) struct Names<'a> {
    pub problem: &'a Problem,
    pub flows: Vec<Request>,
    topology: Topology,
    /// Constraints without a label, by their full names and by their text alone. None if several share it.
    unlabelled: FxHashMap<&'a str, Option<ConstraintId>>,
}

fn composed(name: &str) -> String {
    name.nfc().collect()
}

/// `prec a < b` of `line 12: prec a < b`, so that a result outlives a comment added to its script.
fn without_place(name: &str) -> &str {
    name.strip_prefix("line ").and_then(|rest| rest.split_once(": ")).map_or(name, |(_, text)| text)
}

impl<'a> Names<'a> {
    pub fn of(problem: &'a Problem) -> Self {
        let mut unlabelled = FxHashMap::default();
        for (id, constraint) in problem.constraints().filter(|(_, constraint)| constraint.label().is_none()) {
            unlabelled
                .entry(without_place(constraint.name()))
                .and_modify(|one| *one = None)
                .or_insert(Some(id));
            unlabelled.insert(constraint.name(), Some(id));
        }
        let (topology, flows) = Topology::of(problem);
        Self { problem, flows, topology, unlabelled }
    }

    pub fn event(&self, name: &str) -> Result<EventId, String> {
        let event = self.problem.find_event(name).or_else(|| self.problem.find_event(&composed(name)));
        event.ok_or_else(|| format!("`{}`, which is no event of the problem", excerpt(name)))
    }

    pub fn constraint(&self, name: &str) -> Result<ConstraintId, String> {
        let exact =
            |name: &str| self.problem.find_constraint(name).map(Some).or(self.unlabelled.get(name).copied());
        let name = composed(name);
        match exact(&name).or_else(|| self.unlabelled.get(without_place(&name)).copied()) {
            Some(Some(id)) => Ok(id),
            Some(None) => {
                Err(format!("`{}`, which fits several constraints: give them labels", excerpt(&name)))
            }
            None => Err(format!("`{}`, which is no constraint of the problem", excerpt(&name))),
        }
    }

    pub fn node(&self, name: &str) -> Arc<str> {
        composed(name).into()
    }

    /// The constraint that a route is for, and the span of the flow in it that the route most likely serves.
    pub fn flow(
        &self,
        name: &str,
        part: Option<usize>,
        path: &[Arc<str>],
    ) -> Result<(ConstraintId, Span), String> {
        let id = self.constraint(name)?;
        let flows = &self.flows[self.flows.partition_point(|flow| flow.constraint < id)..];
        let flows = &flows[..flows.partition_point(|flow| flow.constraint == id)];
        let graph = &self.topology.graph;
        let joins = |flow: &&Request| {
            path.first() == Some(&graph[flow.source]) && path.last() == Some(&graph[flow.target])
        };
        let flow = match part {
            Some(part) => flows.get(part),
            None => flows.iter().find(joins).or(flows.first()),
        };
        flow.map(|flow| (id, flow.span)).ok_or_else(|| format!("`{}`, which has no such flow", excerpt(name)))
    }
}
