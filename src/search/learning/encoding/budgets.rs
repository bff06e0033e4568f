//! In the end, no more is taken from a level than there ever was; nor from all those that tasks choose among.

use super::Encoding;
use crate::model::Decimal;
use crate::search::LARGEST;
use crate::theory::Level;

impl Encoding {
    pub(super) fn add_budgets(&mut self, levels: &[&Level]) {
        levels.iter().for_each(|level| self.add_budget(&[level]));
        let takers = levels.iter().map(|level| level.takes.iter().map(|(id, ..)| self.kept[id.index()]));
        for pool in self.groups.pools(takers).into_iter().filter(|pool| pool.len() > 1) {
            self.add_budget(&pool.into_iter().map(|level| levels[level]).collect::<Vec<_>>());
        }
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
