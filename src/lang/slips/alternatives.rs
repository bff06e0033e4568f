//! Slips around `or` and `when`.

use std::ops::Range;

use crate::lang::names::brief;
use crate::lang::syntax_error::{Finding, Stumble, finding};
use crate::lang::token::{Token, scan_all};

impl Stumble<'_> {
    pub fn misplaced_alternative(&self) -> Option<Finding> {
        let (found, within) = (self.found.as_ref().map(|(token, _)| *token), self.lexer.within);
        let bytes = self.found.as_ref().or(self.before.as_ref())?.1.clone();
        let before = self.before.as_ref().map(|(token, _)| *token);
        let is_guard = self.expects("any") && !self.expects("prec");
        match found {
            _ if matches!(within, Some(Token::When | Token::Pick))
                && before == Some(Token::CloseParenthesis)
                && self.expects("==") =>
            {
                let open = self.text[..bytes.start].rfind('(')?;
                finding(
                    open..open + 1,
                    "conditions have no parentheses",
                    "write `when crew == red and shift != night { … }`",
                )
            }
            Some(Token::Or) if is_guard => finding(
                bytes,
                "the conditions after `when` are joined by `and`",
                "write one constraint for each case, or rule options out: `when crew != blue { … }`",
            ),
            Some(Token::Soft) if is_guard || before == Some(Token::OrBody) => finding(
                bytes,
                "a constraint has one weight, which comes first",
                "write `soft 3 when …` or `soft 3 A or B`; to price an option, `soft 3 pick CHOICE != OPTION`",
            ),
            _ if is_guard && !self.lexer.wants_more => finding(
                bytes,
                "after `when`, each body has braces",
                "open them on the same line: `when CHOICE == OPTION { … }`",
            ),
            Some(Token::Or)
                if matches!(within, Some(Token::Keyword | Token::Task | Token::Horizon))
                    && self.expects("or body")
                    && before != within =>
            {
                let example = self.spelled_out(&bytes);
                let usual = match within {
                    Some(Token::Task) => "task quick duration=3 or task slow duration=4",
                    _ => "use r during=a or use s during=a",
                };
                let example = example.as_deref().unwrap_or(usual);
                finding(
                    bytes,
                    "`or` stands between whole statements",
                    format!("repeat the keyword: `{example}`"),
                )
            }
            Some(Token::OpenBracket)
                if before == Some(Token::Keyword)
                    && self.text[self.before.clone()?.1].eq_ignore_ascii_case("use") =>
            {
                finding(
                    bytes,
                    "`use` takes one resource",
                    "for a choice of them, write `use r during=a or use s during=a`",
                )
            }
            Some(Token::CloseBracket)
                if within == Some(Token::Choice) && before == Some(Token::OpenBracket) =>
            {
                finding(
                    bytes,
                    "a choice needs at least one option",
                    "list them: `choice crew in [red, blue]`",
                )
            }
            _ => None,
        }
    }

    /// `use r during=a or use s during=a`, for `use r or s during=a`.
    fn spelled_out(&self, or: &Range<usize>) -> Option<String> {
        let keyword = self.lexer.keyword.clone()?;
        let first = self.text[keyword.start..or.start].trim_end();
        let rest = brief(&self.text[or.end..], 200);
        let (mut end, mut keys, mut previous) = (0, None, 0);
        let is_part = |token: &Token| !matches!(token, Token::LineEnd | Token::Semicolon | Token::CloseBrace);
        for (token, bytes) in scan_all(&rest).take_while(|(token, _)| is_part(token)) {
            keys = keys.or((token == Token::Equals).then_some(previous));
            (previous, end) = (bytes.start, bytes.end);
        }
        let (second, keys) = (rest[..end].trim_start(), &rest[keys?..end]);
        let is_simple = first.len() < 100 && !first.contains(['=', '\n']) && !second.contains(" or ");
        is_simple.then(|| format!("{first} {keys} or {} {second}", &self.text[keyword]))
    }
}
