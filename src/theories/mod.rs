//! The built-in theories, and typed builders for their statements.
//!
//! They are written against [`crate::theory`] like any plugin, and every solver starts with them.

pub(crate) mod network;
mod pools;
pub(crate) mod resource;
pub(crate) mod temporal;
mod timeline;

pub use network::{Flow, Link, Route};
pub(crate) use pools::Pool;
pub use resource::{Resource, Use};

use crate::model::{ConstraintId, Decimal, Problem};

/// The keyword of a live statement that no built-in theory claims, if there is one.
pub(crate) fn plugin_keyword(problem: &Problem) -> Option<&str> {
    let constraints = problem.owners().flat_map(|(_, constraint)| constraint.statements());
    let mut keywords = problem.declarations().iter().chain(constraints).map(|statement| statement.keyword());
    keywords.find(|keyword| !["link", "flow", "resource", "use"].contains(keyword))
}

/// "A", "A and B" or "A, B and C", cut short where the list is long.
fn list_names(problem: &Problem, constraints: &[ConstraintId]) -> String {
    const SHOWN: usize = 8;
    let mut names: Vec<String> =
        constraints.iter().take(SHOWN).map(|&id| problem.constraint(id).name().to_owned()).collect();
    if constraints.len() > SHOWN {
        names.push(format!("{} more", constraints.len() - SHOWN));
    }
    match names.pop() {
        Some(last) if !names.is_empty() => format!("{} and {last}", names.join(", ")),
        last => last.unwrap_or_default(),
    }
}

/// The fewest items whose amounts exceed `limit`, or `None` if all of them together do not.
fn overload<T: Copy>(mut items: Vec<T>, amount: impl Fn(T) -> Decimal, limit: Decimal) -> Option<Vec<T>> {
    items.sort_by_key(|&item| std::cmp::Reverse(amount(item)));
    let mut spare = limit;
    let last = items.iter().position(|&item| {
        spare -= amount(item);
        spare < Decimal::ZERO
    })?;
    items.truncate(last + 1);
    Some(items)
}
