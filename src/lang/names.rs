//! Names: quoting, Unicode composition, and finding the one that was meant.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

use super::token::{Token, continues_word, scan, starts_word};

pub(super) const QUOTES: [char; 4] = ['"', '“', '”', '„'];

/// A name as a script must write it. No name can hold a line end, so one becomes a space.
pub(crate) fn quote_name(name: &str) -> Cow<'_, str> {
    let is_word = name.starts_with(starts_word)
        && name.chars().all(continues_word)
        && scan(name, 0) == Some((Token::Name, 0..name.len()));
    if is_word {
        return name.into();
    }
    format!("\"{}\"", name.replace('"', "\"\"").replace(['\n', '\r'], " ")).into()
}

/// Whether a script can write this name as it is, with an index: `fill[O17].end`.
pub(crate) fn reads_as_indexed(name: &str) -> bool {
    let Some((stem, rest)) = name.split_once('[') else { return false };
    let Some((indices, "" | ".start" | ".end")) = rest.split_once(']') else { return false };
    let is_word = |word: &str| {
        word.starts_with(char::is_alphabetic) && word.chars().all(|c| c != '.' && continues_word(c))
    };
    let is_number = |word: &str| scan(word, 0) == Some((Token::Number, 0..word.len()));
    let is_index = |index: &str| match index.split_once([' ', '-']) {
        Some((word, number)) if is_word(word) => {
            is_number(number) && super::token::reserved(word).is_none() && word != "not"
        }
        _ => is_word(index) || is_number(index.trim_end_matches(char::is_alphabetic)),
    };
    is_word(stem) && super::token::reserved(stem).is_none() && indices.split(',').all(is_index)
}

/// The text of a name token. Within straight quotes, `""` stands for one.
pub(crate) fn unquoted(raw: &str) -> Cow<'_, str> {
    if !raw.starts_with(QUOTES) {
        return raw.into();
    }
    let mut characters = raw.chars();
    characters.next();
    characters.next_back();
    let inner = characters.as_str();
    if inner.contains('"') { inner.replace("\"\"", "\"").into() } else { inner.into() }
}

/// One spelling for names that look the same: accents are composed, and no-break spaces are plain.
pub(super) fn normalized(text: Cow<'_, str>) -> Cow<'_, str> {
    if text.is_ascii() {
        return text;
    }
    let plain = |character| if matches!(character, '\u{a0}' | '\u{202f}') { ' ' } else { character };
    text.nfc().map(plain).collect::<String>().into()
}

/// The start of a text, for a message that must stay short.
pub(super) fn brief(text: &str, characters: usize) -> Cow<'_, str> {
    match text.char_indices().nth(characters) {
        Some((end, _)) => format!("{}…", &text[..end]).into(),
        None => text.into(),
    }
}

/// The candidate that `word` is most likely a slip for.
pub(crate) fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST: usize = 100;
    if word.len() > LONGEST {
        return None;
    }
    let word = word.to_lowercase();
    let length = word.chars().count();
    let tolerance = (length + 1) / 3;
    let rank = |candidate: &str| {
        let is_near = candidate.len() <= LONGEST && candidate.chars().count().abs_diff(length) <= tolerance;
        let distance = is_near.then(|| strsim::osa_distance(&word, &candidate.to_lowercase()));
        let is_abbreviated = || length >= 3 && (candidate.starts_with(&word) || word.starts_with(candidate));
        (distance.filter(|&distance| distance <= tolerance))
            .or_else(|| (candidate.len() >= 3 && is_abbreviated()).then_some(tolerance + 1))
    };
    let ranked = candidates.into_iter().filter_map(|candidate| Some((rank(candidate)?, candidate)));
    ranked.min_by_key(|&(rank, _)| rank).map(|(_, candidate)| candidate)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_quoted_name_reads_back() {
        for name in ["a.start", "größe", "in", "Soft", "3rd", ".5", "a b", "say \"hi\"", "“x”", "#;", "a\\"]
        {
            let written = quote_name(name);
            assert_eq!(scan(&written, 0), Some((Token::Name, 0..written.len())), "{name}");
            assert_eq!(unquoted(&written), name);
        }
        assert_eq!(quote_name("time"), "time");
    }

    #[test]
    fn suggests_only_what_is_close() {
        assert_eq!(closest("bandwith", ["delay", "bandwidth"]), Some("bandwidth"));
        assert_eq!(closest("precedence", ["prec", "time"]), Some("prec"));
        assert_eq!(closest("A", ["b", "a"]), Some("a"));
        assert_eq!(closest("x", ["a", "b"]), None);
    }
}
