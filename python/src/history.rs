//! The problem as it was when an answer was given.
//!
//! An answer is put into words or drawn only when that is asked for, which may be after its scope has closed. A copy
//! of the problem for each would cost a what-if as much as a quick solve does. So answers share one copy, and each has
//! the few edits that lead from there to its own problem.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use gcdo::Solver;
use pyo3::PyResult;

use crate::edit::Edit;

/// After this many, the next answer gets a new copy.
const MOST_EDITS: usize = 200;

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[derive(Clone)]
pub struct History {
    base: Arc<Mutex<Solver>>,
    edits: Vec<Arc<Edit>>,
}

impl History {
    pub fn of(solver: &Solver) -> Self {
        Self { base: Arc::new(Mutex::new(solver.fork())), edits: Vec::new() }
    }

    /// `None` once it is too long.
    pub fn then(mut self, edit: Edit) -> Option<Self> {
        self.edits.push(Arc::new(edit));
        (self.edits.len() <= MOST_EDITS).then_some(self)
    }

    /// A Python theory may be called, so the caller must not be attached to the interpreter while it waits here.
    pub fn solver(&mut self) -> PyResult<MutexGuard<'_, Solver>> {
        if !self.edits.is_empty() {
            let mut solver = lock(&self.base).fork();
            self.edits.iter().try_for_each(|edit| Edit::clone(edit).apply(&mut solver).map(drop))?;
            *self = Self { base: Arc::new(Mutex::new(solver)), edits: Vec::new() };
        }
        Ok(lock(&self.base))
    }
}
