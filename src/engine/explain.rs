//! Questions about an answer: what conflicts, what keeping a constraint costs, and what else would do.

use super::solve::Engine;
use super::{Solver, Status};
use crate::error::Error;
use crate::model::{ConstraintId, Decimal, Goal, Plan, Problem, Role};
use crate::search::{Judgement, Panel, Query};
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
    /// Finds a minimal set of hard constraints that conflict.
    pub fn explain(&mut self) -> Result<Explanation, Error> {
        let (problem, mut engine) = self.engine(false);
        let hard = hard_constraints(problem, None);
        Ok(match engine.run(&Query::only(problem, hard.iter().copied()))?.status {
            Status::Infeasible => Explanation::Conflict(engine.minimal_conflict(problem, hard)?),
            Status::Unknown => Explanation::Unknown,
            Status::Feasible | Status::Optimal => Explanation::Feasible,
        })
    }

    /// Finds the cheapest plan that keeps a soft constraint, or the conflict that leaves none. For an
    /// elastic constraint, that is the cheapest plan that does not miss it.
    pub fn why(&mut self, constraint: ConstraintId) -> Result<Why, Error> {
        if !self.problem.is_live(constraint) {
            return Err(Error::UnknownId("constraint"));
        }
        let (problem, mut engine) = self.engine(false);
        let (mut query, constraint) = (Query::new(problem, Goal::Cost), problem.whole(constraint));
        query.harden(constraint);
        let outcome = engine.run(&query)?;
        Ok(match (outcome.plan, outcome.status) {
            (Some(plan), status) => Why::Kept { plan, optimal: status == Status::Optimal },
            (None, Status::Infeasible) => {
                Why::Conflict(engine.minimal_conflict(problem, hard_constraints(problem, Some(constraint)))?)
            }
            (None, _) => Why::Unknown,
        })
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

fn hard_constraints(problem: &Problem, hardened: Option<ConstraintId>) -> Vec<ConstraintId> {
    let hard = problem.constraints().filter(|(id, constraint)| {
        let is_priced = constraint.weight().is_some() || constraint.rate().is_some();
        !is_priced && !matches!(constraint.role, Role::OptionalTask { .. }) || Some(*id) == hardened
    });
    hard.map(|(id, _)| id).collect()
}

impl Engine<'_> {
    /// Shrinks conflicting constraints by deleting ever smaller runs of them.
    ///
    /// Tasks go last, so each other member is needed even with all tasks in place: the user cannot
    /// retract a task.
    fn minimal_conflict(&mut self, problem: &Problem, members: Vec<ConstraintId>) -> Result<Conflict, Error> {
        let (tasks, others): (Vec<_>, Vec<_>) =
            members.iter().partition(|&&id| problem.constraint(id).task().is_some());
        let mut query = Query::only(problem, members.iter().copied());
        let mut runs: Vec<&[ConstraintId]> = vec![&tasks, &others];
        // For the first members, a plan that keeps all the others.
        let mut near_misses: Vec<Plan> = Vec::new();
        let mut minimal = true;
        while let Some(run) = runs.pop().filter(|_| minimal) {
            run.iter().for_each(|&id| query.set_present(id, false));
            let outcome = self.run(&query)?;
            if outcome.status == Status::Infeasible {
                continue;
            }
            run.iter().for_each(|&id| query.set_present(id, true));
            minimal = outcome.status != Status::Unknown;
            if run.len() > 1 {
                let (earlier, later) = run.split_at(run.len() / 2);
                runs.extend([earlier, later]);
            } else if near_misses.len() < MOST_REASONS {
                near_misses.extend(outcome.plan);
            }
        }
        let members = members.into_iter().filter(|id| query.present[id.index()]).collect();
        Ok(Conflict { members, reasons: self.reasons(&query, &near_misses)?, minimal })
    }

    /// What the theories have against orders that keep all members but one.
    fn reasons(&mut self, query: &Query<'_>, near_misses: &[Plan]) -> Result<Vec<Remark>, Error> {
        let mut panel = Panel::new(self.registry.take(query.problem)?);
        let mut reasons: Vec<Remark> = Vec::new();
        for plan in near_misses {
            let polls = std::cell::Cell::new(0);
            let stop = || polls.replace(polls.get() + 1) > 2000;
            let kept = query.binding(query.in_force(&[], &plan.choices, &plan.chosen));
            let candidate = query.candidate(&plan.order, &kept, &stop).timed(&plan.times);
            let known = panel.requirements.len();
            if matches!(panel.check(&candidate, |_| false)?, Judgement::Interrupted) {
                panel.learned.clear();
            }
            // A theory that objects to the times has no bounding constraint to explain; its `verify` says why.
            let is_mistimed = panel.requirements.len() > known;
            let timed = panel.theories.iter().filter(|theory| is_mistimed && theory.needs_times());
            for remark in timed.flat_map(|theory| theory.verify(plan, &candidate).unwrap_or_default()) {
                if remark.constraints.iter().any(|id| reasons.iter().all(|r| !r.constraints.contains(id))) {
                    reasons.push(remark);
                }
            }
            for (theory, bound) in std::mem::take(&mut panel.learned) {
                let is_news =
                    bound.constraints().iter().any(|id| reasons.iter().all(|r| !r.constraints.contains(id)));
                if is_news || bound.constraints().is_empty() && reasons.is_empty() {
                    let theory = &mut panel.theories[theory];
                    let generic = format!("theory `{}` rules this out", theory.name());
                    let message = theory.explain(&bound, &candidate).unwrap_or(generic);
                    reasons.push(Remark::new(bound.constraints().iter().copied(), message));
                }
            }
        }
        self.registry.put_back(panel.theories);
        reasons.iter_mut().for_each(|reason| reason.name_wholes(query.problem));
        Ok(reasons)
    }
}

const MOST_REASONS: usize = 32;
