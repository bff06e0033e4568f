//! The language, the command line and the REPL, tested through the program as users run it.

mod advice;
mod cases;
mod choices;
mod clocks;
mod command_line;
mod diagnostics;
mod documents;
mod expansion;
mod files;
mod host;
mod limits;
mod misleading;
mod misuse;
mod new_words;
mod output;
mod pipes;
mod program;
mod questions;
mod replanning;
mod session;
mod sheets;
mod slack;
mod spellings;
#[cfg(target_os = "linux")]
mod streams;
#[cfg(unix)]
mod terminal;
mod tree;
