//! The Gantt chart with one lane for each resource or link. Tasks that overlap lie on tracks of their own.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::canvas::{Canvas, Font, Key, Point, polygon, rectangle, swatch};
use super::gantt::{diamond, triangle};
use super::timeline::Timeline;
use crate::chart::calendar::Scene;
use crate::chart::load::{Load, Traffic, stage_time};
use crate::chart::schedule::{Fate, Row, count_tasks, short_forms};
use crate::model::{Decimal, Plan};

const MOST_LANES: usize = 300;
/// Whatever carries more at once is shown among the loads alone.
const MOST_TRACKS: usize = 12;
const TRACK_HEIGHT: f64 = 20.0;
/// Neighbours that are narrower than this many pixels become one bar.
const NARROWEST: f64 = 3.0;
pub(super) const UNBOOKED: &str = "no resource";

#[derive(Clone, Copy)]
struct Bar<'a> {
    name: &'a str,
    times: [Decimal; 2],
    row: &'a Row<'a>,
}

struct Lane<'a> {
    load: Option<&'a Load<'a>>,
    tracks: Vec<Vec<Bar<'a>>>,
}

/// Returns the loads that the lanes do not show in full.
pub(super) fn draw<'a>(
    canvas: &mut Canvas,
    timeline: &Timeline<'_>,
    scene: &Scene<'_>,
    rows: &'a [Row<'a>],
    traffic: &'a Traffic<'a>,
) -> Vec<&'a Load<'a>> {
    let loads = Load::busiest(traffic.loads.iter().collect(), scene.plan, MOST_LANES);
    let (mut lanes, mut profiles) = (lanes(&loads, rows, scene.plan, timeline), Vec::new());
    let crowded = lanes.iter().filter(|lane| lane.tracks.len() > MOST_TRACKS).count();
    lanes.retain(|lane| {
        let is_shared = |load: &&Load<'_>| load.shares.iter().any(|share| share.amount != load.capacity);
        profiles.extend(lane.load.filter(is_shared));
        lane.tracks.len() <= MOST_TRACKS
    });
    legend(canvas, &lanes);
    let heights: Vec<f64> =
        lanes.iter().map(|lane| lane.tracks.len().max(1) as f64 * TRACK_HEIGHT + 8.0).collect();
    for ((lane, top), height) in lanes.iter().zip(timeline.uneven_rows(canvas, &heights)).zip(&heights) {
        let (name, middle) = (lane.load.map_or(UNBOOKED, |load| &load.name), top + height / 2.0);
        timeline.name(canvas, 12.0, middle, name);
        timeline.note(canvas, Font::NOTE, middle, &summary(lane));
        if let Some(Load { calendar, .. }) = lane.load {
            timeline.shade(canvas, "closed", name, &calendar.closed, [top + 1.0, top + height - 1.0]);
            timeline.shade(canvas, "changeover", name, &calendar.changeovers, [middle, top + height - 5.0]);
        }
        for (track, number) in lane.tracks.iter().zip(0..) {
            draw_track(canvas, timeline, scene, track, top + 4.0 + (f64::from(number) + 0.5) * TRACK_HEIGHT);
        }
    }
    if crowded > 0 {
        canvas.footnote(&format!("Lanes with over {MOST_TRACKS} tasks at once are left out: {crowded}."));
    }
    if loads.len() < traffic.loads.len() {
        canvas.footnote(&format!("The {MOST_LANES} busiest of {} resources and links.", traffic.loads.len()));
    }
    profiles
}

fn lanes<'a>(
    loads: &[&'a Load<'a>],
    rows: &'a [Row<'a>],
    plan: &Plan,
    timeline: &Timeline<'_>,
) -> Vec<Lane<'a>> {
    let by_task: FxHashMap<_, _> = rows.iter().filter_map(|row| Some((row.task?, row))).collect();
    let lane = |&load: &&'a Load<'a>| {
        let bars = load.shares.iter().filter_map(|share| {
            let times = [share.stages.start, share.stages.end].map(|stage| stage_time(plan, stage));
            Some(Bar { name: share.name, times, row: by_task.get(&share.task)? })
        });
        Lane { load: Some(load), tracks: pack(bars.filter(|bar| timeline.axis.meets(bar.times))) }
    };
    let booked: FxHashSet<_> = loads.iter().flat_map(|load| &load.shares).map(|share| share.task).collect();
    let others = rows.iter().filter(|row| row.task.is_none_or(|task| !booked.contains(&task)));
    let tracks = pack(others.map(|row| Bar { name: row.name, times: [row.start, row.end], row }));
    let unbooked = (!tracks.is_empty()).then_some(Lane { load: None, tracks });
    loads.iter().map(lane).chain(unbooked).collect()
}

/// Puts each bar, earliest first, on the first track that is free.
fn pack<'a>(bars: impl Iterator<Item = Bar<'a>>) -> Vec<Vec<Bar<'a>>> {
    let (mut tracks, mut busy, mut free) = (Vec::<Vec<_>>::new(), BinaryHeap::new(), BinaryHeap::new());
    for bar in bars {
        while let Some(&Reverse((_, track))) = busy.peek().filter(|Reverse((end, _))| *end <= bar.times[0]) {
            busy.pop();
            free.push(Reverse(track));
        }
        let track = free.pop().map_or(tracks.len(), |Reverse(track)| track);
        tracks.resize_with(tracks.len().max(track + 1), Vec::new);
        tracks[track].push(bar);
        busy.push(Reverse((bar.times[1], track)));
    }
    tracks
}

fn is_marked(bar: &Bar<'_>) -> bool {
    !bar.row.misses.is_empty()
}

fn summary(lane: &Lane<'_>) -> String {
    let bars = || lane.tracks.iter().flatten();
    count_tasks(bars().count(), bars().filter(|bar| is_marked(bar)).count())
}

fn legend(canvas: &mut Canvas, lanes: &[Lane<'_>]) {
    let [task, dropped, closed, changeover, critical] =
        ["kept", "dropped", "closed", "changeover", "critical"].map(swatch);
    let miss = |canvas: &mut Canvas, (x, y): Point| canvas.add(polygon("miss", triangle((x + 4.0, y), 5.0)));
    let bars = || lanes.iter().flat_map(|lane| lane.tracks.iter().flatten());
    let calendars = || lanes.iter().filter_map(|lane| Some(&lane.load?.calendar));
    let entries: [(bool, Key<'_>); 6] = [
        (true, ("task", &task)),
        (bars().any(|bar| bar.row.fate() == Fate::Dropped), ("dropped", &dropped)),
        (bars().any(|bar| bar.row.is_critical), ("no slack", &critical)),
        (bars().any(is_marked), ("misses a limit", &miss)),
        (calendars().any(|calendar| !calendar.closed.is_empty()), ("closed", &closed)),
        (calendars().any(|calendar| !calendar.changeovers.is_empty()), ("changeover", &changeover)),
    ];
    canvas.heading(
        "Schedule",
        &entries.into_iter().filter(|entry| entry.0).map(|entry| entry.1).collect::<Vec<_>>(),
    );
}

fn draw_track(canvas: &mut Canvas, timeline: &Timeline<'_>, scene: &Scene<'_>, track: &[Bar<'_>], y: f64) {
    let (font, half) = (Font(10.0, "inverse middle"), TRACK_HEIGHT / 2.0 - 1.5);
    let edges = |bar: &Bar<'_>| bar.times.map(|time| timeline.x(time));
    let is_crowded = |one: &Bar<'_>, next: &Bar<'_>| edges(next)[1] - edges(one)[0] < 2.0 * NARROWEST;
    for run in track.chunk_by(is_crowded) {
        let (first, last) = (&run[0], &run[run.len() - 1]);
        let (left, right) = (edges(first)[0], edges(last)[1].max(edges(first)[0] + 1.5));
        let (times, losses) =
            (timeline.axis.show_range(first.times[0], last.times[1]), first.row.losses(scene.problem));
        let tip = match run.len() {
            1 if losses.is_empty() => format!("{}: {times}", first.name),
            1 => format!("{}: {times}, {losses}", first.name),
            count => format!("{count} tasks from {} to {}: {times}", first.name, last.name),
        };
        if !first.row.is_task && run.len() == 1 {
            canvas.add_with_tip(polygon("event", diamond((left, y), 6.0)), &tip);
        } else if first.row.fate() == Fate::Dropped {
            canvas.add_with_tip(rectangle("dropped", (left, y - half), (right, y + half)), &tip);
        } else {
            canvas.add_with_tip(rectangle("kept apart", (left, y - half), (right, y + half)), &tip);
            let room = right - left - 2.0;
            let mut names = short_forms(first.name).filter(|_| run.len() == 1);
            if let Some(name) = names.find(|name| font.width(name) <= room) {
                canvas.text(font, ((left + right) / 2.0, y), room, name);
            }
        }
        if run.iter().any(|bar| bar.row.is_critical) {
            canvas.add(rectangle("critical", (left, y - half), (right, y + half)));
        }
        if run.iter().any(is_marked) {
            canvas.add(polygon("miss", triangle((right - 2.0, y - half + 1.0), 3.5)));
        }
    }
}
