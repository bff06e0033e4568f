//! Whole numbers for the search: times in ticks and weights in units.
//!
//! The tick divides every time in the problem. Difference constraints then have an earliest solution
//! in whole ticks, so searching only those loses nothing.

use crate::error::Error;
use crate::model::Decimal;
use crate::search::Query;
use crate::theory::Posted;

/// Sums of up to seven such numbers fit an `i64`.
pub const LARGEST: i128 = 1 << 60;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scale {
    pub tick: Decimal,
    /// In ticks. Every plan has an earliest schedule that ends by then.
    pub horizon: i64,
    pub weight_unit: Decimal,
    pub total_weight: i64,
}

impl Scale {
    pub fn of(query: &Query<'_>, facts: &[Posted]) -> Result<Self, Error> {
        let gaps = || facts.iter().flat_map(|posted| &posted.gaps);
        let horizons = facts.iter().flat_map(|posted| &posted.horizons).map(|(_, limit)| *limit);
        let tick =
            Decimal::common_unit(gaps().flat_map(|gap| gap.low.into_iter().chain(gap.high)).chain(horizons));
        // A longest path leaves time 0 once and enters each event once.
        let (mut release, mut longest_into) = (Decimal::ZERO, vec![Decimal::ZERO; query.event_count()]);
        for gap in gaps() {
            let Some(since) = gap.since else {
                release = release.max(gap.low.unwrap_or_default());
                continue;
            };
            for (event, length) in [(gap.to, gap.low), (since, gap.high.map(|high| -high))] {
                longest_into[event.index()] = longest_into[event.index()].max(length.unwrap_or_default());
            }
        }
        let span = release + longest_into.into_iter().sum();
        if span.in_units(tick) > LARGEST {
            return Err(Error::Limit(format!(
                "times reach up to {span} in steps of {tick}, which is more than 2^60 steps: \
                 round the finest times, or measure from a later time 0"
            )));
        }
        // Rounding up lets clauses that rest on the horizon survive small additions to the problem.
        let horizon = (span.in_units(tick) as u64).max(query.event_count() as u64).next_power_of_two() as i64;
        let weight_unit = Decimal::common_unit(query.softs().map(|(_, weight)| weight));
        let total: Decimal = query.softs().map(|(_, weight)| weight).sum();
        if total.in_units(weight_unit) > LARGEST {
            return Err(Error::Limit(format!(
                "weights add up to {total} in steps of {weight_unit}, which is more than 2^60 steps: round the finest weights"
            )));
        }
        Ok(Self { tick, horizon, weight_unit, total_weight: total.in_units(weight_unit) as i64 })
    }

    /// Distances far beyond the horizon all mean the same, so they are clamped.
    pub fn ticks(&self, time: Decimal) -> i64 {
        let far = 2 * i128::from(self.horizon) + 1;
        time.in_units(self.tick).clamp(-far, far) as i64
    }

    /// Rounded down.
    pub fn units(&self, weight: Decimal) -> i64 {
        weight.in_units(self.weight_unit).clamp(-LARGEST - 1, LARGEST + 1) as i64
    }
}
