//! The HiGHS back end.
//!
//! Through good_lp it can be neither watched nor resumed, so it is started again from its best solution
//! with twice the time. That shows plans early and ends an abandoned run, for about twice the work.

use std::time::Duration;

use good_lp::solvers::{SolutionStatus, WithInitialSolution};
use good_lp::{ResolutionError, Solution, SolverModel};

use super::program::{Program, Values};
use super::worker::{Job, Report};

const FIRST_SLICE: Duration = Duration::from_secs(2);

pub(super) fn solve(job: &Job) -> Report {
    let (mut slice, mut best) = (FIRST_SLICE, None);
    loop {
        let limit = job.remaining().map_or(slice, |time| time.min(slice));
        let (report, is_proved) = match solve_for(limit, job.program.clone(), best.clone()) {
            Ok((values, status)) => {
                best = Some(values.clone());
                (Report::Solution(values), !matches!(status, SolutionStatus::TimeLimit))
            }
            Err(ResolutionError::Other("NoSolutionFound")) => (Report::Working, false),
            Err(_) => return Report::Failed,
        };
        let is_heard = job.report(report);
        if is_proved {
            return Report::Proved;
        } else if !is_heard || limit < slice {
            return Report::Stopped;
        }
        slice *= 2;
    }
}

fn solve_for(
    limit: Duration,
    Program { variables, rows, objective }: Program,
    start: Option<Values>,
) -> Result<(Values, SolutionStatus), ResolutionError> {
    let columns: Vec<_> = variables.iter_variables_with_def().map(|(variable, _)| variable).collect();
    let mut model = (variables.minimise(objective).using(good_lp::highs).with_all(rows))
        .set_threads(1)
        .set_time_limit(limit.as_secs_f64())
        // The optimum is a whole number, so half a unit proves it; the default relative gap does not.
        .set_option("mip_rel_gap", 0.0)
        .set_option("mip_abs_gap", 0.5)
        // Times a big M, the default would let a binary that is almost 1 excuse a whole unit.
        .set_option("mip_feasibility_tolerance", 1e-8);
    if let Some(start) = start {
        model = model.with_initial_solution(start);
    }
    let solution = model.solve()?;
    Ok((columns.into_iter().map(|column| (column, solution.value(column))).collect(), solution.status()))
}
