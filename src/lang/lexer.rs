//! The tokens of one statement: where it ends, which words are keywords, and which are units.

use std::ops::Range;

use super::keywords::{Verb, Vocabulary};
use super::quantity::resembles_unit;
use super::token::{Token, scan, starts_word};

pub(crate) struct Lexer<'a> {
    text: &'a str,
    vocabulary: &'a Vocabulary,
    /// Where the next token is looked for.
    pub offset: usize,
    /// The last token yielded.
    pub previous: Option<(Token, Range<usize>)>,
    /// The keyword of the statement, or of the group's current part.
    pub keyword: Option<Range<usize>>,
    /// What that keyword is.
    pub within: Option<Token>,
    pub open_bracket: Option<usize>,
    pub open_brace: Option<usize>,
    /// Whether the text ran out where the statement goes on.
    pub wants_more: bool,
    /// Whether the statement was ended by the end of the text, and not by a separator.
    pub is_at_end: bool,
    pub expects_keyword: bool,
    expects_path: bool,
    has_ended: bool,
}

impl<'a> Lexer<'a> {
    /// Reads the statement that starts at `offset`.
    pub fn new(text: &'a str, offset: usize, vocabulary: &'a Vocabulary) -> Self {
        Self {
            text,
            vocabulary,
            offset,
            previous: None,
            keyword: None,
            within: None,
            open_bracket: None,
            open_brace: None,
            wants_more: false,
            is_at_end: false,
            expects_keyword: true,
            expects_path: false,
            has_ended: false,
        }
    }

    fn follows(&self, tokens: &[Token]) -> bool {
        self.previous.as_ref().is_some_and(|(token, _)| tokens.contains(token))
    }

    fn precedes(&self, tokens: &[Token]) -> bool {
        scan(self.text, self.offset).is_some_and(|(token, _)| tokens.contains(&token))
    }

    fn is_unfinished(&self) -> bool {
        self.open_bracket.is_some() || self.follows(&[Token::Or, Token::Else, Token::And, Token::Comma])
    }

    /// Skips blank lines, and tells whether the next one starts with `or`.
    fn continues_with_or(&mut self) -> bool {
        let next = scan_past_lines(self.text, &mut self.offset);
        matches!(next, Some((Token::Or, _)))
    }

    /// Whether a body follows the `or` just read. In `prec a < b or time < c`, `time` is an event.
    fn precedes_body(&self) -> bool {
        use Token::*;
        let is_in_clause = matches!(self.within, Some(Prec | Time | Pick));
        let after = |bytes: &Range<usize>| scan(self.text, bytes.end);
        match scan_past_lines(self.text, &mut { self.offset }) {
            _ if self.follows(&[CloseBrace]) => true,
            _ if !is_in_clause && !matches!(self.within, Some(Horizon | Task | Keyword)) => false,
            None => !is_in_clause,
            Some((OpenBrace | Soft, _)) => true,
            Some((Name, word)) if self.vocabulary.knows(&self.text[word.clone()]) => match after(&word) {
                Some((Minus, sign)) => matches!(after(&sign), Some((Number, _))),
                Some((Less | Greater | AtMost | AtLeast | Exactly | Equals | Differs | In, _)) => false,
                _ => true,
            },
            _ => false,
        }
    }

    /// The next token that the grammar should see. Within a group, a run of separators is one `;`.
    fn significant(&mut self) -> Option<(Token, Range<usize>)> {
        loop {
            let Some((token, bytes)) = scan(self.text, self.offset) else {
                (self.offset, self.is_at_end) = (self.text.len(), true);
                self.wants_more = self.is_unfinished() || self.open_brace.is_some();
                return None;
            };
            self.offset = bytes.end;
            match token {
                Token::LineEnd if self.is_unfinished() || self.continues_with_or() => {}
                Token::LineEnd | Token::Semicolon if self.open_brace.is_none() => return None,
                Token::LineEnd | Token::Semicolon if self.follows(&[Token::Semicolon]) => {}
                Token::LineEnd => return Some((Token::Semicolon, bytes)),
                _ => return Some((token, bytes)),
            }
        }
    }

    fn classify_word(&mut self, bytes: &Range<usize>) -> Token {
        let word = &self.text[bytes.clone()];
        if let Some((Token::Number, number)) = &self.previous {
            let is_unit = number.end == bytes.start
                || !self.expects_keyword
                    && resembles_unit(word)
                    && !self.precedes(&[Token::Equals, Token::Arrow, Token::TwoWayArrow]);
            if is_unit {
                return Token::Unit;
            }
        }
        if self.follows(&[Token::Slash]) && !self.vocabulary.knows(word) {
            return Token::Unit;
        } else if self.within == Some(Token::When)
            && self.follows(&[Token::Name])
            && word.eq_ignore_ascii_case("and")
        {
            return Token::And;
        } else if !self.expects_keyword || self.precedes(&[Token::Colon]) {
            return Token::Name;
        }
        let built_in = self.vocabulary.built_in(word);
        self.expects_keyword = false;
        self.expects_path = built_in.and_then(|keyword| keyword.verb).is_some_and(Verb::takes_text);
        self.keyword = Some(bytes.clone());
        *self.within.insert(built_in.map_or(Token::Keyword, |keyword| keyword.token))
    }
}

/// The first token that is no line end. Moves `offset` past the line ends only.
fn scan_past_lines(text: &str, offset: &mut usize) -> Option<(Token, Range<usize>)> {
    loop {
        match scan(text, *offset) {
            Some((Token::LineEnd, bytes)) => *offset = bytes.end,
            next => return next,
        }
    }
}

impl Iterator for Lexer<'_> {
    type Item = (Token, Range<usize>);

    fn next(&mut self) -> Option<Self::Item> {
        if self.has_ended {
            return None;
        }
        let Some((mut token, mut bytes)) = self.significant() else {
            self.has_ended = true;
            return None;
        };
        let rest = &self.text[bytes.start..];
        if std::mem::take(&mut self.expects_path) && !rest.starts_with(['"', '“', '”', '„', ';', '\n'])
        {
            let length = rest.find(|c: char| c.is_whitespace() || c == ';' || c == '#').unwrap_or(rest.len());
            bytes.end = bytes.end.max(bytes.start + length);
            (token, self.offset) = (Token::Name, bytes.end);
        } else if token == Token::Name && rest.starts_with(starts_word) {
            token = self.classify_word(&bytes);
        } else if token == Token::Or && self.precedes_body() {
            token = Token::Else;
        }
        match token {
            Token::OpenBracket => self.open_bracket = Some(bytes.start),
            Token::CloseBracket => self.open_bracket = None,
            Token::OpenBrace => self.open_brace = Some(bytes.start),
            Token::CloseBrace => self.open_brace = None,
            _ => {}
        }
        self.expects_keyword |= matches!(token, Token::OpenBrace | Token::Semicolon | Token::Else);
        self.previous = Some((token, bytes.clone()));
        Some((token, bytes))
    }
}
