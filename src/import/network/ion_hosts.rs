//! Files for `ionstart`, which hold the commands of several programs, each between two marks.
//!
//! A tag after the program's name says which host a section is for. Sections of different hosts may overlap.

use std::ops::Range;

use rustc_hash::FxHashSet;

/// The bytes of each `ionadmin` section, or of the whole file if it has none. Sections that overlap become one.
pub(super) fn sections(text: &str) -> Vec<Range<usize>> {
    let (mut sections, mut open, mut start, mut offset) = (Vec::new(), FxHashSet::default(), 0, 0);
    for line in text.split_inclusive('\n') {
        let mut words = line.trim_start_matches('\u{feff}').split_whitespace();
        let was_open = !open.is_empty();
        match [(); 4].map(|()| words.next().unwrap_or_default()) {
            ["##", "begin", "ionadmin", tag] => _ = open.insert(tag),
            ["##", "end", "ionadmin", tag] if open.contains(tag) => _ = open.remove(tag),
            ["##", "end", "ionadmin", _] => open.clear(),
            _ => {}
        }
        match (was_open, open.is_empty()) {
            (false, false) => start = offset,
            (true, true) => sections.push(start..offset),
            _ => {}
        }
        offset += line.len();
    }
    if !open.is_empty() || sections.is_empty() {
        sections.push(start..text.len());
    }
    sections
}
