//! Holds each kind of answer against a reference.

use gcdo::{Alternatives, Conflict, ConstraintId, Explanation, Goal, Outcome, Plan, Solver, Status, Why};

use super::model::{Model, Number};
use super::oracle::{Optimum, Oracle};
use super::settings::Settings;
use super::{Finding, ensure};

type Answer<T> = Result<T, Box<dyn std::error::Error>>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Question {
    Solve(Goal),
    Explain,
    Why(usize),
    Alternatives(usize),
}

#[derive(Clone, Copy, Debug)]
pub enum Reference {
    Enumeration,
    FreshSolver(Settings),
}

impl Reference {
    pub fn optimum(self, model: &Model, goal: Goal) -> Answer<Optimum> {
        let Self::FreshSolver(settings) = self else { return Ok(Oracle::new(model).optimum(goal)) };
        let outcome = settings.solver(model)?.solve(if goal == Goal::Check { Goal::Cost } else { goal })?;
        let optimum = value(&outcome);
        judge_outcome(model, &outcome, optimum, false)?;
        Ok(optimum)
    }

    /// A solver cannot leave a task out, so it judges the rules with all tasks in place.
    fn can_keep(self, model: &Model, rules: &[usize]) -> Answer<bool> {
        let keeps_tasks = matches!(self, Self::FreshSolver(_));
        let part = model.only(|id, rule| rules.contains(&id) || keeps_tasks && rule.task.is_some());
        Ok(self.optimum(&part, Goal::Cost)?.is_some())
    }

    /// The costs of the cheapest minimal relaxations.
    fn alternative_costs(self, model: &Model, count: usize) -> Answer<Vec<Number>> {
        Ok(match self {
            Self::Enumeration => Oracle::new(model)
                .minimal_relaxations()
                .iter()
                .take(count)
                .map(|set| model.weight_of(set))
                .collect(),
            Self::FreshSolver(settings) => costs(&settings.solver(model)?.alternatives(count)?),
        })
    }
}

pub fn value(outcome: &Outcome) -> Optimum {
    Some((outcome.cost()?.billionths(), outcome.objective().map(|time| time.billionths())))
}

fn indices(ids: &[ConstraintId]) -> Vec<usize> {
    ids.iter().map(|id| id.index()).collect()
}

fn costs(alternatives: &Alternatives) -> Vec<Number> {
    alternatives.relaxations.iter().map(|relaxation| relaxation.cost.billionths()).collect()
}

/// The answer may have been tidied since, which leaves it as good.
pub fn is_as_reported(plan: Option<&Plan>, reported: Option<&Plan>, goal: Goal) -> bool {
    match plan.zip(reported) {
        Some((plan, reported)) => {
            (plan.cost, plan.objective(goal)) == (reported.cost, reported.objective(goal))
        }
        None => plan == reported,
    }
}

/// A `limited` query may leave things open, but what it does say must be true.
pub fn judge_outcome(model: &Model, outcome: &Outcome, optimum: Optimum, limited: bool) -> Finding {
    let (goal, status, found, bound) =
        (outcome.goal, outcome.status, value(outcome), outcome.lower_bound.billionths());
    outcome.plan.iter().try_for_each(|plan| model.check_plan(plan))?;
    let is_right = match status {
        Status::Optimal => {
            goal != Goal::Check && found == optimum && found.is_some_and(|(cost, _)| cost == bound)
        }
        Status::Feasible => (limited || goal == Goal::Check) && optimum.is_some() && found >= optimum,
        Status::Infeasible => found.is_none() && optimum.is_none(),
        Status::Unknown => found.is_none() && limited,
    };
    ensure!(
        is_right && optimum.is_none_or(|(cost, _)| (0..=cost).contains(&bound)),
        "{goal:?} is {status} at {found:?} with the lower bound {bound}, but the optimum is {optimum:?} (in billionths)"
    );
    Ok(())
}

/// Asks the solver, which holds the model, and holds its one answer against each reference.
pub fn ask(solver: &mut Solver, model: &Model, question: Question, references: &[Reference]) -> Finding {
    let limited = solver.options().work_limit.is_some();
    let mut judges = references.iter().map(|&reference| Judge { model, reference, limited });
    match question {
        Question::Solve(goal) => {
            let outcome = solver.solve(goal)?;
            judges.try_for_each(|judge| {
                judge_outcome(model, &outcome, judge.reference.optimum(model, goal)?, limited)
            })
        }
        Question::Explain => {
            let explanation = solver.explain()?;
            judges.try_for_each(|judge| judge.explanation(&explanation))
        }
        Question::Why(rule) => {
            let (why, mut hardened) = (solver.why(ConstraintId::new(rule))?, model.clone());
            hardened.rules[rule].weight = None;
            judges.try_for_each(|judge| Judge { model: &hardened, ..judge }.why(&why))
        }
        Question::Alternatives(count) => {
            let alternatives = solver.alternatives(count)?;
            judges.try_for_each(|judge| judge.alternatives(count, &alternatives))
        }
    }
}

struct Judge<'a> {
    model: &'a Model,
    reference: Reference,
    limited: bool,
}

impl Judge<'_> {
    fn can_keep(&self, rules: impl IntoIterator<Item = usize>) -> Answer<bool> {
        self.reference.can_keep(self.model, &rules.into_iter().collect::<Vec<_>>())
    }

    fn suffices(&self, is_relaxed: impl Fn(usize) -> bool) -> Answer<bool> {
        self.can_keep((0..self.model.rules.len()).filter(|&id| !is_relaxed(id)))
    }

    fn explanation(&self, explanation: &Explanation) -> Finding {
        match explanation {
            Explanation::Conflict(conflict) => return self.conflict(conflict),
            Explanation::Feasible => {
                ensure!(
                    self.suffices(|id| self.model.rules[id].weight.is_some())?,
                    "explain missed a conflict"
                )
            }
            _ => ensure!(self.limited, "explain gave up"),
        }
        Ok(())
    }

    fn conflict(&self, conflict: &Conflict) -> Finding {
        let (members, rules) = (indices(&conflict.members), &self.model.rules);
        ensure!(
            members.iter().all(|&id| rules[id].live && rules[id].weight.is_none()),
            "{members:?} are not all hard"
        );
        ensure!(!self.can_keep(members.clone())?, "{members:?} is no conflict");
        let mut blamed = conflict.reasons.iter().flat_map(|reason| &reason.constraints);
        ensure!(
            blamed.all(|id| conflict.members.contains(id)),
            "{:?} go beyond {members:?}",
            conflict.reasons
        );
        if !conflict.minimal {
            ensure!(self.limited, "{members:?} is not proved minimal");
            return Ok(());
        }
        let can_go = |id: usize| rules[id].task.is_none() || matches!(self.reference, Reference::Enumeration);
        for &member in members.iter().filter(|&&id| can_go(id)) {
            ensure!(
                self.can_keep(members.iter().copied().filter(|&id| id != member))?,
                "{members:?} conflict without {member}"
            );
        }
        Ok(())
    }

    fn why(&self, why: &Why) -> Finding {
        match why {
            Why::Kept { plan, optimal, .. } => {
                self.model.check_plan(plan)?;
                let least = self.reference.optimum(self.model, Goal::Cost)?;
                let is_right =
                    if *optimal { least == Some((plan.cost.billionths(), None)) } else { self.limited };
                ensure!(
                    is_right,
                    "why costs {} (optimal: {optimal}), but the optimum is {least:?}",
                    plan.cost
                );
            }
            Why::Conflict(conflict) => self.conflict(conflict)?,
            _ => ensure!(self.limited, "why gave up"),
        }
        Ok(())
    }

    fn alternatives(&self, count: usize, alternatives: &Alternatives) -> Finding {
        ensure!(alternatives.complete || self.limited, "alternatives gave up");
        let (found, expected) = (costs(alternatives), self.reference.alternative_costs(self.model, count)?);
        let settled = if alternatives.complete { found.len() } else { found.len().saturating_sub(1) };
        let is_right =
            if alternatives.complete { found == expected } else { expected.starts_with(&found[..settled]) };
        ensure!(is_right, "the alternatives cost {found:?}, not {expected:?}");
        let sets: Vec<Vec<usize>> =
            alternatives.relaxations.iter().map(|one| indices(&one.relaxed)).collect();
        for (index, set) in sets.iter().enumerate() {
            let is_new = !sets[..index].contains(set) && set.iter().all(|id| self.model.softs().contains(id));
            ensure!(is_new && self.model.weight_of(set) == found[index], "{set:?} is repeated or mispriced");
            ensure!(self.suffices(|id| set.contains(&id))?, "relaxing {set:?} is not enough");
            for &spared in set.iter().filter(|_| index < settled) {
                ensure!(
                    !self.suffices(|id| id != spared && set.contains(&id))?,
                    "{set:?} does not need {spared}"
                );
            }
        }
        Ok(())
    }
}
