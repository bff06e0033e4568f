//! Why uses do not fit, in the user's terms.

use gcdo_algorithms::grouping::distinct;

use super::calendar::Shortage;
use super::overloads::Overload;
use super::pool::Pool;
use crate::model::{Decimal, Problem};
use crate::theories::list_names;

pub(super) fn of_overload(overload: &Overload<'_>, problem: &Problem) -> String {
    let Overload { pool, demands, shortage, .. } = overload;
    let needed: Decimal = demands.iter().map(|&index| pool.demands[index].amount).sum();
    let users = distinct(demands.iter().map(|&index| pool.demands[index].constraint));
    let (who, name) = (list_names(problem, &users), &pool.name);
    let verb = if users.len() == 1 { "needs" } else { "overlap and need" };
    let Some(shortage) = shortage.filter(|_| needed <= pool.calendar.capacity()) else {
        return format!("{who} {verb} {needed} of {name}, which has {}", pool.calendar.capacity());
    };
    if let ([only], None) = (&demands[..], shortage.constraint)
        && let Some(reason) = too_long(pool, *only, pool.calendar.longest_stretch(needed), problem)
    {
        return reason;
    }
    let when = when(&shortage, problem);
    match (shortage.left, &demands[..]) {
        (Decimal::ZERO, &[only]) => {
            format!("{} needs {name}, which is closed {when}", problem.task_name(pool.task(only)))
        }
        (left, _) => format!("{who} {verb} {needed} of {name}, which has {left} {when}"),
    }
}

/// Says so if a use outlasts the longest stretch for which its amount is there.
pub(super) fn too_long(
    pool: &Pool,
    demand: usize,
    stretch: Option<Decimal>,
    problem: &Problem,
) -> Option<String> {
    let (task, amount) = (pool.task(demand), pool.demands[demand].amount);
    let duration = problem.task(task).shortest;
    let [stretch, duration] =
        [stretch.filter(|&stretch| stretch < duration)?, duration].map(|time| problem.units().span(time));
    let is_always_enough = pool.calendar.windows().iter().all(|window| window.capacity >= amount);
    let there = if is_always_enough { "is open".to_owned() } else { format!("has {amount} to give") };
    Some(format!(
        "{} {there} for {stretch} at a stretch, and {} needs {duration}",
        pool.name,
        problem.task_name(task)
    ))
}

fn when(shortage: &Shortage, problem: &Problem) -> String {
    if let Some(times) = shortage.times(problem) {
        return problem.units().stretch(times);
    }
    let ends = (shortage.start, shortage.end);
    let task = problem.tasks().find(|(_, task)| (Some(task.span.start), Some(task.span.end)) == ends);
    format!("during {}", task.map_or("a task", |(id, _)| problem.task_name(id)))
}
