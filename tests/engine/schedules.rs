//! Resource reasoning against a second oracle, which reaches twice as many events as the first.
//!
//! With fixed positive durations, windows and precedences, some optimal schedule comes from placing
//! the tasks in the sequence of their starts, each as early as it fits. So it is enough to try every
//! sequence.

use fastrand::Rng;
use gcdo::{Goal, Search};

use crate::support::checker::times_keep;
use crate::support::families::{optional_tasks, project};
use crate::support::judge::judge_outcome;
use crate::support::model::{Atom, Distance, Model, Number};
use crate::support::settings::Settings;
use crate::support::{hold, seeds};

struct Placer<'a> {
    model: &'a Model,
    atoms: &'a [&'a Atom],
    /// By event. Those of a task that is not placed yet are `None`.
    times: Vec<Option<Number>>,
    best: Option<Number>,
}

impl Placer<'_> {
    fn place_the_rest(&mut self, last_start: Number) {
        let makespan = self.times.iter().flatten().copied().max().unwrap_or(0);
        if self.best.is_some_and(|best| best <= makespan) {
            return;
        }
        if let Some(times) = self.times.iter().copied().collect::<Option<Vec<Number>>>() {
            self.best = times_keep(self.atoms, &times).then_some(makespan).or(self.best);
            return;
        }
        for (index, task) in self.model.tasks.iter().enumerate() {
            let Some(ready) = self.ready(task.start).filter(|_| self.times[task.start].is_none()) else {
                continue;
            };
            let mut starts: Vec<Number> =
                self.times.iter().flatten().map(|&time| time.max(ready)).chain([ready]).collect();
            starts.sort_unstable();
            starts.dedup();
            for start in starts {
                (self.times[task.start], self.times[task.end]) = (Some(start), Some(start + task.shortest));
                if self.fits(index) {
                    if start >= last_start && !self.is_late(task.end) {
                        self.place_the_rest(start);
                    }
                    break;
                }
            }
            (self.times[task.start], self.times[task.end]) = (None, None);
        }
    }

    /// The earliest time that releases and predecessors allow; `None` until those are placed.
    fn ready(&self, start: usize) -> Option<Number> {
        self.atoms.iter().try_fold(0, |ready: Number, atom| match atom {
            Atom::Prec(pairs) if pairs[0].1 == start => Some(ready.max(self.times[pairs[0].0]?)),
            Atom::Time(distances) if distances[0].to == start => {
                let since = distances[0].since.map_or(Some(0), |event| self.times[event])?;
                Some(ready.max(since + distances[0].low.unwrap()))
            }
            _ => Some(ready),
        })
    }

    fn is_late(&self, end: usize) -> bool {
        self.atoms.iter().any(|atom| match atom {
            Atom::Horizon(limit) => self.times[end] > Some(*limit),
            Atom::Time(distances) => {
                matches!(distances[0], Distance { to, since: None, high: high @ Some(_), .. } if to == end && self.times[end] > high)
            }
            _ => false,
        })
    }

    fn fits(&self, task: usize) -> bool {
        let runs = |task: usize, time: Number| {
            let task = self.model.tasks[task];
            self.times[task.start].is_some_and(|start| (start..start + task.shortest).contains(&time))
        };
        let load = |wanted: usize, time: Number| -> Number {
            let amounts = self.atoms.iter().map(|atom| match **atom {
                Atom::Use { resource, task, amount } if resource == wanted && runs(task, time) => amount,
                _ => 0,
            });
            amounts.sum()
        };
        let mut instants = self.times.iter().flatten().filter(|&&time| runs(task, time));
        instants.all(|&time| {
            self.model
                .resources
                .iter()
                .enumerate()
                .all(|(resource, &capacity)| load(resource, time) <= capacity)
        })
    }
}

fn hold_family(rounds: u64, family: fn(&mut Rng, usize) -> Model) {
    for seed in seeds(rounds) {
        let mut random = Rng::with_seed(seed);
        let model = family(&mut random, 5 + seed as usize % 3);
        let stressed = Settings::stressed(Search::Learning, &mut random);
        hold(seed, model, |model| {
            let optimum = model.optimum_by(Goal::Makespan, |atoms| {
                let mut placer = Placer { model, atoms, times: vec![None; model.events], best: None };
                placer.place_the_rest(0);
                placer.best
            });
            for settings in [Settings::of(Search::Auto), Settings::of(Search::Learning), stressed] {
                let outcome = settings.solver(model)?.solve(Goal::Makespan)?;
                judge_outcome(model, &outcome, optimum, false)
                    .map_err(|error| format!("{settings:?}: {error}"))?;
            }
            Ok(())
        });
    }
}

#[test]
fn projects_get_the_shortest_schedule() {
    hold_family(120, project);
}

#[test]
fn optional_tasks_get_the_cheapest_and_shortest_schedule() {
    hold_family(60, optional_tasks);
}
