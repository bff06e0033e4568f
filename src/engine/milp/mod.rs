//! The paper's second baseline: the whole problem as a mixed integer program.
//!
//! The back end only proposes an order and a relaxation; the plan is rebuilt and checked exactly. Its
//! word is taken for one thing, that no plan is better, and the outcome then says so. Whenever it
//! fails, contradicts the exact check or finds no plan at all, an exact search takes over.

mod claims;
mod encoding;
#[cfg(feature = "highs")]
mod highs;
#[cfg(not(feature = "highs"))]
mod microlp;
mod program;
#[cfg(test)]
mod tests;
mod timeline;
mod worker;

use good_lp::Variable;

use self::encoding::Encoding;
#[cfg(feature = "highs")]
use self::highs::solve as linked_back_end;
#[cfg(not(feature = "highs"))]
use self::microlp::solve as linked_back_end;
use self::program::{Program, Values};
use self::worker::{BackEnd, Report, Worker};
use super::evaluate::{Attempt, attempt};
use crate::error::Error;
use crate::model::{Decimal, Goal, Plan};
use crate::search::{Canceller, Ending, Monitor, Panel, Query};
use crate::theories::temporal::{Schedule, earliest_schedule};

/// How the MILP search ended. Its plans are with the monitor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    /// It claims nothing beyond what was checked exactly.
    Exact(Ending),
    /// The incumbent is optimal if the back end is right.
    OptimalInFloatingPoint,
    /// An exact search must settle the query.
    Unsettled,
}

pub(super) fn run(
    query: &Query<'_>,
    panel: &mut Panel,
    monitor: &Monitor<'_>,
    canceller: &Canceller,
) -> Result<Verdict, Error> {
    let Some(encoding) = Encoding::of(query, &|| monitor.should_stop())? else {
        return Ok(Verdict::Exact(Ending::Stopped));
    };
    let back_end: BackEnd = linked_back_end;
    #[cfg(test)]
    let back_end = tests::INJECTED.get().unwrap_or(back_end);
    let mut run = Run { query, panel, monitor, canceller, encoding: &encoding, back_end };
    let mut verdict = run.minimise(encoding.program.clone(), None)?;
    let time = match query.goal {
        Goal::Check | Goal::Cost | Goal::Changes | Goal::Latest(_) => None,
        Goal::Makespan => Some(encoding.timeline.makespan),
        Goal::Event(event) => Some(encoding.timeline.times[event.index()]),
    };
    if matches!(verdict, Verdict::Exact(Ending::Exhausted) | Verdict::OptimalInFloatingPoint)
        && let (Some(time), Some(plan)) = (time, monitor.incumbent())
        && plan.objective(query.goal) > Some(Decimal::ZERO)
    {
        let mut program = encoding.program.clone();
        let cost = std::mem::replace(&mut program.objective, time.into());
        program.require(-cost, -encoding.cost_scale.count(plan.cost))?;
        match run.minimise(program, Some(time))? {
            Verdict::Exact(Ending::Exhausted) => {}
            weaker => verdict = weaker,
        }
    }
    // Not before now: a search that stops early, or hands over, leaves only exact bounds behind.
    if verdict == Verdict::OptimalInFloatingPoint {
        monitor.settle_cost();
    }
    Ok(verdict)
}

struct Run<'a, 'm> {
    query: &'a Query<'a>,
    panel: &'a mut Panel,
    monitor: &'a Monitor<'m>,
    canceller: &'a Canceller,
    encoding: &'a Encoding,
    back_end: BackEnd,
}

impl Run<'_, '_> {
    /// Minimises `time`, or else the cost.
    fn minimise(&mut self, program: Program, time: Option<Variable>) -> Result<Verdict, Error> {
        let (monitor, goal) = (self.monitor, self.query.goal);
        let settled_cost = monitor.incumbent().map(|plan| plan.cost);
        let worker = Worker::start(self.back_end, program, monitor.remaining());
        // Waiting is no work, so it must not count towards the work limit as `should_stop` would.
        let give_up = || self.canceller.is_cancelled() || monitor.remaining().is_some_and(|t| t.is_zero());
        let value = |plan: &Plan| if time.is_some() { plan.objective(goal) } else { Some(plan.cost) };
        let mut claimed = None;
        while !monitor.should_stop() {
            let values = match worker.next_report(give_up) {
                Report::Solution(values) => values,
                Report::Working => continue,
                Report::Stopped => break,
                Report::Failed => return Ok(Verdict::Unsettled),
                Report::Proved => {
                    let is_borne_out = monitor.incumbent().is_some_and(|plan| value(&plan) == claimed);
                    return Ok(if is_borne_out {
                        Verdict::OptimalInFloatingPoint
                    } else {
                        Verdict::Unsettled
                    });
                }
            };
            let deadline = time.map(|time| self.encoding.timeline.scale.exact(values[&time]));
            let plan = match self.rebuild(&values, deadline)? {
                Attempt::Plan(plan) => plan,
                Attempt::Refused(_) => return Ok(Verdict::Unsettled),
                Attempt::Interrupted => break,
            };
            let (cost, is_unbeatable) =
                (plan.cost, goal == Goal::Check || value(&plan) == Some(Decimal::ZERO));
            claimed = deadline.or(Some(cost));
            monitor.offer(plan);
            if settled_cost.is_some_and(|settled| cost != settled) {
                return Ok(Verdict::Unsettled);
            } else if is_unbeatable {
                return Ok(Verdict::Exact(Ending::Exhausted));
            }
        }
        Ok(Verdict::Exact(Ending::Stopped))
    }

    /// The exact plan of a solution's order and relaxation, meeting the goal by `deadline`.
    fn rebuild(&mut self, values: &Values, deadline: Option<Decimal>) -> Result<Attempt, Error> {
        let (query, stop) = (self.query, || self.monitor.should_stop());
        let Some(order) = self.encoding.timeline.order(values) else {
            return Ok(Attempt::Refused(Vec::new()));
        };
        self.monitor.count(|stats| stats.evaluations += 1);
        let outcome = attempt(query, self.panel, &order, &self.encoding.relaxed(values), &stop)?;
        Ok(match (outcome, deadline) {
            (Attempt::Plan(plan), Some(limit)) if plan.objective(query.goal) > deadline => {
                hasten(query, plan, limit, &stop)
            }
            (outcome, _) => outcome,
        })
    }
}

/// Schedules a plan again under a deadline, since other `or` alternatives may finish sooner.
fn hasten(query: &Query<'_>, plan: Plan, limit: Decimal, stop: &dyn Fn() -> bool) -> Attempt {
    let mut problem = query.problem.clone();
    problem.push_constraint(query.goal.deadline(limit));
    let query = Query::new(&problem, query.goal);
    let kept = query.keeping_all_but(&plan.relaxed);
    match earliest_schedule(&query.candidate(&plan.order, &kept, stop)) {
        Schedule::Times(times) => Attempt::Plan(Plan { times, ..plan }),
        Schedule::Conflict { .. } => Attempt::Refused(Vec::new()),
        Schedule::Interrupted => Attempt::Interrupted,
    }
}
