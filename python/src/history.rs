//! The problem as it was when an answer was given.
//!
//! An answer is put into words or drawn only when that is asked for, which may be after its scope has closed. A copy
//! of the problem for each would cost a what-if as much as a quick solve does. So answers share one copy, and each has
//! the few edits that lead from there to its own problem.

use std::iter::successors;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use gcdo::Solver;
use pyo3::PyResult;

use crate::edit::Edit;

/// After this many, the next answer gets a new copy.
const MOST_EDITS: usize = 200;

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// An edit and those before it, which it shares with earlier answers.
struct Step {
    edit: Edit,
    previous: Option<Arc<Step>>,
}

#[derive(Clone)]
pub struct History {
    base: Arc<Mutex<Solver>>,
    last: Option<Arc<Step>>,
    length: usize,
}

impl History {
    pub fn of(solver: &Solver) -> Self {
        Self::starting_at(solver.fork())
    }

    fn starting_at(solver: Solver) -> Self {
        Self { base: Arc::new(Mutex::new(solver)), last: None, length: 0 }
    }

    /// `None` once it is too long.
    pub fn then(self, edit: Edit) -> Option<Self> {
        let Self { base, last: previous, length } = self;
        (length < MOST_EDITS).then(|| Self {
            base,
            last: Some(Arc::new(Step { edit, previous })),
            length: length + 1,
        })
    }

    /// A Python theory may be called, so the caller must not be attached to the interpreter while it waits here.
    pub fn solver(&mut self) -> PyResult<MutexGuard<'_, Solver>> {
        let steps: Vec<&Step> = successors(self.last.as_deref(), |step| step.previous.as_deref()).collect();
        if !steps.is_empty() {
            let mut solver = lock(&self.base).fork();
            steps.iter().rev().try_for_each(|step| step.edit.clone().apply(&mut solver).map(drop))?;
            *self = Self::starting_at(solver);
        }
        Ok(lock(&self.base))
    }
}
