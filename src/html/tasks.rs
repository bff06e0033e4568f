//! The tasks and lone events of the page, with the cells of the rows that made them.

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::data::{Rough, shown};
use crate::chart::calendar::Scene;
use crate::chart::load::Traffic;
use crate::chart::schedule::{Fate, Schedule};
use crate::engine::{Changes, Solver};
use crate::model::{EventId, TaskId};
use crate::report::changes;
use crate::theories::Pool;

fn is_false(flag: &bool) -> bool {
    !flag
}

#[derive(Default, Serialize)]
pub(super) struct Task {
    pub name: String,
    /// `None` if it is left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub at: Option<[Rough; 2]>,
    #[serde(skip_serializing_if = "is_false")]
    event: bool,
    /// Whether some of its uses and flows are given up.
    #[serde(skip_serializing_if = "is_false")]
    dropped: bool,
    /// What changeovers know it by, where that is not its name.
    #[serde(skip_serializing_if = "Option::is_none")]
    kind: Option<String>,
    /// Its tightest upper limit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub due: Option<Rough>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub rules: Vec<usize>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub waits: Vec<Wait>,
    /// Each is a table and a row of it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    rows: Vec<[usize; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    moved: Option<Move>,
}

/// Why a task starts no earlier: a few words, and the task that they are about.
#[derive(PartialEq, Serialize)]
pub(super) struct Wait(pub String, pub Option<usize>);

#[derive(Serialize)]
struct Move {
    from: String,
    to: String,
    /// Its start in the baseline, unless it was left out there.
    start: Option<Rough>,
    /// How long it was there, if its duration is fixed. The baseline has only starts.
    length: Option<Rough>,
    /// The resources' lanes that it had there.
    lanes: Vec<usize>,
}

/// The rows of a table that made tasks.
#[derive(Serialize)]
pub(super) struct Table {
    name: String,
    headings: Vec<String>,
    rows: Vec<Vec<String>>,
}

pub(super) struct Tasks {
    /// Earliest first, and then those that are left out.
    pub all: Vec<Task>,
    pub tables: Vec<Table>,
    by_task: Vec<usize>,
    /// The first task that has an event, or the event by itself. A moment has none.
    by_event: Vec<Option<usize>>,
}

impl Tasks {
    pub fn of(solver: &Solver, scene: &Scene<'_>) -> Self {
        let (problem, plan) = (scene.problem, scene.plan);
        let (by_task, by_event) = (vec![0; problem.tasks().len()], vec![None; problem.events().len()]);
        let mut tasks = Self { all: Vec::new(), tables: Vec::new(), by_task, by_event };
        for row in Schedule::of(problem, plan).rows {
            match row.task {
                Some(task) => tasks.by_task[task.index()] = tasks.all.len(),
                None => tasks.by_event[row.events[0].index()] = Some(tasks.all.len()),
            }
            let (at, dropped) = (Some([row.start, row.end].map(Rough)), row.fate() != Fate::Kept);
            tasks.all.push(Task {
                name: shown(row.name),
                at,
                event: !row.is_task,
                dropped,
                ..Task::default()
            });
        }
        for (id, task) in problem.tasks() {
            if !plan.has(task.span.start) {
                tasks.by_task[id.index()] = tasks.all.len();
                tasks.all.push(Task { name: shown(problem.task_name(id)), ..Task::default() });
            }
            for event in [task.span.start, task.span.end] {
                tasks.by_event[event.index()].get_or_insert(tasks.by_task[id.index()]);
            }
        }
        for usage in Pool::all(problem).iter().flat_map(|pool| &pool.uses) {
            if usage.kind != problem.task_name(usage.task) {
                tasks.all[tasks.by_task[usage.task.index()]].kind.get_or_insert_with(|| shown(usage.kind));
            }
        }
        tasks.add_rows(solver);
        tasks
    }

    pub fn of_task(&self, task: TaskId) -> usize {
        self.by_task[task.index()]
    }

    pub fn of_event(&self, event: EventId) -> Option<usize> {
        self.by_event[event.index()]
    }

    fn add_rows(&mut self, solver: &Solver) {
        let (mut tables, mut rows) = (FxHashMap::default(), FxHashMap::default());
        for (task, _) in solver.problem().tasks() {
            for row in solver.rows_of(task) {
                let table = *tables.entry(row.table()).or_insert_with(|| {
                    let headings = row.cells().map(|(heading, _)| shown(heading)).collect();
                    self.tables.push(Table { name: shown(row.table()), headings, rows: Vec::new() });
                    self.tables.len() - 1
                });
                let known = &mut self.tables[table].rows;
                let place = *rows.entry((table, row.index)).or_insert_with(|| {
                    known.push(row.cells().map(|(_, cell)| shown(cell)).collect());
                    known.len() - 1
                });
                self.all[self.by_task[task.index()]].rows.push([table, place]);
            }
        }
    }

    pub fn note_moves(&mut self, changes: &Changes, scene: &Scene<'_>, traffic: &Traffic<'_>) {
        let resources = traffic.loads.iter().take_while(|load| load.link.is_none());
        let by_name: FxHashMap<&str, usize> = resources.clone().map(|load| &*load.name).zip(0..).collect();
        let mut held = FxHashMap::<TaskId, Vec<usize>>::default();
        for (lane, load) in resources.enumerate() {
            load.shares.iter().for_each(|share| held.entry(share.task).or_default().push(lane));
        }
        for (moved, [from, to]) in changes::in_words(changes, scene.problem, scene.axis.units) {
            let [old, new] = [&moved.from, &moved.to].map(|place| {
                let uses = place.iter().flat_map(|place| &place.uses);
                uses.filter_map(|name| by_name.get(&**name).copied()).collect::<Vec<_>>()
            });
            let lasting = moved.task.and_then(|task| held.get(&task)).into_iter().flatten();
            let lanes = lasting.copied().filter(|lane| !new.contains(lane)).chain(old).collect();
            let start = moved.from.as_ref().map(|place| Rough(place.start));
            let task = moved.task.map(|task| scene.problem.task(task));
            let length =
                task.and_then(|task| task.longest.filter(|&longest| longest == task.shortest)).map(Rough);
            if let Some(place) = moved.task.map(|task| self.of_task(task)).or(self.of_event(moved.event)) {
                self.all[place].moved =
                    Some(Move { from: shown(&from), to: shown(&to), start, length, lanes });
            }
        }
    }
}
