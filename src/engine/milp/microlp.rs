//! The default back end, which needs nothing but cargo.
//!
//! good_lp's own `solve` drops the search tree at a limit, so the model that it builds is run through
//! microlp's `resume`. Slices are counted in nodes, not seconds, so that every run takes the same path.

use std::time::Duration;

use good_lp::{ResolutionError, SolverModel};

use super::program::Program;
use super::worker::{Job, Report};

const FIRST_SLICE_NODES: u64 = 250;
/// The optimum is a whole number, so a bound this close to a solution proves it.
const CLOSED_GAP: f64 = 0.9;

pub(super) fn solve(job: &Job) -> Report {
    branch_and_bound(job).unwrap_or(Report::Failed)
}

fn branch_and_bound(job: &Job) -> Result<Report, ResolutionError> {
    let Program { variables, rows, objective } = job.program.clone();
    let columns: Vec<_> = variables.iter_variables_with_def().map(|(variable, _)| variable).collect();
    let model = variables.minimise(objective).using(good_lp::microlp).with_all(rows);
    let mut problem = model.as_inner().clone();
    // This only sets the search up.
    problem.set_time_limit(Duration::ZERO);
    let mut search = problem.solve()?;
    let mut slice = search.last_resume_options();
    // A slice also ends when the gap reaches this, which at first any solution does.
    slice.mip_gap = Some(f64::MAX);
    let (mut nodes, mut best) = (FIRST_SLICE_NODES, f64::INFINITY);
    loop {
        (slice.time_limit, slice.node_limit) = (job.remaining(), Some(nodes));
        search = search.resume_with(slice.clone())?;
        let mut report = Report::Working;
        match search.solution() {
            Some(solution) if solution.objective() < best => {
                best = solution.objective();
                let values = solution.iter().map(|(_, value)| value);
                report = Report::Solution(columns.iter().copied().zip(values).collect());
            }
            Some(_) => {}
            // The end of a slice breaks off a dive, and the first solution may lie deep.
            None => nodes = nodes.saturating_mul(2),
        }
        let is_heard = job.report(report);
        let gap = best - search.stats().best_bound.unwrap_or(0.0).max(0.0);
        if search.is_optimal() || gap <= CLOSED_GAP {
            return Ok(Report::Proved);
        } else if !is_heard || job.remaining().is_some_and(|time| time.is_zero()) {
            return Ok(Report::Stopped);
        } else if best.is_finite() {
            slice.mip_gap = Some((gap - CLOSED_GAP).max(CLOSED_GAP / 2.0) / best);
        }
    }
}
