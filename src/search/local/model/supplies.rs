//! What jobs hold of capacities, take from stocks and book with theories.

use gcdo_algorithms::grouping::grouped;

use super::compile::Builder;
use super::modes::Effect;
use super::{Job, Measure};
use crate::search::compiled::{self, Changeovers, Condition, Dip, lowest};

/// What a mode holds of a capacity.
#[derive(Clone, Copy, Debug)]
pub struct Need {
    pub capacity: usize,
    /// Positive, unless it only closes or the capacity has changeovers.
    pub amount: i64,
    pub kind: usize,
    /// Whether nothing is there for others meanwhile. Closures may overlap each other and dips.
    pub closes: bool,
}

impl Need {
    pub(super) fn join(&mut self, other: Self) {
        self.amount += other.amount;
        self.closes |= other.closes;
    }
}

/// A demand that only its theory can fit in.
#[derive(Clone, Copy, Debug)]
pub struct Booking {
    pub theory: usize,
    pub number: usize,
    /// Its amount, as a share of the mean of its theory's.
    pub size: f32,
}

/// An amount that goes into or out of a stock at one side of a job, or else after all events.
#[derive(Clone, Copy, Debug)]
pub struct Transfer {
    pub stock: usize,
    pub side: Option<usize>,
    pub amount: i64,
}

#[derive(Clone, Debug)]
pub struct Stock {
    pub initial: i64,
    /// With all that is given. Where that is no more, the times of the takes do not matter.
    pub total: i64,
}

#[derive(Clone, Debug, Default)]
pub struct Capacity {
    pub limit: i64,
    pub dips: Vec<Dip>,
    /// Whether it takes one job at a time.
    pub is_machine: bool,
    /// Whether some job closes it.
    pub has_closures: bool,
    /// Soft ones count as hard.
    pub changeovers: Changeovers,
}

impl Builder<'_, '_, '_> {
    pub fn add_supplies(&mut self) -> Option<()> {
        let compiled = self.context.compiled;
        for &compiled::Booking { ref guard, span, theory, number, size } in &compiled.bookings {
            self.poll()?;
            let job = self.job_of(span);
            self.add_effect(job, guard, Effect::Booking(Booking { theory, number, size }));
        }
        // Dips show at once where a booking need not be tried.
        let is_needed = |each: &&compiled::Capacity| {
            !each.is_booked || !each.dips.is_empty() || !each.guarded_dips.is_empty()
        };
        compiled.capacities.iter().filter(is_needed).try_for_each(|capacity| self.add_capacity(capacity))?;
        compiled.stocks.iter().try_for_each(|stock| self.add_stock(stock))?;
        self.assign_budgeted();
        Some(())
    }

    fn add_capacity(&mut self, own: &compiled::Capacity) -> Option<()> {
        let (index, changeovers) =
            (self.model.capacities.len(), own.possible_changeovers.as_ref().unwrap_or(&own.changeovers));
        for demand in own.demands.iter().filter(|demand| demand.amount > 0 || changeovers.longest > 0) {
            self.poll()?;
            let (job, need) = (
                self.job_of(demand.span),
                Need { capacity: index, amount: demand.amount, kind: demand.kind, closes: false },
            );
            self.add_effect(job, &demand.guard, Effect::Need(need));
        }
        let closure = Effect::Need(Need { capacity: index, amount: 0, kind: 0, closes: true });
        for (guard, span) in &own.closures {
            let job = self.job_of(*span);
            self.add_effect(job, guard, closure);
        }
        // A dip that leaves something is taken to apply always.
        let (closing, partial): (Vec<_>, Vec<_>) =
            own.guarded_dips.iter().partition(|(_, dip)| dip.left == 0);
        for (guard, dip) in &closing {
            let job = self.add_fixed_job(dip.from.max(0), dip.to.min(self.model.last_tick));
            self.add_effect(job, guard, closure);
        }
        self.model.capacities.push(Capacity {
            limit: own.limit,
            dips: lowest(own.dips.iter().copied().chain(partial.iter().map(|(_, dip)| *dip))),
            is_machine: own.is_machine() || changeovers.longest > 0,
            has_closures: !closing.is_empty() || !own.closures.is_empty(),
            changeovers: changeovers.clone(),
        });
        Some(())
    }

    fn add_stock(&mut self, own: &compiled::Stock) -> Option<()> {
        let stock = self.model.stocks.len();
        for &(event, amount) in &own.gives {
            let point = self.point_of(event);
            self.model.jobs[point.job].gives.push(Transfer { stock, side: Some(point.side), amount });
        }
        for &(ref guard, event, amount) in &own.takes {
            self.poll()?;
            let point = event.map(|event| self.point_of(event));
            let take = Transfer { stock, side: point.map(|point| point.side), amount };
            match point {
                Some(point) => self.add_effect(point.job, guard, Effect::Take(take)),
                None => self.budgeted.push((guard.clone(), take)),
            }
        }
        self.model.stocks.push(Stock { initial: own.initial, total: own.total() });
        Some(())
    }

    /// Gives each take that names no event to a job that its switch bears on and that exists while it applies, or else
    /// to a new one.
    fn assign_budgeted(&mut self) {
        let optional = self.presences.iter().zip(0..).filter(|(presence, _)| presence.0.len() == 1);
        let holders = grouped(optional.map(|(presence, job)| (presence.0[0].switch, (presence.0[0], job))));
        for (guard, take) in std::mem::take(&mut self.budgeted) {
            let holder = |own: &Condition| {
                let follows = |(presence, _): &&(Condition, usize)| {
                    presence == own || own.taken && presence.admits(own.value)
                };
                holders.get(&own.switch)?.iter().find(follows).map(|(_, job)| *job)
            };
            let known =
                guard.0.iter().rev().find_map(|own| holder(own).or(self.bearers.get(&own.switch).copied()));
            let job = known.unwrap_or_else(|| self.add_fixed_job(0, 0));
            self.add_effect(job, &guard, Effect::Take(take));
        }
    }

    fn add_fixed_job(&mut self, start: i64, end: i64) -> usize {
        let job = self.add_job(Job::default());
        let mode = &mut self.model.jobs[job].modes[0];
        mode.apply(Effect::Within(Measure::Start, start, start));
        mode.apply(Effect::Within(Measure::End, end, end));
        job
    }
}
