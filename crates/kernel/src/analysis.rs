//! Conflict analysis: minimised first-UIP clauses, and the assumptions behind a failure.
//!
//! A change on the trail may be stronger than what a conflict needs of it. Only the needed bound is
//! explained and learned, which makes clauses more general.

use super::{Cause, Failure, Kernel, Literal};

const NOT_NEEDED: i64 = i64::MIN;
/// How far the search for a literal's redundancy follows its reasons.
const MINIMIZATION_DEPTH: u32 = 10;

#[derive(Clone, Copy)]
struct Mark {
    /// The bound that the conflict needs of this change.
    needed: i64,
    /// The bound up to which it is known to follow from the clause.
    implied: i64,
    /// It is known not to follow, or the clause relies on it to drop another literal.
    essential: bool,
}

const UNMARKED: Mark = Mark { needed: NOT_NEEDED, implied: NOT_NEEDED, essential: false };

#[derive(Default)]
pub struct Analysis {
    /// By place on the trail.
    marks: Vec<Mark>,
    marked: Vec<usize>,
    /// By variable: the place of its literal in the clause, plus one.
    in_clause: Vec<u32>,
    reasons: Vec<Literal>,
    /// The learned clause: the asserted literal, then one of the highest level among the others.
    pub clause: Vec<Literal>,
    /// Every literal that the last conflict went through.
    pub involved: Vec<Literal>,
}

/// What a learned clause needs.
pub struct Learned {
    pub backjump: u32,
    /// The number of levels among its literals.
    pub lbd: u32,
}

impl Analysis {
    fn reset(&mut self, kernel: &Kernel) {
        self.marked.drain(..).for_each(|position| self.marks[position] = UNMARKED);
        self.marks.resize(self.marks.len().max(kernel.domains.trail.len()), UNMARKED);
        self.in_clause.resize(2 * kernel.domains.var_count(), 0);
        self.involved.clear();
    }

    /// Moves the reasons into the marks, and calls `fresh` with each place that was not yet needed.
    fn mark_reasons(&mut self, kernel: &Kernel, mut fresh: impl FnMut(usize)) {
        for literal in self.reasons.drain(..) {
            let Some(position) = kernel.domains.position_of(literal) else { continue };
            let mark = &mut self.marks[position];
            if mark.needed == NOT_NEEDED {
                self.marked.push(position);
                self.involved.push(literal);
                fresh(position);
            }
            mark.needed = mark.needed.max(literal.bound);
        }
    }

    fn needed(&self, kernel: &Kernel, position: usize) -> Literal {
        kernel.domains.trail[position].var.at_least(self.marks[position].needed)
    }

    /// Fills `clause`. `None` if the failure rests on nothing above the level `floor`.
    pub fn learn(&mut self, kernel: &mut Kernel, failure: Failure, floor: u32) -> Option<Learned> {
        self.reset(kernel);
        kernel.explain_failure(failure, &mut self.reasons);
        self.mark_reasons(kernel, |_| {});
        let mut position = self.marked.iter().copied().max()?;
        let level = Some(kernel.domains.trail[position].level).filter(|level| *level > floor)?;
        let level_start = kernel.domains.length_at(level - 1);
        let mut open = self.marked.iter().filter(|&&position| position >= level_start).count();
        let clock = kernel.domains.clock;
        let mut cause = failure.cause;
        loop {
            if let Cause::Clause(clause) = cause {
                kernel.clauses.mark_used(clause, clock);
            }
            if open == 1 {
                break;
            }
            cause = kernel.domains.trail[position].cause;
            kernel.explain(self.needed(kernel, position), position, &mut self.reasons);
            open -= 1;
            self.mark_reasons(kernel, |position| open += usize::from(position >= level_start));
            position = (level_start..position).rfind(|&earlier| self.marks[earlier].needed != NOT_NEEDED)?;
        }
        Some(self.finish(kernel, position, level_start))
    }

    fn finish(&mut self, kernel: &Kernel, unique: usize, level_start: usize) -> Learned {
        let trail = &kernel.domains.trail;
        let mut members: Vec<usize> =
            self.marked.iter().copied().filter(|&position| position < level_start).collect();
        members.push(unique);
        members.sort_unstable_by(|a, b| b.cmp(a));
        // Of two bounds on one variable, the later implies the earlier.
        members.retain(|&position| {
            let slot = &mut self.in_clause[trail[position].var.index()];
            let is_strongest = *slot == 0;
            if is_strongest {
                *slot = position as u32 + 1;
            }
            is_strongest
        });
        let levels = members.iter().fold(0u64, |set, &position| set | 1 << (trail[position].level % 64));
        self.marks[unique].essential = true;
        self.clause.clear();
        let (mut backjump, mut lbd, mut last_level) = (0, 0, u32::MAX);
        for &position in &members {
            let literal = self.needed(kernel, position);
            self.in_clause[literal.var.index()] = 0;
            if !self.marks[position].essential && self.follows(kernel, literal, position, levels, 0) {
                continue;
            }
            self.in_clause[literal.var.index()] = position as u32 + 1;
            self.clause.push(!literal);
            let level = trail[position].level;
            lbd += u32::from(std::mem::replace(&mut last_level, level) != level);
            backjump = if position == unique { 0 } else { backjump.max(level) };
        }
        members.iter().for_each(|&position| self.in_clause[trail[position].var.index()] = 0);
        Learned { backjump, lbd }
    }

    /// Whether the reasons of a literal all follow from the other literals of the clause.
    fn follows(
        &mut self,
        kernel: &Kernel,
        literal: Literal,
        position: usize,
        levels: u64,
        depth: u32,
    ) -> bool {
        let change = &kernel.domains.trail[position];
        if change.cause == Cause::Given
            || depth > MINIMIZATION_DEPTH
            || levels >> (change.level % 64) & 1 == 0
        {
            return false;
        }
        let first = self.reasons.len();
        kernel.explain(literal, position, &mut self.reasons);
        let follows = (first..self.reasons.len()).all(|index| {
            let reason = self.reasons[index];
            let Some(earlier) = kernel.domains.position_of(reason) else { return true };
            if let Some(member) =
                self.in_clause[reason.var.index()].checked_sub(1).map(|member| member as usize)
                && self.marks[member].needed >= reason.bound
            {
                // Leaning on a later change could make two literals justify each other's removal.
                self.marks[member].essential |= member != earlier;
                return true;
            }
            let mark = self.marks[earlier];
            if mark.implied >= reason.bound || mark.essential {
                return mark.implied >= reason.bound;
            }
            let follows = self.follows(kernel, reason, earlier, levels, depth + 1);
            self.marked.push(earlier);
            if follows {
                self.marks[earlier].implied = reason.bound;
            } else {
                self.marks[earlier].essential = true;
            }
            follows
        });
        self.reasons.truncate(first);
        follows
    }

    /// The decisions that make these literals true.
    pub fn decisions_behind(&mut self, kernel: &Kernel, literals: Vec<Literal>) -> Vec<Literal> {
        self.reset(kernel);
        self.reasons.extend(literals);
        let (mut decisions, mut open) = (Vec::new(), std::collections::BinaryHeap::new());
        self.mark_reasons(kernel, |position| open.push(position));
        while let Some(position) = open.pop() {
            let change = &kernel.domains.trail[position];
            if change.cause == Cause::Given {
                decisions.push(change.var.at_least(change.new));
            } else {
                kernel.explain(self.needed(kernel, position), position, &mut self.reasons);
                self.mark_reasons(kernel, |position| open.push(position));
            }
        }
        decisions
    }
}
