//! The sections that say what a plan decided: what is relaxed, missed, chosen and left out.

use std::borrow::Cow;

use super::plan::Page;
use super::table::Column;
use crate::chart::choices::{Taken, options, short_name};
use crate::lang::write::one_line;
use crate::model::{ConstraintId, Part, Plan};

impl<'a> Page<'a> {
    /// A constraint's name and text. The name of one that a script left without a label holds its text already.
    pub fn cells(self, id: ConstraintId) -> impl Iterator<Item = Cow<'a, str>> {
        let constraint = self.problem().constraint(id);
        let lacks_text = constraint.label().is_some() || constraint.origin.is_none();
        let text = lacks_text.then(|| one_line(&self.writer().bodies(constraint)).into_owned().into());
        std::iter::once(constraint.name().into()).chain(text)
    }

    pub fn relaxed(self, title: &str, relaxed: &[ConstraintId]) -> String {
        let rows = relaxed.iter().map(|&id| {
            let weight = self.problem().constraint(id).weight().unwrap_or_default();
            std::iter::once(weight.to_string().into()).chain(self.cells(id)).collect()
        });
        self.section(title, &[Column::Number("cost"), Column::Text("constraint"), Column::Text("")], rows)
    }

    pub fn missed(self, plan: &Plan) -> String {
        let rows = plan.missed.iter().map(|&(id, seconds)| {
            let cost =
                self.problem().constraint(id).rate().map(|rate| rate.cost(seconds)).unwrap_or_default();
            [cost.to_string().into(), self.units.span(seconds).into()]
                .into_iter()
                .chain(self.cells(id))
                .collect()
        });
        let columns =
            [Column::Number("cost"), Column::Number("by"), Column::Text("constraint"), Column::Text("")];
        self.section("missed", &columns, rows)
    }

    pub fn choices(self, plan: &Plan) -> String {
        let rows = options(self.problem(), plan)
            .into_iter()
            .map(|(choice, option)| vec![choice.into(), option.into()]);
        self.section("choices", &[Column::Text("choice"), Column::Text("option")], rows)
    }

    pub fn chosen(self, plan: &Plan) -> String {
        let rows = Taken::all(self.problem(), plan).map(|taken| {
            let body = one_line(&self.writer().parts(&taken.parts)).into_owned();
            vec![short_name(self.problem(), taken.constraint).into(), body.into()]
        });
        self.section("chosen", &[Column::Text("constraint"), Column::Text("alternative")], rows)
    }

    /// The tasks that do not exist, but for those that stand among the relaxed under their own names.
    pub fn left_out(self, plan: &Plan) -> String {
        let problem = self.problem();
        let rows = problem.tasks().filter(|(_, task)| !plan.has(task.span.start)).filter_map(|(id, task)| {
            let (name, whole) = (problem.task_name(id), problem.whole(task.constraint));
            let holder = problem.constraint(whole);
            let cause = match plan.relaxes(whole) {
                true if holder.name() == name && matches!(holder.parts(), [Part::Task(_)]) => return None,
                true => "is relaxed",
                false if plan.alternative(whole).is_some() => "takes another alternative",
                false => "does not apply",
            };
            let holder = short_name(problem, whole);
            Some(vec![name.into(), format!("{holder} {cause}").into()])
        });
        self.section("left out", &[Column::Text("task"), Column::Text("because")], rows)
    }
}
