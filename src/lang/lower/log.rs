//! The errors found so far, and what keeps one slip from being reported many times over.

use rustc_hash::FxHashSet;

use crate::lang::diagnostic::{Diagnostic, ScriptError};
use crate::lang::names::closest;

/// How many names all of a script's suggestions may look at together.
const SUGGESTION_BUDGET: usize = 1_000_000;

#[derive(Default)]
pub(in crate::lang) struct Log {
    errors: ScriptError,
    /// Names that a statement with an error may have meant to declare.
    doubtful: FxHashSet<String>,
    doubts_all: bool,
    compared: usize,
}

impl Log {
    pub fn push(&mut self, diagnostic: Diagnostic) {
        self.errors.push(diagnostic);
    }

    pub fn count(&self) -> usize {
        self.errors.count()
    }

    pub fn has_room(&self) -> bool {
        self.errors.has_room()
    }

    pub fn is_hopeless(&self) -> bool {
        self.errors.is_hopeless()
    }

    pub fn doubt(&mut self, name: String) {
        self.doubtful.insert(name);
    }

    /// For an include that could not be read, which might have declared anything.
    pub fn doubt_all_names(&mut self) {
        self.doubts_all = true;
    }

    /// Whether an earlier error explains why this name is unknown.
    pub fn excuses(&self, name: &str) -> bool {
        let task = name.strip_suffix(".start").or(name.strip_suffix(".end"));
        self.doubts_all || [Some(name), task].into_iter().flatten().any(|name| self.doubtful.contains(name))
    }

    pub fn suggest<'a>(
        &mut self,
        word: &str,
        candidates: impl IntoIterator<Item = &'a str>,
    ) -> Option<String> {
        let budget = if self.has_room() { SUGGESTION_BUDGET - self.compared } else { 0 };
        let candidates = candidates.into_iter().take(budget).inspect(|_| self.compared += 1);
        closest(word, candidates).map(|meant| format!("did you mean `{meant}`?"))
    }

    pub fn finish(self) -> Result<(), ScriptError> {
        if self.errors.count() == 0 { Ok(()) } else { Err(self.errors) }
    }
}
