//! Learned clauses and cores in terms that another solver can take over: a later query's, or
//! another thread's.
//!
//! A clause over these terms holds of plans themselves, within the horizon and in whole ticks. So it
//! carries over to any problem with at least the same hard constraints and the same tick, whose
//! horizon is no later.

use gcdo_kernel::{Literal, Point};

use super::encoding::{Encoding, Meaning};
use crate::model::{ConstraintId, EventId};
use crate::search::Scale;

const LONGEST_KEPT: usize = 12;
/// Imported clauses rank for deletion as if they spanned at most this many levels.
const IMPORTED_LBD: usize = 6;
const MOST_CLAUSES: usize = 5000;

/// A literal by its meaning: the value is at least `bound`, or with `negated` its negation is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Atom {
    meaning: Meaning,
    negated: bool,
    bound: i64,
}

/// One member of a core.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Relaxed(ConstraintId),
    /// At least this many members of the core with this number hold.
    Count(usize, i64),
}

/// At least `least` of the terms hold.
#[derive(Clone, Debug)]
pub struct Core {
    pub terms: Vec<Term>,
    pub least: i64,
}

/// What one query learned without the help of an incumbent's bound.
#[derive(Clone, Debug)]
pub struct Lesson {
    pub(super) scale: Scale,
    pub(super) clauses: Vec<Vec<Atom>>,
    /// One without terms has been forgotten.
    pub(super) cores: Vec<Core>,
}

impl Lesson {
    pub(super) fn suits(&self, scale: &Scale) -> bool {
        self.scale.tick == scale.tick && self.scale.horizon >= scale.horizon
    }

    /// Takes in a later lesson about the same hard constraints.
    pub fn absorb(&mut self, mut later: Self) {
        if self.suits(&later.scale) {
            later.clauses.append(&mut self.clauses);
            later.clauses.sort_by(|a, b| a.len().cmp(&b.len()).then_with(|| a.cmp(b)));
            later.clauses.dedup();
            later.clauses.truncate(MOST_CLAUSES);
        }
        *self = later;
    }

    /// Drops what names a constraint from `first` on.
    pub fn forget_from(&mut self, first: ConstraintId) {
        let is_gone = |atom: &Atom| matches!(atom.meaning, Meaning::Kept(id) if id >= first);
        self.clauses.retain(|clause| !clause.iter().any(is_gone));
        for core in &mut self.cores {
            if core.terms.iter().any(|term| matches!(term, Term::Relaxed(id) if *id >= first)) {
                core.terms.clear();
            }
        }
    }
}

impl Encoding {
    /// `None` if a literal means nothing outside this solver.
    pub fn export(&self, clause: &[Literal]) -> Option<Vec<Atom>> {
        let atom = |literal: &Literal| match self.meanings[literal.var.number()] {
            Meaning::Internal | Meaning::Sequenced(_) => None,
            meaning => Some(Atom { meaning, negated: literal.var.is_negated(), bound: literal.bound }),
        };
        clause.iter().map(atom).collect()
    }

    /// The learned clauses that are short enough to be worth another solver's time.
    pub fn export_learned(&self) -> Vec<Vec<Atom>> {
        let learned = self.cdcl.kernel.clauses.learned().filter(|clause| clause.len() <= LONGEST_KEPT);
        let mut clauses: Vec<&[Literal]> =
            self.cdcl.units.iter().map(std::slice::from_ref).chain(learned).collect();
        clauses.sort_by_key(|clause| clause.len());
        clauses.into_iter().filter_map(|clause| self.export(clause)).take(MOST_CLAUSES).collect()
    }

    /// At the root. False if the clause speaks of something that this solver lacks.
    pub fn import(&mut self, clause: &[Atom]) -> bool {
        let literals: Option<Vec<Literal>> = clause.iter().map(|&atom| self.literal_of(atom)).collect();
        literals
            .map(|literals| self.cdcl.add_clause(literals, clause.len().clamp(2, IMPORTED_LBD) as u32))
            .is_some()
    }

    fn literal_of(&mut self, Atom { meaning, negated, bound }: Atom) -> Option<Literal> {
        let moves_bounds = self.cdcl.kernel.moves_bounds;
        let on = |point: Point| {
            Some(if negated { -point } else { point }.at_least(bound)).filter(|_| moves_bounds)
        };
        let is_absolute = |ends: [Option<EventId>; 2]| ends.contains(&None);
        let boolean = match meaning {
            Meaning::Internal | Meaning::Sequenced(_) => return None,
            Meaning::Time(event) => return on(self.points[event.index()]),
            Meaning::Makespan => return on(self.makespan?.into()),
            Meaning::Apart { from, to, .. } if !moves_bounds && is_absolute([from, to]) => return None,
            Meaning::Apart { from, to, ticks } => self.apart(from, to, ticks),
            Meaning::Kept(id) => *self.kept.get(id.index())?,
            Meaning::Picked(choice, option) => {
                *self.values[..self.choice_count].get(choice.index())?.get(option)?
            }
            Meaning::Before(precedence) => self.precedence(precedence),
        };
        Some(if negated { !boolean } else { boolean })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clauses_do_not_carry_over_to_a_later_horizon_or_another_tick() {
        let scale = Scale::of_times(2.into(), 64);
        let clause = vec![Atom { meaning: Meaning::Makespan, negated: false, bound: 3 }];
        let carries_over = |later: Scale| {
            let mut lesson = Lesson { scale, clauses: vec![clause.clone()], cores: Vec::new() };
            lesson.absorb(Lesson { scale: later, clauses: Vec::new(), cores: Vec::new() });
            !lesson.clauses.is_empty()
        };
        assert!(carries_over(Scale::of_times(2.into(), 32)));
        assert!(!carries_over(Scale::of_times(2.into(), 128)));
        assert!(!carries_over(Scale::of_times(1.into(), 64)));
    }
}
