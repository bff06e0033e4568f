//! The `close a -> b` constraint.

use petgraph::graph::{EdgeIndex, NodeIndex};

use super::topology::Topology;
use super::windows::Stretch;
use crate::model::{ConstraintId, EventId, Problem, Span, Statement};
use crate::theories::is_built_in;
use crate::theory::StatementError;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum When {
    Fixed(Stretch),
    During(Span),
}

impl When {
    /// The events at which it begins and ends; `None` is an open side.
    pub fn events(self, problem: &Problem) -> [Option<EventId>; 2] {
        match self {
            Self::Fixed(stretch) => stretch.moments(problem),
            Self::During(span) => [Some(span.start), Some(span.end)],
        }
    }
}

/// The links that one constraint closes at the same time.
#[derive(Clone, Debug)]
pub(crate) struct Closure {
    pub constraint: ConstraintId,
    pub when: When,
    /// By their nodes, since the way back may be declared later.
    hops: Vec<(NodeIndex, NodeIndex)>,
}

impl Closure {
    /// The live closures of a problem, for exports and charts.
    pub fn all(topology: &Topology, problem: &Problem) -> Vec<Self> {
        let mut closures = Vec::new();
        for (id, constraint) in problem.owners() {
            for statement in constraint
                .statements()
                .filter(|statement| statement.keyword() == "close" && is_built_in(problem, statement))
            {
                // That of a resource has no `ends`.
                _ = Self::read(&mut closures, topology, statement, id, problem);
            }
        }
        closures
    }

    /// Adds a statement to a list, as part of the last closure if it can be.
    pub fn read(
        closures: &mut Vec<Self>,
        topology: &Topology,
        statement: &Statement,
        constraint: ConstraintId,
        problem: &Problem,
    ) -> Result<(), StatementError> {
        let arrow = statement.arrow("ends")?;
        let stretch = Stretch::read(statement)?;
        let when = match statement.task("during") {
            Err(_) => When::Fixed(stretch),
            Ok(task) if stretch == Stretch::ALWAYS => When::During(problem.task(task).span),
            Ok(_) => {
                return Err(StatementError::at("during", "give `during`, or `from` and `to`, but not both"));
            }
        };
        let forward = topology.find_link(&arrow.from, &arrow.to).map(|link| topology.ends(link));
        let backward = topology.find_link(&arrow.to, &arrow.from).map(|link| topology.ends(link));
        let Some((from, to)) = forward.or(backward.filter(|_| arrow.both_ways)) else {
            let hint = if backward.is_some() { ", only one the other way" } else { "" };
            let message = format!("there is no link `{} -> {}`{hint}", arrow.from, arrow.to);
            return Err(StatementError::at("ends", message));
        };
        let hops = [(from, to)].into_iter().chain(arrow.both_ways.then_some((to, from)));
        match closures.last_mut() {
            Some(last) if (last.constraint, last.when) == (constraint, when) => last.hops.extend(hops),
            _ => closures.push(Self { constraint, when, hops: hops.collect() }),
        }
        Ok(())
    }

    pub fn links(&self, topology: &Topology) -> impl Iterator<Item = EdgeIndex> {
        self.hops.iter().filter_map(|&(from, to)| topology.link_between(from, to))
    }

    pub fn closes(&self, topology: &Topology, link: EdgeIndex) -> bool {
        self.hops.contains(&topology.ends(link))
    }
}
