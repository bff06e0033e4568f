//! Cuts a text into statements and parses each, going on after an error.

use std::ops::Range;

use lalrpop_util::ParseError;

use super::grammar::StatementParser;
use super::keywords::Vocabulary;
use super::lexer::{Lexer, MAX_NESTING, else_at};
use super::syntax::{Branch, Placed, Statement};
use super::syntax_error::{Stumble, SyntaxError};
use super::token::{Token, scan};

/// The most words and symbols in one statement.
pub(super) const MAX_STATEMENT_TOKENS: usize = 2_000_000;
/// More would only be counted.
const MOST_ERRORS_IN_BLOCK: usize = 1000;

pub(super) struct Parsed<'a> {
    /// A block with errors in it has those, and nothing else.
    pub statement: Result<Statement<'a>, Vec<SyntaxError>>,
    /// With all its blocks.
    pub bytes: Range<usize>,
    /// Whether it is a later part of a group that had a syntax error.
    pub is_orphan: bool,
}

/// A position between two statements.
#[derive(Default)]
pub(super) struct Cursor {
    offset: usize,
    open_blocks: usize,
    /// How many groups an error left open. Their other parts are read as statements, for their errors.
    broken_groups: usize,
    /// Whether one has just been closed, so that its alternatives may follow.
    follows_broken_group: bool,
}

/// A statement without its block.
struct Line<'a> {
    statement: Result<Statement<'a>, SyntaxError>,
    bytes: Range<usize>,
    opens_block: bool,
}

impl Cursor {
    pub fn next<'a>(&mut self, text: &'a str, vocabulary: &Vocabulary) -> Option<Parsed<'a>> {
        let start = self.skip_separators(text, vocabulary)?;
        let is_orphan = std::mem::take(&mut self.follows_broken_group) || self.broken_groups > 0;
        let Line { statement, bytes, opens_block } = self.line(text, start, vocabulary);
        if !opens_block {
            return Some(Parsed { statement: statement.map_err(|error| vec![error]), bytes, is_orphan });
        }
        let mut errors = Vec::new();
        let head = statement.map_err(|error| errors.push(error));
        let block = self.block(text, vocabulary, &mut errors);
        let statement = match head {
            Ok(Statement::For(loops, _)) => Statement::For(loops, block),
            head => {
                let mut branches = Vec::from_iter(head.ok().and_then(|head| branch(head, block)));
                self.other_branches(text, vocabulary, &mut branches, &mut errors);
                Statement::If(branches)
            }
        };
        let statement = if errors.is_empty() { Ok(statement) } else { Err(errors) };
        Some(Parsed { statement, bytes: start..self.offset, is_orphan })
    }

    /// The statements up to the `}` of the block that was just opened.
    fn block<'a>(
        &mut self,
        text: &'a str,
        vocabulary: &Vocabulary,
        errors: &mut Vec<SyntaxError>,
    ) -> Vec<Placed<'a>> {
        let (opening, mut block) = (self.offset - 1..self.offset, Vec::new());
        if self.open_blocks == MAX_NESTING {
            errors
                .push(SyntaxError::new(opening, format!("blocks may be nested at most {MAX_NESTING} deep")));
            self.offset = text.len();
            return block;
        }
        let (outer_groups, mut is_cut_short) = (std::mem::take(&mut self.broken_groups), false);
        self.open_blocks += 1;
        while let Some(Parsed { statement, bytes, .. }) = self.next(text, vocabulary) {
            match statement {
                Ok(statement) => block.push(Placed { statement, bytes }),
                Err(found) => {
                    is_cut_short = self.offset == text.len();
                    errors.extend(found.into_iter().take(MOST_ERRORS_IN_BLOCK.saturating_sub(errors.len())));
                }
            }
        }
        (self.open_blocks, self.broken_groups) = (self.open_blocks - 1, outer_groups);
        match (scan(text, self.offset), errors.last_mut().filter(|_| is_cut_short)) {
            (Some((_, closing)), _) => self.offset = closing.end,
            (None, Some(last)) => last.wants_more = true,
            (None, None) => {
                let help = Some("end the block with `}`".to_owned());
                errors.push(SyntaxError {
                    help,
                    wants_more: true,
                    ..SyntaxError::new(opening, "this `{` is not closed")
                });
            }
        }
        block
    }

    fn other_branches<'a>(
        &mut self,
        text: &'a str,
        vocabulary: &Vocabulary,
        branches: &mut Vec<Branch<'a, Placed<'a>>>,
        errors: &mut Vec<SyntaxError>,
    ) {
        while let Some((token, bytes)) = else_at(text, self.offset, vocabulary) {
            if token == Token::OpenBrace {
                self.offset = bytes.end;
                return branches.push(Branch { test: None, block: self.block(text, vocabulary, errors) });
            }
            let Line { statement, opens_block, .. } = self.line(text, bytes.start, vocabulary);
            match statement {
                Ok(_) if !opens_block => {
                    errors.push(SyntaxError::new(bytes, "expected a test and a `{` after this"))
                }
                head => {
                    let head = head.map_err(|error| errors.push(error));
                    let block = if opens_block { self.block(text, vocabulary, errors) } else { Vec::new() };
                    branches.extend(head.ok().and_then(|head| branch(head, block)));
                }
            }
        }
    }

    fn line<'a>(&mut self, text: &'a str, start: usize, vocabulary: &Vocabulary) -> Line<'a> {
        let mut lexer = Lexer::new(text, start, vocabulary);
        let (mut before, mut count) = (None, 0);
        let (mut closing, mut open_groups) = (None, 0usize);
        let tokens = std::iter::from_fn(|| {
            before.clone_from(&lexer.previous);
            let (token, bytes) = lexer.next()?;
            if token == Token::CloseBrace && open_groups == 0 && self.broken_groups + self.open_blocks > 0 {
                closing = Some(bytes.start);
                return None;
            }
            open_groups = depth_after(token, open_groups);
            count += 1;
            let is_refused = count > MAX_STATEMENT_TOKENS || lexer.is_too_deep();
            Some((bytes.start, if is_refused { Token::Stray } else { token }, bytes.end))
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
        if let Some(closing) = closing {
            lexer.offset = closing;
        } else if statement.is_err() && !lexer.has_opened_block() {
            self.broken_groups += open_groups;
            end = self.recover(text, &mut lexer, end);
        }
        self.offset = lexer.offset;
        Line { statement, bytes: start..end, opens_block: lexer.has_opened_block() }
    }

    /// Where the next statement starts. It stops before the `}` of a block.
    fn skip_separators(&mut self, text: &str, vocabulary: &Vocabulary) -> Option<usize> {
        let mut is_alternative = false;
        loop {
            let (token, mut bytes) = scan(text, self.offset)?;
            match token {
                Token::LineEnd | Token::Semicolon => {}
                Token::CloseBrace if self.broken_groups > 0 => {
                    (self.broken_groups, self.follows_broken_group) = (self.broken_groups - 1, true);
                }
                Token::CloseBrace if self.open_blocks > 0 => return None,
                Token::Or if self.follows_broken_group => is_alternative = true,
                _ if self.follows_broken_group
                    && let Some((_, next)) = else_at(text, bytes.start, vocabulary) =>
                {
                    (is_alternative, bytes.end) = (true, next.start);
                }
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
        lexer.open_braces.clear();
        let was_in_list = !std::mem::take(&mut lexer.open_brackets).is_empty();
        let Some((token, bytes)) = lexer.previous.clone() else { return good_end };
        let starts_line = bytes.start >= good_end && text[good_end..bytes.start].contains('\n');
        if matches!(token, Token::Name | Token::For) && was_in_list && starts_line {
            // The `]` is missing, and this is the next statement.
            lexer.offset = bytes.start;
            return good_end;
        }
        let mut end = bytes.end;
        while token != Token::Semicolon
            && let Some((token, bytes)) = lexer.next()
        {
            if token == Token::CloseBrace && self.broken_groups == 0 && self.open_blocks > 0 {
                lexer.offset = bytes.start;
                break;
            } else if !lexer.has_opened_block() {
                self.broken_groups = depth_after(token, self.broken_groups);
            }
            end = bytes.end;
            lexer.open_braces.clear();
            lexer.open_brackets.clear();
        }
        end
    }
}

/// The branch that an `if` line opens.
fn branch<'a>(head: Statement<'a>, block: Vec<Placed<'a>>) -> Option<Branch<'a, Placed<'a>>> {
    let Statement::If(mut branches) = head else { return None };
    Some(Branch { block, ..branches.pop()? })
}

fn depth_after(token: Token, depth: usize) -> usize {
    match token {
        Token::OpenBrace => depth + 1,
        Token::CloseBrace => depth.saturating_sub(1),
        _ => depth,
    }
}
