//! The syntax of GML: a list of keys and values, where a value is a number, a string or a list in brackets.

use logos::Logos;

use crate::import::ImportError;
use crate::import::word::Word;

/// A file's own lists are three deep. The limit keeps a damaged one from using up the stack.
const MOST_DEPTH: usize = 50;

#[derive(Logos, Clone, Copy, PartialEq, Eq)]
#[logos(skip r"[ \t\n\x0b\x0c\u{a0}\u{feff}]+")]
#[logos(skip(r"#[^\n]*", allow_greedy = true))]
enum Token {
    #[token("[")]
    Open,
    #[token("]")]
    Close,
    #[regex(r#""[^"]*""#)]
    Quoted,
    #[regex(r##"[^ \t\n\x0b\x0c\u{a0}\u{feff}\[\]"#]+"##)]
    Bare,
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
    list(&mut Token::lexer(text), None, 0)
}

fn next<'a>(lexer: &mut logos::Lexer<'a, Token>) -> Result<Option<(Token, Word<'a>)>, ImportError> {
    let Some(token) = lexer.next() else { return Ok(None) };
    let start = lexer.span().start;
    let token =
        token.map_err(|()| ImportError::at(start..start + 1, "the file ends before this quote is closed"))?;
    Ok(Some((token, Word::new(lexer.slice(), start))))
}

/// Reads up to the bracket that closes the list of `owner`, or without one to the end.
fn list<'a>(
    lexer: &mut logos::Lexer<'a, Token>,
    owner: Option<Word<'a>>,
    depth: usize,
) -> Result<Vec<Entry<'a>>, ImportError> {
    let mut entries = Vec::new();
    loop {
        let key = match (next(lexer)?, owner) {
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
        let (value, inner) = match next(lexer)? {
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

/// A string with XML's entities, in which GML writes quotes and letters beyond ASCII, replaced.
pub(super) fn unescape(text: &str) -> String {
    let character = |entity: &str| match entity.strip_prefix('#') {
        Some(number) => match number.strip_prefix(['x', 'X']) {
            Some(digits) => char::from_u32(u32::from_str_radix(digits, 16).ok()?),
            None => char::from_u32(number.parse().ok()?),
        },
        None => [("amp", '&'), ("quot", '"'), ("apos", '\''), ("lt", '<'), ("gt", '>')]
            .into_iter()
            .find_map(|(name, character)| (name == entity).then_some(character)),
    };
    let mut pieces = text.split('&');
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let known = piece.split_once(';').and_then(|(entity, rest)| Some((character(entity)?, rest)));
        let (first, rest) = known.unwrap_or(('&', piece));
        plain.push(first);
        plain += rest;
    }
    plain
}
