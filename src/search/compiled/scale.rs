//! Whole numbers for the searches: times in ticks and costs in units.
//!
//! The tick divides every time in the problem. Difference constraints then have their earliest and
//! their cheapest solutions in whole ticks, so searching only those loses nothing.

use crate::error::Error;
use crate::model::{Decimal, Gap, Goal, Rate, Tally};
use crate::search::{Limit, Panel, Query};
use crate::theory::{Posted, Requirement};

/// Sums of up to seven such numbers fit an `i64`.
pub(crate) const LARGEST: i128 = 1 << 60;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Scale {
    pub tick: Decimal,
    /// In ticks. Every order has its best times within this, unless the goal can grow for ever.
    pub horizon: i64,
    /// In ticks. If the goal's event can be later than this at the least cost, nothing limits it.
    pub last_limit: i64,
    /// The longest distance for which the horizon has room in requirements that are not known yet.
    reach: Decimal,
    /// One unit of cost, as a numerator and a denominator of billionths.
    unit: (i128, i128),
    /// In units: all soft weights, and the most that any plan can cost.
    pub total_weight: i64,
    pub total_cost: i64,
}

impl Scale {
    pub fn of(query: &Query<'_>, facts: &[Posted], panel: &Panel) -> Result<Self, Error> {
        let elastic_gaps = query.elastics.iter().filter_map(|elastic| match &elastic.limit {
            Limit::Gap(gap) => Some(gap),
            Limit::Horizon(_) => None,
        });
        let required = panel.requirements.iter().map(Requirement::gap);
        let gaps = facts.iter().flat_map(|posted| &posted.gaps).chain(required.clone()).chain(elastic_gaps);
        let capacities = facts.iter().flat_map(|posted| &posted.capacities);
        let changeovers = capacities.flat_map(|capacity| &capacity.changeovers).map(|each| each.time);
        let horizons = facts.iter().flat_map(|posted| &posted.horizons).map(|(_, limit)| *limit);
        // Times that an event may be held at, or that a miss is measured from.
        let marks =
            query.problem.moments().map(|(_, time)| time).chain(query.elastics.iter().flat_map(|elastic| {
                match elastic.limit {
                    Limit::Gap(gap) => [gap.low, gap.high].into_iter().flatten(),
                    Limit::Horizon(limit) => [Some(limit), None].into_iter().flatten(),
                }
            }));
        let times = gaps.clone().flat_map(Gap::distances).chain(horizons.clone());
        let tick = Decimal::common_unit(times.chain(marks.clone()).chain(changeovers.clone()));
        let lazy =
            required.filter(|_| panel.needs_times()).flat_map(Gap::distances).map(|each| size(each).times(2));
        let reach = changeovers.chain(lazy).max().unwrap_or_default();
        let waits = query.rewards_waiting();
        let release = marks.chain(horizons.filter(|_| waits)).map(size).max().unwrap_or_default();
        let span = longest_path(query.event_count(), gaps, release.max(reach), reach, waits);
        let room = if matches!(query.goal, Goal::Latest(_)) { span.times(2) + tick.times(2) } else { span };
        if room.in_units(tick) > LARGEST {
            return Err(Error::Limit(format!(
                "times reach up to {span} in steps of {tick}, which is more than 2^60 steps: \
                 round the finest times, or measure from a later time 0"
            )));
        }
        // Rounding up lets clauses that rest on the horizon survive small additions to the problem.
        let horizon = (room.in_units(tick) as u64).max(query.event_count() as u64).next_power_of_two() as i64;
        let last_limit = span.in_units(tick) as i64;
        Self { tick, horizon, last_limit, reach, unit: (1, 1), total_weight: 0, total_cost: 0 }
            .with_costs(query)
    }

    fn with_costs(mut self, query: &Query<'_>) -> Result<Self, Error> {
        let too_fine = || {
            let advice = "round the finest weights, rates or times";
            Error::Limit(format!("what a plan can cost spans more than 2^60 of its finest steps: {advice}"))
        };
        let slopes = query.elastics.iter().map(|elastic| elastic.rate.tally(self.tick).ratio());
        let slopes: Vec<(i128, i128)> = slopes.collect::<Option<_>>().ok_or_else(too_fine)?;
        let denominator = slopes.iter().fold(1, |common, (_, own)| num_integer::lcm(common, *own));
        let widened = |(numerator, own): (i128, i128)| {
            numerator.checked_mul(denominator / own).map(Decimal::from_billionths)
        };
        let steps = query.softs().map(|(_, weight)| (weight.billionths(), 1)).chain(slopes);
        let steps: Vec<Decimal> = steps.map(widened).collect::<Option<_>>().ok_or_else(too_fine)?;
        self.unit = (Decimal::common_unit(steps).billionths(), denominator);
        let total: Decimal = query.softs().map(|(_, weight)| weight).sum();
        self.total_weight = self.units(total);
        if i128::from(self.total_weight) > LARGEST && query.elastics.is_empty() {
            return Err(Error::Limit(format!(
                "weights add up to {total} in steps of {}, which is more than 2^60 steps: round the finest weights",
                self.tally(1).rounded()
            )));
        }
        let slopes: i128 = query.elastics.iter().map(|elastic| i128::from(self.slope(elastic.rate))).sum();
        // Each side of a limit is missed by at most twice the horizon.
        let most =
            slopes.saturating_mul(4 * i128::from(self.horizon)).saturating_add(self.total_weight.into());
        if most > LARGEST || slopes > 0 && self.tally(most as i64).rounded().billionths() >= Tally::LARGEST {
            return Err(too_fine());
        }
        Ok(Self { total_cost: most as i64, ..self })
    }

    /// Distances far beyond the horizon all mean the same, so they are clamped.
    pub fn ticks(&self, time: Decimal) -> i64 {
        let far = 2 * i128::from(self.horizon) + 1;
        time.in_units(self.tick).clamp(-far, far) as i64
    }

    pub fn time(&self, ticks: i64) -> Decimal {
        self.tick.times(ticks)
    }

    /// Whether a requirement that a check returned is in whole ticks, and fits the horizon.
    pub fn covers(&self, requirement: &Requirement) -> bool {
        let fits =
            |each: Decimal| each.billionths() % self.tick.billionths() == 0 && size(each) <= self.reach;
        requirement.gap().distances().all(fits)
    }

    /// Rounded down.
    pub fn units(&self, cost: impl Into<Tally>) -> i64 {
        let (numerator, denominator) = cost.into().ratio().unwrap_or((i128::MAX, 1));
        let widened = numerator.saturating_mul(self.unit.1).div_euclid(denominator);
        let units = if widened.unsigned_abs() >= (i128::MAX / denominator) as u128 - 1 {
            widened.signum() << 61
        } else {
            widened.div_euclid(self.unit.0)
        };
        units.clamp(-LARGEST - 1, LARGEST + 1) as i64
    }

    /// The units that one tick's miss costs.
    pub fn slope(&self, rate: Rate) -> i64 {
        self.units(rate.tally(self.tick))
    }

    /// The exact cost of so many units.
    pub fn tally(&self, units: i64) -> Tally {
        Tally::product(self.unit.0, units.max(0).into(), self.unit.1)
    }

    #[cfg(test)]
    pub fn of_times(tick: Decimal, horizon: i64) -> Self {
        Self {
            tick,
            horizon,
            last_limit: horizon,
            reach: Decimal::ZERO,
            unit: (1, 1),
            total_weight: 0,
            total_cost: 0,
        }
    }
}

fn size(distance: Decimal) -> Decimal {
    distance.max(-distance)
}

/// A bound on the best times: a chain of tight gaps leads to each, which leaves time 0 once and enters
/// each event once. Where waiting pays, it may run against a gap's direction.
fn longest_path<'a>(
    events: usize,
    gaps: impl Iterator<Item = &'a Gap>,
    mut release: Decimal,
    reach: Decimal,
    waits: bool,
) -> Decimal {
    let mut longest_into = vec![reach; events];
    for gap in gaps {
        let either_way = gap.distances().map(size).max().filter(|_| waits);
        let Some(since) = gap.since else {
            release = release.max(either_way.or(gap.low).unwrap_or_default());
            continue;
        };
        for (event, length) in [(gap.to, gap.low), (since, gap.high.map(|high| -high))] {
            longest_into[event.index()] =
                longest_into[event.index()].max(either_way.or(length).unwrap_or_default());
        }
    }
    release + longest_into.into_iter().sum()
}
