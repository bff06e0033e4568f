//! What `with solver.scope():` enters.

use pyo3::prelude::*;

use crate::edit::Edit;
use crate::session::Session;
use crate::wire::Object;

#[pyclass(module = "gcdo._core")]
pub struct Scope {
    session: Py<Session>,
    /// How many scopes were open at each entry that has not ended.
    depths: Vec<usize>,
}

#[pymethods]
impl Scope {
    #[new]
    fn new(session: Py<Session>) -> Self {
        Self { session, depths: Vec::new() }
    }

    fn __enter__(&mut self) -> PyResult<()> {
        self.session.get().with(|state| {
            self.depths.push(state.session.solver().depth());
            state.edit(Edit::Push).map(drop)
        })
    }

    /// It also closes the scopes that were opened within, and none that was closed there.
    #[pyo3(signature = (_kind, _exception, _traceback, /))]
    fn __exit__(
        &mut self,
        _kind: &Object<'_>,
        _exception: &Object<'_>,
        _traceback: &Object<'_>,
    ) -> PyResult<()> {
        self.session.get().with(|state| {
            let open = state.session.solver().depth();
            let count = self.depths.pop().map_or(0, |depth| open.saturating_sub(depth));
            state.edit(Edit::Pop(count)).map(drop)
        })
    }
}
