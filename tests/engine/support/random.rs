//! Random problems that use every construct. Numbers come from short ranges, so ties are common.

use fastrand::Rng;
use gcdo::{EventId, Goal};

use super::model::{Atom, Distance, Flow, Link, Model, Number, ONE, Rule, Task};

const NODES: usize = 4;
pub const TIMESTAMP: Number = 1_800_000_000 * ONE;
pub const MICROSECOND: Number = 1000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Construct {
    Prec,
    Time,
    Horizon,
    Use,
    Flow,
    Between,
    Apart,
}

pub const BUILT_IN: &[Construct] =
    &[Construct::Prec, Construct::Time, Construct::Horizon, Construct::Use, Construct::Flow];

pub struct Generator {
    pub random: Rng,
    /// What rules are made of. Repeats make a construct likelier.
    pub constructs: Vec<Construct>,
    /// Out of 10.
    pub hard_share: u8,
    tick: Number,
    /// Added to some times, so that they have no large common unit.
    jitter: Number,
    epoch: Number,
    weight_unit: Number,
    amount_unit: Number,
}

impl Generator {
    /// Each seed has its own units and its own mix of constructs.
    pub fn new(seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        let (tick, jitter, epoch) = random
            .choice([
                (ONE, 0, 0),
                (ONE, 0, 0),
                (ONE, 0, 0),
                (ONE / 10, 0, 0),
                (1, 0, 0),
                (ONE, MICROSECOND, 0),
                (3600 * ONE, 0, TIMESTAMP),
                (ONE / 10, MICROSECOND, TIMESTAMP),
            ])
            .unwrap();
        let weight_unit = random.choice([ONE, ONE, ONE / 10, 1, 1_000_000_007 * ONE]).unwrap();
        let amount_unit = random.choice([ONE, ONE, ONE / 10, 1_000_000_007 * ONE]).unwrap();
        let favourite = *random.choice(BUILT_IN).unwrap();
        let mut constructs = [BUILT_IN, &[Construct::Time, Construct::Use, Construct::Flow]].concat();
        constructs.extend(vec![favourite; random.usize(..12)]);
        let hard_share = random.u8(..5);
        Self { random, constructs, hard_share, tick, jitter, epoch, weight_unit, amount_unit }
    }

    pub fn with_plugin(mut self) -> Self {
        self.constructs.extend([Construct::Between, Construct::Between, Construct::Apart].repeat(4));
        self
    }

    /// Makes its rules fit a problem of the families.
    pub fn use_whole_numbers(&mut self) {
        (self.tick, self.jitter, self.epoch, self.weight_unit, self.amount_unit) = (ONE, 0, 0, ONE, ONE);
    }

    pub fn model(&mut self, events: usize, rules: usize) -> Model {
        let mut model = Model { events, ..Model::default() };
        if self.epoch > 0 && events > 0 && self.random.bool() {
            model
                .rules
                .push(Rule::new(None, (0..events).map(|event| Atom::at_least(None, event, self.epoch))));
        }
        (0..self.random.usize(2..10)).for_each(|_| self.link(&mut model));
        (0..self.random.usize(1..=2)).for_each(|_| self.resource(&mut model));
        (0..self.random.usize(events / 3..=events / 2 + 1)).for_each(|_| self.task(&mut model));
        for _ in 0..rules {
            let rule = self.rule(&model);
            model.rules.push(rule);
        }
        model
    }

    pub fn goal(&mut self, model: &Model) -> Goal {
        match (self.random.u8(..6), self.random.choice(0..model.events)) {
            (0, _) => Goal::Check,
            (1 | 2, _) => Goal::Cost,
            (3, Some(event)) => Goal::Event(EventId::new(event)),
            _ => Goal::Makespan,
        }
    }

    fn seldom(&mut self) -> bool {
        self.random.u8(..25) == 0
    }

    fn time(&mut self, ticks: std::ops::RangeInclusive<Number>) -> Number {
        self.random.i128(ticks) * self.tick + if self.random.u8(..4) == 0 { self.jitter } else { 0 }
    }

    fn amount(&mut self, units: std::ops::RangeInclusive<Number>) -> Number {
        if self.seldom() { 0 } else { self.random.i128(units) * self.amount_unit }
    }

    /// Two events, which are seldom the same.
    fn pair(&mut self, model: &Model) -> (usize, usize) {
        let first = self.random.usize(..model.events);
        let step = if model.events < 2 || self.seldom() { 0 } else { self.random.usize(1..model.events) };
        (first, (first + step) % model.events)
    }

    pub fn link(&mut self, model: &mut Model) {
        let (from, to) = (self.random.usize(..NODES - 1), self.random.usize(1..NODES));
        if from != to && model.links.iter().all(|link| (link.from, link.to) != (from, to)) {
            let [delay, loss] = [(); 2].map(|()| self.random.i128(0..=2) * ONE / 10);
            model.links.push(Link { from, to, bandwidth: self.amount(3..=6), delay, loss });
        }
    }

    pub fn resource(&mut self, model: &mut Model) {
        model.resources.push(self.amount(2..=4));
    }

    /// Mostly on events that no task has yet, and mostly in their order.
    pub fn task(&mut self, model: &mut Model) {
        let unused = 2 * model.tasks.len();
        let (start, end) = match unused + 1 < model.events && self.random.u8(..4) > 0 {
            true => (unused, unused + 1),
            false if model.events == 0 => return,
            false => self.pair(model),
        };
        let (start, end) = if start > end && !self.seldom() { (end, start) } else { (start, end) };
        let is_shared =
            model.tasks.iter().any(|task| [start, end].iter().any(|e| [task.start, task.end].contains(e)));
        let shortest = self.time(0..=3);
        let longest = match self.random.u8(..4) + u8::from(is_shared) {
            0 | 1 => Some(shortest),
            2 => Some(shortest + self.time(1..=3)),
            _ => None,
        };
        if start != end {
            model.add_task(Task { start, end, shortest, longest });
        }
    }

    pub fn rule(&mut self, model: &Model) -> Rule {
        let weight =
            (self.random.u8(..10) >= self.hard_share).then(|| self.random.i128(1..=4) * self.weight_unit);
        let size = self.random.choice([1, 1, 1, 1, 2, 2, 3]).unwrap();
        Rule::new(weight, (0..size).map(|_| self.atom(model)))
    }

    fn distance(&mut self, model: &Model) -> Distance {
        let (to, since) = self.pair(model);
        let since = (self.random.u8(..3) > 0).then_some(since);
        let bound =
            if since.is_some() { self.time(-3..=4) } else { self.epoch + self.time(0..=reach(model)) };
        let (low, high) = match self.random.u8(..7) {
            0..=2 => (None, Some(bound)),
            3 | 4 => (Some(bound), None),
            _ => (Some(bound), Some(bound + self.time(0..=2))),
        };
        Distance { to, since, low, high }
    }

    fn atom(&mut self, model: &Model) -> Atom {
        let alternatives = 0..self.random.choice([1, 1, 1, 2, 2, 3]).unwrap();
        let construct = self.constructs[self.random.usize(..self.constructs.len())];
        match (construct, self.random.choice(0..model.tasks.len())) {
            _ if model.events == 0 => Atom::Horizon(self.time(-1..=1)),
            (Construct::Horizon, _) if self.seldom() => Atom::Horizon(self.time(-1..=0)),
            (Construct::Horizon, _) => Atom::Horizon(self.epoch + self.time(2..=reach(model))),
            (Construct::Prec, _) => Atom::Prec(alternatives.map(|_| self.pair(model)).collect()),
            (Construct::Use, Some(task)) => Atom::Use {
                resource: self.random.usize(..model.resources.len()),
                task,
                amount: self.amount(1..=3),
            },
            (Construct::Flow, Some(task)) => {
                let (from, to) = match self.random.choice(&model.links) {
                    Some(link) if self.random.u8(..3) > 0 => (link.from, link.to),
                    _ => (self.random.usize(..2), self.random.usize(1..NODES)),
                };
                let [delay, loss] =
                    [(); 2].map(|()| self.random.bool().then(|| self.random.i128(1..=4) * ONE / 10));
                Atom::Flow(Flow { from, to, task, throughput: self.amount(2..=4), delay, loss })
            }
            (Construct::Between, _) if model.events >= 3 => {
                let mut events: Vec<usize> = (0..model.events).collect();
                self.random.shuffle(&mut events);
                Atom::Between([events[0], events[1], events[2]])
            }
            (Construct::Apart, Some(task)) => Atom::Apart(task, self.random.usize(..model.tasks.len())),
            _ => Atom::Time(alternatives.map(|_| self.distance(model)).collect()),
        }
    }
}

/// About how many ticks a plan takes.
fn reach(model: &Model) -> Number {
    model.events as Number + 3
}
