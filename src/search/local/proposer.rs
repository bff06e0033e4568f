//! Putting a search's schedules to the theories, and learning from their refusals.

use std::sync::Arc;

use super::model::{Model, Schedule};
use crate::error::Error;
use crate::model::Plan;
use crate::search::Context;

/// At most one part in so many of a search's work goes into proposals.
const PROPOSAL_SHARE: u64 = 8;

pub enum Answer {
    Plan(Arc<Plan>),
    /// The model has new limits, from this one on.
    Limits(usize),
    Refused,
}

#[derive(Default)]
pub struct Proposer {
    /// Since the last plan. Each doubles the theories' patience, up to a point.
    pub refusals: u32,
    /// The effort from which the next proposal may be made.
    pub due: u64,
}

impl Proposer {
    /// The plan, if the schedule is one.
    pub fn submit(
        &mut self,
        model: &Model,
        schedule: &Schedule,
        context: &mut Context<'_, '_>,
        effort: &mut u64,
    ) -> Result<Option<Arc<Plan>>, Error> {
        let size = (context.query.event_count() + context.query.present.len()) as u64;
        let spent = 10_000 + 400 * size + 2000 * context.compiled.bookings.len() as u64;
        *effort += spent;
        self.due = *effort + PROPOSAL_SHARE * spent;
        let plan = match model.proposal(schedule, context) {
            Some(proposal) => context.propose(proposal, (1000 + 20 * size) << self.refusals.min(6))?,
            None => None,
        };
        self.refusals = if plan.is_some() { 0 } else { self.refusals + 1 };
        Ok(plan)
    }

    /// As [`submit`](Self::submit). What the theories say against the schedule goes into the search's own copy of the model.
    pub fn submit_and_learn(
        &mut self,
        model: &mut Arc<Model>,
        schedule: &Schedule,
        context: &mut Context<'_, '_>,
        effort: &mut u64,
    ) -> Result<Answer, Error> {
        let (bounds, requirements) = (context.panel.learned.len(), context.panel.requirements.len());
        if let Some(plan) = self.submit(model, schedule, context, effort)? {
            context.handover.specialist_leads = false;
            return Ok(Answer::Plan(plan));
        }
        let (bounds, requirements) =
            (&context.panel.learned[bounds..], &context.panel.requirements[requirements..]);
        if bounds.is_empty() && requirements.is_empty() {
            self.due += ((self.due - *effort) / PROPOSAL_SHARE) << self.refusals.min(16);
            return Ok(Answer::Refused);
        }
        let (first, model) = (model.limits.len(), Arc::make_mut(model));
        bounds.iter().for_each(|(_, bound)| model.learn(context, bound));
        requirements.iter().for_each(|requirement| model.require(context, requirement));
        Ok(Answer::Limits(first))
    }
}
