//! The tokens of one statement: where it ends, which words are keywords, and which are units.

mod expressions;

use std::ops::Range;

use smallvec::SmallVec;

use super::keywords::{Verb, Vocabulary};
use super::names::QUOTES;
use super::quantity::resembles_unit;
use super::token::{Token, scan, starts_word};

/// How deep brackets, groups and blocks may each be nested.
pub(super) const MAX_NESTING: usize = 32;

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
    /// The brackets and parentheses that are open, the innermost last.
    pub open_brackets: SmallVec<[(Token, usize); 4]>,
    pub open_braces: SmallVec<[usize; 2]>,
    /// Whether the text ran out where the statement goes on.
    pub wants_more: bool,
    /// Whether the statement was ended by the end of the text, and not by a separator.
    pub is_at_end: bool,
    pub expects_keyword: bool,
    /// Whether the statement starts with `for` or `if`, and so ends at its `{`.
    pub starts_block: bool,
    /// Whether the tokens are those after a `let`, or between a `for`, `if` or `any` and its `{`.
    is_in_head: bool,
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
            open_brackets: SmallVec::new(),
            open_braces: SmallVec::new(),
            wants_more: false,
            is_at_end: false,
            expects_keyword: true,
            starts_block: false,
            is_in_head: false,
            expects_path: false,
            has_ended: false,
        }
    }

    pub fn is_too_deep(&self) -> bool {
        self.open_brackets.len().max(self.open_braces.len()) > MAX_NESTING
    }

    /// Whether the statement ended at the `{` of a block.
    pub fn has_opened_block(&self) -> bool {
        self.starts_block && self.follows(&[Token::OpenBrace])
    }

    fn follows(&self, tokens: &[Token]) -> bool {
        self.previous.as_ref().is_some_and(|(token, _)| tokens.contains(token))
    }

    fn precedes(&self, tokens: &[Token]) -> bool {
        scan(self.text, self.offset).is_some_and(|(token, _)| tokens.contains(&token))
    }

    fn is_unfinished(&self) -> bool {
        !self.open_brackets.is_empty()
            || self.follows(&[Token::Or, Token::OrBody, Token::And, Token::Comma, Token::Where])
    }

    fn awaits_brace(&self) -> bool {
        self.is_in_head && self.within != Some(Token::Let)
    }

    /// Skips blank lines, and tells whether the next one goes on with the statement.
    fn continues_below(&mut self) -> bool {
        let Some((token, bytes)) = scan_past_lines(self.text, &mut self.offset) else {
            return self.awaits_brace();
        };
        let is = |word: &str| self.text[bytes.clone()].eq_ignore_ascii_case(word);
        token == Token::Or
            || self.awaits_brace() && (token == Token::OpenBrace || is("where") || is("and"))
            || !self.open_braces.is_empty() && self.is_else(&bytes)
    }

    fn is_else(&self, word: &Range<usize>) -> bool {
        self.follows(&[Token::CloseBrace]) && else_at(self.text, word.start, self.vocabulary).is_some()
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
                Some((OpenBracket, _)) => false,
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
                self.wants_more = self.is_unfinished() || !self.open_braces.is_empty() || self.awaits_brace();
                return None;
            };
            self.offset = bytes.end;
            match token {
                Token::LineEnd if self.is_unfinished() || self.continues_below() => {}
                Token::LineEnd | Token::Semicolon if self.open_braces.is_empty() => return None,
                Token::LineEnd | Token::Semicolon if self.follows(&[Token::Semicolon]) => {}
                Token::LineEnd => return Some((Token::Semicolon, bytes)),
                _ => return Some((token, bytes)),
            }
        }
    }

    fn is_unit(&self, word: &Range<usize>) -> bool {
        let Some((Token::Number, number)) = &self.previous else { return false };
        number.end == word.start
            || (!self.expects_keyword || self.is_in_expression())
                && resembles_unit(&self.text[word.clone()])
                && !self.text[word.end..].starts_with('[')
                && !self.precedes(&[Token::Equals, Token::Arrow, Token::TwoWayArrow])
    }

    /// Whether the word after `soft` is a variable. In `soft prec a < b` the weight is missing.
    fn is_weight(&self, word: &str) -> bool {
        !self.vocabulary.knows(word)
            || scan(self.text, self.offset).is_some_and(|(token, next)| {
                matches!(token, Token::Slash | Token::OpenBrace) || self.vocabulary.knows(&self.text[next])
            })
    }

    fn classify_word(&mut self, bytes: &Range<usize>) -> Token {
        let word = &self.text[bytes.clone()];
        let follows_condition = self.within == Some(Token::When) && self.follows_operand();
        if self.is_unit(bytes) || self.follows(&[Token::Slash]) && !self.vocabulary.knows(word) {
            return Token::Unit;
        } else if follows_condition && word.eq_ignore_ascii_case("and") {
            return Token::And;
        } else if self.is_else(bytes) {
            return Token::Else;
        }
        let is_name = || {
            self.text[bytes.end..].starts_with('[')
                || self.precedes(&[Token::Colon])
                || self.follows(&[Token::Soft]) && self.is_weight(word)
        };
        let is_keyword = self.expects_keyword && !is_name();
        if !(is_keyword || follows_condition && word.eq_ignore_ascii_case("any")) {
            return Token::Name;
        }
        let built_in = self.vocabulary.built_in(word);
        let token = built_in.map_or(Token::Keyword, |keyword| keyword.token);
        self.expects_keyword = false;
        self.expects_path = built_in.and_then(|keyword| keyword.verb).is_some_and(Verb::takes_text);
        self.is_in_head = matches!(token, Token::Let | Token::For | Token::If | Token::Any);
        self.starts_block |= matches!(token, Token::For | Token::If) && self.previous.is_none();
        self.keyword = Some(bytes.clone());
        *self.within.insert(token)
    }

    fn classify(&mut self, token: Token, bytes: &mut Range<usize>) -> Token {
        let rest = &self.text[bytes.start..];
        if std::mem::take(&mut self.expects_path)
            && !rest.starts_with(QUOTES)
            && !rest.starts_with([';', '\n'])
        {
            let length = rest.find(|c: char| c.is_whitespace() || c == ';' || c == '#').unwrap_or(rest.len());
            bytes.end = bytes.end.max(bytes.start + length);
            return Token::Name;
        }
        match self.attached(token, bytes) {
            Some(token) => token,
            None if self.is_in_expression() => self.classify_in_expression(token, bytes),
            None if token == Token::Name && rest.starts_with(starts_word) => self.classify_word(bytes),
            None if token == Token::Or && self.precedes_body() => Token::OrBody,
            None if token == Token::OpenBracket
                && self.follows(&[Token::Equals, Token::In])
                && self.precedes_comprehension() =>
            {
                Token::OpenComprehension
            }
            None => token,
        }
    }

    fn track(&mut self, token: Token, start: usize) {
        use Token::*;
        match token {
            OpenBracket | OpenIndex | OpenComprehension | OpenParenthesis | OpenCall => {
                self.open_brackets.push((token, start));
            }
            CloseBracket | CloseParenthesis => _ = self.open_brackets.pop(),
            OpenBrace => self.open_braces.push(start),
            CloseBrace => _ = self.open_braces.pop(),
            Equals if self.within == Some(Table) => {
                let key = self.previous.as_ref().map(|(_, key)| &self.text[key.clone()]);
                self.expects_path = key.is_some_and(|key| key.eq_ignore_ascii_case("from"));
            }
            _ => {}
        }
        self.is_in_head &= !matches!(token, OpenBrace | CloseBrace | Semicolon);
        self.expects_keyword |= matches!(token, OpenBrace | Semicolon | OrBody | Else);
        self.has_ended = token == OpenBrace && self.starts_block;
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

/// If an `else` comes next, the `{` or `if` that follows it.
pub(super) fn else_at(
    text: &str,
    mut offset: usize,
    vocabulary: &Vocabulary,
) -> Option<(Token, Range<usize>)> {
    let (_, word) = scan_past_lines(text, &mut offset)?;
    let is_else = text[word.clone()].eq_ignore_ascii_case("else") && !vocabulary.knows("else");
    let is_branch = |(token, bytes): &(Token, Range<usize>)| {
        *token == Token::OpenBrace || text[bytes.clone()].eq_ignore_ascii_case("if")
    };
    is_else.then(|| scan(text, word.end))?.filter(is_branch)
}

impl Iterator for Lexer<'_> {
    type Item = (Token, Range<usize>);

    fn next(&mut self) -> Option<Self::Item> {
        if self.has_ended {
            return None;
        }
        let Some((token, mut bytes)) = self.significant() else {
            self.has_ended = true;
            return None;
        };
        let token = self.classify(token, &mut bytes);
        self.offset = bytes.end;
        self.track(token, bytes.start);
        self.previous = Some((token, bytes.clone()));
        Some((token, bytes))
    }
}
