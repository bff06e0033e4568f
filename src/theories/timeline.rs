//! The reserved load of one link or resource over time.

use std::ops::Range;

use crate::model::Decimal;

/// A step function: each load holds from its time to the next one, and 0 before the first.
#[derive(Clone, Default)]
pub(super) struct Timeline {
    steps: Vec<(Decimal, Decimal)>,
}

impl Timeline {
    pub fn peak(&self, during: &Range<Decimal>) -> Decimal {
        let first = self.steps.partition_point(|(time, _)| *time <= during.start).saturating_sub(1);
        let within = self.steps[first..].iter().take_while(|(time, _)| *time < during.end);
        within.map(|(_, load)| *load).max().unwrap_or_default()
    }

    pub fn add(&mut self, during: &Range<Decimal>, amount: Decimal) {
        let (first, last) = (self.step_at(during.start), self.step_at(during.end));
        self.steps[first..last].iter_mut().for_each(|(_, load)| *load += amount);
        self.steps.dedup_by_key(|(_, load)| *load);
    }

    fn step_at(&mut self, time: Decimal) -> usize {
        self.steps.binary_search_by_key(&time, |(time, _)| *time).unwrap_or_else(|index| {
            let load = index.checked_sub(1).map_or(Decimal::ZERO, |before| self.steps[before].1);
            self.steps.insert(index, (time, load));
            index
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_a_load_for_each_instant() {
        let mut random = fastrand::Rng::with_seed(4);
        let (mut timeline, mut loads) = (Timeline::default(), [0; 30]);
        for _ in 0..2000 {
            let start = random.usize(..29);
            let end = random.usize(start + 1..30);
            let during = Decimal::from(start as u64)..Decimal::from(end as u64);
            assert_eq!(timeline.peak(&during), (*loads[start..end].iter().max().unwrap()).into());
            let amount = random.i32(-loads[start..end].iter().min().unwrap()..3);
            loads[start..end].iter_mut().for_each(|load| *load += amount);
            timeline.add(&during, amount.into());
        }
    }
}
