//! A table as it was read: headings, and cells that are still text. `lang/sheets` fills and interprets it.

use std::fmt;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashMap;

pub(crate) struct Table {
    /// What the script calls it.
    pub name: String,
    /// Where it came from, for messages: `orders.csv`, or `plant.xlsx, sheet Machines`.
    pub source: String,
    /// The canonical path of its file.
    pub file: Option<PathBuf>,
    pub columns: Vec<Column>,
    /// By each name that a column goes by; `None` where several share one.
    pub column_names: FxHashMap<String, Option<usize>>,
    /// All cells, row by row, and where each ends.
    pub text: String,
    pub ends: Vec<u32>,
    /// The number that a spreadsheet shows beside each row. A value that was given by itself has 0.
    pub row_numbers: Vec<u32>,
    pub heading_row: u32,
    /// Whether the first cell tells each row from all others.
    pub has_keys: bool,
    pub takes_decimal_commas: bool,
}

pub(crate) struct Column {
    pub heading: String,
    /// As a script writes it: `late_fee`.
    pub name: String,
    /// What its heading has in brackets at its end.
    pub remark: Option<String>,
    /// The unit of its bare numbers.
    pub unit: Option<&'static str>,
    /// In the file, counted from 0.
    pub place: usize,
    pub decimal_mark: DecimalMark,
    pub date_order: Option<DateOrder>,
}

/// What is known of the `.` and `,` in a column's numbers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum DecimalMark {
    /// Other cells show that this is the decimal mark, so the other one groups thousands.
    Shown(char),
    /// Files of its kind have this one.
    Usual(char),
}

/// Which comes first in `3/1/2027`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum DateOrder {
    DayFirst,
    MonthFirst,
}

impl Table {
    pub fn len(&self) -> usize {
        self.row_numbers.len()
    }

    /// Where a cell is in `text`.
    pub fn span(&self, row: usize, column: usize) -> Range<usize> {
        let index = row * self.columns.len() + column;
        index.checked_sub(1).map_or(0, |before| self.ends[before] as usize)..self.ends[index] as usize
    }

    pub fn cell(&self, row: usize, column: usize) -> &str {
        &self.text[self.span(row, column)]
    }
}

impl Column {
    /// `A` to `Z`, then `AA`.
    pub fn letters(&self) -> String {
        let places = std::iter::successors(Some(self.place), |place| (place / 26).checked_sub(1));
        let letters: Vec<char> = places.map(|place| char::from(b'A' + (place % 26) as u8)).collect();
        letters.into_iter().rev().collect()
    }
}

/// A row of one of a script's tables. [`Solver::rows_of`](crate::Solver::rows_of) has those that made a task.
#[derive(Clone)]
pub struct Row {
    pub(crate) table: Arc<Table>,
    pub(crate) index: usize,
}

impl Row {
    /// The name of its table in the script.
    pub fn table(&self) -> &str {
        &self.table.name
    }

    /// The number that a spreadsheet shows beside it. Rows that a program gave count from 1.
    pub fn number(&self) -> usize {
        self.table.row_numbers[self.index] as usize
    }

    /// Each heading with the text of its cell, from left to right.
    pub fn cells(&self) -> impl ExactSizeIterator<Item = (&str, &str)> + Clone {
        let columns = self.table.columns.iter().enumerate();
        columns.map(|(place, column)| (&*column.heading, self.table.cell(self.index, place)))
    }
}

/// The same row of the same table.
impl PartialEq for Row {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.table, &other.table) && self.index == other.index
    }
}

impl fmt::Debug for Row {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_map().entries(self.cells()).finish()
    }
}
