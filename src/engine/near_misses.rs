//! Shows that a member of a conflict is needed, by a plan without it that takes no search.
//!
//! A plan without one member mostly becomes a plan without a like one when the two change places. This is the
//! idea of model rotation (Marques-Silva and Lynce, 2011). The theories judge each such order, so a poor guess
//! costs only time.

use std::mem::Discriminant;

use rustc_hash::FxHashMap;

use super::cause::Lags;
use super::evaluate::{Attempt, attempt_with};
use crate::error::Error;
use crate::model::{ConstraintId, EventId, Order, Part, Plan, Problem, Span};
use crate::search::{Panel, Query};

/// How often the theories may ask whether to stop, for each event.
const POLLS_AN_EVENT: usize = 10;

#[derive(Clone, Copy)]
enum Turn {
    /// The events of the two members change places.
    Swap,
    /// And those of the one that is now left out go as early as they can.
    SwapAndFloat,
    FloatAll,
}

/// The kinds of a constraint's parts.
type Shape<'a> = Vec<(Discriminant<Part>, &'a str)>;

pub(super) struct NearMisses<'a> {
    problem: &'a Problem,
    lags: &'a Lags,
    panel: Panel,
    spans: FxHashMap<EventId, Span>,
    /// A member of each shape, a plan without it, and the turns, of which the last to succeed is first.
    known: FxHashMap<Shape<'a>, (ConstraintId, Plan, [Turn; 3])>,
}

impl<'a> NearMisses<'a> {
    pub fn new(problem: &'a Problem, lags: &'a Lags, panel: Panel) -> Self {
        let spans = problem
            .tasks()
            .flat_map(|(_, task)| [task.span.start, task.span.end].map(|end| (end, task.span)));
        Self { problem, lags, panel, spans: spans.collect(), known: FxHashMap::default() }
    }

    fn shape(&self, member: ConstraintId) -> Shape<'a> {
        let keyword =
            |part: &'a Part| if let Part::Statement(statement) = part { statement.keyword() } else { "" };
        let parts = self.problem.constraint(member).parts().iter();
        parts.map(|part| (std::mem::discriminant(part), keyword(part))).collect()
    }

    /// The events that a member names, each with the other end of its task.
    fn events(&self, member: ConstraintId) -> Vec<EventId> {
        let named =
            self.problem.constraint(member).parts().iter().flat_map(|part| self.problem.events_of(part));
        let ends = |event| self.spans.get(&event).map_or([event; 2], |span| [span.start, span.end]);
        let mut seen = rustc_hash::FxHashSet::default();
        named.flat_map(ends).filter(|&event| seen.insert(event)).collect()
    }

    pub fn record(&mut self, member: ConstraintId, plan: Plan) {
        self.known
            .insert(self.shape(member), (member, plan, [Turn::Swap, Turn::SwapAndFloat, Turn::FloatAll]));
    }

    /// A plan for a query that leaves `member` out.
    pub fn without(
        &mut self,
        member: ConstraintId,
        query: &Query<'_>,
        stop: &dyn Fn() -> bool,
    ) -> Result<Option<Plan>, Error> {
        let (shape, own) = (self.shape(member), self.events(member));
        let Some(others) = self.known.get(&shape).map(|known| self.events(known.0)) else { return Ok(None) };
        let Some((other, plan, turns)) = self.known.get_mut(&shape) else { return Ok(None) };
        let (mut events, mut chosen) = (plan.order.events().to_vec(), plan.chosen.clone());
        for (&one, &other) in own.iter().zip(&others) {
            events.swap(plan.order.position(one), plan.order.position(other));
        }
        let alternatives = self.problem.constraint(*other).bodies().count();
        chosen.extend(
            plan.alternative(member).filter(|&taken| taken < alternatives).map(|taken| (*other, taken)),
        );
        chosen.sort_unstable();
        let kept = query.in_force(&[], &plan.choices, &chosen);
        let Some(swapped) = Order::new(events).filter(|_| !query.breaks_a_pick(&kept, &plan.choices)) else {
            return Ok(None);
        };
        for place in 0..turns.len() {
            let order = match turns[place] {
                Turn::Swap => Some(swapped.clone()),
                Turn::SwapAndFloat => {
                    self.lags.settled(self.problem, &kept, &swapped, |event| own.contains(&event))
                }
                Turn::FloatAll => self.lags.settled(self.problem, &kept, &plan.order, |_| true),
            };
            let (Some(order), polls) = (order, std::cell::Cell::new(0)) else { continue };
            let stop = || polls.replace(polls.get() + 1) > POLLS_AN_EVENT * query.event_count() || stop();
            self.panel.learned.clear();
            if let Attempt::Plan(found) =
                attempt_with(query, &mut self.panel, &order, &kept, &plan.choices, &stop)?
            {
                turns[..=place].rotate_right(1);
                return Ok(Some(found));
            }
        }
        Ok(None)
    }
}
