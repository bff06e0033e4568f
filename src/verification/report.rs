//! What `gcdo verify` found, as text and as JSON.

use std::fmt;

use serde::Serialize;

use crate::json::{Exact, to_line};
use crate::model::{Decimal, Problem};
use crate::text::plain;
use crate::theory::Remark;

/// The text lists this many violations, and this many constraints for each. JSON lists all.
const MOST_VIOLATIONS: usize = 100;
const MOST_CONSTRAINTS: usize = 8;

#[derive(Clone, Debug, Serialize)]
struct Violation {
    message: String,
    constraints: Vec<String>,
}

/// What is wrong with a result, if anything. It displays as `gcdo verify` prints it.
#[derive(Clone, Debug, Default)]
pub struct Verification {
    /// What is relaxed and missed adds up to this, whatever cost the result gives.
    pub(super) cost: Decimal,
    pub(super) objective: Option<Decimal>,
    /// What was assumed in reading the result.
    pub(super) notes: Vec<String>,
    violations: Vec<Violation>,
}

impl Verification {
    /// Whether the result is a plan of the problem, with the figures that it claims.
    pub fn is_valid(&self) -> bool {
        self.violations.is_empty()
    }

    pub(super) fn add(&mut self, message: String) {
        self.violations.push(Violation { message, constraints: Vec::new() });
    }

    pub(super) fn add_remark(&mut self, remark: Remark, problem: &Problem) {
        let constraints =
            remark.constraints.iter().map(|&id| problem.constraint(id).name().to_owned()).collect();
        self.violations.push(Violation { message: remark.message, constraints });
    }

    /// The line of `gcdo verify --json`, without its end.
    pub fn to_json(&self) -> String {
        to_line(&Line {
            valid: self.is_valid(),
            cost: Exact(self.cost),
            objective: self.objective.map(Exact),
            violations: &self.violations,
            notes: &self.notes,
        })
    }
}

#[derive(Serialize)]
struct Line<'a> {
    valid: bool,
    cost: Exact,
    #[serde(skip_serializing_if = "Option::is_none")]
    objective: Option<Exact>,
    violations: &'a [Violation],
    notes: &'a [String],
}

impl fmt::Display for Verification {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.violations.len() {
            0 => write!(out, "valid: cost {}", self.cost)?,
            1 => write!(out, "invalid: 1 violation, cost {}", self.cost)?,
            count => write!(out, "invalid: {count} violations, cost {}", self.cost)?,
        }
        self.objective.iter().try_for_each(|objective| write!(out, ", objective {objective}"))?;
        writeln!(out)?;
        for Violation { message, constraints } in self.violations.iter().take(MOST_VIOLATIONS) {
            write!(out, "  {}", plain(message))?;
            let is_named = |name: &String| {
                [format!("{name} is "), format!("flow {name}:")]
                    .iter()
                    .any(|opening| message.starts_with(opening))
            };
            if !constraints.iter().all(is_named) {
                let shown = &constraints[..constraints.len().min(MOST_CONSTRAINTS)];
                let more = if shown.len() < constraints.len() { ", …" } else { "" };
                write!(out, " ({}{more})", plain(&shown.join(", ")))?;
            }
            writeln!(out)?;
        }
        if self.violations.len() > MOST_VIOLATIONS {
            writeln!(out, "  and {} more, which --json lists", self.violations.len() - MOST_VIOLATIONS)?;
        }
        self.notes.iter().try_for_each(|note| writeln!(out, "note: {note}"))
    }
}
