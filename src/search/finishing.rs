//! What is done to the best plan once the search is over.

use std::sync::Arc;

use super::compiled::Compiled;
use super::context::{Prepared, Setting};
use super::exchange::Exchange;
use super::race::Background;
use super::{Context, Monitor, Panel, Query, Target, local};
use crate::error::Error;
use crate::model::{Decimal, EventId, Plan};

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
    let prepared = &match Prepared::of(query, panel, monitor) {
        Ok(Some(prepared)) => prepared,
        // The tree takes numbers that whole ticks cannot hold.
        Ok(None) | Err(Error::Limit(_)) => return Ok(plan),
        Err(error) => return Err(error),
    };
    if prepared
        .compiled
        .as_ref()
        .is_none_or(|compiled| compiled.bookings.is_empty() && is_earliest(&plan, compiled))
    {
        return Ok(plan);
    }
    let (background, exchange) = (Background::default(), &Exchange::default());
    let setting = Setting { query, prepared, target: Target::Cost, background, monitor, exchange };
    let neat = setting.enter(0, panel, |context: &mut Context<'_, '_>| local::tidy(context, &plan))?;
    Ok(neat.flatten().map_or(plan, Arc::unwrap_or_clone))
}

/// Whether a chain of firm lags with no slack leads from time 0 to each event, so that none could be earlier.
fn is_earliest(plan: &Plan, compiled: &Compiled) -> bool {
    let node = |event: Option<EventId>| event.map_or(plan.times.len(), EventId::index);
    let time = |event: Option<EventId>| event.map_or(0, |event| compiled.scale.ticks(plan.time(event)));
    let mut onward = vec![Vec::new(); node(None) + 1];
    let lags = compiled.times.firm.iter().flat_map(|distance| distance.lags());
    for lag in lags.filter(|lag| time(lag.from) + lag.least == time(lag.to)) {
        onward[node(lag.from)].push(node(lag.to));
    }
    let is_given = |event| plan.time(event) == Decimal::ZERO || !plan.has(event);
    let mut is_held: Vec<bool> = (0..node(None)).map(EventId::new).map(is_given).chain([true]).collect();
    let mut open: Vec<usize> = (0..is_held.len()).filter(|&node| is_held[node]).collect();
    while let Some(from) = open.pop() {
        open.extend(onward[from].iter().filter(|&&to| !std::mem::replace(&mut is_held[to], true)));
    }
    is_held.into_iter().all(|is_held| is_held)
}
