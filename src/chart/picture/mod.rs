//! The SVG chart: a summary, the Gantt chart, the loads and the network, from top to bottom.

mod canvas;
mod gantt;
mod graph;
mod layout;
mod loads;
mod network;
mod timeline;

use self::canvas::{Canvas, Font, MARGIN, WIDTH};
use self::timeline::Timeline;
use super::axis::Axis;
use super::load::Traffic;
use super::schedule::Schedule;
use crate::model::{Plan, Problem};

/// A standalone SVG document.
pub(crate) fn svg(problem: &Problem, plan: &Plan) -> String {
    let (schedule, traffic) = (Schedule::of(problem, plan), Traffic::of(problem, plan));
    let axis = Axis::of(problem, plan);
    let title = format!("Cost {}, makespan {}", plan.cost, axis.show(plan.makespan()));
    let mut canvas = Canvas::default();
    canvas.y = MARGIN + 8.0;
    canvas.text(Font::TITLE, (MARGIN, canvas.y), WIDTH - 2.0 * MARGIN, &title);
    list_relaxed(&mut canvas, problem, plan);
    let row_names = schedule.rows.iter().map(|row| row.name);
    let timeline = Timeline::new(&axis, row_names.chain(traffic.loads.iter().map(|load| &*load.name)));
    gantt::draw(&mut canvas, &timeline, problem, &schedule);
    loads::draw(&mut canvas, &timeline, plan, &traffic);
    network::draw(&mut canvas, &axis, plan, &traffic);
    canvas.finish(&title)
}

fn list_relaxed(canvas: &mut Canvas, problem: &Problem, plan: &Plan) {
    const MOST_LINES: usize = 3;
    let room = WIDTH - 2.0 * MARGIN;
    let mut lines = vec![if plan.relaxed.is_empty() { "Nothing is relaxed." } else { "Relaxed:" }.to_owned()];
    let mut heaviest_first = plan.relaxed.clone();
    heaviest_first.sort_by_key(|&id| std::cmp::Reverse(problem.constraint(id).weight()));
    for (place, &id) in heaviest_first.iter().enumerate() {
        let (constraint, left) = (problem.constraint(id), plan.relaxed.len() - place);
        let (name, weight) =
            (Font::BODY.clip(constraint.name(), room / 2.0), constraint.weight().unwrap_or_default());
        let entry = format!(" {name} ({weight}){}", if left > 1 { "," } else { "" });
        let (is_last_line, last) = (lines.len() == MOST_LINES, lines.len() - 1);
        if Font::BODY.width(&lines[last]) + Font::BODY.width(&entry) <= room - 110.0 {
            lines[last] += &entry;
        } else if is_last_line {
            lines[last] += &format!(" and {left} more");
            break;
        } else {
            lines.push(entry.trim_start().to_owned());
        }
    }
    canvas.y += 6.0;
    for line in lines {
        canvas.y += 17.0;
        canvas.text(Font::BODY, (MARGIN, canvas.y), room, &line);
    }
    canvas.y += 6.0;
}
