//! Other statements of the same problem.

use fastrand::Rng;

use super::model::{Atom, Distance, Flow, Link, Model, Number, Rule, Task};

fn shuffled(count: usize, random: &mut Rng) -> Vec<usize> {
    let mut indices: Vec<usize> = (0..count).collect();
    random.shuffle(&mut indices);
    indices
}

/// Each of these changes a copy of a model without retractions or plugin statements.
impl Model {
    /// Declares the tasks anew, in the sequence of `tasks`, before all other rules.
    fn with_tasks(mut self, tasks: Vec<Task>) -> Self {
        let others: Vec<Rule> = self.rules.drain(..).filter(|rule| rule.task.is_none()).collect();
        self.tasks.clear();
        tasks.into_iter().for_each(|task| self.add_task(task));
        self.rules.extend(others);
        self
    }

    fn with_atoms(mut self, mut change: impl FnMut(&mut Atom)) -> Self {
        self.rules.iter_mut().flat_map(|rule| &mut rule.atoms).for_each(&mut change);
        self
    }

    /// Every list in another order, down to the alternatives of an `or`.
    pub fn shuffled(mut self, random: &mut Rng) -> Self {
        let (event, place) = (shuffled(self.events, random), shuffled(self.tasks.len(), random));
        let mut tasks = self.tasks.clone();
        for (index, task) in self.tasks.iter().enumerate() {
            tasks[place[index]] = Task { start: event[task.start], end: event[task.end], ..*task };
        }
        random.shuffle(&mut self.links);
        random.shuffle(&mut self.rules);
        self.rules.iter_mut().for_each(|rule| random.shuffle(&mut rule.atoms));
        self.resources.reverse();
        let resources = self.resources.len();
        let change = |atom: &mut Atom| match atom {
            Atom::Prec(pairs) => {
                pairs.iter_mut().for_each(|pair| *pair = (event[pair.0], event[pair.1]));
                random.shuffle(pairs);
            }
            Atom::Time(distances) => {
                distances
                    .iter_mut()
                    .for_each(|d| (d.to, d.since) = (event[d.to], d.since.map(|since| event[since])));
                random.shuffle(distances);
            }
            Atom::Use { resource, task, .. } => {
                (*resource, *task) = (resources - 1 - *resource, place[*task])
            }
            Atom::Flow(flow) => flow.task = place[flow.task],
            _ => {}
        };
        self.with_atoms(change).with_tasks(tasks)
    }

    pub fn with_times_scaled(self, scale: impl Fn(Number) -> Number + Copy) -> Self {
        let tasks = self
            .tasks
            .iter()
            .map(|t| Task { shortest: scale(t.shortest), longest: t.longest.map(scale), ..*t })
            .collect();
        let change = |atom: &mut Atom| match atom {
            Atom::Time(distances) => {
                distances.iter_mut().for_each(|d| (d.low, d.high) = (d.low.map(scale), d.high.map(scale)))
            }
            Atom::Horizon(limit) => *limit = scale(*limit),
            _ => {}
        };
        self.with_atoms(change).with_tasks(tasks)
    }

    pub fn with_weights_scaled(mut self, scale: impl Fn(Number) -> Number) -> Self {
        self.rules.iter_mut().for_each(|rule| rule.weight = rule.weight.map(&scale));
        self
    }

    /// Events that no rule names change no answer, but they do change how the solver propagates times.
    pub fn with_idle_events(self) -> Self {
        let events = if self.events == 0 { 0 } else { self.events + 130 };
        Self { events, ..self }
    }

    /// Everything happens `delay` later.
    pub fn delayed(self, delay: Number) -> Self {
        let mut model = self.with_atoms(|atom| match atom {
            Atom::Time(distances) => {
                for d in distances.iter_mut().filter(|d| d.since.is_none()) {
                    (d.low, d.high) = (d.low.map(|low| low + delay), d.high.map(|high| high + delay));
                }
            }
            Atom::Horizon(limit) => *limit += delay,
            _ => {}
        });
        (0..model.events).for_each(|event| model.require(Atom::at_least(None, event, delay)));
        model
    }

    /// Time runs backwards from `horizon`. Its plans are the mirror images of those that end by then.
    pub fn mirrored(mut self, horizon: Number) -> Self {
        let mirror = |d: &Distance| match d.since {
            Some(since) => Distance { to: since, since: Some(d.to), ..*d },
            None => Distance {
                low: d.high.map(|high| horizon - high),
                high: d.low.map(|low| horizon - low),
                ..*d
            },
        };
        for rule in &mut self.rules {
            let atoms = rule.atoms.drain(..).flat_map(|atom| match atom {
                Atom::Prec(pairs) => vec![Atom::Prec(pairs.iter().map(|&(a, b)| (b, a)).collect())],
                Atom::Time(distances) => vec![Atom::Time(distances.iter().map(mirror).collect())],
                Atom::Horizon(limit) => {
                    (0..self.events).map(|e| Atom::at_least(None, e, horizon - limit)).collect()
                }
                other => vec![other],
            });
            rule.atoms = atoms.collect();
        }
        self.require(Atom::Horizon(horizon));
        let tasks =
            self.tasks.iter().map(|task| Task { start: task.end, end: task.start, ..*task }).collect();
        self.with_tasks(tasks)
    }

    /// Each resource becomes a link of its own, and each use a flow on it.
    pub fn with_resources_as_links(mut self) -> Self {
        const FIRST_NODE: usize = 100;
        for (index, bandwidth) in std::mem::take(&mut self.resources).into_iter().enumerate() {
            self.links.push(Link {
                from: FIRST_NODE,
                to: FIRST_NODE + 1 + index,
                bandwidth,
                delay: 0,
                loss: 0,
            });
        }
        self.with_atoms(|atom| {
            if let Atom::Use { resource, task, amount: throughput } = *atom {
                let (from, to) = (FIRST_NODE, FIRST_NODE + 1 + resource);
                *atom = Atom::Flow(Flow { from, to, task, throughput, delay: None, loss: None });
            }
        })
    }

    /// Repeats some rules that take no capacity. A soft one shares its weight with its copy.
    pub fn with_repeats(mut self, random: &mut Rng) -> Self {
        for id in 0..self.rules.len() {
            let rule = &mut self.rules[id];
            let is_temporal = rule.atoms.iter().all(|atom| !matches!(atom, Atom::Use { .. } | Atom::Flow(_)));
            if is_temporal && rule.weight.is_none_or(|weight| weight % 2 == 0) && random.u8(..4) == 0 {
                rule.weight = rule.weight.map(|weight| weight / 2);
                let copy = Rule::new(rule.weight, rule.atoms.clone());
                self.rules.push(copy);
            }
        }
        self
    }
}
