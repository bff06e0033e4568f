//! Decisions other than times, and the conditions under which a constraint is in force.

use crate::model::{ChoiceId, ConstraintId, Part, Pick, Role, TaskId};
use crate::search::{Query, Scale};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    /// The values are the options.
    Choice(ChoiceId),
    /// The values are the alternatives and then, if it is soft, giving it up.
    Constraint(ConstraintId),
}

#[derive(Clone, Debug)]
pub struct Switch {
    pub subject: Subject,
    /// By value. Those of a switch with an owner are in the costs of its modes too.
    pub costs: Vec<i64>,
    /// The value that gives a soft constraint up.
    pub relaxed: Option<usize>,
    /// The job whose mode sets it; `None` if it is shared.
    pub owner: Option<usize>,
    /// The jobs whose modes or lags depend on it.
    pub jobs: Vec<usize>,
    /// The limits that it guards.
    pub limits: Vec<usize>,
}

impl Switch {
    /// The value that is likeliest to leave a plan.
    pub fn safest(&self) -> usize {
        self.relaxed.unwrap_or(0)
    }
}

/// A switch has a value, or has any other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Condition {
    pub switch: usize,
    pub value: usize,
    pub taken: bool,
}

impl Condition {
    /// The choices are the first switches.
    pub(super) fn of(pick: &Pick) -> Self {
        Self { switch: pick.choice.index(), value: pick.option, taken: pick.taken }
    }

    pub fn admits(&self, value: usize) -> bool {
        (value == self.value) == self.taken
    }
}

/// Conditions that must all hold for something to apply.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Guard(pub Vec<Condition>);

impl Guard {
    /// `settings` are by switch.
    pub fn holds(&self, settings: &[usize]) -> bool {
        self.0.iter().all(|condition| condition.admits(settings[condition.switch]))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

/// The switch of each user's constraint that has one.
#[derive(Clone, Debug)]
pub(super) struct Switchboard {
    by_constraint: Vec<Option<u32>>,
}

impl Switchboard {
    /// A soft constraint that only limits times gets no switch: the times say whether it is kept.
    pub fn new(query: &Query<'_>, scale: &Scale) -> (Self, Vec<Switch>) {
        let switch = |subject, costs, relaxed| {
            let (jobs, limits) = Default::default();
            Switch { subject, costs, relaxed, owner: None, jobs, limits }
        };
        let choices = query.problem.choices();
        let mut switches: Vec<Switch> = choices
            .map(|(id, each)| switch(Subject::Choice(id), vec![0; each.options.len()], None))
            .collect();
        let mut by_constraint = vec![None; query.present.len()];
        let blocked: rustc_hash::FxHashSet<_> = query.blocked.iter().flatten().collect();
        for (id, constraint) in query.problem.constraints().filter(|(id, _)| query.present[id.index()]) {
            let (bodies, weight) = (constraint.bodies().count(), query.weight(id));
            let is_priced = matches!(constraint.parts(), [Part::Time(_) | Part::Order(_) | Part::Horizon(_)]);
            if bodies > 1 || weight.is_some() && (!is_priced || blocked.contains(&id)) {
                let costs = std::iter::repeat_n(0, bodies).chain(weight.map(|weight| scale.units(weight)));
                by_constraint[id.index()] = Some(switches.len() as u32);
                switches.push(switch(Subject::Constraint(id), costs.collect(), weight.map(|_| bodies)));
            }
        }
        (Self { by_constraint }, switches)
    }

    pub fn switch(&self, whole: ConstraintId) -> Option<usize> {
        self.by_constraint[whole.index()].map(|switch| switch as usize)
    }

    /// Adds the conditions under which a constraint or piece is in force; `None` if it never is.
    pub fn add_conditions(&self, query: &Query<'_>, id: ConstraintId, guard: &mut Guard) -> Option<()> {
        let problem = query.problem;
        let (whole, value) = match &problem.constraint(id).role {
            Role::Plain | Role::Lowered { .. } => (id, 0),
            &Role::Body { whole, alternative } => {
                guard.0.extend(problem.constraint(whole).conditions().iter().map(Condition::of));
                (whole, alternative)
            }
            Role::Dependent { body, tasks } => {
                let exists =
                    |&task: &TaskId| self.add_conditions(query, problem.task(task).constraint, guard);
                tasks.iter().try_for_each(exists)?;
                return self.add_conditions(query, *body, guard);
            }
            Role::OptionalTask { holder } => return self.add_conditions(query, (*holder)?, guard),
        };
        guard.0.extend(self.switch(whole).map(|switch| Condition { switch, value, taken: true }));
        query.present[whole.index()].then_some(())
    }
}
