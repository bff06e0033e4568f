//! Notes the units that a statement writes, so that answers can use the same.

use std::ops::Range;

use super::Lowering;
use super::doubts::{self, Written};
use super::quantities::Number;
use crate::lang::script::Change;
use crate::model::{BareTime, ConstraintId, Decimal, Doubt, Mark, Notation};
use crate::theory::Dimension;

/// What the statement in hand has written.
#[derive(Default)]
pub(in crate::lang) struct Spelling {
    pub notation: Notation,
    first_bare_time: Option<Range<usize>>,
    times: Vec<Written>,
}

impl Spelling {
    /// Returns the number's value.
    pub(super) fn add(
        &mut self,
        number: Number,
        bytes: Range<usize>,
        dimension: Dimension,
        is_delay: bool,
    ) -> Decimal {
        let Number { value, mut notation, form } = number;
        if dimension == Dimension::Time {
            if notation.seconds == 0 && value != Decimal::ZERO && !is_delay {
                self.first_bare_time.get_or_insert(bytes.clone());
            }
            self.times.extend(form.map(|form| Written { form, value, bytes }));
            if is_delay {
                notation.delay_seconds = std::mem::take(&mut notation.seconds);
            }
        }
        self.notation = self.notation.with(notation);
        value
    }
}

impl Lowering<'_, '_> {
    /// Hands the problem the statement's units early, so that the statement can be written in them.
    pub(super) fn note_units(&mut self) -> Option<()> {
        let known = self.stage.view().problem().notation;
        if known.with(self.spelling.notation) == known {
            return Some(());
        }
        self.apply(Change::Note(self.spelling.notation, None), self.bytes.clone())
    }

    /// Hands the problem what is new in the spelling of a statement that it took. Before that, it stood
    /// at the mark.
    pub(super) fn note_spelling(&mut self, before: Mark) -> Option<()> {
        let (spelling, problem) = (std::mem::take(&mut self.spelling), self.stage.view().problem());
        let lacks_unit = spelling.first_bare_time.map(|bytes| (Doubt::NoUnit, bytes));
        let doubtful = doubts::first(&spelling.times, before, problem).or(lacks_unit);
        let is_new = |(doubt, bytes): &(Doubt, Range<usize>)| {
            problem.wants_times_with(*doubt)
                && (!self.is_in_block || self.log.is_first_doubt(&self.source.at(bytes.clone())))
        };
        let bare_time = doubtful.filter(is_new).map(|(doubt, bytes)| {
            let last = (before.constraints..problem.all_constraints().len()).last();
            BareTime {
                doubt,
                origin: self.source.at(bytes),
                constraint: last.map(|last| problem.whole(ConstraintId::new(last))),
            }
        });
        if bare_time.is_none() && problem.notation.with(spelling.notation) == problem.notation {
            return Some(());
        }
        self.apply(Change::Note(spelling.notation, bare_time), self.bytes.clone())
    }
}
