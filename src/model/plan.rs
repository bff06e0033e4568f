//! Plans, and what each theory adds to them.

use std::sync::Arc;

use super::{ChoiceId, Constraint, ConstraintId, Decimal, EventId, Gap, Order, Part, Problem, Role, Tally};

/// What a query asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Goal {
    /// Any plan that keeps the hard constraints.
    Check,
    /// A plan of least cost.
    Cost,
    /// Least cost, then the earliest last event.
    Makespan,
    /// Least cost, then the earliest time for this event.
    Event(EventId),
    /// Least cost, then the latest time for this event. It is an error if nothing limits that.
    Latest(EventId),
    /// Least cost, then the fewest tasks and lone events whose start, choice or route differs from the last
    /// plan's, or from that of [`Solver::set_baseline`](crate::Solver::set_baseline).
    Changes,
}

impl Goal {
    /// Whether a time is optimised after the cost.
    pub(crate) fn has_time(self) -> bool {
        !matches!(self, Self::Check | Self::Cost | Self::Changes)
    }

    /// The objective, turned so that less is better.
    pub(crate) fn signed(self, objective: Decimal) -> Decimal {
        if matches!(self, Self::Latest(_)) { -objective } else { objective }
    }

    /// The hard constraint that its event, or else every event, is at or before `limit`.
    pub(crate) fn deadline(self, limit: Decimal) -> Constraint {
        Constraint::hard(match self {
            Self::Event(event) => Gap::at(event).at_most(limit).into(),
            _ => Part::Horizon(limit),
        })
    }
}

/// One value in a [`Witness`]. Outputs show ids by their names.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Datum {
    /// An event.
    Event(EventId),
    /// A constraint.
    Constraint(ConstraintId),
    /// An exact number.
    Number(Decimal),
    /// A name or other text.
    Text(#[serde(serialize_with = "serialize_text")] Arc<str>),
    /// Several values.
    List(Vec<Datum>),
}

fn serialize_text<S: serde::Serializer>(text: &str, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(text)
}

/// One row of a [`Witness`]: values under their column names.
pub type Record = Vec<(&'static str, Datum)>;

/// A theory's share of a plan, such as the routes: a table in text, an array of objects in JSON.
#[derive(Clone, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Witness {
    /// The table's heading and its JSON key; empty if the theory adds nothing.
    pub key: &'static str,
    /// The rows.
    pub records: Vec<Record>,
}

impl Witness {
    /// A table named `key`.
    pub fn new(key: &'static str, records: Vec<Record>) -> Self {
        Self { key, records }
    }

    /// The witness of a theory that adds nothing to the plan.
    pub fn none() -> Self {
        Self::default()
    }
}

/// An order, a time for each event, the relaxed constraints and the theories' witnesses.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Plan {
    /// The strict total order of all events. Those in [`absent`](Self::absent) hold places and times
    /// that mean nothing; [`events`](Self::events) leaves them out.
    pub order: Order,
    /// The time of each event, by [`EventId::index`].
    pub times: Vec<Decimal>,
    /// The soft constraints given up, in the order of their declaration.
    pub relaxed: Vec<ConstraintId>,
    /// The sum of their weights and of what the misses cost, rounded to nine decimals.
    pub cost: Decimal,
    /// What the theories add.
    pub witnesses: Vec<Witness>,
    /// The place of the option taken, by [`ChoiceId::index`].
    pub choices: Vec<usize>,
    /// For each constraint that has alternatives and one in force: which, counted from 0. Sorted.
    pub chosen: Vec<(ConstraintId, usize)>,
    /// The elastic constraints that are missed, and by how many seconds. Sorted.
    pub missed: Vec<(ConstraintId, Decimal)>,
    /// The events that do not exist in this plan. Sorted.
    pub absent: Vec<EventId>,
    /// Sorted.
    #[serde(skip)]
    pub(crate) moments: Vec<EventId>,
    /// What rounding took from the cost.
    #[serde(skip)]
    pub(crate) residue: i64,
}

impl Plan {
    /// A plan from elsewhere, to hand to [`Solver::verify`](crate::Solver::verify).
    pub fn new(order: Order, times: Vec<Decimal>, mut relaxed: Vec<ConstraintId>, cost: Decimal) -> Self {
        relaxed.sort_unstable();
        relaxed.dedup();
        let (witnesses, choices, chosen, missed, absent, moments) = Default::default();
        Self { order, times, relaxed, cost, witnesses, choices, chosen, missed, absent, moments, residue: 0 }
    }

    /// Gives a plan from elsewhere its options and alternatives, and works out what is absent and what
    /// is missed. The cost stays as it was given.
    pub fn deciding(
        self,
        problem: &Problem,
        choices: Vec<usize>,
        mut chosen: Vec<(ConstraintId, usize)>,
    ) -> Self {
        chosen.sort_unstable();
        let mut plan = Self { choices, chosen, ..self };
        if plan.times.len() == problem.events().len() && plan.order.events().len() == plan.times.len() {
            plan.take_stock(problem, &plan.in_force(problem));
        }
        plan
    }

    /// By constraint and piece: whether it is in force.
    pub(crate) fn in_force(&self, problem: &Problem) -> Vec<bool> {
        let (mut kept, count) = (problem.live_flags().to_vec(), problem.live_flags().len());
        self.relaxed.iter().filter(|id| id.index() < count).for_each(|id| kept[id.index()] = false);
        problem.in_force(kept, &self.choices, &self.chosen)
    }

    /// Sets all that follows from what is in force.
    pub(crate) fn take_stock(&mut self, problem: &Problem, in_force: &[bool]) {
        self.moments = problem.moments().map(|(moment, _)| moment).collect();
        self.moments.sort_unstable();
        self.absent = problem.idle_moments();
        let (mut chosen, mut limits) = (Vec::new(), Vec::new());
        for (id, constraint) in problem.all_constraints().filter(|_| problem.has_pieces()) {
            match (&constraint.role, in_force[id.index()]) {
                (Role::OptionalTask { .. }, false) => {
                    let spans = constraint.task.map(|task| problem.task(task).span);
                    self.absent.extend(spans.into_iter().flat_map(|span| [span.start, span.end]));
                }
                (&Role::Body { whole, alternative }, true)
                    if !problem.constraint(whole).other_bodies.is_empty() =>
                {
                    chosen.push((whole, alternative));
                }
                (Role::Dependent { .. }, true) if problem.constraint(problem.whole(id)).rate.is_some() => {
                    limits.extend(constraint.parts.first().map(|limit| (problem.whole(id), limit)));
                }
                _ => {}
            }
        }
        self.absent.sort_unstable();
        let makespan = self.makespan();
        let miss = |limit: &Part| match limit {
            Part::Time(gaps) => gaps.iter().map(|gap| gap.miss(&self.times)).min().unwrap_or_default(),
            Part::Horizon(limit) => makespan - *limit,
            _ => Decimal::ZERO,
        };
        let missed = limits.into_iter().map(|(id, limit)| (id, miss(limit)));
        (self.missed, self.chosen) = (missed.filter(|(_, miss)| *miss > Decimal::ZERO).collect(), chosen);
    }

    /// The cost before rounding.
    pub(crate) fn tally(&self) -> Tally {
        Tally::from_rounded(self.cost, self.residue)
    }

    /// Whether an event exists in this plan.
    pub fn has(&self, event: EventId) -> bool {
        self.absent.binary_search(&event).is_err()
    }

    /// The events that exist, earliest first.
    pub fn events(&self) -> impl DoubleEndedIterator<Item = EventId> + Clone {
        self.order.events().iter().copied().filter(|&event| self.has(event))
    }

    /// The place of the option that a choice takes.
    pub fn option(&self, choice: ChoiceId) -> usize {
        self.choices[choice.index()]
    }

    /// Which alternative of a constraint is in force, if it has several and one is.
    pub fn alternative(&self, constraint: ConstraintId) -> Option<usize> {
        self.chosen.binary_search_by_key(&constraint, |(id, _)| *id).ok().map(|place| self.chosen[place].1)
    }

    /// The seconds by which an elastic constraint is missed.
    pub fn miss(&self, constraint: ConstraintId) -> Decimal {
        let place = self.missed.binary_search_by_key(&constraint, |(id, _)| *id);
        place.map_or(Decimal::ZERO, |place| self.missed[place].1)
    }

    /// The time of one event.
    pub fn time(&self, event: EventId) -> Decimal {
        self.times[event.index()]
    }

    /// The time of the last event that exists and is no moment; 0 if there is none.
    pub fn makespan(&self) -> Decimal {
        let last = self.events().rfind(|event| self.moments.binary_search(event).is_err());
        last.map_or(Decimal::ZERO, |event| self.time(event))
    }

    /// Whether the plan gives this constraint up.
    pub fn relaxes(&self, constraint: ConstraintId) -> bool {
        self.relaxed.binary_search(&constraint).is_ok()
    }

    /// The time that `goal` optimises after the cost, if it has one.
    pub fn objective(&self, goal: Goal) -> Option<Decimal> {
        match goal {
            Goal::Check | Goal::Cost | Goal::Changes => None,
            Goal::Makespan => Some(self.makespan()),
            Goal::Event(event) | Goal::Latest(event) => Some(self.time(event)),
        }
    }

    /// The rows of the witness named `key`.
    pub fn records(&self, key: &str) -> &[Record] {
        let witness = self.witnesses.iter().find(|witness| witness.key == key);
        witness.map_or(&[], |witness| &witness.records)
    }
}
