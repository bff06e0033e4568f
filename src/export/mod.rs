//! A problem or plan in other tools' formats.

pub(crate) mod cells;
mod dot;
mod smt2;
mod spreadsheet;

pub(crate) use dot::dot;
pub(crate) use smt2::smt2;
pub(crate) use spreadsheet::csv;

use crate::error::Error;
use crate::model::Problem;
use crate::theories::plugin_keyword;

/// Only a plugin knows what its statements mean, and an export without them would be another problem.
fn refuse_plugins(problem: &Problem) -> Result<(), Error> {
    match plugin_keyword(problem) {
        Some(keyword) => Err(Error::Unsupported(format!(
            "`{keyword}` is a plugin's statement, and only those of the built-in theories can be exported"
        ))),
        None => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Constraint, Goal, Statement};

    #[test]
    fn a_plugins_live_statement_is_refused_by_name() {
        let mut problem = Problem::default();
        let drain = problem.push_constraint(Constraint::soft(1, Statement::new("drain")));
        for refusal in [smt2(&problem, Goal::Cost), dot(&problem)] {
            assert!(refusal.unwrap_err().to_string().starts_with("`drain` is a plugin's"));
        }
        problem.retract(drain);
        assert!(smt2(&problem, Goal::Cost).is_ok());
        problem.push_declaration(Statement::new("battery"));
        assert!(smt2(&problem, Goal::Cost).unwrap_err().to_string().starts_with("`battery`"));
    }
}
