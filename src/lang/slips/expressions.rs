//! Slips in expressions, and around `let`, `for`, `if` and `any`.

use crate::lang::names::brief;
use crate::lang::syntax_error::{Finding, Stumble, finding};
use crate::lang::token::Token;

const IN_PARENTHESES: &str = "put the whole calculation in parentheses, as in `(o.due - 30min)`";

impl Stumble<'_> {
    pub fn slip_in_expression(&self) -> Option<Finding> {
        use Token::*;
        let (token, bytes) = self.found.clone()?;
        let (word, within) = (&self.text[bytes.clone()], self.lexer.within);
        let before = self.before.as_ref().map(|(token, _)| *token);
        let is_calculating = self.lexer.is_in_expression() || self.expects("*");
        let follows_value =
            matches!(before, Some(Name | Number | Unit | Member | CloseBracket | CloseParenthesis));
        let is_spaced = self.text[..bytes.start].ends_with(' ') && self.text[bytes.end..].starts_with(' ');
        match token {
            For | If if before.is_some() && self.expects("any") => finding(
                bytes,
                format!("`{word}` cannot have a label or a weight, or be an alternative"),
                "put it in a group, as in `LABEL: { for … { … } }`, or move the label into its block",
            ),
            Let | Table if self.expects("any") => finding(
                bytes,
                format!("`{word}` cannot be labelled or soft"),
                "only constraints and tasks can",
            ),
            Else => finding(
                bytes,
                "this `else` follows no `if`",
                "after `when`, write a second constraint: `when CHOICE != OPTION { … }`",
            ),
            Comma
                if self.expects("*")
                    && matches!(self.lexer.open_brackets.last(), Some((OpenParenthesis, _))) =>
            {
                finding(bytes, "parentheses hold one value", "a list or an interval is written [30, 60]")
            }
            Less | Greater | AtMost | AtLeast | Exactly if is_calculating && self.expects("and") => {
                finding(bytes, "a test compares two values", "write `a < b and b < c`")
            }
            Colon if self.expects("*") && self.expects("{") => {
                finding(bytes, "a block stands in braces", "write `for n in 1..3 { … }`")
            }
            Name if self.expects("where") && word.eq_ignore_ascii_case("if") => {
                finding(bytes, "a loop's test follows `where`", "write `for o in orders where o.litres > 0`")
            }
            Number | Unit if is_calculating && before == Some(Number) && word.contains(':') => {
                finding(bytes, "a date and its time are one word", "join them with a `T`: 2027-03-01T09:30")
            }
            Stray if is_calculating && matches!(word, "&" | "|" | "!") => finding(
                bytes,
                format!("unexpected character `{word}`"),
                "tests are joined by `and`, `or` and `not`",
            ),
            Unit if word == "%" && self.expects("*") => {
                finding(bytes, "there is no remainder operator", "write `n - floor(n, 7)`")
            }
            OpenBracket if self.expects("index") && within != Some(Choice) => {
                finding(bytes, "a space stands before this `[`", "an indexed name has none: `fill[o.id]`")
            }
            Star | Plus if !is_calculating && follows_value => {
                finding(bytes, format!("`{word}` cannot stand here"), IN_PARENTHESES)
            }
            Minus | Slash if !is_calculating && follows_value && is_spaced && within != Some(Prec) => {
                finding(bytes, format!("`{word}` cannot stand here"), IN_PARENTHESES)
            }
            Name | OpenParenthesis
                if !is_calculating
                    && matches!(before, Some(Plus | Minus))
                    && self.text[..bytes.start].ends_with(' ') =>
            {
                finding(bytes, format!("expected a number, not `{}`", brief(word, 40)), IN_PARENTHESES)
            }
            _ => None,
        }
    }
}
