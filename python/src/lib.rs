//! `gcdo._core`: gcdo's public library, for the Python package to build its interface on.
//!
//! Things go by their names here, so that nothing a program holds can come to mean something else after a `pop`.
//! `gcdo/_core.pyi` gives the forms in which values cross.

mod answer;
mod dates;
mod edit;
mod errors;
mod files;
mod history;
mod inputs;
mod query;
mod scope;
mod session;
mod state;
mod theory;
mod wire;

use pyo3::prelude::*;

#[pymodule]
mod _core {
    #[pymodule_export]
    use super::answer::Answer;
    #[pymodule_export]
    use super::files::write_file;
    #[pymodule_export]
    use super::scope::Scope;
    #[pymodule_export]
    use super::session::Session;
    #[pymodule_export]
    use super::theory::{implies, keeps, should_stop, weight};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
