//! The errors and warnings found so far, and what keeps one slip from being reported many times over.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::lang::diagnostic::{Circumstances, Diagnostic, MOST_COUNTED, ScriptError};
use crate::lang::expand::{Bindings, head_of};
use crate::lang::names::closest;
use crate::lang::sheets::Cell;
use crate::model::Origin;

/// How many names all of a script's suggestions may look at together.
const SUGGESTION_BUDGET: usize = 1_000_000;

/// What has at most one error or warning. Sources and tables go by their addresses.
#[derive(PartialEq, Eq, Hash)]
enum Subject {
    Place(usize, usize, usize),
    Column(usize, u32),
}

impl Subject {
    fn at(origin: &Origin) -> Self {
        Self::Place(Arc::as_ptr(&origin.source).addr(), origin.bytes.start, origin.bytes.end)
    }
}

/// The times that a subject had an error.
struct Tally {
    /// The place of the first among the errors.
    index: usize,
    /// Either the rows of the cells to blame, or the other bindings.
    rows: FxHashSet<u32>,
    other_bindings: usize,
    last: Bindings,
}

#[derive(Default)]
pub(in crate::lang) struct Log {
    errors: ScriptError,
    tallies: FxHashMap<Subject, Tally>,
    /// The errors that are not listed, since an earlier one stands for them.
    repeats: usize,
    has_given_up: bool,
    /// Each with the number of other times that it came.
    warnings: Vec<(Origin, String, usize)>,
    warned: FxHashMap<Subject, usize>,
    doubted_places: FxHashSet<Subject>,
    /// Names that a statement with an error may have meant to declare.
    doubtful: FxHashSet<String>,
    doubts_all: bool,
    compared: usize,
}

impl Log {
    pub fn push(&mut self, diagnostic: Diagnostic) {
        if !self.has_given_up {
            self.errors.push(diagnostic);
        }
    }

    /// An error that its place may have again under other bindings.
    pub fn push_bound(&mut self, diagnostic: Diagnostic, bindings: &Bindings, cell: Option<Cell>) {
        match diagnostic.origin.as_ref().filter(|_| cell.is_some() || !bindings.is_empty()).map(Subject::at) {
            Some(subject) => {
                let rows = cell.iter().map(|cell| cell.row).collect();
                self.tally(subject, diagnostic, bindings, cell.as_ref(), rows);
            }
            None => self.push(diagnostic),
        }
    }

    /// An error in these rows of a column, which stands for all others in that column.
    pub fn push_column(
        &mut self,
        diagnostic: Diagnostic,
        bindings: &Bindings,
        cell: &Cell,
        rows: FxHashSet<u32>,
    ) {
        let subject = Subject::Column(Arc::as_ptr(&cell.table).addr(), cell.column);
        self.tally(subject, diagnostic, bindings, Some(cell), rows);
    }

    fn tally(
        &mut self,
        subject: Subject,
        diagnostic: Diagnostic,
        bindings: &Bindings,
        cell: Option<&Cell>,
        rows: FxHashSet<u32>,
    ) {
        if let Some(tally) = self.tallies.get_mut(&subject) {
            tally.rows.extend(rows);
            tally.other_bindings +=
                usize::from(!std::mem::replace(&mut tally.last, bindings.clone()).is(bindings));
            return self.repeats += 1;
        }
        self.tallies.insert(
            subject,
            Tally { index: self.errors.count(), rows, other_bindings: 0, last: bindings.clone() },
        );
        let bindings = bindings
            .of_loops()
            .map(|binding| (binding.name.to_string(), binding.value.summary().into_owned()));
        let circumstances = Circumstances {
            bindings: bindings.collect(),
            cell: cell.map(Cell::place),
            ..Circumstances::default()
        };
        self.push(Diagnostic { circumstances: Some(Box::new(circumstances)), ..diagnostic });
    }

    /// The last error: reading ends here.
    pub fn give_up(&mut self, diagnostic: Diagnostic) {
        self.push(diagnostic);
        self.has_given_up = true;
    }

    /// Something failed that an earlier error explains.
    pub fn count_excused(&mut self) {
        self.repeats += 1;
    }

    /// It grows with each error, listed or not.
    pub fn count(&self) -> usize {
        self.errors.count() + self.repeats
    }

    /// Whether the next error may be shown, and so is worth a search for its mend.
    pub fn has_room(&self) -> bool {
        self.errors.has_room()
    }

    /// Whether an error at this place would be shown.
    pub fn has_room_at(&self, origin: &Origin) -> bool {
        self.has_room() && !self.tallies.contains_key(&Subject::at(origin))
    }

    pub fn is_hopeless(&self) -> bool {
        self.has_given_up || self.count() >= MOST_COUNTED
    }

    /// Only the first warning of a place is worded.
    pub fn warn(&mut self, origin: Origin, message: impl FnOnce() -> String) {
        match self.warned.entry(Subject::at(&origin)) {
            Entry::Occupied(known) => self.warnings[*known.get()].2 += 1,
            Entry::Vacant(free) => {
                free.insert(self.warnings.len());
                self.warnings.push((origin, message(), 0));
            }
        }
    }

    /// Whether no time at this place has been found doubtful yet. From now on one has.
    pub fn is_first_doubt(&mut self, origin: &Origin) -> bool {
        self.doubted_places.insert(Subject::at(origin))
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
        let stem = name.split_once('[').map(|(stem, _)| stem);
        let mut related = [Some(name), task, stem, Some(head_of(name))].into_iter().flatten();
        self.doubts_all || related.any(|name| self.doubtful.contains(name))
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

    /// The texts of the warnings, if there is no error.
    pub fn finish(mut self) -> Result<Vec<String>, ScriptError> {
        for Tally { index, rows, other_bindings, .. } in self.tallies.into_values() {
            if let Some(circumstances) =
                self.errors.diagnostics.get_mut(index).and_then(|error| error.circumstances.as_mut())
            {
                circumstances.are_others_cells =
                    circumstances.cell.is_some() && (rows.len() > 1 || other_bindings == 0);
                circumstances.others =
                    if circumstances.cell.is_some() { rows.len() - 1 } else { other_bindings };
            }
        }
        if self.errors.count() > 0 {
            return Err(self.errors);
        }
        let texts = self.warnings.iter().map(|(origin, message, others)| {
            let others = if *others > 0 { format!(" (the first of {})", others + 1) } else { String::new() };
            format!("{}:{}{others}: {message}", origin.source.title(), origin.line_and_column().0)
        });
        Ok(texts.collect())
    }
}
