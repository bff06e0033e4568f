//! The one place that reads input, for scripts, includes and imported formats alike.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use super::decode::{SAMPLE_BYTES, decode, sniff};
use super::diagnostic::Diagnostic;
use super::keywords::Vocabulary;
use super::names::{brief, quote_name};
use super::parse::{Cursor, Parsed};
use super::sheets::is_workbook;
use crate::import::{self, Format, ImportError, Imported, Reading};
use crate::model::Source;

/// The most that a file may hold, together with all that it includes.
pub(crate) const MAX_INPUT_BYTES: usize = 256 << 20;

const SPREADSHEETS: [&str; 4] = ["xlsx", "xlsm", "xls", "ods"];

pub(crate) fn too_large() -> String {
    format!("input may have at most {} MiB", MAX_INPUT_BYTES >> 20)
}

/// The decoded text of a file.
pub(crate) fn read_file(path: &Path) -> Result<Arc<Source>, Diagnostic> {
    let (name, bytes, file) = open(path)?;
    read_to_end(&name, bytes, file)
}

/// The bytes of a text file or a spreadsheet.
pub(super) fn read_bytes(path: &Path) -> Result<Vec<u8>, Diagnostic> {
    let (name, bytes, file) = open(path)?;
    fill(&name, bytes, file, |start| if is_workbook(start) { Ok(()) } else { sniff(start).map(drop) })
}

/// A file with its name, and room for its bytes.
fn open(path: &Path) -> Result<(String, Vec<u8>, File), Diagnostic> {
    let name = path.display().to_string();
    let file = File::open(path).map_err(|error| unreadable(&name, &describe(&error)))?;
    let length = file.metadata().map_or(0, |metadata| metadata.len());
    if length > MAX_INPUT_BYTES as u64 {
        return Err(unreadable(&name, &too_large()));
    }
    Ok((name, Vec::with_capacity(length as usize + 1), file))
}

/// The decoded text of a stream, of which `bytes` have been read already.
pub(crate) fn read_to_end(name: &str, bytes: Vec<u8>, stream: impl Read) -> Result<Arc<Source>, Diagnostic> {
    let is_spreadsheet = |bytes: &[u8]| is_workbook(bytes) && has_extension(name, &SPREADSHEETS);
    let bytes =
        fill(
            name,
            bytes,
            stream,
            |start| if is_spreadsheet(start) { Ok(()) } else { sniff(start).map(drop) },
        )?;
    if is_spreadsheet(&bytes) {
        return Err(table_for_script(name));
    }
    Ok(Source::new(name, decode(bytes).map_err(|cause| unreadable(name, cause))?))
}

fn fill(
    name: &str,
    mut bytes: Vec<u8>,
    mut stream: impl Read,
    vet: impl Fn(&[u8]) -> Result<(), &'static str>,
) -> Result<Vec<u8>, Diagnostic> {
    // A binary stream is refused by its start, since it may have no end.
    for limit in [SAMPLE_BYTES, MAX_INPUT_BYTES + 1] {
        let room = limit.saturating_sub(bytes.len()) as u64;
        let read = stream.by_ref().take(room).read_to_end(&mut bytes);
        let count = read.map_err(|error| unreadable(name, &describe(&error)))?;
        vet(&bytes).map_err(|cause| unreadable(name, cause))?;
        if (count as u64) < room {
            break;
        }
    }
    if bytes.len() > MAX_INPUT_BYTES {
        return Err(unreadable(name, &too_large()));
    }
    Ok(bytes)
}

fn has_extension(name: &str, extensions: &[&str]) -> bool {
    Path::new(name)
        .extension()
        .is_some_and(|own| extensions.iter().any(|other| own.eq_ignore_ascii_case(other)))
}

/// Whether a text starts with a statement that has a meaning. Any word can be a plugin's keyword, so a heading that
/// stands alone is told apart by the rows below it.
fn is_script(text: &str) -> bool {
    let (mut cursor, vocabulary) = (Cursor::default(), Vocabulary::default());
    let first: Vec<_> = std::iter::from_fn(|| cursor.next(text, &vocabulary)).take(20).collect();
    let is_word = |parsed: &Parsed<'_>| {
        !text[parsed.bytes.clone()].contains(' ') && !vocabulary.knows(&text[parsed.bytes.clone()])
    };
    first.iter().all(|parsed| parsed.statement.is_ok()) && (first.is_empty() || !first.iter().all(is_word))
}

fn table_for_script(name: &str) -> Diagnostic {
    let path = Path::new(name);
    let [file, stem] =
        [path.file_name(), path.file_stem()].map(|part| part.unwrap_or_default().to_string_lossy());
    let is_word = quote_name(&stem) == stem && !stem.contains('.');
    let table = if is_word { &stem } else { "rows" };
    Diagnostic::new(format!(
        "{} is a table, and gcdo needs a model that says what its rows mean",
        brief(name, 300)
    ))
    .with_help(format!(
        "write model.gco beside it, with `table {table} from=\"{file}\"` and a loop such as \
         `for row in {table} {{ task row.name duration=row.length }}`; then run `gcdo solve model.gco`"
    ))
}

/// The source as `.gco`, converted if `reading` names a format or it looks like a foreign one.
pub(crate) fn translate(source: Arc<Source>, reading: &Reading) -> Result<Arc<Source>, Diagnostic> {
    let Some(format) = reading.format.or_else(|| Format::detect(Path::new(&source.name), &source.text))
    else {
        if has_extension(&source.name, &["csv", "tsv"]) && !is_script(&source.text) {
            return Err(table_for_script(&source.name));
        }
        return match (import::mistaken_for_script(&source.text), &reading.instance) {
            (Some(error), _) => Err(refusal(&source, error)),
            (None, Some(_)) => {
                Err(Diagnostic::new(format!("{} is a script, so it has no instances", source.name)))
            }
            (None, None) => Ok(source),
        };
    };
    let Imported { script, instances, warnings } =
        import::to_gco(format, &source.text, reading).map_err(|error| refusal(&source, error))?;
    let warnings = warnings.into_sorted().into_iter().map(|warning| {
        let (line, _) = source.at(warning.place..warning.place).line_and_column();
        let others =
            if warning.count > 1 { format!(" (the first of {})", warning.count) } else { String::new() };
        format!("{}:{line}{others}: {}", source.name, warning.message)
    });
    let doubt =
        reading.format.is_none().then(|| format.doubt(Path::new(&source.name), &source.text)).flatten();
    let warnings = doubt.map(|doubt| format!("{}: {doubt}", source.name)).into_iter().chain(warnings);
    let name = format!("{} (imported)", source.name);
    Ok(Arc::new(Source { name, text: script, instances, warnings: warnings.collect() }))
}

fn refusal(source: &Arc<Source>, error: ImportError) -> Diagnostic {
    let diagnostic = match error.bytes {
        Some(bytes) => Diagnostic::at(source.at(bytes), error.message),
        None => unreadable(&source.name, &error.message),
    };
    diagnostic.with_help(error.help)
}

pub(super) fn unreadable(name: &str, cause: &str) -> Diagnostic {
    Diagnostic::new(format!("cannot read {}: {cause}", brief(name, 300)))
}

fn describe(error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound => "there is no such file".to_owned(),
        io::ErrorKind::IsADirectory => "it is a directory".to_owned(),
        _ => error.to_string(),
    }
}
