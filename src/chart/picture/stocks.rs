//! The level of each stock over time.

use super::canvas::{Canvas, Font, polygon};
use super::timeline::Timeline;
use crate::chart::levels::Level;

const MOST_STOCKS: usize = 100;
const PADDING: f64 = 6.0;

pub(super) fn draw(canvas: &mut Canvas, timeline: &Timeline<'_>, levels: &[Level]) {
    if levels.is_empty() {
        return;
    }
    canvas.heading("Stock", &[]);
    let (shown, height) =
        (&levels[..levels.len().min(MOST_STOCKS)], if levels.len() <= 8 { 60.0 } else { 36.0 });
    for (level, top) in shown.iter().zip(timeline.rows(canvas, shown.len(), height)) {
        timeline.name(canvas, 12.0, top + height / 2.0, &level.name);
        timeline.note(canvas, Font::NOTE, top + height / 2.0, &level.summary());
        let floor = top + height - PADDING;
        let starts = level.steps.iter().map(|&(time, _)| timeline.x(time));
        let plateaus: Vec<_> = (starts.clone().zip(starts.skip(1).chain([timeline.right])).zip(&level.steps))
            .map(|((left, right), &(_, amount))| {
                (left, right, floor - level.fraction(amount) * (height - 2.0 * PADDING), amount)
            })
            .collect();
        let edge = plateaus.iter().flat_map(|&(left, right, y, _)| [(left, y), (right, y)]);
        let outline = polygon("stock", edge.chain([(timeline.right, floor), (timeline.left, floor)]));
        canvas.add_with_tip(outline, &format!("{}: {}", level.name, level.summary()));
        for (left, right, y, amount) in plateaus {
            let (font, text) = (Font(10.0, "middle"), amount.to_string());
            if font.width(&text) + 4.0 <= right - left {
                let y = if floor - y >= 14.0 { y + 7.0 } else { y - 7.0 };
                canvas.text(font, ((left + right) / 2.0, y), right - left, &text);
            }
        }
    }
    if shown.len() < levels.len() {
        canvas.footnote(&format!("The first {MOST_STOCKS} of {} stocks.", levels.len()));
    }
}
