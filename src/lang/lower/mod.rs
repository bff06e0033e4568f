//! From syntax to changes and commands: names are resolved and units applied.
//!
//! A method that returns `None` has logged why, unless an earlier error already explains it.

mod arguments;
mod blame;
mod choices;
mod commands;
mod constraints;
mod definitions;
mod doubts;
mod fields;
mod log;
mod notation;
mod quantities;
mod references;
mod settings;
mod tasks;
mod terms;
mod weights;

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use smallvec::SmallVec;

pub(super) use self::log::Log;
use super::expand::{Bindings, Work};
use super::inputs::Supply;
use super::keywords::{KEYWORDS, Vocabulary};
use super::names::brief;
use super::naming::Namer;
use super::script::{Change, Command};
use super::sheets::Cell;
use super::slips::borrowed_word;
use super::stage::Stage;
use super::syntax::{Call, Name, Placed, Statement, Term};
use super::syntax_error::SyntaxError;
use crate::model::Source;
use crate::theory::{Kind, StatementSpec};

/// A statement that is not just a change of the problem.
pub(super) enum Request<'p, 'a> {
    Command(Command),
    Include(PathBuf),
    /// A block, to be read once under each of these bindings.
    Repeat(&'p [Placed<'a>], Vec<Bindings>),
}

/// The lowering of one statement.
pub(super) struct Lowering<'a, 's> {
    pub specs: &'a [StatementSpec],
    pub vocabulary: &'a Vocabulary,
    pub stage: &'a mut Stage<'s>,
    pub log: &'a mut Log,
    pub work: &'a mut Work,
    pub supply: &'a mut Supply<'s>,
    pub source: &'a Arc<Source>,
    pub bytes: Range<usize>,
    /// A `let` in a block adds to them.
    pub bindings: Bindings,
    pub is_in_block: bool,
    /// Whether it says anything but what is written.
    pub is_expanded: bool,
    /// Each term that has read cells, with the cell if it is just one.
    pub cells: SmallVec<[(Range<usize>, Option<Cell>); 4]>,
    pub spelling: notation::Spelling,
}

impl<'a> Lowering<'a, '_> {
    pub fn statement<'p, 't>(
        &mut self,
        statement: &'p Statement<'t>,
        namer: &mut Namer,
    ) -> Option<Request<'p, 't>> {
        let is_counted = match statement {
            Statement::Constraint(written) => written.is_spelled_out(),
            other => !matches!(other, Statement::For(..) | Statement::If(_) | Statement::Let(_)),
        };
        if self.is_in_block && is_counted {
            let counted = self.work.make_text(self.bytes.len());
            self.checked(counted, self.bytes.clone())?;
        }
        let done = match statement {
            Statement::Command(call) => return self.command(call),
            Statement::For(loops, block) => self
                .evaluate(self.bytes.clone(), |evaluator, bindings| evaluator.bindings(loops, bindings))
                .map(|all| Some(Request::Repeat(block, all))),
            Statement::If(branches) => self
                .evaluate(self.bytes.clone(), |evaluator, bindings| evaluator.chosen(branches, bindings))
                .map(|block| Some(Request::Repeat(block, vec![self.bindings.clone()]))),
            _ => self.change(statement, namer).map(|()| None),
        };
        if done.is_none() {
            self.doubt_declared_names();
        }
        done.flatten()
    }

    fn change(&mut self, statement: &Statement<'_>, namer: &mut Namer) -> Option<()> {
        match statement {
            Statement::Events(names) => self.each(names, Self::new_event).map(drop),
            Statement::Retract(labels) => self.each(labels, Self::retract).map(drop),
            Statement::Origin(date) => self.origin(date),
            Statement::Choice { name, options } => self.choice(name, options),
            Statement::Let(written) => self.variable(written),
            Statement::Table(call) => self.table(call),
            Statement::Constraint(written) => {
                let before = self.stage.view().problem().mark();
                self.constraint(written, namer)?;
                if self.is_expanded && self.stage.view().problem().mark().constraints > before.constraints {
                    self.apply(Change::Expanded(before.constraints), self.bytes.clone())?;
                }
                self.note_spelling(before)
            }
            Statement::Command(_) | Statement::For(..) | Statement::If(_) => Some(()),
        }
    }

    fn new_event(&mut self, term: &Term<'_>) -> Option<()> {
        let name = self.new_name(term)?;
        self.apply(Change::Event(name.text.into()), name.bytes)
    }

    /// Refuses a block that would pass a limit.
    pub fn rehearse(&mut self, placed: &Placed<'_>) -> Option<()> {
        self.evaluate(self.bytes.clone(), |evaluator, bindings| evaluator.rehearse(placed, bindings))
    }

    pub fn syntax_errors(&mut self, errors: Vec<SyntaxError>) {
        errors.into_iter().for_each(|error| _ = self.syntax_error(error));
        self.doubt_declared_names();
    }

    /// Lowers all items, going on after one that fails so that each error is found.
    fn each<T, U>(
        &mut self,
        items: impl IntoIterator<Item = T, IntoIter: ExactSizeIterator>,
        mut lower: impl FnMut(&mut Self, T) -> Option<U>,
    ) -> Option<Vec<U>> {
        let items = items.into_iter();
        let (count, mut lowered) = (items.len(), Vec::with_capacity(items.len()));
        for item in items {
            if self.log.is_hopeless() {
                break;
            }
            lowered.extend(lower(self, item));
        }
        (lowered.len() == count).then_some(lowered)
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
        let written = items.map(|argument| matches!(argument.value, Term::Arrow { .. }));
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
}
