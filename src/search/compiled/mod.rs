//! A query in the one form that every technique reads.
//!
//! The theories post facts about constraints, in seconds and decimals. Here each fact gets the [`Guard`] under which
//! it is in force, and whole numbers. A presolve then makes the spelling of a model stop mattering:
//!
//! - Choices, alternatives and soft constraints are all [`Switch`]es, and a soft `pick` is a cost of its options.
//! - An event at a fixed time is that time, and events at a fixed distance are one node of the [`Network`].
//! - An event that follows all others is the makespan.
//! - A capacity or a stock that can never run short is dropped.
//!
//! Every plan satisfies the compiled problem, so a bound on it is a bound on the plans. The converse does not hold:
//! only the theories can accept a plan.

mod estimate;
mod implied;
mod network;
mod scale;
mod supplies;
mod switches;
#[cfg(test)]
mod tests;
mod times;

pub(super) use self::network::Network;
pub(super) use self::scale::{LARGEST, Scale};
pub(super) use self::supplies::{Booking, Capacity, Changeovers, Demand, Dip, Stock, Unit, lowest};
pub(super) use self::switches::{Condition, Guard, Subject, Switch, Switches};
pub(super) use self::times::{Disjunction, Distance, Lag, Times};
use super::Query;
use crate::model::{EventId, Goal};
use crate::theory::Posted;

/// What is optimised after the cost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Aim<At = EventId> {
    #[default]
    Nothing,
    Makespan,
    Earliest(At),
    Latest(At),
}

pub struct Compiled {
    pub scale: Scale,
    pub aim: Aim,
    pub switches: Switches,
    pub times: Times,
    pub network: Network,
    pub capacities: Vec<Capacity>,
    pub stocks: Vec<Stock>,
    pub bookings: Vec<Booking>,
    /// No plan ends sooner.
    pub least_makespan: i64,
}

impl Compiled {
    /// `facts` are by theory. `None` if the limits on times that always apply conflict. Once `stop` has returned
    /// true, the result may lack some facts.
    pub fn new(query: &Query<'_>, facts: &[Posted], scale: Scale, stop: &dyn Fn() -> bool) -> Option<Self> {
        let switches = Switches::new(query, &scale);
        let times = Times::new(query, facts, &switches, &scale, stop);
        let network = Network::new(query.problem, &times, scale.horizon)?;
        let (capacities, stocks, bookings) = Default::default();
        let (aim, least_makespan) = (Aim::Nothing, 0);
        let mut compiled =
            Self { scale, aim, switches, times, network, capacities, stocks, bookings, least_makespan };
        for (theory, posted) in facts.iter().enumerate() {
            compiled.add_supplies(query, theory, posted, stop);
        }
        compiled.aim = match query.goal {
            Goal::Check | Goal::Cost | Goal::Changes => Aim::Nothing,
            Goal::Makespan => Aim::Makespan,
            Goal::Event(event) if compiled.is_last(query, event) => Aim::Makespan,
            Goal::Event(event) => Aim::Earliest(event),
            Goal::Latest(event) => Aim::Latest(event),
        };
        compiled.least_makespan = compiled.estimate_makespan(query, stop);
        Some(compiled)
    }

    /// When an event exists; `None` if it never does.
    pub fn presence(&self, query: &Query<'_>, event: EventId) -> Option<Guard> {
        let task = query.problem.optional_task(event).map(|task| query.problem.task(task).constraint);
        self.switches.guard(query, task.as_slice())
    }

    /// Whether lags lead to `last` from every event that exists.
    fn is_last(&self, query: &Query<'_>, last: EventId) -> bool {
        let mut earlier = vec![Vec::new(); query.event_count()];
        for (guard, lag) in self.times.lags().filter(|(_, lag)| lag.least >= 0) {
            if let Some((from, to)) = lag.from.zip(lag.to)
                && self.presence(query, from).is_some_and(|presence| presence.implies(guard))
            {
                earlier[to.index()].push(from);
            }
        }
        let mut open = vec![last];
        let mut follows = vec![false; earlier.len()];
        while let Some(event) = open.pop() {
            follows[event.index()] = true;
            open.append(&mut earlier[event.index()]);
        }
        let is_moment = |event| query.problem.moment_time(event).is_some();
        !is_moment(last) && query.problem.events().all(|event| follows[event.index()] || is_moment(event))
    }
}
