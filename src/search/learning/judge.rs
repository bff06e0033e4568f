//! From a full assignment to a plan, or to what the theories have against it.

use std::sync::Arc;

use super::Context;
use super::encoding::Timed;
use super::worker::{Halt, Worker};
use crate::error::Error;
use crate::model::{Decimal, Goal};
use crate::search::{Judgement, Target};

/// The effort that goes into an event of an order, and into a theory's work between two polls.
const EFFORT_PER_EVENT: u64 = 200;
const EFFORT_PER_POLL: u64 = 1500;

impl Worker {
    /// Asks the theories about the full assignment. `None` if the search is to go on.
    pub fn judge(&mut self, context: &mut Context<'_, '_>) -> Result<Option<Halt>, Error> {
        let (query, facts) = (context.query, context.facts);
        if self.learn_requirements(context) {
            return Ok(None);
        }
        let timed = match query.goal {
            _ if !self.rewards_waiting => Timed::At(self.encoding.earliest_times()),
            Goal::Latest(event) if context.target == Target::Time => {
                self.encoding.best_times(Some(event), &|| context.should_stop())
            }
            _ => self.encoding.best_times(None, &|| context.should_stop()),
        };
        let ordered = match timed {
            Timed::At(times) => self.encoding.linearize(query.problem, &times).map(|order| (order, times)),
            Timed::Dearer(clause) => Err(clause),
            Timed::Interrupted => return Ok(Some(Halt::Paused)),
        };
        let (order, times) = match ordered {
            Ok(found) => found,
            Err(clause) => {
                self.conflicts += 1;
                self.encoding.cdcl.brancher.reward(&clause);
                self.encoding.cdcl.add_clause(clause, 0);
                return Ok(None);
            }
        };
        let times: Vec<Decimal> = times.iter().map(|&ticks| context.scale.time(ticks)).collect();
        let domains = &mut self.encoding.cdcl.kernel.domains;
        let kept = query.binding(self.encoding.kept.iter().map(|&kept| domains.is_true(kept)).collect());
        let candidate = query.candidate(&order, &kept, &|| false).timed(&times);
        let (judgement, polls) = context.check(&candidate, self.patience, |theory| facts[theory].complete)?;
        // A theory's steps grow with the problem.
        let events = times.len() as u64;
        domains.effort += EFFORT_PER_EVENT * events + (EFFORT_PER_POLL + 3 * events.min(8000)) * polls;
        Ok(match judgement {
            Judgement::Accepted(witnesses) => {
                let plan = Arc::new(query.plan(order, times, &kept, &self.encoding.choices(), witnesses));
                context.monitor.offer(plan.clone());
                Some(Halt::Plan(plan))
            }
            Judgement::Refused(bounds) => {
                self.conflicts += 1;
                self.learn_bounds(context, &bounds);
                None
            }
            Judgement::Mistimed => None,
            Judgement::Interrupted => {
                self.interruptions += 1;
                Some(Halt::Paused)
            }
        })
    }

    /// Takes in the requirements that any technique of this thread has met. True if there were some.
    pub fn learn_requirements(&mut self, context: &Context<'_, '_>) -> bool {
        let requirements = &context.panel.requirements;
        // Past the scale, a gap would be rounded. The race starts over then.
        let new = if context.exchange.is_outgrown() { &[] } else { &requirements[self.required..] };
        new.iter().for_each(|requirement| self.encoding.add_requirement(requirement));
        self.required += new.len();
        self.conflicts += u64::from(!new.is_empty());
        !new.is_empty()
    }
}
