//! Elements around users' text, which stays text.

use crate::text::plain;

/// `tag` may go on with attributes, and is never a user's.
pub(super) fn element(tag: &'static str, text: &str) -> String {
    let name = tag.split(' ').next().unwrap_or(tag);
    format!("<{tag}>{}</{name}>\n", html_escape::encode_text(&plain(text)))
}

pub(super) fn list(items: &[String], most: usize) -> String {
    let rest = (items.len() > most).then(|| format!("… and {} more", items.len() - most));
    let shown: String = items.iter().take(most).chain(&rest).map(|item| element("li", item)).collect();
    format!("<ul>\n{shown}</ul>\n")
}

/// A clause of a message as a sentence. One that starts with a name keeps that as it is.
pub(super) fn sentence(clause: &str) -> String {
    const OPENINGS: [&str; 7] = ["the ", "each ", "this ", "making ", "no ", "nothing ", "unknown: "];
    let mut text = clause.trim_end_matches('.').to_owned() + ".";
    if OPENINGS.iter().any(|word| clause.starts_with(word)) {
        text[..1].make_ascii_uppercase();
    }
    text
}
