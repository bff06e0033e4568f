//! A Python class as a [`Theory`]. It is called through `gcdo._adapter.Adapter`, in tuples and names.

mod replies;
mod specs;

use gcdo::theory::{
    BoundingConstraint, Candidate, Facts, Inquiry, PartialOrder, Remark, Requirement, StatementError,
    StatementSpec, Theory, Verdict, Wish,
};
use gcdo::{ConstraintId, Decimal, EventId, Plan, Precedence, Problem, Solver, Statement};
use pyo3::call::PyCallArgs;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use scoped_tls_hkt::scoped_thread_local;
use std::sync::Arc;

use crate::errors::{defer, of_solver, unwind};
use crate::wire::{Object, Reader, each, unknown};

// These borrow from the search, so Python cannot hold them. It asks the functions below, during the call.
scoped_thread_local!(static CANDIDATE: for<'a> Candidate<'a>);
scoped_thread_local!(static PARTIAL: for<'a> &'a PartialOrder<'a>);

/// About the nanoseconds of a `reserve` in Python, by which the search shares out its time.
const RESERVE_EFFORT: u64 = 5000;

fn too_late() -> PyErr {
    PyRuntimeError::new_err("an order can be asked only during the call that it was passed to")
}

fn of_candidate<T>(ask: impl FnOnce(Candidate<'_>) -> T) -> PyResult<T> {
    if CANDIDATE.is_set() { Ok(CANDIDATE.with(ask)) } else { Err(too_late()) }
}

#[pyfunction]
pub fn keeps(owner: usize) -> PyResult<bool> {
    if PARTIAL.is_set() {
        return Ok(PARTIAL.with(|partial| partial.keeps(ConstraintId::new(owner))));
    }
    of_candidate(|candidate| candidate.keeps(ConstraintId::new(owner)))
}

#[pyfunction]
pub fn implies(before: &str, after: &str) -> PyResult<bool> {
    let precedence = |problem: &Problem| {
        let event = |name| problem.find_event(name).ok_or_else(|| unknown("event", name));
        PyResult::Ok(Precedence::new(event(before)?, event(after)?))
    };
    if PARTIAL.is_set() {
        return PARTIAL.with(|partial| Ok(partial.implies(precedence(partial.problem())?)));
    }
    of_candidate(|candidate| Ok(candidate.order().implies(precedence(candidate.problem())?)))?
}

#[pyfunction]
pub fn weight(owner: usize) -> PyResult<Option<i128>> {
    of_candidate(|candidate| candidate.weight(ConstraintId::new(owner)).map(Decimal::billionths))
}

#[pyfunction]
pub fn should_stop() -> PyResult<bool> {
    of_candidate(|candidate| candidate.should_stop())
}

struct Class {
    name: &'static str,
    specs: Vec<StatementSpec>,
    /// The optional methods that it has. The others cost no call.
    methods: Vec<String>,
    make: Py<PyAny>,
}

pub fn register(solver: &mut Solver, description: &Object<'_>) -> PyResult<()> {
    let (name, specs, methods, make) = description.extract()?;
    let class =
        Arc::new(Class { name: specs::word(&name)?, specs: each(&specs, specs::read)?, methods, make });
    let factory = move || Plugin { class: Arc::clone(&class), adapter: std::cell::OnceCell::new() };
    solver.register(factory).map_err(of_solver)
}

struct Plugin {
    class: Arc<Class>,
    /// It is made at the first call, where an exception has a way out.
    adapter: std::cell::OnceCell<Py<PyAny>>,
}

impl Plugin {
    fn try_call<'py>(
        &self,
        py: Python<'py>,
        method: &str,
        arguments: impl PyCallArgs<'py>,
    ) -> PyResult<Object<'py>> {
        let adapter = match self.adapter.get() {
            Some(adapter) => adapter,
            None => {
                let made = self.class.make.call0(py)?;
                self.adapter.get_or_init(|| made)
            }
        };
        adapter.bind(py).call_method1(method, arguments)
    }

    fn call<T>(
        &self,
        method: &str,
        arguments: impl for<'py> PyCallArgs<'py>,
        read: impl FnOnce(&Object<'_>) -> PyResult<T>,
    ) -> T {
        Python::attach(|py| read(&self.try_call(py, method, arguments)?))
            .unwrap_or_else(|error| unwind(error))
    }

    fn has(&self, method: &str) -> bool {
        self.class.methods.iter().any(|known| known == method)
    }

    fn call_if_there<T: Default>(
        &self,
        method: &str,
        arguments: impl for<'py> PyCallArgs<'py>,
        read: impl FnOnce(&Object<'_>) -> PyResult<T>,
    ) -> T {
        if self.has(method) { self.call(method, arguments, read) } else { T::default() }
    }
}

fn names<'a>(events: &[EventId], problem: &'a Problem) -> Vec<&'a str> {
    events.iter().map(|&event| problem.event_name(event)).collect()
}

fn indices(constraints: &[ConstraintId]) -> Vec<usize> {
    constraints.iter().map(|id| id.index()).collect()
}

/// The events in their order, and their times.
fn shown<'a>(candidate: &Candidate<'a>, times: Option<&[Decimal]>) -> (Vec<&'a str>, Option<Vec<i128>>) {
    let events = candidate.order().events();
    let times = times.map(|times| events.iter().map(|event| times[event.index()].billionths()).collect());
    (names(events, candidate.problem()), times)
}

impl Theory for Plugin {
    fn name(&self) -> &'static str {
        self.class.name
    }

    fn statements(&self) -> Vec<StatementSpec> {
        self.class.specs.clone()
    }

    /// An exception leaves as an error, so that the solver undoes the change that it was making.
    fn read(
        &mut self,
        statement: &Statement,
        owner: Option<ConstraintId>,
        problem: &Problem,
    ) -> Result<(), StatementError> {
        let refusal: PyResult<Option<(Option<String>, String)>> = Python::attach(|py| {
            let fields = specs::fields(py, statement, problem)?;
            self.try_call(py, "read", (statement.keyword(), fields, owner.map(ConstraintId::index)))?
                .extract()
        });
        match refusal {
            Ok(None) => Ok(()),
            Ok(Some((Some(field), message))) => Err(StatementError::at(&field, message)),
            Ok(Some((None, message))) => Err(StatementError::new(message)),
            Err(exception) => {
                defer(exception);
                Err(StatementError::new("the theory raised an exception"))
            }
        }
    }

    fn check(&mut self, candidate: &Candidate<'_>) -> Verdict {
        let read = |reply: &Object<'_>| replies::verdict(reply, &Reader::new(candidate.problem()));
        CANDIDATE.set(*candidate, || self.call("check", shown(candidate, candidate.times()), read))
    }

    fn requirements(&mut self, problem: &Problem) -> Vec<Requirement> {
        let reader = Reader::new(problem);
        self.call_if_there("requirements", (), |reply| each(reply, |it| replies::requirement(it, &reader)))
    }

    fn needs_times(&self) -> bool {
        self.call_if_there("needs_times", (), |reply| reply.is_truthy())
    }

    fn post(&mut self, facts: &mut Facts<'_>) {
        self.call_if_there("post", (), |reply| replies::post(reply, facts));
        if self.has("propagate") {
            facts.watch_partial_orders();
        }
    }

    fn propagate(&mut self, partial: &PartialOrder<'_>) -> Vec<BoundingConstraint> {
        let (reader, changed) =
            (Reader::new(partial.problem()), names(partial.changed_events(), partial.problem()));
        let read = |reply: &Object<'_>| each(reply, |it| replies::bound(it, &reader));
        PARTIAL
            .set(partial, || self.call_if_there("propagate", (changed, indices(partial.newly_kept())), read))
    }

    fn reserve(&mut self, booking: usize, from: Decimal, to: Decimal) -> bool {
        self.call("reserve", (booking, from.billionths(), to.billionths()), |reply| reply.extract())
    }

    fn release(&mut self, booking: usize) {
        self.call("release", (booking,), |_| Ok(()));
    }

    /// The default's loop, but within one call and at Python's price.
    fn quote(&mut self, booking: usize, inquiry: &mut Inquiry) {
        let [first, step, length] =
            [inquiry.start(0), inquiry.step(), inquiry.length()].map(Decimal::billionths);
        let arguments = (booking, first, step, inquiry.count(), length, inquiry.wish() == Wish::All);
        let (starts, tries): (u128, u64) = self.call("quote", arguments, |reply| reply.extract());
        inquiry.offer(starts, 0.0);
        inquiry.spend(tries * RESERVE_EFFORT);
    }

    fn rivals(&mut self, booking: usize, from: Decimal, to: Decimal, _seed: u64) -> Vec<usize> {
        self.call_if_there("rivals", (booking, from.billionths(), to.billionths()), |reply| reply.extract())
    }

    fn explain(&mut self, bound: &BoundingConstraint, candidate: &Candidate<'_>) -> Option<String> {
        let pairs = bound.precedences().iter().map(|it| names(&[it.before, it.after], candidate.problem()));
        let bound = (
            pairs.collect::<Vec<_>>(),
            indices(bound.constraints()),
            bound.least_cost().map(Decimal::billionths),
        );
        let arguments = (bound, shown(candidate, candidate.times()));
        CANDIDATE.set(*candidate, || self.call_if_there("explain", arguments, |reply| reply.extract()))
    }

    fn verify(&self, plan: &Plan, candidate: &Candidate<'_>) -> Option<Vec<Remark>> {
        let read = |reply: &Object<'_>| replies::remarks(reply, candidate.problem()).map(Some);
        CANDIDATE.set(*candidate, || self.call_if_there("verify", shown(candidate, Some(&plan.times)), read))
    }

    fn warnings(&mut self, problem: &Problem) -> Vec<Remark> {
        self.call_if_there("warnings", (), |reply| replies::remarks(reply, problem))
    }
}
