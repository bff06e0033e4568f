//! An answer with the names of its problem, as text or JSON.

use std::fmt;

use serde::ser::Error as _;
use serde::{Serialize, Serializer};

use crate::engine::{Alternatives, ChainLink, Explanation, Outcome, Repairs, Slack, Solver, Why};
use crate::json;
use crate::model::{ConstraintId, Plan};
use crate::report::{self, Answer, Look};

/// An answer as the `gcdo` program gives it. It displays as the text, and serialises as the JSON.
///
/// The solver must hold the problem that the answer was given for; otherwise showing it may panic.
#[derive(Clone, Copy)]
pub struct Report<'a> {
    pub(crate) answer: Answer<'a>,
    pub(crate) solver: &'a Solver,
}

impl<'a> Report<'a> {
    /// The answer of [`Solver::solve`]. Only the JSON lists the `warnings`.
    pub fn outcome(solver: &'a Solver, outcome: &'a Outcome, warnings: &'a [String]) -> Self {
        Self { answer: Answer::Outcome(outcome, warnings), solver }
    }

    /// A plan by itself, as `show plan` has it.
    pub fn plan(solver: &'a Solver, plan: &'a Plan) -> Self {
        Self { answer: Answer::Plan(plan), solver }
    }

    /// The answer of [`Solver::explain`].
    pub fn explanation(solver: &'a Solver, explanation: &'a Explanation) -> Self {
        Self { answer: Answer::Explanation(explanation), solver }
    }

    /// The answer of [`Solver::why`] about this constraint.
    pub fn why(solver: &'a Solver, constraint: ConstraintId, why: &'a Why) -> Self {
        Self { answer: Answer::Why(constraint, why), solver }
    }

    /// The answer of [`Solver::alternatives`], when it was `asked` for this many.
    pub fn alternatives(solver: &'a Solver, alternatives: &'a Alternatives, asked: usize) -> Self {
        Self { answer: Answer::Alternatives(alternatives, asked), solver }
    }

    /// The answer of [`Solver::repair`], or of [`Solver::repair_for`] about the constraint that is to be `kept`.
    pub fn repairs(solver: &'a Solver, repairs: &'a Repairs, kept: Option<ConstraintId>) -> Self {
        Self { answer: Answer::Repairs(repairs, kept), solver }
    }

    /// The answer of [`Solver::slack`] for this plan.
    pub fn slack(solver: &'a Solver, plan: &'a Plan, slack: &'a Slack) -> Self {
        Self { answer: Answer::Slack(plan, slack), solver }
    }

    /// The answer of [`Solver::last_chain`] for this plan.
    pub fn chain(solver: &'a Solver, plan: &'a Plan, chain: &'a [ChainLink]) -> Self {
        Self { answer: Answer::Chain(plan, chain), solver }
    }

    /// The line that `--json` prints, without its end. Every number has all its digits.
    pub fn to_json(&self) -> String {
        let mut line = Vec::new();
        // Writing to memory cannot fail.
        _ = report::write_json(&mut line, self.answer, self.solver);
        String::from_utf8_lossy(line.trim_ascii_end()).into_owned()
    }
}

impl fmt::Display for Report<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&report::text(self.answer, self.solver, Look::default()))
    }
}

impl fmt::Debug for Report<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Report({})", self.to_json())
    }
}

/// As [`to_json`](Self::to_json), but a number with more digits than an `f64` holds is a string.
impl Serialize for Report<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match json::values(&self.to_json()).as_deref() {
            Ok([object]) => object.serialize(serializer),
            other => Err(S::Error::custom(format!("the answer is not one JSON object: {:?}", other.err()))),
        }
    }
}
