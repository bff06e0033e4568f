//! How likely the prover is to close the gap, which decides its share of the work.

use crate::search::{Context, Target};

/// The prover's appetite where a proof is in reach, or the query is still this young; and where none is.
const KEENEST: f64 = 8.0;
const DOUBT_WORK: f64 = 30_000.0;
const LEAST_APPETITE: f64 = 0.15;
/// The gap, in tasks, at which a proof is as likely as not.
const EVEN_ODDS: f64 = 8.0;
/// The events at which it is as likely as not to find the first plan, or that there is none.
const EVEN_ODDS_WITHOUT_PLAN: f64 = 500.0;

pub fn appetite(context: &Context<'_, '_>) -> f64 {
    // Where a proof is in doubt, every other thread leaves more to the local searches.
    (KEENEST * odds_of_proof(context).powi(1 + context.thread as i32 % 2)).max(LEAST_APPETITE)
}

/// From 0 to 1. A proof is the likelier, the fewer tasks' worth of the best value the gap comes to.
pub fn odds_of_proof(context: &Context<'_, '_>) -> f64 {
    let (monitor, goal) = (context.monitor, context.query.goal);
    let benefit_of_doubt = DOUBT_WORK / (DOUBT_WORK + context.work as f64);
    let Some(plan) = monitor.incumbent() else {
        return benefit_of_doubt
            .max(1.0 / (1.0 + context.query.event_count() as f64 / EVEN_ODDS_WITHOUT_PLAN));
    };
    let (value, bound) = match context.target {
        Target::Cost => (plan.cost, monitor.lower_bound().rounded()),
        Target::Time => {
            (plan.objective(goal).unwrap_or_default(), monitor.objective_bound().unwrap_or_default())
        }
    };
    let gap = (value - bound).to_f64().abs() / value.max(bound).to_f64().max(f64::MIN_POSITIVE);
    let tasks = gap * context.query.event_count() as f64 / 2.0;
    benefit_of_doubt.max(1.0 / (1.0 + (tasks / EVEN_ODDS).powi(2)))
}
