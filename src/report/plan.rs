//! The sections of a plan: what is decided, the schedule, and each theory's witness.
//!
//! A section starts with a blank line, and is empty if it has no rows.

use std::borrow::Cow;

use super::table::{Column, Row, table};
use super::{Look, plain, styles};
use crate::chart::choices::short_name;
use crate::chart::schedule::Schedule;
use crate::engine::Solver;
use crate::lang::write::Writer;
use crate::model::{Datum, Plan, Problem, Units, Witness};
use crate::theories::Route;

#[derive(Clone, Copy)]
pub(super) struct Page<'a> {
    pub solver: &'a Solver,
    pub look: Look,
    pub units: Units,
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

    pub fn writer(self) -> Writer<'a> {
        Writer::for_people(self.solver, self.units)
    }

    pub fn plan(self, plan: &Plan) -> String {
        let decisions = [self.relaxed("relaxed", &plan.relaxed), self.missed(plan), self.choices(plan)];
        let witnesses = plan.witnesses.iter().map(|witness| self.witness(witness, plan));
        let schedule = [self.schedule(plan), self.left_out(plan), self.chosen(plan)];
        decisions.into_iter().chain(schedule).chain(witnesses).collect()
    }

    /// The tasks by their start, and then the events that are no end of a task.
    pub fn schedule(self, plan: &Plan) -> String {
        let (problem, rows) = (self.problem(), Schedule::of(self.problem(), plan).rows);
        let time = |time| self.units.time(time).into();
        let task_rows = rows.iter().filter(|row| row.is_task).map(|row| {
            let mut uses: Vec<&str> = row.needs.iter().map(|need| &*need.description).collect();
            uses.dedup();
            vec![
                time(row.start),
                time(row.end),
                row.name.into(),
                uses.join(", ").into(),
                row.losses(problem).into(),
            ]
        });
        let uses = Column::Text(if rows.iter().any(|row| !row.needs.is_empty()) { "uses" } else { "" });
        let task_columns =
            [Column::Number("start"), Column::Number("end"), Column::Text("task"), uses, Column::Text("")];
        let event_rows = (rows.iter().filter(|row| !row.is_task))
            .map(|row| vec![time(row.start), row.name.into(), row.losses(problem).into()]);
        self.section("tasks", &task_columns, task_rows)
            + &self.section(
                "events",
                &[Column::Number("time"), Column::Text("event"), Column::Text("")],
                event_rows,
            )
    }

    pub fn routes(self, plan: &Plan) -> String {
        plan.witnesses
            .iter()
            .filter(|witness| witness.key == Route::KEY)
            .map(|routes| self.witness(routes, plan))
            .collect()
    }

    fn witness(self, witness: &Witness, plan: &Plan) -> String {
        let is_routes = witness.key == Route::KEY;
        let (mut names, mut columns) = (Vec::new(), Vec::new());
        for &(name, ref datum) in witness.records.iter().flatten() {
            if !names.contains(&name) {
                names.push(name);
                columns.push(
                    if matches!(datum, Datum::Number(_)) || is_routes && matches!(datum, Datum::Event(_)) {
                        Column::Number(name)
                    } else {
                        Column::Text(name)
                    },
                );
            }
        }
        let show = |datum: &Datum| match *datum {
            Datum::Event(event) if is_routes => self.units.time(plan.time(event)).into(),
            Datum::Constraint(flow) if is_routes => short_name(self.problem(), flow).into(),
            _ => self.datum(datum, if is_routes { " -> " } else { ", " }),
        };
        let rows = witness.records.iter().map(|record| {
            let cell = |name| record.iter().find(|(key, _)| key == name).map(|(_, datum)| show(datum));
            names.iter().map(|name| cell(name).unwrap_or_default()).collect()
        });
        self.section(witness.key, &columns, rows)
    }

    fn datum(self, datum: &Datum, separator: &str) -> Cow<'a, str> {
        match datum {
            Datum::Event(event) => match self.problem().moment_time(*event) {
                Some(time) => format!("@{}", self.units.time(time)).into(),
                None => self.problem().event_name(*event).into(),
            },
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
}
