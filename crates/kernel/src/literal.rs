//! Literals are bounds on integer variables; a Boolean is a variable from 0 to 1.
//!
//! The representation follows Bit-Monnot, *Enhancing Hybrid CP-SAT Search for Disjunctive
//! Scheduling* (2023): a variable and its negation each have a lower bound, and nothing else.

use std::ops::{Neg, Not};

/// A variable or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(u32);

impl Var {
    /// Always 0.
    pub const ZERO: Self = Self(0);

    #[inline]
    pub fn numbered(number: usize) -> Self {
        Self(2 * number as u32)
    }

    /// Differs between a variable and its negation.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The same for a variable and its negation.
    #[inline]
    pub fn number(self) -> usize {
        self.index() / 2
    }

    #[inline]
    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline]
    pub fn at_least(self, bound: i64) -> Literal {
        Literal { var: self, bound }
    }

    #[inline]
    pub fn fixed_at(self, value: i64) -> [Literal; 2] {
        [self.at_least(value), self.at_most(value)]
    }

    #[inline]
    pub fn at_most(self, bound: i64) -> Literal {
        (-self).at_least(-bound)
    }
}

impl Neg for Var {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// `var >= bound`, in twelve bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(Rust, packed(4))]
pub struct Literal {
    pub var: Var,
    pub bound: i64,
}

impl Literal {
    pub const TRUE: Self = Self { var: Var::ZERO, bound: 0 };
    pub const FALSE: Self = Self { var: Var(1), bound: 1 };
}

impl Not for Literal {
    type Output = Self;
    #[inline]
    fn not(self) -> Self {
        Self { var: -self.var, bound: 1 - self.bound }
    }
}

/// `var + offset`. Events at a fixed distance from each other share a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Point {
    pub var: Var,
    pub offset: i64,
}

impl Point {
    #[inline]
    pub fn at_least(self, value: i64) -> Literal {
        self.var.at_least(value - self.offset)
    }

    #[inline]
    pub fn at_most(self, value: i64) -> Literal {
        self.var.at_most(value - self.offset)
    }
}

impl From<Var> for Point {
    #[inline]
    fn from(var: Var) -> Self {
        Self { var, offset: 0 }
    }
}

impl Neg for Point {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self { var: -self.var, offset: -self.offset }
    }
}

/// A task as the resource propagators see it. Its times exist whether or not it is present.
#[derive(Clone, Copy, Debug)]
pub struct Activity {
    pub start: Point,
    pub end: Point,
    /// A lower bound on `end - start` that holds while it is present.
    pub duration: i64,
    pub amount: i64,
    pub present: Literal,
}

impl Activity {
    /// The same task with time running backwards, so that one rule serves both bounds.
    #[inline]
    pub fn mirrored(&self) -> Self {
        Self { start: -self.end, end: -self.start, ..*self }
    }
}
