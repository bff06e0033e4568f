//! A plan as rows: each task or lone event, with what it holds and what it gave up.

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

/// A kept statement about a task.
pub(crate) struct Need {
    /// A word or two for the task's bar.
    pub tag: String,
    pub description: String,
}

/// A relaxed constraint that an event's time or place breaks.
pub(crate) struct Miss {
    pub constraint: ConstraintId,
    pub time: Decimal,
    /// The nearest time at which the event would have kept it; none for a precedence.
    pub limit: Option<Decimal>,
}

pub(crate) struct Row<'a> {
    pub name: &'a str,
    pub is_task: bool,
    pub start: Decimal,
    pub end: Decimal,
    pub needs: Vec<Need>,
    pub dropped: Vec<ConstraintId>,
    pub misses: Vec<Miss>,
    positions: [usize; 2],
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
    pub(super) fn losses(&self, problem: &Problem) -> String {
        let say = |verb: &str, id| match problem.constraint(id).label() {
            Some(label) => format!("{label} {verb}"),
            None => verb.to_owned(),
        };
        let dropped = self.dropped.iter().map(|&id| say("dropped", id));
        let mut losses: Vec<String> =
            dropped.chain(self.misses.iter().map(|miss| say("missed", miss.constraint))).collect();
        losses.dedup();
        losses.join(", ")
    }
}

pub(crate) struct Schedule<'a> {
    /// Earliest first.
    pub rows: Vec<Row<'a>>,
    /// The relaxed horizons that the plan runs past.
    pub overruns: Vec<(ConstraintId, Decimal)>,
}

impl<'a> Schedule<'a> {
    pub fn of(problem: &'a Problem, plan: &Plan) -> Self {
        let (mut rows, homes) = blank_rows(problem, plan);
        let mut overruns = Vec::new();
        for (id, constraint) in problem.constraints() {
            let is_relaxed = plan.relaxes(id);
            let mut drops_work = false;
            for statement in constraint.statements() {
                for task in tasks_of(statement) {
                    drops_work = is_relaxed;
                    let row = &mut rows[task.index()];
                    if !is_relaxed {
                        row.needs.push(need(constraint, statement));
                    } else if row.dropped.last() != Some(&id) {
                        row.dropped.push(id);
                    }
                }
            }
            // Work that is not done is not late as well.
            for part in constraint.parts().iter().filter(|_| is_relaxed && !drops_work) {
                if let Some((event, limit)) = breach(part, plan) {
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
        rows.sort_by_key(|row| (row.start, row.end, row.positions));
        Self { rows, overruns }
    }
}

/// The tasks' rows by id, then the lone events'; and for each event, a row that shows it.
fn blank_rows<'a>(problem: &'a Problem, plan: &Plan) -> (Vec<Row<'a>>, Vec<usize>) {
    let row = |name, start: EventId, end: EventId| Row {
        name,
        is_task: start != end,
        start: plan.time(start),
        end: plan.time(end),
        needs: Vec::new(),
        dropped: Vec::new(),
        misses: Vec::new(),
        positions: [start, end].map(|event| plan.order.position(event)),
    };
    let (mut rows, mut homes) = (Vec::new(), vec![None; problem.events().len()]);
    for (id, task) in problem.tasks() {
        for event in [task.span.start, task.span.end] {
            homes[event.index()].get_or_insert(rows.len());
        }
        rows.push(row(problem.task_name(id), task.span.start, task.span.end));
    }
    let homes = problem.events().zip(homes).map(|(event, home)| {
        home.unwrap_or_else(|| {
            rows.push(row(problem.event_name(event), event, event));
            rows.len() - 1
        })
    });
    let homes = homes.collect();
    (rows, homes)
}

fn tasks_of(statement: &Statement) -> impl Iterator<Item = TaskId> {
    let values = statement.fields().flat_map(|(_, value)| match value {
        Value::List(values) => values.as_slice(),
        single => std::slice::from_ref(single),
    });
    values.filter_map(|value| if let Value::Task(task) = value { Some(*task) } else { None })
}

fn need(constraint: &Constraint, statement: &Statement) -> Need {
    let labelled = |description: String| Need {
        tag: constraint.label().map_or(description.clone(), str::to_owned),
        description,
    };
    match (statement.keyword(), statement.name("resource"), statement.arrow("ends")) {
        ("use", Ok(resource), _) => {
            let description = match statement.optional_quantity("amount") {
                Some(amount) if amount != Decimal::ONE => format!("{resource} ({amount})"),
                _ => resource.to_owned(),
            };
            Need { tag: description.clone(), description }
        }
        ("flow", _, Ok(ends)) => labelled(format!("{} -> {}", ends.from, ends.to)),
        (keyword, ..) => labelled(keyword.to_owned()),
    }
}

/// The event that breaks a part, if it is broken, with the time that would have mended it.
fn breach(part: &Part, plan: &Plan) -> Option<(EventId, Option<Decimal>)> {
    match part {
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
            Some((*plan.order.events().last()?, Some(*limit)))
        }
        _ => None,
    }
}
