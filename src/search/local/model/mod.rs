//! The problem as local searches see it: jobs to place, each in one of its modes.
//!
//! It is the compiled problem, sorted by job. A switch that bears on a single job belongs to that job, and is set
//! by its mode. One that only says whether or how some times are kept to is *implied* by those times. The others
//! are *shared*, and say which modes are open.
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

mod times;

pub use limits::{Atom, Charge, Horizon, Lag, Limit, Measure, Price};
pub use modes::{Mode, Switch, tighten};
pub use schedule::{Place, Schedule, Score};
pub use supplies::{Booking, Capacity, Need, Stock, Transfer};

use crate::model::Span;
pub(super) use crate::search::compiled::Aim;
use crate::search::compiled::{Condition, Guard};

/// Indexes the pairs of times that jobs and modes have.
pub const START: usize = 0;
pub const END: usize = 1;

/// The start or the end of a job.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Point {
    pub job: usize,
    pub side: usize,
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
    /// By side, while it is present: what its modes and the network leave open.
    pub earliest: [i64; 2],
    pub latest: [i64; 2],
    /// The least duration of its modes.
    pub shortest: i64,
    /// The latest start that keeps it and its followers in time, and about what each tick past that costs.
    pub due: i64,
    pub slope: i64,
    /// The weights of the soft deadlines that it has.
    pub forfeit: i64,
    /// Whether it can be cheaper later, or longer.
    pub wishes_to_wait: bool,
    /// Whether it is an event that very many jobs are measured from or lead to.
    pub is_hub: bool,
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
    #[inline]
    pub fn price(&self, start: i64, end: i64) -> i64 {
        self.prices.iter().map(|price| price.at(start, end)).sum()
    }
}

#[derive(Clone, Debug, Default)]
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
    pub aim: Aim<Point>,
    /// The jobs, each after those that lags make it follow, as far as those form no cycle.
    pub order: Vec<usize>,
    /// No job ends later.
    pub last_tick: i64,
    /// No plan ends sooner.
    pub least_makespan: i64,
    /// What a job takes, and what one poor decision costs. Both are positive.
    pub usual_length: f64,
    pub usual_cost: f64,
    /// Whether jobs gain by being early or are tied to each other, and seldom need a theory to place them.
    pub suits_lists: bool,
    /// By event; `None` for a moment.
    points: Vec<Option<Point>>,
}

impl Model {
    pub fn shared_switches(&self) -> impl Iterator<Item = usize> {
        (0..self.switches.len())
            .filter(|&each| self.switches[each].owner.is_none() && !self.switches[each].is_implied)
    }
}
