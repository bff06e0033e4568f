//! A problem as a script that loads back to the same answers.

use super::names::quote_name;
pub(crate) use super::naming::one_line;
use crate::engine::Solver;
use crate::model::{Constraint, Decimal, EventId, Gap, Part, Pick, Problem, Statement, Task, TaskId, Value};
use crate::theory::{Dimension, Kind};

/// How long a line of events may grow.
const LINE_BYTES: usize = 100;

/// The problem as it stands, without its scopes. Events keep their order of declaration.
pub(crate) fn problem(solver: &Solver) -> String {
    let problem = solver.problem();
    let mut lines = Vec::new();
    let mut declared = 0;
    for (id, task) in problem.tasks() {
        let (start, end) = (task.span.start.index(), task.span.end.index());
        let declares_ends = start >= declared && end == start + 1 && has_own_events(problem, id);
        let needed = if declares_ends { start } else { problem.events().len().min(start.max(end) + 1) };
        lines.extend(event_lines(problem, declared..needed));
        declared = declared.max(start.max(end) + 1);
        lines.push(task_line(problem, id, declares_ends));
    }
    lines.extend(event_lines(problem, declared..problem.events().len()));
    lines.extend(problem.declarations().iter().map(|declaration| statement(solver, declaration)));
    let constraints = problem.constraints().filter(|(_, constraint)| constraint.task().is_none());
    lines.extend(constraints.map(|(_, each)| constraint(solver, each)));
    lines.iter().flat_map(|line| [line, "\n"]).collect()
}

/// Whether a task's events are called `NAME.start` and `NAME.end`.
pub(crate) fn has_own_events(problem: &Problem, task: TaskId) -> bool {
    let (name, span) = (problem.task_name(task), problem.task(task).span);
    let suffix = |event| problem.event_name(event).strip_prefix(name);
    suffix(span.start) == Some(".start") && suffix(span.end) == Some(".end")
}

fn event_lines(problem: &Problem, indices: std::ops::Range<usize>) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for name in indices.map(|index| event(problem, EventId::new(index))) {
        match lines.last_mut().filter(|line| line.len() + name.len() < LINE_BYTES) {
            Some(line) => line.extend([", ", &name]),
            None => lines.push(format!("event {name}")),
        }
    }
    lines
}

fn event(problem: &Problem, event: EventId) -> String {
    quote_name(problem.event_name(event)).into_owned()
}

fn task_line(problem: &Problem, id: TaskId, declares_ends: bool) -> String {
    let Task { span, shortest, longest, .. } = *problem.task(id);
    let ends = match declares_ends {
        true => String::new(),
        false => format!(" start={} end={}", event(problem, span.start), event(problem, span.end)),
    };
    let duration = match longest {
        None if shortest == Decimal::ZERO => String::new(),
        None => format!(" duration=[{shortest}, inf]"),
        Some(longest) if longest == shortest => format!(" duration={shortest}"),
        Some(longest) => format!(" duration=[{shortest}, {longest}]"),
    };
    format!("task {}{ends}{duration}", quote_name(problem.task_name(id)))
}

fn constraint(solver: &Solver, constraint: &Constraint) -> String {
    let label = constraint.label().map(|label| format!("{}: ", quote_name(label)));
    let weight = constraint.weight().map(|weight| format!("soft {weight} "));
    format!("{}{}{}", label.unwrap_or_default(), weight.unwrap_or_default(), body(solver, constraint))
}

/// A constraint without its label and weight.
pub(crate) fn body(solver: &Solver, constraint: &Constraint) -> String {
    match constraint.parts() {
        [only] => part(solver, only),
        parts => format!("{{ {} }}", join(parts, "; ", |each| part(solver, each))),
    }
}

fn join<T>(items: &[T], separator: &str, write: impl Fn(&T) -> String) -> String {
    items.iter().map(write).collect::<Vec<_>>().join(separator)
}

fn part(solver: &Solver, part: &Part) -> String {
    let problem = solver.problem();
    match part {
        Part::Order(clause) => {
            let pairs = join(clause, " or ", |p| {
                format!("{} < {}", event(problem, p.before), event(problem, p.after))
            });
            format!("prec {pairs}")
        }
        Part::Time(gaps) => format!("time {}", join(gaps, " or ", |each| gap(problem, each))),
        Part::Horizon(limit) => format!("horizon {limit}"),
        Part::Statement(each) => statement(solver, each),
        Part::Pick(picks) => format!("pick {}", join(picks, " or ", |each| condition(problem, each))),
        Part::Task(task) => task_line(problem, *task, true),
    }
}

fn condition(problem: &Problem, pick: &Pick) -> String {
    let (choice, sign) = (problem.choice(pick.choice), if pick.taken { "==" } else { "!=" });
    format!("{} {sign} {}", quote_name(&choice.name), quote_name(&choice.options[pick.option]))
}

fn gap(problem: &Problem, gap: &Gap) -> String {
    let since = gap.since.map(|since| format!(" - {}", event(problem, since))).unwrap_or_default();
    let bound = match (gap.low, gap.high) {
        (Some(low), Some(high)) if low == high => format!("== {low}"),
        (Some(low), Some(high)) => format!("in [{low}, {high}]"),
        (Some(low), None) => format!(">= {low}"),
        (None, Some(high)) => format!("<= {high}"),
        (None, None) => "<= inf".to_owned(),
    };
    format!("{}{since} {bound}", event(problem, gap.to))
}

fn statement(solver: &Solver, statement: &Statement) -> String {
    let (mut items, mut keys) = (statement.keyword().to_owned(), String::new());
    for field in solver.spec_of(statement).iter().flat_map(|spec| &spec.fields) {
        match statement.get(field.name).map(|each| value(solver.problem(), each, &field.kind)) {
            Some(text) if field.is_item => items.extend([" ", &text]),
            Some(text) => keys.extend([" ", field.name, "=", &text]),
            None => {}
        }
    }
    items + &keys
}

fn value(problem: &Problem, written: &Value, kind: &Kind) -> String {
    match (written, kind) {
        (Value::Event(id), _) => event(problem, *id),
        (Value::Task(id), _) => quote_name(problem.task_name(*id)).into_owned(),
        (Value::Name(name), _) => quote_name(name).into_owned(),
        (Value::Unlimited, _) => "inf".to_owned(),
        (Value::Arrow(arrow), _) => {
            let sign = if arrow.both_ways { "<->" } else { "->" };
            format!("{} {sign} {}", quote_name(&arrow.from), quote_name(&arrow.to))
        }
        (Value::List(values), _) => {
            let inner = if let Kind::List(inner) = kind { inner } else { kind };
            format!("[{}]", join(values, ", ", |each| value(problem, each, inner)))
        }
        (Value::Quantity(number), _) => match kind.dimension() {
            Some(Dimension::Rate) => format!("{number}kbps"),
            Some(Dimension::Percent) => format!("{number}%"),
            _ => number.to_string(),
        },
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
