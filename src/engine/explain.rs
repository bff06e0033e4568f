//! Questions about an answer: what conflicts, what keeping a constraint costs, and what else would do.

use std::time::Instant;

use super::{Cause, Difference, Solver, Status};
use crate::error::Error;
use crate::model::{ConstraintId, Decimal, Goal, Plan, Problem, Role};
use crate::search::Query;
use crate::theory::Remark;

/// Constraints that no plan keeps together.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Conflict {
    /// The constraints and tasks, in the order of their declaration.
    pub members: Vec<ConstraintId>,
    /// The theories' reasons, each about some of the members.
    pub reasons: Vec<Remark>,
    /// Whether it is proved that no member can be left out. False after a time limit.
    pub minimal: bool,
    /// A sum that shows the conflict, if one does. It counts all hard constraints that bear on it, where the
    /// members are only enough of them.
    pub cause: Option<Box<Cause>>,
}

/// The answer to [`Solver::explain`].
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Explanation {
    /// These hard constraints conflict.
    Conflict(Conflict),
    /// There is nothing to explain: some plan keeps all hard constraints.
    Feasible,
    /// The query stopped before it knew.
    Unknown,
}

/// The answer to [`Solver::why`].
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
#[expect(clippy::large_enum_variant, reason = "a box would change the released type")]
pub enum Why {
    /// The cheapest plan that keeps the constraint.
    #[non_exhaustive]
    Kept {
        /// The plan.
        plan: Plan,
        /// Whether it is proved the cheapest. False after a time limit.
        optimal: bool,
        /// How it differs from the best plan; `None` if the time limit left that unknown.
        difference: Option<Difference>,
    },
    /// No plan keeps it: it conflicts with hard constraints, or they do among themselves.
    Conflict(Conflict),
    /// The query stopped before it knew.
    Unknown,
}

/// A set of soft constraints that is enough to give up.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Relaxation {
    /// The least cost of a plan that gives up just these: their weights, and what is missed.
    pub cost: Decimal,
    /// The constraints.
    pub relaxed: Vec<ConstraintId>,
}

/// The answer to [`Solver::alternatives`].
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Alternatives {
    /// Minimal relaxations, cheapest first.
    pub relaxations: Vec<Relaxation>,
    /// False after a time limit: some may be missing, and the last may not be minimal.
    pub complete: bool,
}

impl Solver {
    /// Finds a minimal set of hard constraints that conflict, and the sum that shows it if there is one.
    pub fn explain(&mut self) -> Result<Explanation, Error> {
        let (problem, mut engine) = self.engine(false);
        engine.explain(problem, hard_constraints(problem, None), false)
    }

    /// Finds the cheapest plan that keeps a soft constraint, or the conflict that leaves none. For an
    /// elastic constraint, that is the cheapest plan that does not miss it.
    ///
    /// It is compared with the last plan if none is cheaper, and else with a best one.
    pub fn why(&mut self, constraint: ConstraintId) -> Result<Why, Error> {
        if !self.problem.is_live(constraint) {
            return Err(Error::UnknownId("constraint"));
        }
        let (started, constraint, best) = (Instant::now(), self.problem.whole(constraint), self.best_plan()?);
        let (problem, mut engine) = self.engine(false);
        let mut query = Query::new(problem, Goal::Cost);
        query.harden(constraint);
        engine.started = started;
        engine.start = best.plan.clone().filter(|plan| plan.miss(constraint) == Decimal::ZERO);
        let keeps = |plan: &Plan| !plan.relaxes(constraint);
        let outcome = match best.status {
            Status::Infeasible => best.clone(),
            Status::Optimal if engine.start.as_ref().is_some_and(keeps) => best.clone(),
            _ => engine.run(&query)?,
        };
        let Some(plan) = outcome.plan else {
            let is_refuted = outcome.status == Status::Infeasible;
            return Ok(
                match engine.explain(problem, hard_constraints(problem, Some(constraint)), is_refuted)? {
                    Explanation::Conflict(conflict) => Why::Conflict(conflict),
                    _ => Why::Unknown,
                },
            );
        };
        let (plan, difference) = self.compared(plan, constraint, &best, started)?;
        Ok(Why::Kept { plan, optimal: outcome.status == Status::Optimal, difference })
    }

    /// Finds the `count` cheapest minimal relaxations, or all if there are fewer.
    pub fn alternatives(&mut self, count: usize) -> Result<Alternatives, Error> {
        let (problem, mut engine) = self.engine(false);
        let mut query = Query::new(problem, Goal::Cost);
        let (mut relaxations, mut status) = (Vec::new(), Status::Optimal);
        // No set contains an earlier one, and weights are positive. So a set is minimal unless giving
        // up more saves on what is missed.
        while relaxations.len() < count && status == Status::Optimal {
            let outcome = engine.run(&query)?;
            status = outcome.status;
            if let Some(Plan { cost, relaxed, .. }) = outcome.plan {
                query.blocked.push(relaxed.clone());
                relaxations.push(Relaxation { cost, relaxed });
            }
        }
        Ok(Alternatives { relaxations, complete: matches!(status, Status::Optimal | Status::Infeasible) })
    }
}

pub(super) fn hard_constraints(problem: &Problem, hardened: Option<ConstraintId>) -> Vec<ConstraintId> {
    let hard = problem.constraints().filter(|(id, constraint)| {
        let is_priced = constraint.weight().is_some() || constraint.rate().is_some();
        !is_priced && !matches!(constraint.role, Role::OptionalTask { .. }) || Some(*id) == hardened
    });
    hard.map(|(id, _)| id).collect()
}
