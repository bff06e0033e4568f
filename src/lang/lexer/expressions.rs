//! Tokens in expressions. A word there is a keyword only where no operand can stand, so none is reserved.

use std::ops::Range;

use super::Lexer;
use crate::lang::names::QUOTES;
use crate::lang::token::{Token, reserved, scan};

/// How far a list is searched for its `for`. Without a limit, a line of `[` would take quadratic time.
const MOST_ITEM_TOKENS: usize = 200;

fn ends_operand(token: Token) -> bool {
    use Token::*;
    matches!(token, Name | Number | Unit | Infinity | Member | CloseBracket | CloseParenthesis)
}

impl Lexer<'_> {
    /// The items of a statement's own list are none.
    pub fn is_in_expression(&self) -> bool {
        self.is_in_head || !matches!(self.open_brackets[..], [] | [(Token::OpenBracket, _)])
    }

    pub(super) fn follows_operand(&self) -> bool {
        self.previous.as_ref().is_some_and(|&(token, _)| ends_operand(token))
    }

    /// What a token is if it belongs to the one before it, as in `fill[`, `len(` and `].end`.
    pub(super) fn attached(&self, token: Token, bytes: &mut Range<usize>) -> Option<Token> {
        use Token::*;
        let (before, _) = self.previous.as_ref().filter(|(_, before)| before.end == bytes.start)?;
        let rest = &self.text[bytes.start..];
        match (before, token) {
            (Name | Member | CloseBracket | CloseParenthesis, OpenBracket) => Some(OpenIndex),
            (Name, OpenParenthesis) => Some(OpenCall),
            (CloseBracket | CloseParenthesis, Name) if rest.starts_with('.') && !rest.starts_with("..") => {
                self.end_before_range(bytes);
                Some(Member)
            }
            _ => None,
        }
    }

    /// Names and numbers may hold points, so the first scan takes `1..n` for `1.` and `.n`.
    fn end_before_range(&self, bytes: &mut Range<usize>) {
        let with_next = &self.text.as_bytes()[bytes.start..self.text.len().min(bytes.end + 1)];
        bytes.end =
            with_next.windows(2).position(|pair| pair == b"..").map_or(bytes.end, |at| bytes.start + at);
    }

    pub(super) fn classify_in_expression(&self, token: Token, bytes: &mut Range<usize>) -> Token {
        let rest = &self.text[bytes.start..];
        if rest.starts_with("..") {
            bytes.end = bytes.start + 2;
            return Token::Through;
        } else if rest.starts_with(QUOTES) {
            return token;
        } else if matches!(token, Token::Name | Token::Number) {
            self.end_before_range(bytes);
        }
        let word = &self.text[bytes.clone()];
        let is = |keyword: &str| word.eq_ignore_ascii_case(keyword);
        let is_whole_index = || {
            matches!(self.open_brackets.last(), Some((Token::OpenIndex, _)))
                && self.follows(&[Token::OpenIndex, Token::Comma])
                && self.precedes(&[Token::CloseBracket, Token::Comma])
        };
        match token {
            _ if (is("not") || reserved(word).is_some()) && is_whole_index() => Token::Name,
            Token::OpenParenthesis if self.follows(&[Token::Name]) => Token::OpenCall,
            Token::Name if self.is_unit(bytes) => Token::Unit,
            Token::Name if is("not") => Token::Not,
            Token::Name if self.follows_operand() => {
                let keywords = [("and", Token::And), ("where", Token::Where), ("for", Token::For)];
                keywords.into_iter().find(|(keyword, _)| is(keyword)).map_or(token, |(_, keyword)| keyword)
            }
            _ => token,
        }
    }

    /// Whether a `for` follows the first item of the list that was just opened.
    pub(super) fn precedes_comprehension(&self) -> bool {
        use Token::*;
        let tokens =
            std::iter::successors(scan(self.text, self.offset), |(_, bytes)| scan(self.text, bytes.end));
        let (mut depth, mut is_after_operand) = (0, false);
        for (token, bytes) in tokens.take(MOST_ITEM_TOKENS).filter(|(token, _)| *token != LineEnd) {
            match token {
                Equals if depth == 0 => break,
                OpenBracket | OpenParenthesis => depth += 1,
                CloseBracket | CloseParenthesis if depth > 0 => depth -= 1,
                CloseBracket | CloseParenthesis | Comma | Semicolon if depth == 0 => break,
                Name if depth == 0 && is_after_operand && self.text[bytes].eq_ignore_ascii_case("for") => {
                    return true;
                }
                _ => {}
            }
            is_after_operand = ends_operand(token);
        }
        false
    }
}
