//! Longest paths between all pairs of a few variables.
//!
//! Where times are only relative to each other, bounds say nothing, but a path of active edges
//! still rules out every edge that would close a positive cycle with it. A new edge updates the
//! matrix in quadratic time at worst, and each improved cell keeps how it was derived.

use super::{Cause, Domains, Edge, Literal, Propagated, list, list_mut};

/// Far enough from overflow that adding a weight to it is safe.
const NO_PATH: i64 = i64::MIN / 2;
const EMPTY: u32 = u32::MAX;

/// A path: the path `before`, an edge, and the path `after`. It also undoes its cell's change.
#[derive(Clone, Copy)]
struct Derivation {
    before: u32,
    edge: u32,
    after: u32,
    cell: u32,
    old_length: i64,
    old_path: u32,
}

/// It takes the variables numbered below `size`.
pub struct AllPairs {
    size: usize,
    lengths: Vec<i64>,
    paths: Vec<u32>,
    /// By cell: the least length that rules out an edge, so that most cells are skipped at once.
    thresholds: Vec<i64>,
    /// By cell: the edges that run back from its column to its row.
    opposed: Vec<Vec<u32>>,
    edges: Vec<Edge>,
    enabled_by: Vec<Vec<u32>>,
    derivations: Vec<Derivation>,
    /// For each edge that changed the matrix: its literal's place on the trail, and the derivations before it.
    marks: Vec<(usize, usize)>,
    head: usize,
    targets: Vec<(usize, i64, u32)>,
}

impl AllPairs {
    pub fn new(size: usize) -> Self {
        let lengths =
            (0..size * size).map(|cell| if cell / size == cell % size { 0 } else { NO_PATH }).collect();
        let (edges, enabled_by, derivations, marks, targets) = Default::default();
        let (paths, thresholds) = (vec![EMPTY; size * size], vec![i64::MAX; size * size]);
        let opposed = vec![Vec::new(); size * size];
        Self {
            size,
            lengths,
            paths,
            thresholds,
            opposed,
            edges,
            enabled_by,
            derivations,
            marks,
            head: 0,
            targets,
        }
    }

    pub fn covers(&self, edge: &Edge) -> bool {
        edge.from.number().max(edge.to.number()) < self.size
    }

    /// The longest path between two variables, by their numbers.
    pub fn length(&self, from: usize, to: usize) -> Option<i64> {
        Some(self.lengths[from * self.size + to]).filter(|length| *length != NO_PATH)
    }

    /// Adds an edge whose literal is open, or at the root one that always holds.
    pub fn add(&mut self, edge: Edge, domains: &mut Domains) -> Propagated {
        let id = self.edges.len() as u32;
        self.edges.push(edge);
        if edge.enabler == Literal::TRUE {
            let outcome = self.join(id, domains);
            self.marks.clear();
            return outcome;
        }
        let cell = edge.to.number() * self.size + edge.from.number();
        list_mut(&mut self.enabled_by, edge.enabler.var).push(id);
        self.opposed[cell].push(id);
        self.thresholds[cell] = self.thresholds[cell].min(1 - edge.weight);
        Ok(())
    }

    pub fn propagate(&mut self, domains: &mut Domains) -> Propagated {
        while let Some(&change) = domains.trail.get(self.head) {
            for index in 0..list(&self.enabled_by, change.var).len() {
                self.join(self.enabled_by[change.var.index()][index], domains)?;
            }
            self.head += 1;
        }
        Ok(())
    }

    fn join(&mut self, id: u32, domains: &mut Domains) -> Propagated {
        let (size, Edge { from, to, weight, enabler }) = (self.size, self.edges[id as usize]);
        let (from, to) = (from.number(), to.number());
        if self.lengths[from * size + to] >= weight {
            return Ok(());
        }
        if self.lengths[to * size + from] + weight > 0 {
            return domains.set(!enabler, Cause::Path(self.paths[to * size + from]));
        }
        self.marks.push((self.head, self.derivations.len()));
        // Only rows that gain towards `to` and columns that gain from `from` can change.
        self.targets.clear();
        domains.effort += 12 * size as u64;
        for column in 0..size {
            let onward = self.lengths[to * size + column];
            if onward != NO_PATH && weight + onward > self.lengths[from * size + column] {
                self.targets.push((column, weight + onward, self.paths[to * size + column]));
            }
        }
        for row in (0..size).map(|row| row * size) {
            let (lead, before) = (self.lengths[row + from], self.paths[row + from]);
            if lead == NO_PATH || lead + weight <= self.lengths[row + to] {
                continue;
            }
            for &(column, rest, after) in &self.targets {
                let (cell, length) = (row + column, lead + rest);
                if length <= self.lengths[cell] {
                    continue;
                }
                let path = self.derivations.len() as u32;
                let old_length = std::mem::replace(&mut self.lengths[cell], length);
                let old_path = std::mem::replace(&mut self.paths[cell], path);
                self.derivations.push(Derivation {
                    before,
                    edge: id,
                    after,
                    cell: cell as u32,
                    old_length,
                    old_path,
                });
                if length >= self.thresholds[cell] {
                    for edge in self.opposed[cell].iter().map(|&edge| &self.edges[edge as usize]) {
                        if length + edge.weight > 0 {
                            domains.set(!edge.enabler, Cause::Path(path))?;
                        }
                    }
                }
            }
        }
        Ok(())
    }

    /// The literals of a path's edges. The depth of the recursion is below the number of edges on the
    /// path, which the small size of the matrix bounds.
    pub fn explain(&self, mut path: u32, reasons: &mut Vec<Literal>) {
        while let Some(derivation) = self.derivations.get(path as usize) {
            reasons.push(self.edges[derivation.edge as usize].enabler);
            self.explain(derivation.before, reasons);
            path = derivation.after;
        }
    }

    pub fn backtrack(&mut self, length: usize) {
        let mut count = self.derivations.len();
        while let Some((_, before)) = self.marks.pop_if(|(position, _)| *position >= length) {
            count = before;
        }
        for derivation in self.derivations.drain(count..).rev() {
            self.lengths[derivation.cell as usize] = derivation.old_length;
            self.paths[derivation.cell as usize] = derivation.old_path;
        }
        self.head = self.head.min(length);
    }
}
