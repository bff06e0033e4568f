//! The least changes that give a problem a plan.
//!
//! Relaxing never hurts, so whether an amount is enough is monotone in it, and a set of changes that
//! is not enough at its utmost holds none that is enough alone.

mod levers;
mod trial;

use std::time::Instant;

use self::levers::{Lever, Pull};
use self::trial::Trial;
use super::sift::sift;
use super::{Solver, Status};
use crate::error::Error;
use crate::model::{Arrow, ConstraintId, Decimal};

/// One solve gets this share of the time limit at first, so that a hard one does not hold up the rest.
const FIRST_SHARE: u32 = 32;

/// What a [`Change`] applies to.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Subject {
    /// A hard constraint, whose `time` bounds and horizons widen, or a task's own, whose duration does.
    Constraint(ConstraintId),
    /// The capacity of a resource, in each of its windows.
    Resource(String),
    /// The bandwidth of a link as it is declared, in each of its windows.
    Link(Arrow),
    /// The initial level of a stock.
    Stock(String),
}

/// One end of an interval.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Side {
    /// The earliest time, or the shortest distance.
    Lower,
    /// The latest time, or the longest distance.
    Upper,
}

/// One change to a problem.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Change {
    /// What changes.
    pub subject: Subject,
    /// The seconds, kbps or units by which it is eased. `None` drops a constraint that no easing will do for.
    pub by: Option<Decimal>,
    /// Where a constraint with one interval is eased: an end that it is enough to move.
    pub side: Option<Side>,
    /// The largest figure that is eased, as it stands.
    pub figure: Decimal,
    /// Whether it is proved that less is not enough. False after a time limit.
    pub least: bool,
}

/// The answer to [`Solver::repair`] and [`Solver::repair_for`].
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Repairs {
    /// Each is enough by itself. They are single changes, with easings first and the smallest relative
    /// change leading. Where no single change is enough, there is one combination that needs all its
    /// changes. Empty if nothing needs repair, or if nothing helps.
    pub repairs: Vec<Vec<Change>>,
    /// Whether it is proved that something has to change.
    pub needed: bool,
    /// False after a time limit: repairs may be missing, and a combination may not be minimal.
    pub complete: bool,
}

impl Solver {
    /// Finds every single change that gives the hard constraints a plan, each with its least amount.
    /// An amount that has more than nine decimals is rounded up. The problem stays as it is.
    ///
    /// ```
    /// use gcdo::Solver;
    ///
    /// let mut solver = Solver::new();
    /// solver.load("task cure duration=50; day: horizon 40")?;
    ///
    /// let found = solver.repair()?;
    /// assert!(found.complete && found.repairs.len() == 2);
    /// assert!(found.repairs.iter().all(|changes| changes[0].by == Some(10.into())));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn repair(&mut self) -> Result<Repairs, Error> {
        Trial::new(self, Instant::now(), None).repairs()
    }

    /// As [`repair`](Self::repair), for a plan that keeps a soft constraint, or does not miss an elastic
    /// one, and costs no more than the best plan does now. Under a time limit, that is the best that is
    /// found in a part of it.
    pub fn repair_for(&mut self, constraint: ConstraintId) -> Result<Repairs, Error> {
        if !self.problem.is_live(constraint) {
            return Err(Error::UnknownId("constraint"));
        }
        let (started, kept) = (Instant::now(), Some(self.problem.whole(constraint)));
        let best = self.best_plan()?;
        if best.status == Status::Unknown {
            return Ok(Repairs { repairs: Vec::new(), needed: false, complete: false });
        }
        let mut trial = Trial::new(self, started, kept);
        trial.budget = best.plan.map(|plan| plan.tally());
        let found = trial.repairs()?;
        Ok(Repairs { complete: found.complete && best.status != Status::Feasible, ..found })
    }
}

impl Trial<'_> {
    fn repairs(&mut self) -> Result<Repairs, Error> {
        let verdict = self.is_enough(&[])?;
        if verdict != Some(false) {
            return Ok(Repairs { repairs: Vec::new(), needed: false, complete: verdict.is_some() });
        }
        let levers = Lever::all(&self.solver.problem, self.kept, self.budget.is_some());
        self.patience = self.solver.options.timeout.map(|limit| limit / FIRST_SHARE);
        let first = self.pass(&levers)?;
        if first.complete || self.patience.take().is_none() {
            return Ok(first);
        }
        Ok(Some(self.pass(&levers)?).filter(|second| second.complete).unwrap_or(first))
    }

    fn pass(&mut self, levers: &[Lever]) -> Result<Repairs, Error> {
        self.doubts = 0;
        let mut singles = self.singles(levers)?;
        singles.sort_by(|one, other| relative(one).total_cmp(&relative(other)));
        let mut repairs: Vec<Vec<Change>> = singles.into_iter().map(|change| vec![change]).collect();
        if repairs.is_empty() {
            repairs.extend(self.combination(levers)?);
        }
        Ok(Repairs { repairs, needed: true, complete: self.doubts == 0 })
    }

    fn singles(&mut self, levers: &[Lever]) -> Result<Vec<Change>, Error> {
        let (mut found, mut guess) = (Vec::new(), None);
        sift(levers, |run| {
            let verdict = self.is_enough(&run.iter().map(Lever::utmost).collect::<Vec<_>>())?;
            if let ([lever], Some(true)) = (run, verdict) {
                let (_, change) = self.least(lever, &[], guess)?;
                // The members of one conflict mostly fall short by the same amount.
                let is_timed = matches!(lever.subject, Subject::Constraint(_));
                guess = change.iter().find_map(|change| change.by.filter(|_| is_timed)).or(guess);
                found.extend(change);
            }
            Ok((verdict.is_some() || !self.is_out_of_time()).then_some(verdict == Some(false)))
        })?;
        Ok(found)
    }

    /// Starts from every change at its utmost, takes back all that it can, the harshest first, and then
    /// lessens the others in turn.
    fn combination(&mut self, levers: &[Lever]) -> Result<Option<Vec<Change>>, Error> {
        let mut is_pulled = vec![true; levers.len()];
        let pulled = |is_pulled: &[bool]| -> Vec<(&Lever, Pull)> {
            levers.iter().zip(is_pulled).filter(|(_, is)| **is).map(|(lever, _)| lever.utmost()).collect()
        };
        if self.is_enough(&pulled(&is_pulled))? != Some(true) {
            return Ok(None);
        }
        let is_finished = sift(&(0..levers.len()).rev().collect::<Vec<_>>(), |run| {
            run.iter().for_each(|&place| is_pulled[place] = false);
            let verdict = self.is_enough(&pulled(&is_pulled))?;
            run.iter().for_each(|&place| is_pulled[place] = verdict != Some(true));
            Ok((verdict.is_some() || !self.is_out_of_time()).then_some(verdict == Some(true)))
        })?;
        let (mut pulls, mut changes) = (pulled(&is_pulled), Vec::new());
        for place in (0..pulls.len()).rev().filter(|_| is_finished) {
            let (lever, _) = pulls.remove(place);
            let (pull, Some(change)) = self.least(lever, &pulls, None)? else { return Ok(None) };
            pulls.push((lever, pull));
            changes.push(change);
        }
        changes.reverse();
        // The last plan is the one that has all the amounts.
        changes.iter_mut().for_each(|each| each.side = each.by.and_then(|_| self.passed_side(&each.subject)));
        Ok(is_finished.then_some(changes))
    }
}

/// How large a change is beside what it changes. Only the order of the list rests on it.
fn relative(change: &Change) -> f64 {
    change.by.map_or(f64::INFINITY, |by| (by.to_f64() / change.figure.to_f64()).min(f64::MAX))
}
