//! Files and standard input.

use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use super::output;
use crate::engine::Solver;
use crate::import::{Format, Reading};
use crate::lang::source::{STANDARD_INPUT, count_lines};
use crate::lang::{self, Diagnostic, Ending, Inputs, MAX_INPUT_BYTES, ScriptError, Vocabulary};
use crate::model::{Goal, Source};
use crate::session::{Script, Session};

pub(crate) fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

/// The decoded text of a file, or for `-` of standard input.
pub(crate) fn read(path: &Path) -> Result<Arc<Source>, Diagnostic> {
    if is_standard_input(path) {
        lang::read_to_end(STANDARD_INPUT, Vec::new(), io::stdin())
    } else {
        lang::read_file(path)
    }
}

/// A file in any format, as `.gco`.
pub(crate) fn read_script(path: &Path, reading: &Reading, inputs: Inputs) -> Result<Script, Diagnostic> {
    Ok(Script::of(lang::translate(read(path)?, reading)?).with(inputs))
}

/// Loads a file as it stands at its end and runs no command. Returns the goal of its last query.
pub(crate) fn load(script: &Script, session: &mut Session) -> Result<Goal, ScriptError> {
    let goal = session.load(script)?;
    session.take_warnings().iter().for_each(|warning| output::warn(warning));
    Ok(goal)
}

/// Whether standard input is a file, all of which is there to be checked first.
#[cfg(unix)]
pub(crate) fn is_redirected_file() -> bool {
    crate::session::destination::stream_metadata(io::stdin()).is_ok_and(|metadata| metadata.is_file())
}

#[cfg(not(unix))]
pub(crate) fn is_redirected_file() -> bool {
    false
}

/// Standard input, cut into runs of whole statements as soon as they arrive.
pub(crate) struct Pipe {
    /// What follows the last line end.
    partial_line: Vec<u8>,
    /// Whole lines that a later one may continue.
    held: String,
    next_line: usize,
    has_ended: bool,
    vocabulary: Vocabulary,
}

impl Pipe {
    pub fn new(solver: &Solver) -> Self {
        let vocabulary = Vocabulary::of(solver);
        Self { partial_line: Vec::new(), held: String::new(), next_line: 1, has_ended: false, vocabulary }
    }

    /// All the statements that have arrived, waiting for at least one line. `None` at the end.
    pub fn next(&mut self) -> Result<Option<Arc<Source>>, Diagnostic> {
        let unreadable = |cause: String| Diagnostic::new(format!("cannot read {STANDARD_INPUT}: {cause}"));
        let mut block = [0; 1 << 16];
        while !self.has_ended {
            let count = match io::stdin().read(&mut block) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                result => result.map_err(|error| unreadable(error.to_string()))?,
            };
            let is_first = self.next_line == 1 && self.held.is_empty() && self.partial_line.is_empty();
            let block = &block[..count];
            if is_first && !is_line_by_line(block) {
                self.has_ended = true;
                return lang::translate(
                    lang::read_to_end(STANDARD_INPUT, block.to_vec(), io::stdin())?,
                    &Reading::default(),
                )
                .map(Some);
            }
            self.has_ended = count == 0;
            let (lines, rest) =
                block.split_at(block.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1));
            if self.partial_line.len() + self.held.len() + count > MAX_INPUT_BYTES {
                return Err(unreadable(lang::too_large()));
            }
            if lines.is_empty() && !self.has_ended {
                self.partial_line.extend(rest);
                continue;
            }
            self.partial_line.extend(lines);
            let lines = std::mem::replace(&mut self.partial_line, rest.to_vec());
            self.held += &lang::decode(lines).map_err(|cause| unreadable(cause.to_owned()))?;
            let length = if self.has_ended {
                self.held.len()
            } else {
                lang::finished_length(&self.held, Ending::Piped, &self.vocabulary)
            };
            if length > 0 {
                let text: String = self.held.drain(..length).collect();
                let first_line = self.next_line;
                self.next_line += count_lines(&text);
                return Ok(Some(Source::piece(STANDARD_INPUT, first_line, text)));
            }
        }
        Ok(None)
    }
}

/// Whether input that starts like this is `.gco` in an encoding that can be cut into lines.
fn is_line_by_line(start: &[u8]) -> bool {
    let is_foreign = |text: String| Format::detect(Path::new(STANDARD_INPUT), &text).is_some();
    lang::is_byte_oriented(start) && !lang::decode(start.to_vec()).is_ok_and(is_foreign)
}
