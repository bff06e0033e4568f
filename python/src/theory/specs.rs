//! The statements of a Python theory: their specs from Python, and their fields to it.

use std::collections::BTreeSet;
use std::sync::Mutex;

use gcdo::theory::{Dimension, Kind, StatementSpec};
use gcdo::{Problem, Statement, Value};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;

use crate::history::lock;
use crate::wire::{Object, Tagged};

/// Specs and witnesses name things by `&'static str`. Each different word is leaked once.
pub fn word(text: &Object<'_>) -> PyResult<&'static str> {
    static WORDS: Mutex<BTreeSet<&str>> = Mutex::new(BTreeSet::new());
    let text: PyBackedStr = text.extract()?;
    let mut words = lock(&WORDS);
    let word = words.get(&*text).copied().unwrap_or_else(|| text.to_string().leak());
    words.insert(word);
    Ok(word)
}

pub fn read(spec: &Object<'_>) -> PyResult<StatementSpec> {
    type Fields<'py> = Vec<(PyBackedStr, Object<'py>, Object<'py>)>;
    let (keyword, summary, is_declaration, never_loosens, example, fields): (
        _,
        _,
        bool,
        bool,
        Option<_>,
        Fields,
    ) = spec.extract()?;
    let start = if is_declaration { StatementSpec::declaration } else { StatementSpec::constraint };
    let mut spec = start(word(&keyword)?, word(&summary)?);
    if never_loosens {
        spec = spec.never_loosens();
    }
    if let Some(example) = example {
        spec = spec.example(word(&example)?);
    }
    fields.iter().try_fold(spec, |spec, (role, name, holds)| {
        let add = match &**role {
            "item" => StatementSpec::item,
            "key" => StatementSpec::key,
            _ => StatementSpec::optional,
        };
        Ok(add(spec, word(name)?, kind(holds)?))
    })
}

fn kind(wire: &Object<'_>) -> PyResult<Kind> {
    let (tag, detail): Tagged<'_> = wire.extract()?;
    let dimension = || {
        PyResult::Ok(match word(&detail)? {
            "time" => Dimension::Time,
            "rate" => Dimension::Rate,
            "percent" => Dimension::Percent,
            _ => Dimension::Number,
        })
    };
    Ok(match &*tag {
        "event" => Kind::Event,
        "task" => Kind::Task,
        "moment" => Kind::Moment,
        "quantity" => Kind::Quantity(dimension()?),
        "signed" => Kind::Signed(dimension()?),
        "limit" => Kind::Limit(dimension()?),
        "declares" => Kind::Declares(word(&detail)?),
        "redeclares" => Kind::Redeclares(word(&detail)?),
        "refers" => Kind::Refers(word(&detail)?),
        "arrow" => Kind::Arrow(word(&detail)?),
        "two_way_arrow" => Kind::TwoWayArrow(word(&detail)?),
        "list" => Kind::List(Box::new(kind(&detail)?)),
        _ => Kind::Word,
    })
}

pub fn fields<'py, 'a>(
    py: Python<'py>,
    statement: &'a Statement,
    problem: &Problem,
) -> PyResult<Vec<(&'a str, Object<'py>)>> {
    statement.fields().map(|(name, value)| Ok((name, tagged(py, value, problem)?))).collect()
}

fn tagged<'py>(py: Python<'py>, value: &Value, problem: &Problem) -> PyResult<Object<'py>> {
    match value {
        Value::Quantity(quantity) => ("quantity", quantity.billionths()).into_bound_py_any(py),
        Value::Name(name) => ("name", name).into_bound_py_any(py),
        Value::Event(event) => ("event", problem.event_name(*event)).into_bound_py_any(py),
        Value::Task(task) => {
            let (name, span) = (problem.task_name(*task), problem.task(*task).span);
            ("task", (name, problem.event_name(span.start), problem.event_name(span.end)))
                .into_bound_py_any(py)
        }
        Value::Arrow(arrow) => ("arrow", (&arrow.from, &arrow.to, arrow.both_ways)).into_bound_py_any(py),
        Value::List(items) => {
            let items = items.iter().map(|item| tagged(py, item, problem)).collect::<PyResult<Vec<_>>>()?;
            ("list", items).into_bound_py_any(py)
        }
        _ => ("unlimited", py.None()).into_bound_py_any(py),
    }
}
