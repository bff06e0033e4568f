//! From files as people save them to a [`Table`], and from its cells to numbers and dates.
//!
//! `delimited` or `workbook` → `grid` → `headings`. A cell stays text until its place says what it has to be.

mod cell;
mod dates;
mod delimited;
mod grid;
mod headings;
mod numbers;
mod records;
mod unpacking;
mod workbook;

use std::fmt::Display;
use std::path::Path;

pub(crate) use self::cell::{Cell, Meaning, Unread};
pub(super) use self::dates::written as written_date;
pub(super) use self::grid::Grid;
use self::headings::Layout;
pub(super) use self::workbook::is_workbook;
use super::decode;
use super::diagnostic::Diagnostic;
use super::files::{read_bytes, unreadable};
use crate::table::Table;

/// Why a file is no table, in words that follow "cannot read FILE: ".
type Refusal = String;

/// Which part of a file is the table.
#[derive(Default)]
pub(crate) struct Selection {
    pub sheet: Option<String>,
    /// Whether a file without sheets will do all the same.
    pub is_sheet_optional: bool,
    pub heading_row: Option<u32>,
}

pub(super) fn read(name: &str, path: &Path, selection: &Selection) -> Result<Table, Diagnostic> {
    let table = from_bytes(name, &path.display().to_string(), read_bytes(path)?, selection)?;
    Ok(Table { file: path.canonicalize().ok(), ..table })
}

/// The contents tell the format, since a name's ending often lies.
pub(crate) fn from_bytes(
    name: &str,
    file: &str,
    bytes: Vec<u8>,
    selection: &Selection,
) -> Result<Table, Diagnostic> {
    let refuse = |cause: Refusal| unreadable(file, &cause);
    let (grid, source, separator) = if is_workbook(&bytes) {
        let (grid, sheet) = workbook::read(&bytes, selection.sheet.as_deref(), name).map_err(refuse)?;
        (grid, format!("{file}, sheet {sheet}"), None)
    } else if selection.sheet.is_some() && !selection.is_sheet_optional {
        return Err(refuse("it is a text file, which has no sheets".to_owned()));
    } else {
        let text = decode(bytes).map_err(|cause| unreadable(file, cause))?;
        let (grid, separator) = delimited::read(&text).map_err(refuse)?;
        (grid, file.to_owned(), Some(separator))
    };
    let layout = Layout { heading_row: selection.heading_row, separator };
    headings::table(name, source, &grid, layout).map_err(refuse)
}

impl Grid {
    /// The rows that a program gives. The headings are row 0.
    pub(super) fn of_rows<Cells: IntoIterator<Item: Display>>(
        headings: impl IntoIterator<Item: Display>,
        rows: impl IntoIterator<Item = Cells>,
    ) -> Result<Self, Refusal> {
        let (mut grid, mut width) = (Self::default(), 0);
        for (column, heading) in headings.into_iter().enumerate() {
            grid.put(0, column, &heading.to_string())?;
            width += 1;
        }
        for (cells, row) in rows.into_iter().zip(1..=u32::MAX) {
            for (column, cell) in cells.into_iter().enumerate() {
                if column == width {
                    return Err(format!("row {row} has more cells than there are headings"));
                }
                grid.put(row, column, &cell.to_string())?;
            }
        }
        Ok(grid)
    }

    /// The table of a grid from [`of_rows`](Self::of_rows).
    pub(super) fn to_table(&self, name: &str, source: String) -> Result<Table, Refusal> {
        headings::table(name, source, self, Layout { heading_row: Some(0), separator: None })
    }
}
