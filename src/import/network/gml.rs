//! The syntax of GML: a list of keys and values, where a value is a number, a string or a list in brackets.

use crate::import::ImportError;
use crate::import::word::Word;

/// A file's own lists are three deep. The limit keeps a damaged one from using up the stack.
const MOST_DEPTH: usize = 50;

enum Token {
    Open,
    Close,
    Quoted,
    Bare,
}

struct Lexer<'a> {
    text: &'a str,
    offset: usize,
}

impl<'a> Lexer<'a> {
    fn next(&mut self) -> Result<Option<(Token, Word<'a>)>, ImportError> {
        let mut rest = self.text[self.offset..].trim_start();
        while rest.starts_with('#') {
            rest = rest.split_once('\n').map_or("", |(_, after)| after.trim_start());
        }
        let start = self.text.len() - rest.len();
        let unclosed = || ImportError::at(start..start + 1, "the file ends before this quote is closed");
        let ends_word = |next: char| next.is_whitespace() || matches!(next, '[' | ']' | '"' | '#');
        let (token, length) = match rest.chars().next() {
            None => return Ok(None),
            Some('[') => (Token::Open, 1),
            Some(']') => (Token::Close, 1),
            Some('"') => (Token::Quoted, rest[1..].find('"').ok_or_else(unclosed)? + 2),
            Some(_) => (Token::Bare, rest.find(ends_word).unwrap_or(rest.len())),
        };
        self.offset = start + length;
        Ok(Some((token, Word::new(&rest[..length], start))))
    }
}

pub(super) struct Entry<'a> {
    pub key: Word<'a>,
    /// A number, or a string without its quotes; `None` for a list.
    pub value: Option<Word<'a>>,
    pub entries: Vec<Entry<'a>>,
}

impl<'a> Entry<'a> {
    pub fn is(&self, key: &str) -> bool {
        self.key.text.eq_ignore_ascii_case(key)
    }

    /// The first value under this key.
    pub fn get(&self, key: &str) -> Option<Word<'a>> {
        self.entries.iter().filter(|entry| entry.is(key)).find_map(|entry| entry.value)
    }
}

pub(super) fn parse(text: &str) -> Result<Vec<Entry<'_>>, ImportError> {
    list(&mut Lexer { text, offset: 0 }, None, 0)
}

/// Reads up to the bracket that closes the list of `owner`, or without one to the end.
fn list<'a>(
    lexer: &mut Lexer<'a>,
    owner: Option<Word<'a>>,
    depth: usize,
) -> Result<Vec<Entry<'a>>, ImportError> {
    let mut entries = Vec::new();
    loop {
        let key = match (lexer.next()?, owner) {
            (None, None) | (Some((Token::Close, _)), Some(_)) => return Ok(entries),
            (None, Some(owner)) => {
                return Err(owner.error("the file ends before the `]` that closes this list"));
            }
            (Some((Token::Bare, key)), _)
                if key.text.starts_with(|first: char| first.is_alphabetic() || first == '_') =>
            {
                key
            }
            (Some((_, other)), _) => return Err(other.error("expected a key, such as `node` or `label`")),
        };
        let (value, inner) = match lexer.next()? {
            Some((Token::Open, _)) if depth == MOST_DEPTH => {
                return Err(key.error(format!("lists may be nested at most {MOST_DEPTH} deep")));
            }
            Some((Token::Open, _)) => (None, list(lexer, Some(key), depth + 1)?),
            Some((Token::Bare, word)) => (Some(word), Vec::new()),
            Some((Token::Quoted, word)) => {
                (Some(Word::new(&word.text[1..word.text.len() - 1], word.start() + 1)), Vec::new())
            }
            Some((Token::Close, _)) => return Err(key.error("this key has no value")),
            None => return Err(key.error("the file ends before the value of this key")),
        };
        entries.push(Entry { key, value, entries: inner });
    }
}
