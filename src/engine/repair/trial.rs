//! Tries changes out on a fork of the solver.

use std::time::{Duration, Instant};

use super::levers::{Lever, Pull};
use super::{Change, Side, Subject};
use crate::engine::explain::hard_constraints;
use crate::engine::{Solver, Status};
use crate::error::Error;
use crate::model::{ConstraintId, Decimal, Goal, Part, Plan, Tally};
use crate::search::Query;

pub(super) struct Trial<'a> {
    pub solver: &'a Solver,
    started: Instant,
    /// The soft constraint that a plan has to keep, and the most that it may cost.
    pub kept: Option<ConstraintId>,
    pub budget: Option<Tally>,
    /// The time for one solve.
    pub patience: Option<Duration>,
    /// How many solves have stopped with no answer.
    pub doubts: usize,
    /// The plan of the last changes that were enough.
    witness: Option<Plan>,
}

impl<'a> Trial<'a> {
    pub fn new(solver: &'a Solver, started: Instant, kept: Option<ConstraintId>) -> Self {
        Self { solver, started, kept, budget: None, patience: None, doubts: 0, witness: None }
    }

    pub fn is_out_of_time(&self) -> bool {
        self.solver.is_out_of_time(self.started)
    }

    /// Whether the changed problem has a plan; `None` if the search stopped before it knew.
    pub fn is_enough(&mut self, pulls: &[(&Lever, Pull)]) -> Result<Option<bool>, Error> {
        let verdict = if pulls.is_empty() || !self.is_out_of_time() { self.solve(pulls)? } else { None };
        self.doubts += usize::from(verdict.is_none());
        Ok(verdict)
    }

    fn solve(&mut self, pulls: &[(&Lever, Pull)]) -> Result<Option<bool>, Error> {
        let (mut variant, mut dropped) = (self.solver.variant(self.started), Vec::new());
        for &(lever, pull) in pulls {
            match (pull, &lever.subject) {
                (Pull::By(amount), _) => lever.ease(&mut variant.problem, Some(amount)),
                (Pull::Dropped, &Subject::Constraint(id)) => dropped.push(id),
                _ => lever.ease(&mut variant.problem, None),
            }
        }
        let (problem, mut engine) = variant.engine(false);
        let mut query = match self.budget {
            Some(_) => Query::new(problem, Goal::Cost),
            None => Query::only(problem, hard_constraints(problem, self.kept)),
        };
        self.kept.into_iter().for_each(|id| query.harden(id));
        dropped.into_iter().for_each(|id| query.set_present(id, false));
        engine.budget = self.budget;
        engine.hurry(self.patience);
        let outcome = engine.run(&query)?;
        let is_short = matches!(outcome.status, Status::Optimal | Status::Infeasible)
            || self.budget.is_some_and(|budget| outcome.lower_bound > budget.rounded());
        let Some(plan) = outcome.plan.filter(|plan| self.budget.is_none_or(|budget| plan.tally() <= budget))
        else {
            return Ok(is_short.then_some(false));
        };
        self.witness = Some(plan);
        Ok(Some(true))
    }

    /// The least pull that is enough beside `others`, as a change too unless no amount was found in time.
    /// The lever's utmost must be enough, and leaving it alone must not be.
    pub fn least(
        &mut self,
        lever: &Lever,
        others: &[(&Lever, Pull)],
        guess: Option<Decimal>,
    ) -> Result<(Pull, Option<Change>), Error> {
        let ((_, mut pull), doubts) = (lever.utmost(), self.doubts);
        let mut is_enough = |pull| self.is_enough(&[others, &[(lever, pull)]].concat());
        if lever.figure.is_some() && (pull != Pull::Dropped || is_enough(Pull::Unbounded)? == Some(true)) {
            let test = &mut |amount| is_enough(Pull::By(Decimal::from_billionths(amount)));
            let (mut bracket, unit) = (Bracket::default(), lever.unit.billionths().max(1));
            bracket.close(unit, guess.map(Decimal::billionths), test)?;
            // Sixtieths hold the shares of up to six bounds, and keep the search's own scale coarse.
            for finer in [unit / num_integer::gcd(unit, 60), 1] {
                if let (Some(enough), 0, false) = (bracket.enough, bracket.doubts, lever.stays_on_grid) {
                    bracket.test(enough - 1, test)?;
                    bracket.close(finer, None, test)?;
                }
            }
            self.doubts += usize::from(bracket.enough.is_none());
            pull = bracket.enough.map_or(pull, |amount| Pull::By(Decimal::from_billionths(amount)));
        }
        let change = |by: Option<Decimal>| Change {
            subject: lever.subject.clone(),
            by,
            side: by.and_then(|_| self.passed_side(&lever.subject)),
            figure: lever.figure.unwrap_or_default(),
            least: self.doubts == doubts,
        };
        Ok(match pull {
            Pull::By(amount) => (pull, Some(change(Some(amount)))),
            Pull::Dropped => (pull, Some(change(None))),
            Pull::Unbounded => (pull, None),
        })
    }

    /// For a constraint with one interval: the end of it that the witness passes.
    pub fn passed_side(&self, subject: &Subject) -> Option<Side> {
        let (&Subject::Constraint(id), Some(plan)) = (subject, &self.witness) else { return None };
        let parts = self.solver.problem.constraint(id).bodies().flatten();
        let limits: Vec<_> = parts.filter(|part| matches!(part, Part::Time(_) | Part::Horizon(_))).collect();
        match limits[..] {
            [Part::Horizon(_)] => Some(Side::Upper),
            [Part::Time(gaps)] if let [gap] = gaps[..] => {
                let distance = plan.time(gap.to) - gap.since.map_or(Decimal::ZERO, |since| plan.time(since));
                Some(if gap.low.is_some_and(|low| distance < low) { Side::Lower } else { Side::Upper })
            }
            _ => None,
        }
    }
}

/// The largest amount that was not found to be enough and the least that was, in billionths.
#[derive(Default)]
struct Bracket {
    short: i128,
    enough: Option<i128>,
    /// How many tests had no answer.
    doubts: usize,
}

type Test<'a> = &'a mut dyn FnMut(i128) -> Result<Option<bool>, Error>;

impl Bracket {
    /// Narrows it by one amount, if that lies inside.
    fn test(&mut self, amount: i128, is_enough: Test<'_>) -> Result<(), Error> {
        if amount > self.short && self.enough.is_none_or(|enough| amount < enough) {
            match is_enough(amount)? {
                Some(true) => self.enough = Some(amount),
                verdict => (self.short, self.doubts) = (amount, self.doubts + usize::from(verdict.is_none())),
            }
        }
        Ok(())
    }

    /// Narrows it until no multiple of `unit` lies inside. Amounts near the least are the hardest to decide,
    /// so after a test with no answer it makes longer strides, and settles for less.
    fn close(&mut self, unit: i128, guess: Option<i128>, is_enough: Test<'_>) -> Result<(), Error> {
        let mut guesses = guess.into_iter().flat_map(|guess| [guess / unit, guess / unit - 1]);
        while self.short <= Decimal::MAX.billionths() && (self.doubts < 3 || self.enough.is_none()) {
            let (low, high) = (self.short / unit, self.enough.map(|enough| (enough + unit - 1) / unit));
            if high.is_some_and(|high| high - low <= 1) {
                break;
            }
            let stride = if self.doubts > 0 { 8 } else { 2 };
            let next = guesses.next().unwrap_or(high.map_or(stride * low + 1, |high| (low + high) / 2));
            self.test(next * unit, is_enough)?;
        }
        Ok(())
    }
}
