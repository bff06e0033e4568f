//! What one query leaves for the next, and when it stops being true.
//!
//! Ids are reused after a `pop`, so whatever names a popped thing goes at once. A retraction or a new
//! link only sets knowledge aside, because a `pop` may bring it back. Nothing here rests on an
//! incumbent's bound.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Baseline;
use super::lessons::Lessons;
use super::registry::Catalogue;
use crate::model::{ConstraintId, EventId, Mark, Order, Plan, Problem};
use crate::theory::BoundingConstraint;

/// The most precedences that remembered bounding constraints hold together.
const PRECEDENCE_LIMIT: usize = 1_000_000;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Remembered {
    bound: BoundingConstraint,
    theory: usize,
    /// How many declarations there were up to the theory's last one.
    declarations: usize,
}

#[derive(Clone, Default)]
pub(super) struct Memory {
    pub lessons: Lessons,
    bounds: Vec<Remembered>,
    known: FxHashSet<Remembered>,
    last_plan: Option<LastPlan>,
    /// The last plan itself, until a `pop`.
    pub whole_plan: Option<Arc<Plan>>,
    /// What stands for the last plan after a `pop`, or in its place.
    pub baseline: Option<Baseline>,
}

/// What the last plan decided, as far as it is not popped.
#[derive(Clone)]
pub(super) struct LastPlan {
    events: Vec<EventId>,
    pub relaxed: Vec<ConstraintId>,
    pub choices: Vec<usize>,
    pub chosen: Vec<(ConstraintId, usize)>,
}

/// For each theory, the number of declarations up to its last one, or its last that may loosen.
fn declaration_ends(catalogue: &Catalogue, problem: &Problem, only_loosening: bool) -> Vec<usize> {
    let mut ends = vec![0; catalogue.theory_count()];
    for (index, declaration) in problem.declarations().iter().enumerate() {
        if let Some((theory, spec)) = catalogue.find(declaration)
            && (spec.loosens(declaration) || !only_loosening)
        {
            ends[theory] = index + 1;
        }
    }
    ends
}

/// The number of declarations up to the last that may loosen the problem.
pub(super) fn loosened(catalogue: &Catalogue, problem: &Problem) -> usize {
    declaration_ends(catalogue, problem, true).into_iter().max().unwrap_or(0)
}

impl Memory {
    /// The bounding constraints that no later declaration has voided. Some may name retracted constraints.
    pub fn bounds<'a>(
        &'a self,
        catalogue: &Catalogue,
        problem: &Problem,
    ) -> impl Iterator<Item = &'a BoundingConstraint> + use<'a> {
        let loosened = declaration_ends(catalogue, problem, true);
        self.bounds
            .iter()
            .filter(move |entry| loosened[entry.theory] <= entry.declarations)
            .map(|entry| &entry.bound)
    }

    pub fn remember_bounds(
        &mut self,
        learned: Vec<(usize, BoundingConstraint)>,
        catalogue: &Catalogue,
        problem: &Problem,
    ) {
        let ends = declaration_ends(catalogue, problem, false);
        let mut size: usize = self.bounds.iter().map(|entry| entry.bound.precedences().len()).sum();
        for (theory, bound) in learned {
            let entry = Remembered { bound, theory, declarations: ends[theory] };
            if size < PRECEDENCE_LIMIT && self.known.insert(entry.clone()) {
                size += entry.bound.precedences().len();
                self.bounds.push(entry);
            }
        }
    }

    /// Before ids lose their meaning.
    pub fn name_last_plan(&mut self, problem: &Problem) {
        if let Some(plan) = self.whole_plan.take() {
            self.baseline.get_or_insert_with(|| Baseline::of(&plan, problem));
        }
    }

    pub fn remember_plan(&mut self, plan: &Plan) {
        self.baseline = None;
        self.whole_plan = Some(Arc::new(plan.clone()));
        let Plan { relaxed, choices, chosen, .. } = plan;
        self.last_plan = Some(LastPlan {
            events: plan.order.events().to_vec(),
            relaxed: relaxed.clone(),
            choices: choices.clone(),
            chosen: chosen.clone(),
        });
    }

    /// The last plan, with any new events at the end of its order and first options for new choices.
    pub fn last_plan(&self, problem: &Problem) -> Option<(Order, LastPlan)> {
        let mut last = self.last_plan.clone()?;
        last.choices.resize(problem.choices().len(), 0);
        let events = last.events.iter().copied().chain(problem.events().skip(last.events.len()));
        Some((Order::new(events.collect())?, last))
    }

    /// Only the last plan, for a problem that has just these constraints, under their places in the list.
    pub fn last_plan_among(&self, constraints: &[ConstraintId]) -> Self {
        let place = |id: &ConstraintId| constraints.binary_search(id).ok().map(ConstraintId::new);
        let last_plan = self.last_plan.as_ref().map(|last| LastPlan {
            relaxed: last.relaxed.iter().filter_map(place).collect(),
            chosen: last.chosen.iter().filter_map(|(id, taken)| Some((place(id)?, *taken))).collect(),
            ..last.clone()
        });
        Self { last_plan, ..Self::default() }
    }

    pub fn truncate(&mut self, mark: Mark) {
        self.lessons.truncate(mark);
        self.bounds.retain(|entry| {
            let survives = entry.declarations <= mark.declarations
                && entry.bound.constraints().iter().all(|id| id.index() < mark.constraints)
                && entry.bound.precedences().iter().all(|p| p.before.max(p.after).index() < mark.events);
            if !survives {
                self.known.remove(entry);
            }
            survives
        });
        if let Some(last) = &mut self.last_plan {
            last.events.retain(|event| event.index() < mark.events);
            last.relaxed.retain(|id| id.index() < mark.constraints);
            last.chosen.retain(|(id, _)| id.index() < mark.constraints);
            last.choices.truncate(mark.choices);
        }
        self.last_plan.take_if(|last| last.events.is_empty());
    }
}
