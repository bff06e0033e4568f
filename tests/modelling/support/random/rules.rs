//! Random tasks and constraints.

use super::super::model::{
    Condition, Flow, Gap, Kind, MOST_TASKS, Part, Price, Rule, Step, Stretch, Supply, Task,
};
use super::super::script::task_name;
use super::{Feature, Generator};

impl Generator {
    pub(super) fn add_hard(&mut self, name: String, part: Part) {
        self.push(Step::Add(Rule {
            name,
            price: Price::Hard,
            conditions: Vec::new(),
            bodies: vec![vec![part]],
        }));
    }

    /// Adds the bodies under random conditions, and soft with this chance.
    fn add_bodies(&mut self, bodies: Vec<Vec<Part>>, soft_percent: u8) {
        let price =
            if self.chance(soft_percent) { Price::Weight(self.random.i64(1..6)) } else { Price::Hard };
        self.add_priced(bodies, price);
    }

    fn add_priced(&mut self, bodies: Vec<Vec<Part>>, price: Price) {
        let count = if self.tries(Feature::Choices, 45) { self.one_of(&[1, 1, 1, 2]) } else { 0 };
        let conditions = (0..count).map(|_| self.condition()).collect();
        let mut rule = Rule { name: format!("c{}", self.steps.len()), price, conditions, bodies };
        if let Some(Part::Task(task)) = rule.plain_part() {
            rule.name = task_name(task);
        }
        self.push(Step::Add(rule));
    }

    fn new_task(&mut self, number: usize) -> Task {
        let shortest = self.one_of(&[0, 1, 1, 2, 2, 2, 3, 3]) * self.model.units.grid;
        let longest = match self.random.u8(..10) {
            0 => None,
            1 | 2 => Some(shortest + self.time(1..=2)),
            _ => Some(shortest),
        };
        Task { start: 2 * number, end: 2 * number + 1, shortest, longest }
    }

    pub(super) fn add_tasks(&mut self) {
        let mut known = self.tasks();
        if !self.tries(Feature::Absence, 55) {
            let (mut task, lasting) = (self.new_task(known.len()), self.lasting_events());
            if !lasting.is_empty() && self.chance(12) {
                task.start = self.one_of(&lasting);
            }
            return self.add_hard(task_name(&task), Part::Task(task));
        }
        let mut bodies = Vec::new();
        for _ in 0..1 + usize::from(self.tries(Feature::Alternatives, 40)) {
            let mut body = Vec::new();
            while known.len() < MOST_TASKS && self.chance(if body.is_empty() { 90 } else { 15 }) {
                known.push(self.new_task(known.len()));
                body.push(Part::Task(known[known.len() - 1]));
            }
            if body.is_empty() || self.chance(50) {
                body.push(self.part(&known));
            }
            bodies.push(body);
        }
        self.add_bodies(bodies, 70);
    }

    /// Makes most tasks compete, or random parts would seldom meet.
    pub(super) fn add_core_rules(&mut self) {
        let supplies = self.supplies();
        let Some(&contested) = supplies.get(self.random.usize(..3) % supplies.len().max(1)) else { return };
        let contested = if self.has(Feature::Setups) { Supply::Machine } else { contested };
        for task in self.tasks() {
            let mut bodies = vec![vec![self.demand(contested, task)]];
            if self.tries(Feature::Alternatives, 40) {
                let other = self.one_of(&supplies);
                bodies.push(vec![self.demand(other, task)]);
                if task.longest != Some(task.shortest) {
                    for body in &mut bodies {
                        let length = Some(task.shortest + self.time(0..=1));
                        body.push(Part::Time(vec![Gap {
                            to: task.end,
                            since: Some(task.start),
                            low: length,
                            high: length,
                        }]));
                    }
                }
            }
            self.add_bodies(bodies, 25);
        }
        if self.has(Feature::Setups) {
            let setup = self.setup(&self.tasks());
            self.add_bodies(vec![vec![setup]], 25);
        }
    }

    pub(super) fn add_rule(&mut self) {
        let tasks = self.tasks();
        if self.tries(Feature::Elastic, 55) {
            let part = if self.chance(20) {
                Part::Horizon(self.time(0..=6))
            } else {
                Part::Time(vec![self.gap(&tasks)])
            };
            let rate = self.random.i64(1..5);
            let price = if self.chance(80) { Price::PerSecond(rate) } else { Price::PerMinute(7 * rate) };
            return self.add_priced(vec![vec![part]], price);
        }
        let count = if self.tries(Feature::Alternatives, 40) { self.one_of(&[2, 2, 2, 3]) } else { 1 };
        let bodies =
            (0..count).map(|_| (0..self.one_of(&[1, 1, 2])).map(|_| self.part(&tasks)).collect()).collect();
        self.add_bodies(bodies, 55);
    }

    fn part(&mut self, tasks: &[Task]) -> Part {
        let (events, supplies) = (self.events_of(tasks), self.supplies());
        let Some(task) = self.random.choice(tasks).copied() else { return Part::Horizon(self.time(3..=8)) };
        let (at, amount, count) = (self.one_of(&events), self.random.i64(1..4), self.one_of(&[1, 1, 1, 2]));
        let has_pauses = self.has(Feature::Pauses) || self.has(Feature::OddPauses);
        loop {
            return match self.random.u8(..22) {
                0 | 1 => Part::Order((0..count).map(|_| self.pair(tasks)).collect()),
                2 | 3 => Part::Time((0..count).map(|_| self.gap(tasks)).collect()),
                4 => Part::Horizon(self.time(2..=7)),
                5 if self.has(Feature::Choices) => Part::Pick((0..count).map(|_| self.condition()).collect()),
                6 if !supplies.is_empty() => {
                    let supply = self.one_of(&supplies);
                    self.demand(supply, task)
                }
                7..10 if self.has(Feature::Closures) && !supplies.is_empty() => self.closure(&supplies, task),
                10..12 if self.has(Feature::Setups) => self.setup(tasks),
                12..16 if self.has(Feature::Stocks) => {
                    Part::Take { at: self.chance(80).then_some(at), amount }
                }
                16..19 if self.has(Feature::Battery) => Part::Draw { at, amount },
                19.. if has_pauses => {
                    let (first, second) = self.pair(tasks);
                    let odd =
                        self.has(Feature::OddPauses).then(|| self.one_of(&[1, 5, 13, 31, 1200, 100_003]));
                    Part::Pause { first, second, time: odd.unwrap_or_else(|| self.time(1..=4)) }
                }
                _ => continue,
            };
        }
    }

    /// Two different events.
    fn pair(&mut self, tasks: &[Task]) -> (usize, usize) {
        let mut events = self.events_of(tasks);
        let first = self.one_of(&events);
        events.retain(|&event| event != first);
        (first, self.one_of(&events))
    }

    fn gap(&mut self, tasks: &[Task]) -> Gap {
        let (to, since) = self.pair(tasks);
        let since = self.random.bool().then_some(since);
        let low = if since.is_some() { self.time(-2..=4) } else { self.time(0..=6) };
        let (low, high) = match self.random.u8(..3) {
            0 => (Some(low), None),
            1 => (None, Some(low)),
            _ => (Some(low), Some(low + self.time(0..=2))),
        };
        Gap { to, since, low, high }
    }

    fn condition(&mut self) -> Condition {
        let choices = self.model.choices();
        let choice = self.random.usize(..choices.len());
        Condition { choice, option: self.random.usize(..choices[choice]), taken: self.chance(70) }
    }

    fn kind(&mut self, task: Task) -> Kind {
        if self.tries(Feature::Setups, 65) {
            Kind::Colour(self.one_of(&[0, 0, 1, 1, 2]))
        } else {
            Kind::Task(task.end)
        }
    }

    fn demand(&mut self, of: Supply, task: Task) -> Part {
        let amount =
            if of == Supply::Machine { u8::from(self.chance(92)).into() } else { self.one_of(&[1, 1, 2]) };
        if !matches!(of, Supply::Link(..)) {
            return Part::Use { of, task, amount, kind: self.kind(task) };
        }
        let delay = self.chance(30).then(|| self.random.i64(1..4));
        Part::Flow(Flow {
            target: self.one_of(&['b', 'b', 'b', 'c']),
            task,
            throughput: amount,
            delay,
            is_fixed: self.chance(35),
        })
    }

    fn closure(&mut self, supplies: &[Supply], task: Task) -> Part {
        let of = self.one_of(supplies);
        if !self.tries(Feature::Windows, 55) {
            return Part::CloseDuring(of, task);
        }
        let sides: Vec<Option<i64>> =
            [None].into_iter().chain(self.moments.iter().copied().map(Some)).chain([None]).collect();
        let from = self.random.usize(..sides.len() - 1);
        let to = if self.chance(75) { from + 1 } else { self.random.usize(from + 1..sides.len()) };
        Part::CloseAt(of, Stretch(sides[from], sides[to]))
    }

    fn setup(&mut self, tasks: &[Task]) -> Part {
        let [from, to] = [(); 2].map(|()| {
            let task = self.one_of(tasks);
            self.kind(task)
        });
        Part::Setup {
            kinds: self.chance(60).then_some((from, to)),
            both_ways: self.chance(30),
            time: self.time(0..=3),
        }
    }
}
