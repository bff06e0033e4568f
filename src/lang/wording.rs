//! Each statement as the language writes it.

use std::borrow::Cow;

use super::names::{quote_name, reads_as_indexed};
use crate::engine::Solver;
use crate::model::{
    Choice, Constraint, Decimal, EventId, Gap, Part, Pick, Rate, Statement, Task, TaskId, Units, Value,
};
use crate::theory::{Dimension, Kind};

#[derive(Clone, Copy)]
pub(crate) struct Writer<'a> {
    pub solver: &'a Solver,
    pub units: Units,
    /// It is for a report, and need not read back.
    pub is_for_people: bool,
}

fn join<T>(items: impl IntoIterator<Item = T>, separator: &str, write: impl Fn(T) -> String) -> String {
    items.into_iter().map(write).collect::<Vec<_>>().join(separator)
}

/// As `50/h`.
fn rate(rate: Rate) -> String {
    format!("{}/{}", rate.amount, Units::period(rate.per))
}

impl<'a> Writer<'a> {
    pub fn for_people(solver: &'a Solver, units: Units) -> Self {
        Self { solver, units, is_for_people: true }
    }

    fn name(self, name: &str) -> Cow<'_, str> {
        if self.is_for_people && reads_as_indexed(name) { name.into() } else { quote_name(name) }
    }

    /// An event that a saved script declares before all its constraints. The search is short, as any will do.
    fn lasting_event(self) -> Option<String> {
        let problem = self.solver.problem();
        let is_lasting =
            |&event: &EventId| problem.moment_time(event).is_none() && problem.optional_task(event).is_none();
        problem.events().take(1000).find(is_lasting).map(|event| self.event(event))
    }

    fn event(self, event: EventId) -> String {
        self.name(self.solver.problem().event_name(event)).into_owned()
    }

    pub fn task(self, id: TaskId, declares_ends: bool) -> String {
        let problem = self.solver.problem();
        let Task { span, shortest, longest, .. } = *problem.task(id);
        let ends = match declares_ends {
            true => String::new(),
            false => format!(" start={} end={}", self.event(span.start), self.event(span.end)),
        };
        let least = self.units.span(shortest);
        let duration = match longest {
            None if shortest == Decimal::ZERO => String::new(),
            None => format!(" duration=[{least}, inf]"),
            Some(longest) if longest == shortest => format!(" duration={least}"),
            Some(longest) => format!(" duration=[{least}, {}]", self.units.span(longest)),
        };
        format!("task {}{ends}{duration}", self.name(problem.task_name(id)))
    }

    pub(super) fn choice(self, choice: &Choice) -> String {
        let options = join(&choice.options, ", ", |option| self.name(option).into_owned());
        format!("choice {} in [{options}]", self.name(&choice.name))
    }

    pub fn constraint(self, constraint: &Constraint) -> String {
        let price = constraint.weight().map(|weight| weight.to_string()).or(constraint.rate().map(rate));
        let is_implied = |label: &str| {
            let is_named = |task| self.solver.problem().task_name(task) == label;
            price.is_some()
                && constraint.other_bodies.is_empty()
                && matches!(constraint.parts(), &[Part::Task(task)] if is_named(task))
        };
        let label = constraint.label().filter(|label| !is_implied(label));
        let label = label.map(|label| format!("{}: ", self.name(label))).unwrap_or_default();
        let price = price.map(|price| format!("soft {price} ")).unwrap_or_default();
        format!("{label}{price}{}", self.bodies(constraint))
    }

    /// A constraint without its label and weight.
    pub fn bodies(self, constraint: &Constraint) -> String {
        let conditions = join(constraint.conditions(), " and ", |each| self.condition(each));
        match constraint.parts() {
            [Part::Order(none)]
                if none.is_empty() && !self.is_for_people && self.lasting_event().is_none() =>
            {
                let guard = if conditions.is_empty() { conditions } else { format!("when {conditions} ") };
                format!("{guard}any _ in [] {{ horizon 0 }}")
            }
            [only] if conditions.is_empty() && constraint.other_bodies.is_empty() => self.part(only),
            _ => {
                let groups =
                    join(constraint.bodies(), " or ", |parts| format!("{{ {} }}", self.parts(parts)));
                if conditions.is_empty() { groups } else { format!("when {conditions} {groups}") }
            }
        }
    }

    /// A body without its braces.
    pub fn parts(self, parts: &[Part]) -> String {
        match parts {
            [] if self.is_for_people => "nothing".to_owned(),
            [] => self
                .lasting_event()
                .map_or("if false { horizon 0 }".to_owned(), |event| format!("time {event} <= inf")),
            _ => join(parts, "; ", |part| self.part(part)),
        }
    }

    fn part(self, part: &Part) -> String {
        match part {
            Part::Order(none) if none.is_empty() => {
                match self.lasting_event().filter(|_| !self.is_for_people) {
                    Some(event) => format!("prec {event} < {event}"),
                    None => "any of no alternatives".to_owned(),
                }
            }
            Part::Order(clause) => {
                format!(
                    "prec {}",
                    join(clause, " or ", |p| format!("{} < {}", self.event(p.before), self.event(p.after)))
                )
            }
            Part::Time(gaps) => format!("time {}", join(gaps, " or ", |each| self.gap(each))),
            Part::Horizon(limit) => format!("horizon {}", self.units.written(*limit)),
            Part::Statement(each) => self.statement(each),
            Part::Pick(picks) => format!("pick {}", join(picks, " or ", |each| self.condition(each))),
            Part::Task(task) => self.task(*task, true),
        }
    }

    fn condition(self, pick: &Pick) -> String {
        let (choice, sign) =
            (self.solver.problem().choice(pick.choice), if pick.taken { "==" } else { "!=" });
        format!("{} {sign} {}", self.name(&choice.name), self.name(&choice.options[pick.option]))
    }

    fn gap(self, gap: &Gap) -> String {
        let since = gap.since.map(|since| format!(" - {}", self.event(since))).unwrap_or_default();
        let write = |time| if gap.since.is_some() { self.units.span(time) } else { self.units.written(time) };
        let bound = match (gap.low.map(write), gap.high.map(write)) {
            (Some(low), Some(high)) if low == high => format!("== {low}"),
            (Some(low), Some(high)) => format!("in [{low}, {high}]"),
            (Some(low), None) => format!(">= {low}"),
            (None, Some(high)) => format!("<= {high}"),
            (None, None) => "<= inf".to_owned(),
        };
        format!("{}{since} {bound}", self.event(gap.to))
    }

    pub(super) fn statement(self, statement: &Statement) -> String {
        let (mut items, mut keys) = (statement.keyword().to_owned(), String::new());
        for field in self.solver.spec_of(statement).iter().flat_map(|spec| &spec.fields) {
            match statement.get(field.name).map(|each| self.value(each, field.name, &field.kind)) {
                Some(text) if field.is_item => items.extend([" ", &text]),
                Some(text) => keys.extend([" ", field.name, "=", &text]),
                None => {}
            }
        }
        items + &keys
    }

    fn value(self, written: &Value, field: &str, kind: &Kind) -> String {
        match (written, kind) {
            (Value::Event(id), _) => self.event(*id),
            (Value::Task(id), _) => self.name(self.solver.problem().task_name(*id)).into_owned(),
            (Value::Name(name), _) => self.name(name).into_owned(),
            (Value::Unlimited, _) => "inf".to_owned(),
            (Value::Arrow(arrow), _) => {
                let sign = if arrow.both_ways { "<->" } else { "->" };
                format!("{} {sign} {}", self.name(&arrow.from), self.name(&arrow.to))
            }
            (Value::List(values), _) => {
                let inner = if let Kind::List(inner) = kind { inner } else { kind };
                format!("[{}]", join(values, ", ", |each| self.value(each, field, inner)))
            }
            (Value::Quantity(time), Kind::Moment) => self.units.written(*time),
            (Value::Quantity(number), _) => match kind.dimension() {
                Some(Dimension::Rate) => self.units.bandwidth(*number),
                Some(Dimension::Percent) => format!("{number}%"),
                Some(Dimension::Time) if field == "delay" => self.units.delay(*number),
                Some(Dimension::Time) => self.units.span(*number),
                _ => number.to_string(),
            },
        }
    }
}

impl Kind {
    /// What it measures, if it is a quantity.
    pub(crate) fn dimension(&self) -> Option<Dimension> {
        match self {
            Self::Quantity(dimension) | Self::Signed(dimension) | Self::Limit(dimension) => Some(*dimension),
            Self::Moment => Some(Dimension::Time),
            _ => None,
        }
    }
}
