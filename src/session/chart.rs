//! A chart of a plan, with its options.

use crate::chart::{self, Rows, View};
use crate::engine::{Outcome, Solver};
use crate::model::{Decimal, Plan};
use crate::report::verdict;

/// A chart of a plan of the solver's problem as it stands. For another plan, drawing it may panic.
///
/// ```
/// use gcdo::session::{Chart, Rows};
///
/// let mut solver = gcdo::Solver::new();
/// solver.load("resource saw; task cut duration=40; use saw during=cut")?;
/// let outcome = solver.solve(gcdo::Goal::Makespan)?;
/// let chart = Chart::of_outcome(&solver, &outcome).unwrap().rows(Rows::Lanes).between(None, Some(30.into()));
/// assert!(chart.text(60).starts_with("saw"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Chart<'a> {
    solver: &'a Solver,
    plan: &'a Plan,
    outcome: Option<&'a Outcome>,
    view: View,
}

impl<'a> Chart<'a> {
    /// Of a plan by itself. It does not say whether the plan is the best.
    pub fn new(solver: &'a Solver, plan: &'a Plan) -> Self {
        Self { solver, plan, outcome: None, view: View::default() }
    }

    /// Of a query's plan, if it has one. Unless that is proved the best, the picture's title says so. The picture
    /// marks the tasks without slack.
    pub fn of_outcome(solver: &'a Solver, outcome: &'a Outcome) -> Option<Self> {
        Some(Self { outcome: Some(outcome), ..Self::new(solver, outcome.plan.as_ref()?) })
    }

    /// Sets what the rows stand for.
    pub fn rows(self, rows: Rows) -> Self {
        self.with_view(View { rows, ..self.view })
    }

    /// Shows only the time between these two. `None` is where the plan begins or ends.
    pub fn between(self, from: Option<Decimal>, to: Option<Decimal>) -> Self {
        self.with_view(View { from, to, ..self.view })
    }

    pub(crate) fn with_view(self, view: View) -> Self {
        Self { view, ..self }
    }

    /// As an SVG document.
    pub fn svg(&self) -> String {
        let caveat = self.outcome.and_then(|outcome| verdict::caveat(outcome, self.solver.problem()));
        let slack = self.outcome.and_then(|outcome| self.solver.slack(self.plan, outcome.goal).ok());
        chart::svg(self.solver.problem(), self.plan, self.view, caveat.as_deref(), slack.as_ref())
    }

    /// In characters, this many columns wide.
    pub fn text(&self, columns: usize) -> String {
        chart::terminal(self.solver.problem(), self.plan, self.view, columns)
    }
}
