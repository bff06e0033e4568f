//! Completion of paths.

use rustyline::completion::{FilenameCompleter, Pair, unescape};

use crate::text::plain;

/// The files whose path starts as `typed` does, written as the language needs them.
pub(super) fn complete(typed: &str) -> Vec<Pair> {
    // Within quotes, rustyline takes spaces as they are. Its backslashes are a shell's, not ours.
    let quoted = format!("\"{}", typed.trim_start_matches('"'));
    let (_, found) = FilenameCompleter::new().complete_path(&quoted, quoted.len()).unwrap_or_default();
    let rewrite = |Pair { display, replacement }| {
        let path = unescape(&replacement, Some('\\').filter(|_| cfg!(unix)));
        let needs_quotes = typed.starts_with('"') || path.contains([' ', ';', '#', '"']);
        let closing = if path.ends_with(std::path::MAIN_SEPARATOR) { "" } else { "\"" };
        let replacement =
            if needs_quotes { format!("\"{}{closing}", path.replace('"', "\"\"")) } else { path.into() };
        Pair { display, replacement }
    };
    found.into_iter().filter(|pair| plain(&pair.replacement) == pair.replacement).map(rewrite).collect()
}
