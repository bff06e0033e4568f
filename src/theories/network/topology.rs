//! Nodes, links and what a flow asks of them.

use std::collections::BTreeSet;
use std::sync::Arc;

use petgraph::Direction;
use petgraph::graph::{DiGraph, EdgeIndex, NodeIndex};
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashMap;

use super::windows::{Stretch, Windows};
use crate::model::{ConstraintId, Decimal, Problem, Span, Statement, TaskId, Units, Value};
use crate::theory::{Demand, StatementError};

/// The links of a loop-free route, from source to target.
pub(crate) type Path = Arc<[EdgeIndex]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct LinkFigures {
    pub bandwidth: Decimal,
    pub delay: Decimal,
    pub loss: Decimal,
}

impl LinkFigures {
    /// Of a link that is closed, or outside its windows. Not even a flow of no throughput fits it.
    pub const DOWN: Self =
        Self { bandwidth: Decimal::from_billionths(-1), delay: Decimal::MAX, loss: Decimal::MAX };

    pub fn beats_in_any(&self, other: &Self) -> bool {
        self.best(other) != *other
    }

    fn best(&self, other: &Self) -> Self {
        Self {
            bandwidth: self.bandwidth.max(other.bandwidth),
            delay: self.delay.min(other.delay),
            loss: self.loss.min(other.loss),
        }
    }
}

/// A field of a `flow` that no script can write: the only links that it may take, as pairs of nodes.
pub(crate) const LANE: &str = "lane";

/// One `flow` statement.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Request {
    pub constraint: ConstraintId,
    pub task: TaskId,
    pub span: Span,
    pub source: NodeIndex,
    pub target: NodeIndex,
    pub throughput: Decimal,
    pub delay: Option<Decimal>,
    pub loss: Option<Decimal>,
    /// Whether it keeps one path through all its stages.
    pub fixed: bool,
    /// The number of the set of links that it is confined to.
    pub lane: Option<u32>,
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
    /// Each link has the best of each figure over its windows.
    pub graph: DiGraph<Arc<str>, LinkFigures>,
    /// By link.
    windows: Vec<Windows>,
    /// The links that are not always the same.
    timed: Vec<EdgeIndex>,
    /// Those of all windows.
    bandwidths: BTreeSet<Decimal>,
    lanes: Vec<Vec<EdgeIndex>>,
    nodes: FxHashMap<Arc<str>, NodeIndex>,
    links: FxHashMap<(NodeIndex, NodeIndex), EdgeIndex>,
}

impl Topology {
    /// The network and the live flows of a problem, for exports and other encodings.
    pub fn of(problem: &Problem) -> (Self, Vec<Request>) {
        let mut topology = Self::default();
        // The solver has accepted these statements, so reading them again cannot fail.
        for link in problem.declarations().iter().filter(|statement| statement.keyword() == "link") {
            _ = topology.add_link(link, problem.units());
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
        self.link_between(*self.nodes.get(from)?, *self.nodes.get(to)?)
    }

    pub fn link_between(&self, from: NodeIndex, to: NodeIndex) -> Option<EdgeIndex> {
        self.links.get(&(from, to)).copied()
    }

    /// Whether a link is in a flow's lane, if it has one.
    #[inline]
    pub fn admits(&self, request: &Request, link: EdgeIndex) -> bool {
        request.lane.is_none_or(|lane| self.lanes[lane as usize].contains(&link))
    }

    fn add_lane(&mut self, hops: &[Value]) -> u32 {
        let link = |hop: &Value| match hop {
            Value::List(ends) if let [Value::Name(from), Value::Name(to)] = &ends[..] => {
                self.find_link(from, to)
            }
            _ => None,
        };
        self.lanes.push(hops.iter().filter_map(link).collect());
        self.lanes.len() as u32 - 1
    }

    pub fn windows(&self, link: EdgeIndex) -> &Windows {
        &self.windows[link.index()]
    }

    pub fn timed_links(&self) -> &[EdgeIndex] {
        &self.timed
    }

    /// The narrowest window's bandwidth that is enough for a throughput.
    pub fn bandwidth_for(&self, throughput: Decimal) -> Option<Decimal> {
        self.bandwidths.range(throughput..).next().copied()
    }

    pub fn ends(&self, link: EdgeIndex) -> (NodeIndex, NodeIndex) {
        let edge = &self.graph.raw_edges()[link.index()];
        (edge.source(), edge.target())
    }

    /// How much a node can send or receive, where the links have these figures.
    pub fn node_capacity(&self, node: NodeIndex, direction: Direction, figures: &[LinkFigures]) -> Decimal {
        let links = self.graph.edges_directed(node, direction);
        links.map(|link| figures[link.id().index()].bandwidth.max(Decimal::ZERO)).sum()
    }

    pub fn link_name(&self, link: EdgeIndex) -> String {
        let (from, to) = self.ends(link);
        format!("{} -> {}", self.graph[from], self.graph[to])
    }

    pub fn node_names(&self, source: NodeIndex, path: &[EdgeIndex]) -> Vec<Arc<str>> {
        let nodes = [source].into_iter().chain(path.iter().map(|&link| self.ends(link).1));
        nodes.map(|node| self.graph[node].clone()).collect()
    }

    pub fn add_link(&mut self, statement: &Statement, units: Units) -> Result<(), StatementError> {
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
        let stretch = Stretch::read(statement)?;
        for (from, to) in directions {
            let other = self.find_link(from, to).and_then(|link| self.windows(link).overlapping(stretch));
            let fault = match other {
                None => continue,
                Some(Stretch::ALWAYS) if stretch == Stretch::ALWAYS => String::new(),
                Some(other) => format!(" {}, and its windows must not overlap", other.in_words(units)),
            };
            return Err(StatementError::at(
                "ends",
                format!("link `{from} -> {to}` is already declared{fault}"),
            ));
        }
        for (from, to) in directions {
            let (from, to) = (self.node(from), self.node(to));
            let link = *self.links.entry((from, to)).or_insert_with(|| {
                let link = self.graph.add_edge(from, to, figures);
                self.windows.push(Windows::default());
                self.timed.extend((stretch != Stretch::ALWAYS).then_some(link));
                link
            });
            self.graph[link] = self.graph[link].best(&figures);
            self.windows[link.index()].insert(stretch, figures);
        }
        self.bandwidths.insert(figures.bandwidth);
        Ok(())
    }

    pub fn read_flow(
        &mut self,
        statement: &Statement,
        owner: ConstraintId,
        problem: &Problem,
    ) -> Result<Request, StatementError> {
        let arrow = statement.arrow("ends")?;
        let (task, route) = (statement.task("during")?, statement.name("route").ok());
        if route.is_some_and(|route| route != "fixed") {
            return Err(StatementError::at(
                "route",
                "write `route=fixed`, or leave it out to let the path change",
            ));
        }
        Ok(Request {
            constraint: owner,
            task,
            span: problem.task(task).span,
            fixed: route.is_some(),
            lane: statement.get(LANE).and_then(|_| statement.list(LANE).ok()).map(|hops| self.add_lane(hops)),
            throughput: statement.quantity("throughput")?,
            delay: statement.optional_quantity("delay"),
            loss: statement.optional_quantity("loss"),
            source: self.node(&arrow.from),
            target: self.node(&arrow.to),
        })
    }
}
