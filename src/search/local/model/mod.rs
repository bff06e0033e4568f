//! The problem as local searches see it: jobs to place, each in one of its modes.
//!
//! It is compiled from the query and the theories' facts, in ticks and units of cost. Every decision
//! but a time is a *switch*. One that bears on a single job belongs to that job, and is set by its
//! mode. The others are *shared*, and say which modes are open.
//!
//! The model may be stricter or laxer than the problem: it is only ever used to make proposals.

mod additions;
mod compile;
mod limits;
mod modes;
mod reach;
mod schedule;
mod shadows;
mod supplies;
mod switches;
mod times;

pub use limits::{Atom, Charge, Horizon, Lag, Limit, Measure, Price};
pub use modes::{Mode, tighten};
pub use schedule::{Place, Schedule, Score};
pub use supplies::{Booking, Capacity, Need, Stock, Transfer};
pub use switches::{Condition, Guard, Switch};

use crate::model::Span;

/// Indexes the pairs of times that jobs and modes have.
pub const START: usize = 0;
pub const END: usize = 1;

/// The start or the end of a job.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Point {
    pub job: usize,
    pub side: usize,
}

/// What is optimised after the cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aim {
    Nothing,
    Makespan,
    Earliest(Point),
    Latest(Point),
}

/// What is placed as one: a task, a lone event, or a closure at fixed times that may be given up.
/// Tasks that share an event are tied by lags.
#[derive(Clone, Debug, Default)]
pub struct Job {
    /// Its events, which are the same for a lone one. A closure has none.
    pub span: Option<Span>,
    /// Whether its end counts for the makespan.
    pub counts: bool,
    /// Cheapest first. With none, the model has no schedule.
    pub modes: Vec<Mode>,
    /// What its own times cost while it is present.
    pub prices: Vec<Price>,
    pub gives: Vec<Transfer>,
    /// The lags that lead to it, and those that leave it.
    pub lags_in: Vec<usize>,
    pub lags_out: Vec<usize>,
    /// The limits that rest on its times or its mode.
    pub limits: Vec<usize>,
    /// The shared switches that its modes depend on.
    pub switches: Vec<usize>,
    /// By side, while it is present: what its modes and the lags that always apply leave open.
    pub earliest: [i64; 2],
    pub latest: [i64; 2],
    /// The least duration of its modes.
    pub shortest: i64,
    /// The longest chain of lags and least durations after its end.
    pub tail: i64,
    /// The jobs that are tied to it and make some of its decisions, and whether it is such a one.
    pub shadows: std::ops::Range<usize>,
    pub is_shadow: bool,
    /// Its place in [`Model::order`].
    pub rank: usize,
}

impl Job {
    pub fn may_be_absent(&self) -> bool {
        self.modes.iter().any(|mode| !mode.present)
    }

    /// What these times cost.
    pub fn price(&self, start: i64, end: i64) -> i64 {
        self.prices.iter().map(|price| price.at(start, end)).sum()
    }
}

#[derive(Clone, Debug)]
pub struct Model {
    pub jobs: Vec<Job>,
    pub switches: Vec<Switch>,
    pub lags: Vec<Lag>,
    /// All that is neither a job's own window or price, nor a lag, nor a horizon.
    pub limits: Vec<Limit>,
    /// Those that always apply and cannot be missed are in the modes' windows instead.
    pub horizons: Vec<Horizon>,
    /// Without those that cannot be overloaded, and those that bookings stand for.
    pub capacities: Vec<Capacity>,
    pub stocks: Vec<Stock>,
    pub aim: Aim,
    /// The jobs, each after those that lags make it follow, as far as those form no cycle.
    pub order: Vec<usize>,
    /// No job ends later.
    pub last_tick: i64,
    names: compile::Names,
}
