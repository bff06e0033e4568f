//! What `gcdo verify` found, as text and as JSON.

use std::fmt;

use serde_json::json;

use crate::model::{Decimal, Problem};
use crate::report::{Exact, json_line, plain};
use crate::theory::Remark;

/// The text lists this many violations, and this many constraints for each. JSON lists all.
const MOST_VIOLATIONS: usize = 100;
const MOST_CONSTRAINTS: usize = 8;

struct Violation {
    message: String,
    constraints: Vec<String>,
}

#[derive(Default)]
pub(crate) struct Report {
    /// What is relaxed and missed adds up to this, whatever cost the result gives.
    pub(super) cost: Decimal,
    pub(super) objective: Option<Decimal>,
    /// What was assumed in reading the result.
    pub(super) notes: Vec<String>,
    violations: Vec<Violation>,
}

impl Report {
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

    pub fn to_json(&self) -> String {
        let mut report = json!({"valid": self.is_valid(), "cost": Exact(self.cost)});
        if let Some(objective) = self.objective {
            report["objective"] = json!(Exact(objective));
        }
        let violation = |Violation { message, constraints }: &Violation| json!({"message": message, "constraints": constraints});
        report["violations"] = self.violations.iter().map(violation).collect();
        report["notes"] = json!(self.notes);
        json_line(&report)
    }
}

impl fmt::Display for Report {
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
