//! Times and the order of events.
//!
//! Each event has a time and a rank. A precedence binary orders both, the times weakly and the ranks
//! strictly, so events may share a time while the order has no cycle. Only pairs that some constraint
//! mentions get a binary; sorting by time and rank orders the rest.

use good_lp::{Expression, Variable};
use rustc_hash::FxHashMap;

use super::program::{Program, Scale, Values};
use crate::error::Error;
use crate::model::{Decimal, EventId, Gap, Order, Part, Precedence};
use crate::search::Query;

pub(super) struct Timeline {
    pub scale: Scale,
    /// No event need be later.
    end: Decimal,
    pub times: Vec<Variable>,
    /// At or after every event.
    pub makespan: Variable,
    ranks: Vec<Variable>,
    /// 1 where the precedence holds, else 0.
    precedences: FxHashMap<Precedence, Expression>,
}

/// An earliest time is the length of a loop-free path, which takes each `time` part at most once.
fn latest_useful_time(query: &Query<'_>) -> Decimal {
    let push =
        |gap: &Gap| gap.low.into_iter().chain(gap.high.map(|high| -high)).fold(Decimal::ZERO, Ord::max);
    let (mut sum, mut horizons) = (Decimal::ZERO, Vec::new());
    for (id, part) in query.problem.parts() {
        match part {
            Part::Time(gaps) => sum += gaps.iter().map(push).max().unwrap_or_default(),
            Part::Horizon(limit) if query.is_hard(id) => horizons.push(*limit),
            _ => {}
        }
    }
    horizons.into_iter().fold(sum, Ord::min).max(Decimal::ZERO)
}

impl Timeline {
    pub fn new(query: &Query<'_>, program: &mut Program) -> Result<Self, Error> {
        let end = latest_useful_time(query);
        let mut bounds = Vec::new();
        for (_, part) in query.problem.parts() {
            match part {
                Part::Time(gaps) => bounds.extend(gaps.iter().flat_map(|gap| [gap.low, gap.high]).flatten()),
                Part::Horizon(limit) => bounds.push(*limit),
                _ => {}
            }
        }
        // A bound beyond the end always holds or never does, so it need not be counted.
        bounds.retain(|bound| (-end..=end).contains(bound));
        let scale = Scale::new("times", bounds, end)?;
        let count = query.event_count();
        let makespan = program.continuous(scale.count(end));
        let (mut times, mut ranks) = (Vec::new(), Vec::new());
        for _ in 0..count {
            let time = program.continuous(scale.count(end));
            ranks.push(program.continuous(count as f64 - 1.0));
            times.push(time);
            program.require(makespan - time, 0.0)?;
        }
        Ok(Self { scale, end, times, makespan, ranks, precedences: FxHashMap::default() })
    }

    /// Spares a hard precedence its binary, unless the pair is decided already.
    pub fn fix(&mut self, precedence: Precedence, program: &mut Program) -> Result<(), Error> {
        if precedence.before != precedence.after && !self.precedences.contains_key(&precedence) {
            self.define(precedence, 1.into(), program)?;
            self.precedences.insert(precedence.reversed(), 0.into());
        }
        Ok(())
    }

    /// 1 where the precedence holds, else 0.
    pub fn holds(&mut self, precedence: Precedence, program: &mut Program) -> Result<Expression, Error> {
        if precedence.before == precedence.after {
            return Ok(0.into());
        }
        if !self.precedences.contains_key(&precedence) {
            let binary = program.binary();
            self.define(precedence, binary.into(), program)?;
            self.define(precedence.reversed(), 1 - binary, program)?;
        }
        Ok(self.precedences[&precedence].clone())
    }

    fn define(
        &mut self,
        precedence: Precedence,
        holds: Expression,
        program: &mut Program,
    ) -> Result<(), Error> {
        let Precedence { before, after } = precedence;
        let excuse = 1 - holds.clone();
        self.require_gap(&Gap::between(before, after).at_least(0), &excuse, program)?;
        let lead = self.ranks[after.index()] - self.ranks[before.index()];
        self.precedences.insert(precedence, holds);
        program.require(lead + excuse * self.ranks.len() as f64, 1.0)
    }

    /// The gap holds unless `excuse` is 1.
    pub fn require_gap(&self, gap: &Gap, excuse: &Expression, program: &mut Program) -> Result<(), Error> {
        let (to, since) =
            (Some(self.times[gap.to.index()]), gap.since.map(|event| self.times[event.index()]));
        gap.low.map_or(Ok(()), |low| self.require_lead(to, since, low, excuse, program))?;
        gap.high.map_or(Ok(()), |high| self.require_lead(since, to, -high, excuse, program))
    }

    /// No event is after `limit` unless `excuse` is 1.
    pub fn require_horizon(
        &self,
        limit: Decimal,
        excuse: &Expression,
        program: &mut Program,
    ) -> Result<(), Error> {
        if self.times.is_empty() {
            return Ok(());
        }
        self.require_lead(None, Some(self.makespan), -limit, excuse, program)
    }

    /// `later - earlier >= least` unless `excuse` is 1, by the least big M. `None` is time 0.
    fn require_lead(
        &self,
        later: Option<Variable>,
        earlier: Option<Variable>,
        least: Decimal,
        excuse: &Expression,
        program: &mut Program,
    ) -> Result<(), Error> {
        let worst = if earlier.is_some() { -self.end } else { Decimal::ZERO };
        if least <= worst {
            return Ok(());
        } else if least > self.end {
            return program.require(excuse.clone(), 1.0);
        }
        let time = |variable: Option<Variable>| variable.map(Expression::from).unwrap_or_default();
        let slack = excuse.clone() * self.scale.count(least - worst);
        program.require(time(later) - time(earlier) + slack, self.scale.count(least))
    }

    pub fn order(&self, values: &Values) -> Option<Order> {
        let time = |event: &EventId| self.scale.exact(values[&self.times[event.index()]]);
        let rank = |event: &EventId| values[&self.ranks[event.index()]];
        let mut events: Vec<EventId> = (0..self.times.len()).map(EventId::new).collect();
        events.sort_by(|a, b| time(a).cmp(&time(b)).then(rank(a).total_cmp(&rank(b))));
        Order::new(events)
    }
}
