//! A sheet of an `.xlsx`, `.xls` or `.ods` file, with each value as the text that a CSV file would have.

use std::io::Cursor;

use calamine::{Data, DataRef, ExcelDateTime, Ods, Reader, SheetType, SheetVisible, Xls, Xlsx};
use jiff::SignedDuration;

use super::grid::Grid;
use super::unpacking::{self, Packed};
use super::{Refusal, records};
use crate::lang::names::{brief, closest};
use crate::model::{Decimal, Units};

const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1";
const MILLISECONDS_A_DAY: f64 = 86_400_000.0;

pub(in crate::lang) fn is_workbook(start: &[u8]) -> bool {
    start.starts_with(ZIP) || start.starts_with(COMPOUND_FILE)
}

/// The cells and the name of the sheet that is asked for, or else of the one called as the table is, or else of the
/// first.
pub(super) fn read(bytes: &[u8], sheet: Option<&str>, table: &str) -> Result<(Grid, String), Refusal> {
    let read = || match bytes.starts_with(ZIP).then(|| unpacking::vet(bytes)).transpose()? {
        Some(Packed::Excel) => streamed(open(bytes)?, sheet, table),
        Some(Packed::OpenDocument) => whole::<Ods<_>>(open(bytes)?, sheet, table),
        None => records::vet(bytes).and_then(|()| whole::<Xls<_>>(open(bytes)?, sheet, table)),
    };
    // calamine indexes by what a file claims, so a damaged one can make it panic.
    std::panic::catch_unwind(read).unwrap_or_else(|_| Err(damaged("its records do not fit together")))
}

pub(super) fn damaged(cause: impl std::fmt::Display) -> Refusal {
    let cause = cause.to_string();
    match cause.contains("password") {
        true => "it has a password; save a copy without one".to_owned(),
        false => format!("it is damaged, or no spreadsheet ({})", brief(&cause, 100)),
    }
}

fn open<'a, Book: Reader<Cursor<&'a [u8]>, Error: std::fmt::Display>>(
    bytes: &'a [u8],
) -> Result<Book, Refusal> {
    Book::new(Cursor::new(bytes)).map_err(damaged)
}

fn choose<'a>(
    book: &impl Reader<Cursor<&'a [u8]>>,
    asked: Option<&str>,
    table: &str,
) -> Result<String, Refusal> {
    let sheets = || book.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let called = |name: &str| sheets().find(|sheet| sheet.name.trim().to_lowercase() == name.to_lowercase());
    let found = match asked {
        Some(asked) => called(asked),
        None => called(table).or_else(|| sheets().find(|sheet| sheet.visible == SheetVisible::Visible)),
    };
    found.map(|sheet| sheet.name.clone()).ok_or_else(|| {
        let Some(asked) = asked else { return "it has no sheet with cells".to_owned() };
        let names: Vec<&str> = sheets().map(|sheet| &*sheet.name).collect();
        let advice = match closest(asked, names.iter().copied()) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None => format!("its sheets are {}", brief(&names.join(", "), 200)),
        };
        format!("it has no sheet `{}`; {advice}", brief(asked, 60))
    })
}

/// Cell by cell, so that one stray value in a far corner does not fill the rectangle up to it.
fn streamed(
    mut book: Xlsx<Cursor<&[u8]>>,
    sheet: Option<&str>,
    table: &str,
) -> Result<(Grid, String), Refusal> {
    let (name, mut grid) = (choose(&book, sheet, table)?, Grid::default());
    let mut cells = book.worksheet_cells_reader(&name).map_err(damaged)?;
    while let Some(cell) = cells.next_cell().map_err(damaged)? {
        let (row, column) = cell.get_position();
        match cell.get_value() {
            DataRef::SharedString(text) => grid.put(row.saturating_add(1), column as usize, text)?,
            other => grid.put(row.saturating_add(1), column as usize, &text_of(&other.clone().into()))?,
        }
    }
    Ok((grid, name))
}

fn whole<'a, Book: Reader<Cursor<&'a [u8]>, Error: std::fmt::Display>>(
    mut book: Book,
    sheet: Option<&str>,
    table: &str,
) -> Result<(Grid, String), Refusal> {
    let (name, mut grid) = (choose(&book, sheet, table)?, Grid::default());
    let cells = book.worksheet_range(&name).map_err(damaged)?;
    let (top, left) = cells.start().unwrap_or_default();
    for (row, column, value) in cells.used_cells() {
        grid.put(top + row as u32 + 1, left as usize + column, &text_of(value))?;
    }
    Ok((grid, name))
}

fn text_of(value: &Data) -> String {
    match value {
        // A spreadsheet shows 15 digits, and the rest is the noise of binary fractions.
        Data::Float(number) => format!("{number:.14e}").parse().unwrap_or(*number).to_string(),
        Data::DateTime(time) => date_or_duration(time),
        Data::DateTimeIso(text) => without_idle_zeros(text.replacen('T', " ", 1)),
        Data::DurationIso(text) => text
            .parse::<SignedDuration>()
            .map_or_else(|_| text.clone(), |span| clock(span.as_secs_f64() * 1e3)),
        other => other.to_string(),
    }
}

fn date_or_duration(time: &ExcelDateTime) -> String {
    // A time of day is a date in the spreadsheet's first days, and so is 25:00 in a cell that shows it as 1:00.
    const FIRST_REAL_DAY: f64 = 366.0;
    const LAST_DAY: f64 = 2_958_465.0;
    let days = time.as_f64();
    if time.is_duration() || !(FIRST_REAL_DAY..LAST_DAY).contains(&days) {
        return clock(days * MILLISECONDS_A_DAY);
    }
    let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
    without_idle_zeros(format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}.{milli:03}"))
}

fn without_idle_zeros(mut date: String) -> String {
    for (zeros, length) in [(".000", 23), (":00", 19), (" 00:00", 16)] {
        if date.len() == length && date.ends_with(zeros) {
            date.truncate(length - zeros.len());
        }
    }
    date
}

/// As `25:30`.
fn clock(milliseconds: f64) -> String {
    let length = Decimal::from_billionths(i128::from(milliseconds.abs().round() as i64) * 1_000_000);
    format!("{}{}", if milliseconds < 0.0 { "-" } else { "" }, Units::clock_time(length))
}
