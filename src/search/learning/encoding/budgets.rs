//! No more is taken from a level by any time than there has been; nor, in the end, from all those that tasks
//! choose among.

use super::Encoding;
use crate::model::{Decimal, EventId};
use crate::search::LARGEST;
use crate::theory::Level;

/// The terms of all the budgets for times before the end.
const EARLY_BUDGET_TERMS: usize = 200_000;

impl Encoding {
    pub(super) fn add_budgets(&mut self, levels: &[&Level]) {
        for level in levels {
            self.add_budget(&[level]);
            self.add_early_budgets(level, EARLY_BUDGET_TERMS / levels.len());
        }
        let takers = levels.iter().map(|level| level.takes.iter().map(|(id, ..)| self.kept[id.index()]));
        for pool in self.groups.pools(takers).into_iter().filter(|pool| pool.len() > 1) {
            self.add_budget(&pool.into_iter().map(|level| levels[level]).collect::<Vec<_>>());
        }
    }

    /// What is surely taken before a delivery can come must do with the earlier ones.
    fn add_early_budgets(&mut self, level: &Level, terms: usize) {
        let (domains, point) = (&self.cdcl.kernel.domains, |event: EventId| self.points[event.index()]);
        let mut gives = level.gives.clone();
        gives.sort_by_key(|&(event, _)| domains.earliest(point(event)));
        let mut takes: Vec<_> =
            level.takes.iter().filter_map(|&take| Some((domains.latest(point(take.1?)), take))).collect();
        takes.sort_by_key(|(latest, _)| *latest);
        let (stride, mut supply, mut budgets) =
            (1 + gives.len() * takes.len() / terms.max(1), level.initial, Vec::new());
        for (count, &(event, amount)) in gives.iter().enumerate() {
            if (count + 1).is_multiple_of(stride) {
                let earlier =
                    &takes[..takes.partition_point(|(latest, _)| *latest < domains.earliest(point(event)))];
                budgets.push(Level {
                    takes: earlier.iter().map(|(_, take)| *take).collect(),
                    ..Level::new(supply)
                });
            }
            supply += amount;
        }
        budgets.dedup_by_key(|budget| budget.takes.len());
        budgets.iter().for_each(|budget| self.add_budget(&[budget]));
    }

    /// For the levels as one. Each gives only whole units.
    fn add_budget(&mut self, levels: &[&Level]) {
        let takes = levels.iter().flat_map(|level| &level.takes);
        let unit = Decimal::common_unit(takes.clone().map(|(.., amount)| *amount));
        let supply = |level: &&Level| {
            (level.initial + level.gives.iter().map(|(_, amount)| *amount).sum()).in_units(unit)
        };
        let supply: i128 = levels.iter().map(supply).sum();
        if (supply + 1..=LARGEST).contains(&takes.clone().map(|(.., amount)| amount.in_units(unit)).sum()) {
            let items = takes.map(|(id, _, amount)| (self.kept[id.index()], amount.in_units(unit) as i64));
            self.add_knapsack(items.collect(), supply as i64);
        }
    }
}
