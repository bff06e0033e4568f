//! What a plan gives up that the best plan does not, and the other way round.

use std::time::Instant;

use gcdo_algorithms::grouping::distinct;

use super::tie_breaks::make_room;
use super::{Outcome, Solver, Status};
use crate::error::Error;
use crate::model::{ConstraintId, Decimal, Goal, Plan};
use crate::search::Query;

/// The work that goes into finding an equally cheap plan that differs less.
const TIE_WORK: u64 = 50_000;

/// How a plan differs from the best one.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Difference {
    /// What the best plan costs.
    pub best_cost: Decimal,
    /// Whether that plan is proved the best. False after a time limit.
    pub best_is_optimal: bool,
    /// No plan costs less.
    pub lower_bound: Decimal,
    /// The soft constraints that only the best plan keeps.
    pub gives_way: Vec<ConstraintId>,
    /// Those that only the best plan relaxes.
    pub comes_back: Vec<ConstraintId>,
    /// The elastic constraints that the two miss by different amounts.
    pub misses: Vec<Miss>,
}

/// The seconds by which two plans miss an elastic constraint.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Miss {
    /// The constraint.
    pub constraint: ConstraintId,
    /// In the best plan.
    pub from: Decimal,
    /// In the other.
    pub to: Decimal,
}

fn relaxed_only_by(plan: &Plan, other: &Plan) -> Vec<ConstraintId> {
    plan.relaxed.iter().copied().filter(|&id| !other.relaxes(id)).collect()
}

impl Solver {
    /// A plan that keeps `kept` and costs no more than the given one, with how it differs from the best.
    pub(super) fn compared(
        &self,
        mut plan: Plan,
        kept: ConstraintId,
        outcome: &Outcome,
        started: Instant,
    ) -> Result<(Plan, Option<Difference>), Error> {
        let Some(best) = outcome.plan.as_ref().filter(|best| best.tally() <= plan.tally()) else {
            return Ok((plan, None));
        };
        if relaxed_only_by(best, &plan).iter().any(|&id| id != kept) && !self.is_out_of_time(started) {
            match self.nearest(&plan, kept, best, started) {
                Ok(Some(nearer)) if nearer.tally() == plan.tally() => plan = nearer,
                Ok(_) | Err(Error::Limit(_)) => {}
                Err(error) => return Err(error),
            }
        }
        let missed = distinct(best.missed.iter().chain(&plan.missed).map(|(id, _)| *id));
        let miss = |constraint| Miss { constraint, from: best.miss(constraint), to: plan.miss(constraint) };
        let difference = Difference {
            best_cost: best.cost,
            best_is_optimal: outcome.status == Status::Optimal,
            lower_bound: outcome.lower_bound,
            gives_way: relaxed_only_by(&plan, best),
            comes_back: relaxed_only_by(best, &plan),
            misses: missed.into_iter().map(miss).filter(|miss| miss.from != miss.to).collect(),
        };
        Ok((plan, Some(difference)))
    }

    /// Breaks ties for what the best plan keeps. Otherwise two equal weights anywhere could show as a difference.
    fn nearest(
        &self,
        plan: &Plan,
        kept: ConstraintId,
        best: &Plan,
        started: Instant,
    ) -> Result<Option<Plan>, Error> {
        let (original, mut variant) = (Query::new(&self.problem, Goal::Cost), self.variant(started));
        let Some(step) = make_room(&mut variant.problem, original.softs().count()) else { return Ok(None) };
        variant.options.work_limit = variant.options.work_limit.or(Some(TIE_WORK));
        let (problem, mut engine) = variant.engine(false);
        let mut query = Query::new(problem, Goal::Cost);
        for (id, _) in original.softs().filter(|(id, _)| !best.relaxes(*id)) {
            query.weights[id.index()] = query.weight(id).map(|weight| weight + step);
        }
        query.harden(kept);
        engine.start = Some(query.priced(plan.clone()));
        Ok(engine.run(&query)?.plan.map(|plan| original.priced(plan)))
    }
}
