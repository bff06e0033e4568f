//! Aligned columns. No text is cut off: what does not fit goes on in the next line.

use std::borrow::Cow;

use unicode_width::UnicodeWidthStr;

use super::{Look, plain, styles};

/// A wider cell has its line to itself, so that one long name does not push a whole column away.
const WIDEST_COLUMN: usize = 48;
/// With less room than this left on a terminal, a long last cell starts a new line.
const NARROWEST_WRAP: usize = 24;
const GAP: usize = 2;

pub(super) type Row<'a> = Vec<Cow<'a, str>>;

#[derive(Clone, Copy)]
pub(super) enum Column<'a> {
    Text(&'a str),
    /// Aligned to the right.
    Number(&'a str),
}

/// An indented table. The heading row is left out if all its cells are empty.
pub(super) fn table(columns: &[Column<'_>], rows: &[Row<'_>], look: Look) -> String {
    let heading: Row<'_> =
        columns.iter().map(|&(Column::Text(name) | Column::Number(name))| name.into()).collect();
    let widest = look.columns.map_or(WIDEST_COLUMN, |columns| (columns * 3 / 8).min(WIDEST_COLUMN));
    let mut widths = vec![0; columns.len()];
    for row in rows.iter().chain([&heading]) {
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = Some(plain(cell).width()).filter(|&own| own <= widest).unwrap_or(0).max(*width);
        }
    }
    let layout = Layout { columns, widths, limit: look.columns.unwrap_or(usize::MAX) };
    let mut text = String::new();
    if heading.iter().any(|cell| !cell.is_empty()) {
        text = format!("{}\n", look.paint(styles::FAINT, layout.lines(&heading).trim_end()));
    }
    text.extend(rows.iter().map(|row| layout.lines(row)));
    text
}

struct Layout<'a> {
    columns: &'a [Column<'a>],
    widths: Vec<usize>,
    limit: usize,
}

impl Layout<'_> {
    fn lines(&self, row: &Row<'_>) -> String {
        let (mut text, mut cursor, mut left) = (String::new(), 0, GAP);
        for ((column, &width), cell) in self.columns.iter().zip(&self.widths).zip(row) {
            let cell = plain(cell);
            let mut start = left
                + if matches!(column, Column::Number(_)) { width.saturating_sub(cell.width()) } else { 0 };
            left += width + GAP;
            if cell.is_empty() {
                continue;
            }
            let room = self.limit.saturating_sub(start);
            if cell.width() > room && room < NARROWEST_WRAP {
                start = self.limit.saturating_sub(cell.width()).clamp(2 * GAP, start.max(2 * GAP));
            }
            for line in wrapped(&cell, self.limit.saturating_sub(start)) {
                if cursor + GAP > start {
                    text.push('\n');
                    cursor = 0;
                }
                text.extend(std::iter::repeat_n(' ', start - cursor));
                text.push_str(line);
                cursor = start + line.width();
            }
        }
        text + "\n"
    }
}

/// Breaks a text at spaces, after a `;` where it can. A word that is wider than `room` stays whole.
fn wrapped(mut text: &str, room: usize) -> Vec<&str> {
    let mut lines = Vec::new();
    while room < text.len() && room < text.width() {
        let spaces = text.match_indices(' ').map(|(place, _)| place).filter(|&place| place > 0);
        let fitting: Vec<usize> = spaces.clone().take_while(|&place| text[..place].width() <= room).collect();
        let after_statement = fitting.iter().rfind(|&&place| text[..place].ends_with(';'));
        let Some(cut) = after_statement.or(fitting.last()).copied().or(spaces.min()) else { break };
        lines.push(&text[..cut]);
        text = &text[cut + 1..];
    }
    lines.push(text);
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_cells_keep_their_columns_and_all_their_text() {
        let columns = [Column::Number("n"), Column::Text("task"), Column::Text("uses")];
        let rows = [
            ["1", "a", "use r during=a; time a.end - a.start == 1"],
            ["20", "a_name_of_twenty_six_bytes", "r"],
        ];
        let rows: Vec<Row<'_>> = rows.iter().map(|row| row.map(Cow::from).into()).collect();
        let expected = [
            "   n  task  uses",
            "   1  a     use r during=a;",
            "            time a.end - a.start == 1",
            "  20  a_name_of_twenty_six_bytes",
            "            r",
        ];
        let text = table(&columns, &rows, Look { columns: Some(40), ..Look::default() });
        assert_eq!(text.lines().collect::<Vec<_>>(), expected);
        assert_eq!(table(&columns, &rows, Look::default()).lines().count(), 3);
    }
}
