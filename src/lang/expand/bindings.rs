//! The variables of the loops and blocks around a statement. Those outside any block are the solver's.

use std::rc::Rc;

use super::fault::{Fault, Outcome};
use super::value::Value;
use crate::table::Row;

const MAX_BINDINGS: usize = 256;

/// A list whose copies share their outer part.
#[derive(Clone, Default)]
pub(crate) struct Bindings(Option<Rc<Binding>>);

pub(crate) struct Binding {
    pub name: Rc<str>,
    pub value: Value,
    /// It is a loop's, and not a `let`.
    pub is_loop: bool,
    outer: Bindings,
    count: usize,
}

impl Bindings {
    pub fn with(&self, name: Rc<str>, value: Value, is_loop: bool) -> Outcome<Self> {
        let count = 1 + self.0.as_ref().map_or(0, |innermost| innermost.count);
        if count > MAX_BINDINGS {
            return Err(Fault::limit(format!(
                "loops and blocks may have at most {MAX_BINDINGS} variables at once"
            )));
        }
        Ok(Self(Some(Rc::new(Binding { name, value, is_loop, outer: self.clone(), count }))))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// Whether the two are one and the same.
    pub fn is(&self, other: &Self) -> bool {
        self.0.as_ref().map(Rc::as_ptr) == other.0.as_ref().map(Rc::as_ptr)
    }

    /// The innermost first.
    pub fn iter(&self) -> impl Iterator<Item = &Binding> + Clone {
        std::iter::successors(self.0.as_deref(), |binding| binding.outer.0.as_deref())
    }

    pub fn get(&self, name: &str) -> Option<&Binding> {
        self.iter().find(|binding| *binding.name == *name)
    }

    /// Those of loops, the outermost first.
    pub fn of_loops(&self) -> impl Iterator<Item = &Binding> {
        let loops: smallvec::SmallVec<[_; 4]> = self.iter().filter(|binding| binding.is_loop).collect();
        loops.into_iter().rev()
    }

    /// The rows that the variables hold or have cells of, the outermost first.
    pub fn rows(&self) -> Vec<Row> {
        let mut rows = Vec::new();
        for binding in self.iter().collect::<smallvec::SmallVec<[_; 4]>>().into_iter().rev() {
            let row = match &binding.value {
                Value::Row(row) => Some(row.clone()),
                Value::Cell(cell) if binding.is_loop => cell.whole_row(),
                _ => None,
            };
            rows.extend(row.filter(|row| !rows.contains(row)));
        }
        rows
    }
}
