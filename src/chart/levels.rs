//! The level of each stock through a plan.

use std::collections::BTreeMap;

use super::calendar::Scene;
use crate::model::{Decimal, EventId};
use crate::theories::Store;

pub(crate) struct Level {
    pub name: String,
    /// Each time at which it changes, with the level from then on. The first is the start.
    pub steps: Vec<(Decimal, Decimal)>,
    peak: Decimal,
}

impl Level {
    /// Of the stocks that are ever given to or taken from.
    pub fn all(scene: &Scene<'_>) -> Vec<Self> {
        let levels = Store::all(scene.problem).into_iter().map(|store| Self::of(store, scene));
        levels.filter(|level| level.steps.len() > 1).collect()
    }

    fn of(store: Store, scene: &Scene<'_>) -> Self {
        let plan = scene.plan;
        let place = |at: Option<EventId>| {
            at.map_or((usize::MAX, plan.makespan()), |event| (plan.order.position(event), plan.time(event)))
        };
        let mut changes = BTreeMap::<_, Decimal>::new();
        for give in &store.gives {
            *changes.entry(place(Some(give.at))).or_default() += give.amount;
        }
        for take in store.takes.iter().filter(|take| scene.is_in_force(take.constraint)) {
            *changes.entry(place(take.at)).or_default() -= take.amount;
        }
        let (mut steps, mut level) = (vec![(Decimal::ZERO, store.initial)], store.initial);
        for ((_, time), change) in changes {
            level += change;
            steps.push((time, level));
        }
        let peak = steps.iter().map(|(_, level)| *level).max().unwrap_or_default();
        Self { name: store.name, steps, peak }
    }

    /// The part of the highest level that `amount` is.
    pub fn fraction(&self, amount: Decimal) -> f64 {
        if self.peak > Decimal::ZERO { amount.to_f64() / self.peak.to_f64() } else { 0.0 }
    }

    pub fn summary(&self) -> String {
        let left = self.steps.last().map_or(Decimal::ZERO, |(_, level)| *level);
        match self.steps.is_sorted_by(|(_, earlier), (_, later)| earlier >= later) {
            true => format!("{} of {} taken", self.peak - left, self.peak),
            false => format!("peak {}, {left} left", self.peak),
        }
    }
}
