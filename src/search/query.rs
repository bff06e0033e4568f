//! A problem as one query sees it.

use crate::model::{
    ConstraintId, Cost, Decimal, Gap, Goal, Order, Part, Plan, Problem, Rate, Role, Tally, Witness,
};
use crate::theory::{BoundingConstraint, Candidate};

/// A limit that may be missed at a price.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Elastic {
    /// The piece that holds the limit. The price is due while that is in force.
    pub piece: ConstraintId,
    pub rate: Rate,
    pub limit: Limit,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Limit {
    Gap(Gap),
    Horizon(Decimal),
}

impl Elastic {
    /// Whether it can be cheaper to have some event later.
    pub fn rewards_waiting(&self) -> bool {
        matches!(self.limit, Limit::Gap(gap) if gap.low.is_some() || gap.since.is_some())
    }
}

/// Explanations ask about variants of the problem: with constraints left out or made hard.
#[derive(Clone)]
pub(crate) struct Query<'a> {
    pub problem: &'a Problem,
    pub goal: Goal,
    /// By constraint and piece: whether it takes part. The piece of an elastic limit does not.
    pub present: Vec<bool>,
    /// By constraint and piece: `None` unless it is soft. A piece never is.
    pub weights: Vec<Option<Decimal>>,
    pub elastics: Vec<Elastic>,
    /// Sets of soft constraints that may not all be relaxed. Only the learning search heeds them.
    pub blocked: Vec<Vec<ConstraintId>>,
}

impl<'a> Query<'a> {
    pub fn new(problem: &'a Problem, goal: Goal) -> Self {
        let mut present: Vec<bool> = problem.all_constraints().map(|(id, _)| problem.is_live(id)).collect();
        let weights =
            problem.all_constraints().map(|(id, c)| c.weight().filter(|_| present[id.index()])).collect();
        let elastic = |(id, rate): (ConstraintId, Rate)| {
            let piece = problem.pieces(id).last()?;
            let limit = match problem.constraint(piece).parts() {
                [Part::Time(gaps)] => Limit::Gap(*gaps.first()?),
                [Part::Horizon(limit)] => Limit::Horizon(*limit),
                _ => return None,
            };
            Some(Elastic { piece, rate, limit })
        };
        let rated = problem.constraints().filter_map(|(id, constraint)| Some((id, constraint.rate()?)));
        let elastics: Vec<Elastic> = rated.filter_map(elastic).collect();
        elastics.iter().for_each(|elastic| present[elastic.piece.index()] = false);
        Self { problem, goal, present, weights, elastics, blocked: Vec::new() }
    }

    /// Whether any plan keeps these constraints, and misses none of them, with all others left out.
    pub fn only(problem: &'a Problem, members: impl IntoIterator<Item = ConstraintId>) -> Self {
        let follows_holder =
            |(_, constraint): (_, &crate::Constraint)| matches!(constraint.role, Role::OptionalTask { .. });
        let present: Vec<bool> = problem.all_constraints().map(follows_holder).collect();
        let (weights, elastics, blocked) = (vec![None; present.len()], Vec::new(), Vec::new());
        let mut query = Self { problem, goal: Goal::Check, present, weights, elastics, blocked };
        members.into_iter().for_each(|id| query.set_present(id, true));
        query
    }

    /// Takes a user's constraint in or out, with all its pieces.
    pub fn set_present(&mut self, constraint: ConstraintId, present: bool) {
        self.problem.pieces(constraint).chain([constraint]).for_each(|id| self.present[id.index()] = present);
    }

    /// Makes a user's constraint one that is neither relaxed nor missed.
    pub fn harden(&mut self, constraint: ConstraintId) {
        self.weights[constraint.index()] = None;
        self.elastics.retain(|elastic| self.problem.whole(elastic.piece) != constraint);
        self.set_present(constraint, true);
    }

    pub fn event_count(&self) -> usize {
        self.problem.events().len()
    }

    pub fn weight(&self, constraint: ConstraintId) -> Option<Decimal> {
        self.weights[constraint.index()]
    }

    /// Whether it takes part and is in force in every plan.
    pub fn is_hard(&self, constraint: ConstraintId) -> bool {
        self.present[constraint.index()] && self.always_applies(constraint)
    }

    /// Whether it is in force in every plan, leaving aside whether a piece takes part.
    pub fn always_applies(&self, constraint: ConstraintId) -> bool {
        if !self.problem.has_pieces() {
            return self.weight(constraint).is_none();
        }
        match &self.problem.constraint(constraint).role {
            Role::Plain | Role::Lowered { .. } => self.weight(constraint).is_none(),
            Role::Body { whole, .. } => {
                let written = self.problem.constraint(*whole);
                self.is_hard(*whole) && written.conditions().is_empty() && written.other_bodies.is_empty()
            }
            Role::Dependent { body, tasks } => {
                self.is_hard(*body)
                    && tasks.iter().all(|&task| self.is_hard(self.problem.task(task).constraint))
            }
            Role::OptionalTask { holder } => holder.is_some_and(|body| self.is_hard(body)),
        }
    }

    pub fn softs(&self) -> impl Iterator<Item = (ConstraintId, Decimal)> {
        self.weights
            .iter()
            .enumerate()
            .filter_map(|(index, weight)| Some((ConstraintId::new(index), (*weight)?)))
    }

    /// Whether a plan can cost anything.
    pub fn has_costs(&self) -> bool {
        !self.elastics.is_empty() || self.softs().next().is_some()
    }

    /// Whether the earliest times of an order need not be its best.
    pub fn rewards_waiting(&self) -> bool {
        matches!(self.goal, Goal::Latest(_)) || self.elastics.iter().any(Elastic::rewards_waiting)
    }

    /// A construct that takes more than an order and a relaxation to decide, if there is one.
    pub fn advanced_construct(&self) -> Option<&'static str> {
        let problem = self.problem;
        let of_constraint = |(_, constraint): (_, &crate::Constraint)| match constraint {
            _ if constraint.rate().is_some() => Some("elastic constraints (`soft RATE/UNIT`)"),
            _ if constraint.bodies().count() > 1 => Some("alternatives (`or` between bodies)"),
            _ => None,
        };
        (matches!(self.goal, Goal::Latest(_)).then_some("`maximize`"))
            .or((problem.choices().len() > 0).then_some("`choice`, `pick` and `when`"))
            .or(problem.has_optional_tasks().then_some("tasks that may be left out"))
            .or_else(|| problem.constraints().filter(|_| problem.has_pieces()).find_map(of_constraint))
            .or((problem.moments().len() > 0)
                .then_some("windows and closures at fixed times (`from=`, `to=`)"))
    }

    /// Whether all the constraints that `bound` rests on take part.
    pub fn covers(&self, bound: &BoundingConstraint) -> bool {
        bound.constraints().iter().all(|id| self.present[id.index()])
    }

    /// What any order that manifests `bound` must pay, if the pieces that it names are in force.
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

    /// By constraint and piece: whether it is in force under these decisions, which are as in a [`Plan`].
    pub fn in_force(
        &self,
        relaxed: &[ConstraintId],
        choices: &[usize],
        chosen: &[(ConstraintId, usize)],
    ) -> Vec<bool> {
        self.problem.in_force(self.keeping_all_but(relaxed), choices, chosen)
    }

    /// What theories see as kept: all that is in force but the elastic limits.
    pub fn binding(&self, mut in_force: Vec<bool>) -> Vec<bool> {
        self.elastics.iter().for_each(|elastic| in_force[elastic.piece.index()] = false);
        in_force
    }

    /// Whether options go against a `pick` that is kept, which no theory looks at.
    pub fn breaks_a_pick(&self, kept: &[bool], choices: &[usize]) -> bool {
        let is_broken = |(id, part): (ConstraintId, &Part)| {
            kept[id.index()]
                && matches!(part, Part::Pick(picks) if !picks.iter().any(|pick| pick.holds(choices)))
        };
        self.problem.has_pieces() && self.problem.parts().any(is_broken)
    }

    pub fn candidate<'b>(
        &'b self,
        order: &'b Order,
        kept: &'b [bool],
        stop: &'b dyn Fn() -> bool,
    ) -> Candidate<'b> {
        Candidate { problem: self.problem, order, kept, weights: &self.weights, times: None, stop }
    }

    /// The plan of an accepted candidate. A constraint that holds after all is not counted as relaxed.
    pub fn plan(
        &self,
        order: Order,
        times: Vec<Decimal>,
        kept: &[bool],
        choices: &[usize],
        witnesses: Vec<Witness>,
    ) -> Plan {
        let problem = self.problem;
        let relaxed = self.softs().map(|(id, _)| id).filter(|id| !kept[id.index()]).collect();
        let mut plan =
            Plan { witnesses, choices: choices.to_vec(), ..Plan::new(order, times, relaxed, Decimal::ZERO) };
        plan.take_stock(problem, kept);
        let makespan = plan.makespan();
        let holds = |part: &Part| match part {
            Part::Task(_) => false,
            _ if !plan.absent.is_empty() && problem.events_of(part).iter().any(|&event| !plan.has(event)) => {
                true
            }
            Part::Order(clause) => clause.iter().any(|&precedence| plan.order.implies(precedence)),
            Part::Time(gaps) => gaps.iter().any(|gap| gap.holds(&plan.times)),
            Part::Horizon(limit) => makespan <= *limit || plan.order.events().is_empty(),
            Part::Pick(picks) => picks.iter().any(|pick| pick.holds(choices)),
            Part::Statement(_) => false,
        };
        let (mut relaxed, mut chosen) = (Vec::new(), plan.chosen.clone());
        for &id in &plan.relaxed {
            let constraint = problem.constraint(id);
            if constraint.conditions().iter().all(|pick| pick.holds(choices)) {
                match constraint.bodies().position(|body| body.iter().all(holds)) {
                    Some(alternative) => chosen.extend((alternative > 0).then_some((id, alternative))),
                    None => relaxed.push(id),
                }
            }
        }
        chosen.sort_unstable();
        self.priced(Plan { relaxed, chosen, ..plan })
    }

    /// The plan with the misses and the cost of its times.
    pub fn priced(&self, mut plan: Plan) -> Plan {
        if self.problem.has_pieces() {
            plan.take_stock(self.problem, &self.in_force(&plan.relaxed, &plan.choices, &plan.chosen));
        }
        let weights: Decimal = plan.relaxed.iter().filter_map(|&id| self.weight(id)).sum();
        let rate = |id| self.problem.constraint(id).rate();
        let misses = plan.missed.iter().filter_map(|&(id, miss)| Some(rate(id)?.tally(miss)));
        let cost = misses.sum::<Tally>() + weights.into();
        Plan { cost: cost.rounded(), residue: cost.residue(), ..plan }
    }
}
