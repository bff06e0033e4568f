//! Seeded small problems that use every construct, ties included.

use fastrand::Rng;
use gcdo::theories::{Flow, Link, Resource, Use};
use gcdo::{Constraint, Decimal, EventId, Gap, Goal, Part, Precedence, Solver, Span, TaskDuration, TaskId};

pub fn number(text: &str) -> Decimal {
    text.parse().unwrap()
}

struct Drawer {
    random: Rng,
    events: Vec<EventId>,
    tasks: Vec<TaskId>,
}

impl Drawer {
    fn one_of(&mut self, numbers: &[&str]) -> Decimal {
        number(self.random.choice(numbers).unwrap())
    }

    /// Now and then the same event twice.
    fn event(&mut self) -> EventId {
        *self.random.choice(&self.events).unwrap()
    }

    fn gap(&mut self) -> Gap {
        let gap = if self.random.u8(..4) == 0 {
            Gap::at(self.event())
        } else {
            Gap::between(self.event(), self.event())
        };
        let bound = self.one_of(&["-2", "0", "0", "0.1", "0.2", "0.3", "1", "3", "250"]);
        match self.random.u8(..4) {
            0 => gap.at_most(bound),
            1 => gap.at_least(bound),
            2 => gap.at_least(bound).at_most(bound),
            _ => gap.at_least(bound).at_most(bound + 2.into()),
        }
    }

    fn part(&mut self) -> Part {
        let (task, atoms) = (*self.random.choice(&self.tasks).unwrap(), 0..self.random.u8(1..=2));
        match self.random.u8(..9) {
            0 => Part::Order(atoms.map(|_| Precedence::new(self.event(), self.event())).collect()),
            1 | 2 => Part::Time(atoms.map(|_| self.gap()).collect()),
            3 => Part::Horizon(self.random.i32(1..=6).into()),
            4 | 5 => Use::new("crane", task, self.one_of(&["0", "1", "1.5", "2", "3", "4"])).into(),
            _ => {
                let (from, to) =
                    self.random.choice([("a", "b"), ("a", "b"), ("a", "c"), ("c", "b")]).unwrap();
                let flow = Flow::new(from, to, task, self.random.i32(2..=3));
                flow.max_delay(self.one_of(&["0.2", "0.3", "0.4"]))
                    .max_loss(self.one_of(&["0.1", "0.2"]))
                    .into()
            }
        }
    }
}

pub fn random_problem(seed: u64) -> (Solver, Goal) {
    let (mut solver, mut random) = (Solver::new(), Rng::with_seed(seed));
    let events = (0..random.u8(4..=6)).map(|index| solver.add_event(&format!("e{index}")).unwrap()).collect();
    let mut draw = Drawer { random, events, tasks: Vec::new() };
    draw.random.shuffle(&mut draw.events);
    for index in 0..4 {
        let start = draw.random.usize(..draw.events.len() - 1);
        let span = Span {
            start: draw.events[start],
            end: draw.events[draw.random.usize(start + 1..draw.events.len())],
        };
        let durations = [TaskDuration::between(0, 4), TaskDuration::at_least(1), TaskDuration::between(2, 9)];
        let duration = draw.random.choice(durations).unwrap();
        draw.tasks.push(solver.add_task_on(&format!("t{index}"), span, duration).unwrap());
    }
    solver.declare(Resource::new("crane", 3)).unwrap();
    for (from, to) in [("a", "b"), ("a", "c"), ("c", "b"), ("b", "c")] {
        let link = Link::new(from, to, draw.one_of(&["3", "4", "6"]));
        solver.declare(link.delay(draw.one_of(&["0.1", "0.2"])).loss(number("0.1"))).unwrap();
    }
    for _ in 0..draw.random.u8(2..=14) {
        let mut constraint = match draw.random.u8(..10) {
            0 => Constraint::hard(draw.part()),
            _ => Constraint::soft(draw.one_of(&["0.5", "1", "2", "3", "5"]), draw.part()),
        };
        if draw.random.u8(..4) == 0 {
            constraint = constraint.and(draw.part());
        }
        let id = solver.add(constraint).unwrap();
        if draw.random.u8(..10) == 0 {
            solver.retract(id).unwrap();
        }
    }
    let goals = [Goal::Check, Goal::Cost, Goal::Makespan, Goal::Event(draw.event())];
    (solver, goals[(seed % 4) as usize])
}
