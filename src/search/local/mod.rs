//! Local searches on schedules. They find plans and prove nothing: each plan goes through
//! [`Context::propose`](super::Context::propose).
//!
//! Two take the whole [`Model`]. Annealing on lists moves a job or a whole order and lets the rest make way, which
//! suits problems in which being early pays. Ruin and recreate leaves all else where it is, which suits those in which
//! too many jobs compete for windows. Two specialists take only the makespan of a [`shop`], and are much faster.

mod genetic;
mod lists;
mod model;
mod proposer;
mod room;
mod ruin_recreate;
mod shop;
mod specialists;
mod tabu;
#[cfg(test)]
mod tests;

use super::Context;
pub(super) use lists::{start_job_lists, start_order_lists};
pub(super) use model::Model;
pub(super) use ruin_recreate::{start as start_ruin_and_recreate, tidy};
pub(super) use specialists::{start_genetic, start_tabu};

/// The effort between two looks at the time limit and the incumbent. A unit of work is a thousand.
const BURST: u64 = 100_000;
/// A problem with this many jobs gives a local search an ordinary share of the work.
const ORDINARY_SIZE: f64 = 50.0;
/// A search gets so much of its appetite where another suits the problem better.
const SECOND_BEST: f64 = 0.04;

/// What the local searches tell each other.
#[derive(Default)]
pub(super) struct Handover {
    /// While there is no plan: the schedule that comes nearest.
    draft: Option<model::Schedule>,
    /// A short schedule that breaks something which its specialist does not see.
    to_repair: Option<model::Schedule>,
    /// Whether a specialist has found a plan since a general search last did.
    specialist_leads: bool,
}

/// The larger the problem, the less a proof is worth waiting for. It falls after several rounds with no gain.
fn appetite(model: &Model, barren_rounds: u32) -> f64 {
    let by_size = (model.jobs.len() as f64 / ORDINARY_SIZE).powi(2).clamp(0.05, 4.0);
    by_size / f64::from(1 + barren_rounds.saturating_sub(2))
}

/// Whether there are only times and switches to find. Propagation is quicker at that, so it gets a head start.
fn waits_for_prover(context: &Context<'_, '_>) -> bool {
    let compiled = context.compiled;
    let is_bare =
        compiled.capacities.is_empty() && compiled.bookings.is_empty() && compiled.stocks.is_empty();
    is_bare && context.work < 20 * context.query.event_count() as u64
}

/// Ruin and recreate keeps its bookings from turn to turn, and the theories outlive it.
pub(super) fn release_bookings(context: &mut Context<'_, '_>) {
    let theories = &mut context.panel.theories;
    context.compiled.bookings.iter().for_each(|booking| theories[booking.theory].release(booking.number));
    theories.iter_mut().for_each(|theory| theory.commit_bookings());
}
