//! The three columns that the Gantt chart and the loads share: names, time and notes.

use super::canvas::{Canvas, Font, MARGIN, WIDTH, line, rectangle, stripes};
use crate::chart::axis::Axis;
use crate::chart::calendar::Band;
use crate::model::Decimal;

const GUTTER: f64 = 14.0;
/// A tall chart repeats its axis about this often, so that one is always in sight.
const BLOCK_HEIGHT: f64 = 640.0;

/// A row with more bands has them as one shape, to the nearest pixel.
pub(super) const MOST_BANDS: usize = 40;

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
        if bands.len() > MOST_BANDS {
            let tip = format!("{subject}: {class}, {} times", bands.len());
            return canvas
                .add_with_tip(stripes(class, self.covered_pixels(bands).into_iter(), [top, bottom]), &tip);
        }
        for Band { times: [start, end], note } in bands {
            let (left, right) = (self.x(*start), self.x(*end));
            let tip = format!("{subject}: {note}, {}", self.axis.show_range(*start, *end));
            canvas.add_with_tip(rectangle(class, (left, top), (right, bottom)), &tip);
        }
    }

    /// Runs of pixels. What is left over in one pixel is carried to the next, so that thin bands keep their share.
    fn covered_pixels(&self, bands: &[Band]) -> Vec<[usize; 2]> {
        let mut cover = vec![0.0; self.right as usize + 2];
        for band in bands {
            let [left, right] = band.times.map(|time| self.x(time));
            for (pixel, share) in cover.iter_mut().enumerate().take(right as usize + 1).skip(left as usize) {
                *share += right.min(pixel as f64 + 1.0) - left.max(pixel as f64);
            }
        }
        let (mut runs, mut owed) = (Vec::<[usize; 2]>::new(), 0.0);
        for (pixel, share) in cover.into_iter().enumerate() {
            owed += f64::min(share, 1.0);
            if owed >= 0.5 {
                owed -= 1.0;
                match runs.last_mut().filter(|run| run[1] == pixel) {
                    Some(run) => run[1] += 1,
                    None => runs.push([pixel, pixel + 1]),
                }
            }
        }
        runs
    }

    pub fn x(&self, time: Decimal) -> f64 {
        self.left + self.axis.fraction(time) * (self.right - self.left)
    }

    /// Draws the axis, grid and stripes for `count` rows, and returns the top of each row.
    pub fn rows(&self, canvas: &mut Canvas, count: usize, height: f64) -> Vec<f64> {
        self.uneven_rows(canvas, &vec![height; count])
    }

    /// Likewise, for rows of these heights.
    pub fn uneven_rows(&self, canvas: &mut Canvas, heights: &[f64]) -> Vec<f64> {
        let blocks = (heights.iter().sum::<f64>() / BLOCK_HEIGHT).round().max(1.0) as usize;
        let mut tops = Vec::new();
        for block in heights.chunks(heights.len().div_ceil(blocks).max(1)) {
            let (top, mut bottom) = (canvas.y + 22.0, canvas.y + 22.0);
            for (row, height) in block.iter().enumerate() {
                if row % 2 == 0 {
                    canvas.add(rectangle(
                        "stripe",
                        (MARGIN - 6.0, bottom),
                        (WIDTH - MARGIN + 6.0, bottom + height),
                    ));
                }
                tops.push(bottom);
                bottom += height;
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
