//! The three columns that the Gantt chart and the loads share: names, time and notes.

use super::canvas::{Canvas, Font, MARGIN, WIDTH, line, rectangle};
use crate::chart::axis::Axis;
use crate::model::Decimal;

const NOTE_WIDTH: f64 = 160.0;
const GUTTER: f64 = 14.0;
/// A tall chart repeats its axis about this often, so that one is always in sight.
const BLOCK_HEIGHT: f64 = 640.0;

pub(super) struct Timeline<'a> {
    pub axis: &'a Axis,
    pub left: f64,
    pub right: f64,
    ticks: Vec<Decimal>,
}

impl<'a> Timeline<'a> {
    pub fn new<'n>(axis: &'a Axis, names: impl Iterator<Item = &'n str>) -> Self {
        let name_width = names.map(|name| Font::BODY.width(name)).fold(40.0, f64::max).min(200.0);
        let (left, right) = (MARGIN + name_width + GUTTER, WIDTH - MARGIN - NOTE_WIDTH - GUTTER);
        let ticks = axis.ticks(right - left, |label| Font::NOTE.width(label) + 30.0);
        Self { axis, left, right, ticks }
    }

    pub fn x(&self, time: Decimal) -> f64 {
        self.left + self.axis.fraction(time) * (self.right - self.left)
    }

    /// Draws the axis, grid and stripes for `count` rows, and returns the top of each row.
    pub fn rows(&self, canvas: &mut Canvas, count: usize, height: f64) -> Vec<f64> {
        let blocks = (count as f64 * height / BLOCK_HEIGHT).round().max(1.0) as usize;
        let mut tops = Vec::new();
        while tops.len() < count {
            let rows = count.div_ceil(blocks).min(count - tops.len());
            let (top, bottom) = (canvas.y + 22.0, canvas.y + 22.0 + rows as f64 * height);
            for row in 0..rows {
                let y = top + row as f64 * height;
                if row % 2 == 0 {
                    canvas.add(rectangle("stripe", (MARGIN - 6.0, y), (WIDTH - MARGIN + 6.0, y + height)));
                }
                tops.push(y);
            }
            for &tick in &self.ticks {
                let x = self.x(tick);
                canvas.text(Font(11.0, "faint middle"), (x, top - 10.0), WIDTH, &self.axis.show(tick));
                canvas.add(line("grid", (x, top - 3.0), (x, bottom)));
            }
            let unit = if self.axis.is_clock { "time (h:mm)" } else { "time" };
            canvas.text(Font(11.0, "faint end"), (WIDTH - MARGIN, top - 10.0), WIDTH, unit);
            canvas.y = bottom;
        }
        tops
    }

    pub fn name(&self, canvas: &mut Canvas, size: f64, y: f64, name: &str) {
        canvas.text(Font(size, ""), (MARGIN, y), self.left - MARGIN - GUTTER + 1.0, name);
    }

    pub fn note(&self, canvas: &mut Canvas, font: Font, y: f64, note: &str) {
        canvas.text(font, (self.right + GUTTER, y), NOTE_WIDTH + 6.0, note);
    }
}
