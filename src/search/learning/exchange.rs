//! What the threads of one search share besides the incumbent: short clauses, and the word to stop.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use super::lesson::Claim;

const MOST_SHARED: usize = 500_000;

/// A shared clause may rest on the incumbent's bound, so an exchange serves one objective only.
#[derive(Default)]
pub struct Exchange {
    finished: AtomicBool,
    /// Each with the thread that learned it.
    clauses: Mutex<Vec<(usize, Vec<Claim>)>>,
}

impl Exchange {
    /// Tells all threads to stop when the result is dropped.
    pub fn finish_on_drop(&self) -> impl Drop {
        struct Finish<'a>(&'a AtomicBool);
        impl Drop for Finish<'_> {
            fn drop(&mut self) {
                self.0.store(true, Relaxed);
            }
        }
        Finish(&self.finished)
    }

    pub fn is_finished(&self) -> bool {
        self.finished.load(Relaxed)
    }

    pub fn publish(&self, thread: usize, clause: Vec<Claim>) {
        let mut clauses = self.clauses.lock().unwrap_or_else(PoisonError::into_inner);
        if clauses.len() < MOST_SHARED {
            clauses.push((thread, clause));
        }
    }

    /// The other threads' clauses from `seen` on.
    pub fn collect(&self, thread: usize, seen: &mut usize) -> Vec<Vec<Claim>> {
        let clauses = self.clauses.lock().unwrap_or_else(PoisonError::into_inner);
        let news = &clauses[std::mem::replace(seen, clauses.len())..];
        news.iter().filter(|(author, _)| *author != thread).map(|(_, clause)| clause.clone()).collect()
    }
}
