//! `show table`: how each column's cells are read, and the first rows.

use std::sync::Arc;

use super::table::{Column, Row, table};
use super::{Look, counted};
use crate::lang::{Cell, Meaning, Unread, Value};
use crate::table::Table;
use crate::text::shorten;

const SHOWN_ROWS: usize = 10;
const SHOWN_COLUMNS: usize = 12;
const CELL_WIDTH: usize = 24;

pub(crate) fn text(sheet: &Arc<Table>) -> String {
    let headings = match sheet.heading_row {
        0 => String::new(),
        row => format!(", under the headings in row {row}"),
    };
    let mut text =
        format!("{}: {} of {}{headings}\n\n", sheet.name, counted(sheet.len(), "row"), sheet.source);
    let columns = sheet.columns.iter().enumerate().map(|(place, column)| -> Row<'_> {
        vec![(&column.name).into(), (&column.heading).into(), census(sheet, place).into()]
    });
    let titles = [Column::Text("column"), Column::Text("heading"), Column::Text("cells")];
    text += &table(&titles, &columns.collect::<Vec<_>>(), Look::default());
    let shown = &sheet.columns[..sheet.columns.len().min(SHOWN_COLUMNS)];
    let rows = (0..sheet.len().min(SHOWN_ROWS)).map(|row| -> Row<'_> {
        let cells = (0..shown.len()).map(|column| as_read(&Cell::new(sheet, row, column)).into());
        std::iter::once(sheet.row_numbers[row].to_string().into()).chain(cells).collect()
    });
    let titles =
        std::iter::once(Column::Number("row")).chain(shown.iter().map(|column| Column::Text(&column.name)));
    if sheet.len() > 0 {
        text +=
            &format!("\n{}", table(&titles.collect::<Vec<_>>(), &rows.collect::<Vec<_>>(), Look::default()));
    }
    let hidden = [
        (sheet.len().saturating_sub(SHOWN_ROWS), "more row"),
        (sheet.columns.len() - shown.len(), "more column"),
    ];
    text.extend(
        hidden
            .into_iter()
            .filter(|(count, _)| *count > 0)
            .map(|(count, noun)| format!("  … and {}\n", counted(count, noun))),
    );
    text
}

/// As a script would write it. `007` is shown as it stands, which is how a name has it.
fn as_read(cell: &Cell) -> String {
    let text = match cell.meaning() {
        Ok(Meaning::Amount(amount))
            if amount.is_plain() && !cell.text().contains(|c: char| !c.is_ascii_digit()) =>
        {
            cell.text().to_owned()
        }
        Ok(meaning) => Value::from(meaning).summary().into_owned(),
        Err(_) => cell.text().to_owned(),
    };
    shorten(&text, CELL_WIDTH)
}

/// "38 dates, 1 text (row 7), 1 empty". The rare kinds are those to look at, so they have their first row.
fn census(sheet: &Arc<Table>, column: usize) -> String {
    let mut kinds: Vec<(&str, usize, u32)> = Vec::new();
    for row in 0..sheet.len() {
        let kind = match Cell::new(sheet, row, column).meaning() {
            Ok(Meaning::Amount(amount)) => {
                amount.noun().trim_start_matches("a ").trim_start_matches("plain ")
            }
            Ok(Meaning::Date(_)) => "date",
            Err(Unread::Empty) => "empty cell",
            Err(Unread::Text) => "text",
            Err(Unread::EitherOrder | Unread::ShortYear | Unread::NoSuchDate) => "unclear date",
            Err(Unread::DecimalComma | Unread::EitherMark | Unread::OutOfRange) => "unclear number",
        };
        match kinds.iter_mut().find(|(known, ..)| *known == kind) {
            Some((_, count, _)) => *count += 1,
            None => kinds.push((kind, 1, sheet.row_numbers[row])),
        }
    }
    kinds.sort_by_key(|&(_, count, _)| std::cmp::Reverse(count));
    let phrases = kinds.iter().enumerate().map(|(rank, &(kind, count, row))| match rank {
        0 => counted(count, kind),
        _ => format!("{} ({}row {row})", counted(count, kind), if count > 1 { "first in " } else { "" }),
    });
    phrases.collect::<Vec<_>>().join(", ")
}
