//! Refuses a zipped spreadsheet that would unpack to too much, before any of it is kept in memory.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::Refusal;
use super::grid::{MAX_CELLS, too_many_cells};
use super::workbook::damaged;
use crate::lang::files::MAX_INPUT_BYTES;

/// XML takes several times the room of the same cells in a text file.
const MAX_UNPACKED_BYTES: u64 = 512 << 20;

pub(super) enum Packed {
    Excel,
    OpenDocument,
}

fn too_large() -> Refusal {
    format!("it unpacks to more than {} MiB; save the one sheet as CSV", MAX_UNPACKED_BYTES >> 20)
}

pub(super) fn vet(bytes: &[u8]) -> Result<Packed, Refusal> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    if archive.decompressed_size().is_some_and(|claimed| claimed > MAX_UNPACKED_BYTES.into()) {
        return Err(too_large());
    }
    // The sizes that it claims may be false.
    let mut room = MAX_UNPACKED_BYTES;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let size = io::copy(&mut part.take(room + 1), &mut io::sink()).map_err(damaged)?;
        room = room.checked_sub(size).ok_or_else(too_large)?;
    }
    if archive.index_for_name("xl/workbook.bin").is_some() {
        return Err("it is an .xlsb file; save it as .xlsx".to_owned());
    }
    match archive.by_name("content.xml") {
        Ok(content) => vet_repeats(BufReader::new(content)).map(|()| Packed::OpenDocument),
        Err(_) => Ok(Packed::Excel),
    }
}

/// How far the filled cells of a sheet reach, and the bytes that they hold.
#[derive(Default)]
struct Extent {
    rows: u64,
    columns: u64,
    bytes: u64,
}

/// A few bytes of OpenDocument can repeat a cell over a whole sheet, and calamine makes every copy.
fn vet_repeats(content: impl BufRead) -> Result<(), Refusal> {
    let (mut reader, mut buffer) = (quick_xml::Reader::from_reader(content), Vec::new());
    let (mut sheet, mut earlier_cells) = (Extent::default(), 0u64);
    // The ends of the current row and cell, and how often each stands.
    let ([mut row, mut column], [mut row_copies, mut cell_copies]) = ([0u64; 2], [1u64; 2]);
    loop {
        buffer.clear();
        let held = match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Eof => return Ok(()),
            Event::Text(text) => text.trim_ascii().len() as u64,
            Event::GeneralRef(_) => 4,
            Event::Start(tag) | Event::Empty(tag) => match tag.name().0 {
                "table:table" => {
                    earlier_cells += sheet.rows * sheet.columns;
                    (sheet.rows, sheet.columns, row) = (0, 0, 0);
                    0
                }
                "table:table-row" => {
                    (row_copies, cell_copies) = (count(&tag, "table:number-rows-repeated"), 1);
                    (row, column) = (row.saturating_add(row_copies), 0);
                    0
                }
                "table:table-cell" | "table:covered-table-cell" => {
                    cell_copies = count(&tag, "table:number-columns-repeated");
                    column = column.saturating_add(cell_copies);
                    let has_value = tag.contains("office:") || tag.contains("table:formula");
                    if has_value { tag.len() as u64 / 8 } else { 0 }
                }
                "text:s" => count(&tag, "text:c"),
                _ => 0,
            },
            _ => 0,
        };
        if held > 0 {
            (sheet.rows, sheet.columns) = (row, sheet.columns.max(column));
            sheet.bytes = sheet.bytes.saturating_add(held.saturating_mul(row_copies * cell_copies));
        }
        if sheet.rows.saturating_mul(sheet.columns).saturating_add(earlier_cells) > MAX_CELLS as u64 {
            return Err(too_many_cells());
        } else if sheet.bytes > MAX_INPUT_BYTES as u64 {
            return Err(too_large());
        }
    }
}

fn count(tag: &BytesStart<'_>, key: &str) -> u64 {
    let attribute = tag.try_get_attribute(key).ok().flatten();
    // What is no plain number counts as the most, since calamine may yet read one in it.
    attribute.map_or(1, |attribute| attribute.value.parse::<u32>().unwrap_or(u32::MAX).into())
}
