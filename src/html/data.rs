//! What the page's script is given. `web/src/data.ts` has the same types.
//!
//! Things refer to each other by their places in these lists. Empty fields are left out, and the script takes a
//! missing field for an empty one, so a new kind of thing is a new field.

use std::fmt;

use serde::{Serialize, Serializer};

use super::network::Network;
use super::rules::{self, Rule};
use super::tasks::{Table, Task, Tasks};
use super::{lanes, waits};
use crate::chart::View;
use crate::chart::calendar::Scene;
use crate::chart::choices;
use crate::chart::load::Traffic;
use crate::engine::{Outcome, Solver};
use crate::model::{Date, Decimal, Plan, Problem};
use crate::text::plain;

const DAY: i32 = 86_400;

/// A number that is only drawn, so that a float will do.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rough(pub Decimal);

impl Serialize for Rough {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0.billionths() % Decimal::ONE.billionths() {
            0 => serializer.serialize_i128(self.0.in_units(Decimal::ONE)),
            _ => serializer.serialize_f64(self.0.to_f64()),
        }
    }
}

/// A user's text, without the characters that would reorder what is around it.
pub(super) fn shown(text: &str) -> String {
    plain(text).into_owned()
}

#[derive(Serialize)]
pub(super) struct Data {
    clock: Clock,
    range: [Rough; 2],
    tasks: Vec<Task>,
    lanes: Vec<lanes::Lane>,
    stocks: Vec<lanes::Stock>,
    rules: Vec<Rule>,
    /// Dearest first.
    pub losses: Vec<Loss>,
    tables: Vec<Table>,
    /// The tasks that lead up to the plan's end, earliest first.
    chain: Vec<usize>,
    choices: Vec<[String; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    network: Option<Network>,
}

/// How times are written.
#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
enum Clock {
    Bare,
    Minutes,
    /// From so many seconds on, days are counted.
    Hours {
        days_from: i32,
    },
    /// The origin is in seconds since 1970, on its own wall clock.
    Dates {
        origin: Rough,
    },
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
pub(super) enum LossKind {
    #[serde(rename = "given up")]
    GivenUp,
    #[serde(rename = "late")]
    Late,
    #[serde(rename = "early")]
    Early,
    #[serde(rename = "missed")]
    Missed,
}

/// A constraint that the plan pays for.
#[derive(Serialize)]
pub(super) struct Loss {
    pub rule: usize,
    pub kind: LossKind,
    pub cost: Rough,
    /// "late by 2h".
    pub what: String,
    /// The tasks that it is about.
    pub tasks: Vec<usize>,
    #[serde(skip)]
    pub name: String,
}

impl fmt::Display for Loss {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}: {}, at a cost of {}", self.name, self.what, self.cost.0)
    }
}

impl Clock {
    fn of(problem: &Problem, [first, last]: [Decimal; 2]) -> Self {
        let units = problem.units();
        let wall = units.date(first).and(units.date(last)).and(problem.time_origin());
        let since_1970 = |origin: Date| {
            Some("1970-01-01".parse::<Date>().ok()?.seconds_until(origin.without_offset().parse().ok()?))
        };
        match wall.and_then(since_1970) {
            Some(origin) => Self::Dates { origin: Rough(origin) },
            None if units.is_bare() => Self::Bare,
            None if units.has_clock() => {
                Self::Hours { days_from: if units.time(DAY.into()).contains('d') { DAY } else { 2 * DAY } }
            }
            None => Self::Minutes,
        }
    }
}

impl Data {
    pub fn of(solver: &Solver, outcome: &Outcome, plan: &Plan) -> Self {
        let problem = solver.problem();
        let scene = Scene::new(problem, plan, view(outcome, plan, problem));
        let (traffic, mut tasks) = (Traffic::of(&scene), Tasks::of(solver, &scene));
        let (rules, losses) = rules::gather(solver, &scene, &mut tasks);
        let chain = waits::gather(&scene, &traffic, &mut tasks);
        if let Some(changes) = &outcome.changes {
            tasks.note_moves(changes, &scene, &traffic);
        }
        Self {
            clock: Clock::of(problem, scene.axis.range()),
            range: scene.axis.range().map(Rough),
            lanes: traffic.loads.iter().map(|load| lanes::Lane::of(load, plan, &tasks)).collect(),
            stocks: lanes::Stock::all(&scene),
            network: Network::of(&scene, &traffic, &tasks),
            choices: choices::options(problem, plan)
                .into_iter()
                .map(|(name, option)| [name, option].map(shown))
                .collect(),
            rules,
            losses,
            chain,
            tables: tasks.tables,
            tasks: tasks.all,
        }
    }
}

/// The plan's own range, and where the moved tasks were.
fn view(outcome: &Outcome, plan: &Plan, problem: &Problem) -> View {
    let Some(changes) = &outcome.changes else { return View::default() };
    let [first, last] = crate::chart::axis::Axis::of(problem, plan, View::default()).range();
    let starts = changes.moved.iter().filter_map(|moved| Some(moved.from.as_ref()?.start));
    View {
        from: starts.chain([first]).min(),
        to: Some(last.max(changes.earlier_makespan)),
        ..View::default()
    }
}
