//! Random tiny scripts.

mod declarations;
mod rules;

use fastrand::Rng;

use super::model::{
    Aim, Declaration, Event, FREE_EVENT, MOST_TASKS, Model, Part, Price, Step, Task, Units, Window,
};
use super::oracle::{self, LATEST};
use super::script::Script;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feature {
    Choices,
    Alternatives,
    Absence,
    /// With `maximize`.
    Elastic,
    Resources,
    Windows,
    Closures,
    Setups,
    Stocks,
    Links,
    Battery,
    Pauses,
    /// Pauses that are finer than all other times, or far longer.
    OddPauses,
    /// Each script has about half of the other features.
    Sampled,
}

/// About half of all that needs no plugin.
pub const BUILT_IN: [Feature; 11] = {
    use Feature::*;
    [Sampled, Choices, Alternatives, Absence, Elastic, Resources, Windows, Closures, Setups, Stocks, Links]
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    OneQuery,
    /// One query on two tasks.
    Smallest,
    /// Scopes, additions and retractions, with a query after each.
    Session,
    /// A short session with `explain`, `why` and `alternatives`.
    Questions,
}

pub struct Generator {
    random: Rng,
    features: Vec<Feature>,
    model: Model,
    steps: Vec<Step>,
    /// The few times at which windows and closures begin and end, ascending.
    moments: Vec<i64>,
    /// Windows that fit beside each other, whether they are declared yet or not.
    windows: Vec<Window>,
}

impl Generator {
    pub fn new(seed: u64, features: &[Feature]) -> Self {
        let (mut random, mut features) = (Rng::with_seed(seed), features.to_vec());
        if features.contains(&Feature::Sampled) {
            features.retain(|_| random.bool());
        }
        let grid = if features.contains(&Feature::OddPauses) { 12 } else { 1 };
        let units = Units { quarters: [4, 4, 1, 80][random.usize(..4)], grid };
        let mut moments: Vec<i64> = (0..3).map(|_| grid * random.i64(0..LATEST)).collect();
        moments.sort_unstable();
        moments.dedup();
        Self { random, features, model: Model::new(units), steps: Vec::new(), moments, windows: Vec::new() }
    }

    pub fn script(mut self, shape: Shape) -> Script {
        self.declare_world();
        if self.chance(75) {
            let limit = self.time(5..=LATEST);
            self.add_hard("end".to_owned(), Part::Horizon(limit));
        }
        let tasks = if shape == Shape::OneQuery { self.random.usize(2..=MOST_TASKS) } else { 2 };
        while self.tasks().len() < tasks {
            self.add_tasks();
        }
        (0..self.random.usize(1..=3)).for_each(|_| self.declare_more());
        self.add_core_rules();
        (0..self.random.usize(1..=4)).for_each(|_| self.add_rule());
        self.ask(shape);
        let changes = match shape {
            Shape::OneQuery | Shape::Smallest => 0,
            Shape::Session => 7,
            Shape::Questions => 2,
        };
        for _ in 0..changes {
            self.change();
            self.ask(shape);
        }
        Script { units: self.model.units, steps: self.steps }
    }

    fn change(&mut self) {
        if self.chance(40) {
            self.push(Step::Push);
        } else if !self.model.scopes.is_empty() && self.chance(60) {
            return self.push(Step::Pop);
        }
        let loose = self.model.rules.iter().filter(|rule| rule.tasks().next().is_none());
        let loose: Vec<String> = loose.map(|rule| rule.name.clone()).collect();
        match self.random.u8(..10) {
            0..3 if !loose.is_empty() => {
                let name = self.one_of(&loose);
                self.push(Step::Retract(name));
            }
            3..5 => self.declare_more(),
            5 if self.tasks().len() < MOST_TASKS => self.add_tasks(),
            _ => self.add_rule(),
        }
    }

    fn ask(&mut self, shape: Shape) {
        let lasting = self.lasting_events();
        let can_maximize = self.has(Feature::Elastic) && self.model.horizon().is_some();
        let aim = match self.random.u8(..10) {
            0 => Aim::Check,
            1..3 if !lasting.is_empty() => Aim::Earliest(self.one_of(&lasting)),
            3..5 if !lasting.is_empty() && can_maximize => Aim::Latest(self.one_of(&lasting)),
            5..7 => Aim::Cost,
            _ => Aim::Makespan,
        };
        self.push(Step::Solve(aim));
        if shape == Shape::Questions {
            self.push(Step::Explain);
            let priced = self.model.rules.iter().filter(|rule| rule.price != Price::Hard);
            let priced: Vec<String> = priced.map(|rule| rule.name.clone()).collect();
            if let Some(name) = self.random.choice(priced) {
                self.push(Step::Why(name));
            }
            if oracle::is_exact(&self.model) {
                self.push(Step::Alternatives(3));
            }
        }
    }

    fn push(&mut self, step: Step) {
        self.model.apply(&step);
        self.steps.push(step);
    }

    fn has(&self, feature: Feature) -> bool {
        self.features.contains(&feature)
    }

    fn chance(&mut self, percent: u8) -> bool {
        self.random.u8(..100) < percent
    }

    /// Whether to use a feature this time.
    fn tries(&mut self, feature: Feature, percent: u8) -> bool {
        self.has(feature) && self.chance(percent)
    }

    fn one_of<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.random.usize(..items.len())].clone()
    }

    fn time(&mut self, steps: std::ops::RangeInclusive<i64>) -> i64 {
        self.random.i64(steps) * self.model.units.grid
    }

    fn tasks(&self) -> Vec<Task> {
        self.model.rules.iter().flat_map(|rule| rule.tasks()).collect()
    }

    fn events_of(&self, tasks: &[Task]) -> Vec<Event> {
        let free = self.model.declarations.contains(&Declaration::FreeEvent).then_some(FREE_EVENT);
        tasks.iter().flat_map(|task| [task.start, task.end]).chain(free).collect()
    }

    /// The events that exist in every plan, as declarations and goals need.
    fn lasting_events(&self) -> Vec<Event> {
        let plain = self.model.rules.iter().filter(|rule| rule.is_plain_task());
        self.events_of(&plain.flat_map(|rule| rule.tasks()).collect::<Vec<_>>())
    }
}
