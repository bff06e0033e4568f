//! When a link is there, and with which figures.

use super::topology::LinkFigures;
use crate::model::{Decimal, EventId, Problem, Statement, Units};
use crate::theory::StatementError;

/// The stages between two moments. A stage goes by the time of the last moment before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Stretch {
    pub from: Decimal,
    pub to: Decimal,
}

impl Stretch {
    /// Open on both sides: no moment is as early as its `from`, or as late as its `to`.
    pub const ALWAYS: Self =
        Self { from: Decimal::from_billionths(-1), to: Decimal::from_billionths(1 << 110) };

    /// A statement's `from=` and `to=`.
    pub fn read(statement: &Statement) -> Result<Self, StatementError> {
        let from = statement.optional_quantity("from").unwrap_or(Self::ALWAYS.from);
        let to = statement.optional_quantity("to").unwrap_or(Self::ALWAYS.to);
        match from < to {
            true => Ok(Self { from, to }),
            false => Err(StatementError::at("to", "`to` must be later than `from`")),
        }
    }

    /// The time of its first moment, unless it is open on that side.
    pub fn start(self) -> Option<Decimal> {
        (self.from != Self::ALWAYS.from).then_some(self.from)
    }

    pub fn end(self) -> Option<Decimal> {
        (self.to != Self::ALWAYS.to).then_some(self.to)
    }

    pub fn moments(self, problem: &Problem) -> [Option<EventId>; 2] {
        [self.start(), self.end()].map(|time| problem.moment_at(time?))
    }

    pub fn in_words(self, units: Units) -> String {
        units.stretch([self.start(), self.end()])
    }

    /// The most time that passes in it.
    pub fn length(self) -> Decimal {
        self.to - self.from.max(Decimal::ZERO)
    }

    pub fn meet(self, other: Self) -> Self {
        Self { from: self.from.max(other.from), to: self.to.min(other.to) }
    }

    /// Adds a stretch to a sorted list, as part of the last one if the two touch.
    pub fn append_to(self, stretches: &mut Vec<Self>) {
        match stretches.last_mut() {
            Some(last) if last.to == self.from => last.to = self.to,
            _ => stretches.push(self),
        }
    }
}

/// The windows of one link. They are sorted and do not overlap.
#[derive(Clone, Default)]
pub(crate) struct Windows(Vec<(Stretch, LinkFigures)>);

impl Windows {
    pub fn all(&self) -> &[(Stretch, LinkFigures)] {
        &self.0
    }

    fn first_after(&self, time: Decimal) -> usize {
        self.0.partition_point(|(window, _)| window.to <= time)
    }

    pub fn overlapping(&self, stretch: Stretch) -> Option<Stretch> {
        self.0.get(self.first_after(stretch.from)).map(|(window, _)| *window).filter(|w| w.from < stretch.to)
    }

    pub fn insert(&mut self, stretch: Stretch, figures: LinkFigures) {
        self.0.insert(self.first_after(stretch.from), (stretch, figures));
    }

    /// The window that a time is in, or else the gap between two.
    pub fn at(&self, time: Decimal) -> (Stretch, LinkFigures) {
        let index = self.first_after(time);
        match self.0.get(index) {
            Some(&(window, figures)) if window.from <= time => (window, figures),
            next => {
                let from = index.checked_sub(1).map_or(Stretch::ALWAYS.from, |last| self.0[last].0.to);
                let to = next.map_or(Stretch::ALWAYS.to, |(window, _)| window.from);
                (Stretch { from, to }, LinkFigures::DOWN)
            }
        }
    }

    /// The windows and gaps that a stretch passes through, cut to it.
    pub fn during(&self, stretch: Stretch) -> impl Iterator<Item = (Stretch, LinkFigures)> {
        let next = move |(last, _): &(Stretch, LinkFigures)| (last.to < stretch.to).then(|| self.at(last.to));
        std::iter::successors(Some(self.at(stretch.from)), next)
            .map(move |(piece, figures)| (piece.meet(stretch), figures))
    }

    /// The widest stretch around a time in which no figure is better than it is then.
    pub fn no_better_around(&self, time: Decimal) -> Stretch {
        let (index, (_, now)) = (self.first_after(time), self.at(time));
        let is_better = |(_, figures): &&(Stretch, LinkFigures)| figures.beats_in_any(&now);
        Stretch {
            from: self.0[..index]
                .iter()
                .rfind(is_better)
                .map_or(Stretch::ALWAYS.from, |(window, _)| window.to),
            to: self.0[index..].iter().find(is_better).map_or(Stretch::ALWAYS.to, |(window, _)| window.from),
        }
    }
}
