//! Cuts a text into statements and parses each, going on after an error.

use std::ops::Range;

use lalrpop_util::ParseError;

use super::grammar::StatementParser;
use super::keywords::Vocabulary;
use super::lexer::Lexer;
use super::syntax::Statement;
use super::syntax_error::{Stumble, SyntaxError};
use super::token::{Token, scan};

/// The most words and symbols in one statement.
pub(super) const MAX_STATEMENT_TOKENS: usize = 2_000_000;

pub(super) struct Parsed<'a> {
    pub statement: Result<Statement<'a>, SyntaxError>,
    pub bytes: Range<usize>,
    /// Whether it is a later part of a group that had a syntax error.
    pub is_orphan: bool,
}

/// A position between two statements.
#[derive(Default)]
pub(super) struct Cursor {
    offset: usize,
    /// How many groups an error left open. Their other parts are read as statements, for their errors.
    broken_groups: usize,
    /// Whether one has just been closed, so that its alternatives may follow.
    follows_broken_group: bool,
}

impl Cursor {
    pub fn next<'a>(&mut self, text: &'a str, vocabulary: &Vocabulary) -> Option<Parsed<'a>> {
        let start = self.skip_separators(text)?;
        let is_orphan = std::mem::take(&mut self.follows_broken_group) || self.broken_groups > 0;
        let mut lexer = Lexer::new(text, start, vocabulary);
        let (mut before, mut count) = (None, 0);
        let (mut closes_broken_group, mut open_groups) = (false, 0usize);
        let tokens = std::iter::from_fn(|| {
            before.clone_from(&lexer.previous);
            let (token, bytes) = lexer.next()?;
            closes_broken_group = token == Token::CloseBrace && open_groups == 0 && self.broken_groups > 0;
            open_groups = depth_after(token, open_groups);
            count += 1;
            let token = if count > MAX_STATEMENT_TOKENS { Token::Stray } else { token };
            (!closes_broken_group).then_some((bytes.start, token, bytes.end))
        });
        let statement = StatementParser::new().parse(text, tokens).map_err(|error| {
            let (found, expected) = match error {
                ParseError::UnrecognizedToken { token: (start, token, end), expected } => {
                    (Some((token, start..end)), expected)
                }
                ParseError::UnrecognizedEof { expected, .. } => (None, expected),
                _ => (lexer.previous.clone(), Vec::new()),
            };
            let is_too_long = count > MAX_STATEMENT_TOKENS;
            let stumble =
                Stumble { text, lexer: &lexer, before: before.clone(), found, expected, is_too_long };
            stumble.describe()
        });
        let mut end = before.map_or(start, |(_, bytes)| bytes.end);
        if closes_broken_group {
            (self.broken_groups, self.follows_broken_group) = (self.broken_groups - 1, true);
        } else if statement.is_err() {
            self.broken_groups += open_groups;
            end = self.recover(text, &mut lexer, end);
        }
        self.offset = lexer.offset;
        Some(Parsed { statement, bytes: start..end, is_orphan })
    }

    fn skip_separators(&mut self, text: &str) -> Option<usize> {
        let mut is_alternative = false;
        loop {
            let (token, bytes) = scan(text, self.offset)?;
            match token {
                Token::LineEnd | Token::Semicolon => {}
                Token::CloseBrace if self.broken_groups > 0 => {
                    (self.broken_groups, self.follows_broken_group) = (self.broken_groups - 1, true);
                }
                Token::Or if self.follows_broken_group => is_alternative = true,
                _ => {
                    self.follows_broken_group = is_alternative;
                    return Some(bytes.start);
                }
            }
            self.offset = bytes.end;
        }
    }

    /// Moves the lexer past a bad statement, whose good tokens reach to `good_end`. Returns its end.
    fn recover(&mut self, text: &str, lexer: &mut Lexer<'_>, good_end: usize) -> usize {
        lexer.open_brace = None;
        let was_in_list = lexer.open_bracket.take().is_some();
        let Some((token, bytes)) = lexer.previous.clone() else { return good_end };
        let starts_line = bytes.start >= good_end && text[good_end..bytes.start].contains('\n');
        if token == Token::Name && was_in_list && starts_line {
            // The `]` is missing, and this is the next statement.
            lexer.offset = bytes.start;
            return good_end;
        }
        let mut end = bytes.end;
        if token != Token::Semicolon {
            while let Some((token, bytes)) = lexer.next() {
                end = bytes.end;
                self.broken_groups = depth_after(token, self.broken_groups);
                (lexer.open_brace, lexer.open_bracket) = (None, None);
            }
        }
        end
    }
}

fn depth_after(token: Token, depth: usize) -> usize {
    match token {
        Token::OpenBrace => depth + 1,
        Token::CloseBrace => depth.saturating_sub(1),
        _ => depth,
    }
}
