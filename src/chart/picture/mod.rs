//! The SVG chart: a summary, the Gantt chart, the loads, the stocks and the network, from top to bottom.

mod canvas;
mod gantt;
mod graph;
mod lanes;
mod loads;
mod network;
mod stocks;
mod timeline;

use std::cmp::Reverse;

use self::canvas::{Canvas, Font, MARGIN, WIDTH};
use self::timeline::Timeline;
use super::View;
use super::calendar::Scene;
use super::choices::{self, short_name};
use super::levels::Level;
use super::load::Traffic;
use super::schedule::Schedule;
use crate::engine::Slack;
use crate::model::{Decimal, Plan, Problem};

const ROOM: f64 = WIDTH - 2.0 * MARGIN;

/// A standalone SVG document. A `caveat` says how far the plan is from proved.
pub(crate) fn svg(
    problem: &Problem,
    plan: &Plan,
    view: View,
    caveat: Option<&str>,
    slack: Option<&Slack>,
) -> String {
    let scene = Scene::new(problem, plan, view);
    let (mut schedule, traffic, levels) =
        (Schedule::of(problem, plan), Traffic::of(&scene), Level::all(&scene));
    schedule.rows.retain(|row| scene.axis.meets([row.start, row.end]));
    for row in schedule.rows.iter_mut().filter(|row| row.is_task) {
        row.is_critical = slack.is_some_and(|slack| slack.of(row.events[1]) == Some(Decimal::ZERO));
    }
    let has_lanes = view.has_lanes(schedule.rows.len()) && !traffic.loads.is_empty();
    let (makespan, doubt) =
        (problem.units().makespan(plan.makespan()), caveat.map_or("", |_| ": not proved best"));
    let title = format!("Cost {}, makespan {makespan}{doubt}", plan.cost);
    let mut canvas = Canvas::default();
    canvas.y = MARGIN + 8.0;
    canvas.text(Font::TITLE, (MARGIN, canvas.y), ROOM, &title);
    if let Some(caveat) = caveat {
        canvas.y += 22.0;
        canvas.text(Font(12.0, "alarm"), (MARGIN, canvas.y), ROOM, caveat);
    }
    summary(&mut canvas, problem, plan);
    let rows = if has_lanes { &[] } else { &schedule.rows[..] };
    let names = (rows.iter().map(|row| row.name).chain(has_lanes.then_some(lanes::UNBOOKED)))
        .chain(traffic.loads.iter().map(|load| &*load.name))
        .chain(levels.iter().map(|level| &*level.name));
    let notes = (rows.iter())
        .flat_map(|row| [row.losses(problem), scene.axis.show_range(row.start, row.end)])
        .chain(traffic.loads.iter().map(|load| load.summary()));
    let timeline = Timeline::new(&scene.axis, names, notes);
    let profiles = if has_lanes {
        lanes::draw(&mut canvas, &timeline, &scene, &schedule.rows, &traffic)
    } else {
        gantt::draw(&mut canvas, &timeline, problem, &schedule, &traffic);
        traffic.loads.iter().collect()
    };
    loads::draw(&mut canvas, &timeline, plan, profiles);
    stocks::draw(&mut canvas, &timeline, &levels);
    network::draw(&mut canvas, &scene.axis, plan, &traffic);
    canvas.finish(&title)
}

/// What the plan pays for, dearest first, and what it decided.
fn summary(canvas: &mut Canvas, problem: &Problem, plan: &Plan) {
    let relaxed = plan.relaxed.iter().map(|&id| {
        (
            problem.constraint(id).weight().unwrap_or_default(),
            Font::BODY.clip(problem.constraint(id).name(), ROOM / 2.0),
        )
    });
    let missed = plan.missed.iter().filter_map(|&(id, seconds)| {
        let entry = format!("{} by {}", short_name(problem, id), problem.units().span(seconds));
        Some((problem.constraint(id).rate()?.cost(seconds), entry))
    });
    canvas.y += 6.0;
    if plan.relaxed.is_empty() && plan.missed.is_empty() {
        list(canvas, "Nothing is relaxed.", &[String::new()]);
    }
    for (heading, mut priced) in [("Relaxed:", relaxed.collect::<Vec<_>>()), ("Missed:", missed.collect())] {
        priced.sort_by_key(|(cost, _)| Reverse(*cost));
        list(
            canvas,
            heading,
            &priced.iter().map(|(cost, entry)| format!("{entry} ({cost})")).collect::<Vec<_>>(),
        );
    }
    list(canvas, "Left out:", &choices::left_out(problem, plan));
    list(canvas, "Chosen:", &choices::chosen(problem, plan));
    canvas.y += 6.0;
}

/// A few lines of entries; none if there are no entries.
fn list(canvas: &mut Canvas, heading: &str, entries: &[String]) {
    const MOST_LINES: usize = 3;
    if entries.is_empty() {
        return;
    }
    let separator = if entries.iter().any(|entry| entry.contains(',')) { ";" } else { "," };
    let mut lines = vec![heading.to_owned()];
    for (entry, left) in entries.iter().zip((1..=entries.len()).rev()) {
        let entry =
            format!(" {}{}", Font::BODY.clip(entry, ROOM * 0.7), if left > 1 { separator } else { "" });
        let (is_last_line, last) = (lines.len() == MOST_LINES, lines.len() - 1);
        if Font::BODY.width(&lines[last]) + Font::BODY.width(&entry) <= ROOM - 110.0 {
            lines[last] += &entry;
        } else if is_last_line {
            lines[last] += &format!(" and {left} more");
            break;
        } else {
            lines.push(entry);
        }
    }
    for line in lines {
        canvas.y += 17.0;
        canvas.text(Font::BODY, (MARGIN, canvas.y), ROOM, line.trim());
    }
}
