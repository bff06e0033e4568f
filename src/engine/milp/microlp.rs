//! The default back end, which needs nothing but cargo.
//!
//! good_lp's own `solve` drops the search tree at a limit, so the model that it builds is run through
//! microlp's `resume`. Slices are counted in nodes, not seconds, so that every run takes the same path.
//! A long slice pauses now and then to see whether the query still listens, and then goes on where it was.

use std::time::{Duration, Instant};

use good_lp::{ResolutionError, SolverModel};

use super::program::Program;
use super::worker::{Job, Report};

const FIRST_SLICE_NODES: u64 = 250;
const FIRST_PATIENCE: Duration = Duration::from_millis(250);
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
    let (mut patience, mut nodes_left) = (FIRST_PATIENCE, nodes);
    loop {
        let (before, started) = (search.stats(), Instant::now());
        slice.time_limit = Some(job.remaining().map_or(patience, |time| time.min(patience)));
        slice.node_limit = Some(nodes_left);
        search = search.resume_with(slice.clone())?;
        let solved = search.stats().nodes_solved - before.nodes_solved;
        let is_pause = started.elapsed() >= patience && solved < nodes_left;
        nodes_left = if is_pause { nodes_left - solved } else { nodes };
        // The root goes on after a pause, but any other node starts again.
        if is_pause && solved == 0 && before.best_bound.is_some() {
            patience *= 2;
        }
        let mut report = Report::Working;
        match search.solution() {
            Some(solution) if solution.objective() < best => {
                best = solution.objective();
                let values = solution.iter().map(|(_, value)| value);
                report = Report::Solution(columns.iter().copied().zip(values).collect());
            }
            Some(_) => {}
            None if is_pause => {}
            // The end of a slice breaks off a dive, and the first solution may lie deep.
            None => {
                nodes = nodes.saturating_mul(2);
                nodes_left = nodes;
            }
        }
        let is_heard = job.report(report);
        let gap = best - search.stats().best_bound.unwrap_or(0.0).max(0.0);
        if search.is_optimal() || gap <= CLOSED_GAP {
            return Ok(Report::Proved);
        } else if !is_heard || job.remaining().is_some_and(|time| time.is_zero()) {
            return Ok(Report::Stopped);
        } else if best.is_finite() && !is_pause {
            slice.mip_gap = Some((gap - CLOSED_GAP).max(CLOSED_GAP / 2.0) / best);
        }
    }
}
