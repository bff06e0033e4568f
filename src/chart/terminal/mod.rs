//! A Gantt chart in characters. Marks differ by shape, so it needs no colour.

mod track;

use rustc_hash::FxHashSet;
use unicode_width::UnicodeWidthStr;

use self::track::{CHANGEOVER, CLOSED, Track};
use super::View;
use super::axis::Axis;
use super::calendar::Scene;
use super::choices;
use super::levels::Level;
use super::load::{Load, Share, Traffic, stage_time};
use super::schedule::{Row, Schedule, count_tasks};
use crate::model::{Decimal, Plan, Problem, TaskId};
use crate::text::{abridge, plain, shorten};

const MOST_LOADS: usize = 30;
/// Of the loads under a plan's rows, and of stocks.
const MOST_EXTRAS: usize = 8;
const NARROWEST: usize = 16;
const WIDEST: usize = 200;

#[derive(Clone, Copy)]
enum Lane<'a> {
    Row(&'a Row<'a>),
    Activity(&'a Load<'a>),
    Load(&'a Load<'a>),
    /// Of a load that carries one at a time, with the tasks that miss a limit.
    Tasks(&'a Load<'a>, &'a FxHashSet<TaskId>),
    Level(&'a Level),
}

/// Lines of at most `width` columns; none if there are no events or there is no room.
pub(crate) fn terminal(problem: &Problem, plan: &Plan, view: View, width: usize) -> String {
    let mut rows = Schedule::of(problem, plan).rows;
    if rows.is_empty() || width < NARROWEST {
        return String::new();
    }
    let (scene, width) = (Scene::new(problem, plan, view), width.min(WIDEST));
    rows.retain(|row| scene.axis.meets([row.start, row.end]));
    let (traffic, levels, activity) = (Traffic::of(&scene), Level::all(&scene), activity(problem, plan));
    let has_lanes = view.has_lanes(rows.len());
    let missed: FxHashSet<TaskId> =
        rows.iter().filter(|row| !row.misses.is_empty()).filter_map(|row| row.task).collect();
    let lane =
        |load| if has_lanes && is_exclusive(load) { Lane::Tasks(load, &missed) } else { Lane::Load(load) };
    let (upper, loads, most): (Vec<_>, Vec<_>, _) = if !has_lanes {
        let eventful = traffic.loads.iter().filter(|load| load.calendar.is_eventful());
        (rows.iter().map(Lane::Row).collect(), eventful.collect(), MOST_EXTRAS)
    } else {
        let is_wanted = traffic.loads.is_empty() || !traffic.loads.iter().all(is_exclusive);
        (
            Vec::from_iter(is_wanted.then_some(Lane::Activity(&activity))),
            traffic.loads.iter().collect(),
            MOST_LOADS,
        )
    };
    let hidden = [
        (loads.len().saturating_sub(most), "less busy"),
        (levels.len().saturating_sub(MOST_EXTRAS), "more stocks"),
    ];
    let lanes: Vec<Lane<'_>> = (upper.into_iter())
        .chain(Load::busiest(loads, plan, most).into_iter().map(lane))
        .chain(levels.iter().take(MOST_EXTRAS).map(Lane::Level))
        .collect();
    let mut lines = draw(&scene, &traffic, &lanes, width);
    let shows =
        |mark| lines.iter().any(|line| line.split('│').nth(1).is_some_and(|cells| cells.contains(mark)));
    let legend =
        [(CLOSED, "closed"), (CHANGEOVER, "changeover")].into_iter().filter(|&(mark, _)| shows(mark));
    let notes = [
        (
            "and ",
            hidden
                .iter()
                .filter(|(count, _)| *count > 0)
                .map(|(count, what)| format!("{count} {what}"))
                .collect(),
        ),
        ("", legend.map(|(mark, meaning)| format!("{mark} {meaning}")).collect()),
        ("left out: ", choices::left_out(problem, plan)),
        ("chosen: ", choices::chosen(problem, plan)),
    ];
    for (heading, entries) in notes.iter().filter(|(_, entries)| !entries.is_empty()) {
        lines.push(shorten(&plain(&format!("{heading}{}", entries.join(", "))), width));
    }
    lines.iter().flat_map(|line| [line.trim_end(), "\n"]).collect()
}

fn is_exclusive(load: &Load<'_>) -> bool {
    load.is_sequence() && load.shares.iter().all(|share| share.amount == load.capacity)
}

/// How many tasks are under way; where there are none, how many events share a time.
fn activity<'a>(problem: &'a Problem, plan: &Plan) -> Load<'a> {
    let spans = problem.tasks().map(|(id, task)| (id, task.span)).filter(|(_, span)| plan.has(span.start));
    let shares: Vec<_> = spans
        .map(|(task, span)| Share { name: "", task, stages: plan.order.stages(span), amount: Decimal::ONE })
        .collect();
    if !shares.is_empty() {
        return Load::new("tasks".to_owned(), shares);
    }
    let mut load = Load::new("events".to_owned(), Vec::new());
    let events: Vec<_> = plan.events().filter(|&event| problem.moment_time(event).is_none()).collect();
    for together in events.chunk_by(|&a, &b| plan.time(a) == plan.time(b)) {
        let (stage, count) = (plan.order.position(together[0]), Decimal::from(together.len()));
        load.steps.extend([(stage, count), (stage, Decimal::ZERO)]);
        load.peak = load.peak.max(count);
    }
    load
}

fn draw(scene: &Scene<'_>, traffic: &Traffic<'_>, lanes: &[Lane<'_>], width: usize) -> Vec<String> {
    let fits = |note: &str| note.width() <= width * 3 / 10;
    let captions = lanes.iter().map(|&lane| match lane {
        Lane::Row(row) => (row.name, row.losses_that(scene.problem, fits)),
        Lane::Activity(load) => (&*load.name, format!("peak {}", load.peak)),
        Lane::Load(load) => (&*load.name, load.summary()),
        Lane::Tasks(load, missed) => {
            let times = |share: &Share<'_>| {
                [share.stages.start, share.stages.end].map(|stage| stage_time(scene.plan, stage))
            };
            let shown = || load.shares.iter().filter(|share| scene.axis.meets(times(share)));
            (
                &*load.name,
                count_tasks(shown().count(), shown().filter(|share| missed.contains(&share.task)).count()),
            )
        }
        Lane::Level(level) => (&*level.name, level.summary()),
    });
    let (names, notes): (Vec<String>, Vec<String>) = captions
        .map(|(name, note)| {
            (abridge(&plain(name), |name| name.width() <= width / 4), plain(&note).into_owned())
        })
        .map(|(name, note)| (name, abridge(&note, fits)))
        .unzip();
    let widest = |texts: &[String]| texts.iter().map(|text| text.width()).max().unwrap_or(0);
    let (name_width, note_width) = (widest(&names), widest(&notes));
    let length = width - name_width - 3 - if note_width > 0 { note_width + 1 } else { 0 };
    let mut lines = Vec::new();
    for (&lane, (name, note)) in lanes.iter().zip(names.iter().zip(&notes)) {
        let mut track = Track { axis: &scene.axis, cells: vec![' '; length] };
        match lane {
            Lane::Row(row) => {
                traffic.held_by(row).for_each(|load| track.shade(&load.calendar.closed, CLOSED));
                track.bar(row);
            }
            Lane::Activity(load) | Lane::Load(load) => track.profile(load, scene.plan),
            Lane::Tasks(load, missed) => track.tasks(load, scene.plan, missed),
            Lane::Level(level) => track.level(level),
        }
        let (padding, cells) = (" ".repeat(name_width - name.width()), String::from_iter(track.cells));
        lines.push(format!("{name}{padding} │{cells}│ {note}"));
    }
    lines.extend(ruler(&scene.axis, name_width, length, width));
    lines
}

/// The line under the tracks, and its labels.
fn ruler(axis: &Axis, name_width: usize, length: usize, width: usize) -> [String; 2] {
    let (mut rule, mut labels) = (vec!['─'; length + 2], String::new());
    (rule[0], rule[length + 1]) = ('└', '┘');
    for (tick, label) in axis.ticks(length as f64, |label| label.len() as f64 + 4.0) {
        let column = (axis.fraction(tick) * (length + 1) as f64).round() as usize;
        let centred = (name_width + 1 + column).saturating_sub(label.len() / 2);
        let Some(latest) = width.checked_sub(label.len()) else { continue };
        if labels.is_empty() || centred.min(latest) > labels.len() {
            labels = format!("{labels:0$}{label}", centred.min(latest));
            rule[column] = match column {
                0 => '├',
                _ if column > length => '┤',
                _ => '┬',
            };
        }
    }
    [format!("{:name_width$} {}", "", String::from_iter(rule)), labels]
}

#[cfg(test)]
mod tests;
