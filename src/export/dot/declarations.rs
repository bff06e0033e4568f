//! A note for each choice, `pick` and stock, and for each resource that changes with time.

use super::{caption, closed, conditions, label, within};
use crate::model::{Part, Problem};
use crate::theories::{Pool, Store};

pub(super) fn lines(problem: &Problem) -> Vec<String> {
    let choices = problem
        .choices()
        .map(|(_, choice)| vec![format!("choice {}", choice.name), choice.options.join(", ")]);
    let picks = problem.parts().filter_map(|(owner, part)| match part {
        Part::Pick(picks) => {
            Some(vec![caption(problem, owner), format!("pick {}", conditions(problem, picks, " or "))])
        }
        _ => None,
    });
    let (pools, stores) = (Pool::all(problem), Store::all(problem));
    let notes = (choices.chain(picks))
        .chain(pools.iter().filter_map(|pool| resource(problem, pool)))
        .chain(stores.iter().map(|store| stock(problem, store)));
    let mut lines: Vec<String> =
        notes.enumerate().map(|(place, note)| format!("d{place} [{}, shape=note]", label(note))).collect();
    if !lines.is_empty() {
        lines.insert(0, label(["Choices, calendars and stocks"]));
    }
    lines
}

/// `None` where the labels of its uses say all.
fn resource(problem: &Problem, pool: &Pool<'_>) -> Option<Vec<String>> {
    if pool.gaps().next().is_none()
        && pool.windows.len() == 1
        && pool.closures.is_empty()
        && pool.setups.is_empty()
    {
        return None;
    }
    let windows = (pool.windows.iter())
        .map(|window| within(problem, format!("capacity {}", window.capacity), [window.from, window.to]));
    let closures = pool.closures.iter().map(|each| closed(problem, each.constraint, each.events(problem)));
    let mut setups: Vec<_> = (pool.setups.iter())
        .flat_map(|(kinds, setups)| setups.iter().map(move |setup| (setup.constraint, *kinds, setup.time)))
        .collect();
    setups.sort();
    let setups = setups.into_iter().map(|(owner, kinds, time)| {
        let kinds = kinds.map_or("between kinds".to_owned(), |(from, to)| format!("from {from} to {to}"));
        format!("{} setup {kinds}: {}", caption(problem, owner), problem.units().span(time))
    });
    Some(
        [format!("resource {}", pool.name)]
            .into_iter()
            .chain(windows)
            .chain(closures)
            .chain(setups)
            .collect(),
    )
}

fn stock(problem: &Problem, store: &Store) -> Vec<String> {
    let gives = store.gives.iter().map(|give| format!("+{} at {}", give.amount, problem.event_name(give.at)));
    let takes = store.takes.iter().map(|take| {
        let event = take.at.map_or("the end", |event| problem.event_name(event));
        format!("{} −{} at {event}", caption(problem, take.constraint), take.amount)
    });
    [format!("stock {}, from {}", store.name, store.initial)].into_iter().chain(gives).chain(takes).collect()
}
