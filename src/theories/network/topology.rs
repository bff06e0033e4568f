//! Nodes, links and what a flow asks of them.

use std::sync::Arc;

use petgraph::Direction;
use petgraph::graph::{DiGraph, EdgeIndex, NodeIndex};
use rustc_hash::FxHashMap;

use crate::model::{ConstraintId, Decimal, Problem, Span, Statement};
use crate::theory::{Demand, StatementError};

/// The links of a loop-free route, from source to target.
pub(crate) type Path = Arc<[EdgeIndex]>;

#[derive(Clone, Copy, Debug)]
pub(crate) struct LinkFigures {
    pub bandwidth: Decimal,
    pub delay: Decimal,
    pub loss: Decimal,
}

/// One `flow` statement.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Request {
    pub constraint: ConstraintId,
    pub span: Span,
    pub source: NodeIndex,
    pub target: NodeIndex,
    pub throughput: Decimal,
    pub delay: Option<Decimal>,
    pub loss: Option<Decimal>,
}

impl Request {
    pub fn demand(&self) -> Demand {
        Demand::new(self.constraint, self.span, self.throughput)
    }

    /// The node that it must leave or enter; none if it goes nowhere.
    pub fn end(&self, direction: Direction) -> Option<NodeIndex> {
        let node = if direction == Direction::Outgoing { self.source } else { self.target };
        (self.source != self.target).then_some(node)
    }
}

#[derive(Default)]
pub(crate) struct Topology {
    pub graph: DiGraph<Arc<str>, LinkFigures>,
    nodes: FxHashMap<Arc<str>, NodeIndex>,
    links: FxHashMap<(NodeIndex, NodeIndex), EdgeIndex>,
}

impl Topology {
    /// The network and the live flows of a problem, for exports and other encodings.
    pub fn of(problem: &Problem) -> (Self, Vec<Request>) {
        let mut topology = Self::default();
        // The solver has accepted these statements, so reading them again cannot fail.
        for link in problem.declarations().iter().filter(|statement| statement.keyword() == "link") {
            _ = topology.add_link(link);
        }
        let mut requests = Vec::new();
        for (id, constraint) in problem.owners() {
            for flow in constraint.statements().filter(|statement| statement.keyword() == "flow") {
                requests.extend(topology.read_flow(flow, id, problem));
            }
        }
        (topology, requests)
    }

    fn node(&mut self, name: &str) -> NodeIndex {
        self.nodes.get(name).copied().unwrap_or_else(|| {
            let node = self.graph.add_node(name.into());
            self.nodes.insert(self.graph[node].clone(), node);
            node
        })
    }

    pub fn find_link(&self, from: &str, to: &str) -> Option<EdgeIndex> {
        self.links.get(&(*self.nodes.get(from)?, *self.nodes.get(to)?)).copied()
    }

    pub fn ends(&self, link: EdgeIndex) -> (NodeIndex, NodeIndex) {
        let edge = &self.graph.raw_edges()[link.index()];
        (edge.source(), edge.target())
    }

    /// How much a node can send or receive.
    pub fn node_capacity(&self, node: NodeIndex, direction: Direction) -> Decimal {
        self.graph.edges_directed(node, direction).map(|link| link.weight().bandwidth).sum()
    }

    pub fn link_name(&self, link: EdgeIndex) -> String {
        let (from, to) = self.ends(link);
        format!("{} -> {}", self.graph[from], self.graph[to])
    }

    pub fn node_names(&self, source: NodeIndex, path: &[EdgeIndex]) -> Vec<Arc<str>> {
        let nodes = [source].into_iter().chain(path.iter().map(|&link| self.ends(link).1));
        nodes.map(|node| self.graph[node].clone()).collect()
    }

    pub fn add_link(&mut self, statement: &Statement) -> Result<(), StatementError> {
        let arrow = statement.arrow("ends")?;
        let figures = LinkFigures {
            bandwidth: statement.quantity("bandwidth")?,
            delay: statement.optional_quantity("delay").unwrap_or_default(),
            loss: statement.optional_quantity("loss").unwrap_or_default(),
        };
        if arrow.from == arrow.to {
            return Err(StatementError::at("ends", "a link joins two different nodes"));
        }
        let directions = [(&arrow.from, &arrow.to), (&arrow.to, &arrow.from)];
        let directions = &directions[..1 + usize::from(arrow.both_ways)];
        if let Some((from, to)) = directions.iter().find(|(from, to)| self.find_link(from, to).is_some()) {
            return Err(StatementError::at("ends", format!("link `{from} -> {to}` is already declared")));
        }
        for (from, to) in directions {
            let (from, to) = (self.node(from), self.node(to));
            self.links.insert((from, to), self.graph.add_edge(from, to, figures));
        }
        Ok(())
    }

    pub fn read_flow(
        &mut self,
        statement: &Statement,
        owner: ConstraintId,
        problem: &Problem,
    ) -> Result<Request, StatementError> {
        let arrow = statement.arrow("ends")?;
        Ok(Request {
            constraint: owner,
            span: problem.task(statement.task("during")?).span,
            throughput: statement.quantity("throughput")?,
            delay: statement.optional_quantity("delay"),
            loss: statement.optional_quantity("loss"),
            source: self.node(&arrow.from),
            target: self.node(&arrow.to),
        })
    }
}
