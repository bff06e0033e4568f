//! Aligned columns.

use std::borrow::Cow;

use unicode_width::UnicodeWidthStr;

use super::{Look, plain, styles};

/// A wider cell sticks out, so that one long name does not push a whole column away.
const WIDEST_COLUMN: usize = 48;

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
    let mut widths = vec![0; columns.len()];
    for row in rows.iter().chain([&heading]) {
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = plain(cell).width().clamp(*width, WIDEST_COLUMN);
        }
    }
    let write_row = |text: &mut String, row: &Row<'_>| {
        for ((column, width), cell) in columns.iter().zip(&widths).zip(row) {
            let cell = plain(cell);
            let padding = width.saturating_sub(cell.width());
            let (before, after) =
                if matches!(column, Column::Number(_)) { (padding, 0) } else { (0, padding) };
            text.extend(std::iter::repeat_n(' ', 2 + before));
            text.push_str(&cell);
            text.extend(std::iter::repeat_n(' ', after));
        }
        text.truncate(text.trim_end_matches(' ').len());
    };
    let mut text = String::new();
    if heading.iter().any(|cell| !cell.is_empty()) {
        write_row(&mut text, &heading);
        text = format!("{}\n", look.paint(styles::FAINT, &text));
    }
    for row in rows {
        write_row(&mut text, row);
        text.push('\n');
    }
    text
}
