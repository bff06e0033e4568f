//! The sum behind a conflict, as a sentence and as JSON.

use serde::Serialize;

use super::prose::{brief_name, some_of};
use super::repairs::link_name;
use crate::engine::{Bottleneck, Cause};
use crate::json::{Exact, object};
use crate::model::{Decimal, Problem, TaskId, Units};

pub(super) fn json<'a>(cause: &'a Cause, problem: &'a Problem) -> impl Serialize + 'a {
    let (kind, of, tasks, figures) = match cause {
        Cause::Chain { tasks, needed, available, .. } => {
            ("chain", None, &tasks[..], Some((needed, available)))
        }
        Cause::Circle(_) => ("circle", None, &[][..], None),
        Cause::Peak { of, tasks, needed, available, .. } => {
            ("peak", Some(of), &tasks[..], Some((needed, available)))
        }
        Cause::Window { of, task, needed, available, .. } => {
            ("window", Some(of), std::slice::from_ref(task), Some((needed, available)))
        }
        Cause::Work { of, tasks, needed, available, .. } => {
            ("work", Some(of), &tasks[..], Some((needed, available)))
        }
        Cause::Stock { needed, available, .. } => ("stock", None, &[][..], Some((needed, available))),
    };
    let (subjects, from, to) = match cause {
        Cause::Chain { limit, .. } => (vec![problem.constraint(*limit).name().to_owned()], None, None),
        Cause::Circle(events) => {
            (events.iter().map(|&event| problem.event_name(event).into()).collect(), None, None)
        }
        Cause::Peak { at, .. } => (Vec::new(), *at, *at),
        Cause::Window { from, to, .. } => (Vec::new(), Some(*from), *to),
        Cause::Work { from, to, .. } => (Vec::new(), Some(*from), Some(*to)),
        Cause::Stock { name, by, .. } => (vec![name.clone()], None, *by),
    };
    object!({
        "kind": kind,
        "message": sentence(cause, problem),
        "of": of.map_or(subjects, members),
        "tasks": tasks.iter().map(|&task| problem.task_name(task)).collect::<Vec<_>>(),
        "from": from.map(Exact),
        "to": to.map(Exact),
        "needed": figures.map(|(needed, _)| Exact(*needed)),
        "available": figures.map(|(_, available)| Exact(*available)),
    })
}

fn members(of: &Bottleneck) -> Vec<String> {
    match of {
        Bottleneck::Resources(names) => names.clone(),
        Bottleneck::Links(arrows) => arrows.iter().map(link_name).collect(),
    }
}

/// A bottleneck as the subject of a sentence.
struct Noun {
    name: String,
    is_plural: bool,
    is_link: bool,
    units: Units,
}

impl Noun {
    fn of(of: &Bottleneck, units: Units) -> Self {
        let (members, is_link) = (members(of), matches!(of, Bottleneck::Links(_)));
        let (names, is_plural) = (some_of(members.iter().map(|name| &**name)), members.len() > 1);
        let kind = [["", ""], ["link ", "links "]][usize::from(is_link)][usize::from(is_plural)];
        Self { name: format!("{kind}{names}"), is_plural, is_link, units }
    }

    fn agreeing<'a>(&self, singular: &'a str, plural: &'a str) -> &'a str {
        if self.is_plural { plural } else { singular }
    }

    fn amount(&self, amount: Decimal) -> String {
        if self.is_link { self.units.bandwidth(amount) } else { amount.to_string() }
    }
}

pub(crate) fn sentence(cause: &Cause, problem: &Problem) -> String {
    let units = problem.units();
    let (span, time) = (|seconds: &Decimal| units.span(*seconds), |seconds: &Decimal| units.time(*seconds));
    let names = |tasks: &[TaskId]| some_of(tasks.iter().map(|&task| problem.task_name(task)));
    match cause {
        Cause::Chain { since, to, tasks, lasting, needed, limit, available } => {
            let (to, limit) = (problem.event_name(*to), brief_name(problem, *limit));
            let reason = match tasks.len() {
                0 => String::new(),
                1 => format!("{} takes {}, and ", names(tasks), span(lasting)),
                _ => format!("{} take {} in a chain, and ", names(tasks), span(lasting)),
            };
            let (fact, most) = match since.map(|since| problem.event_name(since)) {
                Some(since) => (format!("comes at least {} after {since}", span(needed)), span(available)),
                None => (
                    format!("cannot be before {}", time(needed)),
                    format!("no later than {}", time(available)),
                ),
            };
            format!("{reason}{to} {fact}. But {limit} allows {most}.")
        }
        Cause::Circle(events) => match some_of(events.iter().map(|&event| problem.event_name(event))) {
            name if events.len() == 1 => format!("{name} has to come after itself."),
            names => format!("{names} wait for each other in a circle."),
        },
        Cause::Peak { of, tasks, at, needed, available } => {
            let (of, need) = (Noun::of(of, units), if tasks.len() == 1 { "needs" } else { "need" });
            let when = at.map_or(String::new(), |at| format!(" at {}", time(&at)));
            let limit = if at.is_some() { "" } else { "at most " };
            let (has, needed, available) =
                (of.agreeing("has", "have"), of.amount(*needed), of.amount(*available));
            format!("{} {need} {needed} of {}{when}, which {has} {limit}{available}.", names(tasks), of.name)
        }
        Cause::Window { of, task, amount, from, to, needed, available } => {
            let (of, task) = (Noun::of(of, units), problem.task_name(*task));
            let (what, it) = match of.is_link || of.is_plural || *amount != Decimal::ONE {
                true => (format!("{} of {}", of.amount(*amount), of.name), "so much"),
                false => (of.name, "it"),
            };
            let when = match to {
                Some(to) => format!("between {} and {}", time(from), time(to)),
                None => format!("from {} on", time(from)),
            };
            let supply = match *available {
                Decimal::ZERO => "is never there".to_owned(),
                _ => format!("is there for at most {} at a stretch", span(available)),
            };
            format!("{task} needs {what} for {} without a break, but {when} {it} {supply}.", span(needed))
        }
        &Cause::Work { ref of, ref tasks, from, to, capacity, needed, available } => {
            let (of, when) = (Noun::of(of, units), format!("between {} and {}", time(&from), time(&to)));
            let (name, is, it) = (&of.name, of.agreeing("is", "are"), of.agreeing("it", "they"));
            let sum = if of.is_link {
                let [needed, available] = volumes([needed, available]);
                format!("{name} must carry {needed} {when}, but {it} can carry {available}")
            } else if of.is_plural || capacity != Decimal::ONE {
                let supply = format!("a capacity of {capacity} gives {}", span(&available));
                let open = if capacity.try_mul(to - from) == Ok(available) { "" } else { " while it lasts" };
                format!("{name} {is} needed for {} in all {when}, where {supply}{open}", span(&needed))
            } else if available == to - from {
                format!("{name} is needed for {} {when}, which is {}", span(&needed), span(&available))
            } else {
                format!(
                    "{name} is needed for {} {when}, but is there for {}",
                    span(&needed),
                    span(&available)
                )
            };
            format!("{sum}. That is for {}.", names(tasks))
        }
        Cause::Stock { name, by: None, needed, available } => {
            format!("{needed} is taken from {name} in all, but it gets only {available}.")
        }
        Cause::Stock { name, by: Some(by), needed, available } => {
            format!("{needed} is taken from {name} by {}, but it can get only {available} by then.", time(by))
        }
    }
}

/// Kilobits, in the largest unit in which both have few decimals.
fn volumes(kilobits: [Decimal; 2]) -> [String; 2] {
    let suits = |&(size, _): &(i128, &str)| {
        kilobits[0].billionths() >= size * Decimal::ONE.billionths()
            && kilobits.iter().all(|each| each.billionths() % (size * 1_000_000) == 0)
    };
    let (size, unit) =
        [(1_000_000_000, "Tb"), (1_000_000, "Gb"), (1000, "Mb")].into_iter().find(suits).unwrap_or((1, "kb"));
    kilobits.map(|each| format!("{}{unit}", Decimal::from_billionths(each.billionths() / size)))
}
