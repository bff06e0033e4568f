//! From the tuples that Python sends to the solver's values, and numbers back.

use std::cell::{Cell, RefCell};

use gcdo::{
    Arrow, ChoiceId, Decimal, EventId, Gap, Part, Pick, Precedence, Problem, Statement, TaskId, Value,
};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::{PyInt, PyString, PyTuple};

use crate::dates::{self, Zone};
use crate::errors::invalid;

pub type Object<'py> = Bound<'py, PyAny>;
/// A word that says what something is, and the thing.
pub type Tagged<'py> = (PyBackedStr, Object<'py>);

const BILLION: i128 = Decimal::ONE.billionths();

pub fn number(billionths: &Object<'_>) -> PyResult<Decimal> {
    // The stable ABI takes a wide integer apart by shifts, which most numbers do not need.
    let narrow = billionths.extract::<i64>().map(i128::from);
    narrow.or_else(|_| billionths.extract()).map(Decimal::from_billionths)
}

/// A number on its way to Python: an int where it is whole, and otherwise the nearest float.
pub struct Plain(pub Decimal);

impl<'py> IntoPyObject<'py> for Plain {
    type Target = PyAny;
    type Output = Object<'py>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Object<'py>> {
        let billionths = self.0.billionths();
        if billionths % BILLION != 0 {
            return billionths.into_bound_py_any(py)?.div(BILLION);
        }
        let whole = billionths / BILLION;
        i64::try_from(whole).map_or_else(|_| whole.into_bound_py_any(py), |it| it.into_bound_py_any(py))
    }
}

pub fn each<'py, T>(items: &Object<'py>, read: impl Fn(&Object<'py>) -> PyResult<T>) -> PyResult<Vec<T>> {
    match items.cast_exact::<PyTuple>() {
        Ok(tuple) => tuple.iter_borrowed().map(|item| read(&item)).collect(),
        Err(_) => items.try_iter()?.map(|item| read(&item?)).collect(),
    }
}

pub fn unknown(kind: &str, name: &str) -> PyErr {
    invalid(format!("unknown {kind} `{name}`"))
}

/// A name as a script would have declared it, if that differs: with its accents composed.
pub fn composed(name: &str) -> Option<String> {
    let compose =
        |py: Python<'_>| py.import("unicodedata")?.call_method1("normalize", ("NFC", name))?.extract();
    (!name.is_ascii())
        .then(|| Python::attach(compose).ok())
        .flatten()
        .filter(|composed: &String| composed != name)
}

/// Looks names and dates up in a problem.
pub struct Reader<'a> {
    problem: &'a Problem,
    /// Whether it has read a `timedelta` of a minute or more.
    pub has_seen_clock: Cell<bool>,
    pub zone: Option<&'a Zone>,
    /// What to warn of in the dates that it has read.
    pub doubts: RefCell<Vec<String>>,
}

impl<'a> Reader<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        Self { problem, has_seen_clock: Cell::new(false), zone: None, doubts: RefCell::default() }
    }

    fn find<T>(&self, kind: &str, name: &Object<'_>, find: fn(&Problem, &str) -> Option<T>) -> PyResult<T> {
        let name = name.cast::<PyString>()?.to_str()?;
        let found = find(self.problem, name).or_else(|| find(self.problem, &composed(name)?));
        found.ok_or_else(|| unknown(kind, name))
    }

    /// The name of a resource, node or the like, in the spelling that is declared.
    fn declared(&self, name: String) -> String {
        let is_declared = |name: &str| {
            self.problem.declarations().iter().flat_map(Statement::fields).any(|(_, value)| match value {
                Value::Name(known) => known == name,
                Value::Arrow(arrow) => arrow.from == name || arrow.to == name,
                _ => false,
            })
        };
        composed(&name).filter(|composed| is_declared(composed) && !is_declared(&name)).unwrap_or(name)
    }

    pub fn event(&self, name: &Object<'_>) -> PyResult<EventId> {
        self.find("event", name, Problem::find_event)
    }

    pub fn task(&self, name: &Object<'_>) -> PyResult<TaskId> {
        self.find("task", name, Problem::find_task)
    }

    pub fn choice(&self, name: &Object<'_>) -> PyResult<ChoiceId> {
        self.find("choice", name, Problem::find_choice)
    }

    /// The name as it is declared, followed for a task by its events and for a choice by its options.
    pub fn members(&self, kind: &str, name: &Object<'_>) -> PyResult<Vec<String>> {
        let event_name = |event| self.problem.event_name(event).to_owned();
        match kind {
            "task" => {
                let task = self.task(name)?;
                let span = self.problem.task(task).span;
                Ok(vec![
                    self.problem.task_name(task).to_owned(),
                    event_name(span.start),
                    event_name(span.end),
                ])
            }
            "choice" => {
                let choice = self.problem.choice(self.choice(name)?);
                Ok(std::iter::once(&choice.name).chain(&choice.options).cloned().collect())
            }
            _ => Ok(vec![event_name(self.event(name)?)]),
        }
    }

    pub fn quantity(&self, quantity: &Object<'_>) -> PyResult<Decimal> {
        if quantity.is_instance_of::<PyInt>() {
            number(quantity)
        } else if let Ok(span) = quantity.cast::<PyTuple>() {
            let seconds = number(&span.get_item(0)?)?;
            self.has_seen_clock.set(self.has_seen_clock.get() || seconds >= 60.into());
            Ok(seconds)
        } else {
            let (seconds, doubts) = dates::seconds(quantity, self.problem.time_origin(), self.zone)?;
            self.doubts.borrow_mut().extend(doubts);
            Ok(seconds)
        }
    }

    pub fn limit(&self, limit: Option<Object<'_>>) -> PyResult<Option<Decimal>> {
        limit.map(|limit| self.quantity(&limit)).transpose()
    }

    pub fn precedence(&self, events: &Object<'_>) -> PyResult<Precedence> {
        let (before, after) = events.extract()?;
        Ok(Precedence::new(self.event(&before)?, self.event(&after)?))
    }

    pub fn gap(&self, gap: &Object<'_>) -> PyResult<Gap> {
        let (to, since, low, high): (_, Option<Object<'_>>, _, _) = gap.extract()?;
        let mut gap = Gap::at(self.event(&to)?);
        gap.since = since.map(|since| self.event(&since)).transpose()?;
        (gap.low, gap.high) = (self.limit(low)?, self.limit(high)?);
        Ok(gap)
    }

    pub fn pick(&self, pick: &Object<'_>) -> PyResult<Pick> {
        let (choice, option, is_taken): (_, PyBackedStr, bool) = pick.extract()?;
        let choice = self.choice(&choice)?;
        let place_of =
            |option: &str| self.problem.choice(choice).options.iter().position(|known| known == option);
        let place = place_of(&option)
            .or_else(|| place_of(&composed(&option)?))
            .ok_or_else(|| unknown("option", &option))?;
        Ok(if is_taken { Pick::is(choice, place) } else { Pick::is_not(choice, place) })
    }

    pub fn part(&self, part: &Object<'_>) -> PyResult<Part> {
        let (tag, content): Tagged<'_> = part.extract()?;
        Ok(match &*tag {
            "prec" => Part::Order(each(&content, |atom| self.precedence(atom))?),
            "time" => Part::Time(each(&content, |atom| self.gap(atom))?),
            "pick" => Part::Pick(each(&content, |atom| self.pick(atom))?),
            "horizon" => Part::Horizon(self.quantity(&content)?),
            "task" => Part::Task(self.task(&content)?),
            _ => Part::Statement(self.statement(&content)?),
        })
    }

    pub fn statement(&self, statement: &Object<'_>) -> PyResult<Statement> {
        let (keyword, fields): (String, Object<'_>) = statement.extract()?;
        fields.try_iter()?.try_fold(Statement::new(keyword), |statement, field| {
            let (name, value): (String, _) = field?.extract()?;
            Ok(statement.with(name, self.value(&value)?))
        })
    }

    fn value(&self, value: &Object<'_>) -> PyResult<Value> {
        let (tag, content): Tagged<'_> = value.extract()?;
        Ok(match &*tag {
            "quantity" => Value::Quantity(self.quantity(&content)?),
            "name" => Value::Name(self.declared(content.extract()?)),
            "event" => Value::Event(self.event(&content)?),
            "task" => Value::Task(self.task(&content)?),
            "arrow" => {
                let (from, to, both_ways) = content.extract()?;
                Value::Arrow(Arrow { from: self.declared(from), to: self.declared(to), both_ways })
            }
            "list" => Value::List(each(&content, |item| self.value(item))?),
            _ => Value::Unlimited,
        })
    }
}
