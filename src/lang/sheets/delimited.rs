//! CSV and TSV, with whichever separator the file has.

use std::borrow::Cow;

use super::Refusal;
use super::grid::Grid;
use crate::lang::source::count_lines;

/// Of two that fit a file equally well, the later is taken: commas also stand in numbers and sentences.
const SEPARATORS: [u8; 4] = *b"|,;\t";
const SAMPLE_ROWS: usize = 100;
const SAMPLE_BYTES: usize = 1 << 20;

/// The cells, and the separator.
pub(super) fn read(text: &str) -> Result<(Grid, u8), Refusal> {
    let opening = text.trim_start().get(..5).unwrap_or_default().to_ascii_lowercase();
    if ["<?xml", "<html", "<!doc", "<tabl"].contains(&&*opening) {
        return Err(
            "it is a web page or XML; open it in a spreadsheet, and save it as CSV or .xlsx".to_owned()
        );
    }
    let stated = stated_separator(text);
    let separator = stated.or_else(|| likely_separator(text)).unwrap_or(b',');
    let text = with_tidy_quotes(text, separator)
        .map_err(|opening| format!("a quote in row {} is not closed", 1 + count_lines(&text[..opening])))?;
    let (mut reader, mut record) = (reader(&text, separator), csv::StringRecord::new());
    let (mut grid, mut row) = (Grid::default(), 0);
    while reader.read_record(&mut record).map_err(|error| error.to_string())? {
        // The reader passes over empty lines, which a spreadsheet counts.
        let start = record.position().map_or(0, |position| position.byte() as usize);
        row += 1 + text.as_bytes()[start..].iter().take_while(|&&byte| byte == b'\n').count() as u32;
        if stated.is_some() && row == 1 {
            continue;
        }
        for (column, field) in record.iter().enumerate() {
            // Programs write `="007"` to keep a spreadsheet from dropping the zeros.
            let guarded = field.trim().strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
            grid.put(row, column, guarded.unwrap_or(field))?;
        }
        if let Some(line) = grid.lines.last_mut().filter(|line| line.number == row) {
            line.fields = record.len() as u32;
        }
    }
    Ok((grid, separator))
}

fn reader(text: &str, separator: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes())
}

/// Excel's `sep=;` on the first line.
fn stated_separator(text: &str) -> Option<u8> {
    match text.lines().next()?.trim_matches('"').as_bytes() {
        [b's', b'e', b'p', b'=', separator] if !matches!(separator, b'"' | b' ') => Some(*separator),
        _ => None,
    }
}

fn likely_separator(text: &str) -> Option<u8> {
    let fits = SEPARATORS.into_iter().filter_map(|separator| Some((fit(text, separator)?, separator)));
    fits.max_by_key(|&(fit, _)| fit).map(|(_, separator)| separator)
}

/// How many of the first rows a separator splits, how many of those into the usual number of fields, and that number.
fn fit(text: &str, separator: u8) -> Option<(usize, usize, usize)> {
    let sample = &text[..text.floor_char_boundary(SAMPLE_BYTES)];
    let sample = with_tidy_quotes(sample, separator).unwrap_or(sample.into());
    let records = reader(&sample, separator).into_records().map_while(Result::ok);
    let filled = records.filter(|record| record.iter().any(|field| !field.trim().is_empty()));
    let counts: Vec<usize> = filled.take(SAMPLE_ROWS).map(|record| record.len()).collect();
    let first = counts.iter().position(|&count| count > 1)?;
    let split: Vec<usize> = counts.iter().copied().filter(|&count| count > 1).collect();
    let usual =
        split.iter().map(|count| (split.iter().filter(|&other| other == count).count(), *count)).max()?;
    // In a table of one column, some cells may hold lists.
    let is_table = 2 * split.len() > counts.len() - first && (first == 0 || split.len() > 1);
    is_table.then_some((split.len(), usual.0, usual.1))
}

/// The text without spaces before an opening quote, which the reader would take for part of the cell. It would
/// also let a quote that is never closed swallow the rest of the file: then this gives that quote's place.
fn with_tidy_quotes(text: &str, separator: u8) -> Result<Cow<'_, str>, usize> {
    let (mut tidy, mut copied, mut searched) = (String::new(), 0, 0);
    let is_edge = |byte: Option<&u8>| byte.is_none_or(|&byte| byte == separator || byte == b'\n');
    while let Some(quote) = text[searched..].find('"').map(|offset| searched + offset) {
        let field_start = text[..quote].trim_end_matches(' ').len();
        searched = quote + 1;
        if !is_edge(text.as_bytes()[..field_start].last()) {
            continue;
        }
        loop {
            searched += 1 + text[searched..].find('"').ok_or(quote)?;
            if !text[searched..].starts_with('"') {
                break;
            }
            searched += 1;
        }
        // What seems to close it lines later is the opening quote of another cell.
        let ends_field = is_edge(text[searched..].trim_start_matches(' ').as_bytes().first());
        if !ends_field && text[quote..searched].contains('\n') {
            return Err(quote);
        }
        if field_start < quote {
            tidy += &text[copied..field_start];
            copied = quote;
        }
    }
    Ok(if copied == 0 { text.into() } else { (tidy + &text[copied..]).into() })
}
