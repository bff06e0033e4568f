//! The cells of one line of the chart.

use std::ops::Range;

use rustc_hash::FxHashSet;
use unicode_width::UnicodeWidthChar;

use crate::chart::axis::Axis;
use crate::chart::calendar::Band;
use crate::chart::levels::Level;
use crate::chart::load::{Load, stage_time};
use crate::chart::schedule::{Fate, Row, short_forms};
use crate::model::{Decimal, Plan, TaskId};
use crate::text::is_active;

pub(super) const CLOSED: char = '·';
pub(super) const CHANGEOVER: char = '~';
const LEVELS: [char; 9] = [' ', '▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];

pub(super) struct Track<'a> {
    pub axis: &'a Axis,
    pub cells: Vec<char>,
}

impl Track<'_> {
    /// The cells between two times: at least one.
    fn cells(&self, start: Decimal, end: Decimal) -> Range<usize> {
        let edge = |time| (self.axis.fraction(time) * self.cells.len() as f64).round() as usize;
        let first = edge(start).min(self.cells.len() - 1);
        first..edge(end).max(first + 1)
    }

    pub fn shade(&mut self, bands: &[Band], mark: char) {
        for &Band { times: [start, end], .. } in bands {
            let cells = self.cells(start, end);
            self.cells[cells].fill(mark);
        }
    }

    pub fn bar(&mut self, row: &Row<'_>) {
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

    /// A cell shows the most that falls in it. The marks are in the order of what hides what.
    fn raise(&mut self, cells: Range<usize>, fraction: f64) {
        let level = LEVELS[((fraction * 8.0).round() as usize).clamp(1, 8)];
        self.cells[cells].iter_mut().for_each(|cell| *cell = level.max(*cell));
    }

    pub fn profile(&mut self, load: &Load<'_>, plan: &Plan) {
        self.shade(&load.calendar.closed, CLOSED);
        self.shade(&load.calendar.changeovers, CHANGEOVER);
        for (&(stage, amount), &(next, _)) in load.steps.iter().zip(load.steps.iter().skip(1)) {
            let (start, end) = (stage_time(plan, stage), stage_time(plan, next));
            if amount > Decimal::ZERO && self.axis.meets([start, end]) {
                self.raise(self.cells(start, end), load.fraction(amount));
            }
        }
    }

    /// Neighbours differ in shade, and bear their names where there is room.
    pub fn tasks(&mut self, load: &Load<'_>, plan: &Plan, missed: &FxHashSet<TaskId>) {
        self.shade(&load.calendar.closed, CLOSED);
        self.shade(&load.calendar.changeovers, CHANGEOVER);
        let is_narrow =
            |character: char| character.width() == Some(1) && !is_active(character) && character != '│';
        for share in &load.shares {
            let [start, end] = [share.stages.start, share.stages.end].map(|stage| stage_time(plan, stage));
            if !self.axis.meets([start, end]) {
                continue;
            }
            let range = self.cells(start, end);
            let shade = if range.start > 0 && self.cells[range.start - 1] == '█' { '▓' } else { '█' };
            let cells = &mut self.cells[range];
            cells.fill(shade);
            let fits = |name: &&str| name.chars().all(is_narrow) && name.chars().count() + 2 <= cells.len();
            let name = short_forms(share.name).find(fits).unwrap_or_default();
            cells.iter_mut().skip(1).zip(name.chars()).for_each(|(cell, character)| *cell = character);
            if missed.contains(&share.task) {
                cells[cells.len() - 1] = '!';
            }
        }
    }

    /// A cell shows the last level that falls in it.
    pub fn level(&mut self, level: &Level) {
        let (mut later, [_, last]) = (self.cells.len(), self.axis.range());
        for &(time, amount) in level.steps.iter().rev().filter(|(time, _)| *time <= last) {
            let first = self.cells(time, time).start;
            if amount > Decimal::ZERO {
                self.raise(first..later, level.fraction(amount));
            }
            later = first;
        }
    }
}
