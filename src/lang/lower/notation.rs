//! Notes the units that a statement writes, so that answers can use the same.

use std::ops::Range;

use super::Lowering;
use super::doubts::{self, Form, Written};
use crate::lang::quantity::{is_date, size_of_unit};
use crate::lang::script::Change;
use crate::lang::syntax::Quantity;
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
    pub(super) fn add(
        &mut self,
        written: &Quantity<'_>,
        value: Decimal,
        dimension: Dimension,
        is_delay: bool,
    ) {
        let (digits, unit) =
            (written.digits.map_or("", |digits| digits.raw), written.unit.map(|unit| unit.raw));
        let mut own = Notation::default();
        match dimension {
            Dimension::Rate => own.kbps = unit.map_or(0, size_of_unit),
            Dimension::Time => {
                own.has_milliseconds = unit.is_some_and(|unit| unit.eq_ignore_ascii_case("ms"));
                own.has_dates = is_date(digits);
                own.has_clock_times = !own.has_dates && digits.contains(':');
                let size =
                    if own.has_dates || own.has_clock_times { 3600 } else { unit.map_or(0, size_of_unit) };
                *(if is_delay { &mut own.delay_seconds } else { &mut own.seconds }) = size;
                if size == 0 && value != Decimal::ZERO && !is_delay {
                    self.first_bare_time.get_or_insert(written.bytes.clone());
                }
                let form = match size {
                    0 => Some(Form::Number),
                    _ if own.has_clock_times => Some(Form::Clock),
                    _ => (own.has_dates && !digits.contains(['T', 't', ':'])).then_some(Form::Day),
                };
                self.times.extend(form.map(|form| Written { form, value, bytes: written.bytes.clone() }));
            }
            Dimension::Number | Dimension::Percent => {}
        }
        self.notation = self.notation.with(own);
    }
}

impl Lowering<'_, '_> {
    /// Hands the problem what is new in the spelling of a statement that it took. Before that, it stood
    /// at the mark.
    pub(super) fn note_spelling(&mut self, before: Mark) -> Option<()> {
        let (spelling, problem) = (std::mem::take(&mut self.spelling), self.stage.view().problem());
        let lacks_unit = spelling.first_bare_time.map(|bytes| (Doubt::NoUnit, bytes));
        let doubtful = doubts::first(&spelling.times, before, problem).or(lacks_unit);
        let bare_time =
            doubtful.filter(|(doubt, _)| problem.wants_times_with(*doubt)).map(|(doubt, bytes)| {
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
