//! Clauses over bound literals, propagated with two watched literals.
//!
//! A clause's first two literals are watched. A watched literal is false only if the clause has a
//! literal that is true, at that level or an earlier one.

use super::{Cause, Domains, Literal, Propagated, list_mut};

/// Learned clauses that span no more levels than this are never deleted.
const GLUE: u32 = 2;

#[derive(Clone, Copy)]
struct Header {
    start: u32,
    length: u32,
    /// The literal block distance (LBD); 0 for a clause that states the problem.
    lbd: u32,
    /// The clock when it last took part in a conflict.
    used: u32,
}

impl Header {
    fn range(self) -> std::ops::Range<usize> {
        self.start as usize..(self.start + self.length) as usize
    }
}

#[derive(Clone, Copy)]
struct Watch {
    /// The watched literal turns false when the variable reaches this.
    threshold: i64,
    /// Another literal of the clause; if it is true, the clause need not be read.
    blocker: Literal,
    clause: u32,
}

#[derive(Default)]
pub struct Clauses {
    literals: Vec<Literal>,
    headers: Vec<Header>,
    watches: Vec<Vec<Watch>>,
    head: usize,
    pub deletable: usize,
}

impl Clauses {
    pub fn get(&self, clause: u32) -> &[Literal] {
        &self.literals[self.headers[clause as usize].range()]
    }

    /// Stores a clause of two or more literals on distinct variables.
    pub fn attach(&mut self, literals: &[Literal], lbd: u32, used: u32) -> u32 {
        let clause = self.headers.len() as u32;
        self.headers.push(Header {
            start: self.literals.len() as u32,
            length: literals.len() as u32,
            lbd,
            used,
        });
        self.literals.extend_from_slice(literals);
        self.deletable += usize::from(lbd > GLUE);
        self.watch(literals[0], literals[1], clause);
        self.watch(literals[1], literals[0], clause);
        clause
    }

    fn watch(&mut self, literal: Literal, blocker: Literal, clause: u32) {
        let Literal { var, bound } = !literal;
        list_mut(&mut self.watches, var).push(Watch { threshold: bound, blocker, clause });
    }

    pub fn mark_used(&mut self, clause: u32, clock: u32) {
        self.headers[clause as usize].used = clock;
    }

    /// The learned clauses.
    pub fn learned(&self) -> impl Iterator<Item = &[Literal]> {
        let learned = self.headers.iter().filter(|header| header.lbd > 0);
        learned.map(|header| &self.literals[header.range()])
    }

    pub fn propagate(&mut self, domains: &mut Domains) -> Propagated {
        while let Some(change) = domains.trail.get(self.head) {
            let (var, old, new) = (change.var, change.old, change.new);
            self.head += 1;
            let Some(list) = self.watches.get_mut(var.index()).filter(|list| !list.is_empty()) else {
                continue;
            };
            let mut watches = std::mem::take(list);
            domains.effort += watches.len() as u64;
            let (mut index, mut outcome) = (0, Ok(()));
            while let Some(watch) = watches.get_mut(index) {
                index += 1;
                if watch.threshold <= old || watch.threshold > new || domains.is_true(watch.blocker) {
                    continue;
                }
                let literals = &mut self.literals[self.headers[watch.clause as usize].range()];
                domains.effort += 8;
                if literals[0].var == -var {
                    literals.swap(0, 1);
                }
                let other = literals[0];
                watch.blocker = other;
                if domains.is_true(other) {
                    continue;
                }
                if let Some(found) = literals[2..].iter().position(|&literal| !domains.is_false(literal)) {
                    literals.swap(1, found + 2);
                    let replacement = literals[1];
                    self.watch(replacement, other, watch.clause);
                    index -= 1;
                    watches.swap_remove(index);
                } else {
                    outcome = domains.set(other, Cause::Clause(watch.clause));
                    if outcome.is_err() {
                        break;
                    }
                }
            }
            self.watches[var.index()] = watches;
            outcome?;
        }
        Ok(())
    }

    pub fn backtrack(&mut self, length: usize) {
        self.head = self.head.min(length);
    }

    /// At a propagated root: drops what the root settles, and the less useful half of the learned clauses.
    pub fn reduce(&mut self, domains: &Domains) {
        let staleness =
            |header: &Header| u64::from(domains.clock.wrapping_sub(header.used) + 50) * u64::from(header.lbd);
        let mut scores: Vec<u64> = self.headers.iter().filter(|h| h.lbd > GLUE).map(staleness).collect();
        scores.sort_unstable();
        let cutoff = scores.get(scores.len() / 2).copied().unwrap_or(u64::MAX);
        let (headers, literals) = (std::mem::take(&mut self.headers), std::mem::take(&mut self.literals));
        self.watches.iter_mut().for_each(Vec::clear);
        self.deletable = 0;
        let mut open = Vec::new();
        for header in headers {
            let clause = &literals[header.range()];
            let is_stale = header.lbd > GLUE && staleness(&header) >= cutoff;
            if !is_stale && !clause.iter().any(|&literal| domains.is_true(literal)) {
                open.clear();
                open.extend(clause.iter().filter(|&&literal| !domains.is_false(literal)));
                self.attach(&open, header.lbd, header.used);
            }
        }
    }
}
