//! A solver's problem and plans for people and other tools, and their results for it.

use super::Chart;
use crate::engine::{Outcome, Solver};
use crate::error::Error;
use crate::lang::{self, Diagnostic, ScriptError};
use crate::model::{Goal, Plan, Source};
use crate::verification::{self, Verification};
use crate::{export, html};

/// The methods that take a plan may panic if it is not a plan of the problem as it stands.
impl Solver {
    /// The problem as a script that loads back to the same answers, without its scopes.
    pub fn to_gco(&self) -> String {
        lang::write::problem(self)
    }

    /// The problem as SMT-LIB with soft constraints, for Z3. A plugin's statements are refused.
    pub fn to_smt2(&self, goal: Goal) -> Result<String, Error> {
        export::smt2(self.problem(), goal)
    }

    /// The temporal network and the topology, for Graphviz. A plugin's statements are refused.
    pub fn to_dot(&self) -> Result<String, Error> {
        export::dot(self.problem())
    }

    /// A plan as a picture. [`Chart`] has the options.
    pub fn svg(&self, plan: &Plan) -> String {
        Chart::new(self, plan).svg()
    }

    /// A plan as a Gantt chart of characters, this many columns wide.
    pub fn text_chart(&self, plan: &Plan, columns: usize) -> String {
        Chart::new(self, plan).text(columns)
    }

    /// An outcome as one HTML page for a colleague, which needs no network. It lists the `warnings`.
    ///
    /// If the problem has no plan, this looks for the cause and the repairs. Each search keeps the time limit, and
    /// takes ten seconds at most.
    pub fn html_report(
        &mut self,
        outcome: &Outcome,
        title: &str,
        warnings: &[String],
    ) -> Result<String, Error> {
        html::report(self, outcome, title, warnings)
    }

    /// A plan's schedule for a spreadsheet.
    pub fn csv(&self, plan: &Plan) -> String {
        export::csv(self, plan, None)
    }

    /// As [`csv`](Self::csv), with each task's [slack](Self::slack) under this goal in a last column, if any has a limit.
    pub fn csv_with_slack(&self, plan: &Plan, goal: Goal) -> String {
        export::csv(self, plan, self.slack(plan, goal).ok().as_ref())
    }

    /// Holds a result from anywhere, in the form of [`Report::to_json`](super::Report::to_json), against the
    /// problem. It is an error if no plan can be read from it.
    pub fn verify_json(&mut self, goal: Goal, json: &str) -> Result<Verification, ScriptError> {
        let source = Source::new("<result>", lang::decode(json.into()).map_err(Diagnostic::new)?);
        Ok(verification::check(self, goal, &source)?)
    }
}
