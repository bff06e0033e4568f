//! The built-in theories, and typed builders for their statements.
//!
//! They are written against [`crate::theory`] like any plugin, and every solver starts with them.

mod close;
pub(crate) mod network;
mod pools;
pub(crate) mod resource;
pub(crate) mod stock;
pub(crate) mod temporal;
mod wording;

pub use close::Close;
pub use network::{Flow, Link, Route};
pub(crate) use pools::{Pool, Usage};
pub use resource::{Resource, Setup, Use};
pub(crate) use stock::Store;
pub use stock::{Give, Stock, Take};
pub(crate) use wording::bare_time_warnings;
use wording::list_names;

use crate::model::{Decimal, Problem, Statement, Value};

/// Whether a statement of the problem is a built-in theory's. A plugin may have taken its keyword over.
pub(crate) fn is_built_in(problem: &Problem, statement: &Statement) -> bool {
    const KEYWORDS: [&str; 9] =
        ["link", "flow", "resource", "use", "close", "setup", "stock", "give", "take"];
    KEYWORDS.contains(&statement.keyword()) && !problem.plugin_keywords.contains(&statement.keyword())
}

fn live_statements(problem: &Problem) -> impl Iterator<Item = &Statement> {
    problem.declarations().iter().chain(problem.owners().flat_map(|(_, constraint)| constraint.statements()))
}

/// The keyword of a live statement that no built-in theory claims, if there is one.
pub(crate) fn plugin_keyword(problem: &Problem) -> Option<&str> {
    live_statements(problem).find(|statement| !is_built_in(problem, statement)).map(Statement::keyword)
}

/// A live construct by which plans depend on more than capacities that never change, if there is one.
pub(crate) fn calendar_construct(problem: &Problem) -> Option<&'static str> {
    let mut built_in = live_statements(problem).filter(|statement| is_built_in(problem, statement));
    built_in.find_map(|statement| match statement.keyword() {
        "close" => Some("closures (`close`)"),
        "setup" => Some("changeovers (`setup`)"),
        "take" => Some("stocks (`take`)"),
        "flow" if matches!(statement.get("route"), Some(Value::Name(route)) if route == "fixed") => {
            Some("fixed routes (`route=fixed`)")
        }
        _ => statement.get("from").or(statement.get("to")).map(|_| "windows (`from=`, `to=`)"),
    })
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
