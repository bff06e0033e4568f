//! An answer, with the problem that it is about.

use std::sync::Mutex;

use gcdo::session::Report;
use gcdo::{Alternatives, ConstraintId, Decimal, Explanation, Outcome, Plan, Repairs, Solver, Status, Why};
use pyo3::prelude::*;

use crate::errors::{guard, invalid};
use crate::history::{History, lock};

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
    relaxed: Vec<String>,
    #[pyo3(get)]
    origin: Option<String>,
}

impl Answer {
    pub fn new(found: Found, solver: &Solver, history: History) -> Self {
        let problem = solver.problem();
        let relaxed = found.plan().iter().flat_map(|plan| &plan.relaxed).copied().collect::<Vec<_>>();
        Self {
            relaxed: relaxed.into_iter().map(|id| problem.constraint(id).name().to_owned()).collect(),
            origin: problem.time_origin().map(|date| date.to_string()),
            found,
            history: Mutex::new(history),
        }
    }

    fn show(
        &self,
        py: Python<'_>,
        show: impl FnOnce(&Solver) -> PyResult<String> + Send,
    ) -> PyResult<String> {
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
    fn cost(&self) -> Option<i128> {
        self.found.plan().map(|plan| plan.cost.billionths())
    }

    /// The status, the lower bound, the objective and its bound.
    fn verdict(&self) -> (String, [Option<i128>; 3]) {
        let Found::Outcome(outcome, _) = &self.found else { unreachable!("only a result asks for it") };
        let lower_bound = (outcome.status != Status::Infeasible).then_some(outcome.lower_bound);
        let figures = [lower_bound, outcome.objective(), outcome.objective_bound];
        (outcome.status.to_string(), figures.map(|figure| figure.map(Decimal::billionths)))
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
