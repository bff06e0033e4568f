//! The schedule as CSV.

use crate::chart::schedule::{Fate, Schedule};
use crate::model::{Plan, Problem};
use crate::text::plain;

/// One row for each task, and for each event outside the tasks, earliest first.
pub(crate) fn csv(problem: &Problem, plan: &Plan) -> String {
    let mut writer = csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer(Vec::new());
    let mut write = |cells: [&str; 8]| writer.write_record(cells).expect("writing to memory cannot fail");
    write(["name", "kind", "start", "end", "duration", "status", "uses", "relaxed"]);
    for row in Schedule::of(problem, plan).rows {
        let status = match row.fate() {
            Fate::Kept if row.misses.is_empty() => "kept",
            Fate::Kept => "missed",
            Fate::PartlyDropped => "partly dropped",
            Fate::Dropped => "dropped",
        };
        let uses: Vec<&str> = row.needs.iter().map(|need| &*need.description).collect();
        let relaxed: Vec<&str> = row.relaxed().map(|id| problem.constraint(id).name()).collect();
        write([
            &inert(row.name),
            if row.is_task { "task" } else { "event" },
            &row.start.to_string(),
            &row.end.to_string(),
            &(row.end - row.start).to_string(),
            status,
            &inert(&uses.join(", ")),
            &inert(&relaxed.join(", ")),
        ]);
    }
    let bytes = writer.into_inner().expect("writing to memory cannot fail");
    let text = String::from_utf8_lossy(&bytes);
    // Excel takes a file without the byte-order mark to be in the local code page.
    if text.is_ascii() { text.into_owned() } else { format!("\u{feff}{text}") }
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
