//! The sections of a plan: what is decided, the schedule, and each theory's witness.
//!
//! A section starts with a blank line, and is empty if it has no rows.

use std::borrow::Cow;

use super::table::{Column, Row, table};
use super::timetable::timetable;
use super::{Look, plain, styles};
use crate::engine::Solver;
use crate::lang::write::{self, Writer};
use crate::model::{ConstraintId, Datum, Plan, Problem, Units, Witness};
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
        Writer { solver: self.solver, units: self.units }
    }

    pub fn plan(self, plan: &Plan) -> String {
        let decisions = [self.relaxed("relaxed", &plan.relaxed), self.missed(plan), self.choices(plan)];
        let witnesses = plan.witnesses.iter().map(|witness| self.witness(witness, plan));
        let schedule = [self.schedule(plan), self.left_out(plan), self.chosen(plan)];
        decisions.into_iter().chain(schedule).chain(witnesses).collect()
    }

    /// The tasks by their start, and then the events that are more than the ends of one task.
    pub fn schedule(self, plan: &Plan) -> String {
        let (problem, tasks) = (self.problem(), timetable(plan, self.solver));
        let mut is_listed = vec![false; plan.times.len()];
        for entry in tasks.iter().filter(|entry| write::has_own_events(problem, entry.task)) {
            let span = problem.task(entry.task).span;
            (is_listed[span.start.index()], is_listed[span.end.index()]) = (true, true);
        }
        // Without alternatives, the script says what each task uses.
        let shows_uses = problem.has_pieces() && tasks.iter().any(|entry| !entry.uses.is_empty());
        let time = |time| self.units.time(time).into();
        let task_rows = tasks.iter().map(|entry| {
            let mut row = vec![time(entry.start), time(entry.end), entry.name.into()];
            row.extend(shows_uses.then(|| entry.uses.join(", ").into()));
            row
        });
        let uses = Column::Text(if shows_uses { "uses" } else { "" });
        let task_columns = [Column::Number("start"), Column::Number("end"), Column::Text("task"), uses];
        let events =
            plan.events().filter(|&event| !is_listed[event.index()] && problem.moment_time(event).is_none());
        let event_rows = events.map(|event| vec![time(plan.time(event)), problem.event_name(event).into()]);
        self.section("tasks", &task_columns, task_rows)
            + &self.section("events", &[Column::Number("time"), Column::Text("event")], event_rows)
    }

    pub fn routes(self, plan: &Plan) -> String {
        plan.witnesses
            .iter()
            .filter(|witness| witness.key == Route::KEY)
            .map(|routes| self.witness(routes, plan))
            .collect()
    }

    fn witness(self, witness: &Witness, plan: &Plan) -> String {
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
        let is_routes = witness.key == Route::KEY;
        // Whoever plans by the clock wants to know when a path changes.
        let show = |datum: &Datum| match *datum {
            Datum::Event(event) if is_routes && !self.units.is_bare() => {
                self.units.time(plan.time(event)).into()
            }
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

    pub fn names(self, constraints: &[ConstraintId]) -> String {
        constraints.iter().map(|&id| self.problem().constraint(id).name()).collect::<Vec<_>>().join(", ")
    }
}
