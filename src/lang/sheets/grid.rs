//! The filled cells of a file, before it is known which row has the headings.

use super::Refusal;
use crate::lang::files::MAX_INPUT_BYTES;
use crate::lang::names::normalized;

/// As many as a spreadsheet has.
pub(super) const MAX_ROWS: usize = 1 << 20;
pub(super) const MAX_COLUMNS: usize = 1 << 14;
pub(super) const MAX_CELLS: usize = 20_000_000;

#[derive(Clone, Default)]
pub(in crate::lang) struct Grid {
    text: String,
    /// The column of each cell, and where its text ends.
    cells: Vec<(u32, u32)>,
    pub(super) lines: Vec<Line>,
}

/// A row in which something stands.
#[derive(Clone, Copy)]
pub(super) struct Line {
    pub number: u32,
    first_cell: u32,
    pub filled: u32,
    /// In a text file, how many fields it has, the empty ones too.
    pub fields: u32,
}

pub(super) fn too_many_cells() -> Refusal {
    format!("a table may have at most {MAX_CELLS} cells")
}

impl Grid {
    /// Cells come row by row, from left to right.
    pub fn put(&mut self, row: u32, column: usize, text: &str) -> Result<(), Refusal> {
        let text = text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'));
        if text.is_empty() {
            return Ok(());
        }
        let last =
            self.lines.last().zip(self.cells.last()).map(|(line, cell)| (line.number, cell.0 as usize));
        if last >= Some((row, column)) {
            return Err(format!("its cells are out of order in row {row}"));
        } else if column >= MAX_COLUMNS {
            return Err(format!("a table may have at most {MAX_COLUMNS} columns"));
        } else if self.cells.len() >= MAX_CELLS {
            return Err(too_many_cells());
        } else if self.text.len() + text.len() > MAX_INPUT_BYTES {
            return Err(format!("a table may have at most {} MiB of text", MAX_INPUT_BYTES >> 20));
        }
        if last.is_none_or(|(number, _)| number != row) {
            if self.lines.len() >= MAX_ROWS {
                return Err(format!("a table may have at most {MAX_ROWS} rows"));
            }
            self.lines.push(Line { number: row, first_cell: self.cells.len() as u32, filled: 0, fields: 0 });
        }
        // A cell may become a name, which holds no line end.
        let text = normalized(text.into());
        match text.contains(char::is_control) {
            true => self.text += &text.replace("\r\n", " ").replace(char::is_control, " "),
            false => self.text += &text,
        }
        self.cells.push((column as u32, self.text.len() as u32));
        self.lines.last_mut().into_iter().for_each(|line| line.filled += 1);
        Ok(())
    }

    /// Each with its column.
    pub(super) fn cells(&self, line: &Line) -> impl DoubleEndedIterator<Item = (usize, &str)> + use<'_> {
        let first = line.first_cell as usize;
        (first..first + line.filled as usize).map(|index| {
            let start = index.checked_sub(1).map_or(0, |before| self.cells[before].1);
            let (column, end) = self.cells[index];
            (column as usize, &self.text[start as usize..end as usize])
        })
    }
}
