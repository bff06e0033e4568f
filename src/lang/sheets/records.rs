//! Refuses an `.xls` file that would fill the memory. calamine reads all its sheets at once, makes each a full
//! rectangle, and copies a shared text for every cell that has it.

use std::io::{Cursor, Read};

use super::Refusal;
use super::grid::{MAX_CELLS, too_many_cells};
use super::workbook::damaged;
use crate::lang::files::MAX_INPUT_BYTES;

const SHEET: u16 = 0x0085;
const END_OF_SHEET: u16 = 0x000a;
const SHARED_TEXTS: u16 = 0x00fc;
const CONTINUATION: u16 = 0x003c;
const SHARED_TEXT_CELL: u16 = 0x00fd;
const RUN_OF_NUMBERS: u16 = 0x00bd;
/// These start with their row and column too.
const OTHER_CELLS: [u16; 6] = [0x0006, 0x00d6, 0x0203, 0x0204, 0x0205, 0x027e];

/// Each with its type.
fn records(mut stream: &[u8]) -> impl Iterator<Item = (u16, &[u8])> + Clone {
    std::iter::from_fn(move || {
        let (kind, data) = (number(stream, 0, 2)? as u16, stream.get(4..4 + number(stream, 2, 2)?)?);
        stream = &stream[4 + data.len()..];
        Some((kind, data))
    })
}

fn number(data: &[u8], start: usize, length: usize) -> Option<usize> {
    Some(data.get(start..start + length)?.iter().rfold(0, |number, &byte| number << 8 | usize::from(byte)))
}

pub(super) fn vet(bytes: &[u8]) -> Result<(), Refusal> {
    let (mut file, mut stream) = (cfb::CompoundFile::open(Cursor::new(bytes)).map_err(damaged)?, Vec::new());
    // Without either, it has a password or is no spreadsheet, which calamine tells apart.
    let Ok(book) = file.open_stream("Workbook").or_else(|_| file.open_stream("Book")) else { return Ok(()) };
    book.take(bytes.len() as u64).read_to_end(&mut stream).map_err(damaged)?;
    let globals = records(&stream).take_while(|&(kind, _)| kind != END_OF_SHEET);
    let mut shared = globals.clone().skip_while(|&(kind, _)| kind != SHARED_TEXTS);
    let first = shared.next().and_then(|(_, data)| data.get(8..)).unwrap_or_default();
    let lengths =
        text_lengths(first, shared.map_while(|(kind, data)| (kind == CONTINUATION).then_some(data)));
    let (mut cells, mut copied) = (0, 0);
    for start in globals.filter(|&(kind, _)| kind == SHEET).filter_map(|(_, data)| number(data, 0, 4)) {
        let (mut rows, mut columns) = (0, 0);
        for (kind, data) in
            records(stream.get(start..).unwrap_or_default()).take_while(|&(kind, _)| kind != END_OF_SHEET)
        {
            let count = match kind {
                RUN_OF_NUMBERS => data.len().saturating_sub(6) / 6,
                _ => usize::from(kind == SHARED_TEXT_CELL || OTHER_CELLS.contains(&kind)),
            };
            if let Some((row, column)) = number(data, 0, 2).zip(number(data, 2, 2)).filter(|_| count > 0) {
                (rows, columns) = (rows.max(row + 1), columns.max(column + count));
            }
            let text =
                number(data, 6, 4).filter(|_| kind == SHARED_TEXT_CELL).and_then(|index| lengths.get(index));
            // Many sheets may claim the same records, so those count too.
            copied += 4 + text.unwrap_or(&0);
        }
        cells += rows * columns;
        if cells > MAX_CELLS {
            return Err(too_many_cells());
        } else if copied > MAX_INPUT_BYTES {
            return Err(format!("its sheets have more than {} MiB of text", MAX_INPUT_BYTES >> 20));
        }
    }
    Ok(())
}

/// How many characters each shared text has. A text may go on in the next record, which then says anew whether a
/// character has one byte or two.
fn text_lengths<'a>(mut data: &'a [u8], mut continuations: impl Iterator<Item = &'a [u8]>) -> Vec<usize> {
    let next = || {
        while data.is_empty() {
            data = continuations.next()?;
        }
        let (length, mut flags) = (number(data, 0, 2)?, number(data, 2, 1)?);
        let [runs, notes] = [(8, 2), (4, 4)].map(|(flag, size)| if flags & flag == 0 { 0 } else { size });
        let mut trailer = 4 * number(data, 3, runs)? + number(data, 3 + runs, notes)?;
        data = &data[3 + runs + notes..];
        let mut left = length;
        loop {
            let width = 1 + (flags & 1);
            let here = left.min(data.len() / width);
            (left, data) = (left - here, &data[here * width..]);
            if left == 0 {
                break;
            }
            let record = continuations.next()?;
            (flags, data) = (number(record, 0, 1)?, &record[1..]);
        }
        while trailer > data.len() {
            (trailer, data) = (trailer - data.len(), continuations.next()?);
        }
        data = &data[trailer..];
        Some(length)
    };
    std::iter::from_fn(next).collect()
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    fn record(kind: u16, data: &[u8]) -> Vec<u8> {
        [&kind.to_le_bytes(), &(data.len() as u16).to_le_bytes(), data].concat()
    }

    /// With one sheet, and the shared texts `a` and one of 16,000 letters.
    fn book(cells: &[u8]) -> Vec<u8> {
        let texts = [&[0; 8][..], &[1, 0, 0, b'a'], &[0x80, 0x3e, 0], &[b'x'; 8000]].concat();
        let rest =
            [record(SHARED_TEXTS, &texts), record(CONTINUATION, &[0; 8001]), record(END_OF_SHEET, &[])]
                .concat();
        let stream = [&record(SHEET, &(8 + rest.len() as u32).to_le_bytes()), &rest, cells].concat();
        let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
        file.create_stream("Workbook").unwrap().write_all(&stream).unwrap();
        file.into_inner().into_inner()
    }

    #[test]
    fn a_far_corner_and_many_copies_of_a_long_text_are_refused() {
        let copies = |text| record(SHARED_TEXT_CELL, &[0, 0, 0, 0, 0, 0, text, 0, 0, 0]).repeat(20_000);
        assert_eq!(vet(&book(&copies(0))), Ok(()));
        assert!(vet(&book(&copies(1))).unwrap_err().contains("MiB of text"));
        assert_eq!(vet(&book(&record(0x0203, &[0xff, 0xff, 0, 4]))), Err(too_many_cells()));
    }
}
