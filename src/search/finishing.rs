//! What is done to the best plan once the search is over.

use std::sync::Arc;

use super::context::Setting;
use super::exchange::Exchange;
use super::race::Background;
use super::{Context, Monitor, Panel, Query, Target, local, reach};
use crate::error::Error;
use crate::model::Plan;

/// The plan with its needless waits and changes of route taken out, as far as the monitor's limits allow.
pub(crate) fn tidied(
    query: &Query<'_>,
    panel: &mut Panel,
    monitor: &Monitor<'_>,
    plan: Plan,
) -> Result<Plan, Error> {
    // Under a time goal, only a witness can hold anything needless that matters.
    if query.goal.has_time() && plan.witnesses.iter().all(|witness| witness.records.is_empty()) {
        return Ok(plan);
    }
    let (background, exchange) = (Background::default(), &Exchange::default());
    let setting = Setting { query, target: Target::Cost, background, monitor, exchange };
    let tidy = |context: &mut Context<'_, '_>| {
        let has_bookings = context.facts.iter().any(|posted| !posted.bookings.is_empty());
        if !has_bookings && reach::is_earliest(&plan, context) {
            Ok(None)
        } else {
            local::tidy(context, &plan)
        }
    };
    match setting.enter(0, panel, tidy) {
        Ok(neat) => Ok(neat.flatten().map_or(plan, Arc::unwrap_or_clone)),
        // The tree takes numbers that whole ticks cannot hold.
        Err(Error::Limit(_)) => Ok(plan),
        Err(error) => Err(error),
    }
}
