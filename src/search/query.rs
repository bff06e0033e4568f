//! A problem as one query sees it.

use crate::model::{ConstraintId, Cost, Decimal, Goal, Order, Part, Plan, Problem, Witness};
use crate::theory::{BoundingConstraint, Candidate};

/// Explanations ask about variants of the problem: with constraints left out or made hard.
#[derive(Clone)]
pub(crate) struct Query<'a> {
    pub problem: &'a Problem,
    pub goal: Goal,
    /// By constraint: whether it takes part.
    pub present: Vec<bool>,
    /// By constraint: `None` if it is hard or absent.
    pub weights: Vec<Option<Decimal>>,
    /// Sets of soft constraints that may not all be relaxed. Only the learning search heeds them.
    pub blocked: Vec<Vec<ConstraintId>>,
}

impl<'a> Query<'a> {
    pub fn new(problem: &'a Problem, goal: Goal) -> Self {
        let present: Vec<bool> = problem.all_constraints().map(|(id, _)| problem.is_live(id)).collect();
        let weights =
            problem.all_constraints().map(|(id, c)| c.weight().filter(|_| present[id.index()])).collect();
        Self { problem, goal, present, weights, blocked: Vec::new() }
    }

    /// Whether any plan keeps these constraints, with all others left out.
    pub fn only(problem: &'a Problem, members: impl IntoIterator<Item = ConstraintId>) -> Self {
        let count = problem.all_constraints().len();
        let mut present = vec![false; count];
        members.into_iter().for_each(|id| present[id.index()] = true);
        Self { problem, goal: Goal::Check, present, weights: vec![None; count], blocked: Vec::new() }
    }

    pub fn event_count(&self) -> usize {
        self.problem.events().len()
    }

    pub fn weight(&self, constraint: ConstraintId) -> Option<Decimal> {
        self.weights[constraint.index()]
    }

    pub fn is_hard(&self, constraint: ConstraintId) -> bool {
        self.present[constraint.index()] && self.weight(constraint).is_none()
    }

    pub fn softs(&self) -> impl Iterator<Item = (ConstraintId, Decimal)> {
        self.weights
            .iter()
            .enumerate()
            .filter_map(|(index, weight)| Some((ConstraintId::new(index), (*weight)?)))
    }

    /// Whether all the constraints that `bound` rests on take part.
    pub fn covers(&self, bound: &BoundingConstraint) -> bool {
        bound.constraints().iter().all(|id| self.present[id.index()])
    }

    /// What any order that manifests `bound` must pay.
    pub fn cost_of(&self, bound: &BoundingConstraint) -> Cost {
        let weights = || bound.constraints().iter().filter_map(|&id| self.weight(id));
        match (weights().min(), bound.least_cost()) {
            (Some(lightest), None) => lightest.into(),
            (Some(lightest), Some(cost)) if cost <= weights().sum() => cost.max(lightest).into(),
            _ => Cost::INFINITE,
        }
    }

    pub fn keeping_all_but(&self, relaxed: &[ConstraintId]) -> Vec<bool> {
        let mut kept = self.present.clone();
        relaxed.iter().for_each(|id| kept[id.index()] = false);
        kept
    }

    pub fn candidate<'b>(
        &'b self,
        order: &'b Order,
        kept: &'b [bool],
        stop: &'b dyn Fn() -> bool,
    ) -> Candidate<'b> {
        Candidate { problem: self.problem, order, kept, weights: &self.weights, stop }
    }

    /// Constraints on order and time that hold after all are not counted as relaxed.
    pub fn plan(&self, order: Order, times: Vec<Decimal>, kept: &[bool], witnesses: Vec<Witness>) -> Plan {
        let holds = |part: &Part| match part {
            Part::Order(clause) => clause.iter().any(|&precedence| order.implies(precedence)),
            Part::Time(gaps) => gaps.iter().any(|gap| gap.holds(&times)),
            Part::Horizon(limit) => order.events().last().is_none_or(|last| times[last.index()] <= *limit),
            Part::Statement(_) => false,
        };
        let (relaxed, weights): (Vec<_>, Vec<_>) = self
            .softs()
            .filter(|&(id, _)| !kept[id.index()] && !self.problem.constraint(id).parts().iter().all(holds))
            .unzip();
        Plan { order, times, relaxed, cost: weights.into_iter().sum(), witnesses }
    }
}
