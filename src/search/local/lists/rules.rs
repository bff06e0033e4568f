//! Lists to start from.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::decoder::Decoder;
use super::genome::Gene;
use super::layout::Layout;
use crate::search::local::model::{START, Schedule};

/// The units that dispatching may try in all, for each of which it looks at so many at least.
const TRIALS: usize = 2_000_000;
const LEAST_CANDIDATES: usize = 8;

pub enum Rule {
    /// By the latest start that is in time, which without deadlines is by the most work remaining.
    Urgency,
    /// Likewise, but whole orders follow each other, and their releases count too.
    Orders,
    /// Whole orders, those first whose delay costs most for their length (Smith, 1956).
    Ratio,
    /// Whatever can start first, and among those the most urgent. That also keeps changeovers short.
    Dispatch,
    /// One unit at a time, which suits a theory that the model knows nothing of.
    Serial,
    /// By the starts in a schedule, in its modes. Those that may gain by waiting can keep their starts.
    Follow { schedule: Schedule, keeps_waits: bool },
}

impl Decoder {
    /// Makes the genome. Returns false if the query stopped.
    pub fn apply(&mut self, rule: &Rule, gives_way: bool, stop: &dyn Fn() -> bool) -> bool {
        let (model, layout) = (self.model.clone(), self.layout.clone());
        self.genome.genes.fill(Gene::default());
        self.genome.jobs.clone_from(&layout.jobs);
        for (setting, switch) in self.genome.settings.iter_mut().zip(&model.switches) {
            *setting = switch.cheapest();
        }
        // What stands at fixed times and can be given up, such as a free evening, is in the way of all the rest.
        for unit in layout.units.iter().filter(|unit| unit.is_fixed && gives_way) {
            for (switch, relaxed) in
                unit.switches.iter().filter_map(|&switch| Some((switch, model.switches[switch].relaxed?)))
            {
                self.genome.settings[switch] = relaxed;
            }
            for &job in layout.jobs[unit.jobs.clone()]
                .iter()
                .filter(|&&job| model.jobs[job].modes.iter().any(|mode| mode.cost > 0))
            {
                self.genome.genes[job].mode = Some(model.jobs[job].modes.len() - 1);
            }
        }
        self.is_serial = matches!(rule, Rule::Serial);
        self.effort += 150 * model.jobs.len() as u64;
        let least = |time: &dyn Fn(usize) -> i64| -> Vec<i64> {
            let of_unit = |unit: &super::layout::Unit| {
                layout.jobs[unit.jobs.clone()].iter().map(|&job| time(job)).min()
            };
            layout
                .units
                .iter()
                .map(|unit| of_unit(unit).filter(|_| !unit.is_fixed).unwrap_or(i64::MIN))
                .collect()
        };
        let keys = match rule {
            Rule::Urgency | Rule::Serial => least(&|job| model.jobs[job].due),
            Rule::Dispatch => return self.dispatch(&least(&|job| model.jobs[job].due), stop),
            Rule::Orders => {
                let (own, mut firsts) = (
                    least(&|job| model.jobs[job].due / 2 + model.jobs[job].earliest[START] / 2),
                    vec![None; model.jobs.len()],
                );
                let first = |(unit, key): (&super::layout::Unit, i64)| {
                    unit.component.map_or(key, |each| *firsts[each].get_or_insert(key))
                };
                layout.units.iter().zip(own).map(first).collect()
            }
            Rule::Ratio => {
                let mut lengths = vec![0; model.jobs.len()];
                let order = |job: usize| {
                    layout.units[layout.unit_of[job]]
                        .component
                        .unwrap_or(layout.jobs[layout.units[layout.unit_of[job]].jobs.start])
                };
                (0..lengths.len())
                    .filter(|&job| !model.jobs[job].is_shadow)
                    .for_each(|job| lengths[order(job)] += model.jobs[job].shortest);
                least(&|job| {
                    (1e6 * lengths[order(job)] as f64 / (model.jobs[job].slope as f64 + 1e-3)) as i64
                })
            }
            Rule::Follow { schedule, keeps_waits } => {
                self.genome.settings.clone_from(&schedule.settings);
                layout.units.iter().for_each(|unit| {
                    self.genome.jobs[unit.jobs.clone()].sort_by_key(|&job| schedule.places[job].start)
                });
                for (index, (job, place)) in model.jobs.iter().zip(&schedule.places).enumerate() {
                    let is_regular =
                        job.limits.is_empty() && job.prices.iter().all(|price| price.is_deadline());
                    let may_wait = !is_regular
                        || job.is_hub
                        || job.forfeit > 0
                        || layout.units[layout.unit_of[index]].jobs.len() > 1;
                    self.genome.genes[index] = Gene {
                        mode: Some(place.mode),
                        release: (*keeps_waits && may_wait).then_some(place.start),
                    };
                }
                least(&|job| match model.mode(schedule, job).present {
                    true if layout.units[layout.unit_of[job]].forfeit.is_none() || !self.defers => {
                        schedule.places[job].start
                    }
                    true => schedule.places[job].start.min(model.jobs[job].due),
                    false => model.jobs[job].due,
                })
            }
        };
        let (mut waiting, mut ready) = sources(&layout, &keys);
        self.genome.list.clear();
        while let Some(Reverse((_, unit))) = ready.pop() {
            self.genome.list.push(unit);
            release(&layout, unit, &keys, &mut waiting, &mut ready);
        }
        true
    }

    /// A start can only get later as others are placed, so each is worked out again only when it comes first.
    fn dispatch(&mut self, keys: &[i64], stop: &dyn Fn() -> bool) -> bool {
        let (model, layout) = (self.model.clone(), self.layout.clone());
        let (mut waiting, mut ready) = sources(&layout, keys);
        let trials = TRIALS / (1 + model.jobs.len() + model.limits.len());
        let (mut candidates, mut polled) = (BinaryHeap::new(), self.effort);
        self.rewind(0);
        loop {
            while let Some(Reverse((key, unit))) =
                (candidates.len() < trials.max(LEAST_CANDIDATES)).then(|| ready.pop()).flatten()
            {
                candidates.push(Reverse((i64::MIN, key, unit)));
            }
            let Some(Reverse((known, key, unit))) = candidates.pop() else { return true };
            let position = self.position();
            self.place(&model, &layout, unit);
            let rank =
                (self.last_start().filter(|_| !layout.units[unit].is_fixed).unwrap_or(known), key, unit);
            if candidates.peek().is_some_and(|Reverse(next)| *next < rank) {
                self.rewind(position);
                candidates.push(Reverse(rank));
            } else {
                self.genome.list[position] = unit;
                release(&layout, unit, keys, &mut waiting, &mut ready);
            }
            self.effort += 60;
            if self.is_over(&mut polled, stop) {
                return false;
            }
        }
    }

    /// Asks whether to stop, if much has been done since the effort was `polled`.
    pub fn is_over(&self, polled: &mut u64, stop: &dyn Fn() -> bool) -> bool {
        self.effort > *polled + crate::search::local::BURST && {
            *polled = self.effort;
            stop()
        }
    }
}

type Ready = BinaryHeap<Reverse<(i64, usize)>>;

/// How many units each waits for, and those that wait for none.
fn sources(layout: &Layout, keys: &[i64]) -> (Vec<usize>, Ready) {
    let waiting: Vec<usize> = layout.units.iter().map(|unit| unit.before.len()).collect();
    let ready = (0..waiting.len())
        .filter(|&unit| waiting[unit] == 0)
        .map(|unit| Reverse((keys[unit], unit)))
        .collect();
    (waiting, ready)
}

fn release(layout: &Layout, unit: usize, keys: &[i64], waiting: &mut [usize], ready: &mut Ready) {
    for &next in &layout.units[unit].after {
        waiting[next] -= 1;
        ready.extend((waiting[next] == 0).then_some(Reverse((keys[next], next))));
    }
}
