//! A problem as plain data, and its way into a solver.

use gcdo::theories::{self, Resource, Use};
use gcdo::{
    Constraint, ConstraintId, Decimal, EventId, Gap, Part, Precedence, Solver, Span, Statement, TaskDuration,
    TaskId,
};

/// In billionths.
pub type Number = i128;
pub const ONE: Number = 1_000_000_000;

pub fn decimal(number: Number) -> Decimal {
    Decimal::from_billionths(number)
}

/// `low <= time(to) - time(since) <= high`.
#[derive(Clone, Copy, Debug)]
pub struct Distance {
    pub to: usize,
    pub since: Option<usize>,
    pub low: Option<Number>,
    pub high: Option<Number>,
}

#[derive(Clone, Copy, Debug)]
pub struct Task {
    pub start: usize,
    pub end: usize,
    pub shortest: Number,
    pub longest: Option<Number>,
}

#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub from: usize,
    pub to: usize,
    pub bandwidth: Number,
    pub delay: Number,
    pub loss: Number,
}

#[derive(Clone, Copy, Debug)]
pub struct Flow {
    pub from: usize,
    pub to: usize,
    pub task: usize,
    pub throughput: Number,
    pub delay: Option<Number>,
    pub loss: Option<Number>,
}

#[derive(Clone, Debug)]
pub enum Atom {
    Prec(Vec<(usize, usize)>),
    Time(Vec<Distance>),
    Horizon(Number),
    Use {
        resource: usize,
        task: usize,
        amount: Number,
    },
    Flow(Flow),
    /// The plugin's: the second of three different events lies between the others.
    Between([usize; 3]),
    /// The plugin's: one task's end is not after the other's start.
    Apart(usize, usize),
}

impl Atom {
    pub fn at_least(since: Option<usize>, to: usize, low: Number) -> Self {
        Self::Time(vec![Distance { to, since, low: Some(low), high: None }])
    }

    pub fn at_most(since: Option<usize>, to: usize, high: Number) -> Self {
        Self::Time(vec![Distance { to, since, low: None, high: Some(high) }])
    }
}

/// A constraint. Its place in [`Model::rules`] is its id.
#[derive(Clone, Debug)]
pub struct Rule {
    pub weight: Option<Number>,
    pub atoms: Vec<Atom>,
    pub task: Option<usize>,
    pub live: bool,
}

impl Rule {
    pub fn new(weight: Option<Number>, atoms: impl IntoIterator<Item = Atom>) -> Self {
        Self { weight, atoms: atoms.into_iter().collect(), task: None, live: true }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Model {
    pub events: usize,
    pub tasks: Vec<Task>,
    pub links: Vec<Link>,
    /// Their capacities.
    pub resources: Vec<Number>,
    pub rules: Vec<Rule>,
    /// Changes every name, and the way that the names sort.
    pub salt: usize,
}

impl Model {
    pub fn name(&self, kind: char, index: usize) -> String {
        format!("{kind}{}", index ^ self.salt)
    }

    pub fn add_task(&mut self, task: Task) {
        let Task { start, end, shortest, longest } = task;
        let duration = Distance { to: end, since: Some(start), low: Some(shortest), high: longest };
        let own = Rule::new(None, [Atom::Prec(vec![(start, end)]), Atom::Time(vec![duration])]);
        self.rules.push(Rule { task: Some(self.tasks.len()), ..own });
        self.tasks.push(task);
    }

    /// Adds a task on two new events, and returns its index.
    pub fn new_task(&mut self, shortest: Number, longest: Option<Number>) -> usize {
        self.add_task(Task { start: self.events, end: self.events + 1, shortest, longest });
        self.events += 2;
        self.tasks.len() - 1
    }

    pub fn require(&mut self, atom: Atom) {
        self.rules.push(Rule::new(None, [atom]));
    }

    pub fn softs(&self) -> Vec<usize> {
        (0..self.rules.len()).filter(|&id| self.rules[id].live && self.rules[id].weight.is_some()).collect()
    }

    pub fn weight_of(&self, rules: &[usize]) -> Number {
        rules.iter().filter_map(|&id| self.rules[id].weight).sum()
    }

    /// The atoms of the live rules but those.
    pub fn atoms_without(&self, relaxed: &[usize]) -> Vec<&Atom> {
        let kept = self.rules.iter().enumerate().filter(|(id, rule)| rule.live && !relaxed.contains(id));
        kept.flat_map(|(_, rule)| &rule.atoms).collect()
    }

    /// The same problem with only these rules, all hard.
    pub fn only(&self, is_member: impl Fn(usize, &Rule) -> bool) -> Self {
        let mut model = self.clone();
        for (id, rule) in model.rules.iter_mut().enumerate() {
            (rule.live, rule.weight) = (rule.live && is_member(id, rule), None);
        }
        model
    }

    /// Brings a solver that holds `before` up to this model.
    pub fn extend(&self, before: &Self, solver: &mut Solver) -> Result<(), gcdo::Error> {
        for event in before.events..self.events {
            solver.add_event(&self.name('e', event))?;
        }
        for link in &self.links[before.links.len()..] {
            let (from, to) = (self.name('n', link.from), self.name('n', link.to));
            let declaration = theories::Link::new(&from, &to, decimal(link.bandwidth));
            solver.declare(declaration.delay(decimal(link.delay)).loss(decimal(link.loss)))?;
        }
        for (index, &capacity) in self.resources.iter().enumerate().skip(before.resources.len()) {
            solver.declare(Resource::new(&self.name('r', index), decimal(capacity)))?;
        }
        for (id, rule) in self.rules.iter().enumerate() {
            if id >= before.rules.len() {
                self.add_rule(id, solver)?;
            }
            if !rule.live && before.rules.get(id).is_none_or(|earlier| earlier.live) {
                solver.retract(ConstraintId::new(id))?;
            }
        }
        Ok(())
    }

    fn add_rule(&self, id: usize, solver: &mut Solver) -> Result<(), gcdo::Error> {
        let rule = &self.rules[id];
        if let Some(index) = rule.task {
            let Task { start, end, shortest, longest } = self.tasks[index];
            let duration = match longest {
                Some(longest) => TaskDuration::between(decimal(shortest), decimal(longest)),
                None => TaskDuration::at_least(decimal(shortest)),
            };
            let span = Span { start: EventId::new(start), end: EventId::new(end) };
            return solver.add_task_on(&self.name('t', index), span, duration).map(drop);
        }
        let first = self.part(&rule.atoms[0]);
        let constraint = match rule.weight {
            Some(weight) => Constraint::soft(decimal(weight), first),
            None => Constraint::hard(first),
        };
        let group = rule.atoms[1..].iter().fold(constraint, |group, atom| group.and(self.part(atom)));
        solver.add(group.labelled(self.name('c', id))).map(drop)
    }

    fn part(&self, atom: &Atom) -> Part {
        let (event, task) = (EventId::new, TaskId::new);
        let gap = |distance: &Distance| {
            let mut gap = Gap::at(event(distance.to));
            gap.since = distance.since.map(event);
            (gap.low, gap.high) = (distance.low.map(decimal), distance.high.map(decimal));
            gap
        };
        match *atom {
            Atom::Prec(ref pairs) => {
                Part::Order(pairs.iter().map(|&(a, b)| Precedence::new(event(a), event(b))).collect())
            }
            Atom::Time(ref distances) => Part::Time(distances.iter().map(gap).collect()),
            Atom::Horizon(limit) => Part::Horizon(decimal(limit)),
            Atom::Use { resource, task: during, amount } => {
                Use::new(&self.name('r', resource), task(during), decimal(amount)).into()
            }
            Atom::Flow(Flow { from, to, task: during, throughput, delay, loss }) => {
                let (from, to) = (self.name('n', from), self.name('n', to));
                let flow = theories::Flow::new(&from, &to, task(during), decimal(throughput));
                let flow = delay.map(decimal).into_iter().fold(flow, theories::Flow::max_delay);
                loss.map(decimal).into_iter().fold(flow, theories::Flow::max_loss).into()
            }
            Atom::Between([a, b, c]) => {
                Statement::new("between").with("a", event(a)).with("b", event(b)).with("c", event(c)).into()
            }
            Atom::Apart(a, b) => Statement::new("apart").with("a", task(a)).with("b", task(b)).into(),
        }
    }
}
