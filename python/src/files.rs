//! Files, written as the command line writes them.

use std::path::PathBuf;

use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;

#[pyfunction]
pub fn write_file(py: Python<'_>, path: PathBuf, text: &str) -> PyResult<()> {
    py.detach(|| gcdo::session::write_file(&path, text)).map_err(|error| match error.raw_os_error() {
        Some(number) if cfg!(unix) => PyOSError::new_err((number, error.to_string(), path.into_os_string())),
        _ => std::io::Error::new(error.kind(), format!("cannot write {}: {error}", path.display())).into(),
    })
}
