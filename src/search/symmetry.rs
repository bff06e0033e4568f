//! Tasks, and soft constraints, that the problem says the very same things about.
//!
//! Swapping two of them turns a plan into one that is as good, so a search may take them in a fixed
//! order. That holds for one query only: the next constraint may tell them apart.

use std::collections::BTreeMap;
use std::fmt::Write;

use gcdo_algorithms::grouping::distinct;

use super::Query;
use crate::model::{
    Constraint, ConstraintId, EventId, Gap, Goal, Part, Precedence, Span, Statement, TaskId, Value,
};

/// Each list has two or more that are alike.
#[derive(Debug, Default)]
pub(super) struct Twins {
    pub tasks: Vec<Vec<TaskId>>,
    pub softs: Vec<Vec<ConstraintId>>,
}

impl Twins {
    /// For theories that all ignore names. Finds none if it has to stop.
    pub fn of(query: &Query<'_>, stop: &dyn Fn() -> bool) -> Self {
        let problem = query.problem;
        let (mut owners, mut is_shared) =
            (vec![None; query.event_count()], vec![false; problem.tasks().len()]);
        for (id, task) in problem.tasks() {
            for event in [task.span.start, task.span.end] {
                if let Some(other) = owners[event.index()].replace(id) {
                    (is_shared[id.index()], is_shared[other.index()]) = (true, true);
                }
            }
        }
        let mut named = Vec::new();
        problem
            .declarations()
            .iter()
            .flat_map(Statement::fields)
            .for_each(|(_, value)| problem.collect_events(value, &mut named));
        named.extend(if let Goal::Event(event) | Goal::Latest(event) = query.goal {
            Some(event)
        } else {
            None
        });
        named
            .iter()
            .filter_map(|event| owners[event.index()])
            .for_each(|task: TaskId| is_shared[task.index()] = true);
        let (mut said, mut softs) =
            (vec![Vec::new(); is_shared.len()], BTreeMap::<String, Vec<ConstraintId>>::new());
        for (id, constraint) in problem.constraints().filter(|(id, _)| query.present[id.index()]) {
            let events = constraint.bodies().flatten().flat_map(|part| problem.events_of(part));
            let tasks = distinct(events.filter_map(|event| owners[event.index()]));
            for &task in &tasks {
                // Two tasks that one constraint names never read the same, so large groups need no text.
                is_shared[task.index()] |= tasks.len() > MOST_NAMED;
                if !is_shared[task.index()] {
                    said[task.index()].push(describe(
                        query,
                        id,
                        constraint,
                        Some((task, problem.task(task).span)),
                    ));
                }
            }
            if query.weight(id).is_some() {
                softs.entry(describe(query, id, constraint, None)).or_default().push(id);
            }
            if stop() {
                return Self::default();
            }
        }
        let mut tasks = BTreeMap::<Vec<String>, Vec<TaskId>>::new();
        for (index, mut texts) in said.into_iter().enumerate().filter(|(index, _)| !is_shared[*index]) {
            texts.sort_unstable();
            tasks.entry(texts).or_default().push(TaskId::new(index));
            if stop() {
                return Self::default();
            }
        }
        Self {
            tasks: tasks.into_values().filter(|twins| twins.len() > 1).collect(),
            softs: softs.into_values().filter(|twins| twins.len() > 1).collect(),
        }
    }
}

const MOST_NAMED: usize = 16;

/// All that a constraint says in this query, with one task and its events made anonymous.
fn describe(
    query: &Query<'_>,
    id: ConstraintId,
    constraint: &Constraint,
    own: Option<(TaskId, Span)>,
) -> String {
    let task =
        |task: TaskId| if own.is_some_and(|(own, _)| own == task) { TaskId::new(usize::MAX) } else { task };
    let event = |event: EventId| match own {
        Some((_, span)) if event == span.start => EventId::new(u32::MAX as usize - 1),
        Some((_, span)) if event == span.end => EventId::new(u32::MAX as usize),
        _ => event,
    };
    let anonymous = |part: &Part| match part {
        Part::Order(clause) => {
            Part::Order(clause.iter().map(|p| Precedence::new(event(p.before), event(p.after))).collect())
        }
        Part::Time(gaps) => Part::Time(
            gaps.iter().map(|gap| Gap { to: event(gap.to), since: gap.since.map(event), ..*gap }).collect(),
        ),
        Part::Task(held) => Part::Task(task(*held)),
        Part::Statement(statement) => {
            let fields =
                statement.fields().map(|(name, value)| (name.to_owned(), renamed(value, &event, &task)));
            fields
                .fold(Statement::new(statement.keyword().to_owned()), |all, (name, value)| {
                    all.with(name, value)
                })
                .into()
        }
        Part::Horizon(_) | Part::Pick(_) => part.clone(),
    };
    let is_strict = query.problem.pieces(id).all(|piece| query.present[piece.index()]);
    let mut text =
        format!("{:?} {:?} {is_strict} {:?}", query.weight(id), constraint.rate(), constraint.conditions());
    constraint
        .bodies()
        .for_each(|body| _ = write!(text, "{:?}", body.iter().map(anonymous).collect::<Vec<_>>()));
    text
}

fn renamed(value: &Value, event: &dyn Fn(EventId) -> EventId, task: &dyn Fn(TaskId) -> TaskId) -> Value {
    match value {
        Value::Event(named) => event(*named).into(),
        Value::Task(named) => task(*named).into(),
        Value::List(values) => Value::List(values.iter().map(|value| renamed(value, event, task)).collect()),
        _ => value.clone(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Solver;

    fn twins(more: &str, goal: Goal) -> (Vec<Vec<usize>>, usize) {
        let mut solver = Solver::new();
        solver
            .load("resource r; stock s; event e; task a duration=2; task b duration=2; task c duration=2")
            .unwrap();
        solver.load("use r during=a; use r during=b; use r during=c").unwrap();
        solver.load(more).unwrap();
        let Twins { tasks, softs } = Twins::of(&Query::new(solver.problem(), goal), &|| false);
        (tasks.iter().map(|twins| twins.iter().map(|task| task.index()).collect()).collect(), softs.len())
    }

    #[test]
    fn anything_said_of_one_task_tells_it_apart() {
        assert_eq!(
            twins("prec a.end < e; prec b.end < e; prec c.end < e", Goal::Cost),
            (vec![vec![0, 1, 2]], 0)
        );
        for more in [
            "time a.end <= 5",
            "soft 1/s time a.end <= 5",
            "give s amount=1 at=a.end",
            "task d start=a.end end=e",
        ] {
            assert_eq!(twins(more, Goal::Cost).0, [[1, 2]], "{more}");
        }
        assert_eq!(twins("", Goal::Event(EventId::new(1))).0, [[1, 2]]);
        assert!(twins("prec a.end < b.start", Goal::Cost).0.is_empty());
        assert!(twins("soft 1 time a.end <= 5; soft 2 time b.end <= 5", Goal::Cost).0.is_empty());
        assert!(twins("time a.start <= 5; time b.end <= 5", Goal::Cost).0.is_empty());
    }

    #[test]
    fn soft_constraints_are_alike_only_at_one_weight() {
        assert_eq!(twins("soft 1 use r during=a; soft 1 use r during=a", Goal::Cost).1, 1);
        assert_eq!(
            twins("soft 1 use r during=a; soft 2 use r during=a; soft 1 use r during=b", Goal::Cost).1,
            0
        );
    }
}
