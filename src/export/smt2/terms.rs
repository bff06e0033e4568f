//! Terms as text. Those that are plainly true or false are worked out.

use crate::model::Decimal;

pub(super) const TRUE: &str = "true";
pub(super) const FALSE: &str = "false";

pub(super) fn number(value: Decimal) -> String {
    let digits = value.max(-value).to_string();
    let digits = if digits.contains('.') { digits } else { digits + ".0" };
    if value < Decimal::ZERO { format!("(- {digits})") } else { digits }
}

pub(super) fn not(term: &str) -> String {
    match term {
        TRUE => FALSE.to_owned(),
        FALSE => TRUE.to_owned(),
        _ => match term.strip_prefix("(not ").and_then(|rest| rest.strip_suffix(')')) {
            Some(inner) => inner.to_owned(),
            None => format!("(not {term})"),
        },
    }
}

pub(super) fn implies(condition: &str, term: &str) -> String {
    match (condition, term) {
        (FALSE, _) | (_, TRUE) => TRUE.to_owned(),
        (TRUE, _) => term.to_owned(),
        (_, FALSE) => not(condition),
        _ => format!("(=> {condition} {term})"),
    }
}

pub(super) fn all(terms: impl IntoIterator<Item = String>) -> String {
    connect("and", TRUE, terms)
}

pub(super) fn any(terms: impl IntoIterator<Item = String>) -> String {
    connect("or", FALSE, terms)
}

fn connect(operator: &str, neutral: &str, terms: impl IntoIterator<Item = String>) -> String {
    let mut terms: Vec<String> = terms.into_iter().filter(|term| term != neutral).collect();
    let decisive = not(neutral);
    match terms.len() {
        _ if terms.contains(&decisive) => decisive,
        0 | 1 => terms.pop().unwrap_or_else(|| neutral.to_owned()),
        _ => format!("({operator} {})", terms.join(" ")),
    }
}

/// The amounts of the terms that hold add up to no more than `limit`. Neither is ever negative.
pub(super) fn at_most(terms: impl IntoIterator<Item = (String, Decimal)>, limit: Decimal) -> String {
    let terms: Vec<_> =
        terms.into_iter().filter(|(term, amount)| term != FALSE && *amount > Decimal::ZERO).collect();
    match &terms[..] {
        _ if terms.iter().map(|(_, amount)| *amount).sum::<Decimal>() <= limit => TRUE.to_owned(),
        [(only, _)] => not(only),
        _ => {
            let addends = terms.iter().map(|(term, amount)| format!("(ite {term} {} 0.0)", number(*amount)));
            format!("(<= (+ {}) {})", addends.collect::<Vec<_>>().join(" "), number(limit))
        }
    }
}
