//! Marked source lines, drawn by ariadne.
//!
//! ariadne prints lines whole and as they are. So it gets an excerpt in which the marked lines are
//! cut to size and made safe for a terminal, and the others are blank.

use std::ops::Range;
use std::sync::Arc;

use ariadne::{Cache, Color, Config, Label, Report, ReportKind};

use super::{Look, plain, styles};
use crate::lang::source::count_lines;
use crate::model::Origin;

/// How many characters are shown of a mark, and on each side of it.
const MARK_WIDTH: usize = 120;
const CONTEXT_WIDTH: usize = 70;
/// ariadne keeps a record of each line before a mark, so later marks are only listed.
const LAST_DRAWN_LINE: usize = 2_000_000;

#[derive(Clone, Copy)]
pub(super) enum Severity {
    Error,
    Warning,
}

impl Severity {
    pub fn heading(self, look: Look) -> String {
        let (word, style) = match self {
            Self::Error => ("error", styles::BAD),
            Self::Warning => ("warning", styles::DOUBTFUL),
        };
        look.paint(style, word).into_owned()
    }
}

pub(super) struct Mark<'a> {
    pub origin: &'a Origin,
    pub message: String,
}

pub(super) struct Snippet<'a> {
    pub severity: Severity,
    pub message: &'a str,
    pub marks: Vec<Mark<'a>>,
    pub help: Option<&'a str>,
}

impl Snippet<'_> {
    pub fn render(&self, look: Look) -> String {
        let mut text = format!("{}: {}\n", self.severity.heading(look), plain(self.message));
        let mut groups: Vec<Vec<&Mark<'_>>> = Vec::new();
        for mark in &self.marks {
            match groups.iter_mut().find(|group| is_same_text(group[0].origin, mark.origin)) {
                Some(group) => group.push(mark),
                None => groups.push(vec![mark]),
            }
        }
        text.extend(groups.iter().map(|marks| self.draw(marks, look)));
        text.extend(
            self.help.map(|help| format!("{}: {}\n", look.paint(styles::HEADING, "help"), plain(help))),
        );
        text
    }

    /// The marks of one file or stream. Its heading gives the place of the first.
    fn draw(&self, marks: &[&Mark<'_>], look: Look) -> String {
        let mut sorted = marks.to_vec();
        sorted.sort_by_key(|mark| (mark.origin.source.first_line(), mark.origin.bytes.start));
        if sorted.last().is_some_and(|mark| mark.origin.line_and_column().0 > LAST_DRAWN_LINE) {
            let line = |mark: &&Mark<'_>| format!("  {}: {}\n", place(mark.origin), plain(&mark.message));
            return sorted.iter().map(line).collect();
        }
        let (excerpt, spans) = Excerpt::of(&sorted);
        let colour = if matches!(self.severity, Severity::Warning) { Color::Yellow } else { Color::Red };
        let labels = (sorted.iter().zip(&spans)).map(|(mark, span)| {
            Label::new(span.clone()).with_message(plain(&mark.message)).with_color(colour)
        });
        let report = Report::build(ReportKind::Advice, spans[0].clone())
            .with_config(Config::new().with_color(look.has_colour))
            .with_labels(labels);
        let lines = ariadne::Source::from(excerpt.text);
        let mut drawn = Vec::new();
        // Writing to memory cannot fail.
        _ = report.finish().write(Unnamed(lines), &mut drawn);
        let drawn = String::from_utf8_lossy(&drawn);
        // The excerpt's columns are not the file's, so the place is filled in here.
        let place = place(marks[0].origin);
        let fill = |row: &str| {
            let (before, after) = row.split_once(PLACE)?;
            Some(format!(
                "{before}{place}{}",
                after.trim_start_matches(|c: char| c == ':' || c.is_ascii_digit())
            ))
        };
        drawn
            .lines()
            .skip(1)
            .map(|row| fill(row).unwrap_or_else(|| row.trim_end().to_owned()) + "\n")
            .collect()
    }
}

fn place(origin: &Origin) -> String {
    let (line, column) = origin.line_and_column();
    format!("{}:{line}:{column}", plain(origin.source.title()))
}

/// Stands for the file's name. No excerpt holds a control character.
const PLACE: &str = "\u{1}";

struct Unnamed(ariadne::Source);

impl Cache<()> for Unnamed {
    type Storage = String;

    fn fetch(&mut self, (): &()) -> Result<&ariadne::Source, impl std::fmt::Debug> {
        Ok::<_, ()>(&self.0)
    }

    fn display<'a>(&self, (): &'a ()) -> Option<impl std::fmt::Display + 'a> {
        Some(PLACE)
    }
}

fn is_same_text(one: &Origin, other: &Origin) -> bool {
    Arc::ptr_eq(&one.source, &other.source)
        || one.source.as_piece().zip(other.source.as_piece()).is_some_and(|(one, other)| one.0 == other.0)
}

#[derive(Default)]
struct Excerpt {
    text: String,
    characters: usize,
}

impl Excerpt {
    /// The excerpt for marks in their order, and the characters that each covers in it.
    fn of(marks: &[&Mark<'_>]) -> (Self, Vec<Range<usize>>) {
        let mut excerpt = Self::default();
        let mut spans = Vec::new();
        // The last mark's line, its end, and the rest of that line.
        let mut last: Option<(usize, usize, &str)> = None;
        for Mark { origin, .. } in marks {
            let (text, start) = (&origin.source.text, origin.bytes.start);
            let line = origin.source.first_line() + count_lines(&text[..start]);
            match last {
                Some((last_line, end, _)) if last_line == line => {
                    excerpt.push_end(&text[end.min(start)..start])
                }
                _ => {
                    let (last_line, _, rest) = last.unwrap_or((1, 0, ""));
                    excerpt.push_start(rest, CONTEXT_WIDTH);
                    excerpt.text.extend(std::iter::repeat_n('\n', line - last_line));
                    excerpt.characters += line - last_line;
                    excerpt.push_end(text[..start].rsplit('\n').next().unwrap_or_default());
                }
            }
            let marked = first_line(origin.text());
            let from = excerpt.characters;
            excerpt.push_start(if marked.is_empty() { " " } else { marked }, MARK_WIDTH);
            spans.push(from..excerpt.characters);
            last = Some((line, start + marked.len(), first_line(&text[start + marked.len()..])));
        }
        excerpt.push_start(last.map_or("", |(_, _, rest)| rest), CONTEXT_WIDTH);
        (excerpt, spans)
    }

    fn push(&mut self, text: &str) {
        let text = text.replace('\t', " ");
        let safe = plain(&text);
        self.characters += safe.chars().count();
        self.text.push_str(&safe);
    }

    fn push_start(&mut self, text: &str, width: usize) {
        let cut = text.char_indices().nth(width).map(|(index, _)| index);
        self.push(&text[..cut.unwrap_or(text.len())]);
        self.push(cut.map_or("", |_| "…"));
    }

    fn push_end(&mut self, text: &str) {
        let cut = text.char_indices().nth_back(CONTEXT_WIDTH).map(|(index, _)| index);
        self.push(cut.map_or("", |_| "…"));
        self.push(&text[cut.unwrap_or(0)..]);
    }
}

fn first_line(text: &str) -> &str {
    text.split('\n').next().unwrap_or_default()
}
