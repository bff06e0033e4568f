//! Propagation, explanation and clause learning over bounds and Booleans. It knows nothing of events or theories.
//!
//! This crate is a part of `gcdo`, and its interface may change in any release.

mod all_pairs;
mod analysis;
mod brancher;
mod cdcl;
mod clauses;
mod differences;
mod domains;
mod edge_finding;
mod energetic;
mod heap;
mod holes;
mod linear;
mod literal;
mod resources;
mod stretch;
#[cfg(test)]
mod tests;
mod timetable;

pub use all_pairs::AllPairs;
pub use analysis::Analysis;
pub use cdcl::Cdcl;
pub use differences::Edge;
pub use domains::{Cause, Change, Domains, Failure, Propagated};
pub use holes::{Hole, Holes};
pub use literal::{Activity, Literal, Point, Var};
pub use stretch::Stretch;
pub use timetable::{Layer, Segment};

use self::clauses::Clauses;
use self::differences::Differences;
use self::linear::Linears;
use self::resources::Resources;

/// Time-tabling and edges can push each other on a tick at a time, so each resource gets this many
/// turns in one propagation. They only prune: the theories judge every plan.
const TURNS_PER_RESOURCE: usize = 50;

/// One propagation asks the alarm whenever it has taken this much more effort.
const EFFORT_BETWEEN_ALARMS: u64 = 1 << 20;

#[inline]
fn list<T>(lists: &[impl AsRef<[T]>], var: Var) -> &[T] {
    lists.get(var.index()).map_or(&[], AsRef::as_ref)
}

#[inline]
fn list_mut<List: Default>(lists: &mut Vec<List>, var: Var) -> &mut List {
    if lists.len() <= var.index() {
        lists.resize_with(var.index() + 1, List::default);
    }
    &mut lists[var.index()]
}

pub struct Kernel {
    pub domains: Domains,
    pub clauses: Clauses,
    pub differences: Differences,
    pub all_pairs: Option<AllPairs>,
    /// False where `all_pairs` alone looks after the edges that it covers.
    pub moves_bounds: bool,
    pub linears: Linears,
    pub resources: Resources,
    /// Once this is true, propagation breaks off, and no assignment may be taken for a solution.
    pub alarm: Box<dyn Fn() -> bool>,
    pub was_alarmed: bool,
}

impl Kernel {
    /// No time is above `unbounded`.
    pub fn new(unbounded: i64) -> Self {
        let (clauses, linears, resources) = Default::default();
        let differences = Differences::new(unbounded);
        Self {
            domains: Domains::new(),
            clauses,
            differences,
            all_pairs: None,
            moves_bounds: true,
            linears,
            resources,
            alarm: Box::new(|| false),
            was_alarmed: false,
        }
    }

    /// Adds an edge whose literal is open, or at the root one that always holds and that the bounds satisfy.
    pub fn add_edge(&mut self, edge: Edge) -> Propagated {
        let matrix = self.all_pairs.as_mut().filter(|matrix| matrix.covers(&edge));
        if self.moves_bounds || matrix.is_none() {
            self.differences.add(edge);
        }
        matrix.map_or(Ok(()), |matrix| matrix.add(edge, &mut self.domains))
    }

    /// Runs the propagators to a fixed point, cheapest first.
    pub fn propagate(&mut self) -> Propagated {
        let domains = &mut self.domains;
        let mut turns = TURNS_PER_RESOURCE * self.resources.len();
        let mut next_alarm = domains.effort + EFFORT_BETWEEN_ALARMS;
        while !self.was_alarmed {
            self.clauses.propagate(domains)?;
            let length = domains.trail.len();
            self.linears.propagate(domains)?;
            if let Some(matrix) = self.all_pairs.as_mut().filter(|_| domains.trail.len() == length) {
                matrix.propagate(domains)?;
            }
            if domains.trail.len() == length {
                self.differences.propagate(domains, next_alarm)?;
            }
            if domains.trail.len() == length && turns > 0 {
                turns -= 1;
                self.resources.propagate(domains)?;
            }
            if domains.trail.len() == length {
                break;
            } else if domains.effort >= next_alarm {
                (self.was_alarmed, next_alarm) = ((self.alarm)(), domains.effort + EFFORT_BETWEEN_ALARMS);
            }
        }
        Ok(())
    }

    /// Opens a level with a literal that is not false.
    pub fn decide(&mut self, literal: Literal) {
        self.domains.open_level();
        let outcome = self.domains.set(literal, Cause::Given);
        assert!(outcome.is_ok(), "a decision is not false");
    }

    pub fn backtrack(&mut self, level: u32) {
        if level < self.domains.level() {
            let length = self.domains.length_at(level);
            self.domains.backtrack(level);
            self.clauses.backtrack(length);
            self.differences.backtrack(length);
            self.all_pairs.iter_mut().for_each(|matrix| matrix.backtrack(length));
            self.linears.backtrack(length);
            self.resources.backtrack(length);
        }
    }

    /// Adds true literals that imply `literal`, which the change at `position` made true.
    pub fn explain(&self, literal: Literal, position: usize, reasons: &mut Vec<Literal>) {
        let change = &self.domains.trail[position];
        self.explain_cause(change.cause, literal, change.var.at_least(change.new), position, reasons);
    }

    fn explain_cause(
        &self,
        cause: Cause,
        literal: Literal,
        inferred: Literal,
        length: usize,
        reasons: &mut Vec<Literal>,
    ) {
        match cause {
            Cause::Given => {}
            Cause::Clause(clause) => {
                reasons.extend(
                    self.clauses
                        .get(clause)
                        .iter()
                        .filter(|other| other.var != literal.var)
                        .map(|&other| !other),
                );
            }
            Cause::Edge(edge) => self.differences.explain_push(edge, literal.bound, reasons),
            Cause::NoRoom(edge) => self.differences.explain_no_room(edge, length, &self.domains, reasons),
            Cause::Path(path) => self.all_pairs.iter().for_each(|matrix| matrix.explain(path, reasons)),
            Cause::Linear(sum) => {
                self.linears.explain(sum, literal, inferred, length, &self.domains, reasons)
            }
            Cause::Stored(place) => reasons.extend(self.domains.stored(place)),
        }
    }

    /// Adds true literals that cannot all hold.
    pub fn explain_failure(&self, Failure { literal: inferred, cause }: Failure, reasons: &mut Vec<Literal>) {
        // Where a weaker inference has a weaker reason, take the weakest one that still fails.
        let literal = match cause {
            Cause::Edge(_) | Cause::Linear(_) => inferred.var.at_least(self.domains.upper(inferred.var) + 1),
            _ => inferred,
        };
        reasons.push(!literal);
        self.explain_cause(cause, literal, inferred, self.domains.trail.len(), reasons);
    }
}
