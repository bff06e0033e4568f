//! The one place that reads input, for scripts, includes and imported formats alike.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use super::decode::{SAMPLE_BYTES, decode, sniff};
use super::diagnostic::Diagnostic;
use crate::import::{self, Format, ImportError, Imported, Reading};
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

/// The source as `.gco`, converted if `reading` names a format or it looks like a foreign one.
pub(crate) fn translate(source: Arc<Source>, reading: &Reading) -> Result<Arc<Source>, Diagnostic> {
    let Some(format) = reading.format.or_else(|| Format::detect(Path::new(&source.name), &source.text))
    else {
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
