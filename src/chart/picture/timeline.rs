//! The three columns that the Gantt chart and the loads share: names, time and notes.

use super::canvas::{Canvas, Font, MARGIN, WIDTH, line, rectangle};
use crate::chart::axis::Axis;
use crate::chart::calendar::Band;
use crate::model::Decimal;

const GUTTER: f64 = 14.0;
/// A tall chart repeats its axis about this often, so that one is always in sight.
const BLOCK_HEIGHT: f64 = 640.0;

pub(super) struct Timeline<'a> {
    pub axis: &'a Axis,
    pub left: f64,
    pub right: f64,
    ticks: Vec<(Decimal, String)>,
}

impl<'a> Timeline<'a> {
    pub fn new<'n>(
        axis: &'a Axis,
        names: impl Iterator<Item = &'n str>,
        notes: impl Iterator<Item = String>,
    ) -> Self {
        let name_width = names.map(|name| Font::BODY.width(name)).fold(40.0, f64::max).min(200.0);
        let note_width = notes.map(|note| Font::NOTE.width(&note) * 1.15).fold(160.0, f64::max).min(260.0);
        let (left, right) = (MARGIN + name_width + GUTTER, WIDTH - MARGIN - note_width - GUTTER);
        let ticks = axis.ticks(right - left, |label| Font::NOTE.width(label) + 30.0);
        Self { axis, left, right, ticks }
    }

    /// Fills the stretches between two heights. `subject` is what they are about.
    pub fn shade(
        &self,
        canvas: &mut Canvas,
        class: &str,
        subject: &str,
        bands: &[Band],
        [top, bottom]: [f64; 2],
    ) {
        for Band { times: [start, end], note } in bands {
            let (left, right) = (self.x(*start), self.x(*end));
            let tip = format!("{subject}: {note}, {}", self.axis.show_range(*start, *end));
            canvas.add_with_tip(rectangle(class, (left, top), (right, bottom)), &tip);
        }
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
            for (tick, label) in &self.ticks {
                let x = self.x(*tick);
                canvas.text(Font(11.0, "faint middle"), (x, top - 10.0), WIDTH, label);
                canvas.add(line("grid", (x, top - 3.0), (x, bottom)));
            }
            let taken =
                self.ticks.last().map_or(0.0, |(tick, label)| self.x(*tick) + Font::NOTE.width(label) / 2.0);
            canvas.text(
                Font(11.0, "faint end"),
                (WIDTH - MARGIN, top - 10.0),
                WIDTH - MARGIN - GUTTER - taken,
                &self.axis.caption(),
            );
            canvas.y = bottom;
        }
        tops
    }

    pub fn name(&self, canvas: &mut Canvas, size: f64, y: f64, name: &str) {
        let (font, room) = (Font(size, ""), self.left - MARGIN - GUTTER + 1.0);
        canvas.text(font, (MARGIN, y), room, &font.abridge(name, room));
    }

    pub fn note_room(&self) -> f64 {
        WIDTH - MARGIN - self.right - GUTTER + 6.0
    }

    pub fn note(&self, canvas: &mut Canvas, font: Font, y: f64, note: &str) {
        let room = self.note_room();
        canvas.text(font, (self.right + GUTTER, y), room, &font.abridge(note, room));
    }
}
