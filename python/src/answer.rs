//! An answer, with the problem that it is about.

use std::sync::Mutex;

use gcdo::session::{Chart, Report, Rows};
use gcdo::{
    Alternatives, ConstraintId, Date, Decimal, Explanation, Goal, Outcome, Plan, Repairs, Solver, Status, Why,
};
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::dates::{self, Zone};
use crate::errors::{guard, invalid, of_solver};
use crate::history::{History, lock};
use crate::wire::{Object, Plain, number};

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

/// What the rows stand for, and from when to when.
type View<'py> = (String, Option<Object<'py>>, Option<Object<'py>>);

/// What a what-if looks at is ready, and needs no problem.
#[pyclass(frozen, module = "gcdo._core")]
pub struct Answer {
    found: Found,
    history: Mutex<History>,
    #[pyo3(get)]
    relaxed: Py<PyList>,
    origin: Option<Date>,
    zone: Option<Zone>,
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
        zone: Option<Zone>,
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

    fn show<T: Send>(
        &self,
        py: Python<'_>,
        show: impl FnOnce(&mut Solver) -> PyResult<T> + Send,
    ) -> PyResult<T> {
        py.detach(|| guard(|| show(&mut *lock(&self.history).solver()?)))
    }

    fn time(&self, time: Object<'_>) -> PyResult<Decimal> {
        number(&time).or_else(|_| Ok(dates::seconds(&time, self.origin, self.zone.as_ref())?.0))
    }

    fn draw(
        &self,
        py: Python<'_>,
        (rows, from, to): View<'_>,
        draw: impl FnOnce(Chart<'_>) -> String + Send,
    ) -> PyResult<String> {
        let rows = match &*rows {
            "auto" => Rows::Auto,
            "tasks" => Rows::Tasks,
            "lanes" => Rows::Lanes,
            _ => return Err(invalid("`rows` is \"auto\", \"tasks\" or \"lanes\"")),
        };
        let (from, to) = (from.map(|it| self.time(it)).transpose()?, to.map(|it| self.time(it)).transpose()?);
        if from.zip(to).is_some_and(|(from, to)| from >= to) {
            return Err(invalid("`until` must be later than `since`"));
        }
        self.show_plan(py, |solver, plan| {
            let of_outcome = if let Found::Outcome(outcome, _) = &self.found {
                Chart::of_outcome(solver, outcome)
            } else {
                None
            };
            draw(of_outcome.unwrap_or(Chart::new(solver, plan)).rows(rows).between(from, to))
        })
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
    fn zone(&self) -> Option<&Py<PyAny>> {
        self.zone.as_ref().map(|zone| &*zone.rules)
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

    fn html(&self, py: Python<'_>, title: &str) -> PyResult<String> {
        let Found::Outcome(outcome, warnings) = &self.found else {
            unreachable!("only a result asks for it")
        };
        self.show(py, |solver| solver.html_report(outcome, title, warnings).map_err(of_solver))
    }

    fn svg(&self, py: Python<'_>, view: View<'_>) -> PyResult<String> {
        self.draw(py, view, |chart| chart.svg())
    }

    /// The headings and texts of the rows that made a task; `None` if there is no such task.
    fn cells(&self, py: Python<'_>, task: &str) -> PyResult<Option<Vec<(String, String)>>> {
        self.show(py, |solver| {
            let owned = |(heading, text): (&str, &str)| (heading.to_owned(), text.to_owned());
            let cells = |task| solver.rows_of(task).flat_map(|row| row.cells()).map(owned).collect();
            Ok(solver.problem().find_task(task).map(cells))
        })
    }

    fn csv(&self, py: Python<'_>) -> PyResult<String> {
        let goal = if let Found::Outcome(outcome, _) = &self.found { outcome.goal } else { gcdo::Goal::Cost };
        self.show_plan(py, |solver, plan| solver.csv_with_slack(plan, goal))
    }

    fn chart(&self, py: Python<'_>, columns: u16, view: View<'_>) -> PyResult<String> {
        self.draw(py, view, |chart| chart.text(columns.into()))
    }
}
