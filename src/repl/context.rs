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
    pub is_in_expression: bool,
    /// Where the indexed name starts that the text ends in.
    pub open_name: Option<usize>,
}

/// An indexed name, or an expression in parentheses, becomes one name.
fn with_whole_terms(tokens: impl Iterator<Item = (Token, Range<usize>)>) -> Vec<(Token, Range<usize>)> {
    use Token::*;
    let (mut terms, mut depth) = (Vec::<(Token, Range<usize>)>::new(), 0usize);
    for (token, bytes) in tokens {
        match terms.last_mut().filter(|_| depth > 0 || matches!(token, OpenIndex | OpenCall | Member)) {
            Some((_, term)) => term.end = bytes.end,
            None => terms.push((if token == OpenParenthesis { Name } else { token }, bytes)),
        }
        match token {
            OpenIndex | OpenCall | OpenParenthesis => depth += 1,
            OpenBracket if depth > 0 => depth += 1,
            CloseBracket | CloseParenthesis => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    terms
}

impl<'a> Context<'a> {
    pub fn at_end_of(text: &'a str, vocabulary: &Vocabulary) -> Self {
        let mut lexer = Lexer::new(text, 0, vocabulary);
        loop {
            let mut tokens = with_whole_terms(lexer.by_ref());
            if lexer.is_at_end {
                let (expects_keyword, is_in_expression) = (lexer.expects_keyword, lexer.is_in_expression());
                let last =
                    tokens.last().filter(|(token, bytes)| *token == Token::Name && bytes.end == text.len());
                let open_name =
                    last.map(|(_, bytes)| bytes.start).filter(|&start| text[start..].contains('['));
                if let Some(keyword) = lexer.keyword.filter(|_| !lexer.expects_keyword) {
                    tokens.retain(|(_, bytes)| bytes.start >= keyword.start);
                }
                return Self { text, tokens, expects_keyword, is_in_expression, open_name };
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
