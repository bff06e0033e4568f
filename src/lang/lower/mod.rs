//! From syntax to changes and commands: names are resolved and units applied.
//!
//! A method that returns `None` has logged why, unless an earlier error already explains it.

mod arguments;
mod choices;
mod commands;
mod constraints;
mod doubts;
mod fields;
mod log;
mod notation;
mod quantities;
mod references;
mod settings;
mod tasks;
mod weights;

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

pub(super) use self::log::Log;
use super::diagnostic::Diagnostic;
use super::keywords::{KEYWORDS, Vocabulary};
use super::lexer::Lexer;
use super::names::brief;
use super::naming::Namer;
use super::script::{Change, Command};
use super::slips::borrowed_word;
use super::stage::Stage;
use super::syntax::{Call, Name, Statement, Value};
use super::syntax_error::SyntaxError;
use super::token::Token;
use crate::model::Source;
use crate::theory::{Kind, StatementSpec};

/// A statement that is not just a change of the problem.
pub(super) enum Request {
    Command(Command),
    Include(PathBuf),
}

/// The lowering of one statement.
pub(super) struct Lowering<'a, 's> {
    pub specs: &'a [StatementSpec],
    pub vocabulary: &'a Vocabulary,
    pub stage: &'a mut Stage<'s>,
    pub log: &'a mut Log,
    pub source: &'a Arc<Source>,
    pub bytes: Range<usize>,
    pub spelling: notation::Spelling,
}

impl<'a> Lowering<'a, '_> {
    pub fn statement(
        &mut self,
        parsed: Result<Statement<'_>, SyntaxError>,
        namer: &mut Namer,
    ) -> Option<Request> {
        let done = match parsed {
            Ok(Statement::Command(call)) => return self.command(&call),
            Ok(Statement::Events(names)) => self
                .each(&names, |this, &name| this.apply(Change::Event(name.text().into()), name.bytes()))
                .map(drop),
            Ok(Statement::Retract(labels)) => {
                self.each(&labels, |this, &label| this.retract(label)).map(drop)
            }
            Ok(Statement::Origin(date)) => self.origin(date),
            Ok(Statement::Choice { name, options }) => self.choice(name, &options),
            Ok(Statement::Constraint(written)) => {
                let before = self.stage.view().problem().mark();
                self.constraint(&written, namer).and_then(|()| self.note_spelling(before))
            }
            Err(error) => self.syntax_error(error),
        };
        if done.is_none() {
            self.doubt_declared_names();
        }
        None
    }

    fn fail<T>(
        &mut self,
        bytes: Range<usize>,
        message: impl Into<String>,
        help: impl Into<Option<String>>,
    ) -> Option<T> {
        self.log.push(Diagnostic::at(self.source.at(bytes), message).with_help(help));
        None
    }

    /// Lowers all items, going on after one that fails so that each error is found.
    fn each<T, U>(
        &mut self,
        items: &[T],
        mut lower: impl FnMut(&mut Self, &T) -> Option<U>,
    ) -> Option<Vec<U>> {
        let mut lowered = Vec::with_capacity(items.len());
        for item in items {
            if self.log.is_hopeless() {
                break;
            }
            lowered.extend(lower(self, item));
        }
        (lowered.len() == items.len()).then_some(lowered)
    }

    /// Makes a change, or shows the solver's refusal at `bytes`.
    fn apply(&mut self, change: Change, bytes: Range<usize>) -> Option<()> {
        self.stage.change(change).map_or_else(|error| self.fail(bytes, error.to_string(), None), Some)
    }

    fn spec(&self, keyword: Name<'_>) -> Option<&'a StatementSpec> {
        self.specs.iter().find(|spec| keyword.is(spec.keyword))
    }

    /// Of the specs that share a keyword, the one with arrows where the call has them.
    fn spec_for(&self, call: &Call<'_>) -> Option<&'a StatementSpec> {
        let items = call.arguments.iter().filter(|argument| argument.key.is_none());
        let written = items.map(|argument| matches!(argument.value, Value::Arrow { .. }));
        let misfit = |spec: &&StatementSpec| {
            let items = spec.fields.iter().filter(|field| field.is_item);
            let shape = items.map(|field| matches!(field.kind, Kind::Arrow(_) | Kind::TwoWayArrow(_)));
            let clashes = shape.clone().zip(written.clone()).filter(|(wanted, found)| wanted != found);
            (clashes.count(), shape.count().abs_diff(written.clone().count()))
        };
        self.specs.iter().filter(|spec| call.keyword.is(spec.keyword)).min_by_key(misfit)
    }

    /// How the statements with this keyword are written.
    fn usage(&self, keyword: Name<'_>) -> Option<String> {
        let namesakes = self.specs.iter().filter(|spec| keyword.is(spec.keyword));
        let examples: Vec<&str> = match self.vocabulary.built_in(keyword.raw) {
            Some(built_in) => built_in.examples.iter().take(1).copied().collect(),
            None => namesakes.filter_map(|spec| spec.example).collect(),
        };
        (!examples.is_empty()).then(|| format!("for example: {}", examples.join("; ")))
    }

    fn unknown_keyword<T>(&mut self, keyword: Name<'_>, next: Option<Name<'_>>) -> Option<T> {
        let theories = self.specs.iter().map(|spec| spec.keyword);
        let after = self.source.text[keyword.bytes().end..].trim_start_matches([' ', '\t']);
        let help = (borrowed_word(keyword.raw, after).map(str::to_owned))
            .or_else(|| {
                self.log.suggest(keyword.raw, KEYWORDS.iter().map(|known| known.word).chain(theories))
            })
            .or_else(|| {
                let is_keyword = |next: &Name<'_>| self.vocabulary.knows(next.raw);
                next.filter(is_keyword).map(|_| "if it is a label, put `:` after it".to_owned())
            })
            .unwrap_or(
                "no theory of this program claims it; a plugin's statements need the plugin's own program"
                    .to_owned(),
            );
        self.fail(keyword.bytes(), format!("unknown keyword `{}`", brief(keyword.raw, 40)), help)
    }

    fn name_at(&self, bytes: Range<usize>) -> Name<'a> {
        Name { raw: &self.source.text[bytes.clone()], start: bytes.start }
    }

    fn syntax_error(&mut self, error: SyntaxError) -> Option<()> {
        let keyword = error.keyword.map(|bytes| self.name_at(bytes));
        match keyword {
            // A misspelt keyword makes the rest of the statement look wrong too.
            Some(word)
                if word.start < error.bytes.start
                    && !self.vocabulary.knows(word.raw)
                    && self.spec(word).is_none() =>
            {
                let next = super::token::scan(&self.source.text, word.bytes().end)
                    .map(|(_, bytes)| self.name_at(bytes));
                self.unknown_keyword(word, next)
            }
            _ => {
                let help = error.help.or_else(|| self.usage(keyword?));
                self.fail(error.bytes, error.message, help)
            }
        }
    }

    /// Notes the names that this statement, which failed, was perhaps to declare.
    fn doubt_declared_names(&mut self) {
        let mut declares = 1;
        for (token, bytes) in
            Lexer::new(&self.source.text[..self.bytes.end], self.bytes.start, self.vocabulary)
        {
            let name = self.name_at(bytes);
            match token {
                Token::Event => declares = usize::MAX,
                Token::Task | Token::Choice => declares = 1,
                Token::Keyword => {
                    declares = self.spec(name).map_or(usize::MAX, |spec| usize::from(spec.is_declaration));
                }
                Token::Prec | Token::Time | Token::Horizon | Token::Pick | Token::When => declares = 0,
                Token::Origin => return self.doubt_origin(),
                Token::Retract | Token::Command => return,
                Token::Name if declares > 0 => {
                    self.log.doubt(name.text().into_owned());
                    declares -= 1;
                }
                _ => {}
            }
        }
    }
}
