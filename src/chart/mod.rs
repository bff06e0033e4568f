//! Pictures of a plan.
//!
//! [`schedule`] and `load` work out what there is to show; `picture` and `terminal` draw it.

mod axis;
mod load;
mod picture;
pub(crate) mod schedule;
mod terminal;

use unicode_width::UnicodeWidthStr;

pub(crate) use picture::svg;
pub(crate) use terminal::terminal;

/// The start of `text`, and an ellipsis if there is more, as far as `fits` allows.
fn clip(text: &str, fits: impl Fn(&str) -> bool) -> String {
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
