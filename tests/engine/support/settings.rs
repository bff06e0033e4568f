//! The settings of a solver under test.

use std::time::Duration;

use fastrand::Rng;
use gcdo::{Error, Search, Solver};

use super::layout::{Layout, Style};
use super::model::Model;

/// Only turns a hang into a failure with a seed: the queries take milliseconds.
const PATIENCE: Duration = Duration::from_secs(20);

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub search: Search,
    pub threads: usize,
    pub seed: u64,
    /// The restart interval and the clause limit, if not the defaults.
    pub limits: Option<(u64, usize)>,
    pub plugin: Option<Style>,
}

impl Settings {
    pub fn of(search: Search) -> Self {
        Self { search, threads: 1, seed: 0, limits: None, plugin: None }
    }

    /// Another seed, and often a second thread or limits so tiny that small problems reach them.
    pub fn stressed(search: Search, random: &mut Rng) -> Self {
        let limits = (random.u8(..3) > 0).then(|| (random.u64(1..4), random.usize(1..6)));
        let threads = if random.u8(..4) == 0 { 2 } else { 1 };
        Self { threads, seed: random.u64(..1000), limits, ..Self::of(search) }
    }

    pub fn apply(&self, solver: &mut Solver) {
        let defaults = gcdo::Options::default();
        let options = solver.options_mut();
        (options.search, options.threads, options.seed) = (self.search, self.threads, self.seed);
        (options.restart_interval, options.clause_limit) =
            self.limits.unwrap_or((defaults.restart_interval, defaults.clause_limit));
        options.timeout = Some(PATIENCE);
    }

    pub fn solver(&self, model: &Model) -> Result<Solver, Error> {
        let mut solver = Solver::new();
        if let Some(style) = self.plugin {
            solver.register(move || Layout::new(style))?;
        }
        self.apply(&mut solver);
        model.extend(&Model::default(), &mut solver)?;
        Ok(solver)
    }
}
