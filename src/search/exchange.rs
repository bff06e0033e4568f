//! What the threads of one search share besides the incumbent: short clauses, and the word to stop.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use super::learning::Atom;

/// The newest this many clauses are held; a thread that lags further behind misses some.
const MOST_HELD: usize = 20_000;

/// A shared clause may rest on the incumbent's bound, so an exchange serves one objective only.
#[derive(Default)]
pub struct Exchange {
    finished: AtomicBool,
    outgrown: AtomicBool,
    pool: Mutex<Pool>,
}

#[derive(Default)]
struct Pool {
    /// Each with the thread that learned it.
    clauses: VecDeque<(usize, Vec<Atom>)>,
    dropped: usize,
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

    /// Ends the race, because a theory required a gap that its scale does not cover.
    pub fn outgrow(&self) {
        self.outgrown.store(true, Relaxed);
        self.finished.store(true, Relaxed);
    }

    pub fn is_outgrown(&self) -> bool {
        self.outgrown.load(Relaxed)
    }

    pub fn is_finished(&self) -> bool {
        self.finished.load(Relaxed)
    }

    pub fn publish(&self, thread: usize, clause: Vec<Atom>) {
        let mut pool = self.pool.lock().unwrap_or_else(PoisonError::into_inner);
        pool.clauses.push_back((thread, clause));
        if pool.clauses.len() > MOST_HELD {
            pool.clauses.pop_front();
            pool.dropped += 1;
        }
    }

    /// The other threads' clauses from `seen` on.
    pub fn collect(&self, thread: usize, seen: &mut usize) -> Vec<Vec<Atom>> {
        let pool = self.pool.lock().unwrap_or_else(PoisonError::into_inner);
        let first = std::mem::replace(seen, pool.dropped + pool.clauses.len()).saturating_sub(pool.dropped);
        pool.clauses
            .range(first..)
            .filter(|(author, _)| *author != thread)
            .map(|(_, clause)| clause.clone())
            .collect()
    }
}
