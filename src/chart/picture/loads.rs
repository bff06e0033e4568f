//! Load against capacity over time, with closed time and changeovers.

use gcdo_algorithms::grouping::distinct;

use super::canvas::{Canvas, Font, Key, Point, line, polygon, swatch};
use super::timeline::{MOST_BANDS, Timeline};
use crate::chart::load::{Load, stage_time};
use crate::model::{Decimal, Plan};

const MOST_LOADS: usize = 300;
/// A load of more shares is drawn as one outline, unless they never overlap.
const MOST_STACKED: usize = 40;
const MOST_IN_SEQUENCE: usize = 200;

pub(super) fn draw(canvas: &mut Canvas, timeline: &Timeline<'_>, plan: &Plan, all: Vec<&Load<'_>>) {
    let (count, loads) = (all.len(), Load::busiest(all, plan, MOST_LOADS));
    if loads.is_empty() {
        return;
    }
    legend(canvas, &loads);
    let (height, size) = match loads.len() {
        ..=8 => (48.0, 12.0),
        9..=30 => (30.0, 12.0),
        _ => (20.0, 10.0),
    };
    let tops = timeline.rows(canvas, loads.len(), height);
    for (load, top) in loads.iter().zip(tops) {
        let padding = (height / 8.0).max(3.0);
        let panel =
            Panel { timeline, plan, load, floor: top + height - padding, height: height - 2.0 * padding };
        timeline.name(canvas, size, top + height / 2.0, &load.name);
        timeline.note(canvas, Font(size.min(11.0), "faint"), top + height / 2.0, &load.summary());
        timeline.shade(canvas, "closed", &load.name, &load.calendar.closed, [top + 1.0, top + height - 1.0]);
        let middle = panel.floor - panel.height / 2.0;
        timeline.shade(canvas, "changeover", &load.name, &load.calendar.changeovers, [middle, panel.floor]);
        if load.shares.len() <= if load.is_sequence() { MOST_IN_SEQUENCE } else { MOST_STACKED } {
            panel.stack(canvas);
        } else {
            panel.outline(canvas);
        }
        panel.capacities(canvas);
    }
    if loads.len() < count {
        canvas.footnote(&format!("The {MOST_LOADS} busiest of {count} resources and links."));
    }
}

fn legend(canvas: &mut Canvas, loads: &[&Load<'_>]) {
    let [used, closed, changeover] = ["load", "closed", "changeover"].map(swatch);
    let capacity =
        |canvas: &mut Canvas, (x, y): Point| canvas.add(line("capacity", (x - 9.0, y), (x + 10.0, y)));
    let mut keys: Vec<Key<'_>> = vec![("in use", &used), ("capacity", &capacity)];
    if loads.iter().any(|load| !load.calendar.closed.is_empty()) {
        keys.push(("closed", &closed));
    }
    if loads.iter().any(|load| !load.calendar.changeovers.is_empty()) {
        keys.push(("changeover", &changeover));
    }
    canvas.heading("Load", &keys);
}

struct Panel<'a> {
    timeline: &'a Timeline<'a>,
    plan: &'a Plan,
    load: &'a Load<'a>,
    floor: f64,
    height: f64,
}

impl Panel<'_> {
    fn x(&self, stage: usize) -> f64 {
        self.timeline.x(stage_time(self.plan, stage))
    }

    fn y(&self, amount: Decimal) -> f64 {
        self.floor - self.load.fraction(amount) * self.height
    }

    /// Where there are many windows, neighbours of one capacity share a line.
    fn capacities(&self, canvas: &mut Canvas) {
        let windows = &self.load.calendar.windows;
        let runs: Vec<_> = windows.chunk_by(|a, b| windows.len() > MOST_BANDS && a.1 == b.1).collect();
        for run in runs.iter().step_by(runs.len().div_ceil(2 * MOST_BANDS).max(1)) {
            let (([start, _], capacity), ([_, end], _)) = (run[0], run[run.len() - 1]);
            let y = self.y(capacity);
            canvas.add(line("capacity", (self.timeline.x(start), y), (self.timeline.x(end), y)));
        }
    }

    fn outline(&self, canvas: &mut Canvas) {
        let mut previous = self.floor;
        let corners = self.load.steps.iter().flat_map(|&(stage, amount)| {
            let (x, y) = (self.x(stage), self.y(amount));
            [(x, std::mem::replace(&mut previous, y)), (x, y)]
        });
        canvas.add(polygon("load", corners));
    }

    /// Draws each share on top of those that began before it, so it sinks when they end.
    fn stack(&self, canvas: &mut Canvas) {
        let shares = &self.load.shares;
        for (index, share) in shares.iter().enumerate() {
            let [start, end] =
                [share.stages.start, share.stages.end].map(|stage| stage_time(self.plan, stage));
            if !self.timeline.axis.meets([start, end]) {
                continue;
            }
            let below = || shares[..index].iter().filter(|other| other.stages.end > share.stages.start);
            let ends = below().map(|other| other.stages.end.min(share.stages.end));
            let cuts = distinct(ends.chain([share.stages.start, share.stages.end]));
            let pieces: Vec<(f64, f64, Decimal)> = (cuts.windows(2))
                .map(|cut| {
                    let base =
                        below().filter(|other| other.stages.end > cut[0]).map(|other| other.amount).sum();
                    (self.x(cut[0]), self.x(cut[1]), base)
                })
                .collect();
            let edge = |lift| {
                pieces
                    .iter()
                    .flat_map(move |&(left, right, base)| [left, right].map(|x| (x, self.y(base + lift))))
            };
            let corners = edge(Decimal::ZERO).chain(edge(share.amount).rev());
            let amount = self.load.show(share.amount);
            let tip = format!("{}: {amount}, {}", share.name, self.timeline.axis.show_range(start, end));
            canvas.add_with_tip(polygon("load", corners), &tip);
            let widest = pieces.iter().max_by(|a, b| (a.1 - a.0).total_cmp(&(b.1 - b.0)));
            let Some(&(left, right, base)) = widest else { continue };
            let (bottom, top) = (self.y(base), self.y(base + share.amount));
            let font = Font(if bottom - top >= 14.0 { 11.0 } else { 9.0 }, "middle");
            if bottom - top >= 9.0 && font.width(share.name) + 2.0 <= right - left {
                canvas.text(font, ((left + right) / 2.0, (top + bottom) / 2.0), right - left, share.name);
            }
        }
    }
}
