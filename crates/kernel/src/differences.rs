//! Difference constraints `to >= from + weight`, each switched on by a literal.
//!
//! An edge joins the graph only when the lower bounds satisfy all edges before it. They are then a
//! valid potential, so bounds move by Dijkstra on reduced costs, and a new edge closes a positive
//! cycle exactly when it raises its own source (Cotton and Maler, 2006). Upper bounds move along
//! the mirrored edges. An edge that the bounds leave no room for switches its literal off.

use std::collections::BinaryHeap;

use gcdo_algorithms::longest_paths;
use petgraph::graph::{DiGraph, NodeIndex};
use smallvec::SmallVec;

use super::{Cause, Domains, Literal, Propagated, Var, list, list_mut};

const FEWEST_AT_ONCE: usize = if cfg!(test) { 2 } else { 64 };

/// Edges come in pairs: `2k` on the variables and `2k + 1` on their negations.
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub from: Var,
    pub to: Var,
    pub weight: i64,
    pub enabler: Literal,
}

impl Edge {
    fn mirrored(self) -> Self {
        Self { from: -self.to, to: -self.from, ..self }
    }
}

#[derive(Clone, Copy)]
struct Arc {
    weight: i64,
    to: Var,
    edge: u32,
}

#[derive(Default)]
pub struct Differences {
    pub edges: Vec<Edge>,
    /// By source: the edges in the graph.
    active: Vec<Vec<Arc>>,
    /// By source: the edges that have a literal.
    optional: Vec<Vec<Arc>>,
    /// By the variable of their literal. Inline, since freeing a list for each would run past the time limit.
    enabled_by: Vec<SmallVec<[u32; 4]>>,
    /// Each switched-on edge, with the length of the trail when it joined.
    joined: Vec<(u32, usize)>,
    /// Edges made during the search, each with the level at which it was last held against the bounds.
    recent: Vec<(u32, u32)>,
    has_unchecked: bool,
    /// An upper bound of this is arbitrary, and not worth passing on.
    unbounded: i64,
    bounds_head: usize,
    enablers_head: usize,
    room_head: usize,
    /// (gain, value, edge).
    queue: BinaryHeap<(i64, i64, u32)>,
}

impl Differences {
    pub fn new(unbounded: i64) -> Self {
        Self { unbounded, ..Self::default() }
    }

    /// Adds an edge whose literal is open, or one that always holds and that the bounds satisfy.
    pub fn add(&mut self, edge: Edge) {
        let id = self.edges.len() as u32;
        self.edges.extend([edge, edge.mirrored()]);
        let is_fixed = edge.enabler == Literal::TRUE;
        for id in [id, id + 1] {
            let Edge { from, to, weight, .. } = self.edges[id as usize];
            list_mut(if is_fixed { &mut self.active } else { &mut self.optional }, from).push(Arc {
                weight,
                to,
                edge: id,
            });
        }
        if !is_fixed {
            list_mut(&mut self.enabled_by, edge.enabler.var).push(id);
            self.recent.push((id, u32::MAX));
            self.has_unchecked = true;
        }
    }

    /// Once it has changed a bound and the effort has reached `pause_at`, it may return with edges still to join.
    pub fn propagate(&mut self, domains: &mut Domains, pause_at: u64) -> Propagated {
        let length = domains.trail.len();
        self.queue.clear();
        for position in std::mem::replace(&mut self.bounds_head, domains.trail.len())..domains.trail.len() {
            let change = domains.trail[position];
            if domains.lower(change.var) == change.new {
                self.relax(change.var, domains);
            }
        }
        self.settle(None, domains)?;
        if domains.level() == 0 {
            self.join_at_once(domains)?;
        }
        while let Some(change) = domains.trail.get(self.enablers_head) {
            if domains.effort >= pause_at && domains.trail.len() > length {
                break;
            }
            let var = change.var;
            for index in 0..list(&self.enabled_by, var).len() {
                self.join(self.enabled_by[var.index()][index], domains)?;
            }
            self.enablers_head += 1;
        }
        self.bounds_head = domains.trail.len();
        self.switch_off(domains)
    }

    fn relax(&mut self, var: Var, domains: &Domains) {
        let base = domains.lower(var);
        for arc in list(&self.active, var) {
            let gain = base + arc.weight - domains.lower(arc.to);
            if gain > 0 {
                self.queue.push((gain, base + arc.weight, arc.edge));
            }
        }
    }

    /// Empties the queue. `newest` is an edge that has just joined.
    fn settle(&mut self, newest: Option<u32>, domains: &mut Domains) -> Propagated {
        while let Some((_, value, edge)) = self.queue.pop() {
            let to = self.edges[edge as usize].to;
            if value <= domains.lower(to) {
                continue;
            }
            if let Some(newest) = newest.filter(|&newest| self.edges[newest as usize].from == to) {
                return domains.set_because(Literal::FALSE, &self.cycle(edge, newest, domains));
            }
            domains.set(to.at_least(value), Cause::Edge(edge))?;
            self.relax(to, domains);
        }
        Ok(())
    }

    /// The literals of the edges that led from `first` to `last`.
    fn cycle(&self, last: u32, first: u32, domains: &Domains) -> Vec<Literal> {
        let before = |&edge: &u32| match domains.latest_cause(self.edges[edge as usize].from) {
            Some(Cause::Edge(earlier)) if edge != first => Some(earlier),
            _ => None,
        };
        std::iter::successors(Some(last), before).map(|edge| self.edges[edge as usize].enabler).collect()
    }

    fn join(&mut self, id: u32, domains: &mut Domains) -> Propagated {
        self.joined.push((id, self.enablers_head));
        for id in [id, id + 1] {
            let Edge { from, to, weight, .. } = self.edges[id as usize];
            list_mut(&mut self.active, from).push(Arc { weight, to, edge: id });
        }
        for id in [id, id + 1] {
            let Edge { from, to, weight, .. } = self.edges[id as usize];
            let base = domains.lower(from);
            if base + weight > domains.lower(to) && base != -self.unbounded {
                self.queue.push((0, base + weight, id));
                self.settle((!from.is_negated()).then_some(id), domains)?;
            }
        }
        Ok(())
    }

    /// At the root, where no reasons are needed: if many edges wait, joins them in one pass. One by one, the
    /// edges of a chain would each move all the times beyond them.
    fn join_at_once(&mut self, domains: &mut Domains) -> Propagated {
        let waiting =
            domains.trail[self.enablers_head..].iter().flat_map(|change| list(&self.enabled_by, change.var));
        let waiting: Vec<u32> = waiting.copied().collect();
        if waiting.len() < FEWEST_AT_ONCE || waiting.len().pow(2) < self.edges.len() {
            return Ok(());
        }
        self.enablers_head = domains.trail.len();
        for edge in waiting.into_iter().flat_map(|id| [id, id + 1]) {
            let Edge { from, to, weight, .. } = self.edges[edge as usize];
            list_mut(&mut self.active, from).push(Arc { weight, to, edge });
        }
        let vars: Vec<Var> =
            (0..domains.var_count()).map(Var::numbered).flat_map(|var| [var, -var]).collect();
        let mut graph = DiGraph::<(), i64>::with_capacity(vars.len(), 0);
        vars.iter().for_each(|_| _ = graph.add_node(()));
        for &var in &vars {
            let node = |var: Var| NodeIndex::new(var.index());
            list(&self.active, var)
                .iter()
                .for_each(|arc| _ = graph.add_edge(node(var), node(arc.to), arc.weight));
        }
        let value = |&var: &Var| {
            Some(domains.lower(var)).filter(|&lower| lower != -self.unbounded).map_or(-1 << 100, i128::from)
        };
        let mut values: Vec<i128> = vars.iter().map(value).collect();
        domains.effort += 20 * (vars.len() + graph.edge_count()) as u64;
        if longest_paths::raise(&graph, |&weight| weight.into(), &mut values).is_err() {
            return domains.set_because(Literal::FALSE, &[]);
        }
        let far = i128::from(i64::MAX / 2);
        vars.iter().zip(values).try_for_each(|(var, value)| {
            domains.set(var.at_least(value.clamp(-far, far) as i64), Cause::Given)
        })
    }

    fn switch_off(&mut self, domains: &mut Domains) -> Propagated {
        let check = |from: Var, arc: &Arc, domains: &mut Domains| {
            if domains.lower(from) + arc.weight > domains.upper(arc.to) {
                domains.set(!self.edges[arc.edge as usize].enabler, Cause::NoRoom(arc.edge))?;
            }
            Ok(())
        };
        for position in std::mem::replace(&mut self.room_head, domains.trail.len())..domains.trail.len() {
            let change = domains.trail[position];
            if domains.lower(change.var) == change.new {
                domains.effort +=
                    (list(&self.optional, change.var).len() + list(&self.active, change.var).len()) as u64;
                list(&self.optional, change.var)
                    .iter()
                    .try_for_each(|arc| check(change.var, arc, domains))?;
            }
        }
        if self.has_unchecked {
            let level = domains.level();
            for (id, checked) in self.recent.iter_mut().rev().take_while(|(_, checked)| *checked > level) {
                let Edge { from, to, weight, .. } = self.edges[*id as usize];
                *checked = level;
                check(from, &Arc { weight, to, edge: *id }, domains)?;
            }
            self.recent.truncate(if level == 0 { 0 } else { usize::MAX });
            self.has_unchecked = false;
        }
        Ok(())
    }

    /// Why `edge` made its target at least `bound`.
    pub fn explain_push(&self, edge: u32, bound: i64, reasons: &mut Vec<Literal>) {
        let Edge { from, weight, enabler, .. } = self.edges[edge as usize];
        reasons.extend([enabler, from.at_least(bound - weight)]);
    }

    /// Why there was no room for `edge` when the trail had this length.
    pub fn explain_no_room(&self, edge: u32, length: usize, domains: &Domains, reasons: &mut Vec<Literal>) {
        let Edge { from, to, weight, .. } = self.edges[edge as usize];
        let (source, target) = (domains.lower_before(from, length), domains.lower_before(-to, length));
        // The slack goes to the target if that makes its bound a root fact.
        let slack = source + weight + target - 1;
        let target = if target - slack <= domains.root_lower(-to) { domains.root_lower(-to) } else { target };
        reasons.extend([from.at_least(1 - weight - target), (-to).at_least(target)]);
    }

    pub fn backtrack(&mut self, length: usize) {
        while let Some((id, _)) = self.joined.pop_if(|(_, position)| *position >= length) {
            for id in [id, id + 1] {
                self.active[self.edges[id as usize].from.index()].pop();
            }
        }
        for head in [&mut self.bounds_head, &mut self.enablers_head, &mut self.room_head] {
            *head = length.min(*head);
        }
        self.has_unchecked = !self.recent.is_empty();
    }

    /// At a propagated root: stops looking at edges whose literal is settled.
    pub fn reduce(&mut self, domains: &Domains) {
        for arcs in &mut self.optional {
            arcs.retain(|arc| domains.is_open(self.edges[arc.edge as usize].enabler));
        }
    }
}
