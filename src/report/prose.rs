//! Sentences and lists that fit the width of the page.

use unicode_width::UnicodeWidthStr;

use super::plan::Page;
use crate::model::{ConstraintId, Problem};
use crate::text::plain;

const USUAL_COLUMNS: usize = 80;
const MOST_TERMINAL_ENTRIES: usize = 40;

/// Pieces on as few lines as hold them. Lines after the first are indented by `hanging`.
pub(super) fn filled<'a>(
    pieces: impl IntoIterator<Item = &'a str>,
    [indent, hanging]: [usize; 2],
    page: Page<'_>,
) -> String {
    let columns = page.look.columns.unwrap_or(USUAL_COLUMNS);
    let (mut text, mut width) = (" ".repeat(indent), None);
    for piece in pieces.into_iter().map(plain) {
        let (gap, used) = match width {
            None => (String::new(), indent),
            Some(width) if width + 1 + piece.width() > columns => (format!("\n{:hanging$}", ""), hanging),
            Some(width) => (" ".to_owned(), width + 1),
        };
        text.extend([&*gap, &*piece]);
        width = Some(used + piece.width());
    }
    text + "\n"
}

pub(super) fn paragraph(text: &str, indent: usize, page: Page<'_>) -> String {
    filled(text.split(' '), [indent, 2 * indent], page)
}

/// "A", "A and B" or "A, B and C".
pub(super) fn listed(mut items: Vec<String>) -> String {
    match items.pop() {
        Some(last) if !items.is_empty() => format!("{} and {last}", items.join(", ")),
        last => last.unwrap_or_default(),
    }
}

/// A constraint inside a sentence: its label, or else `` `horizon 9` (line 3) ``.
pub(super) fn brief_name(problem: &Problem, id: ConstraintId) -> String {
    let constraint = problem.constraint(id);
    match constraint.name().split_once(": ").filter(|_| constraint.label().is_none()) {
        Some((place, text)) => format!("`{text}` ({place})"),
        None => constraint.name().to_owned(),
    }
}

/// A few of the names, and how many more there are.
pub(super) fn some_of<'a>(names: impl ExactSizeIterator<Item = &'a str>) -> String {
    const MOST: usize = 6;
    let mut phrases = match names.len() > MOST {
        true => super::folding::phrases(names),
        false => names.map(|name| (name.to_owned(), 1)).collect(),
    };
    let rest = phrases.split_off(if phrases.len() > MOST { MOST - 2 } else { phrases.len() });
    let mut shown: Vec<String> = phrases.into_iter().map(|(phrase, _)| phrase).collect();
    shown.extend(
        (!rest.is_empty()).then(|| format!("{} more", rest.iter().map(|(_, count)| count).sum::<usize>())),
    );
    listed(shown)
}

/// Entries of whole lines. On a terminal, too many would scroll the answer's first line away.
pub(super) fn clipped(entries: impl ExactSizeIterator<Item = String>, page: Page<'_>) -> String {
    let (count, most) = (entries.len(), page.look.columns.map_or(usize::MAX, |_| MOST_TERMINAL_ENTRIES));
    let rest =
        (count > most).then(|| format!("  … and {} more, which a pipe or `--json` gets\n", count - most));
    entries.take(most).chain(rest).collect()
}
