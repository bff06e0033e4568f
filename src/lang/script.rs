//! What a script does once it is checked: changes to the problem, and commands.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use super::expand::Value;
use crate::engine::Solver;
use crate::error::Error;
use crate::model::TaskDuration;
use crate::model::{
    BareTime, Constraint, ConstraintId, Date, EventId, Goal, Notation, Origin, Span, Statement,
};
use crate::search::{Options, Search};
use crate::table::{Row, Table};

/// Ids are given out in order, so a change that one solver took means the same to its fork.
#[derive(Clone)]
pub(crate) enum Change {
    Event(String),
    /// An end that is `None` is a new event.
    Task {
        name: String,
        start: Option<EventId>,
        end: Option<EventId>,
        duration: TaskDuration,
        origin: Origin,
        rows: Vec<Row>,
    },
    /// The constraint that holds it comes next.
    OptionalTask {
        name: String,
        duration: TaskDuration,
        origin: Origin,
        rows: Vec<Row>,
    },
    Choice {
        name: String,
        options: Vec<String>,
    },
    Origin(Date),
    /// How the last statement was written.
    Note(Notation, Option<BareTime>),
    /// The constraints from this one on were expanded from a pattern.
    Expanded(usize),
    Define(Arc<str>, Arc<Value>),
    Declare(Statement),
    Add(Constraint),
    Retract(ConstraintId),
    Push,
    Pop(usize),
    Reset,
}

impl Change {
    pub fn apply(self, solver: &mut Solver) -> Result<(), Error> {
        match self {
            Self::Event(name) => _ = solver.add_event(&name)?,
            Self::Task { name, start, end, duration, origin, rows } => solver.atomically(|solver| {
                let start = start.map_or_else(|| solver.add_event(&format!("{name}.start")), Ok)?;
                let end = end.map_or_else(|| solver.add_event(&format!("{name}.end")), Ok)?;
                let task = solver.add_task_on(&name, Span { start, end }, duration)?;
                solver.set_origin(solver.problem().task(task).constraint, origin);
                solver.set_rows(task, rows);
                Ok::<(), Error>(())
            })?,
            Self::OptionalTask { name, duration, origin, rows } => {
                let task = solver.add_optional_task(&name, duration)?;
                solver.set_origin(solver.problem().task(task).constraint, origin);
                solver.set_rows(task, rows);
            }
            Self::Choice { name, options } => _ = solver.add_choice(&name, options)?,
            Self::Origin(date) => solver.set_time_origin(date)?,
            Self::Note(notation, bare_time) => solver.note(notation, bare_time),
            Self::Expanded(first) => solver.note_expanded(first),
            Self::Define(name, value) => solver.define(name, value),
            Self::Declare(statement) => solver.declare(statement)?,
            Self::Add(constraint) => _ = solver.add(constraint)?,
            Self::Retract(constraint) => solver.retract(constraint)?,
            Self::Push => solver.push(),
            Self::Pop(count) => solver.pop(count)?,
            Self::Reset => solver.reset(),
        }
        Ok(())
    }
}

/// What `show` prints.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum View {
    Problem,
    Plan,
    Schedule,
    Routes,
    Chart,
    Slack,
    Learned,
    Stats,
    Settings,
}

impl View {
    pub const NAMES: [(&str, Self); 9] = [
        ("problem", Self::Problem),
        ("plan", Self::Plan),
        ("schedule", Self::Schedule),
        ("routes", Self::Routes),
        ("chart", Self::Chart),
        ("slack", Self::Slack),
        ("learned", Self::Learned),
        ("stats", Self::Stats),
        ("settings", Self::Settings),
    ];
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Setting {
    Timeout(Option<Duration>),
    Search(Search),
    Threads(usize),
    Seed(u64),
    Trace(bool),
}

impl Setting {
    pub const KEYS: [&str; 5] = ["timeout", "search", "threads", "seed", "trace"];
    pub const MAX_THREADS: u64 = Options::MAX_THREADS as u64;
    pub const SEARCHES: [(&str, Search); 6] = [
        ("auto", Search::Auto),
        ("tree", Search::Tree),
        ("learning", Search::Learning),
        ("plain", Search::Plain),
        ("cdito", Search::Cdito),
        ("milp", Search::Milp),
    ];

    pub fn apply(self, options: &mut Options) {
        match self {
            Self::Timeout(timeout) => options.timeout = timeout,
            Self::Search(search) => options.search = search,
            Self::Threads(threads) => options.threads = threads,
            Self::Seed(seed) => options.seed = seed,
            Self::Trace(trace) => options.trace = trace,
        }
    }
}

/// The name that `--search` takes.
impl std::fmt::Display for Search {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.pad(search_name(*self))
    }
}

impl std::str::FromStr for Search {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let found = Setting::SEARCHES.into_iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
        found.map(|(_, search)| search).ok_or_else(|| {
            let known = Setting::SEARCHES.map(|(name, _)| name).join(", ");
            Error::Invalid(format!("`{name}` is not a search; there are {known}"))
        })
    }
}

pub(crate) fn search_name(search: Search) -> &'static str {
    Setting::SEARCHES.iter().find(|(_, known)| *known == search).map_or("", |(name, _)| name)
}

pub(crate) enum Command {
    Solve(Goal),
    Explain,
    Why(ConstraintId),
    WhyMakespan,
    Repair(Option<ConstraintId>),
    Alternatives(usize),
    Show(View),
    ShowTable(Arc<Table>),
    Set(Setting),
    Baseline(PathBuf),
    Save(PathBuf),
    Chart(PathBuf),
    Report(PathBuf),
    Help(Option<String>),
    Quit,
}

pub(crate) enum Step {
    Change(Change),
    Command(Command, Origin),
}

/// A script without errors. Its first changes are already made, and `steps` is the rest.
pub(crate) struct Script {
    pub steps: Vec<Step>,
    /// The goal of the last query, with its event's name.
    pub last_goal: Option<(Goal, Option<String>)>,
    /// Those of the files that it imports, and of its expansion.
    pub warnings: Vec<String>,
}

impl Script {
    /// Makes the remaining changes and runs no command. Returns the goal of the last query, or the
    /// least cost if there is none or its event was popped.
    pub fn apply(self, solver: &mut Solver) -> Result<Goal, Error> {
        for step in self.steps {
            if let Step::Change(change) = step {
                change.apply(solver)?;
            }
        }
        Ok(match self.last_goal {
            Some((goal, Some(event))) => {
                let aim = if matches!(goal, Goal::Latest(_)) { Goal::Latest } else { Goal::Event };
                let problem = solver.problem();
                let lasting = problem.find_event(&event).filter(|&id| problem.optional_task(id).is_none());
                lasting.map_or(Goal::Cost, aim)
            }
            Some((goal, None)) => goal,
            None => Goal::Cost,
        })
    }
}
