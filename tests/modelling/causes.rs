//! Holds each figure of a stated cause against all the ways to time the tasks.

use std::collections::BTreeMap;

use gcdo::{Bottleneck, Cause, Decimal, EventId, Explanation, Problem, TaskId};

use crate::support::meaning::{InForce, Walk};
use crate::support::model::{
    Declaration, Event, FREE_EVENT, Model, Part, Price, Step, Stretch, Supply, Task,
};
use crate::support::oracle::{self, LATEST};
use crate::support::random::{BUILT_IN, Generator, Shape};
use crate::support::script::event_name;
use crate::support::{Finding, assert_covered, ensure, hold, questions, seeds};

struct Judge<'a> {
    model: &'a Model,
    problem: &'a Problem,
}

/// Makes all that draws on a supply hold at any time, and keeps what it asks for.
fn with_plenty(mut model: Model) -> Model {
    let mut supplies = Vec::new();
    model.declarations.retain_mut(|declaration| match declaration {
        Declaration::Window(window) if supplies.contains(&window.of) => false,
        Declaration::Window(window) => {
            supplies.push(window.of);
            (window.stretch, window.capacity, window.delay) = (Stretch(None, None), 1000, 0);
            true
        }
        Declaration::Stock { initial } => (*initial = 1000, true).1,
        _ => true,
    });
    for body in model.rules.iter_mut().flat_map(|rule| &mut rule.bodies) {
        body.retain(|part| !matches!(part, Part::CloseAt(..) | Part::CloseDuring(..) | Part::Setup { .. }));
    }
    model
}

/// Whether something holds however the tasks are timed, if no supply limits them.
fn always(model: &Model, holds: impl Fn(&InForce<'_>, &Walk) -> bool) -> bool {
    let model = with_plenty(model.clone());
    let value = |case: &InForce<'_>, walk: &Walk| (i64::from(case.is_whole(walk) && holds(case, walk)), 0);
    oracle::best_by(&model, oracle::cases(&model, |_| true), LATEST, value) != Some((0, 0))
}

impl Judge<'_> {
    fn ticks(&self, seconds: Decimal) -> i64 {
        (seconds.billionths() / self.model.units.seconds(1).billionths()) as i64
    }

    fn event(&self, event: EventId) -> Event {
        (0..=FREE_EVENT).find(|&each| event_name(each) == self.problem.event_name(event)).unwrap()
    }

    fn task(&self, task: TaskId) -> Task {
        let end = self.event(self.problem.task(task).span.end);
        self.model.rules.iter().flat_map(|rule| rule.tasks()).find(|task| task.end == end).unwrap()
    }

    /// In the tick that begins at `time`, with the closures that every plan has.
    fn capacity(&self, of: &[Supply], time: i64) -> i64 {
        let covers = |Stretch(from, to)| from <= Some(time) && to.is_none_or(|to| time < to);
        let firm =
            self.model.rules.iter().filter(|rule| rule.conditions.is_empty() && rule.bodies.len() == 1);
        let is_closed = |supply| {
            let mut parts = firm.clone().flat_map(|rule| &rule.bodies[0]);
            parts.any(|part| matches!(*part, Part::CloseAt(of, stretch) if of == supply && covers(stretch)))
        };
        let open = self
            .model
            .windows()
            .filter(|each| of.contains(&each.of) && covers(each.stretch) && !is_closed(each.of));
        open.map(|window| window.capacity).sum()
    }

    fn judge(&self, cause: &Cause) -> Finding {
        let (model, ticks, units) =
            (self.model, |&seconds: &Decimal| self.ticks(seconds), |each: &Decimal| each.to_f64() as i64);
        let times = |walk: &Walk, task| {
            [self.task(task).start, self.task(task).end].map(|end| walk.time(end).unwrap())
        };
        let is_true = match cause {
            Cause::Chain { since, to, needed, available, limit, .. } => {
                let mut rest = model.clone();
                let name = self.problem.constraint(*limit).name();
                let is_one_bound = |part: &Part| matches!(part, Part::Horizon(_) | Part::Time(_));
                rest.rules.retain(|rule| rule.name != name || !rule.plain_part().is_some_and(is_one_bound));
                let time = |walk: &Walk, event: Option<EventId>| {
                    event.map_or(0, |event| walk.time(self.event(event)).unwrap())
                };
                let is_bounded = rest.rules.len() < model.rules.len();
                let is_far = |_: &InForce<'_>, walk: &Walk| {
                    time(walk, Some(*to)) - time(walk, *since) >= ticks(needed)
                };
                // The limit's other bound may be on the chain, so only one with none is left out.
                let has_floor = model.rules.iter().any(|rule| {
                    rule.name == name
                        && matches!(rule.plain_part(), Some(Part::Time(gaps)) if gaps[0].low.is_some())
                });
                needed > available && always(if is_bounded && !has_floor { &rest } else { model }, is_far)
            }
            Cause::Peak { of, tasks, at, needed, available, .. } => {
                let of = supplies(of);
                let runs = |walk: &Walk, task| {
                    at.is_none_or(|at| (times(walk, task)[0]..times(walk, task)[1]).contains(&ticks(&at)))
                };
                let most = (0..=LATEST).map(|time| self.capacity(&of, time)).max().unwrap();
                needed > available
                    && at.map_or(most <= units(available), |at| {
                        self.capacity(&of, ticks(&at)) == units(available)
                    })
                    && always(model, |case, walk| {
                        tasks.iter().all(|&task| runs(walk, task))
                            && tasks.iter().map(|&task| asked(case, &of, self.task(task))).sum::<i64>()
                                >= units(needed)
                    })
            }
            Cause::Window { of, task, amount, from, to, needed, available, .. } => {
                let (of, to) = (supplies(of), to.as_ref().map(ticks));
                let open: Vec<bool> = (ticks(from)..to.unwrap_or(9 * LATEST))
                    .map(|time| self.capacity(&of, time) >= units(amount))
                    .collect();
                needed > available
                    && open.split(|is_open| !is_open).map(<[_]>::len).max() == Some(ticks(available) as usize)
                    && always(model, |case, walk| {
                        let [start, end] = times(walk, *task);
                        let is_within = start >= ticks(from) && to.is_none_or(|to| end <= to);
                        is_within
                            && end - start >= ticks(needed)
                            && asked(case, &of, self.task(*task)) >= units(amount)
                    })
            }
            Cause::Work { of, tasks, from, to, needed, available, .. } => {
                let (of, from, to) = (supplies(of), ticks(from), ticks(to));
                let supply =
                    |times: std::ops::Range<i64>| times.map(|time| self.capacity(&of, time)).sum::<i64>();
                needed > available
                    && supply(from..to) == ticks(available)
                    && always(model, |case, walk| {
                        let work = tasks.iter().map(|&task| {
                            let [start, end] = times(walk, task);
                            let is_within = supply(start..from) + supply(to..end) == 0;
                            is_within.then(|| (end - start) * asked(case, &of, self.task(task)))
                        });
                        work.sum::<Option<i64>>() >= Some(ticks(needed))
                    })
            }
            Cause::Stock { by, needed, available, .. } => always(model, |case, walk| {
                let counts = |at: Option<Event>| {
                    by.is_none_or(|by| at.is_some_and(|at| walk.time(at) <= Some(ticks(&by))))
                };
                let given = model.declarations.iter().map(|each| match *each {
                    Declaration::Stock { initial } => initial,
                    Declaration::Give { at, amount } if counts(Some(at)) => amount,
                    _ => 0,
                });
                let taken = case.all_parts.iter().map(|(_, part)| match **part {
                    Part::Take { at, amount } if counts(at) => amount,
                    _ => 0,
                });
                needed > available
                    && given.sum::<i64>() <= units(available)
                    && taken.sum::<i64>() >= units(needed)
            }),
            _ => always(model, |_, _| false),
        };
        ensure!(is_true, "this is not so: {cause:?}");
        Ok(())
    }
}

fn supplies(of: &Bottleneck) -> Vec<Supply> {
    let node = |name: &str| name.chars().next().unwrap();
    match of {
        Bottleneck::Links(arrows) => {
            arrows.iter().map(|each| Supply::Link(node(&each.from), node(&each.to))).collect()
        }
        Bottleneck::Resources(names) => {
            names.iter().map(|name| if name == "crew" { Supply::Crew } else { Supply::Machine }).collect()
        }
        other => panic!("{other:?}"),
    }
}

/// What a task asks of some supplies. Whether its flows could avoid them is left to the test of the conflict.
fn asked(case: &InForce<'_>, supplies: &[Supply], own: Task) -> i64 {
    let amounts = case.all_parts.iter().map(|(_, part)| match **part {
        Part::Use { of, task, amount, .. } if task.end == own.end && supplies.contains(&of) => amount,
        Part::Flow(flow) if flow.task.end == own.end && matches!(supplies[0], Supply::Link(..)) => {
            flow.throughput
        }
        _ => 0,
    });
    amounts.sum()
}

#[test]
fn a_stated_cause_is_true_and_its_conflict_is_minimal() {
    let mut met = BTreeMap::<String, usize>::new();
    for seed in seeds(600) {
        let mut script = Generator::new(seed, &BUILT_IN).script(Shape::OneQuery);
        for step in &mut script.steps {
            if let Step::Add(rule) = step {
                // Without a price, a rule that is one task would be a task that always exists.
                let is_one_task = matches!(&rule.bodies[..], [body] if matches!(body[..], [Part::Task(_)]));
                rule.price = if is_one_task { rule.price } else { Price::Hard };
            }
        }
        hold(seed, script, |script| {
            let (mut solver, mut model) = script.loaded()?;
            let Explanation::Conflict(conflict) = solver.explain()? else { return Ok(()) };
            let Some(cause) = conflict.cause else { return Ok(()) };
            *met.entry(format!("{cause:?}").chars().take_while(char::is_ascii_alphabetic).collect())
                .or_default() += 1;
            questions::explain(&model, &mut solver)?;
            model.rules.retain(|rule| rule.price == Price::Hard);
            Judge { model: &model, problem: solver.problem() }.judge(&cause)
        });
    }
    for kind in ["Chain", "Circle", "Peak", "Window", "Work", "Stock"] {
        assert_covered(kind, met.get(kind).copied().unwrap_or(0), 2);
    }
}
