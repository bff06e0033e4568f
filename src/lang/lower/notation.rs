//! Notes the units that a statement writes, so that answers can use the same.

use std::ops::Range;

use super::Lowering;
use crate::lang::quantity::{is_date, size_of_unit};
use crate::lang::script::Change;
use crate::lang::syntax::Quantity;
use crate::model::{BareTime, ConstraintId, Decimal, Notation};
use crate::theory::Dimension;

/// What the statement in hand has written.
#[derive(Default)]
pub(in crate::lang) struct Spelling {
    pub notation: Notation,
    first_bare_time: Option<Range<usize>>,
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
            }
            Dimension::Number | Dimension::Percent => {}
        }
        self.notation = self.notation.with(own);
    }
}

impl Lowering<'_, '_> {
    /// Hands the problem what is new in the spelling of a statement that it took. Before that, it had
    /// so many constraints.
    pub(super) fn note_spelling(&mut self, constraints: usize) -> Option<()> {
        let (spelling, problem) = (std::mem::take(&mut self.spelling), self.stage.view().problem());
        let bare_time = spelling.first_bare_time.filter(|_| problem.wants_bare_times()).map(|bytes| {
            let last = (constraints..problem.all_constraints().len()).last();
            BareTime {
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
