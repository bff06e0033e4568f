//! Which way to decide a literal: as in the best plan, as last time, or as the earliest times have it.

use std::sync::Arc;

use gcdo_kernel::{Literal, Point};

use super::encoding::{Encoding, Meaning};
use crate::model::{EventId, Plan};
use crate::search::Context;

/// A plan that the search stays close to.
pub struct Guide {
    pub plan: Arc<Plan>,
    /// By event, in ticks.
    pub times: Vec<i64>,
    /// By constraint and piece.
    pub in_force: Vec<bool>,
    /// By switch.
    pub settings: Vec<usize>,
}

impl Guide {
    pub fn new(plan: Arc<Plan>, context: &Context<'_, '_>, encoding: &Encoding) -> Self {
        let settings = context.compiled.switches.all.iter().map(|switch| switch.value_in(&plan)).collect();
        let times = plan.times.iter().map(|&time| encoding.scale.ticks(time)).collect();
        Self {
            times,
            settings,
            in_force: context.query.in_force(&plan.relaxed, &plan.choices, &plan.chosen),
            plan,
        }
    }

    /// Whether the plan satisfies a literal on a variable that is not negated.
    pub fn value(&self, literal: Literal, encoding: &Encoding) -> Option<bool> {
        let time = |event: Option<EventId>| event.map_or(0, |event| self.times[event.index()]);
        match encoding.meanings[literal.var.number()] {
            Meaning::Internal | Meaning::Makespan => None,
            Meaning::Time(event) => Some(self.times[event.index()] >= literal.bound),
            Meaning::Kept(id) => Some(self.in_force[id.index()]),
            Meaning::Picked(choice, option) => Some(self.plan.option(choice) == option),
            Meaning::Before(precedence) | Meaning::Sequenced(precedence) => {
                Some(self.plan.order.implies(precedence))
            }
            Meaning::Apart { from, to, ticks } => Some(time(to) - time(from) >= ticks),
        }
    }
}

/// The value that disturbs the earliest times least, and keeps what can be kept.
pub fn natural_value(literal: Literal, encoding: &Encoding) -> bool {
    let time = |event: Option<EventId>| {
        let Point { var, offset } = encoding.point(event);
        encoding.earliest(var) + offset
    };
    match encoding.meanings[literal.var.number()] {
        Meaning::Internal | Meaning::Makespan | Meaning::Time(_) => false,
        Meaning::Kept(_) | Meaning::Picked(..) => true,
        Meaning::Before(precedence) | Meaning::Sequenced(precedence) => {
            time(Some(precedence.before)) <= time(Some(precedence.after))
        }
        Meaning::Apart { from, to, ticks } => time(to) - time(from) >= ticks,
    }
}
