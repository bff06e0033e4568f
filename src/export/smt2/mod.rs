//! The problem as SMT-LIB with Z3's `assert-soft` and `minimize`.
//!
//! Each event has a time and a rank. `before a b` implies that `a` has no later time and a lower rank,
//! and its negation the reverse. So sorting by time and then rank gives a strict order that agrees with
//! every `before`, and any plan gives ranks by its positions. No tie is broken by a margin of time.
//!
//! Each statement holds while its owner is in force. An event that does not exist keeps a time and a
//! rank, which only split a stage in two.

mod capacity;
mod decisions;
mod links;
mod routing;
mod script;
mod stocks;
mod temporal;
mod terms;

use self::script::Script;
use super::refuse_plugins;
use crate::error::Error;
use crate::model::{Goal, Problem};
use crate::theories::{Pool, Store};

/// A script whose first objective is the cost, and whose second is the goal's time, if it has one.
pub(crate) fn smt2(problem: &Problem, goal: Goal) -> Result<String, Error> {
    refuse_plugins(problem)?;
    let mut script = Script::new(problem);
    decisions::declare(&mut script, problem)?;
    decisions::cost(&mut script, problem)?;
    temporal::events(&mut script, problem, goal)?;
    temporal::encode(&mut script, problem)?;
    for pool in Pool::all(problem) {
        capacity::encode(&mut script, problem, &pool)?;
    }
    for store in Store::all(problem) {
        stocks::encode(&mut script, &store)?;
    }
    routing::encode(&mut script, problem)?;
    script.section("Add (get-model) at the end to see the plan.");
    match goal {
        Goal::Check | Goal::Cost | Goal::Changes => {}
        Goal::Makespan => script.line("(minimize makespan)")?,
        Goal::Latest(event) => script.line(&format!("(maximize {})", script.time(event)))?,
        Goal::Event(event) => script.line(&format!("(minimize {})", script.time(event)))?,
    }
    script.line("(check-sat)\n(get-objectives)")?;
    Ok(script.finish())
}
