//! Rust's errors and panics as Python's exceptions.

use std::any::Any;
use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};

use gcdo::testkit::Failure;
use pyo3::prelude::*;

pyo3::import_exception!(gcdo.errors, AuditError);
pyo3::import_exception!(gcdo.errors, BusyError);
pyo3::import_exception!(gcdo.errors, InputError);
pyo3::import_exception!(gcdo.errors, InternalError);
pyo3::import_exception!(gcdo.errors, TheoryError);

thread_local! {
    /// The exception behind the error that a theory's `read` returned on this thread.
    static RAISED: Cell<Option<PyErr>> = const { Cell::new(None) };
}

/// Keeps an exception for [`guard`] to raise in place of the solver's error.
pub fn defer(exception: PyErr) {
    RAISED.set(RAISED.take().or(Some(exception)));
}

/// Carries an exception through the search, which has no other way out, to [`guard`].
pub fn unwind(exception: PyErr) -> ! {
    panic::resume_unwind(Box::new(exception))
}

/// Every call into the solver goes through this.
pub fn guard<T>(action: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
    let result =
        panic::catch_unwind(AssertUnwindSafe(action)).unwrap_or_else(|payload| Err(of_panic(payload)));
    let raised = RAISED.take();
    result.map_err(|error| raised.unwrap_or(error))
}

fn of_panic(payload: Box<dyn Any + Send>) -> PyErr {
    payload.downcast::<PyErr>().map(|exception| *exception).unwrap_or_else(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref().copied());
        InternalError::new_err(format!("gcdo has a bug: {}", text.unwrap_or("it panicked")))
    })
}

pub fn invalid(message: impl Into<String>) -> PyErr {
    InputError::new_err(message.into())
}

pub fn of_solver(error: gcdo::Error) -> PyErr {
    match error {
        gcdo::Error::FaultyTheory { .. } => TheoryError::new_err(error.to_string()),
        gcdo::Error::Unverified(_) | gcdo::Error::Contradiction(_) => {
            InternalError::new_err(error.to_string())
        }
        _ => invalid(error.to_string()),
    }
}

pub fn of_script(error: gcdo::ScriptError) -> PyErr {
    let mistakes = error.mistakes().map(|it| (it.message, it.help, it.source, it.line, it.column, it.text));
    InputError::new_err((error.to_string(), mistakes.collect::<Vec<_>>()))
}

pub fn of_audit(failure: Failure) -> PyErr {
    match failure {
        Failure::Solver(error) => of_solver(error),
        Failure::TooLarge { .. } => invalid(failure.to_string()),
        _ => AuditError::new_err(failure.to_string()),
    }
}
