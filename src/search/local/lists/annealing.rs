//! Simulated annealing on a genome.
//!
//! Moves are made at a position that sweeps along the list, so what lies before it stays placed. A move is followed
//! only for as long as it may still pay: most are given up a little past what they change, or die out there.

use super::cooling::{Cooling, Heats};
use super::decoder::Decoder;
use super::genome::{Genome, Totals};
use super::moves::{Mover, Site};
use super::rules::Rule;
use crate::search::local::model::{Place, Schedule, Score};

pub struct Best {
    /// The overrun, and the score.
    pub rank: (i64, Score),
    pub schedule: Schedule,
    genome: Genome,
}

pub struct Annealing {
    pub decoder: Decoder,
    pub best: Option<Best>,
    mover: Mover,
    cooling: Cooling,
    /// Of the genome as accepted: the totals before each position and after the last, the final ones, and the places.
    trace: Vec<Totals>,
    totals: Totals,
    places: Vec<Place>,
    /// As `trace`, for the move at hand.
    trial: Vec<Totals>,
    /// The cost, if it is settled.
    cost: Option<i64>,
    /// How far past its change a move is first judged.
    margin: usize,
    /// The best rank as the last cycle left it.
    last_rank: Option<(i64, Score)>,
}

impl Annealing {
    pub fn new(decoder: Decoder, heats: Heats, cost: Option<i64>, random: fastrand::Rng) -> Self {
        let (model, units) = (&decoder.model, decoder.layout.units.len());
        let trace = vec![Totals::default(); units + 1];
        Self {
            best: None,
            last_rank: None,
            mover: Mover::new(&decoder.layout, random),
            cooling: Cooling::new(model, heats, units, cost.is_some()),
            trial: trace.clone(),
            totals: Totals::default(),
            places: vec![Place::default(); model.jobs.len()],
            margin: 1 + model.capacities.len() * units / model.jobs.len(),
            trace,
            cost,
            decoder,
        }
    }

    /// Goes on from a rule's list if that is the best so far, and otherwise from the best.
    pub fn try_rule(&mut self, rule: &Rule, stop: &dyn Fn() -> bool) {
        let Decoder { model, layout, .. } = &self.decoder;
        let is_soft = |unit: &super::layout::Unit| {
            !unit.switches.is_empty() || model.jobs[layout.jobs[unit.jobs.start]].modes.len() > 1
        };
        let may_give_way = layout.units.iter().any(|unit| unit.is_fixed && is_soft(unit))
            && !matches!(rule, Rule::Follow { .. });
        for gives_way in [false, true].into_iter().take(1 + usize::from(may_give_way)) {
            if self.decoder.apply(rule, gives_way, stop) {
                self.decoder.rewind(0);
                self.judge(0, f64::INFINITY, stop);
            }
        }
        self.decoder.is_serial = false;
        self.decoder.rewind(0);
    }

    pub fn return_to_best(&mut self, stop: &dyn Fn() -> bool) {
        self.best.iter().for_each(|best| self.decoder.genome.clone_from(&best.genome));
        self.decoder.rewind(0);
        self.judge(0, f64::INFINITY, stop);
    }

    /// The best is no longer known to be good, since the model has changed.
    pub fn doubt_best(&mut self) {
        self.best.iter_mut().for_each(|best| best.rank.0 = i64::MAX);
    }

    /// Tries one move, and goes on to the next position. Returns whether a cycle has ended.
    pub fn step(&mut self, stop: &dyn Fn() -> bool) -> bool {
        let (model, layout, position) =
            (self.decoder.model.clone(), self.decoder.layout.clone(), self.decoder.position());
        let site = Site { model: &model, layout: &layout, places: &self.places, position };
        let changed = self.mover.shake(&mut self.decoder.genome, site);
        self.decoder.effort += 120 + 8 * (changed - position) as u64;
        self.decoder.rewind(position);
        let allowance = self.cooling.allowance(&mut self.mover.random);
        if !self.judge(changed, allowance, stop) {
            self.mover.undo(&mut self.decoder.genome, position);
            self.decoder.rewind(position);
        }

        let count = layout.units.len();
        let mut next = position + 1 + self.mover.random.usize(..=count / 200);
        // Where nothing that follows soon costs anything, a move seldom gains.
        let owed =
            |position: usize| (self.trace[position.min(count)].cost, self.trace[position.min(count)].overrun);
        while next < count
            && owed(0) != owed(count)
            && owed(next) == owed(next + 2 * self.margin)
            && self.mover.random.u8(..8) > 0
        {
            next += 1;
        }
        if next >= count {
            self.decoder.rewind(0);
        } else {
            (position..next)
                .for_each(|place| self.decoder.place(&model, &layout, self.decoder.genome.list[place]));
            // A move that seemed to have died out may yet have changed later units.
            if self.decoder.totals != self.trace[next] {
                self.judge(0, f64::INFINITY, stop);
            }
        }
        let is_over = self
            .cooling
            .count(self.totals.overrun == 0 && self.cost.is_none_or(|cost| self.totals.cost <= cost));
        if is_over {
            let rank = self.best.as_ref().map(|best| best.rank);
            let ranks = std::mem::replace(&mut self.last_rank, rank).zip(rank);
            self.cooling.begin_cycle(
                ranks.is_none_or(|(old, new)| new.0 < old.0 || old.1.excess_over(new.1) > 0.005),
            );
        }
        is_over
    }

    /// Keeps the figures and the places of the units between two positions.
    fn accept(&mut self, first: usize, last: usize) {
        self.trace[first..=last].copy_from_slice(&self.trial[first..=last]);
        self.decoder.placed_since(first).for_each(|(job, place)| self.places[job] = place);
    }

    /// Places the rest of the list, which is as it was from `changed` on, and goes back to where it began. Accepts
    /// the genome unless it loses more than the allowance.
    fn judge(&mut self, changed: usize, allowance: f64, stop: &dyn Fn() -> bool) -> bool {
        let (model, layout, first) =
            (self.decoder.model.clone(), self.decoder.layout.clone(), self.decoder.position());
        let (count, mut checkpoint, mut lead, mut polled) =
            (layout.units.len(), changed + self.margin, 0.0, self.decoder.effort);
        self.trial[first] = self.decoder.totals;
        let mut same_since = first;
        for next in first + 1..=count {
            self.decoder.place(&model, &layout, self.decoder.genome.list[next - 1]);
            let (new, old) = (self.decoder.totals, self.trace[next]);
            self.trial[next] = new;
            let is_same = self.decoder.placed_since(next - 1).all(|(job, place)| self.places[job] == place);
            same_since = if is_same && new.time == old.time { same_since } else { next };
            let has_died_out =
                next >= changed && (same_since == first || next >= same_since.max(changed) + 2 * self.margin);
            if has_died_out
                && allowance.is_finite()
                && (new.cost, new.overrun) >= (old.cost, old.overrun)
                && next < count
            {
                let is_accepted = self.cooling.loss(&new, &old) <= allowance;
                if is_accepted {
                    self.trace[next + 1..]
                        .iter_mut()
                        .chain([&mut self.totals])
                        .for_each(|totals| totals.shift(&new, &old));
                    self.accept(first, next);
                }
                self.decoder.rewind(first);
                return is_accepted;
            }
            let is_lost = next == checkpoint
                && self.cooling.loss(&new, &old)
                    > allowance + self.cooling.prospect(old.ends - new.ends - lead);
            if is_lost || self.decoder.is_over(&mut polled, stop) {
                self.decoder.rewind(first);
                return false;
            } else if next == changed || next == checkpoint {
                (lead, checkpoint) = (old.ends - new.ends, next + self.margin + (next - changed) / 2);
            }
        }
        let totals = self.decoder.finished(&model);
        let is_accepted = self.cooling.loss(&totals, &self.totals) <= allowance;
        let rank = |totals: Totals| (totals.overrun, Score { cost: totals.cost, time: totals.time });
        if self.best.as_ref().is_none_or(|best| rank(totals) < best.rank) {
            let (schedule, whole) = self.decoder.complete(&model, &layout);
            // What is put off is taken to fit at the end, until once it does not.
            self.decoder.defers &= rank(whole) <= rank(totals);
            self.best =
                self.best.take().filter(|best| best.rank <= rank(whole)).or_else(|| {
                    Some(Best { rank: rank(whole), schedule, genome: self.decoder.genome.clone() })
                });

            self.decoder.effort += 15 * model.jobs.len() as u64;
        }
        if is_accepted {
            self.totals = totals;
            self.accept(first, count);
        }
        self.decoder.rewind(first);
        is_accepted
    }
}
