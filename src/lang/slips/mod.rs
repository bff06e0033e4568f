//! The usual slips, and how to mend each.

mod alternatives;
mod expressions;

use std::ops::Range;

use super::names::brief;
use super::quantity::{CLOCK_FORMS, is_date};
use super::syntax_error::{Finding, Stumble, finding};
use super::token::{Token, reserved};

const ONE_TO_A_LINE: &str = "write each constraint on its own line, or group them in braces: `{ A; B }`";

/// What to say of a statement that starts with another language's word. `after` is the text after it.
pub(super) fn borrowed_word(word: &str, after: &str) -> Option<&'static str> {
    Some(match &*word.to_ascii_lowercase() {
        "foreach" | "forall" | "while" => "a loop is written `for n in 1..3 { … }`",
        "var" | "const" | "def" | "param" => VARIABLES,
        "else" | "elif" | "unless" => {
            "the data decides by `if TEST { … } else { … }`, and the plan by `when`"
        }
        "optional" => "a task with a weight may be left out: `soft 5 task lesson duration=1h`",
        "either" => "write `or` between the bodies: `{ … } or { … }`",
        "per" => "a cost by the amount missed is written `soft 50/h`",
        _ if after.starts_with('=') && !after.starts_with("==") => VARIABLES,
        _ => return None,
    })
}

const VARIABLES: &str = "a value gets its name by `let NAME = VALUE`";

/// What to say of a word or number that comes after a statement is whole.
pub(super) fn extra_word(text: &str, bytes: Range<usize>) -> Option<&'static str> {
    let word = &text[bytes.clone()];
    let previous = text[..bytes.start].trim_end().rsplit([' ', '\t', '\n', '=', '[']).next()?;
    let is_number = |word: &str| word.starts_with(|character: char| character.is_ascii_digit());
    Some(match &*word.to_ascii_lowercase() {
        "and" => ONE_TO_A_LINE,
        "when" | "if" => "the condition comes first: `when CHOICE == OPTION { … }`",
        "else" => "write a second constraint: `when CHOICE != OPTION { … }`",
        "am" | "pm" => CLOCK_FORMS,
        _ if is_number(word) && is_date(previous) => {
            "join the date and the time with a `T`: 2027-03-01T09:30"
        }
        _ if is_number(word) && is_number(previous) && previous.ends_with(['w', 'd', 'h', 'n']) => {
            "a sum has no spaces: 1h30min"
        }
        _ => return None,
    })
}

impl Stumble<'_> {
    pub fn known_slip(&self) -> Option<Finding> {
        let (token, bytes) = self.found.clone()?;
        let word = &self.text[bytes.clone()];
        let before = self.before.as_ref().map(|(token, _)| *token);
        let touches = self.before.as_ref().is_some_and(|(_, before)| before.end == bytes.start);
        let within = self.lexer.within;
        let is_glued = || self.text[bytes.end..].starts_with(char::is_alphabetic);
        match token {
            Token::Slash
                if before == Some(Token::Number)
                    && touches
                    && self.text[bytes.end..]
                        .trim_start_matches(|character: char| character.is_ascii_digit())
                        .starts_with('/') =>
            {
                finding(bytes, "a date has no `/`", "write it like 2027-03-01")
            }
            Token::OpenParenthesis | Token::CloseParenthesis if self.expects("]") && !self.expects("*") => {
                finding(bytes, "expected `]`", "an interval holds both its ends, and is written [30, 60]")
            }
            Token::Stray | Token::Slash => Some(stray(word, bytes)),
            _ if self.expects("unit")
                && !self.expects("prec")
                && self.lexer.keyword.as_ref().is_none_or(|keyword| keyword.start >= bytes.start) =>
            {
                finding(
                    bytes,
                    "a `/` in a weight is followed by a unit of time",
                    "write `soft 50/h`; for a fraction, write a decimal",
                )
            }
            Token::Name | Token::Number
                if let Some(mend) =
                    extra_word(self.text, bytes.clone()).filter(|_| !self.expects("name")) =>
            {
                finding(bytes, format!("the statement ends before `{}`", brief(word, 40)), mend)
            }
            Token::Differs if within == Some(Token::Time) => finding(
                bytes,
                "a bound on time cannot be `!=`",
                "leave room on both sides: `time a <= 4 or a >= 6`",
            ),
            Token::Soft
                if self.expects("or body") && !self.expects("name")
                    || within == Some(Token::Keyword) && before != within =>
            {
                finding(
                    bytes,
                    "the weight comes before the body",
                    "write `LABEL: soft 3 …`; as a name, write \"soft\"",
                )
            }
            Token::Less | Token::Greater if self.expects("<=") => finding(
                bytes,
                format!("a bound on time cannot be strict, as `{word}` is"),
                format!(
                    "write `{}=`; to put one event before another, use `prec`",
                    if token == Token::Less { '<' } else { '>' }
                ),
            ),
            Token::AtMost | Token::AtLeast if self.expects("<") => finding(
                bytes,
                "the order of events is strict",
                "write `<`: the two events may still share a time",
            ),
            Token::Less | Token::Greater | Token::Comma
                if within == Some(Token::Prec) && self.expects("or") =>
            {
                finding(bytes, "a precedence has two events", "for a chain, write `prec a < b; prec b < c`")
            }
            Token::Name if within == Some(Token::Event) && self.expects(",") => {
                finding(bytes, "expected `,` between two events", "a name with spaces needs double quotes")
            }
            Token::Minus if touches && before == Some(Token::Name) => hyphenated(bytes),
            Token::Name if touches && before == Some(Token::Minus) && within != Some(Token::Time) => {
                hyphenated(bytes)
            }
            Token::Arrow | Token::TwoWayArrow if matches!(before, Some(Token::Number | Token::Unit)) => {
                finding(
                    bytes,
                    "expected a name before this arrow",
                    "a name that starts with a digit or holds `-` needs double quotes",
                )
            }
            Token::Number
                if before.is_some()
                    && self.expects("name")
                    && (is_glued() || within != Some(Token::Time)) =>
            {
                finding(bytes, "a name cannot start with a digit", "put the name in double quotes")
            }
            Token::Colon if self.expects("prec") && matches!(before, Some(Token::Number)) => {
                finding(bytes, "a weight takes no `:`", "the label comes first: `late: soft 2 time a <= 5`")
            }
            Token::Event | Token::Choice | Token::Origin | Token::Command | Token::Retract
                if self.expects("prec") =>
            {
                finding(
                    bytes,
                    format!("`{word}` cannot be labelled or soft"),
                    "only constraints and tasks can",
                )
            }
            Token::CloseBrace if self.expects("prec") && before.is_some() => {
                finding(bytes, "a group cannot be empty", "put one or more constraints in it")
            }
            _ if before == Some(Token::Soft) => {
                finding(bytes, "`soft` needs a weight", "write what relaxing it costs, as in `soft 3`")
            }
            Token::Or if before.is_none() => finding(
                bytes,
                "this `or` continues nothing",
                "at the prompt, end the line before it with `or` instead",
            ),
            _ if self.expects("name") && reserved(word).is_some() => {
                finding(bytes, format!("`{word}` is a reserved word"), format!("as a name, write \"{word}\""))
            }
            _ => None,
        }
    }
}

fn hyphenated(bytes: Range<usize>) -> Option<Finding> {
    finding(bytes, "a name cannot hold `-`", "write `_`, or put the name in double quotes")
}

fn stray(word: &str, bytes: Range<usize>) -> Finding {
    let character = word.chars().next().unwrap_or_default();
    let mend = match character {
        '"' | '“' | '”' | '„' => {
            return (
                bytes,
                "this quote is not closed".to_owned(),
                Some("close it on the same line".to_owned()),
            );
        }
        '\'' | '‘' | '’' | '`' => Some("names and paths take double quotes"),
        '/' => Some("a comment starts with `#`; rates are written kbps or Mbps; numbers are decimals"),
        '|' => Some("write `or` between alternatives"),
        '&' => Some(ONE_TO_A_LINE),
        _ => None,
    };
    let message = match character {
        '!'..='~' => format!("unexpected character `{character}`"),
        _ => format!("unexpected character `{character}` (U+{:04X})", character as u32),
    };
    (bytes, message, mend.map(str::to_owned))
}
