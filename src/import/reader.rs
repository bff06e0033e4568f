//! Reads the words and numbers of a text, with their places.
//!
//! A record, such as one job, may wrap over lines but ends at a line end. So a missing or extra number
//! is reported where it is, and never shifts the rest of the file.

use std::fmt::Display;
use std::ops::Range;

use super::ImportError;
use crate::engine::MAX_EVENTS;
use crate::model::{Decimal, DecimalError};

/// Each task has two events.
pub(super) const MAX_TASKS: usize = MAX_EVENTS / 2;

#[derive(Clone, Copy)]
pub(super) struct Word<'a> {
    pub text: &'a str,
    start: usize,
}

impl Word<'_> {
    fn bytes(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    fn value(&self) -> Result<Decimal, DecimalError> {
        if self.text.contains('−') { self.text.replace('−', "-").parse() } else { self.text.parse() }
    }

    pub fn is_number(&self) -> bool {
        self.value() != Err(DecimalError::Malformed)
    }

    pub fn error(&self, message: impl Into<String>) -> ImportError {
        ImportError { bytes: self.bytes(), message: message.into() }
    }
}

/// Brackets only decorate ProGen/max's lags, and DOS tools end a file with Ctrl-Z.
fn is_gap(character: char) -> bool {
    character.is_whitespace() || matches!(character, '[' | ']' | ':' | ';' | '\u{1a}' | '\u{feff}')
}

#[derive(Clone)]
pub(super) struct Reader<'a> {
    text: &'a str,
    last: Word<'a>,
    record_start: Option<usize>,
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, last: Word { text: "", start: 0 }, record_start: None }
    }

    fn word_after(&self, mut start: usize, crosses_lines: bool) -> Option<Word<'a>> {
        loop {
            start += self.text[start..].find(|character| character == '\n' || !is_gap(character))?;
            let rest = &self.text[start..];
            if !rest.starts_with(['\n', '#']) {
                let length = rest.find(|character| character == '#' || is_gap(character));
                return Some(Word { text: &rest[..length.unwrap_or(rest.len())], start });
            }
            start += rest.find('\n').filter(|_| crosses_lines)? + 1;
        }
    }

    pub fn peek(&self) -> Option<Word<'a>> {
        self.word_after(self.last.bytes().end, true)
    }

    /// The next word, if it is on the line of the last one.
    pub fn peek_in_line(&self) -> Option<Word<'a>> {
        self.word_after(self.last.bytes().end, false)
    }

    /// The next word and the others of its line.
    pub fn line(&self) -> impl Iterator<Item = Word<'a>> {
        std::iter::successors(self.peek(), |word| self.word_after(word.bytes().end, false))
    }

    pub fn skip_line(&mut self) {
        self.last = self.line().last().unwrap_or(self.last);
        self.record_start = None;
    }

    /// Whether the next line starts with `heading`, which is given in lower case without spaces.
    pub fn is_at(&self, heading: &str) -> bool {
        let letters = self.line().flat_map(|word| word.text.chars()).map(|c| c.to_ascii_lowercase());
        letters.take(heading.len()).eq(heading.chars())
    }

    /// Skips lines of text up to the next one that starts with a number.
    pub fn skip_titles(&mut self) {
        while self.peek().is_some_and(|word| !word.is_number()) {
            self.skip_line();
        }
    }

    /// Skips the words of this line up to its first number.
    pub fn skip_label(&mut self) {
        self.last = self.line().take_while(|word| !word.is_number()).last().unwrap_or(self.last);
    }

    /// The word just read.
    pub fn last(&self) -> Word<'a> {
        self.last
    }

    /// Whether not even a line end follows the word just read.
    pub fn is_cut_off(&self) -> bool {
        self.last.bytes().end == self.text.len()
    }

    pub fn number(&mut self, what: impl Display) -> Result<Decimal, ImportError> {
        let word = self.peek().ok_or_else(|| self.last.error(format!("the file ends before {what}")))?;
        self.record_start.get_or_insert(word.start);
        self.last = word;
        word.value().map_err(|error| {
            word.error(match error {
                DecimalError::Malformed if word.text.contains(',') => {
                    format!("expected {what}: put spaces between numbers, and write decimals with a point")
                }
                DecimalError::Malformed => format!("expected {what}, but this is not a number"),
                DecimalError::TooPrecise => format!("{what} has {error}"),
                _ => format!("{what} is {error}"),
            })
        })
    }

    /// A number that is not negative.
    pub fn amount(&mut self, what: impl Display) -> Result<Decimal, ImportError> {
        let amount = self.number(&what)?;
        if amount < Decimal::ZERO { Err(self.last.error(format!("{what} is negative"))) } else { Ok(amount) }
    }

    /// A whole number that counts or names something.
    pub fn count(&mut self, what: impl Display) -> Result<usize, ImportError> {
        let amount = self.amount(&what)?;
        let whole = amount.in_units(Decimal::ONE);
        if amount.billionths() % Decimal::ONE.billionths() != 0 {
            Err(self.last.error(format!("{what} must be a whole number")))
        } else if whole > MAX_TASKS as i128 {
            Err(self.last.error(format!("{what} is {whole}, over the limit of {MAX_TASKS}")))
        } else {
            Ok(whole as usize)
        }
    }

    /// The number that opens a record of job `expected`.
    pub fn job_number(&mut self, expected: usize, table: &str) -> Result<(), ImportError> {
        match self.count(format_args!("the {table} of job {expected}"))? {
            found if found == expected => Ok(()),
            found => {
                Err(self.last.error(format!("expected the {table} of job {expected}, not of job {found}")))
            }
        }
    }

    /// A job's number of modes, or the mode of a record: either way it must be 1.
    pub fn single_mode(&mut self, job: usize) -> Result<(), ImportError> {
        match self.count(format_args!("the mode of job {job}"))? {
            1 => Ok(()),
            0 => Err(self.last.error(format!("job {job} has no mode"))),
            modes => Err(self.last.error(format!(
                "job {job} has {modes} modes: this is a multi-mode file, and only single-mode ones can be read"
            ))),
        }
    }

    pub fn end_record(&mut self, what: impl Display) -> Result<(), ImportError> {
        let (Some(start), Some(extra)) = (self.record_start.take(), self.peek_in_line()) else {
            return Ok(());
        };
        Err(match self.text[start..extra.start].find('\n') {
            Some(length) => {
                ImportError { bytes: start..start + length, message: format!("too few numbers for {what}") }
            }
            None => extra.error(format!("too many numbers for {what}")),
        })
    }

    /// Allows closing text, such as a rule of asterisks, but no more numbers.
    pub fn end_file(&mut self, after: impl Display) -> Result<(), ImportError> {
        self.skip_titles();
        self.peek().map_or(Ok(()), |word| {
            Err(word.error(format!("more numbers follow {after}: is the header's count right?")))
        })
    }
}
