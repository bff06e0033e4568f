//! Where input that arrives line by line can be cut.

use std::sync::Arc;

use super::keywords::Vocabulary;
use super::parse::{Cursor, Parsed};
use super::source::{STANDARD_INPUT, count_lines};
use super::syntax::Statement;
use crate::model::Source;

/// What may follow the last line of a text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ending {
    /// A line stands by itself, as at the prompt.
    Typed,
    /// The next line may start with `or` or `else`, as in a file.
    Piped,
}

/// Each statement, with the start of its line if no earlier statement reaches into that line.
fn statements<'a>(
    text: &'a str,
    vocabulary: &Vocabulary,
) -> impl Iterator<Item = (Option<usize>, Parsed<'a>)> {
    let (mut cursor, mut previous_end) = (Cursor::default(), 0);
    std::iter::from_fn(move || {
        let parsed = cursor.next(text, vocabulary)?;
        let gap_start = std::mem::replace(&mut previous_end, parsed.bytes.end).min(parsed.bytes.start);
        let line_end = text[gap_start..parsed.bytes.start].rfind('\n');
        Some((line_end.map(|line_end| gap_start + line_end + 1), parsed))
    })
}

/// The length of the text before the line of a last statement that more lines may continue.
///
/// A statement with a syntax error is finished: no more input could mend it. A block goes on to its `}` all the
/// same, or its other lines would run by themselves.
pub(crate) fn finished_length(text: &str, ending: Ending, vocabulary: &Vocabulary) -> usize {
    let (mut last_line, mut is_open) = (0, false);
    for (line_start, Parsed { statement, .. }) in statements(text, vocabulary) {
        last_line = line_start.unwrap_or(last_line);
        is_open = match statement {
            Ok(Statement::Constraint(_)) => ending == Ending::Piped,
            Ok(Statement::If(branches)) => {
                ending == Ending::Piped && branches.iter().all(|branch| branch.test.is_some())
            }
            Ok(_) => false,
            Err(errors) => errors.last().is_some_and(|error| error.wants_more),
        };
    }
    if is_open { last_line } else { text.len() }
}

/// Piped input, cut into the entries that it would be if it were typed.
pub(crate) fn entries(source: &Source, vocabulary: &Vocabulary) -> impl Iterator<Item = Arc<Source>> {
    let (text, mut start, mut line) = (&source.text, 0, source.first_line());
    let cuts = statements(text, vocabulary)
        .filter_map(|(line_start, parsed)| line_start.filter(|_| !parsed.is_orphan));
    cuts.chain([text.len()]).map(move |end| {
        let entry = &text[std::mem::replace(&mut start, end)..end];
        let piece = Source::piece(STANDARD_INPUT, line, entry.to_owned());
        line += count_lines(entry);
        piece
    })
}
