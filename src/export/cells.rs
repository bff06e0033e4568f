//! The cells of the rows that made each task, as columns beside a schedule.

use rustc_hash::FxHashMap;

use crate::engine::Solver;
use crate::model::TaskId;

pub(crate) struct TaskCells<'a> {
    solver: &'a Solver,
    pub headings: Vec<String>,
    /// By a table's name and a heading of it.
    places: FxHashMap<(&'a str, &'a str), usize>,
}

impl<'a> TaskCells<'a> {
    /// A heading that is `taken`, or that two tables have, gets its table's name before it: `orders.Name`.
    pub fn new(solver: &'a Solver, taken: &[String]) -> Self {
        let (mut columns, mut places) = (Vec::new(), FxHashMap::default());
        let mut tables = rustc_hash::FxHashSet::default();
        let rows = solver.problem().tasks().flat_map(|(task, _)| solver.rows_of(task));
        for row in rows.filter(|row| tables.insert(std::sync::Arc::as_ptr(&row.table))) {
            for column in row.cells().map(|(heading, _)| (row.table(), heading)) {
                places.entry(column).or_insert_with(|| {
                    columns.push(column);
                    columns.len() - 1
                });
            }
        }
        let mut uses = FxHashMap::<String, usize>::default();
        for heading in columns.iter().map(|(_, heading)| *heading).chain(taken.iter().map(String::as_str)) {
            *uses.entry(heading.to_lowercase()).or_default() += 1;
        }
        let headings = columns.into_iter().map(|(table, heading)| match heading {
            "" => table.to_owned(),
            _ if uses[&heading.to_lowercase()] > 1 => format!("{table}.{heading}"),
            _ => heading.to_owned(),
        });
        Self { solver, headings: headings.collect(), places }
    }

    /// One for each heading. Of two rows of one table, the outer loop's counts.
    pub fn of(&self, task: TaskId) -> Vec<&'a str> {
        let mut cells = vec![None; self.headings.len()];
        for row in self.solver.rows_of(task) {
            row.cells().for_each(|(heading, text)| {
                _ = cells[self.places[&(row.table(), heading)]].get_or_insert(text)
            });
        }
        cells.into_iter().map(Option::unwrap_or_default).collect()
    }
}
