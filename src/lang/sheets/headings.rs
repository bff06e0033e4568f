//! Finds the row of headings, and what each column is called.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::grid::{Grid, Line, MAX_CELLS, too_many_cells};
use super::{Refusal, dates, numbers};
use crate::lang::quantity;
use crate::table::{Column, DecimalMark, Table};

/// How many rows may stand above the headings.
const MOST_TITLE_ROWS: usize = 20;

#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub heading_row: Option<u32>,
    /// That of a text file.
    pub separator: Option<u8>,
}

pub(super) fn table(name: &str, source: String, grid: &Grid, layout: Layout) -> Result<Table, Refusal> {
    let first = match layout.heading_row {
        _ if grid.lines.is_empty() => return Err("it is empty; a table needs a row of headings".to_owned()),
        Some(row) => (grid.lines.iter().position(|line| line.number == row))
            .ok_or_else(|| format!("row {row}, which is to have the headings, is empty"))?,
        None => heading_line(&grid.lines),
    };
    let (headings, lines) = (&grid.lines[first], &grid.lines[first + 1..]);
    let mut columns: Vec<Column> =
        grid.cells(headings).map(|(place, heading)| column(heading, place)).collect();
    // The corner of a matrix is often empty, above the names of its rows.
    if let Some(corner) = columns[0].place.checked_sub(1)
        && lines.iter().all(|line| grid.cells(line).any(|(place, _)| place == corner))
        && !lines.is_empty()
    {
        columns.insert(0, column("", corner));
    }
    if columns.len() * lines.len() > MAX_CELLS {
        return Err(too_many_cells());
    }
    let (mut text, mut ends, mut row_numbers) = (String::new(), Vec::new(), Vec::new());
    let is_heading_again =
        |line: &Line| layout.separator.is_some() && grid.cells(line).eq(grid.cells(headings));
    for line in lines.iter().filter(|line| columns.len() == 1 || !is_heading_again(line)) {
        if let Some(separator) = layout.separator
            && grid.cells(line).next_back().is_some_and(|(place, _)| place >= headings.fields as usize)
        {
            return Err(format!(
                "row {} has more cells than the headings in row {}; a cell that holds {} needs double quotes",
                line.number,
                headings.number,
                if separator == b'\t' { "a tab".to_owned() } else { format!("`{}`", char::from(separator)) },
            ));
        }
        let (mut cells, before) = (grid.cells(line).peekable(), (text.len(), ends.len()));
        for column in &columns {
            while let Some((place, cell)) = cells.next_if(|&(place, _)| place <= column.place) {
                text += if place == column.place { cell } else { "" };
            }
            ends.push(text.len() as u32);
        }
        // A note beside the table makes no row.
        if text.len() > before.0 { row_numbers.push(line.number) } else { ends.truncate(before.1) }
    }
    let (column_names, heading_row) = (column_names(&columns), headings.number);
    let (name, file) = (name.to_owned(), None);
    let takes_decimal_commas = layout.separator.is_some_and(|separator| separator != b',');
    let mut table = Table {
        name,
        source,
        file,
        columns,
        column_names,
        text,
        ends,
        row_numbers,
        heading_row,
        has_keys: false,
        takes_decimal_commas,
    };
    let mut keys = FxHashSet::default();
    table.has_keys =
        (0..table.len()).map(|row| table.cell(row, 0)).all(|key| !key.is_empty() && keys.insert(key));
    settle_columns(&mut table, layout.separator);
    Ok(table)
}

/// A title has far fewer cells than the table is wide, or else fewer than a row below the gap that follows it.
fn heading_line(lines: &[Line]) -> usize {
    let top = &lines[..lines.len().min(MOST_TITLE_ROWS + 1)];
    let widest = top.iter().map(|line| line.filled).max().unwrap_or(0);
    // A row of a text file that is split by mistake must not make the headings look like a title.
    let is_wide = |line: &Line| 2 * line.filled > widest || line.filled > 1 && line.filled + 2 >= widest;
    let first = top.iter().position(is_wide).unwrap_or(0);
    let below_gap = (first + 1..top.len()).find(|&index| top[index].number > top[index - 1].number + 1);
    let is_title = |&below: &usize| match &lines[below..] {
        [headings, row, ..] if widest == 1 => first + 1 == below && row.number == headings.number + 1,
        rest => below - first <= 5 && top[first..below].iter().all(|line| line.filled < rest[0].filled),
    };
    below_gap.filter(is_title).unwrap_or(first)
}

fn column(heading: &str, place: usize) -> Column {
    let (words, remark) = split_remark(heading);
    // Under `Power (W)` and `Speed (MBps)` stand neither weeks nor megabits.
    let unit =
        remark.filter(|remark| *remark != "W" && !remark.ends_with("Bps")).and_then(quantity::symbol_of);
    Column {
        heading: heading.to_owned(),
        name: joined(words),
        remark: remark.map(str::to_owned),
        unit,
        place,
        decimal_mark: DecimalMark::Shown('.'),
        date_order: None,
    }
}

/// `Filling` and `min`, of `Filling (min)` or `Filling [min]`.
fn split_remark(heading: &str) -> (&str, Option<&str>) {
    let brackets = [('(', ')'), ('[', ']'), ('（', '）')].into_iter();
    let mut parts = brackets.filter_map(|(open, close)| heading.strip_suffix(close)?.rsplit_once(open));
    parts
        .find(|(words, _)| !words.is_empty())
        .map_or((heading, None), |(words, remark)| (words, Some(remark.trim())))
}

fn joined(words: &str) -> String {
    words.split_whitespace().collect::<Vec<_>>().join("_").to_lowercase()
}

/// A heading as it stands comes before its usual name, and that before the name without any punctuation.
fn column_names(columns: &[Column]) -> FxHashMap<String, Option<usize>> {
    let spellings: [fn(&Column) -> String; 4] = [
        |column| column.heading.clone(),
        |column| column.name.clone(),
        |column| joined(&column.name.replace(|c: char| !c.is_alphanumeric(), " ")),
        |column| dates::read(&column.heading, None).map(dates::written).unwrap_or_default(),
    ];
    let mut names = FxHashMap::default();
    for spelling in spellings {
        let mut found: FxHashMap<String, Option<usize>> = FxHashMap::default();
        for (index, column) in columns.iter().enumerate() {
            found.entry(spelling(column)).and_modify(|one| *one = None).or_insert(Some(index));
        }
        for (name, index) in found.into_iter().filter(|(name, _)| !name.is_empty()) {
            if let Entry::Vacant(free) = names.entry(name) {
                free.insert(index);
            }
        }
    }
    names
}

/// Lets the cells that can be read in one way only say how to read the others.
fn settle_columns(table: &mut Table, separator: Option<u8>) {
    let cells =
        |column| (0..table.len()).map(move |row| (row, column)).map(|(row, column)| table.cell(row, column));
    let columns = 0..table.columns.len();
    let marks: Vec<_> =
        columns.clone().map(|column| cells(column).filter_map(numbers::shown_mark)).map(unanimous).collect();
    let orders: Vec<_> =
        columns.map(|column| unanimous(cells(column).filter_map(dates::shown_order))).collect();
    let shared = unanimous(marks.iter().flatten().copied());
    for ((column, mark), order) in table.columns.iter_mut().zip(marks).zip(orders) {
        column.date_order = order;
        column.decimal_mark = match (separator, mark.or(shared)) {
            (None | Some(b','), Some('.')) => DecimalMark::Shown('.'),
            (None | Some(b','), _) => DecimalMark::Usual('.'),
            (_, Some(mark)) => DecimalMark::Shown(mark),
            (Some(b';'), None) => DecimalMark::Usual(','),
            (_, None) => DecimalMark::Usual('.'),
        };
    }
}

fn unanimous<T: PartialEq>(mut votes: impl Iterator<Item = T>) -> Option<T> {
    votes.next().filter(|first| votes.all(|vote| vote == *first))
}

impl Table {
    /// The number of the last row, if it starts with a word such as `Total`.
    pub(in crate::lang) fn row_of_totals(&self) -> Option<u32> {
        let last = self.len().checked_sub(1).filter(|&last| last > 0)?;
        let word =
            (0..self.columns.len()).map(|column| self.cell(last, column)).find(|cell| !cell.is_empty())?;
        let is_total = ["total", "totals", "grand total", "sum"]
            .iter()
            .any(|total| word.trim_end_matches(':').eq_ignore_ascii_case(total));
        is_total.then(|| self.row_numbers[last])
    }

    /// The column that goes by this name or heading; `Some(None)` if several do.
    pub(crate) fn find_column(&self, name: &str) -> Option<Option<usize>> {
        let find = |name: &str| self.column_names.get(name).copied();
        find(name).or_else(|| find(&joined(name))).or_else(|| find(&joined(split_remark(name).0)))
    }
}
