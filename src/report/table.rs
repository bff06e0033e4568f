//! Aligned columns. What does not fit goes on in the next line, and only a terminal shortens names.

use std::borrow::Cow;

use unicode_width::UnicodeWidthStr;

use super::{Look, styles};
use crate::text::{abridge, plain};

/// A wider cell has its line to itself, so that one long name does not push a whole column away.
const WIDEST_COLUMN: usize = 48;
/// In a table that is too wide for its terminal.
const LONGEST_NAME: usize = 28;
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
    let measure = |layout: &Layout<'_>, widest: usize| {
        let mut widths = vec![0; columns.len()];
        for row in rows.iter().chain([&heading]) {
            for (width, cell) in widths.iter_mut().zip(row) {
                *width =
                    Some(layout.shown(cell).width()).filter(|&own| own <= widest).unwrap_or(0).max(*width);
            }
        }
        widths
    };
    let limit = look.columns.unwrap_or(usize::MAX);
    let mut layout = Layout { columns, widths: Vec::new(), limit, is_tight: false };
    layout.widths = measure(&layout, look.columns.map_or(WIDEST_COLUMN, |_| usize::MAX));
    if layout.widths.iter().filter(|&&width| width > 0).map(|width| GAP + width).sum::<usize>() > limit {
        layout.is_tight = true;
        layout.widths = measure(&layout, (limit * 3 / 8).max(LONGEST_NAME));
    }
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
    /// Whether the table would be wider than the terminal.
    is_tight: bool,
}

impl Layout<'_> {
    fn shown<'c>(&self, cell: &'c str) -> Cow<'c, str> {
        if !self.is_tight {
            return plain(cell);
        }
        let abridged = |word| abridge(&plain(word), |word| word.width() <= LONGEST_NAME);
        cell.split(' ').map(abridged).collect::<Vec<_>>().join(" ").into()
    }

    fn lines(&self, row: &Row<'_>) -> String {
        let (mut text, mut cursor, mut left, mut indent) = (String::new(), 0, GAP, 2 * GAP);
        for ((column, &width), cell) in self.columns.iter().zip(&self.widths).zip(row) {
            let (cell, room) = (self.shown(cell), self.limit.saturating_sub(left));
            let start = match column {
                _ if cell.width() > room && room < LONGEST_NAME => indent,
                Column::Number(_) => left + width.saturating_sub(cell.width()),
                Column::Text(_) => left,
            };
            if room >= LONGEST_NAME + GAP {
                indent = left + GAP;
            }
            left += width + GAP;
            for line in
                wrapped(&cell, self.limit.saturating_sub(start)).into_iter().filter(|line| !line.is_empty())
            {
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
    fn a_terminal_wraps_long_cells_and_shortens_names_that_a_file_has_whole() {
        let columns = [Column::Number("n"), Column::Text("task"), Column::Text("uses")];
        let name = "a_name_that_is_far_too_long_for_any_table_number_1";
        let rows = [["1", "a", "use saw during=a; time a.end - a.start == 1"], ["20", name, "saw"]];
        let rows: Vec<Row<'_>> = rows.iter().map(|row| row.map(Cow::from).into()).collect();
        let lines = |columns_wide| table(&columns, &rows, Look { columns: columns_wide, ..Look::default() });
        let wide = [
            "   n  task                          uses",
            "   1  a                             use saw during=a;",
            "                                    time a.end - a.start == 1",
            "  20  a_name_that_is_far_t…umber_1  saw",
        ];
        assert_eq!(lines(Some(70)).lines().collect::<Vec<_>>(), wide);
        let narrow = ["   1  a", "        use saw during=a;", "        time a.end - a.start == 1", wide[3]];
        assert_eq!(lines(Some(44)).lines().skip(1).collect::<Vec<_>>(), narrow);
        assert!(lines(None).ends_with(&format!("== 1\n  20  {name}\n            saw\n")), "{}", lines(None));
    }
}
