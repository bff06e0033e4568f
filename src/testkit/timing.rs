//! Times for an order that all theories accept, their requirements included.

use super::Failure;
use super::table::{Set, Table};
use crate::error::Error;
use crate::model::{Constraint, ConstraintId, Decimal, Goal, Order, Part, Problem};
use crate::search::{Judgement, Panel, Query};
use crate::theories::temporal::{Schedule, required_schedule};
use crate::theory::{BoundingConstraint, Requirement, Theory};

/// A theory that has objected so often to the times of one order is taken never to stop.
const MOST_ROUNDS: usize = 1000;

/// The theories, and what they have required.
pub(super) struct Bench {
    pub panel: Panel,
    /// Each with its theory.
    pub stated: Vec<(usize, Requirement)>,
    /// What `check` has answered to times, each once.
    pub returned: Vec<(usize, Requirement)>,
    /// The bounding constraints that it has answered to times, each with an order that manifests it.
    pub refusals: Vec<(usize, BoundingConstraint, Order)>,
}

impl Bench {
    pub fn new(theories: Vec<Box<dyn Theory>>, problem: &Problem) -> Result<Self, Failure> {
        let (mut panel, mut stated) = (Panel::new(theories), Vec::new());
        // This vets them.
        panel.gather_requirements(&Query::new(problem, Goal::Cost))?;
        panel.requirements.clear();
        for (theory, instance) in panel.theories.iter_mut().enumerate() {
            stated
                .extend(instance.requirements(problem).into_iter().map(|requirement| (theory, requirement)));
        }
        Ok(Self { panel, stated, returned: Vec::new(), refusals: Vec::new() })
    }

    pub fn limits_times(&self) -> bool {
        !self.stated.is_empty() || self.panel.needs_times()
    }

    /// Times along an order that the theories accept by itself. What `check` required for other
    /// candidates is left out, since that is a claim to be tested.
    pub fn times(
        &mut self,
        query: &Query<'_>,
        order: &Order,
        kept: &[bool],
    ) -> Result<Option<Vec<Decimal>>, Failure> {
        let candidate = query.candidate(order, kept, &|| false);
        let mut requirements: Vec<Requirement> = self.stated.iter().map(|(_, each)| each.clone()).collect();
        let mut objector = 0;
        for _ in 0..MOST_ROUNDS {
            let Schedule::Times(times) = required_schedule(&candidate, &requirements) else {
                return Ok(None);
            };
            let known = requirements.len();
            for theory in 0..self.panel.theories.len() {
                let is_asked = self.panel.theories[theory].needs_times();
                match self.panel.check(&candidate.timed(&times), |other| other != theory || !is_asked)? {
                    Judgement::Accepted(_) => continue,
                    Judgement::Mistimed => objector = theory,
                    _ => {
                        self.record_refusals(order);
                        return Ok(None);
                    }
                }
                for requirement in self.panel.requirements.drain(..) {
                    let claim = (theory, requirement.clone());
                    self.returned.extend((!self.returned.contains(&claim)).then_some(claim));
                    requirements.push(requirement);
                }
            }
            if requirements.len() == known {
                return Ok(Some(times));
            }
        }
        let fault = format!("it objected {MOST_ROUNDS} times to the times of one order");
        Err(Error::FaultyTheory { theory: self.panel.theories[objector].name(), fault }.into())
    }

    fn record_refusals(&mut self, order: &Order) {
        for (theory, bound) in self.panel.learned.drain(..) {
            if self.refusals.iter().all(|(_, known, _)| *known != bound) {
                self.refusals.push((theory, bound, order.clone()));
            }
        }
    }
}

/// The table's problem with one more constraint, which says how a claim would be false.
pub(super) struct Probe {
    problem: Problem,
    own: ConstraintId,
}

impl Probe {
    pub fn new(table: &Table<'_>, parts: Vec<Part>) -> Self {
        let mut problem = table.problem.clone();
        Self { own: problem.push_constraint(Constraint::group(parts, None)), problem }
    }

    /// The times of a plan that satisfies it, along the order.
    pub fn times(
        &self,
        table: &Table<'_>,
        bench: &mut Bench,
        order: &Order,
        set: Set,
    ) -> Result<Option<Vec<Decimal>>, Failure> {
        let mut kept = table.flags(set);
        kept.resize(self.own.index() + 1, true);
        let times = bench.times(&Query::new(&self.problem, Goal::Cost), order, &kept)?;
        Ok(times.map(|times| order.events().iter().map(|event| times[event.index()]).collect()))
    }
}
