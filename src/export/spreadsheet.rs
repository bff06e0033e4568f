//! The schedule as CSV, followed by what the plan left out and chose.

use super::cells::TaskCells;
use crate::chart::choices::{Taken, options, short_name};
use crate::chart::schedule::{Fate, Row, Schedule};
use crate::engine::{Slack, Solver};
use crate::model::{Decimal, Plan, Problem, TaskId, Units};
use crate::text::plain;

const COLUMNS: [&str; 10] =
    ["name", "kind", "start", "end", "duration", "status", "uses", "relaxed", "missed by", "chosen"];

/// One row for each task, and for each event outside the tasks, earliest first. Then one for each task
/// that does not exist, for each choice, and for each constraint with an alternative in force.
/// A task has the cells of the rows that made it in further columns.
pub(crate) fn csv(solver: &Solver, plan: &Plan, slack: Option<&Slack>) -> String {
    let problem = solver.problem();
    let slack = slack.filter(|slack| problem.tasks().any(|(_, task)| slack.of(task.span.end).is_some()));
    let header: Vec<String> =
        COLUMNS.map(str::to_owned).into_iter().chain(own_columns(problem.units())).collect();
    let data = TaskCells::new(solver, &header);
    let mut writer = csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer(Vec::new());
    let mut write = |mut cells: Vec<String>, others: Vec<&str>, last: &str| {
        cells.resize(header.len(), String::new());
        cells.extend(
            others
                .into_iter()
                .map(|text| if text.parse::<Decimal>().is_ok() { text.to_owned() } else { inert(text) }),
        );
        cells.resize(header.len() + data.headings.len(), String::new());
        cells.extend(slack.map(|_| last.to_owned()));
        writer.write_record(cells).expect("writing to memory cannot fail")
    };
    let data_of = |task: Option<TaskId>| task.map(|task| data.of(task)).unwrap_or_default();
    write(header.clone(), data.headings.iter().map(String::as_str).collect(), "slack");
    for row in &Schedule::of(problem, plan).rows {
        let room = slack.and_then(|slack| slack.of(row.events[1])).map(|room| room.to_string());
        write(timed_cells(row, problem), data_of(row.task), &room.unwrap_or_default());
    }
    let mut untimed = |[name, kind, status, uses, relaxed, chosen]: [&str; 6], task| {
        write(
            [name, kind, "", "", "", status, uses, relaxed, "", chosen].map(inert).into(),
            data_of(task),
            "",
        );
    };
    for (id, task) in problem.tasks().filter(|(_, task)| !plan.has(task.span.start)) {
        let holder = Some(problem.whole(task.constraint)).filter(|&holder| plan.relaxes(holder));
        let relaxed = holder.map_or("", |holder| problem.constraint(holder).name());
        untimed([problem.task_name(id), "task", "left out", "", relaxed, ""], Some(id));
    }
    for (choice, option) in options(problem, plan) {
        untimed([choice, "choice", "", "", "", option], None);
    }
    for taken in Taken::all(problem, plan) {
        let (name, uses) = (short_name(problem, taken.constraint), taken.gist(problem));
        untimed([name, "alternative", "", &uses, "", &taken.alternative.to_string()], None);
    }
    let bytes = writer.into_inner().expect("writing to memory cannot fail");
    let text = String::from_utf8_lossy(&bytes);
    // Excel takes a file without the byte-order mark to be in the local code page.
    if text.is_ascii() { text.into_owned() } else { format!("\u{feff}{text}") }
}

fn timed_cells(row: &Row<'_>, problem: &Problem) -> Vec<String> {
    let status = match row.fate() {
        Fate::Kept if row.misses.is_empty() => "kept",
        Fate::Kept => "missed",
        Fate::PartlyDropped => "partly dropped",
        Fate::Dropped => "dropped",
    };
    let uses: Vec<&str> = row.needs.iter().map(|need| &*need.description).collect();
    let relaxed: Vec<&str> = row.relaxed().map(|id| problem.constraint(id).name()).collect();
    let missed_by = row.misses.iter().filter_map(|miss| miss.by()).max();
    let mut cells = vec![
        inert(row.name),
        if row.is_task { "task" } else { "event" }.to_owned(),
        row.start.to_string(),
        row.end.to_string(),
        (row.end - row.start).to_string(),
        status.to_owned(),
        inert(&uses.join(", ")),
        inert(&relaxed.join(", ")),
        missed_by.map(|seconds| seconds.to_string()).unwrap_or_default(),
        String::new(),
    ];
    let units = problem.units();
    if !units.is_bare() {
        let point = |time| {
            units
                .date(time)
                .map_or_else(|| length(units, time), |date| date.without_offset().replace('T', " "))
        };
        cells.extend([point(row.start), point(row.end), length(units, row.end - row.start)]);
    }
    cells
}

/// The headers of the times in the script's own terms, unless those are seconds.
fn own_columns(units: Units) -> impl Iterator<Item = String> {
    let length = if units.has_clock() { "h:mm" } else { "min" };
    let point = if units.date(Decimal::ZERO).is_some() { "date" } else { length };
    let columns = [("start", point), ("end", point), ("duration", length)].into_iter();
    columns.filter(move |_| !units.is_bare()).map(|(name, unit)| format!("{name} ({unit})"))
}

/// In a form that a spreadsheet can add up.
fn length(units: Units, seconds: Decimal) -> String {
    match units.has_clock() {
        true => Units::clock_time(seconds),
        false => Decimal::from_billionths((seconds.billionths() + 30) / 60).to_string(),
    }
}

/// Text that no spreadsheet takes for a formula, even one that splits cells at semicolons.
fn inert(text: &str) -> String {
    let text = plain(text);
    let cells = text.split(';').map(|cell| {
        let opening =
            cell.trim_start_matches(|character: char| character.is_whitespace() || character == '"');
        let is_formula = opening.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
        format!("{}{cell}", if is_formula { "'" } else { "" })
    });
    cells.collect::<Vec<_>>().join(";")
}
