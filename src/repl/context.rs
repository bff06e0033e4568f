//! Where in a statement the cursor stands.

use std::borrow::Cow;
use std::ops::Range;

use crate::lang::keywords::{self, Verb, Vocabulary};
use crate::lang::token::Token;
use crate::lang::{Lexer, unquoted};

/// The statement, or the part of a group, that a text ends in.
pub(super) struct Context<'a> {
    text: &'a str,
    /// Its keyword and all that follows; before a keyword, the label and weight so far.
    pub tokens: Vec<(Token, Range<usize>)>,
    pub expects_keyword: bool,
}

impl<'a> Context<'a> {
    pub fn at_end_of(text: &'a str, vocabulary: &Vocabulary) -> Self {
        let mut lexer = Lexer::new(text, 0, vocabulary);
        loop {
            let mut tokens: Vec<_> = lexer.by_ref().collect();
            if lexer.is_at_end {
                if let Some(keyword) = lexer.keyword.filter(|_| !lexer.expects_keyword) {
                    tokens.retain(|(_, bytes)| bytes.start >= keyword.start);
                }
                return Self { text, tokens, expects_keyword: lexer.expects_keyword };
            }
            lexer = Lexer::new(text, lexer.offset, vocabulary);
        }
    }

    pub fn word(&self, index: usize) -> Option<String> {
        Some(self.text[self.tokens.get(index)?.1.clone()].to_lowercase())
    }

    /// The name that a token spells.
    pub fn name(&self, index: usize) -> Cow<'a, str> {
        unquoted(&self.text[self.tokens[index].1.clone()])
    }

    pub fn last(&self) -> Option<Token> {
        self.tokens.last().map(|(token, _)| *token)
    }

    pub fn verb(&self) -> Option<Verb> {
        keywords::find(
            &self.word(0).filter(|_| !self.expects_keyword && self.tokens[0].0 == Token::Command)?,
        )?
        .verb
    }

    /// The key whose value comes next, be it in a list.
    pub fn key(&self) -> Option<String> {
        let equals = self.tokens.iter().rposition(|(token, _)| *token == Token::Equals)?;
        let is_open = match self.tokens[equals + 1..] {
            [] => true,
            [(Token::OpenBracket, _), ..] => {
                self.tokens[equals..].iter().all(|(token, _)| *token != Token::CloseBracket)
            }
            _ => false,
        };
        self.word(equals.checked_sub(1).filter(|_| is_open)?)
    }

    /// Those of `keys` that are not written yet, each with its `=`.
    pub fn unused(&self, keys: impl IntoIterator<Item = &'static str>) -> Vec<String> {
        let is_key = |index: &usize| matches!(self.tokens.get(index + 1), Some((Token::Equals, _)));
        let used: Vec<String> =
            (0..self.tokens.len()).filter(is_key).filter_map(|index| self.word(index)).collect();
        let unused = keys.into_iter().filter(|key| !used.iter().any(|word| word == key));
        unused.map(|key| format!("{key}=")).collect()
    }

    /// How many items are complete.
    pub fn items(&self) -> usize {
        let count = |wanted: &[Token]| self.tokens.iter().filter(|(token, _)| wanted.contains(token)).count();
        count(&[Token::Name, Token::Number, Token::Infinity])
            .saturating_sub(count(&[Token::Arrow, Token::TwoWayArrow]))
    }
}
