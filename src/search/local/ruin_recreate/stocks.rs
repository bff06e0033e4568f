//! The jobs that compete for a stock. Unlike those on a lane, they may be far apart in time.

use super::editor::Editor;
use crate::search::local::model::START;

/// How many takers are looked at for one that is wanted.
const LOOKS: usize = 8;
/// The chance that a taker is drawn from all, and not from near a time; and how many places count as near.
const ANYWHERE: f64 = 0.3;
const NEAR: usize = 6;

impl Editor<'_> {
    /// Some job that may take from a stock and passes a test, most likely one near a time.
    pub fn draw_taker(
        &mut self,
        stock: usize,
        time: i64,
        suits: impl Fn(&Self, usize) -> bool,
    ) -> Option<usize> {
        let takers = &self.traits.takers[stock];
        let (count, middle) =
            (takers.len(), takers.partition_point(|&job| self.model.jobs[job].earliest[START] < time));
        let near = middle.saturating_sub(NEAR)..count.min(middle + NEAR);
        let places = if self.random.f64() < ANYWHERE { 0..count } else { near };
        *self.effort += 100;
        (0..LOOKS).find_map(|_| {
            Some(self.traits.takers[stock][self.random.choice(places.clone())?])
                .filter(|&job| suits(self, job))
        })
    }

    pub fn takes_from(&self, job: usize, stock: usize) -> bool {
        let takes =
            self.state.places[job].map_or(&[][..], |place| &self.model.jobs[job].modes[place.mode].takes);
        takes.iter().any(|take| take.stock == stock)
    }
}
