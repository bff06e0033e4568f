//! Errors at their place, with the data that led to them, and what a failed statement leaves in doubt.

use std::ops::Range;

use super::Lowering;
use crate::lang::diagnostic::Diagnostic;
use crate::lang::expand::{Blame, Evaluator, Fault};
use crate::lang::lexer::Lexer;
use crate::lang::sheets::Cell;
use crate::lang::syntax::Name;
use crate::lang::token::Token;

impl Lowering<'_, '_> {
    pub(super) fn fail<T>(
        &mut self,
        bytes: Range<usize>,
        message: impl Into<String>,
        help: impl Into<Option<String>>,
    ) -> Option<T> {
        self.complain(Diagnostic::at(self.source.at(bytes), message).with_help(help));
        None
    }

    pub(super) fn complain(&mut self, diagnostic: Diagnostic) {
        let cell = diagnostic.origin.as_ref().and_then(|origin| self.cell_at(&origin.bytes));
        self.log.push_bound(diagnostic, &self.bindings, cell);
    }

    /// The one cell that the term at these bytes was made from.
    fn cell_at(&self, bytes: &Range<usize>) -> Option<Cell> {
        self.cells.iter().rfind(|(place, _)| place == bytes)?.1.clone()
    }

    /// Logs a fault, at `bytes` unless it has a place of its own.
    pub fn report(&mut self, fault: Fault, bytes: Range<usize>) {
        let (bytes, bindings) = fault.place.unwrap_or((bytes, self.bindings.clone()));
        let cell = self.cell_at(&bytes);
        let diagnostic = Diagnostic::at(self.source.at(bytes), fault.message).with_help(fault.help);
        match fault.blame {
            Blame::Unknown(name) if self.log.excuses(&name) => self.log.count_excused(),
            Blame::Column(cell, rows) => self.log.push_column(diagnostic, &bindings, &cell, rows),
            Blame::Limit => self.log.give_up(diagnostic),
            Blame::Script | Blame::Unknown(_) => self.log.push_bound(diagnostic, &bindings, cell),
        }
    }

    /// Notes the names that this statement, which failed, was perhaps to declare.
    pub(super) fn doubt_declared_names(&mut self) {
        let mut declares = 1;
        let mut lexer = Lexer::new(&self.source.text[..self.bytes.end], self.bytes.start, self.vocabulary);
        while let Some((token, bytes)) = lexer.next() {
            let name = self.name_at(bytes);
            match token {
                Token::Event => declares = usize::MAX,
                Token::Task | Token::Choice | Token::Let => declares = 1,
                Token::Keyword => {
                    declares = self.spec(name).map_or(usize::MAX, |spec| usize::from(spec.is_declaration));
                }
                Token::Prec | Token::Time | Token::Horizon | Token::Pick | Token::When => declares = 0,
                Token::Origin => return self.doubt_origin(),
                Token::Retract | Token::Command => return,
                // These may declare any names, which the data would have told.
                Token::Table | Token::For | Token::If | Token::Any => return self.log.doubt_all_names(),
                Token::OpenParenthesis if declares > 0 && lexer.within != Some(Token::Let) => {
                    return self.log.doubt_all_names();
                }
                Token::Name
                    if declares > 0 && (lexer.open_brackets.is_empty() || !lexer.is_in_expression()) =>
                {
                    self.doubt_name(name);
                    declares -= 1;
                }
                _ => {}
            }
        }
    }

    /// The stem of an indexed name stands for all that have it.
    fn doubt_name(&mut self, word: Name<'_>) {
        let value =
            Evaluator::new(self.stage.view(), &self.source.text, self.work).word(word, &self.bindings);
        match value.and_then(|value| value.map(|value| Ok(value.name()?.into_owned())).transpose()) {
            Ok(name) => self.log.doubt(name.unwrap_or_else(|| word.text().into_owned())),
            Err(_) => self.log.doubt_all_names(),
        }
    }
}
