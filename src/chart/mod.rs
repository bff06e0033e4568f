//! Pictures of a plan.
//!
//! [`schedule`], [`choices`], `load`, `calendar` and `levels` work out what there is to show; `picture` and
//! `terminal` draw it.

mod axis;
mod calendar;
pub(crate) mod choices;
mod levels;
mod load;
mod picture;
pub(crate) mod schedule;
mod terminal;

pub(crate) use picture::svg;
pub(crate) use terminal::terminal;

use crate::text::clip;

/// A text without as much of its middle as `fits` asks. Long names tend to differ at their ends.
fn abridge(text: &str, fits: impl Fn(&str) -> bool) -> String {
    const LAST_CHARACTERS: usize = 7;
    let (head, tail) =
        text.split_at(text.char_indices().nth_back(LAST_CHARACTERS - 1).map_or(0, |(cut, _)| cut));
    let head = clip(head, |head| fits(&format!("{head}{tail}")));
    if head.chars().count() > 3 { head + tail } else { clip(text, fits) }
}
