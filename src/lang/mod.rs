//! The `.gco` language: from bytes to changes of a [`Solver`](crate::Solver), and back to text.
//!
//! `decode` → `token` → `lexer` → `parse` → `lower`, driven one statement at a time by `loader`. Lowering has
//! `expand` work out variables and loops, on the tables that `sheets` reads.

#[cfg(test)]
mod damage;
mod decode;
mod diagnostic;
mod expand;
mod expression;
mod files;
mod inputs;
pub(crate) mod keywords;
mod lexer;
mod load;
mod loader;
mod lower;
mod names;
mod naming;
mod parse;
pub(crate) mod quantity;
mod script;
pub(crate) mod sheets;
mod slips;
pub(crate) mod source;
mod stage;
mod stream;
mod syntax;
mod syntax_error;
pub(crate) mod token;
mod wording;
pub(crate) mod write;

pub(crate) use decode::{decode, is_byte_oriented};
pub(crate) use diagnostic::Diagnostic;
pub use diagnostic::{CellPlace, Mistake, ScriptError};
pub(crate) use expand::{FUNCTIONS, List, Value, variable};
pub(crate) use files::{MAX_INPUT_BYTES, read_file, read_to_end, too_large, translate};
pub use inputs::Inputs;
pub(crate) use keywords::Vocabulary;
pub(crate) use lexer::Lexer;
pub(crate) use loader::{Purpose, prepare};
pub(crate) use names::{closest, quote_name, reads_as_indexed, unquoted};
pub(crate) use script::{Change, Command, Setting, Step, View, search_name};
pub(crate) use sheets::{Cell, Meaning, Unread};
pub(crate) use stream::{Ending, entries, finished_length};

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unreachable_pub)]
    grammar,
    "/gco.rs"
);
