//! How queries are run.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// How the next order is proposed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Search {
    /// The tree on a small budget, then the learning search.
    #[default]
    Auto,
    /// The paper's GCDO, the total order tree with bounding constraints, with greedy roots, restarts
    /// and bounding constraints from capacities.
    Tree,
    /// Clause learning over precedences and times.
    Learning,
    /// The paper's first baseline: the tree with hard conflicts only.
    Cdito,
    /// The paper's second baseline: one mixed integer program, solved in floating point.
    Milp,
    /// The paper's Algorithm 1 as corrected, with nothing added, and nothing taken from earlier queries.
    Plain,
}

/// What [`Search::Tree`] adds to [`Search::Plain`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Addition {
    TimedRoot,
    CapacityBounds,
    GreedyRoots,
    MendingRestarts,
    ProvingRestarts,
}

/// The settings of a [`Solver`](crate::Solver).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The time limit of each query.
    pub timeout: Option<Duration>,
    /// A limit on work, in no particular unit, for each solve, of which an explanation makes several.
    /// Unlike the time limit, it stops a single thread at the same point on every run.
    pub work_limit: Option<u64>,
    /// The search.
    pub search: Search,
    /// How many threads the learning search uses. With 1, the default, a seed fixes the plan.
    pub threads: usize,
    /// The seed of all random choices.
    pub seed: u64,
    /// Whether the tree reports each iteration as [`Progress::Iteration`](crate::Progress::Iteration).
    pub trace: bool,
    /// The number of conflicts that the learning search's restart intervals start from. The tree's
    /// restarts take half as many steps.
    pub restart_interval: u64,
    /// How many learned clauses are held before the first deletion.
    pub clause_limit: usize,
    /// What the tree does without, to show what that buys.
    pub(crate) tree_without: Vec<Addition>,
    /// The work that `auto` gives the tree first, in place of its own rule.
    pub(crate) tree_budget: Option<u64>,
}

impl Options {
    pub(crate) const MAX_THREADS: usize = 256;

    pub(crate) fn adds(&self, addition: Addition) -> bool {
        match self.search {
            Search::Plain => false,
            Search::Cdito => addition == Addition::TimedRoot,
            _ => !self.tree_without.contains(&addition),
        }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            timeout: None,
            work_limit: None,
            search: Search::Auto,
            threads: 1,
            seed: 0,
            trace: false,
            restart_interval: 100,
            clause_limit: 2000,
            tree_without: Vec::new(),
            tree_budget: None,
        }
    }
}

/// Stops a solver's queries from another thread or a signal handler.
#[derive(Clone, Default)]
pub struct Canceller(Arc<AtomicBool>, pub(crate) Option<fn() -> bool>);

impl std::fmt::Debug for Canceller {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_tuple("Canceller").field(&self.0).finish()
    }
}

impl Canceller {
    /// Makes the running query, and every later one until [`reset`](Self::reset), return what it has.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// The flag itself, for a signal handler to set.
    pub(crate) fn flag(&self) -> Arc<AtomicBool> {
        self.0.clone()
    }

    /// Whether it is cancelled, or the time limit has passed.
    pub(crate) fn is_due(&self, started: Instant, limit: Option<Duration>) -> bool {
        self.is_cancelled() || limit.is_some_and(|limit| started.elapsed() >= limit)
    }

    /// Lets queries run again.
    pub fn reset(&self) {
        self.0.store(false, Ordering::Relaxed);
    }

    /// Whether it is cancelled.
    pub fn is_cancelled(&self) -> bool {
        if self.1.is_some_and(|is_due| is_due()) {
            self.cancel();
        }
        self.0.load(Ordering::Relaxed)
    }
}
