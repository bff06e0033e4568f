//! Tables and values for a script, as `gcdo/tables.py` sends them.

use std::path::PathBuf;

use gcdo::Inputs;
use pyo3::prelude::*;

type Named<T> = Vec<(String, T)>;

#[derive(FromPyObject)]
pub struct WireInputs(
    Vec<(String, Vec<String>, Vec<Vec<String>>)>,
    Named<PathBuf>,
    Named<String>,
    Named<Vec<String>>,
);

impl WireInputs {
    pub fn has_files(&self) -> bool {
        !self.1.is_empty()
    }
}

impl From<WireInputs> for Inputs {
    fn from(WireInputs(tables, files, values, lists): WireInputs) -> Self {
        let inputs = tables
            .into_iter()
            .fold(Self::new(), |inputs, (name, headings, rows)| inputs.table(&name, headings, rows));
        let inputs = files.into_iter().fold(inputs, |inputs, (name, path)| inputs.table_file(&name, path));
        let inputs = values.into_iter().fold(inputs, |inputs, (name, value)| inputs.value(&name, value));
        lists.into_iter().fold(inputs, |inputs, (name, items)| inputs.list(&name, items))
    }
}
