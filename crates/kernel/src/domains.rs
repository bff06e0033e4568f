//! The current bounds, and the one trail that records every change and its cause.

use super::{Literal, Point, Var};

const NO_CHANGE: u32 = u32::MAX;

/// Why a bound moved. Explanations are derived from it only when a conflict needs them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// A decision, or a fact at the root.
    Given,
    Clause(u32),
    /// An active edge pushed its target.
    Edge(u32),
    /// The bounds leave no room for this edge.
    NoRoom(u32),
    /// A path of active edges contradicts an edge.
    Path(u32),
    Linear(u32),
    /// Literals stored beforehand, at this place.
    Stored(u32),
}

#[derive(Clone, Copy, Debug)]
pub struct Change {
    pub var: Var,
    pub old: i64,
    pub new: i64,
    pub cause: Cause,
    pub level: u32,
    previous: u32,
}

/// A literal was inferred that is false.
#[derive(Clone, Copy, Debug)]
pub struct Failure {
    pub literal: Literal,
    pub cause: Cause,
}

pub type Propagated = Result<(), Failure>;

pub struct Domains {
    lower: Vec<i64>,
    root: Vec<i64>,
    latest: Vec<u32>,
    pub trail: Vec<Change>,
    /// Explanations, each ended by `Literal::FALSE`.
    stored: Vec<Literal>,
    /// For each level, the lengths of `trail` and `stored` when it was opened.
    levels: Vec<(usize, usize)>,
    /// How many conflicts there have been.
    pub clock: u32,
    /// A measure of work that is the same on every run, in steps of a few nanoseconds.
    pub effort: u64,
    /// The least length that the trail has had since a reader last set this.
    pub untouched: usize,
}

impl Domains {
    pub(crate) fn new() -> Self {
        let (trail, stored, levels) = Default::default();
        Self {
            lower: vec![0; 2],
            root: vec![0; 2],
            latest: vec![NO_CHANGE; 2],
            trail,
            stored,
            levels,
            clock: 0,
            effort: 0,
            untouched: 0,
        }
    }

    pub fn new_var(&mut self, lower: i64, upper: i64) -> Var {
        self.lower.extend([lower, -upper]);
        self.root.extend([lower, -upper]);
        self.latest.extend([NO_CHANGE; 2]);
        Var::numbered(self.var_count() - 1)
    }

    pub fn var_count(&self) -> usize {
        self.lower.len() / 2
    }

    #[inline]
    pub fn lower(&self, var: Var) -> i64 {
        self.lower[var.index()]
    }

    #[inline]
    pub fn upper(&self, var: Var) -> i64 {
        -self.lower(-var)
    }

    #[inline]
    pub fn earliest(&self, point: Point) -> i64 {
        self.lower(point.var) + point.offset
    }

    #[inline]
    pub fn latest(&self, point: Point) -> i64 {
        self.upper(point.var) + point.offset
    }

    #[inline]
    pub fn root_lower(&self, var: Var) -> i64 {
        self.root[var.index()]
    }

    #[inline]
    pub fn is_true(&self, literal: Literal) -> bool {
        self.lower(literal.var) >= literal.bound
    }

    #[inline]
    pub fn is_false(&self, literal: Literal) -> bool {
        self.is_true(!literal)
    }

    #[inline]
    pub fn is_open(&self, literal: Literal) -> bool {
        !self.is_true(literal) && !self.is_false(literal)
    }

    #[inline]
    pub fn holds_at_root(&self, literal: Literal) -> bool {
        self.root_lower(literal.var) >= literal.bound
    }

    #[inline]
    pub fn level(&self) -> u32 {
        self.levels.len() as u32
    }

    pub fn open_level(&mut self) {
        self.levels.push((self.trail.len(), self.stored.len()));
    }

    /// The length of the trail once everything above `level` is undone.
    pub fn length_at(&self, level: u32) -> usize {
        self.levels.get(level as usize).map_or(self.trail.len(), |(length, _)| *length)
    }

    #[inline]
    pub fn set(&mut self, literal: Literal, cause: Cause) -> Propagated {
        let Literal { var, bound } = literal;
        let old = self.lower(var);
        if old >= bound {
            return Ok(());
        }
        if bound > self.upper(var) {
            return Err(Failure { literal, cause });
        }
        let previous = std::mem::replace(&mut self.latest[var.index()], self.trail.len() as u32);
        self.trail.push(Change { var, old, new: bound, cause, level: self.level(), previous });
        self.lower[var.index()] = bound;
        self.effort += 30;
        if self.levels.is_empty() {
            self.root[var.index()] = bound;
        }
        Ok(())
    }

    /// Infers a literal from true ones, or with `Literal::FALSE` reports that they conflict.
    pub fn set_because(&mut self, literal: Literal, reasons: &[Literal]) -> Propagated {
        let place = self.stored.len() as u32;
        self.stored.extend(reasons.iter().filter(|reason| self.root[reason.var.index()] < reason.bound));
        self.stored.push(Literal::FALSE);
        self.set(literal, Cause::Stored(place))
    }

    pub fn stored(&self, place: u32) -> impl Iterator<Item = Literal> {
        self.stored[place as usize..].iter().copied().take_while(|literal| *literal != Literal::FALSE)
    }

    /// Where on the trail a true literal became true; `None` if it holds at the root.
    #[inline]
    pub fn position_of(&self, literal: Literal) -> Option<usize> {
        if self.holds_at_root(literal) {
            return None;
        }
        let mut position = self.latest[literal.var.index()] as usize;
        while self.trail[position].old >= literal.bound {
            position = self.trail[position].previous as usize;
        }
        Some(position)
    }

    pub fn level_of(&self, literal: Literal) -> u32 {
        self.position_of(literal).map_or(0, |position| self.trail[position].level)
    }

    /// The lower bound as it was when the trail had this length.
    #[inline]
    pub fn lower_before(&self, var: Var, length: usize) -> i64 {
        let (mut value, mut position) = (self.lower(var), self.latest[var.index()]);
        while position != NO_CHANGE && position as usize >= length {
            let change = &self.trail[position as usize];
            (value, position) = (change.old, change.previous);
        }
        value
    }

    pub fn latest_cause(&self, var: Var) -> Option<Cause> {
        self.trail.get(self.latest[var.index()] as usize).map(|change| change.cause)
    }

    pub fn backtrack(&mut self, level: u32) {
        let Some(&(length, stored)) = self.levels.get(level as usize) else { return };
        for change in self.trail.drain(length..).rev() {
            self.lower[change.var.index()] = change.old;
            self.latest[change.var.index()] = change.previous;
        }
        self.untouched = self.untouched.min(length);
        self.stored.truncate(stored);
        self.levels.truncate(level as usize);
    }
}
