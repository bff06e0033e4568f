//! Decisions other than times, and the conditions under which a constraint is in force.

use gcdo_algorithms::grouping::distinct;
use rustc_hash::FxHashSet;

use super::Scale;
use crate::model::{ChoiceId, ConstraintId, Part, Pick, Plan, Role};
use crate::search::Query;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    /// The values are the options.
    Choice(ChoiceId),
    /// The values are the alternatives and then, if it is soft, giving it up.
    Constraint(ConstraintId),
}

/// A decision. Every plan gives it exactly one value.
#[derive(Clone, Debug)]
pub struct Switch {
    pub subject: Subject,
    /// By value, in units. Those of all switches add up to the weight that a plan relaxes, at most.
    pub costs: Vec<i64>,
    /// The value that gives a soft constraint up. It is the last.
    pub relaxed: Option<usize>,
}

impl Switch {
    /// How many values keep it.
    pub fn alternatives(&self) -> usize {
        self.relaxed.unwrap_or(self.costs.len())
    }

    pub fn value_in(&self, plan: &Plan) -> usize {
        match self.subject {
            Subject::Choice(choice) => plan.option(choice),
            Subject::Constraint(id) if plan.relaxes(id) => self.relaxed.unwrap_or(0),
            Subject::Constraint(id) => plan.alternative(id).unwrap_or(0),
        }
    }
}

/// A switch has a value, or has any other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Condition {
    pub switch: usize,
    pub value: usize,
    pub taken: bool,
}

impl Condition {
    pub fn admits(&self, value: usize) -> bool {
        (value == self.value) == self.taken
    }
}

/// Conditions that must all hold for something to apply. They are sorted.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Guard(pub Vec<Condition>);

impl Guard {
    pub const ALWAYS: &Self = &Self(Vec::new());

    /// `settings` are by switch.
    #[inline]
    pub fn holds(&self, settings: &[usize]) -> bool {
        self.0.iter().all(|condition| condition.admits(settings[condition.switch]))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether it has all the conditions of another.
    pub fn implies(&self, other: &Self) -> bool {
        other.0.iter().all(|condition| self.0.contains(condition))
    }

    /// What is left to hold once `known` does.
    pub fn given(&self, known: &Self) -> Self {
        Self(self.0.iter().filter(|condition| !known.0.contains(condition)).copied().collect())
    }

    /// Each condition that names a value, with the other conditions.
    pub fn splits(&self) -> impl Iterator<Item = (Condition, Self)> {
        let named = self.0.iter().filter(|condition| condition.taken);
        named.map(|&own| (own, Self(self.0.iter().filter(|other| **other != own).copied().collect())))
    }
}

/// While the guard holds, so does one of the conditions.
pub struct Clause {
    pub guard: Guard,
    pub any_of: Vec<Condition>,
    /// A soft `pick` whose weight is a cost of the options that break it, and not of its own switch.
    pub priced: Option<ConstraintId>,
}

/// The choices come first, in their own order.
pub struct Switches {
    pub all: Vec<Switch>,
    /// The picks, and the relaxations that are ruled out.
    pub clauses: Vec<Clause>,
    by_constraint: Vec<Option<u32>>,
}

impl Switches {
    pub(super) fn new(query: &Query<'_>, scale: &Scale) -> Self {
        let of_choice = |(id, choice): (_, &crate::Choice)| Switch {
            subject: Subject::Choice(id),
            costs: vec![0; choice.options.len()],
            relaxed: None,
        };
        let mut all: Vec<Switch> = query.problem.choices().map(of_choice).collect();
        let mut by_constraint = vec![None; query.present.len()];
        for (id, constraint) in query.problem.constraints().filter(|(id, _)| query.present[id.index()]) {
            let (bodies, weight) = (constraint.bodies().count(), query.weight(id));
            if bodies > 1 || weight.is_some() {
                let costs = std::iter::repeat_n(0, bodies).chain(weight.map(|weight| scale.units(weight)));
                by_constraint[id.index()] = Some(all.len() as u32);
                let relaxed = weight.map(|_| bodies);
                all.push(Switch { subject: Subject::Constraint(id), costs: costs.collect(), relaxed });
            }
        }
        let mut switches = Self { all, clauses: Vec::new(), by_constraint };
        switches.add_clauses(query);
        switches
    }

    fn add_clauses(&mut self, query: &Query<'_>) {
        let (problem, blocked) = (query.problem, FxHashSet::from_iter(query.blocked.iter().flatten()));
        for (id, part) in problem.parts().filter(|_| problem.choices().len() > 0) {
            let Part::Pick(picks) = part else { continue };
            let Some(guard) = self.guard(query, &[id]) else { continue };
            let (whole, any_of) = (problem.whole(id), picks.iter().map(|pick| self.picked(pick)).collect());
            let is_alone = problem.constraint(whole).parts().len() == 1 && !blocked.contains(&whole);
            let mut clause = Clause { guard, any_of, priced: None };
            clause.priced = (is_alone && self.price(whole, &clause).is_some()).then_some(whole);
            self.clauses.push(clause);
        }
        for set in &query.blocked {
            let guards: Vec<Guard> = set.iter().filter_map(|&id| self.guard(query, &[id])).collect();
            if !guards.iter().any(Guard::is_empty) {
                let any_of = guards.into_iter().flat_map(|guard| guard.0).collect();
                self.clauses.push(Clause { guard: Guard::default(), any_of, priced: None });
            }
        }
    }

    /// Moves the weight of a soft clause on one choice to the options that break it.
    fn price(&mut self, whole: ConstraintId, Clause { guard, any_of, .. }: &Clause) -> Option<()> {
        let (own, choice) = (self.of(whole)?, any_of.first()?.switch);
        let is_plain = guard.0.len() == 1 && self.all[own].relaxed == Some(1);
        (is_plain && any_of.iter().all(|condition| condition.switch == choice)).then_some(())?;
        let weight = std::mem::take(&mut self.all[own].costs[1]);
        for (value, cost) in self.all[choice].costs.iter_mut().enumerate() {
            *cost += if any_of.iter().any(|condition| condition.admits(value)) { 0 } else { weight };
        }
        Some(())
    }

    /// The switch of a user's constraint.
    pub fn of(&self, whole: ConstraintId) -> Option<usize> {
        self.by_constraint[whole.index()].map(|switch| switch as usize)
    }

    /// With two values, avoiding one is taking the other.
    fn condition(&self, switch: usize, value: usize, taken: bool) -> Condition {
        match !taken && self.all[switch].costs.len() == 2 {
            true => Condition { switch, value: 1 - value, taken: true },
            false => Condition { switch, value, taken },
        }
    }

    fn picked(&self, pick: &Pick) -> Condition {
        self.condition(pick.choice.index(), pick.option, pick.taken)
    }

    /// That a switch is not given up; nothing if it cannot be.
    pub fn keeping(&self, switch: usize) -> Option<Condition> {
        self.all[switch].relaxed.map(|relaxed| self.condition(switch, relaxed, false))
    }

    /// When all these constraints or pieces are in force; `None` if one takes no part.
    pub fn guard(&self, query: &Query<'_>, constraints: &[ConstraintId]) -> Option<Guard> {
        let mut conditions = Vec::new();
        constraints.iter().try_for_each(|&id| self.add_conditions(query, id, &mut conditions))?;
        Some(Guard(distinct(conditions)))
    }

    fn add_conditions(&self, query: &Query<'_>, id: ConstraintId, all: &mut Vec<Condition>) -> Option<()> {
        let problem = query.problem;
        match &problem.constraint(id).role {
            Role::Plain | Role::Lowered { .. } => {
                all.extend(self.of(id).and_then(|switch| self.keeping(switch)));
                query.present[id.index()].then_some(())
            }
            &Role::Body { whole, alternative } => {
                all.extend(problem.constraint(whole).conditions().iter().map(|pick| self.picked(pick)));
                all.extend(self.of(whole).map(|switch| self.condition(switch, alternative, true)));
                query.present[whole.index()].then_some(())
            }
            Role::Dependent { body, tasks } => {
                let mut needed = tasks.iter().map(|&task| problem.task(task).constraint).chain([*body]);
                needed.try_for_each(|id| self.add_conditions(query, id, all))
            }
            Role::OptionalTask { holder } => self.add_conditions(query, (*holder)?, all),
        }
    }
}
