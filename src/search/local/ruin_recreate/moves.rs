//! One step of the annealing: a ruin, its recreation, and whether the result stays.

use super::editor::Editor;
use super::neighbours::Neighbours;
use super::ruin::Ruin;
use crate::search::local::model::{Aim, Score};

/// How much worse a move may leave the schedule.
#[derive(Clone, Copy, Debug)]
pub struct Climate {
    /// As a share of the usual stake, or for the time of the usual length.
    pub temperature: f64,
    /// Whether the cost stays as it is, and the goal's time is annealed.
    pub is_for_time: bool,
    /// Whether the score may not get worse at all.
    pub is_frozen: bool,
}

impl Editor<'_> {
    /// The faults and the score.
    pub fn standing(&mut self) -> (i64, Score) {
        self.state.standing(self.model, self.effort)
    }

    pub fn keep(&mut self, neighbours: Option<&mut Neighbours>) {
        if let Some(neighbours) = neighbours {
            for &(job, old) in &self.state.journal {
                *self.effort += neighbours.update(self.model, self.state, job, old);
            }
        }
        self.commit();
    }

    /// Few moves change the goal's time, so the ends of all jobs count too.
    fn lateness(&self, score: Score) -> f64 {
        let pull = if matches!(self.model.aim, Aim::Latest(_)) { 0.0 } else { self.state.sum_of_ends as f64 };
        score.time as f64 * (1.0 + self.model.jobs.len() as f64 / 2.0) + pull
    }

    /// Returns whether the state has changed.
    pub fn step(&mut self, ruin: &mut Ruin, neighbours: &mut Neighbours, climate: Climate) -> bool {
        let (faults, score) = self.standing();
        let (lateness, leeway) =
            (self.lateness(score), -climate.temperature * (1.0 - self.random.f64()).ln());
        let dearest = match climate.is_for_time || climate.is_frozen {
            true => score.cost,
            false => score.cost.saturating_add((leeway * self.model.usual_cost) as i64),
        };
        let seed = self.ruin(ruin, neighbours, climate.is_for_time);
        let shrinks = ruin.batch.queue.iter().any(|(_, style)| style.shrink > 0.0);
        ruin.batch.ceiling = (faults == 0).then_some(if shrinks { i64::MAX } else { dearest });
        ruin.batch.is_short = faults > 0;
        let is_complete = self.recreate(&mut ruin.batch);
        if is_complete && shrinks {
            self.stretch(ruin);
        }
        let (new_faults, new) = self.standing();
        let is_good = match new_faults.cmp(&faults) {
            std::cmp::Ordering::Equal if climate.is_frozen && new > score => false,
            std::cmp::Ordering::Equal if climate.is_for_time && new.cost == score.cost => {
                self.lateness(new) <= lateness + 10.0 * leeway * self.model.usual_length
            }
            std::cmp::Ordering::Equal => new.cost <= dearest || faults > 0 && self.random.u8(..4) == 0,
            fewer => fewer.is_lt(),
        };
        if is_complete && is_good {
            self.keep(Some(neighbours));
        } else {
            self.revert();
        }
        if let Some(seed) = seed.filter(|&seed| self.state.places[seed].is_none()) {
            self.state.blame_more(seed);
        }
        is_complete && is_good
    }
}
