//! The sections of a plan: what is relaxed, the schedule, and each theory's witness.
//!
//! A section starts with a blank line, and is empty if it has no rows.

use std::borrow::Cow;

use super::table::{Column, Row, table};
use super::{Look, plain, styles};
use crate::engine::Solver;
use crate::lang::write;
use crate::model::{ConstraintId, Datum, Plan, Problem, Witness};
use crate::theories::Route;

#[derive(Clone, Copy)]
pub(super) struct Page<'a> {
    pub solver: &'a Solver,
    pub look: Look,
    pub most_rows: usize,
}

impl<'a> Page<'a> {
    pub fn problem(self) -> &'a Problem {
        self.solver.problem()
    }

    pub fn section<'r>(
        self,
        title: &str,
        columns: &[Column<'_>],
        mut rows: impl Iterator<Item = Row<'r>>,
    ) -> String {
        let shown: Vec<Row<'r>> = rows.by_ref().take(self.most_rows).collect();
        if shown.is_empty() {
            return String::new();
        }
        let mut text = format!("\n{}\n", self.look.paint(styles::HEADING, &plain(title)));
        text += &table(columns, &shown, self.look);
        if let hidden @ 1.. = rows.count() {
            let note = format!("… and {hidden} more, which `show plan` lists");
            text += &format!("  {}\n", self.look.paint(styles::FAINT, &note));
        }
        text
    }

    pub fn plan(self, plan: &Plan) -> String {
        let witnesses = plan.witnesses.iter().map(|witness| self.witness(witness));
        [self.relaxed("relaxed", &plan.relaxed), self.schedule(plan)].into_iter().chain(witnesses).collect()
    }

    pub fn relaxed(self, title: &str, relaxed: &[ConstraintId]) -> String {
        let rows = relaxed.iter().map(|&id| {
            let constraint = self.problem().constraint(id);
            let weight = constraint.weight().unwrap_or_default().to_string();
            let mut row = vec![weight.into(), constraint.name().into()];
            // The name of a constraint without a label holds its text already.
            let body = constraint.label().map(|_| write::body(self.solver, constraint));
            row.extend(body.map(|body| write::one_line(&body).into_owned().into()));
            row
        });
        self.section(title, &[Column::Number("cost"), Column::Text("constraint"), Column::Text("")], rows)
    }

    /// The tasks by their start, and then the events that are more than the ends of one task.
    pub fn schedule(self, plan: &Plan) -> String {
        let problem = self.problem();
        let mut tasks: Vec<_> = problem.tasks().collect();
        tasks.sort_by_key(|(_, task)| plan.order.position(task.span.start));
        let mut is_listed = vec![false; plan.times.len()];
        for (_, task) in tasks.iter().filter(|&&(id, _)| write::has_own_events(problem, id)) {
            is_listed[task.span.start.index()] = true;
            is_listed[task.span.end.index()] = true;
        }
        let task_rows = tasks.iter().map(|&(id, task)| {
            let [start, end] =
                [task.span.start, task.span.end].map(|event| plan.time(event).to_string().into());
            vec![start, end, problem.task_name(id).into()]
        });
        let events = plan.order.events().iter().filter(|event| !is_listed[event.index()]);
        let event_rows =
            events.map(|&event| vec![plan.time(event).to_string().into(), problem.event_name(event).into()]);
        self.section(
            "tasks",
            &[Column::Number("start"), Column::Number("end"), Column::Text("task")],
            task_rows,
        ) + &self.section("events", &[Column::Number("time"), Column::Text("event")], event_rows)
    }

    pub fn routes(self, plan: &Plan) -> String {
        plan.witnesses
            .iter()
            .filter(|witness| witness.key == Route::KEY)
            .map(|routes| self.witness(routes))
            .collect()
    }

    fn witness(self, witness: &Witness) -> String {
        let (mut names, mut columns) = (Vec::new(), Vec::new());
        for &(name, ref datum) in witness.records.iter().flatten() {
            if !names.contains(&name) {
                names.push(name);
                columns.push(if matches!(datum, Datum::Number(_)) {
                    Column::Number(name)
                } else {
                    Column::Text(name)
                });
            }
        }
        let separator = if witness.key == Route::KEY { " -> " } else { ", " };
        let rows = witness.records.iter().map(|record| {
            let cell = |name| {
                record.iter().find(|(key, _)| key == name).map(|(_, datum)| self.datum(datum, separator))
            };
            names.iter().map(|name| cell(name).unwrap_or_default()).collect()
        });
        self.section(witness.key, &columns, rows)
    }

    fn datum(self, datum: &Datum, separator: &str) -> Cow<'a, str> {
        match datum {
            Datum::Event(event) => self.problem().event_name(*event).into(),
            Datum::Constraint(constraint) => self.problem().constraint(*constraint).name().into(),
            Datum::Number(number) => number.to_string().into(),
            Datum::Text(text) => text.to_string().into(),
            Datum::List(items) => {
                let item = |item: &Datum| match item {
                    Datum::List(_) => format!("[{}]", self.datum(item, ", ")).into(),
                    _ => self.datum(item, separator),
                };
                items.iter().map(item).collect::<Vec<_>>().join(separator).into()
            }
        }
    }

    pub fn names(self, constraints: &[ConstraintId]) -> String {
        constraints.iter().map(|&id| self.problem().constraint(id).name()).collect::<Vec<_>>().join(", ")
    }
}
