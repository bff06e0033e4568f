//! The tables and values that a script is given from outside.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::diagnostic::Diagnostic;
use super::expand::{Fault, Outcome};
use super::files::MAX_INPUT_BYTES;
use super::names::{brief, closest, normalized};
use super::sheets::Grid;
use crate::table::Table;

const MAX_TABLES: usize = 10_000;
const MAX_TABLE_BYTES: usize = 2 * MAX_INPUT_BYTES;

#[derive(Clone)]
pub(super) enum GivenTable {
    /// Or why they make no table.
    Rows(Result<Arc<Grid>, String>),
    File(PathBuf),
}

#[derive(Clone)]
pub(super) enum GivenValue {
    Cell(String),
    List(Vec<String>),
    /// As `--set` has it.
    Typed(String),
}

/// Rows for a script's `table` statements, and values for its `let` statements outside any block. Each takes the
/// place of what the script has. One that the script has no statement for is an error.
///
/// Values and cells are data: each is read as its place needs, as the cell of a file is.
///
/// ```
/// use gcdo::{Goal, Inputs, Solver};
///
/// let model = "table jobs; let rest = 0; resource saw
///     for j in jobs { task j.job duration=(j.length + rest); use saw during=j.job }";
/// let inputs = Inputs::new()
///     .table("jobs", ["Job", "Length (min)"], [["planks", "20"], ["beams", "45"]])
///     .value("rest", "5min");
/// let mut solver = Solver::new();
/// solver.load_with(model, &inputs)?;
/// assert_eq!(solver.solve(Goal::Makespan)?.objective(), Some((75 * 60).into()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Default)]
pub struct Inputs {
    tables: Vec<(String, GivenTable)>,
    values: Vec<(String, GivenValue)>,
    /// The files that will be written once the script has run, so that no table may come from them.
    pub(crate) outputs: Vec<PathBuf>,
}

fn replace<T>(entries: &mut Vec<(String, T)>, name: &str, given: T) {
    let name = normalized(name.into());
    entries.retain(|(other, _)| *other != name);
    entries.push((name.into_owned(), given));
}

impl Inputs {
    /// No tables and no values.
    pub fn new() -> Self {
        Self::default()
    }

    /// A table by its headings and rows. Numbers have a decimal point, and dates are like `2027-03-01 08:00`.
    pub fn table<Cells: IntoIterator<Item: fmt::Display>>(
        mut self,
        name: &str,
        headings: impl IntoIterator<Item: fmt::Display>,
        rows: impl IntoIterator<Item = Cells>,
    ) -> Self {
        replace(&mut self.tables, name, GivenTable::Rows(Grid::of_rows(headings, rows).map(Arc::new)));
        self
    }

    /// A table from another file, as `--table` gives it.
    pub fn table_file(mut self, name: &str, path: impl AsRef<Path>) -> Self {
        replace(&mut self.tables, name, GivenTable::File(path.as_ref().to_owned()));
        self
    }

    /// One value, such as `200`, `"30min"` or `"red"`.
    pub fn value(mut self, name: &str, value: impl fmt::Display) -> Self {
        replace(&mut self.values, name, GivenValue::Cell(value.to_string()));
        self
    }

    /// A list of values. Empty ones are left out.
    pub fn list(mut self, name: &str, values: impl IntoIterator<Item: fmt::Display>) -> Self {
        let texts = values.into_iter().map(|value| value.to_string());
        replace(&mut self.values, name, GivenValue::List(texts.collect()));
        self
    }

    /// As `--set` gives it: an expression, or else a value.
    pub(crate) fn typed(mut self, name: &str, text: &str) -> Self {
        replace(&mut self.values, name, GivenValue::Typed(text.to_owned()));
        self
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.tables.is_empty() && self.values.is_empty()
    }
}

/// The names alone.
impl fmt::Debug for Inputs {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = self.tables.iter().map(|(name, _)| name).chain(self.values.iter().map(|(name, _)| name));
        formatter.debug_tuple("Inputs").field(&names.collect::<Vec<_>>()).finish()
    }
}

/// The inputs while a script is read, and the tables that it has read.
pub(super) struct Supply<'i> {
    inputs: &'i Inputs,
    pub can_read_files: bool,
    /// The names of the script's own statements.
    table_names: Vec<String>,
    value_names: Vec<String>,
    table_files: Vec<PathBuf>,
    table_bytes: usize,
}

impl<'i> Supply<'i> {
    pub fn new(inputs: &'i Inputs, can_read_files: bool) -> Self {
        let (table_names, value_names, table_files) = Default::default();
        Self { inputs, can_read_files, table_names, value_names, table_files, table_bytes: 0 }
    }

    pub fn table(&mut self, name: &str) -> Option<&'i GivenTable> {
        self.table_names.push(name.to_owned());
        self.inputs.tables.iter().find(|(other, _)| other == name).map(|(_, given)| given)
    }

    pub fn value(&mut self, name: &str) -> Option<&'i GivenValue> {
        self.value_names.extend((!self.inputs.is_empty()).then(|| name.to_owned()));
        self.inputs.values.iter().find(|(other, _)| other == name).map(|(_, given)| given)
    }

    pub fn admit(&mut self, table: &Table) -> Outcome<()> {
        self.table_bytes += table.text.len() + size_of_val(&table.ends[..]);
        self.table_files.extend(table.file.clone());
        let is_file = |output: &&PathBuf| table.file.is_some() && output.canonicalize().ok() == table.file;
        if let Some(output) = self.inputs.outputs.iter().find(is_file) {
            Err(Fault::limit(format!("cannot write {}: it is the file of this table", output.display())))
        } else if self.table_names.len() > MAX_TABLES {
            Err(Fault::limit(format!("a script may read at most {MAX_TABLES} tables")))
        } else if self.table_bytes > MAX_TABLE_BYTES {
            Err(Fault::limit(format!(
                "a script's tables may have at most {} MiB together",
                MAX_TABLE_BYTES >> 20
            )))
        } else {
            Ok(())
        }
    }

    /// `file` is a canonical path.
    pub fn has_read(&self, file: &Path) -> bool {
        self.table_files.iter().any(|read| read == file)
    }

    /// An error for each input that the script has no statement for.
    pub fn unused(&self) -> Vec<Diagnostic> {
        let tables = self.inputs.tables.iter().map(|(name, _)| (name, "table", &self.table_names));
        let values = self.inputs.values.iter().map(|(name, _)| (name, "let", &self.value_names));
        let unused = tables.chain(values).filter(|(name, _, known)| !known.contains(name));
        let error = |(name, keyword, known): (&String, &str, &Vec<String>)| {
            let help = match closest(name, known.iter().map(String::as_str)) {
                Some(meant) => Some(format!("did you mean `{meant}`?")),
                None if self.table_names.contains(name) => Some("it is a table".to_owned()),
                None => (!known.is_empty()).then(|| format!("it has {}", brief(&known.join(", "), 200))),
            };
            let (name, place) = (brief(name, 60), if keyword == "let" { " outside a block" } else { "" });
            Diagnostic::new(format!("`{name}` is given, but the script has no `{keyword} {name}`{place}"))
                .with_help(help)
        };
        unused.map(error).collect()
    }
}
