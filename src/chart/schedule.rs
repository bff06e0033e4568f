//! A plan as rows: each task or lone event, with what it holds and what it gave up.

use super::choices::short_name;
use crate::model::{
    Constraint, ConstraintId, Decimal, EventId, Gap, Part, Plan, Problem, Statement, TaskId, Value,
};

/// What became of a task's flows, uses and other statements.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fate {
    Kept,
    PartlyDropped,
    Dropped,
}

/// A statement in force about a task.
pub(crate) struct Need {
    /// A word or two for the task's bar.
    pub tag: String,
    pub description: String,
    /// The one that it uses, if it is a `use`.
    pub(super) resource: Option<String>,
    is_closure: bool,
}

/// A relaxed or elastic constraint that an event's time or place breaks.
pub(crate) struct Miss {
    pub constraint: ConstraintId,
    pub time: Decimal,
    /// The nearest time at which the event would have kept it; none for a precedence.
    pub limit: Option<Decimal>,
}

impl Miss {
    /// In seconds; none for a precedence.
    pub fn by(&self) -> Option<Decimal> {
        self.limit.map(|limit| (self.time - limit).max(limit - self.time))
    }
}

pub(crate) struct Row<'a> {
    pub name: &'a str,
    pub is_task: bool,
    pub task: Option<TaskId>,
    pub start: Decimal,
    pub end: Decimal,
    pub needs: Vec<Need>,
    pub dropped: Vec<ConstraintId>,
    pub misses: Vec<Miss>,
    pub events: [EventId; 2],
    /// Whether it is known to have no slack.
    pub is_critical: bool,
}

impl Row<'_> {
    pub fn fate(&self) -> Fate {
        match (self.dropped.is_empty(), self.needs.is_empty()) {
            (true, _) => Fate::Kept,
            (false, false) => Fate::PartlyDropped,
            (false, true) => Fate::Dropped,
        }
    }

    pub fn relaxed(&self) -> impl Iterator<Item = ConstraintId> {
        self.dropped.iter().copied().chain(self.misses.iter().map(|miss| miss.constraint))
    }

    /// What it gave up, in words; empty if nothing.
    pub fn losses(&self, problem: &Problem) -> String {
        self.losses_saying(problem, |verb, id| format!("{} {verb}", short_name(problem, id)))
    }

    /// As [`losses`](Self::losses), but without the constraints' names unless they fit.
    pub(super) fn losses_that(&self, problem: &Problem, fits: impl Fn(&str) -> bool) -> String {
        Some(self.losses(problem))
            .filter(|full| fits(full))
            .unwrap_or_else(|| self.losses_saying(problem, |verb, _| verb.to_owned()))
    }

    fn losses_saying(&self, problem: &Problem, say: impl Fn(&str, ConstraintId) -> String) -> String {
        let dropped = self.dropped.iter().map(|&id| say("dropped", id));
        let missed =
            self.misses.iter().map(|miss| match problem.constraint(miss.constraint).rate().and(miss.by()) {
                Some(seconds) => {
                    format!("{} by {}", say("missed", miss.constraint), problem.units().span(seconds))
                }
                None => say("missed", miss.constraint),
            });
        let mut losses: Vec<String> = dropped.chain(missed).collect();
        losses.dedup();
        losses.join(", ")
    }
}

/// The note beside a lane: "12 tasks, 2 missed".
pub(super) fn count_tasks(count: usize, missed: usize) -> String {
    let missed = if missed > 0 { format!(", {missed} missed") } else { String::new() };
    format!("{count} task{}{missed}", if count == 1 { "" } else { "s" })
}

/// What a bar may say of a name, longest first: `fill[O17]` and `O17`, and likewise for `fill O17` and `fill_O17`.
pub(super) fn short_forms(name: &str) -> impl Iterator<Item = &str> {
    let index = name.strip_suffix(']').and_then(|open| open.split_once('[')).or_else(|| {
        name.split_once([' ', '_']).filter(|(stem, _)| !stem.contains(|first: char| first.is_ascii_digit()))
    });
    [name].into_iter().chain(index.map(|(_, index)| index))
}

pub(crate) struct Schedule<'a> {
    /// Earliest first. What does not exist has none.
    pub rows: Vec<Row<'a>>,
    /// The relaxed or elastic horizons that the plan runs past.
    pub overruns: Vec<(ConstraintId, Decimal)>,
}

impl<'a> Schedule<'a> {
    pub fn of(problem: &'a Problem, plan: &Plan) -> Self {
        let (mut rows, homes) = blank_rows(problem, plan);
        let in_force = plan.in_force(problem);
        for (owner, piece) in problem.owners() {
            let whole = problem.whole(owner);
            for statement in piece.statements() {
                for task in tasks_of(statement) {
                    let row = &mut rows[task.index()];
                    if in_force[owner.index()] {
                        row.needs.push(need(problem.constraint(whole), statement));
                    } else if plan.relaxes(whole) && row.dropped.last() != Some(&whole) {
                        row.dropped.push(whole);
                    }
                }
            }
        }
        let mut overruns = Vec::new();
        for id in plan.relaxed.iter().copied().chain(plan.missed.iter().map(|&(id, _)| id)) {
            let parts = problem.constraint(id).bodies().flatten();
            // Work that is not done is not late as well.
            if parts.clone().any(is_work) {
                continue;
            }
            for part in parts {
                if let Some((event, limit)) = breach(part, problem, plan) {
                    let misses = &mut rows[homes[event.index()]].misses;
                    if misses.last().is_none_or(|miss| miss.constraint != id) {
                        misses.push(Miss { constraint: id, time: plan.time(event), limit });
                    }
                    if let Part::Horizon(limit) = part {
                        overruns.push((id, *limit));
                    }
                }
            }
        }
        rows.retain(|row| plan.has(row.events[0]) && problem.moment_time(row.events[0]).is_none());
        // Or "closes a -> b, crew" would close the crew.
        rows.iter_mut().for_each(|row| row.needs.sort_by_key(|need| need.is_closure));
        rows.sort_by_key(|row| (row.start, row.end, row.events.map(|event| plan.order.position(event))));
        Self { rows, overruns }
    }
}

/// The tasks' rows by id, then the lone events'; and for each event, a row that shows it.
fn blank_rows<'a>(problem: &'a Problem, plan: &Plan) -> (Vec<Row<'a>>, Vec<usize>) {
    let row = |name, task, start: EventId, end: EventId| Row {
        name,
        is_task: start != end,
        is_critical: false,
        task,
        start: plan.time(start),
        end: plan.time(end),
        needs: Vec::new(),
        dropped: Vec::new(),
        misses: Vec::new(),
        events: [start, end],
    };
    let (mut rows, mut homes) = (Vec::new(), vec![None; problem.events().len()]);
    for (id, task) in problem.tasks() {
        for event in [task.span.start, task.span.end] {
            homes[event.index()].get_or_insert(rows.len());
        }
        rows.push(row(problem.task_name(id), Some(id), task.span.start, task.span.end));
    }
    let homes = problem.events().zip(homes).map(|(event, home)| {
        home.unwrap_or_else(|| {
            rows.push(row(problem.event_name(event), None, event, event));
            rows.len() - 1
        })
    });
    let homes = homes.collect();
    (rows, homes)
}

pub(crate) fn tasks_of(statement: &Statement) -> impl Iterator<Item = TaskId> {
    let values = statement.fields().flat_map(|(_, value)| match value {
        Value::List(values) => values.as_slice(),
        single => std::slice::from_ref(single),
    });
    values.filter_map(|value| if let Value::Task(task) = value { Some(*task) } else { None })
}

fn is_work(part: &Part) -> bool {
    matches!(part, Part::Task(_)) || matches!(part, Part::Statement(each) if tasks_of(each).next().is_some())
}

fn need(constraint: &Constraint, statement: &Statement) -> Need {
    let description = need_description(statement);
    let resource =
        statement.name("resource").ok().filter(|_| statement.keyword() == "use").map(str::to_owned);
    // A group's label says less than what the statement does.
    let label = constraint.label().filter(|_| {
        resource.is_none() && !constraint.parts().iter().any(|part| matches!(part, Part::Task(_)))
    });
    Need {
        tag: label.map_or(description.clone(), str::to_owned),
        description,
        resource,
        is_closure: statement.keyword() == "close",
    }
}

/// A statement in a word or two.
pub(super) fn need_description(statement: &Statement) -> String {
    let ends = statement
        .arrow("ends")
        .map(|ends| format!("{} {} {}", ends.from, if ends.both_ways { "<->" } else { "->" }, ends.to));
    let subject =
        ends.ok().or_else(|| statement.name("resource").or(statement.name("stock")).ok().map(str::to_owned));
    match (statement.keyword(), subject, statement.optional_quantity("amount")) {
        ("use", Some(resource), Some(amount)) if amount != Decimal::ONE => format!("{resource} ({amount})"),
        ("use" | "flow", Some(subject), _) => subject,
        ("close", Some(subject), _) => format!("closes {subject}"),
        ("take", Some(stock), Some(amount)) => format!("{amount} of {stock}"),
        (keyword, ..) => keyword.to_owned(),
    }
}

/// The event that breaks a part, if it is broken, with the time that would have mended it.
fn breach(part: &Part, problem: &Problem, plan: &Plan) -> Option<(EventId, Option<Decimal>)> {
    match part {
        _ if !problem.events_of(part).into_iter().all(|event| plan.has(event)) => None,
        Part::Order(clause) if !clause.iter().any(|&precedence| plan.order.implies(precedence)) => {
            Some((clause.first()?.before, None))
        }
        Part::Time(gaps) if !gaps.iter().any(|gap| gap.holds(&plan.times)) => {
            let nearest = |gap: &Gap| {
                let (time, since) =
                    (plan.time(gap.to), gap.since.map_or(Decimal::ZERO, |event| plan.time(event)));
                let limit = gap.high.map_or(time, |high| time.min(since + high));
                let limit = gap.low.map_or(limit, |low| limit.max(since + low));
                ((time - limit).max(limit - time), gap.to, limit)
            };
            gaps.iter().map(nearest).min().map(|(_, event, limit)| (event, Some(limit)))
        }
        Part::Horizon(limit) if plan.makespan() > *limit => {
            Some((plan.events().rfind(|&event| problem.moment_time(event).is_none())?, Some(*limit)))
        }
        _ => None,
    }
}
