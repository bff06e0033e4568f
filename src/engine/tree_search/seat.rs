//! The tree as one of the scheduler's techniques.

use std::cell::Cell;
use std::sync::OnceLock;

use super::TreeSearch;
use crate::error::Error;
use crate::search::tree::Limits;
use crate::search::{Ending, Monitor, Panel, Query, Turn};
use crate::theory::{BoundingConstraint, Posted};

/// The polls after which a leg is first cut short. They double each time, so that `g` finishes in the end.
const FIRST_PATIENCE: u64 = 100;
/// In thousandths of a unit of work: a poll, and a step's look at one bounding constraint.
const POLL_EFFORT: u64 = 4000;
const BOUND_EFFORT: u64 = 10;

pub(in crate::engine) struct Seat<'a> {
    query: &'a Query<'a>,
    known: &'a [BoundingConstraint],
    /// Its own, since the annealing keeps its bookings in the thread's.
    panel: Panel,
    /// These two are filled in its first turn.
    facts: &'a OnceLock<Vec<Posted>>,
    search: Option<TreeSearch<'a>>,
    patience: u64,
}

impl<'a> Seat<'a> {
    pub fn new(
        query: &'a Query<'a>,
        known: &'a [BoundingConstraint],
        panel: Panel,
        facts: &'a OnceLock<Vec<Posted>>,
    ) -> Self {
        Self { query, known, panel, facts, search: None, patience: FIRST_PATIENCE }
    }

    pub fn turn(&mut self, work: u64, monitor: &Monitor<'_>) -> Result<Turn, Error> {
        let search = match &mut self.search {
            Some(search) => search,
            None => {
                self.panel.gather_requirements(self.query)?;
                let posted = self.panel.post(self.query, &|| monitor.should_stop())?;
                let facts = self.facts.get_or_init(|| posted);
                self.search.insert(TreeSearch::new(self.query, facts, self.known, monitor))
            }
        };
        let mut effort = 0;
        while effort < 1000 * work && !monitor.should_stop() {
            let (polls, before) = (Cell::new(0), search.tree().map_or(0, |tree| tree.steps));
            let stop = &|| polls.replace(polls.get() + 1) >= self.patience || monitor.should_stop();
            if search.advance(&mut self.panel, Limits { monitor, steps: u64::MAX, stop })?
                == Ending::Exhausted
            {
                monitor.settle_objective();
                return Ok(Turn::Proved);
            }
            let scanned =
                search.tree().map_or(0, |tree| (1 + tree.steps.saturating_sub(before)) * tree.size() as u64);
            effort += POLL_EFFORT * (1 + polls.get()) + BOUND_EFFORT * scanned;
            if polls.get() > self.patience {
                self.patience = self.patience.saturating_mul(2);
            }
        }
        Ok(Turn::Worked(effort / 1000))
    }
}
