//! Says what a syntax error means, and how to mend the usual ones.

use std::ops::Range;

use super::lexer::{Lexer, MAX_NESTING};
use super::names::brief;
use super::parse::MAX_STATEMENT_TOKENS;
use super::token::Token;

pub(super) struct SyntaxError {
    pub bytes: Range<usize>,
    pub message: String,
    pub help: Option<String>,
    /// The keyword of the statement or part that it is in.
    pub keyword: Option<Range<usize>>,
    /// Whether the text merely ended too soon.
    pub wants_more: bool,
}

impl SyntaxError {
    pub fn new(bytes: Range<usize>, message: impl Into<String>) -> Self {
        Self { bytes, message: message.into(), help: None, keyword: None, wants_more: false }
    }
}

/// The state in which the parser gave up.
pub(super) struct Stumble<'a> {
    pub text: &'a str,
    pub lexer: &'a Lexer<'a>,
    /// The last good token.
    pub before: Option<(Token, Range<usize>)>,
    /// `None` at the end of the statement.
    pub found: Option<(Token, Range<usize>)>,
    pub expected: Vec<String>,
    pub is_too_long: bool,
}

/// Where, the cause, and the mend.
pub(super) type Finding = (Range<usize>, String, Option<String>);

pub(super) fn finding(
    bytes: Range<usize>,
    cause: impl Into<String>,
    mend: impl Into<String>,
) -> Option<Finding> {
    Some((bytes, cause.into(), Some(mend.into())))
}

impl Stumble<'_> {
    pub fn describe(&self) -> SyntaxError {
        let (bytes, message, help) = (self.too_long())
            .or_else(|| self.decimal_comma())
            .or_else(|| self.misplaced_alternative())
            .or_else(|| self.unclosed())
            .or_else(|| self.slip_in_expression())
            .or_else(|| self.known_slip())
            .unwrap_or_else(|| self.unexpected());
        let wants_more = self.found.is_none() && self.lexer.wants_more;
        SyntaxError { bytes, message, help, keyword: self.lexer.keyword.clone(), wants_more }
    }

    pub fn expects(&self, terminal: &str) -> bool {
        self.expected.iter().any(|expected| expected.trim_matches('"') == terminal)
    }

    fn too_long(&self) -> Option<Finding> {
        let (_, bytes) = self.found.clone().filter(|_| self.is_too_long || self.lexer.is_too_deep())?;
        if !self.is_too_long {
            let cause = format!("brackets and braces may be nested at most {MAX_NESTING} deep");
            return finding(bytes, cause, "give inner values names with `let`");
        }
        let cause = format!("a statement may have at most {MAX_STATEMENT_TOKENS} words and symbols");
        finding(bytes, cause, "split it into several")
    }

    /// `0,5` or `1,000`, at this comma or, in a list that has too many values, at an earlier one.
    fn decimal_comma(&self) -> Option<Finding> {
        let (Token::Comma, comma) = self.found.as_ref()? else { return None };
        let is_digit = |index: usize| self.text.as_bytes().get(index).is_some_and(u8::is_ascii_digit);
        let mut commas = (self.lexer.open_brackets.last().map_or(comma.start, |&(_, open)| open).max(1)
            ..comma.end)
            .filter(|&index| self.text.as_bytes()[index] == b',');
        let at = commas.find(|&index| is_digit(index - 1) && is_digit(index + 1))?;
        let start = (0..at).rev().take_while(|&index| is_digit(index)).last()?;
        let end = (at + 1..).take_while(|&index| is_digit(index)).last()? + 1;
        let (whole, rest) = (brief(&self.text[start..at], 20), brief(&self.text[at + 1..end], 20));
        let mend = match rest.len() {
            3 if whole != "0" => {
                format!("write {whole}.{rest} for a decimal, or {whole}_{rest} for thousands")
            }
            _ => format!("write a decimal point: {whole}.{rest}"),
        };
        finding(start..end, "a number cannot hold a comma", mend)
    }

    fn unclosed(&self) -> Option<Finding> {
        let is_past_line = |open: usize| match &self.found {
            Some((Token::Name | Token::For, bytes)) => self.text[open..bytes.start].contains('\n'),
            Some((token, _)) => matches!(token, Token::OpenBrace | Token::CloseBrace | Token::Semicolon),
            None => true,
        };
        if let Some(&(_, open)) = self.lexer.open_brackets.last().filter(|&&(_, open)| is_past_line(open)) {
            return match &self.text[open..=open] {
                "(" => finding(open..open + 1, "this `(` is not closed", "end the expression with `)`"),
                _ => finding(open..open + 1, "this `[` is not closed", "end the list with `]`"),
            };
        }
        let open = *self.lexer.open_braces.last()?;
        match &self.found {
            None => finding(open..open + 1, "this `{` is not closed", "end the group with `}`"),
            Some((Token::OpenBrace, bytes)) if self.expects("prec") && !self.expects("{") => {
                finding(bytes.clone(), "groups cannot be nested", "list all parts in one pair of braces")
            }
            Some((
                Token::Command | Token::Event | Token::Choice | Token::Origin | Token::Retract | Token::Table,
                bytes,
            )) => finding(
                bytes.clone(),
                format!("`{}` cannot be in a group", &self.text[bytes.clone()]),
                "a group holds only constraints and tasks; is a `}` missing before this?",
            ),
            Some((Token::When, bytes)) => finding(
                bytes.clone(),
                "`when` cannot be nested in a group",
                "join the conditions in a constraint of its own: `when a == x and b == y { … }`",
            ),
            Some((Token::OrBody | Token::Any, bytes)) => finding(
                bytes.clone(),
                "alternatives cannot be nested in a group",
                "give each a whole group: `{ A; B } or { A; C }`; or is a `}` missing before this?",
            ),
            Some((Token::Soft | Token::Name, bytes)) if self.expects("prec") => finding(
                bytes.clone(),
                "a part of a group has no label or weight of its own",
                "put them before the `{`; or is a `}` missing before this?",
            ),
            _ => None,
        }
    }

    fn unexpected(&self) -> Finding {
        let mut wanted: Vec<String> = Vec::new();
        for terminal in self.expected.iter().map(|terminal| terminal.trim_matches('"')) {
            let description = match terminal {
                _ if self.before.is_none() => "a statement".to_owned(),
                "name" | "number" | "[" | "-" if self.expects("(") && self.lexer.is_in_expression() => {
                    "a value".to_owned()
                }
                "name" if self.expects("+") && self.expects("inf") && !self.expects("=") => continue,
                "name" | "number" if self.expects("*") => continue,
                "*" => "an operator".to_owned(),
                "-" | ".." | "<" | "<=" | ">" | ">=" | "==" | "=" | "!=" | "in" | "and" | "or"
                    if self.expects("*") =>
                {
                    continue;
                }
                "(" | "call" | "index" | "member" | "[ for" | "not" | "let" | "if" | "any" => continue,
                "for" if !self.expects("]") => continue,
                "name" | "number" => format!("a {terminal}"),
                "unit" if self.before.as_ref().is_some_and(|(token, _)| *token == Token::Slash) => {
                    "a unit of time".to_owned()
                }
                "keyword" => "a constraint".to_owned(),
                "unit" | "+" | "inf" | "prec" | "time" | "horizon" | "pick" | "task" | "when" | "/" => {
                    continue;
                }
                "or body" => "`or`".to_owned(),
                "-" if self.expects("number") => continue,
                "=" if self.expects("==") => continue,
                _ => format!("`{terminal}`"),
            };
            if !wanted.contains(&description) {
                wanted.push(description);
            }
        }
        let wanted = match wanted.split_last() {
            None => "the end of the statement".to_owned(),
            Some((last, [])) => last.clone(),
            Some((last, others)) => format!("{} or {last}", others.join(", ")),
        };
        match (self.found.clone().filter(|(token, _)| *token != Token::Semicolon), self.before.clone()) {
            (Some((_, bytes)), _) => {
                let message = format!("expected {wanted}, not `{}`", brief(&self.text[bytes.clone()], 40));
                (bytes, message, None)
            }
            (None, before) => {
                let bytes = before.map_or(0..0, |(_, bytes)| bytes);
                let message = format!("expected {wanted} after `{}`", brief(&self.text[bytes.clone()], 40));
                (bytes, message, None)
            }
        }
    }
}
