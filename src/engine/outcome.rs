//! The answer to `check` and `minimize`.

use std::fmt;

use crate::model::{Decimal, Goal, Plan};
use crate::search::{Ending, Stats};

/// How much a query established.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    /// There is a plan, and it is proved that none is better.
    Optimal,
    /// There is a plan, not proved best.
    Feasible,
    /// It is proved that the hard constraints conflict.
    Infeasible,
    /// The query stopped with neither a plan nor a proof.
    Unknown,
}

impl Status {
    pub(crate) fn of(ending: Ending, has_plan: bool) -> Self {
        match (ending, has_plan) {
            (Ending::Exhausted, true) => Self::Optimal,
            (Ending::Exhausted, false) => Self::Infeasible,
            (Ending::Stopped, true) => Self::Feasible,
            (Ending::Stopped, false) => Self::Unknown,
        }
    }
}

impl fmt::Display for Status {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Optimal => "optimal",
            Self::Feasible => "feasible",
            Self::Infeasible => "infeasible",
            Self::Unknown => "unknown",
        })
    }
}

/// The verdict of a query, its best plan and what it took.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Outcome {
    /// What was asked.
    pub goal: Goal,
    /// The verdict.
    pub status: Status,
    /// The best plan found. It has passed the verifier.
    pub plan: Option<Plan>,
    /// No plan costs less.
    pub lower_bound: Decimal,
    /// With a time goal and a plan: no plan of that cost has a better objective. It is `None` for
    /// [`Goal::Latest`] until the search has found a limit.
    pub objective_bound: Option<Decimal>,
    /// Whether the verdict rests on floating point, as only the MILP search's can.
    pub rests_on_floating_point: bool,
    /// For [`Goal::Changes`], with a plan and a baseline: what differs.
    pub changes: Option<super::Changes>,
    /// What the query did.
    pub stats: Stats,
}

impl Outcome {
    /// The cost of the plan.
    pub fn cost(&self) -> Option<Decimal> {
        self.plan.as_ref().map(|plan| plan.cost)
    }

    /// The plan's makespan or event time, if the goal names one.
    pub fn objective(&self) -> Option<Decimal> {
        self.plan.as_ref()?.objective(self.goal)
    }
}
