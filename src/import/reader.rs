//! Reads the words and numbers of a text, with their places.
//!
//! A record, such as one job, may wrap over lines but ends at a line end. So a missing or extra number
//! is reported where it is, and never shifts the rest of the file.

use std::fmt::Display;

use super::ImportError;
use super::word::Word;
use crate::model::Decimal;

#[derive(Clone)]
pub(super) struct Reader<'a> {
    text: &'a str,
    /// Whether words may be names and dates, which only spaces end.
    has_names: bool,
    last: Word<'a>,
    record_start: Option<usize>,
}

impl<'a> Reader<'a> {
    /// For a file of numbers and headings.
    pub fn new(text: &'a str) -> Self {
        Self { text, has_names: false, last: Word::new("", 0), record_start: None }
    }

    /// For a file whose words may hold punctuation.
    pub fn of_words(text: &'a str) -> Self {
        Self { has_names: true, ..Self::new(text) }
    }

    /// Passes over the text before `offset`.
    pub fn from(self, offset: usize) -> Self {
        Self { last: Word::new("", offset), ..self }
    }

    /// Ends where `later` stands.
    pub fn up_to(self, later: &Self) -> Self {
        Self { text: &self.text[..later.peek().map_or(self.text.len(), |word| word.start())], ..self }
    }

    /// Brackets only decorate ProGen/max's lags, and DOS tools end a file with Ctrl-Z.
    fn is_gap(&self, character: char) -> bool {
        character.is_whitespace()
            || matches!(character, '\u{1a}' | '\u{feff}')
            || !self.has_names && matches!(character, '[' | ']' | ':' | ';')
    }

    fn word_after(&self, mut start: usize, crosses_lines: bool) -> Option<Word<'a>> {
        loop {
            start += self.text[start..].find(|character| character == '\n' || !self.is_gap(character))?;
            let rest = &self.text[start..];
            if !rest.starts_with(['\n', '#']) {
                let length =
                    rest.find(|character| character == '#' && !self.has_names || self.is_gap(character));
                return Some(Word::new(&rest[..length.unwrap_or(rest.len())], start));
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
    pub fn line(&self) -> impl Iterator<Item = Word<'a>> + use<'a> {
        let reader = self.clone();
        std::iter::successors(self.peek(), move |word| reader.word_after(word.bytes().end, false))
    }

    pub fn skip_line(&mut self) {
        self.last = self.line().last().unwrap_or(self.last);
        self.record_start = None;
    }

    /// Skips what is left of the last word's line.
    pub fn skip_rest_of_line(&mut self) {
        self.record_start = None;
        if self.peek_in_line().is_some() {
            self.skip_line();
        }
    }

    /// Whether the next line is several numbers and nothing else, which no script has. `9:30` is one number there.
    pub fn is_at_row(&self) -> bool {
        let is_alone = |word: Word<'_>| word.is_number() && !self.text[word.bytes().end..].starts_with(':');
        self.line().all(is_alone) && self.line().nth(1).is_some()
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

    pub fn word(&mut self, what: impl Display) -> Result<Word<'a>, ImportError> {
        self.last = self.peek().ok_or_else(|| self.last.error(format!("the file ends before {what}")))?;
        self.record_start.get_or_insert(self.last.start());
        Ok(self.last)
    }

    /// For records that cannot wrap.
    pub fn word_in_line(&mut self, what: impl Display) -> Result<Word<'a>, ImportError> {
        if self.peek_in_line().is_none() && self.peek().is_some() {
            return Err(self.last.error(format!("the line ends before {what}")));
        }
        self.word(what)
    }

    pub fn number(&mut self, what: impl Display) -> Result<Decimal, ImportError> {
        self.word(&what)?.number(1, 0, what)
    }

    /// A number that is not negative.
    pub fn amount(&mut self, what: impl Display) -> Result<Decimal, ImportError> {
        self.word(&what)?.amount(1, 0, what)
    }

    /// A whole number that counts or names something.
    pub fn count(&mut self, what: impl Display) -> Result<usize, ImportError> {
        self.word(&what)?.count(what)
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

    pub fn end_record(&mut self, what: impl Display) -> Result<(), ImportError> {
        let (Some(start), Some(extra)) = (self.record_start.take(), self.peek_in_line()) else {
            return Ok(());
        };
        Err(match self.text[start..extra.start()].find('\n') {
            Some(length) => ImportError::at(start..start + length, format!("too few numbers for {what}")),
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
