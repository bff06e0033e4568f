//! The library's errors.

use crate::model::Decimal;
use crate::theory::StatementError;

/// Why the solver refused a change or could not answer. A refused change has no effect.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A name is taken in its namespace.
    #[error("{namespace} `{name}` is already declared")]
    Duplicate {
        /// What kind of thing it names.
        namespace: &'static str,
        /// The name.
        name: String,
    },
    /// An id is not this solver's, or its scope was popped.
    #[error("no such {0}: its id is another solver's, or it was popped or retracted")]
    UnknownId(&'static str),
    /// No registered theory claims a keyword.
    #[error("no theory claims the keyword `{0}`")]
    UnknownKeyword(String),
    /// A theory's statement does not fit its spec, or the theory refused it.
    #[error("{error}")]
    Statement {
        /// Which part of the constraint it is, counted from 0.
        part: usize,
        /// The field and the cause.
        error: StatementError,
    },
    /// An interval's lower end is above its upper end.
    #[error("the interval [{low}, {high}] is empty")]
    EmptyInterval {
        /// The lower end.
        low: Decimal,
        /// The upper end.
        high: Decimal,
    },
    /// A request that makes no sense, such as a weight of 0 or retracting a task.
    #[error("{0}")]
    Invalid(String),
    /// More scopes were popped than are open.
    #[error("cannot pop {asked}: {open} open")]
    NoScope {
        /// How many were to be popped.
        asked: usize,
        /// How many are open.
        open: usize,
    },
    /// The problem is past one of the documented limits.
    #[error("{0}")]
    Limit(String),
    /// The chosen search cannot take this problem.
    #[error("{0}")]
    Unsupported(String),
    /// A theory broke the contract of [`Theory`](crate::theory::Theory).
    #[error("theory `{theory}` is faulty: {fault}")]
    FaultyTheory {
        /// The theory's name.
        theory: &'static str,
        /// What it did.
        fault: String,
    },
    /// The verifier rejected a plan that the search found: a bug in gcdo or in a theory.
    #[error("a plan failed verification and was withheld: {0}")]
    Unverified(String),
    /// A plan is better than a bound that the search had proved: a bug in gcdo, or a theory's false fact.
    #[error("the search contradicted itself, so its answer was withheld: {0}")]
    Contradiction(String),
}
