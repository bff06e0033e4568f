//! A tiny problem as plain data. Times are whole ticks.

/// Task `i` ends at `2i + 1`, and starts at `2i` unless it starts with another's end.
pub type Event = usize;
pub const MOST_TASKS: usize = 3;
/// The one event that belongs to no task.
pub const FREE_EVENT: Event = 2 * MOST_TASKS;

/// Costs are in these parts of 1, so that a rate for each minute gives whole numbers on every tick.
pub const PARTS: i64 = 240;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Supply {
    /// A resource of capacity 1.
    Machine,
    /// A resource of any capacity.
    Crew,
    Link(char, char),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Task {
    pub start: Event,
    pub end: Event,
    pub shortest: i64,
    pub longest: Option<i64>,
}

#[derive(Clone, Copy, Debug)]
pub struct Gap {
    pub to: Event,
    pub since: Option<Event>,
    pub low: Option<i64>,
    pub high: Option<i64>,
}

#[derive(Clone, Copy, Debug)]
pub struct Condition {
    pub choice: usize,
    pub option: usize,
    pub taken: bool,
}

/// Between two moments; `None` is an open side.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stretch(pub Option<i64>, pub Option<i64>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Window {
    pub of: Supply,
    pub stretch: Stretch,
    pub capacity: i64,
    pub delay: i64,
}

/// From node `a` to `b` or `c`.
#[derive(Clone, Copy, Debug)]
pub struct Flow {
    pub target: char,
    pub task: Task,
    pub throughput: i64,
    pub delay: Option<i64>,
    pub is_fixed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Colour(usize),
    /// The name of the task that has this end, which is the default.
    Task(Event),
}

#[derive(Clone, Debug)]
pub enum Part {
    Order(Vec<(Event, Event)>),
    Time(Vec<Gap>),
    Horizon(i64),
    Pick(Vec<Condition>),
    Task(Task),
    Use {
        of: Supply,
        task: Task,
        amount: i64,
        kind: Kind,
    },
    CloseAt(Supply, Stretch),
    CloseDuring(Supply, Task),
    /// On the machine.
    Setup {
        kinds: Option<(Kind, Kind)>,
        both_ways: bool,
        time: i64,
    },
    Take {
        at: Option<Event>,
        amount: i64,
    },
    Flow(Flow),
    /// The battery plugin's.
    Draw {
        at: Event,
        amount: i64,
    },
    /// The pause plugin's: if `first` comes before `second`, this time lies between them.
    Pause {
        first: Event,
        second: Event,
        time: i64,
    },
}

impl Part {
    pub fn events(&self) -> Vec<Event> {
        match self {
            Self::Order(pairs) => pairs.iter().flat_map(|&(before, after)| [before, after]).collect(),
            Self::Time(gaps) => gaps.iter().flat_map(|gap| gap.since.into_iter().chain([gap.to])).collect(),
            Self::Task(task)
            | Self::Use { task, .. }
            | Self::CloseDuring(_, task)
            | Self::Flow(Flow { task, .. }) => {
                vec![task.start, task.end]
            }
            Self::Take { at, .. } => at.iter().copied().collect(),
            Self::Draw { at, .. } => vec![*at],
            Self::Pause { first, second, .. } => vec![*first, *second],
            Self::Horizon(_) | Self::Pick(_) | Self::CloseAt(..) | Self::Setup { .. } => Vec::new(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Price {
    Hard,
    Weight(i64),
    PerSecond(i64),
    PerMinute(i64),
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub name: String,
    pub price: Price,
    pub conditions: Vec<Condition>,
    pub bodies: Vec<Vec<Part>>,
}

impl Rule {
    /// Its one part, if it is hard and has no condition or alternative.
    pub fn plain_part(&self) -> Option<&Part> {
        match &self.bodies[..] {
            [body] if body.len() == 1 && self.price == Price::Hard && self.conditions.is_empty() => {
                body.first()
            }
            _ => None,
        }
    }

    pub fn is_plain_task(&self) -> bool {
        matches!(self.plain_part(), Some(Part::Task(_)))
    }

    pub fn tasks(&self) -> impl Iterator<Item = Task> {
        self.bodies
            .iter()
            .flatten()
            .filter_map(|part| if let Part::Task(task) = part { Some(*task) } else { None })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Declaration {
    FreeEvent,
    /// With this many options. Choices are numbered as declared.
    Choice {
        number: usize,
        options: usize,
    },
    Window(Window),
    Stock {
        initial: i64,
    },
    Give {
        at: Event,
        amount: i64,
    },
    Battery {
        capacity: i64,
        initial: i64,
    },
    Charge {
        at: Event,
        amount: i64,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aim {
    Check,
    Cost,
    Makespan,
    Earliest(Event),
    Latest(Event),
}

#[derive(Clone, Debug)]
pub enum Step {
    Declare(Declaration),
    Add(Rule),
    Retract(String),
    Push,
    Pop,
    Solve(Aim),
    Explain,
    Why(String),
    Alternatives(usize),
}

#[derive(Clone, Copy, Debug)]
pub struct Units {
    /// The length of a tick, in quarters of a second.
    pub quarters: i64,
    /// All times but the pauses are multiples of so many ticks.
    pub grid: i64,
}

/// A problem as it stands, with those that a `pop` would bring back.
#[derive(Clone, Debug)]
pub struct Model {
    pub units: Units,
    pub declarations: Vec<Declaration>,
    pub rules: Vec<Rule>,
    pub scopes: Vec<(Vec<Declaration>, Vec<Rule>)>,
}

impl Model {
    pub fn new(units: Units) -> Self {
        Self { units, declarations: Vec::new(), rules: Vec::new(), scopes: Vec::new() }
    }

    pub fn apply(&mut self, step: &Step) {
        match step {
            Step::Declare(declaration) => self.declarations.push(*declaration),
            Step::Add(rule) => self.rules.push(rule.clone()),
            Step::Retract(name) => self.rules.retain(|rule| rule.name != *name),
            Step::Push => self.scopes.push((self.declarations.clone(), self.rules.clone())),
            Step::Pop => (self.declarations, self.rules) = self.scopes.pop().expect("an open scope"),
            Step::Solve(_) | Step::Explain | Step::Why(_) | Step::Alternatives(_) => {}
        }
    }

    /// The number of options of each choice.
    pub fn choices(&self) -> Vec<usize> {
        let options = |each: &Declaration| {
            if let Declaration::Choice { options, .. } = each { Some(*options) } else { None }
        };
        self.declarations.iter().filter_map(options).collect()
    }

    pub fn windows(&self) -> impl Iterator<Item = &Window> {
        self.declarations
            .iter()
            .filter_map(|each| if let Declaration::Window(window) = each { Some(window) } else { None })
    }

    /// Ascending.
    pub fn moments(&self) -> Vec<i64> {
        let parts = self.rules.iter().flat_map(|rule| rule.bodies.iter().flatten());
        let closed =
            parts.filter_map(|part| if let Part::CloseAt(_, stretch) = part { Some(*stretch) } else { None });
        let stretches = self.windows().map(|window| window.stretch).chain(closed);
        let mut moments: Vec<i64> = stretches.flat_map(|Stretch(from, to)| [from, to]).flatten().collect();
        moments.sort_unstable();
        moments.dedup();
        moments
    }

    /// The least hard horizon.
    pub fn horizon(&self) -> Option<i64> {
        let limit = |rule: &Rule| {
            if let Some(Part::Horizon(limit)) = rule.plain_part() { Some(*limit) } else { None }
        };
        self.rules.iter().filter_map(limit).min()
    }
}
