//! The Gantt chart: a bar for each task and a diamond for each lone event, with what they gave up.

use super::canvas::{Canvas, Font, Key, Point, line, polygon, rectangle, swatch};
use super::timeline::Timeline;
use crate::chart::load::Traffic;
use crate::chart::schedule::{Fate, Row, Schedule};
use crate::model::Problem;

/// Renderers refuse a page much taller than this many rows make.
const MOST_ROWS: usize = 1000;
/// Past this, closed time is shaded among the loads alone.
const MOST_BANDS: usize = 2000;

pub(super) fn draw(
    canvas: &mut Canvas,
    timeline: &Timeline<'_>,
    problem: &Problem,
    schedule: &Schedule<'_>,
    traffic: &Traffic<'_>,
) {
    let rows = sample(&schedule.rows);
    if rows.is_empty() {
        return;
    }
    let closed = |row| traffic.held_by(row).filter(|load| !load.calendar.closed.is_empty());
    let bands = rows.iter().flat_map(|row| closed(row)).map(|load| load.calendar.closed.len());
    let shades = (1..=MOST_BANDS).contains(&bands.sum());
    legend(canvas, &rows, shades);
    let height = match rows.len() {
        ..=16 => 28.0,
        17..=50 => 20.0,
        _ => 14.0,
    };
    let tops = timeline.rows(canvas, rows.len(), height);
    let bottom = canvas.y;
    for (row, top) in rows.iter().zip(&tops) {
        for load in closed(row).filter(|_| shades) {
            timeline.shade(canvas, "closed", &load.name, &load.calendar.closed, [*top, top + height]);
        }
        draw_row(canvas, timeline, problem, row, top + height / 2.0, height);
    }
    for &(id, limit) in schedule.overruns.iter().filter(|(_, limit)| timeline.axis.contains(*limit)).take(4) {
        let (x, name) = (timeline.x(limit), problem.constraint(id).label().unwrap_or("horizon"));
        canvas.add(line("horizon", (x, tops[0]), (x, bottom + 4.0)));
        let caption = format!("{} {}", Font::NOTE.clip(name, 100.0), timeline.axis.show(limit));
        canvas.text(Font(11.0, "alarm middle"), (x, canvas.y + 12.0), 200.0, &caption);
        canvas.y += 14.0;
    }
    if rows.len() < schedule.rows.len() {
        let (shown, all) = (rows.len(), schedule.rows.len());
        canvas.footnote(&format!("An even sample of {shown} of the {all} rows. The CSV file has them all."));
    }
}

fn sample<'r, 'a>(rows: &'r [Row<'a>]) -> Vec<&'r Row<'a>> {
    rows.iter().step_by(rows.len().div_ceil(MOST_ROWS).max(1)).collect()
}

fn legend(canvas: &mut Canvas, rows: &[&Row<'_>], shades: bool) {
    let sample = |fate| {
        move |canvas: &mut Canvas, (x, y): Point| {
            bar(canvas, fate, (x - 10.0, y - 5.0), (x + 10.0, y + 5.0), "")
        }
    };
    let has = |fate| rows.iter().any(|row| row.is_task && row.fate() == fate);
    let (kept, partly, dropped) = (sample(Fate::Kept), sample(Fate::PartlyDropped), sample(Fate::Dropped));
    let [closed, critical] = ["closed", "critical"].map(swatch);
    let event = |canvas: &mut Canvas, (x, y): Point| canvas.add(polygon("event", diamond((x + 4.0, y), 5.0)));
    let miss = |canvas: &mut Canvas, (x, y): Point| canvas.add(polygon("miss", triangle((x + 4.0, y), 5.0)));
    let entries: [(bool, Key<'_>); 7] = [
        (has(Fate::Kept), ("task", &kept)),
        (rows.iter().any(|row| !row.is_task), ("event", &event)),
        (has(Fate::PartlyDropped), ("partly dropped", &partly)),
        (has(Fate::Dropped), ("dropped", &dropped)),
        (rows.iter().any(|row| !row.misses.is_empty()), ("missed limit", &miss)),
        (rows.iter().any(|row| row.is_critical), ("no slack", &critical)),
        (shades, ("its resource is closed", &closed)),
    ];
    let present: Vec<_> =
        entries.into_iter().filter_map(|(is_used, entry)| is_used.then_some(entry)).collect();
    canvas.heading("Schedule", &present);
}

pub(super) fn diamond((x, y): Point, radius: f64) -> [Point; 4] {
    [(x - radius, y), (x, y - radius), (x + radius, y), (x, y + radius)]
}

pub(super) fn triangle((x, y): Point, radius: f64) -> [Point; 3] {
    [(x - radius, y + radius), (x, y - radius), (x + radius, y + radius)]
}

fn bar(canvas: &mut Canvas, fate: Fate, from: Point, to: Point, tip: &str) {
    if fate != Fate::Kept {
        canvas.add(rectangle(if fate == Fate::Dropped { "page" } else { "partly" }, from, to));
    }
    let shape = rectangle(if fate == Fate::Kept { "kept" } else { "dropped" }, from, to);
    if tip.is_empty() { canvas.add(shape) } else { canvas.add_with_tip(shape, tip) }
}

fn draw_row(
    canvas: &mut Canvas,
    timeline: &Timeline<'_>,
    problem: &Problem,
    row: &Row<'_>,
    y: f64,
    height: f64,
) {
    let (size, half) = if height < 20.0 { (10.0, 5.5) } else { (12.0, height / 2.0 - 3.5) };
    let (losses, times) = (row.losses(problem), timeline.axis.show_range(row.start, row.end));
    timeline.name(canvas, size, y, row.name);
    if losses.is_empty() {
        timeline.note(canvas, Font(size.min(11.0), "faint"), y, &times);
    } else {
        let font = Font(size.min(11.0), "alarm bold");
        timeline.note(
            canvas,
            font,
            y,
            &row.losses_that(problem, |note| font.width(note) <= timeline.note_room()),
        );
    }
    let needs = row.needs.iter().map(|need| &*need.description);
    let details: Vec<&str> =
        [&*times].into_iter().chain(needs).chain([&*losses]).filter(|text| !text.is_empty()).collect();
    let tip = format!("{}: {}", row.name, details.join(", "));
    // A task of no length still shows.
    let (left, right) = (timeline.x(row.start), timeline.x(row.end).max(timeline.x(row.start) + 2.0));
    if row.is_task {
        bar(canvas, row.fate(), (left, y - half), (right, y + half), &tip);
        if row.is_critical {
            canvas.add(rectangle("critical", (left, y - half), (right, y + half)));
        }
        tag(canvas, timeline, row, Font(size - 1.0, ""), (left, right), y);
    } else {
        canvas.add_with_tip(polygon("event", diamond((left, y), half.min(7.0))), &tip);
    }
    for miss in &row.misses {
        let (name, x) =
            (problem.constraint(miss.constraint).name(), timeline.x(miss.limit.unwrap_or(miss.time)));
        let tip = match miss.limit {
            Some(limit) => format!(
                "{name}: at {}, the limit is {}",
                timeline.axis.show(miss.time),
                timeline.axis.show(limit)
            ),
            None => format!("{name}: out of order"),
        };
        let radius = half.min(6.0) - 0.5;
        canvas.add(line("overrun", (x, y + half - 1.5), (timeline.x(miss.time), y + half - 1.5)));
        canvas.add_with_tip(polygon("miss", triangle((x, y + half - radius), radius)), &tip);
    }
}

/// Names what a task holds: in its bar, or else beside it, where there is more room.
fn tag(
    canvas: &mut Canvas,
    timeline: &Timeline<'_>,
    row: &Row<'_>,
    font: Font,
    (left, right): (f64, f64),
    y: f64,
) {
    let mut tags: Vec<&str> = row.needs.iter().map(|need| &*need.tag).collect();
    tags.dedup();
    let text = tags.join(", ");
    let marks = || row.misses.iter().map(|miss| timeline.x(miss.limit.unwrap_or(miss.time)));
    let width = font.width(&text) + 10.0;
    if row.fate() == Fate::Kept
        && width <= right - left
        && !marks().any(|x| x > left - 4.0 && x < left + width + 4.0)
    {
        return canvas.text(Font(font.0, "inverse"), (left + 5.0, y), width, &text);
    }
    let (left, right) =
        marks().fold((left, right), |(left, right), x| (left.min(x - 5.0), right.max(x + 5.0)));
    let (before, after) = (left - timeline.left, timeline.right - right);
    if after >= width || after >= before {
        canvas.text(Font(font.0, "faint"), (right + 5.0, y), after - 5.0, &text);
    } else {
        canvas.text(Font(font.0, "faint end"), (left - 5.0, y), before - 5.0, &text);
    }
}
