//! Reads JSON without rounding its numbers. serde_json judges the syntax; this only walks text that has passed.

use std::ops::Range;

use rustc_hash::FxHashSet;
use serde::de::IgnoredAny;

use super::{Map, Value};

/// As in serde_json. It bounds the recursion.
const MOST_DEPTH: usize = 128;

/// Why a text cannot be read, with the byte at which that shows.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    CutShort,
    Syntax(usize, String),
    /// Tools differ on which one counts.
    KeyTwice(usize, String),
}

impl Fault {
    /// serde_json's place is the last byte that it read of the text from `start` on, by line and column.
    fn of(error: &serde_json::Error, text: &str, start: usize) -> Self {
        if error.is_eof() {
            return Self::CutShort;
        }
        let lines = text[start..].split_inclusive('\n').take(error.line().saturating_sub(1));
        let place = start + lines.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
        Self::Syntax(place, error.to_string().split(" at line ").next().unwrap_or_default().to_owned())
    }
}

/// The values that stand one after another in a text.
pub(crate) fn values(text: &str) -> Result<Vec<Value>, Fault> {
    let mut stream = serde_json::Deserializer::from_str(text).into_iter::<IgnoredAny>();
    stream.try_for_each(|value| value.map(drop)).map_err(|error| Fault::of(&error, text, 0))?;
    let (mut tokens, mut values) = (Tokens { text, next: 0 }, Vec::new());
    while let Some(first) = tokens.next() {
        values.push(tokens.value(first, 1)?);
    }
    Ok(values)
}

/// Where the numbers of a text stand.
pub(crate) fn numbers(text: &str) -> impl Iterator<Item = Range<usize>> {
    let is_number = |token: &Range<usize>| matches!(text.as_bytes()[token.start], b'-' | b'0'..=b'9');
    Tokens { text, next: 0 }.filter(is_number)
}

/// Brackets, strings and other values. Commas and colons count as spaces.
struct Tokens<'a> {
    text: &'a str,
    next: usize,
}

impl Iterator for Tokens<'_> {
    type Item = Range<usize>;

    fn next(&mut self) -> Option<Range<usize>> {
        let is_space = |byte: &u8| b" \t\r\n,:".contains(byte);
        let bytes = self.text.as_bytes();
        let start = self.next + bytes[self.next..].iter().position(|byte| !is_space(byte))?;
        let mut rest = bytes[start + 1..].iter();
        let more = match bytes[start] {
            b'[' | b']' | b'{' | b'}' => Some(0),
            b'"' => {
                let mut is_escaped = false;
                let is_end = |&byte: &u8| {
                    let is_end = byte == b'"' && !is_escaped;
                    is_escaped = byte == b'\\' && !is_escaped;
                    is_end
                };
                rest.position(is_end).map(|length| length + 1)
            }
            _ => rest.position(|byte| is_space(byte) || b"[]{}\"".contains(byte)),
        };
        self.next = more.map_or(bytes.len(), |more| start + 1 + more);
        Some(start..self.next)
    }
}

impl Tokens<'_> {
    fn value(&mut self, first: Range<usize>, depth: usize) -> Result<Value, Fault> {
        Ok(match &self.text[first.clone()] {
            "[" | "{" if depth >= MOST_DEPTH => {
                return Err(Fault::Syntax(first.start, "recursion limit exceeded".to_owned()));
            }
            "[" => {
                let mut items = Vec::new();
                while let Some(first) = self.next_before("]") {
                    items.push(self.value(first, depth + 1)?);
                }
                Value::Array(items)
            }
            "{" => Value::Object(self.entries(depth)?),
            "null" => Value::Null,
            word @ ("true" | "false") => Value::Bool(word == "true"),
            quoted if quoted.starts_with('"') => Value::String(self.string(first)?),
            digits => Value::Number(digits.to_owned()),
        })
    }

    fn entries(&mut self, depth: usize) -> Result<Map, Fault> {
        let (mut entries, mut keys) = (Map::new(), FxHashSet::default());
        while let Some(place) = self.next_before("}") {
            let key = self.string(place.clone())?;
            if !keys.insert(key.clone()) {
                return Err(Fault::KeyTwice(place.end - 1, key));
            }
            let first = self.next().ok_or(Fault::CutShort)?;
            entries.push((key, self.value(first, depth + 1)?));
        }
        Ok(entries)
    }

    fn next_before(&mut self, closing: &str) -> Option<Range<usize>> {
        self.next().filter(|token| &self.text[token.clone()] != closing)
    }

    fn string(&self, place: Range<usize>) -> Result<String, Fault> {
        serde_json::from_str(&self.text[place.clone()])
            .map_err(|error| Fault::of(&error, self.text, place.start))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_order_and_escapes_survive() {
        let text = r#"{"z": [999999999999999.000000001, -1e400,null], "a\\": "\"1\" \u00e9"}true"#;
        let digits = ["999999999999999.000000001", "-1e400"];
        let items = digits.iter().map(|&digits| Value::Number(digits.into())).chain([Value::Null]).collect();
        let entries =
            vec![("z".into(), Value::Array(items)), ("a\\".into(), Value::String("\"1\" é".into()))];
        assert_eq!(values(text), Ok(vec![Value::Object(entries), Value::Bool(true)]));
        assert_eq!(numbers(text).map(|place| &text[place]).collect::<Vec<_>>(), digits);
    }

    #[test]
    fn faults_have_their_places() {
        assert_eq!(values(r#"{"a": 1, "\u0061": 2}"#), Err(Fault::KeyTwice(16, "a".into())));
        assert_eq!(values("[1,"), Err(Fault::CutShort));
        assert!(matches!(values("[1,\n x]"), Err(Fault::Syntax(5, _))));
        assert!(matches!(values(r#"[1, "\ud800x"]"#), Err(Fault::Syntax(4.., _))));
        assert!(matches!(values(&("[".repeat(100_000) + &"]".repeat(100_000))), Err(Fault::Syntax(127, _))));
    }
}
