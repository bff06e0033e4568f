//! Local searches on schedules. They find plans and prove nothing: each plan goes through
//! [`Context::propose`](super::Context::propose).

mod annealing;
mod lists;
mod model;
mod sequences;

pub(super) use annealing::{start as start_annealing, tidy};
pub(super) use lists::start as start_lists;
pub(super) use model::Model;
pub(super) use sequences::{start as start_sequences, start_chains};

use std::sync::Arc;

use super::Context;
use crate::error::Error;
use crate::model::Plan;

/// A problem with this many jobs gives a local search an ordinary share of the work.
const ORDINARY_SIZE: f64 = 50.0;
const GREATEST_APPETITE: f64 = 4.0;

/// The larger the problem, the less a proof is worth waiting for. It falls after several rounds with no gain.
fn appetite(model: &Model, barren_rounds: u32) -> f64 {
    let by_size = (model.jobs.len() as f64 / ORDINARY_SIZE).powi(2).clamp(0.05, GREATEST_APPETITE);
    by_size / f64::from(1 + barren_rounds.saturating_sub(2))
}

/// The plan, if the schedule is one, and the effort that it took in thousandths of a unit. The theories get
/// twice the patience for each of the `refusals` so far, up to a point.
fn propose(
    model: &Model,
    schedule: &model::Schedule,
    context: &mut Context<'_, '_>,
    refusals: u32,
) -> Result<(Option<Arc<Plan>>, u64), Error> {
    let size = (context.query.event_count() + context.query.present.len()) as u64;
    let bookings: usize = context.facts.iter().map(|posted| posted.bookings.len()).sum();
    let effort = 10_000 + 400 * size + 2000 * bookings as u64;
    let Some(proposal) = model.proposal(schedule, &[], context) else { return Ok((None, effort)) };
    Ok((context.propose(proposal, (1000 + 20 * size) << refusals.min(6))?, effort))
}

/// The annealing keeps its bookings from turn to turn, and the theories outlive it.
pub(super) fn release_bookings(context: &mut Context<'_, '_>) {
    for (theory, posted) in context.panel.theories.iter_mut().zip(context.facts) {
        posted.bookings.iter().for_each(|(number, _)| theory.release(*number));
        theory.commit_bookings();
    }
}
