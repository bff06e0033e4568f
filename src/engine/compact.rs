//! Keeps a long session quick, however many constraints it has retracted.
//!
//! A retracted constraint keeps its id, so every list by constraint grows with the session. Once many are retracted,
//! `solve` runs on a second solver that has only the live ones. That one follows each addition and retraction, so it
//! keeps what it has learned, and is made anew when it has gathered as much dead weight itself.

use super::{Outcome, Solver};
use crate::error::Error;
use crate::model::{ConstraintId, Datum, Goal, Mark, Plan, Problem};
use crate::theory::Remark;

/// Fewer retractions than this cost a query less than starting afresh would.
const FEWEST_RETRACTIONS: usize = 200;

#[derive(Clone)]
pub(super) struct Compact {
    solver: Solver,
    /// By its constraint: the id in the whole problem. They ascend.
    ids: Vec<ConstraintId>,
    /// Where the whole problem stood at each of its scopes, and then where it stood last.
    marks: Vec<Mark>,
}

fn has_dead_weight(problem: &Problem) -> bool {
    let Mark { retractions, constraints, .. } = problem.mark();
    retractions >= FEWEST_RETRACTIONS && 6 * retractions >= constraints
}

impl Solver {
    /// `None` where the whole problem is to be solved: a callback is told of its ids.
    pub(super) fn solve_compactly(&mut self, goal: Goal) -> Option<Result<Outcome, Error>> {
        let mut compact = self.callback.is_none().then(|| self.take_compact())??;
        let outcome = compact.solver.solve(goal).map(|mut outcome| {
            if let Some(plan) = &mut outcome.plan {
                compact.widen(plan);
                self.memory.remember_plan(plan);
            }
            outcome
        });
        self.compact = Some(compact);
        Some(outcome)
    }

    /// The theories' warnings, likewise.
    pub(super) fn warn_compactly(&mut self) -> Option<Result<Vec<Remark>, Error>> {
        let mut compact = self.take_compact()?;
        let warnings = compact.solver.theories_warnings().map(|mut warnings| {
            warnings
                .iter_mut()
                .flat_map(|each| &mut each.constraints)
                .for_each(|id| *id = compact.ids[id.index()]);
            warnings
        });
        self.compact = Some(compact);
        Some(warnings)
    }

    fn take_compact(&mut self) -> Option<Box<Compact>> {
        let known = self.compact.take();
        if !has_dead_weight(&self.problem) {
            return None;
        }
        let mut compact =
            known.and_then(|mut known| known.follow(self).then_some(known)).unwrap_or_else(|| {
                let (problem, ids) = self.problem.compacted();
                let mut solver = self.on(problem);
                solver.memory = self.memory.last_plan_among(&ids);
                Box::new(Compact { solver, ids, marks: vec![self.problem.mark()] })
            });
        (compact.solver.options, compact.solver.canceller) = (self.options.clone(), self.canceller());
        Some(compact)
    }
}

impl Compact {
    /// Returns false if it has to be made anew.
    fn follow(&mut self, whole: &Solver) -> bool {
        let (problem, mark) = (&whole.problem, whole.problem.mark());
        let Some(&last) = self.marks.last() else { return false };
        if mark == last {
            return true;
        } else if (mark.tasks, mark.declarations, mark.choices, mark.has_time_origin)
            != (last.tasks, last.declarations, last.choices, last.has_time_origin)
        {
            return false;
        }
        self.solver.push();
        self.marks.push(mark);
        self.solver.note(mark.notation, None);
        // Moments come with the constraints that name them.
        let events = problem.events().skip(last.events);
        for event in events.clone().take_while(|&event| problem.moment_time(event).is_none()) {
            self.solver.problem.push_event(problem.event_name(event));
        }
        // These go first, since they free their labels.
        let mut retracted =
            problem.retractions_since(last.retractions).iter().filter(|id| id.index() < last.constraints);
        let is_retracted = |id: &ConstraintId| {
            self.ids.binary_search(id).is_ok_and(|own| self.solver.retract(ConstraintId::new(own)).is_ok())
        };
        if !retracted.all(is_retracted) {
            return false;
        }
        let added = (last.constraints..mark.constraints).map(ConstraintId::new);
        for id in added.filter(|&id| problem.is_live(id) && problem.whole(id) == id) {
            if self.solver.add(problem.constraint(id).clone()).is_err() {
                return false;
            }
            self.ids.extend([id].into_iter().chain(problem.pieces(id)));
        }
        let own = &self.solver.problem;
        own.mark().constraints == self.ids.len()
            && events.into_iter().all(|event| own.find_event(problem.event_name(event)) == Some(event))
            && !has_dead_weight(own)
    }

    /// Follows a `pop` of the whole problem.
    pub fn truncate(&mut self, mark: Mark) {
        while self.marks.pop_if(|last| !last.is_within(mark)).is_some() && self.solver.pop(1).is_ok() {}
        self.ids.truncate(self.solver.problem.mark().constraints);
    }

    /// Gives a plan the ids of the whole problem.
    fn widen(&self, plan: &mut Plan) {
        let chosen = plan.chosen.iter_mut().map(|(id, _)| id);
        let missed = plan.missed.iter_mut().map(|(id, _)| id);
        plan.relaxed.iter_mut().chain(chosen).chain(missed).for_each(|id| *id = self.ids[id.index()]);
        let records = plan.witnesses.iter_mut().flat_map(|witness| &mut witness.records);
        let mut data: Vec<&mut Datum> = records.flatten().map(|(_, datum)| datum).collect();
        while let Some(datum) = data.pop() {
            match datum {
                Datum::Constraint(id) => *id = self.ids[id.index()],
                Datum::List(items) => data.extend(items),
                _ => {}
            }
        }
    }
}
