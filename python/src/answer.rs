//! An answer, with the problem that it is about.

use std::sync::Mutex;

use gcdo::session::Report;
use gcdo::{
    Alternatives, ConstraintId, Date, Explanation, Goal, Outcome, Plan, Repairs, Solver, Status, Why,
};
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::errors::{guard, invalid};
use crate::history::{History, lock};
use crate::wire::Plain;

pub enum Found {
    Outcome(Outcome, Vec<String>),
    Explanation(Explanation),
    Why(ConstraintId, Why),
    Alternatives(Alternatives, usize),
    Repairs(Repairs, Option<ConstraintId>),
}

impl Found {
    fn report<'a>(&'a self, solver: &'a Solver) -> Report<'a> {
        match self {
            Self::Outcome(outcome, warnings) => Report::outcome(solver, outcome, warnings),
            Self::Explanation(explanation) => Report::explanation(solver, explanation),
            Self::Why(constraint, why) => Report::why(solver, *constraint, why),
            Self::Alternatives(alternatives, asked) => Report::alternatives(solver, alternatives, *asked),
            Self::Repairs(repairs, kept) => Report::repairs(solver, repairs, *kept),
        }
    }

    fn plan(&self) -> Option<&Plan> {
        match self {
            Self::Outcome(outcome, _) => outcome.plan.as_ref(),
            Self::Why(_, Why::Kept { plan, .. }) => Some(plan),
            _ => None,
        }
    }
}

/// What a what-if looks at is ready, and needs no problem.
#[pyclass(frozen, module = "gcdo._core")]
pub struct Answer {
    found: Found,
    history: Mutex<History>,
    #[pyo3(get)]
    relaxed: Py<PyList>,
    origin: Option<Date>,
    #[pyo3(get)]
    zone: Option<Py<PyAny>>,
    /// What stopped the query, if it did not finish.
    #[pyo3(get)]
    limit: &'static str,
}

impl Answer {
    pub fn new(
        py: Python<'_>,
        found: Found,
        solver: &Solver,
        history: History,
        zone: Option<Py<PyAny>>,
        limit: &'static str,
    ) -> PyResult<Self> {
        let (problem, relaxed) = (solver.problem(), found.plan().map_or(&[][..], |plan| &plan.relaxed));
        Ok(Self {
            relaxed: PyList::new(py, relaxed.iter().map(|&id| problem.constraint(id).name()))?.unbind(),
            origin: problem.time_origin(),
            zone,
            limit,
            found,
            history: Mutex::new(history),
        })
    }

    fn outcome(&self) -> &Outcome {
        let Found::Outcome(outcome, _) = &self.found else { unreachable!("only a result asks for it") };
        outcome
    }

    fn show<T: Send>(&self, py: Python<'_>, show: impl FnOnce(&Solver) -> PyResult<T> + Send) -> PyResult<T> {
        py.detach(|| guard(|| show(&*lock(&self.history).solver()?)))
    }

    fn show_plan(
        &self,
        py: Python<'_>,
        show: impl FnOnce(&Solver, &Plan) -> String + Send,
    ) -> PyResult<String> {
        let plan = self.found.plan().ok_or_else(|| invalid("this answer has no plan"))?;
        self.show(py, |solver| Ok(show(solver, plan)))
    }
}

#[pymethods]
impl Answer {
    #[getter]
    fn cost(&self) -> Option<Plain> {
        self.found.plan().map(|plan| Plain(plan.cost))
    }

    #[getter]
    fn origin(&self) -> Option<String> {
        self.origin.map(|date| date.to_string())
    }

    #[getter]
    fn makespan(&self) -> Option<Plain> {
        self.found.plan().map(|plan| Plain(plan.makespan()))
    }

    /// Whether the query has all that it was asked for.
    #[getter]
    fn is_settled(&self) -> bool {
        let Outcome { status, goal, .. } = self.outcome();
        *status != Status::Unknown && (*status != Status::Feasible || *goal == Goal::Check)
    }

    #[getter]
    fn status(&self) -> String {
        self.outcome().status.to_string()
    }

    #[getter]
    fn lower_bound(&self) -> Option<Plain> {
        (self.outcome().status != Status::Infeasible).then_some(Plain(self.outcome().lower_bound))
    }

    #[getter]
    fn objective(&self) -> Option<Plain> {
        self.outcome().objective().map(Plain)
    }

    #[getter]
    fn objective_bound(&self) -> Option<Plain> {
        self.outcome().objective_bound.map(Plain)
    }

    /// Those of the problem, whether they are in the plan or not.
    fn events(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        self.show(py, |solver| {
            let problem = solver.problem();
            Ok(problem.events().map(|event| problem.event_name(event).to_owned()).collect())
        })
    }

    fn json(&self, py: Python<'_>) -> PyResult<String> {
        self.show(py, |solver| Ok(self.found.report(solver).to_json()))
    }

    fn text(&self, py: Python<'_>) -> PyResult<String> {
        self.show(py, |solver| Ok(self.found.report(solver).to_string()))
    }

    fn plan_json(&self, py: Python<'_>) -> PyResult<String> {
        self.show_plan(py, |solver, plan| Report::plan(solver, plan).to_json())
    }

    fn svg(&self, py: Python<'_>) -> PyResult<String> {
        self.show_plan(py, Solver::svg)
    }

    fn csv(&self, py: Python<'_>) -> PyResult<String> {
        self.show_plan(py, Solver::csv)
    }

    fn chart(&self, py: Python<'_>, columns: u16) -> PyResult<String> {
        self.show_plan(py, |solver, plan| solver.text_chart(plan, columns.into()))
    }
}
