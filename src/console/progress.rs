//! What standard error shows while a query runs: the trace, or on a terminal one live line.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::output::note;
use crate::engine::Solver;
use crate::model::{Decimal, Goal};
use crate::report::{gap, trace};
use crate::search::tree::FEW_EVENTS;
use crate::search::{Progress, Search};

/// A quicker query shows nothing.
const FIRST_DRAW: Duration = Duration::from_millis(300);
const REDRAW: Duration = Duration::from_millis(100);
const CLEAR_LINE: &str = "\r\x1b[K";

#[derive(Default)]
struct Standing {
    cost: Option<Decimal>,
    objective: Option<Decimal>,
    lower_bound: Decimal,
    objective_bound: Option<Decimal>,
}

fn lock(standing: &Mutex<Standing>) -> MutexGuard<'_, Standing> {
    standing.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(super) struct Watcher {
    /// The terminal's width, if there is to be a live line.
    columns: Option<usize>,
    has_traced: bool,
}

impl Watcher {
    pub fn new(columns: Option<usize>) -> Self {
        Self { columns, has_traced: false }
    }

    /// Runs a query. With no terminal and no trace, this costs nothing: no callback and no thread.
    pub fn watch<T>(
        &mut self,
        solver: &mut Solver,
        goal: Option<Goal>,
        query: impl FnOnce(&mut Solver) -> T,
    ) -> T {
        if let Some(goal) = goal.filter(|_| solver.options().trace) {
            let has_iterations = match solver.options().search {
                Search::Plain | Search::Cdito => true,
                // Its greedy plans come between the steps.
                Search::Tree => solver.problem().events().len() <= FEW_EVENTS,
                _ => false,
            };
            solver.on_progress(move |problem, progress| {
                note(&trace::lines(progress, goal, problem, has_iterations))
            });
            self.has_traced = true;
            return query(solver);
        }
        if std::mem::take(&mut self.has_traced) {
            solver.clear_progress();
        }
        let Some(columns) = self.columns else { return query(solver) };
        let standing = Arc::new(Mutex::new(Standing::default()));
        if let Some(goal) = goal {
            let standing = Arc::clone(&standing);
            solver.on_progress(move |_, progress| match (progress, &mut *lock(&standing)) {
                (Progress::Plan(plan), best) => {
                    // The bound was for plans of the cost before.
                    best.objective_bound.take_if(|_| best.cost.is_some_and(|cost| cost != plan.cost));
                    (best.cost, best.objective) = (Some(plan.cost), plan.objective(goal))
                }
                (Progress::LowerBound(bound), best) => best.lower_bound = bound,
                (Progress::ObjectiveBound(bound), best) => best.objective_bound = Some(bound),
                _ => {}
            });
        }
        let (running, finished) = mpsc::channel::<()>();
        std::thread::scope(|scope| {
            // Without a thread there is no live line, and the query runs all the same.
            _ = std::thread::Builder::new().spawn_scoped(scope, move || {
                let (started, mut pause) = (Instant::now(), FIRST_DRAW);
                while finished.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                    let line = live_line(started.elapsed(), goal, &lock(&standing));
                    note(&format!("{CLEAR_LINE}{line:.width$}", width = columns.saturating_sub(1)));
                    pause = REDRAW;
                }
                if pause == REDRAW {
                    note(CLEAR_LINE);
                }
            });
            let _running = running;
            query(solver)
        })
    }
}

fn live_line(elapsed: Duration, goal: Option<Goal>, standing: &Standing) -> String {
    let best = match (goal, standing.cost, standing.objective) {
        (None, ..) => "searching".to_owned(),
        (_, None, _) => "no plan yet".to_owned(),
        (_, Some(cost), None) => format!("best cost {cost}"),
        (Some(Goal::Makespan), Some(cost), Some(time)) => format!("best cost {cost}, makespan {time}"),
        (_, Some(cost), Some(time)) => format!("best cost {cost}, time {time}"),
    };
    let lower_bound = standing.lower_bound;
    let bound = match (goal, standing.cost, standing.objective.zip(standing.objective_bound)) {
        (None, ..) => String::new(),
        (Some(goal), Some(cost), Some((time, bound))) if cost == lower_bound => {
            let side = if matches!(goal, Goal::Latest(_)) { "most" } else { "least" };
            format!(", lower bound {cost}, time at {side} {bound}{}", gap(time, bound))
        }
        (_, Some(cost), _) => format!(", lower bound {lower_bound}{}", gap(cost, lower_bound)),
        (_, None, _) => format!(", lower bound {lower_bound}"),
    };
    format!("{:.1} s: {best}{bound} (Ctrl-C stops)", elapsed.as_secs_f64())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_live_line_bounds_the_cost_until_it_is_proved_and_then_the_time() {
        let line = |lower_bound: i32| {
            let (cost, objective, objective_bound) = (Some(4.into()), Some(200.into()), Some(150.into()));
            let standing = Standing { cost, objective, lower_bound: lower_bound.into(), objective_bound };
            live_line(Duration::from_secs(2), Some(Goal::Makespan), &standing)
        };
        assert_eq!(line(2), "2.0 s: best cost 4, makespan 200, lower bound 2, gap 50.0% (Ctrl-C stops)");
        assert_eq!(
            line(4),
            "2.0 s: best cost 4, makespan 200, lower bound 4, time at least 150, gap 25.0% (Ctrl-C stops)"
        );
    }
}
