//! Completion of variables, tables and columns. Those of the text in hand are found without running it.

use std::sync::Arc;

use crate::engine::Solver;
use crate::lang::token::{Token, continues_word, scan_all};
use crate::lang::{List, Value, variable};
use crate::table::Table;

/// The variables of the solver and of the text, each with its table if it is one or a row of one.
fn variables<'a>(text: &'a str, solver: &'a Solver) -> Vec<(&'a str, Option<&'a Arc<Table>>)> {
    let table_of = |name| match variable(solver, name)? {
        Value::List(List::Rows(table)) => Some(table),
        Value::Row(row) => Some(&row.table),
        _ => None,
    };
    let words: Vec<(Token, &str)> = scan_all(text).map(|(token, bytes)| (token, &text[bytes])).collect();
    let typed = words.windows(3).enumerate().filter_map(|(place, window)| {
        let follows = |words: &[&str]| words.iter().any(|word| window[0].1.eq_ignore_ascii_case(word));
        let source = words.get(place + 3).and_then(|&(_, source)| table_of(source));
        match (window[1], window[2].0) {
            ((Token::Name, name), Token::In) if follows(&["for", "any", ","]) => Some((name, source)),
            ((Token::Name, name), Token::Equals) if follows(&["let"]) => Some((name, source)),
            _ => None,
        }
    });
    solver.variable_names().map(|name| (name, table_of(name))).chain(typed).collect()
}

/// The columns after `o.`, or else the variables, that start as `typed` does. `text` comes before it.
pub(super) fn complete(text: &str, typed: &str, solver: &Solver) -> Vec<String> {
    let variables = variables(text, solver);
    let Some((head, start)) = typed.split_once('.') else {
        let mut names: Vec<String> = variables
            .iter()
            .map(|(name, _)| (*name).to_owned())
            .filter(|name| name.starts_with(typed))
            .collect();
        names.dedup();
        return names;
    };
    let table = variables.iter().rfind(|(name, _)| *name == head).and_then(|(_, table)| *table);
    let columns = table.into_iter().flat_map(|table| &table.columns).map(|column| &*column.name);
    let fits = |name: &&str| {
        !name.is_empty()
            && name.starts_with(&start.to_lowercase())
            && name.chars().all(|c| c != '.' && continues_word(c))
    };
    columns.filter(fits).map(|name| format!("{head}.{name}")).collect()
}

pub(super) fn tables(solver: &Solver) -> impl Iterator<Item = &str> {
    solver.variable_names().filter(|name| matches!(variable(solver, name), Some(Value::List(List::Rows(_)))))
}
