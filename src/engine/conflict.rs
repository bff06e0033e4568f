//! From hard constraints that have no plan to a minimal set of them, with its cause and reasons.

use super::cause::{Lags, Sum};
use super::near_misses::NearMisses;
use super::sift::sift;
use super::solve::Engine;
use super::{Conflict, Explanation, Status};
use crate::error::Error;
use crate::model::{ConstraintId, Plan, Problem};
use crate::search::{Judgement, Panel, Query};
use crate::theory::Remark;

const MOST_REASONS: usize = 32;

impl Engine<'_> {
    /// Explains why these constraints have no plan, unless they have one. `is_refuted` says that they have none.
    pub(super) fn explain(
        &mut self,
        problem: &Problem,
        mut members: Vec<ConstraintId>,
        is_refuted: bool,
    ) -> Result<Explanation, Error> {
        let (mut query, lags, stop) =
            (Query::only(problem, members.iter().copied()), Lags::of(problem), self.alarm());
        let (cause, sum) = Sum::find(&query, &lags, &stop).unzip();
        if cause.is_none() && !is_refuted {
            match self.run(&query)?.status {
                Status::Infeasible => {}
                Status::Unknown => return Ok(Explanation::Unknown),
                Status::Feasible | Status::Optimal => return Ok(Explanation::Feasible),
            }
        }
        let mut panel = Panel::new(self.registry.catalogue.build_all(problem)?);
        panel.gather_requirements(&query)?;
        let (mut near_misses, mut plans) = (NearMisses::new(problem, &lags, panel), Vec::new());
        let (tasks, others): (Vec<_>, Vec<_>) =
            members.iter().rev().partition(|&&id| problem.constraint(id).task().is_some());
        let mut minimal = true;
        // Tasks go last, so each other member is needed even with all tasks in place: the user cannot retract one.
        for mut group in [others, tasks] {
            if let Some(sum) = sum.as_ref().filter(|sum| sum.holds(&query)) {
                shed(&mut group, &mut query, |_, query| Ok((!stop()).then(|| sum.holds(query))))?;
            }
            minimal &= shed(&mut group, &mut query, |run, query| {
                let quick = match run {
                    _ if stop() => return Ok(None),
                    &[member] => near_misses.without(member, query, &stop)?,
                    _ => None,
                };
                let plan = match (quick, run) {
                    (Some(plan), _) => plan,
                    (None, _) => match self.run(query)? {
                        super::Outcome { plan: Some(plan), .. } if run.len() == 1 => {
                            near_misses.record(run[0], plan.clone());
                            plan
                        }
                        outcome => {
                            return Ok((outcome.status != Status::Unknown).then_some(outcome.plan.is_none()));
                        }
                    },
                };
                plans.extend((plans.len() < MOST_REASONS).then_some(plan));
                Ok(Some(false))
            })?;
        }
        members.retain(|id| query.present[id.index()]);
        // Among few flows, the cut that matters is easier to find.
        let cause = cause.or_else(|| Some(Sum::find(&query, &lags, &stop)?.0)).map(Box::new);
        Ok(Explanation::Conflict(Conflict {
            members,
            reasons: self.reasons(&query, &plans)?,
            minimal,
            cause,
        }))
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
                // That a task cannot end before it starts goes without saying.
                let is_trite = matches!((bound.constraints(), bound.precedences()), (&[id], &[pair])
                    if query.problem.constraint(id).parts().first() == Some(&pair.reversed().into())
                        && query.problem.constraint(id).task().is_some());
                if is_news && !is_trite || bound.constraints().is_empty() && reasons.is_empty() {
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

/// Leaves out of the query, and of the list, the runs of members without which it still `conflicts`.
/// Returns false if that gave up.
fn shed(
    members: &mut Vec<ConstraintId>,
    query: &mut Query<'_>,
    mut conflicts: impl FnMut(&[ConstraintId], &Query<'_>) -> Result<Option<bool>, Error>,
) -> Result<bool, Error> {
    let is_finished = sift(members, |run| {
        run.iter().for_each(|&id| query.set_present(id, false));
        let verdict = conflicts(run, query)?;
        run.iter().for_each(|&id| query.set_present(id, verdict != Some(true)));
        Ok(verdict)
    })?;
    members.retain(|id| query.present[id.index()]);
    Ok(is_finished)
}
