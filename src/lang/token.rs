//! The words and symbols of the language, with the spellings that papers and word processors use.

use std::ops::Range;

use logos::Logos;
use unicode_normalization::char::is_combining_mark;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\r\x0b\x0c\u{a0}\u{1680}\u{2000}-\u{200b}\u{202f}\u{205f}\u{2060}\u{3000}\u{feff}]+")]
#[logos(skip(r"#[^\n]*", allow_greedy = true))]
pub(crate) enum Token {
    #[regex(r"[A-Za-z_.]|[^\x00-\x7f]", rest_of_word, priority = 0)]
    #[regex(r#""([^"\n]|"")*""#)]
    #[regex(r#"[“”„][^“”"\n]*[“”"]"#)]
    Name,
    #[regex(r"([0-9]+(_[0-9]+)*(\.([0-9]+(_[0-9]+)*)?)?|\.[0-9]+(_[0-9]+)*)([eE][+\-−]?[0-9]+)?")]
    // A clock time, and a date.
    #[regex(r"[0-9]+:[0-9]+(:[0-9]+(\.[0-9]+)?)?")]
    #[regex(r"[0-9]{4}-[0-9][0-9]?-[0-9][0-9]?([Tt][0-9][0-9:.]*([Zz]|[+\-][0-9][0-9:]*)?)?")]
    Number,
    #[token("%")]
    Unit,
    #[token("∞")]
    Infinity,
    #[token("∨")]
    Or,
    #[token("∈")]
    In,
    #[regex("<|≺")]
    Less,
    #[regex(">|≻")]
    Greater,
    #[regex("<=|≤|⩽|≦")]
    AtMost,
    #[regex(">=|≥|⩾|≧")]
    AtLeast,
    #[token("==")]
    Exactly,
    #[regex("!=|≠")]
    Differs,
    #[regex("[*×·]")]
    Star,
    #[token("/")]
    Slash,
    #[token("=")]
    Equals,
    #[regex("[-−–]>|→|⟶")]
    Arrow,
    #[regex("<[-−–]>|↔|⟷")]
    TwoWayArrow,
    #[token("+")]
    Plus,
    #[regex("[-−–‐‑]")]
    Minus,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
    #[token(";")]
    Semicolon,
    #[token("\n")]
    LineEnd,
    #[token("(")]
    OpenParenthesis,
    #[token(")")]
    CloseParenthesis,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    /// A character that starts no token, or a quote that is not closed.
    Stray,

    // The lexer makes these from names, by their place in the statement.
    Soft,
    Event,
    Task,
    Retract,
    Prec,
    Time,
    Horizon,
    Choice,
    Origin,
    Pick,
    When,
    And,
    /// An `or` that another body follows, and not another atom of a `prec`, `time` or `pick`.
    OrBody,
    Let,
    Table,
    For,
    If,
    Else,
    Any,
    Where,
    Not,
    /// The `..` of a range. Elsewhere, points belong to names and numbers.
    Through,
    /// `.end`, right after a `]` or a `)`.
    Member,
    /// A `(` after a function's name.
    OpenCall,
    /// A `[` right after a name.
    OpenIndex,
    /// In a statement, a `[` that has a `for` in it.
    OpenComprehension,
    Command,
    /// The first word of a theory's statement.
    Keyword,
}

pub(crate) fn starts_word(character: char) -> bool {
    character.is_alphabetic() || matches!(character, '_' | '.')
}

/// Persian and Indic spelling needs the two joiners.
pub(crate) fn continues_word(character: char) -> bool {
    character.is_alphanumeric()
        || matches!(character, '_' | '.' | '\u{200c}' | '\u{200d}')
        || !character.is_ascii() && is_combining_mark(character)
}

/// A table of every script's letters would make the generated lexer many times larger.
fn rest_of_word(lexer: &mut logos::Lexer<'_, Token>) -> bool {
    let is_word = lexer.slice().starts_with(starts_word);
    if is_word {
        let rest = lexer.remainder();
        lexer.bump(rest.find(|character| !continues_word(character)).unwrap_or(rest.len()));
    }
    is_word
}

/// The first token at or after `offset`.
pub(super) fn scan(text: &str, offset: usize) -> Option<(Token, Range<usize>)> {
    let mut lexer = Token::lexer(&text[offset..]);
    let token = lexer.next()?.unwrap_or(Token::Stray);
    let bytes = offset + lexer.span().start..text.ceil_char_boundary(offset + lexer.span().end);
    let token = if token == Token::Name { reserved(&text[bytes.clone()]).unwrap_or(token) } else { token };
    Some((token, bytes))
}

/// All tokens of a text, with no regard for statements.
pub(crate) fn scan_all(text: &str) -> impl Iterator<Item = (Token, Range<usize>)> {
    std::iter::successors(scan(text, 0), |(_, bytes)| scan(text, bytes.end))
}

/// The words that need quotes to be names.
pub(super) fn reserved(word: &str) -> Option<Token> {
    let words = [("or", Token::Or), ("in", Token::In), ("soft", Token::Soft), ("inf", Token::Infinity)];
    words.into_iter().find(|(spelling, _)| spelling.eq_ignore_ascii_case(word)).map(|(_, token)| token)
}
