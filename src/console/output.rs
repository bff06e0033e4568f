//! Standard output, standard error and files.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;
use std::process::ExitCode;

use crate::lang::{Diagnostic, ScriptError};
use crate::report::{Look, diagnostics};
use crate::session::destination;
use crate::session::front::USUAL_COLUMNS;

/// Buffered standard output. If its reader has gone, the program ends quietly. Flush it when done.
pub(crate) fn stdout() -> impl Write {
    BufWriter::with_capacity(1 << 16, UntilClosed(io::stdout().lock()))
}

struct UntilClosed<W>(W);

fn end_if_closed<T>(result: io::Result<T>) -> io::Result<T> {
    match result {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => std::process::exit(0),
        result => result,
    }
}

impl<W: Write> Write for UntilClosed<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        end_if_closed(self.0.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        end_if_closed(self.0.flush())
    }
}

/// Writes to standard output and flushes it.
pub(crate) fn print(bytes: impl AsRef<[u8]>) -> Result<(), Diagnostic> {
    let mut stdout = stdout();
    stdout.write_all(bytes.as_ref()).and_then(|()| stdout.flush()).map_err(unwritable_output)
}

pub(super) fn unwritable_output(error: io::Error) -> Diagnostic {
    Diagnostic::new(format!("cannot write to standard output: {error}"))
}

/// Writes to standard error. If that fails, there is nowhere left to say so.
pub(crate) fn note(text: &str) {
    _ = io::stderr().write_all(text.as_bytes());
}

pub(crate) fn warn(message: &str) {
    note(&diagnostics::warning(message, look(&io::stderr())));
}

/// Shows errors on standard error, and returns the status for bad input.
pub(crate) fn fail(errors: impl Into<ScriptError>) -> ExitCode {
    note(&diagnostics::errors(&errors.into(), look(&io::stderr())));
    ExitCode::FAILURE
}

/// How text for this stream should look.
pub(crate) fn look(stream: &impl IsTerminal) -> Look {
    if !stream.is_terminal() {
        return Look::default();
    }
    let is_refused = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    let columns = terminal_size::terminal_size().map_or(USUAL_COLUMNS, |(width, _)| width.0.into());
    Look {
        has_colour: !is_refused && !is_dumb_terminal() && io::stdin().is_terminal(),
        columns: Some(columns),
        ..Look::default()
    }
}

pub(crate) fn is_dumb_terminal() -> bool {
    std::env::var_os("TERM").is_some_and(|name| name == "dumb")
}

/// Writes a file, or the stream that the path leads to, with an error that names the path.
pub(crate) fn write_file(path: &Path, text: &str) -> Result<(), Diagnostic> {
    end_if_closed(destination::write_file(path, text)).map_err(|error| destination::unwritable(path, error))
}
