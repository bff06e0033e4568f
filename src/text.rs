//! Users' text, made safe and short for any output.

use std::borrow::Cow;

use unicode_width::UnicodeWidthStr;

/// Whether a terminal would act on a character, or let it reorder the text around it.
pub(crate) fn is_active(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// A user's text with control and bidirectional characters escaped, for a terminal.
pub(crate) fn plain(text: &str) -> Cow<'_, str> {
    if !text.contains(is_active) {
        return text.into();
    }
    let mut escaped = String::with_capacity(text.len() + 8);
    for character in text.chars() {
        if is_active(character) {
            escaped.extend(character.escape_default());
        } else {
            escaped.push(character);
        }
    }
    escaped.into()
}

/// Likewise, and without the characters that XML forbids.
pub(crate) fn xml_text(text: &str) -> String {
    plain(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}

/// The start of `text`, and an ellipsis if there is more, as far as `fits` allows.
pub(crate) fn clip(text: &str, fits: impl Fn(&str) -> bool) -> String {
    if fits(text) {
        return text.to_owned();
    }
    let cuts: Vec<usize> = text.char_indices().map(|(cut, _)| cut).collect();
    let clipped = |cut: usize| format!("{}…", &text[..cut]);
    let fitting = cuts.partition_point(|&cut| fits(&clipped(cut)));
    fitting.checked_sub(1).map_or(String::new(), |last| clipped(cuts[last]))
}

/// `text` in at most this many terminal columns.
pub(crate) fn shorten(text: &str, columns: usize) -> String {
    clip(text, |text| text.width() <= columns)
}

/// A text without as much of its middle as `fits` asks. Long names tend to differ at their ends.
pub(crate) fn abridge(text: &str, fits: impl Fn(&str) -> bool) -> String {
    const LAST_CHARACTERS: usize = 7;
    let (head, tail) =
        text.split_at(text.char_indices().nth_back(LAST_CHARACTERS - 1).map_or(0, |(cut, _)| cut));
    let head = clip(head, |head| fits(&format!("{head}{tail}")));
    if head.chars().count() > 3 { head + tail } else { clip(text, fits) }
}
