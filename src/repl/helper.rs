//! The line editor's view of the language.

use std::borrow::Cow;
use std::cell::RefCell;

use rustyline::completion::{Completer, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::Hinter;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{Context, Helper};

use super::complete::complete;
use super::highlight::highlight;
use crate::lang::{self, Ending, Vocabulary};
use crate::report::{Look, styles};
use crate::session::Session;

pub(super) struct Assistant<'a, 's> {
    /// The loop lets go of it while a line is being read.
    pub session: &'a RefCell<&'s mut Session>,
}

impl Helper for Assistant<'_, '_> {}

impl Hinter for Assistant<'_, '_> {
    type Hint = String;
}

impl Completer for Assistant<'_, '_> {
    type Candidate = Pair;

    fn complete(&self, line: &str, cursor: usize, _: &Context<'_>) -> rustyline::Result<(usize, Vec<Pair>)> {
        Ok(complete(&line[..cursor], self.session.borrow().solver()))
    }
}

impl Validator for Assistant<'_, '_> {
    /// A line with an error counts as valid here, so that it is submitted and gets its diagnostic.
    fn validate(&self, context: &mut ValidationContext<'_>) -> rustyline::Result<ValidationResult> {
        let text = context.input();
        let vocabulary = Vocabulary::of(self.session.borrow().solver());
        let is_finished = lang::finished_length(text, Ending::Typed, &vocabulary) == text.len();
        Ok(if is_finished { ValidationResult::Valid(None) } else { ValidationResult::Incomplete })
    }
}

impl Highlighter for Assistant<'_, '_> {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        highlight(line, self.session.borrow().solver()).into()
    }

    fn highlight_prompt<'b, 's: 'b, 'p: 'b>(&'s self, prompt: &'p str, _: bool) -> Cow<'b, str> {
        Look { has_colour: true, ..Look::default() }.paint(styles::HEADING, prompt)
    }

    /// One more character can change the colour of a whole word.
    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        kind != CmdKind::MoveCursor
    }
}
