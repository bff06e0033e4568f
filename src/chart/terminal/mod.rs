//! A Gantt chart in characters. Marks differ by shape, so it needs no colour.

use unicode_width::UnicodeWidthStr;

use super::axis::Axis;
use super::load::{Load, Share, Traffic, stage_time};
use super::schedule::{Fate, Row, Schedule};
use crate::model::{Decimal, Plan, Problem};
use crate::text::{plain, shorten};

/// A plan of more rows is summed up as loads, to stay on one screen.
const MOST_ROWS: usize = 40;
const MOST_LOADS: usize = 20;
const NARROWEST: usize = 16;
const WIDEST: usize = 200;
const LEVELS: [char; 9] = [' ', '▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];

/// Lines of at most `width` columns; none if there are no events or there is no room.
pub(crate) fn terminal(problem: &Problem, plan: &Plan, width: usize) -> String {
    let rows = Schedule::of(problem, plan).rows;
    if rows.is_empty() || width < NARROWEST {
        return String::new();
    }
    let (axis, width) = (Axis::of(problem, plan), width.min(WIDEST));
    if rows.len() <= MOST_ROWS {
        let captions = rows.iter().map(|row| (row.name, row.losses(problem)));
        return draw(&axis, width, captions, |index, track| track.bar(&rows[index]));
    }
    let traffic = Traffic::of(problem, plan);
    let activity = activity(problem, plan);
    let busiest = traffic.busiest(plan, MOST_LOADS);
    let hidden = traffic.loads.len() - busiest.len();
    let loads: Vec<&Load<'_>> = [&activity].into_iter().chain(busiest).collect();
    let captions = loads.iter().enumerate().map(|(index, load)| {
        (&*load.name, if index == 0 { format!("peak {}", load.peak) } else { load.summary() })
    });
    let mut chart = draw(&axis, width, captions, |index, track| track.profile(loads[index], plan));
    if hidden > 0 {
        chart += &(shorten(&format!("and {hidden} less busy"), width) + "\n");
    }
    chart
}

/// How many tasks are under way; where there are none, how many events share a time.
fn activity<'a>(problem: &'a Problem, plan: &Plan) -> Load<'a> {
    let share = |stages| Share { name: "", stages, amount: Decimal::ONE };
    if problem.tasks().len() > 0 {
        let shares = problem.tasks().map(|(_, task)| share(plan.order.stages(task.span)));
        return Load::new("tasks".to_owned(), None, Decimal::ZERO, shares.collect());
    }
    let mut load = Load::new("events".to_owned(), None, Decimal::ZERO, Vec::new());
    for together in plan.order.events().chunk_by(|&a, &b| plan.time(a) == plan.time(b)) {
        let (stage, count) = (plan.order.position(together[0]), Decimal::from(together.len() as u64));
        load.steps.extend([(stage, count), (stage, Decimal::ZERO)]);
        load.peak = load.peak.max(count);
    }
    load
}

fn draw<'a>(
    axis: &Axis,
    width: usize,
    captions: impl Iterator<Item = (&'a str, String)>,
    paint: impl Fn(usize, &mut Track<'_>),
) -> String {
    let (names, notes): (Vec<String>, Vec<String>) = captions
        .map(|(name, note)| (shorten(&plain(name), width / 4), shorten(&plain(&note), width * 3 / 10)))
        .unzip();
    let widest = |texts: &[String]| texts.iter().map(|text| text.width()).max().unwrap_or(0);
    let (name_width, note_width) = (widest(&names), widest(&notes));
    let length = width - name_width - 3 - if note_width > 0 { note_width + 1 } else { 0 };
    let mut lines = Vec::new();
    for (index, (name, note)) in names.iter().zip(&notes).enumerate() {
        let mut track = Track { axis, cells: vec![' '; length] };
        paint(index, &mut track);
        let (padding, cells) = (" ".repeat(name_width - name.width()), String::from_iter(track.cells));
        lines.push(format!("{name}{padding} │{cells}│ {note}"));
    }
    let (mut rule, mut labels) = (vec!['─'; length + 2], String::new());
    (rule[0], rule[length + 1]) = ('└', '┘');
    for tick in axis.ticks(length as f64, |label| label.len() as f64 + 4.0) {
        let (label, column) = (axis.show(tick), (axis.fraction(tick) * (length + 1) as f64).round() as usize);
        let centred = (name_width + 1 + column).saturating_sub(label.len() / 2);
        let Some(latest) = width.checked_sub(label.len()) else { continue };
        if labels.is_empty() || centred.min(latest) > labels.len() {
            labels = format!("{labels:0$}{label}", centred.min(latest));
            rule[column] = if column == 0 {
                '├'
            } else if column > length {
                '┤'
            } else {
                '┬'
            };
        }
    }
    lines.extend([format!("{:name_width$} {}", "", String::from_iter(rule)), labels]);
    lines.iter().flat_map(|line| [line.trim_end(), "\n"]).collect()
}

struct Track<'a> {
    axis: &'a Axis,
    cells: Vec<char>,
}

impl Track<'_> {
    /// The cells between two times: at least one.
    fn cells(&self, start: Decimal, end: Decimal) -> std::ops::Range<usize> {
        let edge = |time| (self.axis.fraction(time) * self.cells.len() as f64).round() as usize;
        let first = edge(start).min(self.cells.len() - 1);
        first..edge(end).max(first + 1)
    }

    fn bar(&mut self, row: &Row<'_>) {
        let cells = self.cells(row.start, row.end);
        self.cells[cells].fill(match row.fate() {
            _ if !row.is_task => '◆',
            Fate::Kept => '█',
            Fate::PartlyDropped => '▒',
            Fate::Dropped => '░',
        });
        for miss in &row.misses {
            let time = miss.limit.unwrap_or(miss.time);
            let cell = self.cells(time, time).start;
            self.cells[cell] = '!';
        }
    }

    fn profile(&mut self, load: &Load<'_>, plan: &Plan) {
        for (&(stage, amount), &(next, _)) in load.steps.iter().zip(load.steps.iter().skip(1)) {
            if amount > Decimal::ZERO {
                let level = LEVELS[((load.fraction(amount) * 8.0).round() as usize).clamp(1, 8)];
                let cells = self.cells(stage_time(plan, stage), stage_time(plan, next));
                self.cells[cells].iter_mut().for_each(|cell| *cell = level.max(*cell));
            }
        }
    }
}

#[cfg(test)]
mod tests;
