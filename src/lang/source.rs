//! Places in a text.
//!
//! Input that arrives bit by bit is held as several sources. Each is named `<stream>:LINE` for the
//! line that it starts at, and lives only as long as a constraint that was written in it.

use std::ops::Range;
use std::sync::Arc;

use crate::model::{Origin, Source};

pub(crate) const STANDARD_INPUT: &str = "<stdin>";
pub(crate) const PROMPT: &str = "<repl>";

impl Source {
    pub(crate) fn new(name: impl Into<String>, text: String) -> Arc<Self> {
        Arc::new(Self { name: name.into(), text, instances: Vec::new(), warnings: Vec::new() })
    }

    /// The part of a stream that starts at `first_line`.
    pub(crate) fn piece(stream: &str, first_line: usize, text: String) -> Arc<Self> {
        Self::new(format!("{stream}:{first_line}"), text)
    }

    /// The stream and the first line, if this is a piece of one.
    pub(crate) fn as_piece(&self) -> Option<(&str, usize)> {
        let (stream, line) = self.name.split_once(':')?;
        [STANDARD_INPUT, PROMPT].contains(&stream).then_some((stream, line.parse().ok()?))
    }

    /// What messages call it.
    pub(crate) fn title(&self) -> &str {
        self.as_piece().map_or(&self.name, |(stream, _)| stream)
    }

    pub(crate) fn first_line(&self) -> usize {
        self.as_piece().map_or(1, |(_, line)| line)
    }

    pub(crate) fn at(self: &Arc<Self>, bytes: Range<usize>) -> Origin {
        Origin { source: Arc::clone(self), bytes }
    }
}

impl Origin {
    /// Both count from 1. This takes time in proportion to the text before it.
    pub(crate) fn line_and_column(&self) -> (usize, usize) {
        let before = &self.source.text[..self.bytes.start];
        let line = before.rsplit('\n').next().unwrap_or_default();
        (self.source.first_line() + count_lines(before), line.chars().count() + 1)
    }

    /// The whole line that it starts in.
    pub(crate) fn line(&self) -> &str {
        let start = self.source.text[..self.bytes.start].rfind('\n').map_or(0, |end| end + 1);
        self.source.text[start..].lines().next().unwrap_or_default()
    }

    /// Which problem it is part of, in an imported file of several.
    pub(crate) fn instance(&self) -> Option<&str> {
        let instances = &self.source.instances;
        let begun = instances.partition_point(|&(start, _)| start <= self.bytes.start);
        instances[..begun].last().map(|(_, name)| name.as_str())
    }

    pub(crate) fn text(&self) -> &str {
        &self.source.text[self.bytes.clone()]
    }
}

pub(crate) fn count_lines(text: &str) -> usize {
    text.bytes().filter(|&byte| byte == b'\n').count()
}
