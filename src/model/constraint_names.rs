//! Finds constraints by the names that results give them.

use rustc_hash::FxHashMap;

use super::{ConstraintId, Problem};

pub(crate) struct ConstraintNames<'a> {
    problem: &'a Problem,
    /// Constraints without a label, by their full names and by their text alone. None if several share it.
    unlabelled: FxHashMap<&'a str, Option<ConstraintId>>,
}

/// `prec a < b` of `line 12: prec a < b`, so that a result outlives a comment added to its script.
fn without_place(name: &str) -> &str {
    name.strip_prefix("line ").and_then(|rest| rest.split_once(": ")).map_or(name, |(_, text)| text)
}

impl Problem {
    pub(crate) fn constraint_names(&self) -> ConstraintNames<'_> {
        let mut unlabelled = FxHashMap::default();
        for (id, constraint) in self.constraints().filter(|(_, constraint)| constraint.label().is_none()) {
            unlabelled
                .entry(without_place(constraint.name()))
                .and_modify(|one| *one = None)
                .or_insert(Some(id));
            unlabelled.insert(constraint.name(), Some(id));
        }
        ConstraintNames { problem: self, unlabelled }
    }
}

impl ConstraintNames<'_> {
    /// `Some(None)` if the name fits several.
    pub fn find(&self, name: &str) -> Option<Option<ConstraintId>> {
        let unlabelled =
            || self.unlabelled.get(name).or_else(|| self.unlabelled.get(without_place(name))).copied();
        self.problem.find_constraint(name).map(Some).or_else(unlabelled)
    }
}
