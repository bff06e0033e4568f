//! The one place that reads input, for scripts, includes and imported formats alike.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use super::decode::{SAMPLE_BYTES, decode, sniff};
use super::diagnostic::Diagnostic;
use crate::import::{self, Format};
use crate::model::Source;

/// The most that a file may hold, together with all that it includes.
pub(crate) const MAX_INPUT_BYTES: usize = 256 << 20;

pub(crate) fn too_large() -> String {
    format!("input may have at most {} MiB", MAX_INPUT_BYTES >> 20)
}

/// The decoded text of a file.
pub(crate) fn read_file(path: &Path) -> Result<Arc<Source>, Diagnostic> {
    let name = path.display().to_string();
    let file = File::open(path).map_err(|error| unreadable(&name, &describe(&error)))?;
    let length = file.metadata().map_or(0, |metadata| metadata.len());
    if length > MAX_INPUT_BYTES as u64 {
        return Err(unreadable(&name, &too_large()));
    }
    read_to_end(&name, Vec::with_capacity(length as usize + 1), file)
}

/// The decoded text of a stream, of which `bytes` have been read already.
pub(crate) fn read_to_end(
    name: &str,
    mut bytes: Vec<u8>,
    mut stream: impl Read,
) -> Result<Arc<Source>, Diagnostic> {
    // A binary stream is refused by its start, since it may have no end.
    for limit in [SAMPLE_BYTES, MAX_INPUT_BYTES + 1] {
        let room = limit.saturating_sub(bytes.len()) as u64;
        let read = stream.by_ref().take(room).read_to_end(&mut bytes);
        let count = read.map_err(|error| unreadable(name, &describe(&error)))?;
        sniff(&bytes).map_err(|cause| unreadable(name, cause))?;
        if (count as u64) < room {
            break;
        }
    }
    if bytes.len() > MAX_INPUT_BYTES {
        return Err(unreadable(name, &too_large()));
    }
    Ok(Source::new(name, decode(bytes).map_err(|cause| unreadable(name, cause))?))
}

/// The source as `.gco`, converted if it is in `format` or looks like a foreign one.
pub(crate) fn translate(source: Arc<Source>, format: Option<Format>) -> Result<Arc<Source>, Diagnostic> {
    let Some(format) = format.or_else(|| Format::detect(Path::new(&source.name), &source.text)) else {
        return Ok(source);
    };
    match import::to_gco(format, &source.text) {
        Ok(text) => Ok(Source::new(format!("{} (imported)", source.name), text)),
        Err(error) => Err(Diagnostic::at(source.at(error.bytes), error.message)),
    }
}

fn unreadable(name: &str, cause: &str) -> Diagnostic {
    Diagnostic::new(format!("cannot read {}: {cause}", super::names::brief(name, 300)))
}

fn describe(error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound => "there is no such file".to_owned(),
        io::ErrorKind::IsADirectory => "it is a directory".to_owned(),
        _ => error.to_string(),
    }
}
